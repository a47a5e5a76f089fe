"""Why the decision is what it is, as a few points that each stand alone."""

import math
from collections.abc import Iterator

from airshed.errors import listed
from airshed.glossary import compass_word
from airshed.outputs.wording.numbers import metres, percent
from airshed.outputs.wording.options import chance_in_words
from airshed.siting.decision import KEEP_ABOVE, Decision, Place
from airshed.spatial.gazetteer import MIDDLE

_AT_THE_PEAK_M = 30.0
_EQUALS_NAMED = 3
_NO_CHOICE = {
    "nowhere_allowed": "The study's constraints rule out every place where people live.",
    "partial_total": "The emissions that the sites were ranked on leave out home heating, which is "
    "usually the largest source. The map and the ranking are for information only.",
}


def reasons(decision: Decision, margin_percent: float, proposed: bool = False) -> list[str]:
    """Where the worst air is, how near the choice comes to it, and how near the others do."""
    if (choice := decision.choice) is None:
        return [_NO_CHOICE[decision.reason]]
    return [
        *_survey(decision, choice),
        _peak(decision, choice, margin_percent),
        *_for_choice(decision, choice, proposed),
        *_of_monitor(decision),
        *([] if proposed else _of_sites(decision)),
    ]


def subject(decision: Decision) -> str:
    """What to call the choice once it has been named."""
    return {"keep": "the monitor", "establish": "this site"}.get(decision.leaning, "this place")


def way_from(start: Place, end: Place) -> str:
    """As in '340 m north-east'."""
    east_m, north_m = end.point.x - start.point.x, end.point.y - start.point.y
    way = compass_word(math.degrees(math.atan2(east_m, north_m)))
    return f"{metres(math.hypot(east_m, north_m))} {way}"


def _survey(decision: Decision, choice: Place) -> Iterator[str]:
    if decision.action == "survey_first":
        guess = {
            "monitor": f"keep the existing monitor, '{choice.name}'",
            "site": f"choose {choice.name}, {choice.place}",
            "peak": f"look for a site {choice.place}",
        }[choice.kind]
        yield f"The model alone cannot settle where the air is worst. It would {guess}."


def _peak(decision: Decision, choice: Place, margin_percent: float) -> str:
    by = "By the model" if decision.basis == "model" else "By the model and the sensors together"
    stack = f" Much of the smoke behind this advice is from a stack at {decision.stack}."
    stack *= bool(decision.stack)
    where = f"at {subject(decision)}"
    peak = decision.worst
    if choice.point.distance(peak.point) > _AT_THE_PEAK_M:
        where = f"{way_from(choice, peak)} of {subject(decision)}"
        where += f", {peak.place}" * (not peak.place.endswith(MIDDLE))  # one bearing is enough
    return (
        f"{by}, the worst smoke among homes (the peak) is {where}.{stack} A site is good "
        f"enough for a monitor if its air is at least {100 - margin_percent:g}% as polluted as "
        "that. The map outlines the zone where the model says so."
    )


def _for_choice(decision: Decision, choice: Place, proposed: bool) -> Iterator[str]:
    if choice.kind == "peak":
        return
    host = f", in the grounds of {choice.host}," * bool(choice.host)
    text = f"{subject(decision).capitalize()}{host} {_scores(choice)}."
    if decision.leaning == "keep":
        text += (
            " A move would interrupt its record, so it stays unless its chance of being good "
            f"enough is under {KEEP_ABOVE:.0%}."
        )
    elif decision.reason == "likeliest":
        text += " Another site scores more, but is less likely to be good enough."
    elif decision.reason == "only" and not proposed:
        text += " It is the only listed site that can be used."
    elif decision.reason == "highest" and not proposed:
        text += " No other listed site scores as much."
    yield text


def _of_monitor(decision: Decision) -> Iterator[str]:
    if (monitor := decision.monitor) is None or monitor == decision.choice:
        return
    if monitor.fails:
        yield f"The existing monitor, '{monitor.name}', cannot be kept: it is {monitor.fails}."
    elif decision.choice and decision.choice.share_of_worst > 1:
        yield f"The existing monitor, '{monitor.name}', {_scores(monitor)}, which is far less."
    else:
        yield f"The existing monitor, '{monitor.name}', {_scores(monitor)}. {_unlikely(monitor)}"


def _of_sites(decision: Decision) -> Iterator[str]:
    site = decision.best_site
    if decision.leaning == "establish":
        if names := decision.equals:
            if len(names) > _EQUALS_NAMED:
                rest = len(names) - _EQUALS_NAMED + 1
                names = [*names[: _EQUALS_NAMED - 1], f"{rest} other sites"]
            yield f"{listed(names)} {'are' if names[1:] else 'is'} so close as to count as tied."
    elif site is not None:
        verdict = f" {_unlikely(site)}" * (decision.leaning == "look_elsewhere")
        other = "other " * bool(decision.choice and decision.choice.host)
        yield f"The best {other}listed site, {site.name}, {_scores(site)}.{verdict}"
    elif decision.leaning == "look_elsewhere":
        yield "No listed site can be used."


def _scores(place: Place) -> str:
    return f"scores {percent(place.share_of_worst)} of the peak"


def _unlikely(place: Place) -> str:
    return f"Its chance of being good enough is {chance_in_words(place.chance)}."
