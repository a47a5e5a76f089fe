"""From counts as Stats NZ publishes them to the best estimate of each area's homes.

Beside the counts, a census table may hold the totals of their question (`ANSWERED` and `ASKED`),
and all of these again for each of several years, labelled by `in_year`.
"""

import re

import geopandas as gpd
import pandas as pd

from airshed import notes
from airshed.inventory.names import CENSUS_FUELS
from airshed.spatial.census.non_response import ANSWERED, ASKED, with_non_response
from airshed.spatial.census.suppression import estimate_suppressed
from airshed.spatial.settings import CensusRules

_IN_YEAR = re.compile(rf"(\d{{4}}), (.+): (wood|coal|households|{ANSWERED}|{ASKED})")


def in_year(name: str, year: int, question: str) -> str:
    """The label of a count that serves only the trend."""
    return f"{year}, {question}: {name}"


def published(census: pd.DataFrame) -> pd.DataFrame:
    """Only the counts that emissions can be shared by."""
    beside = [c for c in census if c in (ANSWERED, ASKED) or _IN_YEAR.fullmatch(str(c))]
    return census.drop(columns=beside)


def counts_inside(
    areas: gpd.GeoDataFrame, census: pd.DataFrame, rules: CensusRules, *, as_counted: bool = False
) -> pd.DataFrame:
    """Census counts with blanks estimated, less the part of each that a boundary cut off.

    Unless `as_counted`, homes that did not answer are allowed for.
    """
    census = census.loc[areas.index]
    counts = estimate_suppressed(published(census), capped=rules.cap_suppressed)
    if rules.allow_for_non_response and ANSWERED in census and not as_counted:
        asked = census.get(ASKED, census.get("households", pd.Series(0.0, census.index)))
        counts = with_non_response(counts, census[ANSWERED], asked)
    return counts.mul(areas.get("share_inside", 1), axis=0)


def census_trend(
    areas: gpd.GeoDataFrame, census: pd.DataFrame, rules: CensusRules
) -> pd.DataFrame | None:
    """The homes that burn wood and coal at each census, or None if there is only one.

    Each year is treated as the year in use is, so that a fall in response is no fall in burners.
    """
    years: dict[tuple[int, str], dict[str, str]] = {}
    for found in filter(None, (_IN_YEAR.fullmatch(str(column)) for column in census)):
        years.setdefault((int(found[1]), found[2]), {})[found[0]] = found[3]
    rows = []
    for (year, question), names in sorted(years.items()):
        counts = census.loc[areas.index, list(names)].rename(columns=names)
        if "wood" in (counts := counts.dropna(axis="columns", how="all")):
            with notes.collecting():
                homes = counts_inside(areas, counts, rules).sum()
            rows.append({"year": year, "question": question, **homes})
    if len(rows) < 2:
        return None
    totals = pd.DataFrame(rows).reindex(columns=["year", "question", "households", *CENSUS_FUELS])
    percent = 100 * totals[list(CENSUS_FUELS)].div(totals["households"], axis=0)
    totals = totals.rename(columns={fuel: f"{fuel}_homes" for fuel in CENSUS_FUELS})
    return totals.round().join(percent.round(1).add_suffix("_percent"))
