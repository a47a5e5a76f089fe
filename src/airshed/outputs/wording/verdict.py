"""The recommendation and its confidence, in sentences computed from the ranking."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import geopandas as gpd
import pandas as pd

from airshed.errors import counted, listed
from airshed.glossary import compass_word
from airshed.outputs.wording.numbers import metres, percent, rounded
from airshed.siting.ranking import Siting

WELL_BELOW_THE_PEAK = 0.8


class Verdict(NamedTuple):
    """The answer in a sentence, then a paragraph on how sure it is and one that qualifies it."""

    answer: str
    confidence: str
    qualifications: str


def recommendation(siting: Siting, monitors: gpd.GeoDataFrame | None = None) -> Verdict:
    """The site, the tie, or that no site will do."""
    sites, rivals = siting.sites, siting.rivals
    confidence = [*_lead(siting), *_under_changes(siting)] if len(rivals) > 1 else []
    qualifications = [*_ruled_out(sites), *_beside_the_peak(siting)]
    if monitors is not None:
        qualifications.append(_beside_the_monitor(siting, monitors.iloc[0]))
    return Verdict(_answer(siting), " ".join(confidence), " ".join(qualifications))


def site_label(site: pd.Series) -> str:
    """A site's name, with its best spot if it has grounds."""
    return f"{site['name']} ({site['spot']})" if site.get("spot") else site["name"]


def chance(share: float) -> str:
    """A probability in per cent, never claiming certainty."""
    return "over 99%" if share > 0.99 else "under 1%" if share < 0.01 else f"{share:.0%}"


def _answer(siting: Siting) -> str:
    sites, rivals = siting.sites, siting.rivals
    first, tied = sites.iloc[0], sites[sites["tied_with_first"]]
    if not first["meets_constraints"]:
        return (
            "No site can be recommended, because none meets the constraints. The ranking is for "
            "information only."
        )
    noun = "candidate site" if len(rivals) == len(sites) else "eligible site"
    noun = "proposed place" if siting.proposed else noun
    if len(rivals) == 1:
        return f"{site_label(first)} is the only {noun}."
    among = f"the most exposed of the {len(rivals)} {noun}s"
    if tied.empty:
        return f"{site_label(first)} is recommended, as {among}."
    return f"{listed(tied['name'], most=5)} cannot be told apart: they are tied as {among}."


def _lead(siting: Siting) -> Iterator[str]:
    """How far ahead the first site is, and how often it stays ahead."""
    first, second = siting.rivals.iloc[0], siting.rivals.iloc[1]
    tie_percent = siting.options.robustness.tie_percent
    gap = 1 - second["score_ug_m3"] / first["score_ug_m3"]
    behind = "under 1%" if gap < 0.01 else f"{gap:.1%}" if gap < 0.1 else f"{gap:.0%}"
    yield f"{site_label(first)} scores highest, and {second['name']} is {behind} lower."
    if 100 * gap <= tie_percent:
        yield (
            f"The model cannot resolve a gap of under {tie_percent:g}%, so practical matters can "
            "decide between them."
        )
    if "p_best" not in first:
        yield "This rests on a stated wind, not a record, so no probability is given."
        return
    others = siting.sites[siting.sites["tied_with_first"]][1:]
    against = listed((f"{chance(s.p_best)} for {s.name}" for s in others.itertuples()), most=4)
    yield (
        f"With the nights, census counts and sector totals resampled, the chance that "
        f"{first['name']} is first is {chance(first['p_best'])}"
        + (f", against {against}." if against else ".")
    )
    if "Winter" not in set(siting.sensitivity["test"]):
        yield "The episodes are all from one winter, so this leaves out how winters differ."


def _under_changes(siting: Siting) -> Iterator[str]:
    cases = siting.sensitivity
    assumptions = cases[~cases["test"].isin(["Pollutant", "Method"])]
    lost = assumptions[~assumptions["holds"]]
    extent = f"{len(assumptions) - len(lost)} of" if len(lost) else "all"
    yield (
        f"{siting.sites['name'][0]} stays within {siting.options.robustness.tie_percent:g}% of "
        f"the best site under {extent} {len(assumptions)} changes to the weather and dispersion."
    )
    if len(lost):
        yield f"Otherwise the lead goes to {listed(lost['best_site'].unique(), most=3)}."
    for (test, site), alike in cases[~cases["holds"]].groupby(["test", "best_site"], sort=False):
        if test == "Pollutant":
            yield f"For {listed(alike['case'])}, {site} would lead."
        elif test == "Method":
            yield f"On emission density alone, with no wind, {site} would lead."


def _ruled_out(sites: pd.DataFrame) -> Iterator[str]:
    first = sites.iloc[0]
    higher = sites[sites["score_ug_m3"] > first["score_ug_m3"]]
    if not first["meets_constraints"]:
        yield f"{first['name']} is {first['reason']}."
    elif len(higher):
        best = higher.iloc[0]
        scores = f"{rounded(best['score_ug_m3'])} against {rounded(first['score_ug_m3'])} µg/m³"
        yield (
            f"The constraints rule out {counted(len(higher), 'site')} with a higher score. "
            f"{best['name']} scores {scores}, but is {best['reason']}."
        )


def _beside_the_peak(siting: Siting) -> Iterator[str]:
    first, peak = siting.sites.iloc[0], siting.highest_place
    place = first.geometry
    if siting.proposed:
        yield f"{first['name']} is at {place.x:.0f} E, {place.y:.0f} N."
    if first["share_of_highest"] >= 0.995:
        return
    way = compass_word(math.degrees(math.atan2(peak.x - place.x, peak.y - place.y)))
    yield (
        f"{first['name']} has {percent(first['share_of_highest'])} of the score of the most "
        f"exposed place in the study area, which is {metres(place.distance(peak))} to the {way}, "
        f"at {peak.x:.0f} E, {peak.y:.0f} N."
    )
    if first["share_of_highest"] < WELL_BELOW_THE_PEAK:
        yield "The regulations ask for the worst place, so a site nearer it should be sought first."


def _beside_the_monitor(siting: Siting, monitor: pd.Series) -> str:
    first = siting.sites.iloc[0]
    hosts = siting.grounds.loc[siting.grounds.intersects(monitor.geometry), "name"]
    where = f", in the grounds of {hosts.iloc[0]}," if len(hosts) else ""
    share = monitor["score_ug_m3"] / first["score_ug_m3"]
    as_good = 100 * share >= 100 - siting.options.robustness.tie_percent
    return (
        f"The existing monitor '{monitor['name']}'{where} has {share:.0%} of the score of "
        f"{first['name']}" + (", so these results give no reason to move it." if as_good else ".")
    )
