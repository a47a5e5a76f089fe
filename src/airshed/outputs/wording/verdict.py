"""The decision in plain words. It is made in `siting.decision`, and nothing is decided here."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from airshed.errors import listed, quoted
from airshed.glossary import compass_word
from airshed.outputs.wording.numbers import metres, percent
from airshed.outputs.wording.options import chance_in_words, range_in_words
from airshed.siting.decision import KEEP_ABOVE, Decision, Place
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
_AT_THE_PEAK_M = 30.0
_EQUALS_NAMED = 3
_NO_CHOICE = {
    "nowhere_allowed": "The study's constraints rule out every place where people live.",
    "partial_total": "The emissions that the sites were ranked on leave out home heating, which is "
    "usually the largest source. The map and the ranking are for information only.",
}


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
        because = f", because {listed(map(DOUBTS.get, decision.doubts))}" * bool(decision.doubts)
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
    what, place = ("the peak", peak) if in_zone or choice.point == peak.point else (what, choice)
    yield (
        "The town's true worst air may not be at that peak. Wherever it is, the air at "
        f"{what} is probably {range_in_words(place)} as polluted."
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


def reasons(decision: Decision, margin_percent: float, proposed: bool) -> list[str]:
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


def subject(decision: Decision, peak: str = "this place") -> str:
    """What to call the choice once it has been named. `peak` is for one that is no site."""
    return {"keep": "the monitor", "establish": "this site"}.get(decision.leaning, peak)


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
        where += f", {peak.place}" * (not peak.is_unnamed)  # one bearing is enough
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
        text += " No other listed site that can be used scores as much."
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
