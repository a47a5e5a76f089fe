"""The tests of the options in plain words, and the finding that most weakens the choice."""

from collections.abc import Iterator

import pandas as pd

from airshed.measurements.years import YEARS_JUDGED
from airshed.outputs.wording.numbers import percent
from airshed.outputs.wording.options import chance_in_words, mention
from airshed.outputs.wording.reasons import subject
from airshed.projection.result import Projection
from airshed.results import Stages
from airshed.siting.decision import KEEP_ABOVE, Decision, Place
from airshed.siting.result import Siting

_MOST_WINTERS = 3  # with more, only each place's least favourable one is shown
_FAILURES_NAMED = 2
_CLEARLY_LOWER = 0.03
_PLAINLY = {  # by each test's code; {} is its detail
    "wind_below": "In hours with wind below {} m/s",
    "colder_than": "In hours colder than {} °C",
    "one_winter": "In the winter of {}",
    "wind_turned": "If the wind is turned {}",
    "half_speed": "If the wind is half as strong",
    "twice_speed": "If the wind is twice as strong",
    "rural_curves": "If smoke spreads as over open country",
    "urban_curves": "If smoke spreads as over a town",
    "plume_model": "If smoke clears quickly",
    "night_model": "If smoke lingers near the ground",
    "no_plume_rise": "If smoke from industrial stacks does not rise",
    "highest_day": "On each place's highest day",
    "second_highest_day": "On each place's second-highest day",
    "terrain": "Allowing for slopes and downhill drift",
    "without_sensors": "By the model alone, without the sensors",
}
# These forms of the model follow measurements less well, so they weigh less.
_OTHER_MODELS = ["rural_curves", "urban_curves", "plume_model", "night_model", "no_plume_rise"]
_DOUBTS = {  # the gravest first
    "coarse_areas": "The census areas are too large to show where in the town the smoke is made.",
    "faulty_vane": "The record's wind directions seem false, so the smoke's drift is unknown.",
    "stated_wind": "The wind was assumed, not measured. Another wind would put the peak elsewhere.",
    "far_station": "The wind was not measured in the town, whose own night winds may differ.",
    "hilly": "The town is hilly, and the model cannot see where cold air pools.",
    "short_record": "The weather record is short, and other winter months could move the peak.",
}


def shares_by_trial(siting: Siting, projection: Projection | None) -> pd.DataFrame:
    """By (code, case in words), each place's share of the peak. The study is first."""
    rows = {("study", "As this study has it"): siting.places["share_of_highest"]}
    for (code, detail), shares in siting.tests.iterrows():
        rows[code, _PLAINLY[code].format(detail)] = shares
    if len(winters := [key for key in rows if key[0] == "one_winter"]) > _MOST_WINTERS:
        lowest = pd.DataFrame([rows.pop(key) for key in winters]).min()
        rows["worst_winter", f"In the least favourable of the {len(winters)} winters"] = lowest
    if projection and projection.later_shares is not None:
        for scenario, shares in projection.later_shares.iterrows():
            if len(siting.model.kg_per_day.nonzero()[0]) > 1:  # or it could not differ
                rows["later", f"In {projection.settings.to_year}, under '{scenario}'"] = shares
    return pd.DataFrame(rows).T


def tests_passed(siting: Siting, projection: Projection | None) -> str:
    """In how many of the changed cases the choice scores enough."""
    if (choice := siting.decision.choice) is None:
        return ""
    shares = shares_by_trial(siting, projection)[choice.row].iloc[1:]
    failed = shares[shares.round(2) < siting.options.robustness.good_enough_share]
    what = "Today's peak" if choice.kind == "peak" else subject(siting.decision).capitalize()
    count = f"{len(shares) - len(failed)} of" if len(failed) else "all"
    cases = ", and ".join(
        f"{case[:1].lower()}{case[1:]} ({percent(share)})" for (_, case), share in failed.items()
    )
    short = f" It falls short {cases}." * (0 < len(failed) <= _FAILURES_NAMED)
    return f"{what} passes {count} {len(shares)} what-if tests.{short}"


def weakest_point(stages: Stages, siting: Siting) -> str | None:
    """The one finding that a reader should weigh against the choice."""
    choice = siting.decision.choice
    return choice and next(_weak_points(stages, siting, choice))


def _weak_points(stages: Stages, siting: Siting, choice: Place) -> Iterator[str]:
    """The gravest first."""
    decision, least = siting.decision, siting.options.robustness.good_enough_share
    what = "today's peak" if choice.kind == "peak" else subject(decision)
    if siting.air.doubts.grave:
        yield from _of_doubts(decision)
    if stages.sensors and stages.sensors.correction and stages.sensors.contradicts_model:
        yield "The sensors read lower where the model is higher, so the map is unsure elsewhere."
    yield from _against_the_record(stages, siting)
    if round(choice.share_of_worst, 2) < least:
        why = "is kept only because it has not been shown to be poor"
        why = (
            why if choice.kind == "monitor" else "is chosen only because the peak may be elsewhere"
        )
        yield f"{what.capitalize()} scores under the {least:.0%} that is good enough, and {why}."
    shares = shares_by_trial(siting, stages.projection)[choice.row].iloc[1:].sort_values()
    failing = shares[(shares.round(2) < least) & (shares < choice.share_of_worst - _CLEARLY_LOWER)]
    falls = pd.Series(
        [
            f"{case}, {what} falls to {percent(share)} of the peak, which is not good enough."
            for (_, case), share in failing.items()
        ],
        failing.index,
    )
    weighty = (failing < least - _CLEARLY_LOWER) & ~failing.index.isin(_OTHER_MODELS, level=0)
    yield from falls[weighty]
    if (near := decision.fallback) and choice.kind == "peak" and near.chance >= KEEP_ABOVE:
        chance = chance_in_words(near.chance)
        yield f"The chance that {mention(near)} is good enough after all is {chance}."
    yield from _of_doubts(decision)
    yield from falls
    if decision.basis == "model":
        yield "No survey of sensors has checked the model's pattern across this town."
    yield "The survey covers only the places and the weeks that it sampled."


def _against_the_record(stages: Stages, siting: Siting) -> Iterator[str]:
    """A monitor that the model passes over may have measured the town's worst days all the same."""
    record, choice = stages.record, siting.decision.choice
    if record is None or choice is None or siting.monitors is None:
        return
    years = record.compliance.query("pollutant == @record.pollutant and complete")
    counts = years.pivot(index="year", columns="name", values="exceedances")
    kept = choice.name if choice.kind == "monitor" else None
    for monitor in siting.monitors.itertuples():
        pair = list(dict.fromkeys(filter(None, [monitor.name, kept])))
        both = counts.reindex(columns=pair).dropna().tail(YEARS_JUDGED)
        own, other = int(both[monitor.name].sum()), int(both[kept].sum()) if kept else 0
        if own > max(other, len(both)):
            when = "from {} to {}" if len(both) > 1 else "in {}"
            days = record.exceedances.query(
                "name == @monitor.name and pollutant == @record.pollutant and not exempt"
            )["date"]
            days = days[days.dt.year.isin(both.index)]
            outside = (~days.dt.month.isin(record.winter_months)).sum()
            other_seasons = f" Of its {own}, {outside} were not in winter." * bool(outside > 1)
            beside = f", against {other} at '{kept}'," * bool(kept)
            yield (
                f"The '{monitor.name}' monitor was over the limit on {own} days "
                f"{when.format(*both.index[[0, -1]])}{beside} though it scores "
                f"{percent(monitor.share_of_highest)} of the peak.{other_seasons} The model covers "
                "only the study's sources in cold, still hours. That monitor is still needed, and "
                "the cause of its high days should be looked into."
            )


def _of_doubts(decision: Decision) -> Iterator[str]:
    return (text for code, text in _DOUBTS.items() if code in decision.doubts)
