"""The decision in plain words. It is made in `siting.decision`, and nothing is decided here."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from airshed.errors import listed
from airshed.glossary import compass_word
from airshed.outputs.wording.numbers import metres, percent
from airshed.siting.decision import Decision, Place
from airshed.siting.result import Siting

_DOUBTS = {
    "stated_wind": "the wind is assumed, not measured",
    "far_station": "the wind was measured some way off",
    "short_record": "the weather record is short",
    "coarse_areas": "the census areas are coarse",
    "terrain_disagrees": "hills could change the order of the sites",
}
_VISIT = "check that it is clear of trees, buildings and chimneys, with power and access"
_GRADES = ((0.825, "Quite sure."), (0.675, "Fairly sure."), (0, "Only moderately sure."))
_STANDINGS = {
    "only": "This is the only site that can be used, and has",
    "highest": "This is the most polluted of the sites compared, with",
    "tie": "This is narrowly the most polluted of the sites compared, with",
    "monitor_as_good": "It is well enough placed, with",
}
_AT_THE_WORST = 0.995
_WIND_DOUBTS = {"stated_wind", "far_station"}
_EQUALS_NAMED = 3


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
    if (choice := decision.choice) is None:
        return Verdict(
            "No site can be recommended.",
            "The study's constraints rule out every site, and every other place where people are.",
            "",
            "Review the constraints, or list other sites, and run the study again.",
        )
    return Verdict(
        _answer(decision, choice, proposed),
        " ".join(filter(None, _reason(decision, choice))),
        " ".join(_confidence(decision, choice, margin_percent)),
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
    return (
        "over 90%"
        if share > 0.925
        else "under 10%"
        if share < 0.075
        else (f"about {5 * round(20 * share)}%")
    )


def doubts_in_words(decision: Decision) -> str:
    """As in 'the weather record is short', to follow 'because'."""
    return listed(_DOUBTS[doubt] for doubt in decision.doubts)


def _answer(decision: Decision, choice: Place, proposed: bool) -> str:
    if decision.action == "survey_first":
        return "Survey first: measure with temporary sensors for a winter before choosing a site."
    if decision.action == "keep":
        return f"Keep the existing monitor, '{choice.name}', where it is."
    if decision.action == "look_elsewhere":
        return f"None of the listed sites will do. Look for a site {choice.place}."
    if proposed:
        return f"Put a monitor {choice.place} ({choice.name} on the map)."
    return f"Put a monitor at {choice.name}, {choice.place}."


def _reason(decision: Decision, choice: Place) -> Iterator[str | None]:
    """How near the choice comes to the worst air, and then how near its rivals do."""
    site, monitor = decision.best_site, decision.monitor
    if decision.action == "survey_first":
        named = f"the existing monitor, '{choice.name}'" if choice == monitor else choice.name
        yield "The model alone cannot settle where the air is worst."
        yield f"Its best guess is {f'{named},' if named else 'a new site'} {choice.place}."
    if decision.worst is None or choice.share_of_worst >= _AT_THE_WORST:
        yield "Nowhere that people live or gather is expected to have worse air."
    else:
        yield (
            f"{_STANDINGS[decision.reason]} {percent(choice.share_of_worst)} of the score of the "
            "worst place where people live or gather. That place is "
            f"{_way(choice, decision.worst)}."
        )
    if decision.stack:
        yield f"An industrial stack, at {decision.stack}, makes that peak."
    if decision.leaning == "keep":
        yield site and _no_gain(choice, site)
        return
    if decision.leaning != "look_elsewhere":
        yield _equals(decision.equals)
    elif site:
        yield f"The best listed site, {site.name}, has only {_short(site)} of its score."
    else:
        yield "The study's constraints rule out every listed site."
    if monitor:
        yield f"The existing monitor, '{monitor.name}', has only {_short(monitor)}."


def _short(place: Place) -> str:
    """Rounded down, so that 79.8% is not shown as the 80% that would have been enough."""
    return f"{math.floor(100 * place.share_of_worst + 1e-9)}%"


def _way(start: Place, end: Place) -> str:
    """As in '340 m to the north-east, in Parkside, by Otipua Road'."""
    east_m, north_m = end.point.x - start.point.x, end.point.y - start.point.y
    way = compass_word(math.degrees(math.atan2(east_m, north_m)))
    named = re.sub(r"(, )?[^,]* the town centre$", "", end.place)  # one bearing is enough
    return f"{metres(math.hypot(east_m, north_m))} to the {way}" + f", {named}" * bool(named)


def _no_gain(monitor: Place, site: Place) -> str:
    if site.share_of_worst < monitor.share_of_worst + 0.01:
        return f"The best other site, {site.name}, would do no better."
    return (
        f"The best other site, {site.name}, has {percent(site.share_of_worst)}, which is too small "
        "a gain to justify a move."
    )


def _equals(names: list[str]) -> str | None:
    if not names:
        return None
    if len(names) > _EQUALS_NAMED:
        names = [*names[: _EQUALS_NAMED - 1], f"{len(names) - _EQUALS_NAMED + 1} other sites"]
    return f"{listed(names)} would do almost as well."


def _confidence(decision: Decision, choice: Place, margin_percent: float) -> Iterator[str]:
    share, unsure = decision.confidence or 0, decision.action == "survey_first"
    alone = decision.reason in ("only", "no_site_allowed") and decision.monitor is None
    if unsure and "coarse_areas" in decision.doubts:
        yield "Not sure enough to choose. The census areas are too coarse to tell sites apart."
        return
    if alone and choice.share_of_worst >= _AT_THE_WORST:  # it would be compared with itself
        yield "With no other site to compare it with, no chance can be given."
        if decision.doubts:
            yield f"Bear in mind that {doubts_in_words(decision)}."
        return
    grade = next(grade for least, grade in _GRADES if share >= least)
    yield "Not sure enough to choose." if unsure else grade
    margin = f"within {margin_percent:g}% of"
    claim = f"this place is the most polluted of those compared, or {margin} it"
    if alone:
        claim = f"its score is {margin} the worst place's"
    yield f"The chance is {rough_chance(share)} that {claim}."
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
            + " Record the wind in the town too." * bool(_WIND_DOUBTS & set(decision.doubts))
            + " Keep the existing monitor running meanwhile." * bool(decision.monitor)
        )
    if decision.action == "keep":
        return (
            "Nothing needs to move. To confirm it, run a temporary sensor for a winter at the "
            "worst place on the map, and compare the two."
            if choice.share_of_worst < _AT_THE_WORST
            else "Nothing needs to move. Repeat this study when the town or its heating changes."
        )
    if decision.action == "look_elsewhere" or proposed:
        text = f"Find open ground there, such as a park or reserve, and {_VISIT}."
    else:
        spot = f"the {choice.spot} of the grounds" if choice.spot else "the site"
        text = f"Visit {spot}, and {_VISIT}."
        if decision.equals:
            text += f" If it will not do, try {decision.equals[0]}."
    return text + " Run the old monitor alongside for a winter." * bool(decision.monitor)
