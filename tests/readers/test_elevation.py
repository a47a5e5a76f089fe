"""Rasters that are not all heights. The ground is a plane, 60 m high at the town's centre."""

import geopandas as gpd
import numpy as np
import pytest
import rasterio
import shapely
from rasterio.transform import from_origin

from airshed.errors import InputError
from airshed.readers.rasters import read_elevation
from airshed.spatial.sampling import sample
from airshed.spatial.terrain import terrain_grid
from airshed.study.siting import TerrainSection
from builders import texts

EAST, NORTH = 1_800_000, 5_700_000
GRID = terrain_grid(gpd.GeoDataFrame(geometry=[shapely.Point(EAST, NORTH).buffer(300)], crs=2193))
X, Y = np.meshgrid(np.arange(-1975, 2000, 50), np.arange(1975, -2000, -50))
GROUND = 60 + 0.02 * X
SHADE = 180 + (4 * np.sin(X / 300)).round()
MIDDLE = np.hypot(X, Y) < 200


def save(path, values, dtype="float32"):
    transform = from_origin(EAST - 2000, NORTH + 2000, 50, 50)
    with rasterio.open(path, "w", "GTiff", 80, 80, 1, "EPSG:2193", transform, dtype) as raster:
        raster.write(values.astype(dtype), 1)
    return path


def read(file, **keys):
    return read_elevation(TerrainSection(file=file, **keys), GRID)


def at_centre(elevation):
    return sample(elevation, np.array([[EAST, NORTH]]))[0]


@pytest.mark.parametrize(
    ("name", "values", "dtype"),
    [
        ("a.tif", SHADE, "uint8"),
        ("a_hillshade.tif", SHADE, "int16"),
        ("aspect.tif", 270 + 0 * X, "float32"),
        ("a_dsm.tif", GROUND + 8 * (X % 200 < 50), "float32"),
        ("older.tif", GROUND + 15, "float32"),
    ],
)
def test_another_raster_in_the_folder_is_not_averaged_in(tmp_path, log, name, values, dtype):
    save(tmp_path / name, values, dtype)
    alone = read(save(tmp_path / "dem.tif", GROUND))
    assert read(tmp_path).equals(alone)
    assert name in texts(log, "warning")


def test_tiles_that_overlap_and_agree_are_joined_quietly(tmp_path, log):
    save(tmp_path / "west.tif", np.where(X < 300, GROUND, np.nan))
    save(tmp_path / "east.tif", np.where(X > -300, GROUND + 1, np.nan))
    assert at_centre(read(tmp_path)) == pytest.approx(60.5)
    assert not texts(log, "warning")


def test_a_second_elevation_fills_the_holes_in_the_first(tmp_path):
    lidar = save(tmp_path / "lidar.tif", np.where(MIDDLE, np.nan, GROUND))
    found = read([lidar, save(tmp_path / "contours.tif", GROUND + 5)])
    assert at_centre(found) == pytest.approx(65)
    assert sample(found, np.array([[EAST + 1000, NORTH]])) == pytest.approx(80)


def test_bytes_are_a_picture_unless_the_study_says_otherwise(tmp_path):
    path = save(tmp_path / "a.tif", GROUND.round(), "uint8")
    with pytest.raises(InputError) as caught:
        read(path)
    assert (caught.value.code, caught.value.file) == ("not_heights", path)
    assert at_centre(read(path, unit="m")) == pytest.approx(60, abs=0.5)


@pytest.mark.parametrize(
    ("values", "warns"), [(SHADE, True), (SHADE / 255, True), (GROUND.round(), False)]
)
def test_shading_that_is_not_in_bytes(tmp_path, log, values, warns):
    read(save(tmp_path / "a.tif", values))
    assert [note.code for note in log.notes] == ["not_heights"] * warns


@pytest.mark.parametrize("code", [-99, -99.9, -1, -128, 255, 999])
def test_an_undeclared_code_is_a_hole(tmp_path, log, code):
    found = read(save(tmp_path / "a.tif", np.where(MIDDLE, code, GROUND)))
    assert np.isnan(at_centre(found))
    assert 20 < found.min() < found.max() < 100
    assert f"{code}" in texts(log, "repaired")


@pytest.mark.parametrize("ground", [(0.02 * X).round().clip(-9), (255 + 0.6 * (X - 25)).clip(0)])
def test_ground_that_passes_through_such_a_number_is_kept(tmp_path, log, ground):
    read(save(tmp_path / "a.tif", ground))
    assert not log.notes


def test_real_elevations_raise_nothing(real_data, log):
    for path in (real_data / "elevation").glob("*.tif"):
        with rasterio.open(path) as raster:
            whole = gpd.GeoDataFrame(geometry=[shapely.box(*raster.bounds)], crs=2193)
        read_elevation(TerrainSection(file=path), terrain_grid(whole))
    assert len(log.readings) >= 6
    assert {note.kind for note in log.notes} <= {"assumed"}
