"""The section that puts every option to every test."""

from collections.abc import Mapping

import pandas as pd

from airshed.errors import listed
from airshed.glossary import POLLUTANTS
from airshed.outputs.report.model import Blocks, Heading, Paragraph, Table
from airshed.outputs.wording.numbers import percent
from airshed.outputs.wording.options import is_judged, mention, option_name, options_of
from airshed.outputs.wording.verdict import subject
from airshed.projection.result import Projection
from airshed.results import Results
from airshed.siting.decision import Place
from airshed.siting.network import CAUGHT_SHARE
from airshed.siting.result import Siting

_OPTIONS_ACROSS = 5  # as many as fit a page
_WORTH_ADDING = 0.1  # of the nights
_MOST_WINTERS = 3  # with more, only each place's least favourable one is shown
_FAILURES_NAMED = 2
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


def tests_passed(siting: Siting, trials: pd.DataFrame) -> str:
    """In how many of the changed cases the choice scores enough."""
    if (choice := siting.decision.choice) is None:
        return ""
    shares = trials[choice.row].iloc[1:]
    failed = shares[shares.round(2) < siting.options.robustness.good_enough_share]
    what = subject(siting.decision, peak="today's peak").capitalize()
    count = f"{len(shares) - len(failed)} of" if len(failed) else "all"
    cases = ", and ".join(
        f"{case[:1].lower()}{case[1:]} ({percent(share)})" for (_, case), share in failed.items()
    )
    short = f" It falls short {cases}." * (0 < len(failed) <= _FAILURES_NAMED)
    return f"{what} passes {count} {len(shares)} what-if tests.{short}"


def tests_section(
    results: Results, siting: Siting, trials: pd.DataFrame, see: Mapping[str, str]
) -> Blocks:
    """One table, and what it does not show: the nights, the hills, and the model's own record."""
    if siting.decision.choice is None:
        return
    least, options = siting.options.robustness.good_enough_share, _across(siting)
    marks = {one.row: least if is_judged(one, siting.decision) else 0 for one in options}
    yield Heading("Testing the options")
    yield Paragraph(
        "The options were scored again with one thing changed at a time. The peak can move when "
        "something is changed, so even today's peak can then score under 100%. "
        + tests_passed(siting, trials)
    )
    yield Table(
        f"Each option's score, as a share of the peak in that case. A star marks a share under "
        f"{least:.0%}, which is not good enough.",
        ["Case", *("Today's peak" if one.kind == "peak" else option_name(one) for one in options)],
        [
            [case, *(_starred(shares[row], mark) for row, mark in marks.items())]
            for (_, case), shares in trials.iterrows()
        ],
        numeric=range(1, len(options) + 1),
    )
    if "highest_day" in trials.index:
        yield Paragraph(
            "The regulation asks where days are highest, and where they are most often high. So "
            "each day of the season was modelled from midnight to midnight. The model compares "
            "places, and cannot say whether a day would exceed the standard. "
            + _nights(siting, options),
            label="Days and nights.",
        )
    if results.stages.projection:
        alike = "Old and new burners are taken to be spread alike across the town."
        one = " With only one source, the options then stand as they do now in every year."
        yield Paragraph(alike + one * ("later" not in trials.index), label="Later years.")
    yield Paragraph(_hills(siting, options, see), label="Hills.")
    yield _network(siting)
    yield _against_measurements(results, see)


def _across(siting: Siting) -> list[Place]:
    """Where a city has more monitors than fit, the lowest give way."""
    options, decision = options_of(siting), siting.decision
    spare = [one for one in options if one.kind == "monitor" and one != decision.choice]
    excess = len(options) - _OPTIONS_ACROSS
    return [one for one in options if excess <= 0 or one not in spare[-excess:]]


def _starred(share: float, least: float) -> str:
    return "*" * bool(round(share, 2) < least) + percent(share)


def _nights(siting: Siting, options: list[Place]) -> str:
    nights = siting.places["nights_good_enough"]
    each = (f"{percent(nights[one.row])} for {mention(one)}" for one in options)
    return f"The share of cold, still nights on which each is good enough is {listed(each)}."


def _hills(siting: Siting, options: list[Place], see: Mapping[str, str]) -> str:
    if siting.air.hilly is None:
        return "The study has no elevation data, so slopes and hollows were not tested."
    moves = "moves" if "terrain_disagrees" in siting.decision.doubts else "does little to move"
    pooling = "The pooling of cold air is not modelled."
    if low := [mention(one) for one in options if siting.places["in_hollow"][one.row]]:
        pooling = f"Cold air may pool at {listed(low)}, which no score allows for."
    return (
        f"Allowing for slopes and for smoke that drifts downhill {moves} the worst air. The "
        f"chances in this report give equal weight to that and to level ground. {pooling} "
        f"{see['terrain']} has the maps."
    )


def _network(siting: Siting) -> Paragraph | None:
    if (network := siting.network) is None or len(network) < 2:
        return None
    alone, both = network["nights_caught"].iloc[:2]
    what = subject(siting.decision, peak="the peak")
    text = (
        f"On {percent(alone)} of cold, still nights, {what} comes within {1 - CAUGHT_SHARE:.0%} of "
        "the smokiest of the listed sites and monitors."
    )
    if both - alone >= _WORTH_ADDING:
        text += f" With a monitor at {network['name'][1]} too, that rises to {percent(both)}."
    else:
        text += " A second monitor would add little."
    return Paragraph(text, label="A second monitor.")


def _against_measurements(results: Results, see: Mapping[str, str]) -> Paragraph | None:
    station = results.stages.station
    if station is None or pd.isna(r := station.skill.loc["hours", "r"]):
        return None
    return Paragraph(
        "At the weather station, the model's hours follow the measured "
        f"{POLLUTANTS[station.pollutant]} with a correlation of {r:.2f}, where 1 would be perfect. "
        f"Its mean is {percent(station.skill.loc['hours', 'ratio'])} of the measured mean. That "
        "tests how the model follows the weather at one place, and not how it ranks places. "
        f"{see['weather']} has the comparison.",
        label="Measurements.",
    )
