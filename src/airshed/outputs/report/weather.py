"""The section on the weather."""

import pandas as pd

from airshed.errors import counted, listed
from airshed.glossary import POLLUTANTS, day_in_words
from airshed.outputs.report.model import Blocks, Heading, Paragraph, Pictures, column_table
from airshed.outputs.wording.numbers import bearing, percent, rounded
from airshed.results import Weather
from airshed.study import Study
from airshed.weather.analysis import describe_wind
from airshed.weather.episodes import describe_episodes, in_season

_THRESHOLDS_SHOWN = 4


def episodes_in_brief(weather: Weather, study: Study) -> str:
    """How many cold, low-wind hours there were, and their wind."""
    wind = weather.wind
    if study.weather and (stated := study.weather.stated):
        return (
            f"With no weather record, the wind on cold nights was taken to be "
            f"{stated.wind_speed_ms:g} m/s from the {bearing(stated.wind_from_deg)}, give or take "
            f"{stated.spread_deg:g}°."
        )
    return (
        f"The weather record has {counted(wind.hours or 0, 'cold, low-wind hour')} on "
        f"{counted(wind.nights or 0, 'night')}. Their wind was {describe_wind(wind)}."
    )


def weather_section(weather: Weather, study: Study, pictures: Pictures) -> Blocks:
    """The record, its episodes and its winds, and any particle measurements in it."""
    yield Heading("Weather")
    wind, hours = weather.wind, weather.hours
    if wind.hours is None:
        starts = listed((f"{hour:02}:00" for hour in hours["hour"].unique()), most=24)
        when = f"that start at {starts}" if study.episodes.hours else "from 6 pm to 6 am"
        yield Paragraph(
            f"{episodes_in_brief(weather, study)} Directions were spread about it in a normal "
            f"curve with that standard deviation. The episode hours, over which scores are "
            f"averaged, are those {when} on a clear night. What is emitted at other times does "
            "not count."
        )
        return
    episodes = hours.index[hours["episode"]]
    station = ""
    if weather.station:
        station = "The station is at latitude {1:.4f}, longitude {0:.4f}. ".format(*weather.station)
    judged = hours[in_season(hours, study.episodes)].dropna(
        subset=["wind_speed_ms", "temperature_c"]
    )
    yield Paragraph(
        f"{station}The record runs from {_span(hours.index)}. An episode is an hour "
        f"{describe_episodes(study.episodes)}. There are {wind.hours:,} of them, from "
        f"{_span(episodes)}, which is {percent(wind.hours / len(judged))} of the recorded hours "
        "in those months. Their wind "
        f"was {describe_wind(wind)}. It averaged {wind.mean_speed_ms:.1f} m/s, and "
        f"{percent(wind.undirected_share)} of the hours were calm or had no steady direction."
    )
    yield from (picture for name, picture in pictures.items() if "wind" in name)
    if weather.measured:
        yield Heading(f"Measured {POLLUTANTS[weather.measured]}", 2)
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
