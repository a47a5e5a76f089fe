"""Whether the polygons are one town, drawn once."""

import geopandas as gpd
import numpy as np
import shapely

from airshed import notes
from airshed.errors import InputError, counted, listed

OVERLAP_SHARE = 0.01  # of the smaller polygon. Less is taken for rough drawing.
TOWNS_APART_M = 5_000  # no town of the 2018 census has a gap of even 2 km
LEAST_COVER = 0.5
_PROBES = 8


def check_areas(areas: gpd.GeoDataFrame) -> None:
    """Refuse polygons that cannot be measured, and warn of those that are not one town."""
    if areas.crs is None or areas.crs.axis_info[0].unit_name != "metre":
        raise InputError(
            "The areas are not in metres.", "Project them: areas.to_crs(2193).", code="not_metres"
        )
    if not (areas.is_valid & (areas.area > 0)).all():
        raise InputError(
            "Some areas are not valid polygons.",
            "Repair them with make_valid(), or drop them.",
            code="invalid_shapes",
        )
    overlaps(areas)
    far_apart(areas)


def far_apart(areas: gpd.GeoDataFrame) -> None:
    """Warn of groups of polygons with open country between them, as when towns share a name."""
    parts, owner = shapely.get_parts(areas.geometry.to_numpy(), return_index=True)
    reach = shapely.box(*(shapely.bounds(parts) + np.array([-1, -1, 1, 1]) * TOWNS_APART_M / 2).T)
    groups = shapely.get_parts(shapely.union_all(reach))
    if len(groups) == 1:
        return
    part, group = shapely.STRtree(groups).query(shapely.centroid(reach), predicate="within")
    size_m2 = np.bincount(group, shapely.area(parts[part]))
    # An islet that belongs to a mainland polygon is no second town.
    is_main = shapely.area(parts) > 0.1 * areas.area.to_numpy()[owner]
    members = [part[(group == at) & is_main[part]] for at in np.argsort(-size_m2)]
    if len(members := [chosen for chosen in members if chosen.size]) == 1:
        return
    first, second = (shapely.multipolygons(parts[chosen]) for chosen in members[:2])
    sizes = (
        f"{counted(len(set(owner[chosen])), 'area')} with {areas['id'].iloc[owner[chosen[0]]]}"
        for chosen in members
    )
    notes.warn(
        "areas",
        f"The areas fall into {len(members)} groups, of which the largest two are "
        f"{first.distance(second) / 1000:,.0f} km apart: {listed(sizes, most=4)}. They were taken "
        "as one town. If two towns share a name, add their district to where under [areas].",
        code="two_towns",
    )


def boundary_uncovered(clipped: gpd.GeoDataFrame, outline: shapely.Geometry) -> None:
    """Warn if the areas are only part of the airshed, whose emissions they must then all carry."""
    if (share := clipped.area.sum() / outline.area) < LEAST_COVER:
        notes.warn(
            "areas",
            f"The areas cover only {share:.0%} of the boundary, yet get all of its emissions. If "
            "people live in the rest, loosen where under [areas], or pick one airshed with where "
            "under [boundary].",
            code="boundary_uncovered",
        )


def overlaps(areas: gpd.GeoDataFrame) -> None:
    """Warn of polygons that cover the same ground, where their emissions will add up."""
    shapes = areas.geometry.to_numpy()
    first, second = _suspects(shapes).T
    common_m2 = shapely.area(shapely.intersection(shapes[first], shapes[second]))
    smaller_m2 = np.minimum(shapely.area(shapes[first]), shapely.area(shapes[second]))
    real = np.flatnonzero(common_m2 > OVERLAP_SHARE * smaller_m2)
    if real.size:
        ids = areas["id"].to_numpy()
        pairs = (
            f"{ids[first[at]]} with {ids[second[at]]}" for at in real[np.argsort(-common_m2[real])]
        )
        notes.warn(
            "areas",
            f"Polygons overlap over {common_m2[real].sum() / 1e4:,.2f} ha: "
            f"{listed(pairs, most=5)}. Each keeps its own emissions, which add up there.",
            code="overlap",
        )


def _suspects(shapes: np.ndarray) -> np.ndarray:
    """Pairs in which one polygon holds the other's middle, or a point just inside its edge.

    Intersecting every pair of neighbours would take most of a minute for the whole country.
    """
    inner = shapely.get_coordinates(shapely.point_on_surface(shapes))
    corners, counts = shapely.get_coordinates(shapes), shapely.get_num_coordinates(shapes)
    spread = np.linspace(0, 1, _PROBES, endpoint=False)
    picked = (counts.cumsum() - counts)[:, None] + (spread * (counts - 1)[:, None]).astype(int)
    nudged = corners[picked] + 0.005 * (inner[:, None] - corners[picked])
    probes = np.concatenate([nudged, inner[:, None]], axis=1).reshape(-1, 2)
    holder, probe = shapely.STRtree(shapely.points(probes)).query(shapes, predicate="contains")
    owner = probe // (_PROBES + 1)
    real = (holder != owner) & np.isin(probe, probe[holder == owner])
    return np.unique(np.sort(np.column_stack([owner[real], holder[real]])), axis=0)
