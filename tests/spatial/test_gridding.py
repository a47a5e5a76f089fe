"""Expected cells come from geopandas.overlay, or from squares worked on paper."""

from dataclasses import replace

import geopandas as gpd
import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from pyproj import CRS, Proj

from airshed.spatial.balance import mass_balance
from airshed.spatial.grid import Grid
from airshed.spatial.hotspots import densest_cells, hotspot_outlines
from airshed.spatial.weights import cell_weights
from builders import EAST, NORTH, gridded, inventory, layer, refused, squares

AWKWARD = {
    "triangle": shapely.Polygon([(3, 7), (260, 31), (90, 222)]),
    "hole": shapely.box(-300, -300, -20, -20) - shapely.Point(-150, -160).buffer(70),
    "multi-part": shapely.MultiPolygon(
        [shapely.box(300, 0, 333, 40), shapely.box(410, 90, 560, 95)]
    ),
    "sliver": shapely.Polygon([(0, 300), (500, 420), (500, 420.002)]),
    "on cell edges": shapely.box(600, 0, 700, 50),
    "inside one cell": shapely.box(612, 112, 613, 113),
}


def cell_boxes(grid):
    x, y = (centres.ravel() for centres in np.meshgrid(grid.x, grid.y))
    half = grid.cell_m / 2
    boxes = shapely.box(x - half, y - half, x + half, y + half)
    return gpd.GeoDataFrame({"cell": np.arange(grid.size)}, geometry=boxes, crs=grid.crs)


def overlay_kg(areas, kg_per_day, grid):
    sources = areas[["geometry"]].assign(kg_per_m2=kg_per_day / areas.area)
    pieces = gpd.overlay(sources, cell_boxes(grid), keep_geom_type=True)
    return np.bincount(pieces["cell"], pieces["kg_per_m2"] * pieces.area, grid.size)


def cell_kg(result):
    return result.density().sum("sector").to_numpy().ravel() * result.grid.cell_km2


@pytest.mark.parametrize("name", AWKWARD)
def test_every_cell_matches_overlay(name):
    areas = layer(AWKWARD[name], wood=[1])
    result = gridded(areas)
    assert cell_kg(result) == pytest.approx(overlay_kg(areas, 100, result.grid), abs=1e-4)


@pytest.mark.parametrize("town", ["dargaville", "rangiora", "taupo"])
def test_every_cell_of_a_real_town_matches_overlay(real_data, town):
    areas = gpd.read_file(real_data / f"towns/{town}_sa1_2018.gpkg")
    areas["wood"] = areas["wood_burner"].fillna(0)
    result = gridded(areas)
    expected = overlay_kg(areas, 100 * areas["wood"] / areas["wood"].sum(), result.grid)
    assert cell_kg(result) == pytest.approx(expected, rel=1e-6, abs=1e-8)


def test_a_polygon_too_thin_to_measure_keeps_its_mass():
    result = gridded(layer(shapely.Polygon([(0, 0), (40, 0), (40, 1e-8)]), wood=[3]))
    assert cell_kg(result).sum() == pytest.approx(100)


def test_an_invalid_polygon_is_refused_and_not_miscounted():
    bow_tie = shapely.Polygon([(0, 0), (300, 200), (300, 0), (0, 100)])
    with refused("invalid_shapes"):
        gridded(layer(bow_tie, wood=[3]))


@given(
    corners=st.lists(
        st.lists(st.tuples(st.floats(0, 900), st.floats(0, 900)), min_size=3, max_size=7),
        min_size=1,
        max_size=4,
    ),
    cell_m=st.sampled_from([7.5, 25, 50, 333, 2000]),
    kg_per_day=st.floats(1e-6, 1e6),
)
def test_mass_is_conserved(corners, cell_m, kg_per_day):
    shapes = [shapely.MultiPoint(each).convex_hull.buffer(0.01) for each in corners]
    areas = layer(*shapes, wood=range(len(shapes)))
    emissions = inventory({"kg_per_day": kg_per_day}, {"sector": "traffic", "kg_per_day": 1.0})
    assert cell_kg(gridded(areas, emissions, cell_m)).sum() == pytest.approx(
        kg_per_day + 1, rel=1e-9
    )


def test_segments_are_cut_at_cell_edges():
    lines = layer(*map(shapely.LineString, [[(5, 7), (180, 140)], [(170, 20), (-35, 66)]]))
    grid = Grid.covering(lines.total_bounds, 50, lines.crs, 10_000)
    weights = cell_weights(lines.geometry.to_numpy(), grid).toarray()
    for line, found in zip(lines.geometry, weights, strict=True):
        assert found == pytest.approx(cell_boxes(grid).intersection(line).length / line.length)


def test_a_segment_along_a_cell_edge_is_counted_once():
    lines = layer(shapely.LineString([(0, 50), (100, 50)]))
    grid = Grid.covering(lines.total_bounds, 50, lines.crs, 10_000)
    assert cell_weights(lines.geometry.to_numpy(), grid).data.tolist() == [0.5, 0.5]


def test_too_many_cells_are_refused_with_a_size_that_fits():
    with refused("too_many_cells", "cell_m to 1 ", "max_grid_cells", place="[grid] cell_m"):
        gridded(squares((0, 0), side=2000, wood=[3]), cell_m=0.01)


@pytest.mark.parametrize("place", [(168.35, -46.41), (178.02, -38.66)])  # Invercargill, Gisborne
def test_true_north_matches_projs_convergence(place):
    x, y = Proj(2193)(*place)
    grid = Grid.covering((x, y, x, y), 50, CRS(2193), 100)
    convergence = Proj(2193).get_factors(*place).meridian_convergence
    assert abs(convergence) > 3
    assert grid.true_north_deg() == pytest.approx(-convergence, abs=0.01)


def test_the_cube_leaves_blank_what_is_not_estimated():
    emissions = inventory({}, {"period": "annual"}, {"sector": "traffic", "kg_per_day": 5.0})
    result = gridded(squares((0, 0), wood=[3]), emissions)
    cube = result.cube().sel(pollutant="pm10")
    assert cube.sel(period="winter", sector="traffic").max() == pytest.approx(5 / 0.01)
    assert cube.sel(period="annual", sector="traffic").isnull().all()


def test_the_mass_balance_notices_a_loss():
    result = gridded(squares((0, 0), wood=[3]))
    assert mass_balance(result)["raster_kg_day"].item() == pytest.approx(100)
    with pytest.raises(RuntimeError, match="Mass was lost"):
        mass_balance(replace(result, patterns=result.patterns * 0.99999))


def test_hotspots_outline_the_densest_tenth():
    areas = squares(*[(100 * step, 0) for step in range(20)], wood=[30, *[1] * 9, 20, *[1] * 9])
    result = gridded(areas, inventory({"kg_per_day": 68.0}))
    density = result.total_density("pm10")
    outlines = hotspot_outlines(density, densest_cells(density, result.inside, 10), result.grid)
    assert outlines["kg_day"].tolist() == pytest.approx([30, 20])
    assert outlines.geometry[0].equals(shapely.box(EAST, NORTH, EAST + 100, NORTH + 100))


def test_specks_of_hotspot_are_dropped_but_a_stack_is_not():
    grid = Grid.covering((1_600_000, 5_200_000, 1_601_000, 5_201_000), 50, CRS(2193), 10_000)
    density = np.zeros(grid.shape)
    density[2:12, 2:12], density[15, 15:17], density[18, 3] = 100, 100, 2_000
    table = hotspot_outlines(density, density > 0, grid)
    assert (table["area_km2"] / grid.cell_km2).round().tolist() == [100, 1]
