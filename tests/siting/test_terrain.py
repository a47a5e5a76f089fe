"""Invented ground: planes, a valley and a basin, whose answers can be worked on paper."""

import numpy as np
import pytest
import rasterio
import shapely
from rasterio.transform import from_origin

import airshed
from airshed.readers.rasters import read_elevation
from airshed.siting.ranking import rank_sites
from airshed.spatial.sampling import centres, sample
from airshed.spatial.terrain import Terrain, terrain_grid
from airshed.study.siting import TerrainSection
from builders import (
    EAST,
    NORTH,
    gridded,
    hours,
    mixed_hours,
    noted,
    points,
    refused,
    squares,
    texts,
    warned,
)
from studies import village

AREAS = squares(*((x, y) for x in (-600, -200, 200) for y in (-600, -200, 200)), side=400, wood=30)
GRID = terrain_grid(AREAS)
ORIGIN = np.array([EAST, NORTH])
HOMES = ORIGIN + np.indices((11, 11)).reshape(2, -1).T * 100 - 500


def terrain_of(height_m):
    x, y = (centres(GRID, np.ones(GRID.shape, bool)) - ORIGIN).T
    return Terrain.of(GRID.label(height_m(x, y) + 0.0 * x, "elevation", "m"), HOMES)


def valley(x, y):
    """A floor 200 m wide that falls 1% to the south, between sides of 1 in 5."""
    return 50 + 0.01 * y + 0.2 * (abs(x) - 100).clip(min=0)


def write_raster(
    path, height_m=valley, west=-2500, size=(250, 250), crs=2193, unit=None, **profile
):
    x, y = np.meshgrid(west + 10 + 20 * np.arange(size[1]), 2490 - 20 * np.arange(size[0]))
    transform = from_origin(EAST + west, NORTH + 2500, 20, 20)
    profile = {"driver": "GTiff", "count": 1, "dtype": "float32", "crs": crs} | profile
    with rasterio.open(
        path, "w", height=size[0], width=size[1], transform=transform, **profile
    ) as out:
        out.write(height_m(x, y), 1)
        if unit:
            out.units = [unit]
    return path


def read(file, **keys):
    return read_elevation(TerrainSection(file=file, **keys), GRID)


def test_level_ground_gives_the_flat_score(log):
    sites = points(West=(-500, 0), East=(500, 0))
    level = terrain_of(lambda x, y: 37.3)
    siting = rank_sites(gridded(AREAS), mixed_hours(), sites, terrain=level)
    assert siting.sites["score_terrain_ug_m3"].tolist() == pytest.approx(
        siting.sites["score_ug_m3"].tolist()
    )
    assert siting.terrain_exposure.to_numpy() == pytest.approx(siting.exposure.to_numpy())
    assert level.drainage_lines.empty
    assert level.hollows.empty
    assert "terrain" not in texts(log, "warning")


def test_calm_smoke_drifts_downhill_and_slopes_are_ventilated():
    sites = points(Low=(0, -500), High=(0, 500))
    terrain = terrain_of(lambda x, y: 200 + 0.05 * y)
    siting = rank_sites(
        gridded(AREAS), hours(0, 0).query("stability == 'F'"), sites, terrain=terrain
    )
    northerly = rank_sites(gridded(AREAS), hours(0, 0.4).query("stability == 'F'"), sites).sites
    scores = siting.sites.set_index("name")["score_terrain_ug_m3"][northerly["name"]]
    assert scores.tolist() == pytest.approx((northerly["score_ug_m3"] / 1.15).tolist(), rel=1e-3)


@pytest.mark.parametrize("role", ["site", "monitor"])
def test_hills_that_move_the_worst_air_are_told_of_and_lower_the_chance(log, role):
    town, hillside = gridded(AREAS), points(Hillside=(-400, 0))
    sites, monitors = (hillside, None) if role == "site" else (points(Floor=(0, 0)), hillside)
    flat, hilly = (
        rank_sites(town, hours(90), sites, monitors=monitors, terrain=terrain)
        for terrain in (None, terrain_of(lambda x, y: 50 + 0.4 * (-x - 100).clip(min=0)))
    )
    assert "terrain_disagrees" in {note.code for note in log.notes}
    assert "terrain_disagrees" in hilly.decision.doubts
    before, after = (one.option_table.set_index("name").loc["Hillside"] for one in (flat, hilly))
    assert after["chance_good_enough"] < before["chance_good_enough"] - 0.1


def test_a_valley_has_a_drainage_line_and_a_floor():
    terrain = terrain_of(valley)
    found = terrain.describe(ORIGIN + np.array([(0, 0), (500, 0)]))
    assert found["above_valley_floor_m"].tolist() == pytest.approx([0, 80], abs=3)
    assert found["in_hollow"].tolist() == [True, False]
    lines = terrain.drainage_lines
    assert abs(lines.total_bounds[[0, 2]] - EAST).max() <= 130
    assert lines["drained_km2"].sum() == pytest.approx(GRID.size * GRID.cell_km2, rel=0.1)


def test_no_drainage_is_drawn_along_the_edge_or_from_a_coarse_raster(tmp_path):
    lines = terrain_of(lambda x, y: valley(x, y) + 0.05 * x).drainage_lines
    inside = shapely.box(*GRID.bounds).buffer(-2 * GRID.cell_m)
    assert len(lines)
    assert lines.within(inside).all()
    with rasterio.open(write_raster(tmp_path / "fine.tif")) as fine:
        profile = fine.profile | {"height": 10, "width": 10}
        profile["transform"] = from_origin(EAST - 2500, NORTH + 2500, 500, 500)
        with rasterio.open(tmp_path / "coarse.tif", "w", **profile) as coarse:
            coarse.write(fine.read(1, out_shape=(10, 10)), 1)
    fine, coarse = (
        Terrain.of(read(tmp_path / f"{name}.tif"), HOMES) for name in ("fine", "coarse")
    )
    assert (fine.drainage_lines.empty, fine.hollows.empty) == (False, False)
    assert (coarse.drainage_lines.empty, coarse.hollows.empty) == (True, True)


def test_a_wide_shallow_basin_is_a_hollow_and_a_tilted_plain_is_not():
    basin = terrain_of(lambda x, y: 20 + 0.005 * np.hypot(x, y))
    assert basin.in_hollow(ORIGIN + np.array([(0, 0), (2000, 0)])).tolist() == [True, False]
    assert terrain_of(lambda x, y: 100 + 0.02 * y).hollows.empty
    assert terrain_of(
        lambda x, y: 50 + 0.005 * y + 0.2 * y.clip(min=0)
    ).hollows.empty  # a hill's foot


@pytest.mark.parametrize("form", ["tiles", "folder", "ascii", "feet stated", "feet set", "degrees"])
def test_every_form_gives_the_same_heights(form, tmp_path):
    keys, file = {}, tmp_path / "ground.tif"
    if form in ("tiles", "folder"):
        tiles = [
            write_raster(tmp_path / f"{x}.tif", west=x, size=(250, 125)) for x in (-2500, 0, 90_000)
        ]
        file = tiles if form == "tiles" else tmp_path
    elif form == "ascii":
        file, keys = (
            write_raster(tmp_path / "a.asc", driver="AAIGrid", crs=None),
            {"crs": "EPSG:2193"},
        )
    elif form == "degrees":
        from rasterio.shutil import copy
        from rasterio.vrt import WarpedVRT

        with rasterio.open(write_raster(tmp_path / "a.tif")) as raster:
            copy(WarpedVRT(raster, crs="EPSG:4326", resampling=1), file)
    else:
        write_raster(
            file, lambda x, y: valley(x, y) / 0.3048, unit="foot" * (form == "feet stated")
        )
        keys = {"unit": "ft"} if form == "feet set" else {}
    xy = HOMES[abs(HOMES[:, 0] - EAST) != 100]  # a cell's mean rounds off the foot of the slope
    assert sample(read(file, **keys), xy) == pytest.approx(valley(*(xy - ORIGIN).T), abs=0.5)


@pytest.mark.parametrize("nodata", [-9999, None])
def test_holes_are_filled_and_told_of_whether_or_not_they_are_declared(nodata, tmp_path, log):
    def holed(x, y):
        return np.where(np.hypot(x, y) < 150, -9999, 30.0)

    terrain = Terrain.of(read(write_raster(tmp_path / "a.tif", holed, nodata=nodata)), HOMES)
    assert terrain.ground.to_numpy() == pytest.approx(30)
    assert noted(log, "warning", "elevation_holes", 7)


@pytest.mark.parametrize(("rise", "is_hole"), [(100.0, True), (0.05, False), (0.4, False)])
def test_zeros_are_a_hole_unless_the_land_slopes_down_to_them(log, rise, is_hole):
    terrain = terrain_of(lambda x, y: (rise * (np.hypot(x, y) - 150)).clip(0, 90))
    assert terrain.ground.min() == (90 if is_hole else 0)
    assert noted(log, "warning", "elevation_holes") == is_hole


@pytest.mark.parametrize(
    ("slope", "expected"), [(0.4, None), (0.4 / 0.3048, ("unlikely_heights", "45°"))]
)
def test_feet_show_in_the_hills_round_a_level_town(log, slope, expected):
    terrain_of(lambda x, y: 20 + slope * (x - 1_200).clip(min=0))
    assert warned(log, expected)


def test_heights_that_look_like_feet_are_doubted(log):
    terrain_of(lambda x, y: 600 / 0.3048)
    assert noted(log, "warning", "unlikely_heights", '"ft"')


@pytest.mark.parametrize(
    ("raster", "problem"),
    [
        ({"west": 90_000}, ["raster_elsewhere"]),
        ({"west": 400}, ["elevation_holes", "50%"]),
        ({"crs": None}, ["unplaced"]),
        ({"count": 3}, ["not_heights"]),
        ({"unit": "cm"}, ["wrong_unit", "'cm'"]),
    ],
)
def test_a_raster_that_cannot_serve_is_refused(raster, problem, tmp_path):
    study = village(tmp_path, terrain={"file": write_raster(tmp_path / "a.tif", **raster).name})
    with refused(*problem):
        airshed.run(study)
