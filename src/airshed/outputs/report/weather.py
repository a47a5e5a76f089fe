"""The parts on the weather."""

from collections.abc import Mapping

import pandas as pd

from airshed.dispersion.station import StationComparison
from airshed.errors import listed
from airshed.glossary import POLLUTANTS, day_in_words
from airshed.outputs.report.model import (
    Blocks,
    Heading,
    Paragraph,
    Pictures,
    column_table,
    number_table,
)
from airshed.outputs.wording.basis import station_in_words, town_name, weather_basis
from airshed.outputs.wording.numbers import percent, rounded
from airshed.results import Results, Weather
from airshed.weather.analysis import describe_wind
from airshed.weather.episodes import describe_episodes, in_season

_THRESHOLDS_SHOWN = 4


def weather_in_brief(results: Results, pictures: Pictures, see: Mapping[str, str]) -> Blocks:
    """All that a siting report's body needs: the hours that were modelled, and their winds."""
    if (weather := results.stages.weather) is None:
        return
    yield Heading("The cold, still hours")
    yield from _episodes(
        results, weather, f" {see['weather']} has more." if "weather" in see else ""
    )
    yield pictures.get("wind_roses")


def weather_appendix(results: Results, pictures: Pictures) -> Blocks:
    """The rest of a siting report's weather. Nothing for a stated wind."""
    if (weather := results.stages.weather) and results.weather is not None:
        yield Heading("The weather record")
        yield from _details(results, weather, pictures)
        if results.stages.station:
            yield from _beside_measurements(results.stages.station, pictures)


def weather_section(results: Results, pictures: Pictures) -> Blocks:
    """All of it, for a study that ranks no sites."""
    if weather := results.stages.weather:
        yield Heading("Weather")
        yield from _episodes(results, weather)
        yield from _details(results, weather, pictures)


def _episodes(results: Results, weather: Weather, more: str = "") -> Blocks:
    study, wind, hours = results.study, weather.wind, weather.hours
    if study.weather and (stated := study.weather.stated):
        starts = listed((f"{hour:02}:00" for hour in hours["hour"].unique()), most=24)
        when = f"that start at {starts}" if study.episodes.hours else "from 6 pm to 6 am"
        yield Paragraph(
            f"Smoke builds up in cold, still hours. {weather_basis(results, weather)} Its "
            f"direction was allowed to wander, typically by {stated.spread_deg:g}° either side of "
            f"{stated.wind_from_deg:g}°. Scores are averaged over the hours {when} on a clear "
            "night."
        )
        return
    episodes = hours.index[hours["episode"]]
    judged = hours[in_season(hours, study.episodes)].dropna(
        subset=["wind_speed_ms", "temperature_c"]
    )
    yield Paragraph(
        f"The record is from {station_in_words(results, weather)}. It runs from "
        f"{_span(hours.index)}. Smoke builds up in cold, still hours, which the figures call "
        f"episodes. Here they are the hours {describe_episodes(study.episodes)}. There are "
        f"{wind.hours:,} of them, which is {percent(len(episodes) / len(judged))} of the recorded "
        f"hours in those months. Their wind was {describe_wind(wind)}. It averaged "
        f"{wind.mean_speed_ms:.1f} m/s, and {percent(wind.undirected_share)} of the hours were "
        f"calm or had no steady direction.{more}"
    )


def _details(results: Results, weather: Weather, pictures: Pictures) -> Blocks:
    if weather.station:
        yield Paragraph(
            "The station is at latitude {1:.4f}, longitude {0:.4f}.".format(*weather.station)
        )
    if weather.data_capture is not None:
        capture = weather.data_capture.rename(str.capitalize).rename_axis("Season")
        capture.columns = ["Hours", "With wind (%)", "With temperature (%)"]
        caption = "How complete the record is."
        yield number_table(caption, capture, totalled=False, counts=capture.columns[0])
    one_season = "season" in weather.hours and weather.hours["season"].nunique() == 1
    repeats = {"wind_roses_seasons"} if one_season else set()
    yield from (pictures[name] for name in pictures if "wind" in name and name not in repeats)
    if weather.measured:
        yield Heading(f"{POLLUTANTS[weather.measured]} measured at the weather station", 2)
        if results.stages.maps and results.stages.station is None:
            yield Paragraph(
                f"These measurements were not compared with the model of {town_name(results.study)}"
                ", for a reason that the last appendix gives. They only test which hours count as "
                "cold and still."
            )
        if weather.threshold_skill is not None:
            yield from _thresholds(weather.threshold_skill, POLLUTANTS[weather.measured])
        yield pictures.get("pollution_rose")


def _beside_measurements(station: StationComparison, pictures: Pictures) -> Blocks:
    label = POLLUTANTS[station.pollutant]
    yield Heading("The model beside measurements", 2)
    yield Paragraph(
        f"The model was run for the weather station, and set beside the {label} measured there. A "
        "correlation of 1 would mean that they rise and fall together exactly. The measurements "
        "include sea salt, dust and whatever else the inventory leaves out."
    )
    yield column_table(
        f"Modelled against measured {label}.",
        station.skill.assign(by=["Hour by hour", "Day by day"]),
        {
            "by": ("Compared", str),
            "count": ("Number", "{:,.0f}".format),
            "r": ("Correlation", "{:.2f}".format),
            "ratio": ("Modelled mean, of measured", percent),
            "bias_ug_m3": ("Bias (µg/m³)", "{:+.1f}".format),
            "within_factor_of_two": ("Within a factor of two", percent),
        },
    )
    yield pictures.get("station_mean_day")
    yield pictures.get("station_days")


def _thresholds(skill: pd.DataFrame, label: str) -> Blocks:
    best, used = skill.iloc[0], skill[skill["in_use"]].iloc[0]
    verdict = (
        "No other pair that was tried does better."
        if best["in_use"]
        else f"The best pair tried, {best['wind_below_ms']:g} m/s and "
        f"{best['temperature_below_c']:g} °C, catches {percent(best['high_hours_caught'])} and "
        f"{percent(best['other_hours_caught'])}."
    )
    yield Paragraph(
        f"In the episode months, the highest tenth of hours had more than "
        f"{rounded(used['high_above_ug_m3'])} µg/m³ of {label} at the station. The thresholds in "
        f"use catch {percent(used['high_hours_caught'])} of those hours and "
        f"{percent(used['other_hours_caught'])} of the others. {verdict}"
    )
    yield column_table(
        "The thresholds that best pick out high hours. Skill is the share of high hours caught "
        "less the share of other hours caught.",
        skill[(skill.index < _THRESHOLDS_SHOWN) | skill["in_use"]],
        {
            "wind_below_ms": ("Wind below (m/s)", "{:g}".format),
            "temperature_below_c": ("Colder than (°C)", "{:g}".format),
            "hours": ("Hours", "{:,}".format),
            "high_hours_caught": ("High hours caught", percent),
            "other_hours_caught": ("Other hours caught", percent),
            "skill": ("Skill", "{:.2f}".format),
            "in_use": ("", lambda in_use: "in use" * in_use),
        },
    )


def _span(times: pd.DatetimeIndex) -> str:
    """One hour past midnight does not make another day."""
    return f"{day_in_words(times[0])} to {day_in_words(times[-2:][0])}"
