"""The decision in plain words. It is made in `siting.decision`, and nothing is decided here."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from airshed.errors import listed
from airshed.outputs.wording.reasons import AT_THE_WORST, reasons, subject
from airshed.siting.decision import Decision, Place
from airshed.siting.result import Siting

_DOUBTS = {
    "stated_wind": "the wind is assumed, not measured",
    "far_station": "the wind was measured somewhere else",
    "faulty_vane": "the record's wind directions seem false",
    "short_record": "the weather record is short",
    "coarse_areas": "the census areas are coarse",
    "terrain_disagrees": "hills could change the order of the sites",
}
_VISIT = "check that it is clear of trees, buildings and chimneys, with power and access"
_GRADES = ((0.825, "Confident."), (0.675, "Fairly sure."), (0, "Only moderately sure."))
WIND_DOUBTS = {"stated_wind", "far_station", "faulty_vane"}


class Verdict(NamedTuple):
    """What to do in a sentence, then a short paragraph on each of the rest, or ''."""

    answer: str
    reason: str
    confidence: str
    next_step: str


def recommendation(siting: Siting) -> Verdict:
    """A ranking's decision, for the terminal, the map, the reports and the batch table."""
    return in_words(siting.decision, siting.options.robustness.margin_percent, siting.proposed)


def in_words(decision: Decision, margin_percent: float, proposed: bool = False) -> Verdict:
    """`proposed` sites were found by the model, and are not the user's own."""
    reason = " ".join(reasons(decision))
    if (choice := decision.choice) is None:
        remedy = "Review the constraints, or list other sites"
        if decision.reason == "partial_total":
            remedy = "Add home heating's emissions of this pollutant"
        return Verdict(
            "No site can be recommended.", reason, "", f"{remedy}, and run the study again."
        )
    return Verdict(
        _answer(decision, choice, proposed),
        reason,
        " ".join(_confidence(decision, margin_percent)),
        _next_step(decision, choice, proposed),
    )


def site_label(site: pd.Series) -> str:
    """A site's name, with its best spot if it has grounds."""
    return f"{site['name']} ({site['spot']})" if site.get("spot") else site["name"]


def chance(share: float) -> str:
    """A share of repeats in per cent, never claiming certainty."""
    return "over 99%" if share > 0.99 else "under 1%" if share < 0.01 else f"{share:.0%}"


def rough_chance(share: float) -> str:
    """To the nearest 5%, since the model's error is itself an estimate."""
    percent = 5 * round(20 * share)
    return "over 90%" if percent > 90 else "under 10%" if percent < 10 else f"about {percent}%"


def doubts_in_words(decision: Decision) -> str:
    """As in 'the weather record is short', to follow 'because'."""
    return listed(_DOUBTS[doubt] for doubt in decision.doubts)


def _answer(decision: Decision, choice: Place, proposed: bool) -> str:
    if decision.action == "survey_first":
        return "Survey first: measure with temporary sensors for a winter before choosing a site."
    if decision.action == "keep":
        return f"Keep the existing monitor, '{choice.name}', where it is."
    if decision.action == "look_elsewhere":
        return f"Look for a site {choice.place}. No listed site is near enough to the worst air."
    put = "If the assumed wind is right, put" if "stated_wind" in decision.doubts else "Put"
    if proposed:
        return f"{put} a monitor {choice.place} ({choice.name} on the map)."
    return f"{put} a monitor at {choice.name}, {choice.place}."


def _confidence(decision: Decision, margin_percent: float) -> Iterator[str]:
    share, unsure = decision.confidence, decision.action == "survey_first"
    if unsure and "coarse_areas" in decision.doubts:
        yield "Not sure enough to choose. The census areas are too coarse to tell sites apart."
        return
    if share is None:
        yield "With no other site to compare it with, no chance can be given."
        if decision.doubts:
            yield f"Bear in mind that {doubts_in_words(decision)}."
        return
    # The doubts' sizes are judgements, so a figure that rests on them earns a milder word.
    mildest = 2 if WIND_DOUBTS & set(decision.doubts) else int(bool(decision.doubts))
    grade = next(grade for least, grade in _GRADES[mildest:] if share >= least)
    yield "Not sure enough to choose." if unsure else grade
    alone = decision.reason in ("only", "no_site_allowed") and decision.monitor is None
    rivals = "the worst place is not" if alone else "no other listed site is"
    yield (
        f"The chance is {rough_chance(share)} that {rivals} clearly (over {margin_percent:g}%) "
        f"more polluted than {subject(decision)}."
    )
    error = (
        "the model's own error" if decision.basis == "model" else "the error seen at the sensors"
    )
    doubts = f", and for the fact that {doubts_in_words(decision)}" * bool(decision.doubts)
    yield f"That allows for {error}{doubts}."


def _next_step(decision: Decision, choice: Place, proposed: bool) -> str:
    if decision.action == "survey_first":
        return (
            "Run low-cost sensors through a winter at the leading sites and at the worst place "
            "on the map, then repeat this study with their readings."
            + " Record the wind in the town too." * bool(WIND_DOUBTS & set(decision.doubts))
            + " Keep the existing monitor running meanwhile." * bool(decision.monitor)
        )
    if decision.action == "keep":
        return (
            "Nothing needs to move. To confirm it, run a temporary sensor for a winter at the "
            "worst place on the map, and compare the two."
            if choice.share_of_worst < AT_THE_WORST
            else "Nothing needs to move. Repeat this study when the town or its heating changes."
        )
    if decision.action == "look_elsewhere" or proposed:
        text = f"Find open ground there, such as a park or reserve, and {_VISIT}."
    else:
        spot = f"the {choice.spot} of the grounds" if choice.spot else "the site"
        text = f"Visit {spot}, and {_VISIT}."
        if decision.equals:
            text += f" If it will not do, try {decision.equals[0]}."
    text += " Check the assumed wind before installing." * ("stated_wind" in decision.doubts)
    return text + " Run the old monitor alongside for a winter." * bool(decision.monitor)
