"""Why the decision is what it is, as a few points that each stand alone."""

import math
import re
from collections.abc import Iterator

from airshed.errors import listed
from airshed.glossary import compass_word
from airshed.outputs.wording.numbers import metres, percent
from airshed.siting.decision import WELL_BELOW, Decision, Place

AT_THE_WORST = 0.995

_EQUALS_NAMED = 3
_NO_CHOICE = {
    "nowhere_allowed": "The study's constraints rule out every place where people are.",
    "partial_total": "The emissions that the sites were ranked on leave out home heating, which is "
    "usually the largest source. The map and the ranking are for information only.",
}


def reasons(decision: Decision) -> list[str]:
    """Where the worst air is, how near the choice comes to it, and how near its rivals do."""
    if decision.choice is None:
        return [_NO_CHOICE[decision.reason]]
    return [*_for_choice(decision, decision.choice), *_against_others(decision, decision.choice)]


def subject(decision: Decision) -> str:
    """What to call the choice once it has been named."""
    return {"keep": "the monitor", "establish": "this site"}.get(decision.leaning, "this place")


def _for_choice(decision: Decision, choice: Place) -> Iterator[str]:
    if decision.action == "survey_first":
        named = (
            f"the existing monitor, '{choice.name}'" if choice == decision.monitor else choice.name
        )
        guess = f"{named}, {choice.place}" if named else f"a new site {choice.place}"
        yield f"The model alone cannot settle where the air is worst. It would choose {guess}."
    air = "worst modelled air" if decision.basis == "model" else "worst air, by the sensors,"
    stack = f" An industrial stack, at {decision.stack}, makes it so." * bool(decision.stack)
    if decision.worst is None or choice.share_of_worst >= AT_THE_WORST:
        yield (
            f"{subject(decision).capitalize()} has the {air} of anywhere that people "
            f"live or gather.{stack}"
        )
        return
    way = _way(choice, decision.worst, subject(decision))
    yield f"The {air} where people live or gather is {way}.{stack}"
    standing = {
        "only": " It is the only site that can be used.",
        "highest": " No other site scores as much.",
    }.get(decision.reason, "")
    yield (
        f"{subject(decision).capitalize()} {_scores(choice)} of the "
        f"worst place, and {WELL_BELOW:.0%} is taken as good enough.{standing}"
    )


def _against_others(decision: Decision, choice: Place) -> Iterator[str]:
    site, monitor = decision.best_site, decision.monitor
    if decision.leaning == "keep":
        if site:
            yield (
                f"The best listed site, {site.name}, {_scores(site)}, so the model gives no reason "
                "to move there."
            )
        return
    if decision.leaning == "look_elsewhere":
        yield (
            f"The best listed site, {site.name}, {_scores(site)} of the worst place. This study "
            f"takes {WELL_BELOW:.0%} as good enough."
            if site
            else "The study's constraints rule out every listed site."
        )
    elif names := decision.equals:
        if len(names) > _EQUALS_NAMED:
            names = [*names[: _EQUALS_NAMED - 1], f"{len(names) - _EQUALS_NAMED + 1} other sites"]
        yield f"{listed(names)} {'are' if names[1:] else 'is'} so close behind as to count as tied."
    if monitor:
        yield f"The best existing monitor, '{monitor.name}', {_scores(monitor)} of the worst place."


def _scores(place: Place) -> str:
    """A place that just falls short is not rounded up to the mark."""
    share = place.share_of_worst
    return f"scores {percent(min(share, WELL_BELOW - 0.01) if share < WELL_BELOW else share)}"


def _way(start: Place, end: Place, start_name: str) -> str:
    """As in '340 m north-east of this site, in Parkside, by Otipua Road'."""
    east_m, north_m = end.point.x - start.point.x, end.point.y - start.point.y
    way = compass_word(math.degrees(math.atan2(east_m, north_m)))
    named = re.sub(r"(, )?[^,]* the middle of town$", "", end.place)  # one bearing is enough
    distance = metres(math.hypot(east_m, north_m))
    return f"{distance} {way} of {start_name}" + f", {named}" * bool(named)
