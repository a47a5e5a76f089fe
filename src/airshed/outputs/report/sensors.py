"""The sections on a sensor survey: its plan, and what its readings say."""

import geopandas as gpd
import pandas as pd

from airshed.errors import counted
from airshed.glossary import POLLUTANTS
from airshed.outputs.report.model import (
    Blocks,
    Heading,
    Paragraph,
    Pictures,
    column_table,
    text_table,
)
from airshed.outputs.wording.numbers import percent
from airshed.outputs.wording.sensors import sensors_in_brief
from airshed.sensors.comparison import SensorComparison
from airshed.sensors.correction import Correction
from airshed.sensors.validation import FEWEST_PLACES

_WAYS = {
    "model": "The model alone, scaled, with a background",
    "readings": "The other readings alone",
    "corrected": "The correction: the two together",
}
_NEAR_ONE = 0.2  # a power this near 1 leaves the model's contrasts about as they are
_SITES_SHOWN = 10
_tenths = "{:,.1f}".format


def sensors_section(survey: SensorComparison, sites: pd.DataFrame, pictures: Pictures) -> Blocks:
    """The comparison and, with readings from the season, the correction and its check."""
    yield Heading("The sensor survey")
    yield Paragraph(sensors_in_brief(survey), "lead")
    yield Paragraph(_how_compared(survey))
    yield pictures.get("sensors_scatter")
    yield column_table(
        "The sensors, highest first, in µg/m³.",
        survey.sensors.loc[:, (survey.sensors.notna() & (survey.sensors != "")).any()],
        {
            "name": ("Sensor", str),
            "measured_ug_m3": ("Measured", _tenths),
            "modelled_ug_m3": ("Modelled", _tenths),
            "left_out_ug_m3": ("Predicted without it", _tenths),
            "hours": ("Hours", "{:,.0f}".format),
            "flag": ("Not used", str),
        },
    )
    yield pictures.get("sensors_residuals")
    if survey.correction is None:
        return
    yield Heading("Correcting the model", 2)
    yield Paragraph(_how_corrected(survey, survey.correction))
    yield from _check(survey)
    if "corrected_ug_m3" in sites:
        yield from _corrected_sites(sites, POLLUTANTS[survey.measured.pollutant])
        yield pictures.get("corrected")
        yield pictures.get("corrected_uncertainty")


def plan_section(plan: gpd.GeoDataFrame, pictures: Pictures, further: bool) -> Blocks:
    """The places for the field crew. It is a `further` survey if one has been made."""
    yield Heading(f"A plan for a {'further' if further else 'sensor'} survey")
    yield Paragraph(
        f"These places for {counted(len(plan), 'sensor')} are chosen to settle which site is "
        "worst, and are listed with the most needed first. Any host within about 100 m will do, "
        "clear of chimneys and at the same height as the rest. Run the sensors side by side "
        "first, then together through the winter, and record where each really stood."
    )
    yield pictures.get("survey_plan")
    places = (plan["beside"] + ", " + plan["place"]).str.removeprefix(", ")
    yield column_table(
        "The planned sensors. survey_plan.csv has their coordinates.",
        plan.assign(place=places),
        {"name": ("Sensor", str), "purpose": ("Purpose", str), "place": ("Place", str)},
    )


def _how_compared(survey: SensorComparison) -> str:
    measured = survey.measured
    if measured.period is None:
        text = "Each sensor's mean was taken as given."
    else:
        text = (
            f"The sensors were compared over {measured.period}. A sensor's gaps were filled from "
            "the others, in the proportion that it bore to them when it ran."
        )
    if measured.factor != 1:
        text += f" Readings were multiplied by {measured.factor:.2f} to match a reference monitor."
    if measured.weather_hours is None:
        text += " The model is of the study's episode hours, which are not the same hours,"
    else:
        text += " The model is of the same hours,"
    text += " and has no background, so the pattern matters more than the level."
    if survey.rank_correlation is not None:
        text += (
            f" The rank correlation over {counted(survey.places, 'place')} is "
            f"{survey.rank_correlation:.2f}, where 1 is the same order and 0 is no relation."
        )
    return text


def _how_corrected(survey: SensorComparison, correction: Correction) -> str:
    contrasts = "about as large as"
    if abs(correction.power - 1) > _NEAR_ONE:
        contrasts = "smaller than" if correction.power < 1 else "larger than"
    return (
        "The correction starts from the model, and moves it as far as the readings warrant. A "
        "reading counts most at its own site, and less with distance. A sensor that ran for few "
        "hours counts for less. Away from the sensors, the differences between places come out "
        f"{contrasts} the model's. The readings remove about {percent(round(survey.narrowing, 1))} "
        "of the doubt about how the smokier parts of town compare."
    )


def _check(survey: SensorComparison) -> Blocks:
    if (check := survey.validation) is None:
        yield Paragraph(
            f"With readings from fewer than {FEWEST_PLACES} places, the correction cannot be "
            "checked against them."
        )
        return
    pattern = "more than" if check.has_pattern else "no more than"
    yield Paragraph(
        "As a check, each sensor was left out in turn and predicted afresh from the others. Of "
        f"{len(check.left_out)} readings, {check.covered} fell inside the range that should hold "
        f"nine in ten. The readings follow the model or their neighbours {pattern} chance would "
        "explain."
    )
    yield text_table(
        "The typical miss (root mean square) at a sensor left out. The readings' standard "
        f"deviation is {check.spread_ug_m3:.1f} µg/m³.",
        ["Predicted from", "Miss, µg/m³"],
        [[words, _tenths(check.errors_ug_m3[way])] for way, words in _WAYS.items()],
    )


def _corrected_sites(sites: pd.DataFrame, label: str) -> Blocks:
    sites = sites.nsmallest(_SITES_SHOWN, "corrected_rank")
    ends = zip(sites["corrected_low_ug_m3"], sites["corrected_high_ug_m3"], strict=True)
    yield column_table(
        f"The sites by corrected {label}, in µg/m³: what a faultless sensor would have read there "
        "in the survey, background included.",
        sites.assign(interval=[f"{low:.1f} to {high:.1f}" for low, high in ends]),
        {
            "corrected_rank": ("Rank", str),
            "name": ("Site", str),
            "corrected_ug_m3": ("Corrected", _tenths),
            "interval": ("90% interval", str),
            "model_rank": ("The model's rank", str),
        },
    )
