"""The section on the weather."""

import pandas as pd

from airshed.errors import listed
from airshed.glossary import POLLUTANTS, day_in_words
from airshed.outputs.report.model import Blocks, Heading, Paragraph, Pictures, column_table
from airshed.outputs.wording.basis import station_in_words, town_name, weather_basis
from airshed.outputs.wording.numbers import percent, rounded
from airshed.results import Results, Weather
from airshed.weather.analysis import describe_wind
from airshed.weather.episodes import describe_episodes, in_season

_THRESHOLDS_SHOWN = 4


def weather_section(results: Results, weather: Weather, pictures: Pictures) -> Blocks:
    """The record, its episodes and its winds, and any particle measurements in it."""
    study = results.study
    yield Heading("Weather")
    wind, hours = weather.wind, weather.hours
    if study.weather and (stated := study.weather.stated):
        starts = listed((f"{hour:02}:00" for hour in hours["hour"].unique()), most=24)
        when = f"that start at {starts}" if study.episodes.hours else "from 6 pm to 6 am"
        yield Paragraph(
            f"{weather_basis(results, weather)} Directions were spread about "
            f"{stated.wind_from_deg:g}° in a normal curve with a standard deviation of "
            f"{stated.spread_deg:g}°. Scores are averaged over the hours {when} on a clear night."
        )
        return
    episodes = hours.index[hours["episode"]]
    place = ""
    if weather.station:
        place = " It is at latitude {1:.4f}, longitude {0:.4f}.".format(*weather.station)
    judged = hours[in_season(hours, study.episodes)].dropna(
        subset=["wind_speed_ms", "temperature_c"]
    )
    yield Paragraph(
        f"The record is from {station_in_words(results, weather)}.{place} It runs from "
        f"{_span(hours.index)}."
    )
    yield Paragraph(
        "Smoke builds up in cold, still hours, which the figures and data files call episodes. "
        f"Here they are the hours {describe_episodes(study.episodes)}. There are "
        f"{wind.hours:,} of them, from "
        f"{_span(episodes)}, which is {percent(len(episodes) / len(judged))} of the recorded "
        f"hours in those months. Their wind was {describe_wind(wind)}. "
        f"It averaged {wind.mean_speed_ms:.1f} m/s, and "
        f"{percent(wind.undirected_share)} of the hours were calm or had no steady direction."
    )
    repeats = {"wind_roses_seasons"} if hours["season"].nunique() == 1 else set()
    yield from (pictures[name] for name in pictures if "wind" in name and name not in repeats)
    if weather.measured:
        yield Heading(f"{POLLUTANTS[weather.measured]} measured at the weather station", 2)
        if results.stages.maps and results.stages.station is None:
            yield Paragraph(
                "The station is not known to be in the study area, so these measurements do not "
                f"describe the air of {town_name(study)}. They only test which hours count as "
                "cold and still."
            )
        if weather.threshold_skill is not None:
            yield from _thresholds(weather.threshold_skill, POLLUTANTS[weather.measured])
        yield pictures.get("pollution_rose")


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
    return f"{day_in_words(times[0])} to {day_in_words(times[-1])}"
