"""Whether addresses, buildings and roads can say where inside the polygons the emissions are."""

from collections.abc import Mapping

import geopandas as gpd
import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import counted, listed
from airshed.inventory.traffic import times_drawn
from airshed.spatial.gazetteer import is_water

FEWEST_BURNERS = 6  # fewer make no hot spot, wherever they are put
NEAR_A_ROAD_M = 1_000
_PILE = 20  # addresses at one point
_WORTH_A_WARNING = 0.1
_BUSIEST_ROAD = 300_000  # vehicles a day


def check_pieces(
    areas: gpd.GeoDataFrame,
    census: pd.DataFrame,
    pieces: Mapping[str, gpd.GeoDataFrame],
    place_of_layer: np.ndarray,
    shares: np.ndarray,
) -> None:
    """The checks on each kind of place that some layer of an `Allocation` is shared among."""
    if "homes" in place_of_layer:
        too_few_addresses(areas, census, pieces["homes"])
        piled_addresses(areas, census, pieces["homes"])
    if "roads" in place_of_layer:
        roads_with_no_count(pieces["roads"])
        roads_too_busy(pieces["roads"])
        roads_drawn_twice(pieces["roads"])
        roads_cover_part(areas, census, pieces["roads"])
    emissions_on_water(areas, shares[place_of_layer == "area"])


def too_few_addresses(areas: gpd.GeoDataFrame, census: pd.DataFrame, homes: pd.DataFrame) -> None:
    """Warn of polygons with points for too few of their homes, as at the edge of a crop."""
    counts = census[[name for name in ("households", "wood") if name in census]]
    if counts.columns.empty:
        return
    expected, burning = counts.iloc[:, 0].to_numpy(), counts.iloc[:, -1].to_numpy()
    points = np.bincount(homes.loc[homes.geom_type == "Point", "polygon"], minlength=len(areas))
    judged = np.flatnonzero((points > 0) & (expected > 0) & (burning >= FEWEST_BURNERS))
    per_home = points[judged] / expected[judged]
    # Outlines include garages, so the town's usual number for each home may be well over 1.
    fewest = max(1 / 2, np.median(per_home) / 3 if judged.size else 0)
    # Beside homes that have no points at all, the layer is known to end, so less is proof.
    bare = areas.geometry[(points == 0) & (burning >= FEWEST_BURNERS)]
    at_edge = np.isin(judged, areas.sindex.query(bare, predicate="intersects")[1])
    short = judged[(per_home < fewest) | (at_edge & (per_home < 0.8))]
    if short.size:
        cases = (
            f"{areas['id'].iloc[at]} ({points[at]:,} for {expected[at]:,.0f})"
            for at in short[np.argsort(-burning[short] / points[short], kind="stable")]
        )
        notes.warn(
            "areas",
            f"There are far fewer address points or buildings than homes in "
            f"{counted(short.size, 'area')}: {listed(cases, most=5)}. All of an area's smoke was "
            "put on its few points. If the [homes] layer was cropped, get one that covers them.",
            code="few_addresses",
        )


def piled_addresses(areas: gpd.GeoDataFrame, census: pd.DataFrame, homes: pd.DataFrame) -> None:
    """Flats, and addresses that could not be placed, pile up at one point and draw the smoke."""
    points = homes[homes.geom_type == "Point"]
    spots = points.get_coordinates().round().assign(polygon=points["polygon"])
    piles = spots.value_counts().groupby("polygon").agg(["max", "sum"])
    burning = np.asarray(census.get("wood", np.full(len(areas), np.inf)))[piles.index]
    is_piled = (piles["max"] >= _PILE) & (piles["max"] > piles["sum"] / 2)
    if len(piles := piles[is_piled & (burning >= FEWEST_BURNERS)]):
        cases = (
            f"{areas['id'].iloc[at]} ({most:,} of {n:,})" for at, most, n in piles.itertuples()
        )
        notes.warn(
            "areas",
            f"Most addresses, and so most smoke, are at a single point in "
            f"{counted(len(piles), 'area')}: {listed(cases, most=5)}. If they are flats, or were "
            "never placed, take them out of the [homes] layer.",
            code="piled_addresses",
        )


def roads_with_no_count(pieces: gpd.GeoDataFrame) -> None:
    """A road with a blank or zero count gets no traffic, and the others get its share."""
    if share := pieces.length[~(pieces["weight"] > 0)].sum() / pieces.length.sum():
        tell = notes.warn if share > _WORTH_A_WARNING else notes.left_out
        tell(
            "areas",
            f"{share:.0%} of the length of road has no count of vehicles, or a count of 0, and got "
            "no traffic. Fill in an estimate for those roads, or delete the column of counts to "
            "share traffic by length.",
            code="roads_uncounted",
        )


def roads_too_busy(pieces: gpd.GeoDataFrame) -> None:
    """A code such as 999999, or a year's traffic, would draw all the emissions to its road."""
    if "vehicles_per_day" in pieces and (most := pieces["vehicles_per_day"].max()) > _BUSIEST_ROAD:
        notes.warn(
            "areas",
            f"A road has {most:,.0f} vehicles a day, which is more than a city's motorway, and was "
            "used as given. Check that the counts are for one day, and blank any codes.",
            code="road_count",
        )


def roads_drawn_twice(pieces: gpd.GeoDataFrame) -> None:
    """Layers that were merged repeat the roads that they have in common."""
    times = times_drawn(pieces)
    repeated = 1 - times.min() / times  # if every road is doubled, none gains
    if repeated @ pieces["weight"] > _WORTH_A_WARNING / 2 * pieces["weight"].sum():
        # Without counts, length is so rough a guide to traffic that this adds little to the doubt.
        tell = notes.warn if "vehicles_per_day" in pieces else notes.assumed
        tell(
            "areas",
            f"{repeated @ pieces.length / 1000:,.1f} km of road is drawn more than once, and "
            "got traffic each time. Unless each line is one direction, delete the repeats.",
            code="roads_drawn_twice",
        )


def roads_cover_part(
    areas: gpd.GeoDataFrame, census: pd.DataFrame, pieces: gpd.GeoDataFrame
) -> None:
    """A cropped layer, or one of highways alone, draws the whole town's traffic to itself."""
    homes = np.asarray(census.get("households", census.get("wood", np.ones(len(areas)))), float)
    near = pieces.sindex.nearest(areas.geometry, return_all=False, max_distance=NEAR_A_ROAD_M)[0]
    if (share := np.delete(homes, near).sum() / (homes.sum() or 1)) > 2 * _WORTH_A_WARNING:
        notes.warn(
            "areas",
            f"{share:.0%} of the town is in areas over {NEAR_A_ROAD_M:,} m from any road in the "
            "layer, yet all traffic was put on those roads. Use a layer that covers the town, or "
            'set traffic = "households" under [allocation].',
            code="roads_cover_part",
        )


def emissions_on_water(areas: gpd.GeoDataFrame, shares: np.ndarray) -> None:
    """Sharing by area takes no account of which polygons are sea or lake."""
    share = shares[:, is_water(areas).to_numpy()].sum(axis=1).max(initial=0)
    if share > _WORTH_A_WARNING:
        notes.warn(
            "areas",
            f"Up to {share:.0%} of a sector's emissions went to areas that are marked as water. "
            "Leave them out with where under [areas], or choose another rule under [allocation].",
            code="on_water",
        )
