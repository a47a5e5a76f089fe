"""Images of four coloured quarters, whose places in the picture are worked on paper."""

import numpy as np
import pytest
import rasterio
from pyproj import Transformer
from rasterio.transform import Affine

from airshed.readers.files import limited
from airshed.readers.rasters import read_basemap
from airshed.settings import Limits
from builders import refused

BOUNDS = WEST, SOUTH, EAST, NORTH = (1_600_000, 5_400_000, 1_601_000, 5_401_000)
QUARTERS = np.kron([[0, 1], [2, 3]], np.ones((100, 100))).astype("uint8")
COLOURS = np.array([(255, 0, 0, 255), (0, 255, 0, 255), (0, 0, 255, 255), (0, 0, 0, 255)], "uint8")
RGB = np.moveaxis(COLOURS[QUARTERS, :3], -1, 0)


def save(path, bands, crs=2193, palette=None, **options):
    to_file = Transformer.from_crs(2193, crs or 2193, always_xy=True)
    west, south, east, north = to_file.transform_bounds(*BOUNDS)
    with rasterio.open(
        path,
        "w",
        width=200,
        height=200,
        count=len(bands),
        dtype=bands.dtype,
        crs=crs,
        transform=Affine((east - west) / 200, 0, west, 0, (south - north) / 200, north),
        **options,
    ) as image:
        image.write(bands)
        if palette:
            image.write_colormap(1, palette)
    return path


def quarters(path, bounds=BOUNDS):
    picture = read_basemap(path, bounds, "EPSG:2193", most_pixels=40)
    assert (picture.shape, picture.dtype) == ((40, 40, 4), np.uint8)
    return picture[10::20, 10::20].reshape(4, 4).tolist()


@pytest.mark.parametrize(("name", "crs"), [("a.tif", 2193), ("a.tif", 4326), ("a.png", 3857)])
def test_colour(tmp_path, log, name, crs):
    (folder := tmp_path / "Taupō #1!").mkdir()
    save(tmp_path / name, RGB, crs)
    for file in list(tmp_path.glob("a.*")):
        file.rename(folder / file.name)
    assert quarters(folder / name) == COLOURS.tolist()
    assert [reading.file for reading in log.readings] == [folder / name]


def test_palette(tmp_path):
    palette = dict(enumerate(map(tuple, COLOURS)))
    assert quarters(save(tmp_path / "a.tif", QUARTERS[None], palette=palette)) == COLOURS.tolist()


@pytest.mark.parametrize(("dtype", "step"), [("uint8", 85), ("uint16", 1_000), ("float32", 0.1)])
def test_grey(tmp_path, dtype, step):
    path = save(tmp_path / "a.tif", QUARTERS[None].astype(dtype) * step)
    assert quarters(path) == [[grey] * 3 + [255] for grey in (0, 85, 170, 255)]


def test_the_picture_is_clear_where_the_image_has_nothing(tmp_path):
    path = save(tmp_path / "a.tif", QUARTERS[None], nodata=1)
    assert [alpha for *_, alpha in quarters(path)] == [255, 0, 255, 255]
    wider = (WEST + 250, SOUTH + 500, EAST + 250, NORTH)
    picture = read_basemap(save(tmp_path / "b.tif", RGB), wider, 2193, most_pixels=100)
    assert picture.shape == (50, 100, 4)
    assert picture[25, [23, 26, 73, 76]].tolist() == [*COLOURS[[0, 1, 1]].tolist(), [0, 0, 0, 0]]


def test_images_that_cannot_be_used(tmp_path):
    path = save(tmp_path / "a.tif", RGB)
    with refused("raster_elsewhere", file="a.tif"):
        quarters(path, (WEST + 5_000, SOUTH, EAST + 5_000, NORTH))
    with refused("too_large", "max_file_mb", file="a.tif"):
        limited(Limits(max_file_mb=0.01))(read_basemap)(path, BOUNDS, 2193)
    with refused("unplaced", file="b.tif"):
        quarters(save(tmp_path / "b.tif", RGB, crs=None))
    path.write_bytes(path.read_bytes()[:5_000])
    with refused("damaged", file="a.tif"):
        quarters(path)
    path.write_text("<VRTDataset rasterXSize='1' rasterYSize='1'></VRTDataset>", encoding="utf-8")
    with refused("unknown_format", file="a.tif"):
        quarters(path)
