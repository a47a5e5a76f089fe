"""The recommendation and its confidence, in sentences computed from the ranking."""

import pandas as pd

from airshed.errors import counted, listed
from airshed.siting.ranking import Siting


def recommendation(siting: Siting) -> list[str]:
    """The site or the tie, then how sure that is, then anything that qualifies it."""
    sites = siting.sites
    first, tied = sites.iloc[0], sites[sites["tied_with_first"]]
    rivals = sites[sites["meets_constraints"] == first["meets_constraints"]]
    noun = "proposed place" if siting.proposed else "candidate site"
    if len(rivals) < len(sites):
        noun = noun.replace("candidate", "eligible")

    if len(rivals) == 1:
        return [f"{site_label(first)} is the only {noun}.", *_qualifications(siting)]
    lead = _lead(first, rivals.iloc[1])
    if len(tied):
        sentences = [
            f"{listed(tied['name'], most=5)} cannot be told apart as the most exposed of the "
            f"{len(rivals)} {noun}s, so {'either' if len(tied) == 2 else 'any of them'} can be "
            "justified.",
            f"{site_label(first)} scores highest, but its lead of {lead} is within the "
            "uncertainty, so practical matters can decide.",
        ]
    else:
        sentences = [
            f"{site_label(first)} is recommended, as the most exposed of the {len(rivals)} "
            f"{noun}s.",
            f"The next, {rivals['name'].iloc[1]}, scores {lead} less.",
        ]
    if "p_best" in sites:
        sentences.append(
            f"With the nights, census counts and sector totals resampled, {first['name']} comes "
            f"first {chance(first['p_best'])} of the time, counting near ties as shared."
        )
    else:
        sentences.append("This rests on a stated wind, not a record, so no probability is given.")
    return [*sentences, _under_changes(siting.sensitivity), *_qualifications(siting)]


def site_label(site: pd.Series) -> str:
    """A site's name, with its best spot if it has grounds."""
    return f"{site['name']} ({site['spot']})" if site.get("spot") else site["name"]


def chance(share: float) -> str:
    """A probability in per cent, never claiming certainty."""
    return "over 99%" if share > 0.99 else "under 1%" if share < 0.01 else f"{share:.0%}"


def _lead(first: pd.Series, second: pd.Series) -> str:
    gap = 1 - second["score_ug_m3"] / first["score_ug_m3"]
    return "under 1%" if gap < 0.01 else f"{gap:.0%}"


def _under_changes(sensitivity: pd.DataFrame) -> str:
    cases = sensitivity[sensitivity["test"] != "Method"]  # leaving out the wind is no assumption
    lost = cases[~cases["holds"]]
    extent = f"{len(cases) - len(lost)} of" if len(lost) else "all"
    text = f"The choice holds under {extent} {counted(len(cases), 'changed assumption')}"
    winners = listed(lost["best_site"].unique(), most=3)
    return f"{text}; otherwise the lead goes to {winners}." if len(lost) else f"{text}."


def _qualifications(siting: Siting) -> list[str]:
    sites = siting.sites
    first, strongest = sites.iloc[0], sites.loc[sites["score_ug_m3"].idxmax()]
    sentences = []
    if not first["meets_constraints"]:
        sentences.append(f"No site meets the constraints: {first['name']} is {first['reason']}.")
    elif not strongest["meets_constraints"]:
        sentences.append(
            f"{strongest['name']} scores higher but is ruled out: it is {strongest['reason']}."
        )
    if first["share_of_highest"] < 0.995:
        distance_m = first.geometry.distance(siting.highest_place)
        sentences.append(
            f"{first['name']} has {first['share_of_highest']:.0%} of the score of the most exposed "
            f"place in the study area, which is {round(distance_m, -1):,.0f} m away."
        )
    return sentences
