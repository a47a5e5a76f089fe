"""The options in words. Each figure has one wording, wherever it is shown."""

import pandas as pd

from airshed.outputs.wording.numbers import BLANK, percent
from airshed.siting.decision import KEEP_ABOVE, LIKELY, Decision, Place, place_at
from airshed.siting.result import Siting

SHARE = "Score, of the peak"
CHANCE = "Chance it is good enough"
RANGE = "Likely share of the true worst"


def chance_in_words(chance: float) -> str:
    """To the nearest 5%, since the error is itself an estimate, but never up to a rule's mark."""
    if pd.isna(chance):
        return BLANK
    rounded = round(20 * chance) / 20
    if chance < rounded and rounded in (KEEP_ABOVE, LIKELY):
        return f"just under {rounded:.0%}"
    return "over 90%" if rounded > 0.9 else "under 10%" if rounded < 0.1 else f"about {rounded:.0%}"


def range_in_words(place: Place) -> str:
    """As in '60 to 85%'."""
    if pd.isna(place.share_low):
        return BLANK
    low, high = (5 * round(20 * share) for share in (place.share_low, place.share_high))
    return f"{low} to {high}%" if low < high else f"about {high}%" if high else "under 5%"


def option_name(place: Place) -> str:
    """As in a table's row or heading."""
    names = {"monitor": f"{place.name} (existing monitor)", "peak": "A new site in the zone"}
    return names.get(place.kind, place.name)


def mention(place: Place) -> str:
    """As in a sentence. A monitor is often named for its town, and must not be mistaken for it."""
    names = {"monitor": f"the '{place.name}' monitor", "peak": "the peak itself"}
    return names.get(place.kind, place.name)


def options_of(siting: Siting) -> list[Place]:
    """The options to show: the choice, then the other monitors, the sites and the peak.

    The fallback is among them. A proposed site that is the peak itself stands for the peak.
    """
    decision = siting.decision
    named = filter(None, [decision.choice, decision.fallback])
    rows = dict.fromkeys([*siting.option_rows, *(place.row for place in named)])
    places = [place for row in rows if (place := place_at(siting.places, row))]
    if siting.proposed and decision.best_site and decision.choice != decision.worst:
        at_peak = decision.best_site.share_of_worst >= 1 and decision.fallback != decision.worst
        places = [place for place in places if not (at_peak and place.kind == "peak")]
    return sorted(places, key=lambda place: (place != decision.choice, place.kind == "peak"))


def options_in_words(siting: Siting) -> pd.DataFrame:
    """The options side by side, as text, for the terminal, the page and the reports."""
    decision = siting.decision
    rows = []
    for place in options_of(siting):
        in_zone = place.kind == "peak"  # which stands for all the places there
        share = "up to " * in_zone + percent(place.share_of_worst)
        judgement = [
            chance_in_words(place.chance) + ", typically" * in_zone,
            range_in_words(place) + " at the peak" * in_zone,
        ]
        judgement = judgement if is_judged(place, decision) else [BLANK, BLANK]
        rows.append([option_name(place), _standing(place, decision), share, *judgement])
    return pd.DataFrame(rows, columns=["Option", "Verdict", SHARE, CHANCE, RANGE])


def _standing(place: Place, decision: Decision) -> str:
    if place == decision.choice:
        return "Favoured" if decision.action == "survey_first" else "Recommended"
    if place == decision.fallback:
        return "Fallback"
    if place.fails:
        return "Ruled out"
    return "Not chosen" if is_judged(place, decision) else "Leave as it is"


def is_judged(place: Place, decision: Decision) -> bool:
    """A town's other monitors may be there for other sources, of which this study says nothing."""
    named = (decision.monitor, decision.fallback)
    return not place.fails and (place.kind != "monitor" or place in named)
