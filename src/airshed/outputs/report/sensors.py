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
from airshed.sensors.correction import FEWEST_PLACES, MOST_CHANCE, Contest
from airshed.siting.decision import Basis

_WAYS: dict[Basis, str] = {
    "model": "The model alone, scaled, with a background",
    "readings": "The other readings alone, kriged",
    "corrected": "The correction: the two together",
}
_SITES_SHOWN = 10
_tenths = "{:,.1f}".format


def sensors_section(survey: SensorComparison, sites: pd.DataFrame, pictures: Pictures) -> Blocks:
    """The comparison, the test of the correction and, if it is used, the corrected ranking."""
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
    yield Heading("Correcting the model", 2)
    if survey.contest is None:
        yield Paragraph(
            f"A correction cannot be tested with readings from fewer than {FEWEST_PLACES} places, "
            "so none was made."
        )
        return
    yield from _contest(survey.contest)
    if "corrected_ug_m3" in sites:
        yield from _corrected_sites(sites, POLLUTANTS[survey.measured.pollutant])
        yield pictures.get("corrected")
        yield pictures.get("corrected_uncertainty")


def plan_section(plan: gpd.GeoDataFrame, pictures: Pictures, further: bool) -> Blocks:
    """The places for the field crew. It is a `further` survey if one has been made."""
    yield Heading(f"A plan for a {'further' if further else 'sensor'} survey")
    if further:
        yield Paragraph(
            "This is not the survey whose readings are given above. It is planned from the model "
            "alone, and takes no account of them."
        )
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


def _contest(contest: Contest) -> Blocks:
    yield Paragraph(
        "The correction is a background, plus the scaled model, plus what is left over at the "
        "sensors, spread by kriging. To test it, each sensor was left out in turn, and predicted "
        "from the others with everything fitted afresh. The way with the least error is used, "
        f"provided that readings shuffled among the places do as well no more than "
        f"{percent(MOST_CHANCE)} of the time. Here they did {percent(contest.chance)} of the time."
    )
    yield text_table(
        "Root mean square error at a sensor left out. The readings' standard deviation is "
        f"{contest.spread_ug_m3:.2f} µg/m³.",
        ["Predicted from", "Error, µg/m³", "Used"],
        [
            [words, f"{contest.errors_ug_m3[way]:.2f}", "Yes" * (way == contest.winner)]
            for way, words in _WAYS.items()
        ],
    )
    if contest.contradicts_model:
        yield Paragraph("The correction would turn the model upside down, so it was ruled out.")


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
            "rank": ("The model's rank", str),
        },
    )
