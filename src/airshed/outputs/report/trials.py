"""The section that puts every option to every test."""

from collections.abc import Iterator, Mapping

import pandas as pd

from airshed.errors import listed
from airshed.glossary import POLLUTANTS
from airshed.outputs.report.model import Blocks, Heading, Paragraph, Table
from airshed.outputs.wording.numbers import percent
from airshed.outputs.wording.options import is_judged, mention, option_name, options_of
from airshed.outputs.wording.reasons import subject
from airshed.outputs.wording.trials import shares_by_trial, tests_passed
from airshed.results import Results
from airshed.siting.decision import Place
from airshed.siting.network import CAUGHT_SHARE
from airshed.siting.result import Siting

_OPTIONS_ACROSS = 5  # as many as fit a page
_WORTH_ADDING = 0.1  # of the nights


def tests_section(results: Results, siting: Siting, see: Mapping[str, str]) -> Blocks:
    """One table, and what it does not show: the nights, the hills, and the model's own record."""
    if (choice := siting.decision.choice) is None:
        return
    least = siting.options.robustness.good_enough_share
    shares, options = shares_by_trial(siting, results.stages.projection), _across(siting)
    what = "the peak" if choice.kind == "peak" else subject(siting.decision)
    yield Heading("Testing the options")
    yield Paragraph(
        "The options were scored again with one thing changed at a time. The peak can move when "
        "something is changed, so even today's peak can then score under 100%. "
        + tests_passed(siting, results.stages.projection)
    )
    yield Table(
        f"Each option's score, as a share of the peak in that case. A star marks a share under "
        f"{least:.0%}, which is not good enough.",
        ["Case", *("Today's peak" if one.kind == "peak" else option_name(one) for one in options)],
        [
            [
                case,
                *(
                    _starred(row[one.row], least * is_judged(one, siting.decision))
                    for one in options
                ),
            ]
            for (_, case), row in shares.iterrows()
        ],
        [False, *[True] * len(options)],
    )
    if "highest_day" in shares.index:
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
        yield Paragraph(alike + one * ("later" not in shares.index), label="Later years.")
    yield from _hills(siting, options, see)
    yield from _network(siting, what)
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


def _hills(siting: Siting, options: list[Place], see: Mapping[str, str]) -> Iterator[Paragraph]:
    if siting.air.hilly is None:
        text = "The study has no elevation data, so slopes and hollows were not tested."
    else:
        moves = "terrain_disagrees" in siting.decision.doubts
        text = (
            "Allowing for slopes and for smoke that drifts downhill "
            f"{'moves' if moves else 'does little to move'} the worst air. The chances in this "
            "report give equal weight to that and to level ground."
        )
        low = [mention(one) for one in options if siting.places["in_hollow"][one.row]]
        if low:
            text += f" Cold air may pool at {listed(low)}, which no score allows for."
        else:
            text += " The pooling of cold air is not modelled."
        text += f" {see['terrain']} has the maps."
    yield Paragraph(text, label="Hills.")


def _network(siting: Siting, what: str) -> Iterator[Paragraph]:
    if (network := siting.network) is None or len(network) < 2:
        return
    alone, both = network["nights_caught"].iloc[:2]
    text = (
        f"On {percent(alone)} of cold, still nights, {what} comes within {1 - CAUGHT_SHARE:.0%} of "
        "the smokiest of the listed sites and monitors."
    )
    if both - alone >= _WORTH_ADDING:
        text += f" With a monitor at {network['name'][1]} too, that rises to {percent(both)}."
    else:
        text += " A second monitor would add little."
    yield Paragraph(text, label="A second monitor.")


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
