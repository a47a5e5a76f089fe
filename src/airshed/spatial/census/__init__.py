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
    is_count = [c not in (ANSWERED, ASKED) and not _IN_YEAR.fullmatch(str(c)) for c in census]
    return census.loc[:, is_count]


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
    return counts.mul(areas["share_inside"], axis=0) if "share_inside" in areas else counts


def census_trend(
    areas: gpd.GeoDataFrame, census: pd.DataFrame, rules: CensusRules
) -> pd.DataFrame | None:
    """The homes that burn wood and coal at each census, or None if there is only one.

    Each year is treated as the year in use is, so that a fall in response is no fall in burners.
    """
    years: dict[tuple[int, str], dict[str, pd.Series]] = {}
    for heading, column in census.loc[areas.index].items():
        if (found := _IN_YEAR.fullmatch(str(heading))) and column.count():
            years.setdefault((int(found[1]), found[2]), {})[found[3]] = column
    censuses = sorted(key for key, counts in years.items() if "wood" in counts)
    if len(censuses) < 2:
        return None
    with notes.collecting():
        sums = [counts_inside(areas, pd.DataFrame(years[key]), rules).sum() for key in censuses]
    homes = pd.DataFrame(sums, columns=["households", *CENSUS_FUELS])
    percent = 100 * homes[list(CENSUS_FUELS)].div(homes["households"], axis=0)
    homes.columns = ["households", *(f"{fuel}_homes" for fuel in CENSUS_FUELS)]
    names = pd.DataFrame(censuses, columns=["year", "question"])
    return pd.concat([names, homes.round(), percent.round(1).add_suffix("_percent")], axis=1)
