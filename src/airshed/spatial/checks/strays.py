"""Sites of this town that a region's or the nation's list puts somewhere else."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from airshed import notes
from airshed.errors import listed
from airshed.glossary import fold
from airshed.spatial.crs import WGS84
from airshed.spatial.shapes import touching

# Country schools take the name of their postal town. In the Ministry of Education's directory of
# 2021 they are up to 106 km from it, and those that look like a slip of one digit up to 34 km.
FURTHEST_KM = 150.0
FURTHEST_LIKE_A_SLIP_KM = 40.0
OUTSKIRTS_KM = 8.0


def check_strays(sites: gpd.GeoDataFrame, towns: pd.Series, areas: gpd.GeoDataFrame) -> None:
    """Name the sites that are outside the areas, yet share their town with most of those inside.

    `towns` has a row for each site, in the same order. Those whose position looks mistyped get a
    warning, and the rest a note.
    """
    inside = touching(sites.geometry, areas)
    keys = towns.map(fold).to_numpy()
    tally = pd.Series(keys[inside]).value_counts().drop("", errors="ignore")
    if tally.empty or tally.iloc[0] <= inside.sum() / 2:
        return
    of_the_town = keys == tally.index[0]
    town, strays = towns[of_the_town].iloc[0], sites[of_the_town & ~inside]
    if strays.empty:
        return
    km = areas.sindex.nearest(strays.geometry, return_all=False, return_distance=True)[1] / 1_000
    is_alone = (km > 1).sum() == 1 and inside.sum() > 1
    mistyped = km > FURTHEST_KM
    for at in np.flatnonzero(km > (OUTSKIRTS_KM if is_alone else FURTHEST_LIKE_A_SLIP_KM)):
        mistyped[at] |= _one_digit_from(strays.geometry.iloc[[at]], areas)
    cases = np.array([*map("{} ({:,.2f} km)".format, strays["name"], km)])
    told = f"Listed under {town}, but outside the areas by the distance given, and so left out:"
    if mistyped.any():
        slips = f"{told} {listed(cases[mistyped])}."
        notes.warn("sites", f"{slips} Check the coordinates for a wrong digit.", code="site_astray")
    if not mistyped.all():
        notes.left_out("sites", f"{told} {listed(cases[~mistyped])}.")


def _one_digit_from(site: gpd.GeoSeries, areas: gpd.GeoDataFrame) -> bool:
    """Whether changing one leading digit, of degrees or metres, would put a site in the areas."""
    for crs, places in ((WGS84, (0.1, 1.0)), (areas.crs, (1e4, 1e5))):
        steps = np.outer(places, np.arange(-9, 10)).reshape(-1, 1)
        xy = shapely.get_coordinates(site.centroid.to_crs(crs))
        moved = shapely.points(np.vstack([xy + steps * (1, 0), xy + steps * (0, 1)]))
        if touching(gpd.GeoSeries(moved, crs=crs).to_crs(areas.crs), areas).any():
            return True
    return False
