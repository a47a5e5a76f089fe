"""The decision in plain words. It is made in `siting.decision`, and nothing is decided here."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from airshed.errors import listed, quoted
from airshed.outputs.wording.numbers import percent
from airshed.outputs.wording.options import chance_in_words, range_in_words
from airshed.outputs.wording.reasons import reasons, subject
from airshed.siting.decision import Decision, Place
from airshed.siting.result import Siting

DOUBTS = {
    "stated_wind": "the wind is assumed, not measured",
    "far_station": "the wind was not measured in the town",
    "faulty_vane": "the record's wind directions seem false",
    "short_record": "the weather record is short",
    "coarse_areas": "the census areas are coarse",
    "hilly": "the town is hilly",
    "terrain_disagrees": "the lie of the land could move the worst air",
}
WIND_DOUBTS = {"stated_wind", "far_station", "faulty_vane"}
_VISIT = "check that it is clear of trees, buildings and chimneys, with power and access"


class Verdict(NamedTuple):
    """What to do in a sentence, then a short paragraph on each of the rest, or ''."""

    answer: str
    reason: str
    confidence: str
    next_step: str


def recommendation(siting: Siting) -> Verdict:
    """A ranking's decision, for the terminal, the map, the reports and the batch table."""
    verdict = in_words(siting.decision, siting.options.robustness.margin_percent, siting.proposed)
    if siting.decision.action == "keep" and siting.monitors is not None:
        others = siting.monitors.loc[~siting.monitors["chosen"], "name"]
        if names := quoted(others, most=3):
            return verdict._replace(answer=f"{verdict.answer} Leave {names} in place too.")
    return verdict


def in_words(decision: Decision, margin_percent: float, proposed: bool = False) -> Verdict:
    """`proposed` sites were found by the model, and are not the user's own."""
    reason = " ".join(reasons(decision, margin_percent, proposed))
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
        " ".join(_confidence(decision, choice, proposed, margin_percent)),
        " ".join(_next_steps(decision, choice, proposed)),
    )


def site_label(site: pd.Series) -> str:
    """A site's name, with its best spot if it has grounds."""
    return f"{site['name']} ({site['spot']})" if site.get("spot") else site["name"]


def doubts_in_words(decision: Decision) -> str:
    """As in 'the weather record is short', to follow 'because'."""
    return listed(DOUBTS[doubt] for doubt in decision.doubts)


def _answer(decision: Decision, choice: Place, proposed: bool) -> str:
    if decision.action == "survey_first":
        return "Survey first: measure with temporary sensors for a winter before choosing a site."
    if decision.action == "keep":
        test = ", but test it against a sensor for a winter" * decision.needs_sensor
        return f"Keep the existing monitor, '{choice.name}', where it is{test}."
    if decision.action == "look_elsewhere":
        return f"Look for a site in the zone outlined on the map, starting {choice.place}."
    put = "If the assumed wind is right, put" if "stated_wind" in decision.doubts else "Put"
    if proposed:
        return f"{put} a monitor {choice.place} ({choice.name} on the map)."
    return f"{put} a monitor at {choice.name}, {choice.place}."


def _confidence(
    decision: Decision, choice: Place, proposed: bool, margin_percent: float
) -> Iterator[str]:
    if decision.action == "survey_first":
        because = f", because {doubts_in_words(decision)}" * bool(decision.doubts)
        yield f"Not sure enough to choose{because}."
        if "coarse_areas" in decision.doubts:
            return  # any figure would be of the polygons' outlines, and not of the town
    in_zone = decision.leaning == "look_elsewhere" or (proposed and choice.kind == "site")
    what = "a typical site in the zone" if in_zone else subject(decision)
    yield (
        f"The chance is {chance_in_words(choice.chance)} that the air at {what} really is at least "
        f"{100 - margin_percent:g}% as polluted as at the model's peak."
    )
    if decision.action != "survey_first":
        error = "the model's error" if decision.basis == "model" else "the error left by the survey"
        told = [code for code in decision.doubts if code != "stated_wind"]
        doubts = f", and for the fact that {listed(DOUBTS[code] for code in told)}" * bool(told)
        yield f"That allows for {error}{doubts}."
    if "stated_wind" in decision.doubts:
        yield "It holds only if the assumed wind is roughly right."
    peak = decision.worst
    yield "The town's true worst smoke may lie where the model does not expect it."
    if in_zone or choice.point == peak.point:
        yield f"The peak's own air is probably {range_in_words(peak)} as polluted as that."
    else:
        yield (
            f"The air at {what} is probably {range_in_words(choice)} as polluted as that, and "
            f"the peak's own is {range_in_words(peak)}."
        )


def _next_steps(decision: Decision, choice: Place, proposed: bool) -> Iterator[str]:
    if decision.action == "survey_first":
        yield (
            "Run low-cost sensors through a winter at the places in the survey plan, then repeat "
            "this study with their readings."
        )
        if WIND_DOUBTS & set(decision.doubts):
            yield "Record the wind in the town too."
        if decision.monitor:
            yield "Keep the existing monitor running meanwhile."
        return
    if decision.needs_sensor:
        yield "Run one sensor beside the monitor and one at the peak, then repeat this study."
    elif decision.action == "keep":
        yield "Nothing needs to move. Repeat this study when the town or its heating changes."
    elif decision.action == "look_elsewhere" or proposed:
        yield f"Find open ground there, such as a park or reserve, and {_VISIT}."
    else:
        spot = f"the {choice.spot} of the grounds" if choice.spot else "the site"
        yield f"Visit {spot}, and {_VISIT}."
    if decision.action != "keep" and decision.monitor:
        yield "Run the old monitor alongside for a winter."
    if "stated_wind" in decision.doubts:
        when = "against a local record" if decision.action == "keep" else "before installing"
        yield f"Check the assumed wind {when}."
    if "short_record" in decision.doubts:
        yield "Add more winters of weather when they can be had."
    if fallback := decision.fallback:
        yield _fallback(decision, fallback)


def _fallback(decision: Decision, fallback: Place) -> str:
    when = {
        "keep": "If the monitor ever has to move",
        "establish": "If this site will not do",
    }.get(decision.action, "If no site can be had there")
    if fallback.kind == "peak":
        return f"{when}, the fallback is a new site in the zone outlined on the map."
    name = f"to keep '{fallback.name}'" if fallback.kind == "monitor" else fallback.name
    return f"{when}, the fallback is {name}, which scores {percent(fallback.share_of_worst)}."
