"""The sections on a sensor survey: its plan, and what its readings say."""

from collections.abc import Mapping

from airshed.errors import capitalised, counted
from airshed.outputs.report.model import (
    Blocks,
    Heading,
    Paragraph,
    Pictures,
    Table,
    column_table,
)
from airshed.outputs.wording.numbers import percent, position
from airshed.outputs.wording.sensors import sensors_in_brief
from airshed.results import Stages
from airshed.sensors.comparison import SensorComparison
from airshed.sensors.correction import Correction
from airshed.sensors.validation import FEWEST_PLACES

_WAYS = {
    "model": "The model alone, scaled, with a background",
    "readings": "The other readings alone",
    "corrected": "The correction: the two together",
}
_NEAR_ONE = 0.2  # a power this near 1 leaves the model's contrasts about as they are
_tenths = "{:,.1f}".format


def surveys_in_brief(stages: Stages, pictures: Pictures, see: Mapping[str, str]) -> Blocks:
    """What a survey found and how far it can be trusted, and the plan for any that is to come."""
    survey, plan = stages.sensors, stages.survey_plan
    if survey:
        yield Heading("The sensor survey")
        yield Paragraph(f"{sensors_in_brief(survey)} {_how_compared(survey)}")
        if survey.correction:
            yield Paragraph(f"{_how_corrected(survey, survey.correction)} {_check(survey)}")
        yield pictures.get("sensors_scatter")
        yield Paragraph(f"{see['sensors']} lists the sensors, and has the corrected maps.")
    if plan is not None:
        yield Heading(f"A plan for a {'further' if survey else 'sensor'} survey")
        yield Paragraph(
            f"These places for {counted(len(plan), 'sensor')} are chosen to test the options, and "
            "then the rest of the map. Any host within about 100 m will do, clear of chimneys and "
            "at the same height as the rest. Run the sensors side by side first, then together "
            f"through the winter, and record where each really stood. {see['plan']} lists them."
        )
        yield pictures.get("survey_plan")


def plan_appendix(stages: Stages) -> Blocks:
    """The places for the field crew."""
    if (plan := stages.survey_plan) is None:
        return
    yield Heading("The planned sensors")
    places = (plan["beside"] + ", " + plan["place"]).str.removeprefix(", ")
    yield column_table(
        "The most needed are first. The file survey_plan.csv is the field crew's copy.",
        plan.assign(place=places, position=[*map(position, plan.geometry)]),
        {
            "name": ("Sensor", str),
            "purpose": ("Purpose", str.capitalize),
            "place": ("Place", capitalised),
            "position": ("Position", str),
        },
    )


def sensors_appendix(stages: Stages, pictures: Pictures) -> Blocks:
    """Each sensor, the leave-one-out check in figures, and the corrected maps."""
    if (survey := stages.sensors) is None or stages.siting is None:
        return
    yield Heading("The sensors' readings")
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
    if check := survey.validation:
        yield Table(
            "The typical miss (root mean square) at a sensor left out. The readings' standard "
            f"deviation is {check.spread_ug_m3:.1f} µg/m³.",
            ["Predicted from", "Miss, µg/m³"],
            [[words, _tenths(check.errors_ug_m3[way])] for way, words in _WAYS.items()],
            numeric=[1],
        )
    yield pictures.get(f"exposure_{stages.siting.options.pollutant}")
    yield pictures.get("corrected_uncertainty")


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


def _check(survey: SensorComparison) -> str:
    if (check := survey.validation) is None:
        return (
            f"With readings from fewer than {FEWEST_PLACES} places, the correction cannot be "
            "checked against them."
        )
    pattern = "more than" if check.has_pattern else "no more than"
    return (
        "As a check, each sensor was left out in turn and predicted afresh from the others. Of "
        f"{len(check.left_out)} readings, {check.covered} fell inside the range that should hold "
        f"nine in ten. The readings follow the model or their neighbours {pattern} chance would "
        "explain."
    )
