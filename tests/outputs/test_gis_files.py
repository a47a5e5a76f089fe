"""The GIS files, against their specifications and against sums worked on paper."""

import subprocess
import sys
from importlib.metadata import files

import geopandas as gpd
import numpy as np
import pytest
import rasterio
import xarray as xr
from rio_cogeo.cogeo import cog_validate

import airshed
import builders
from airshed import notes
from studies import village, write_totals


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    """Four 4 ha blocks in a row, the last with no burners, and a mill 300 m to their north."""
    folder = tmp_path_factory.mktemp("gis")
    inventory = {"totals": "totals.csv", "industry": {"activity": "industry.csv"}}
    study = village(folder, inventory=inventory, weather={"stated": {"wind_from_deg": 90}})
    areas = gpd.read_file(folder / "areas.gpkg")
    areas.assign(wood_burner=[10, 30, 60, 0]).to_file(folder / "areas.gpkg")
    write_totals(folder, "heating,wood,pm10,10", "traffic,,co,8")
    mill = builders.points(Mill=(125, 525)).geometry[0]
    (folder / "industry.csv").write_text(
        f"source,easting,northing,release_height_m,pm10_kg_per_day\nMill,{mill.x},{mill.y},20,2",
        encoding="utf-8",
    )
    with notes.collecting():
        airshed.write_results(airshed.run(study), folder / "results", data_only=True)
    return folder / "results"


def test_only_cells_that_nothing_touches_are_nodata(results):
    with rasterio.open(results / "density_pm10_winter.tif") as raster:
        total, plain = raster.read(1, masked=True), raster.read(1)
    assert plain.sum() == pytest.approx(total.sum())  # as scripts for the first release do it
    assert plain.min() == 0
    assert total.count() == 4 * 16 + 1
    assert (total == 0).sum() == 16  # the block with no burners is known to emit nothing
    assert total.sum() * 0.05**2 == pytest.approx(10 + 2)


def test_nodata_is_a_value_that_qgis_tells_from_zero(results):
    with rasterio.open(results / "density_pm10_winter.tif") as raster:
        assert set(raster.mask_flag_enums[0]) == {rasterio.enums.MaskFlags.nodata}
        assert 4 * np.finfo(float).eps < raster.nodata < 1e-12  # QGIS's tolerance is the first


def test_the_cube_opens_in_a_gis_with_named_bands(results):
    with (
        rasterio.open(results / "density.vrt") as cube,
        rasterio.open(results / "density_pm10_winter.tif") as tiff,
    ):
        assert (cube.crs, cube.transform) == (tiff.crs, tiff.transform)
        mill = cube.read(1 + cube.descriptions.index("pm10, winter, industry"))
        assert mill.sum() * 0.05**2 == pytest.approx(2)
        assert mill.argmax() == tiff.read(1 + tiff.descriptions.index("industry")).argmax()


def test_the_geopackage_has_stacks_and_sectors(results):
    areas = gpd.read_file(results / "airshed.gpkg", layer="areas")
    assert areas["pm10_kg_day_heating"].tolist() == pytest.approx([1, 3, 6, 0])
    assert areas["co_kg_day_traffic"].tolist() == pytest.approx([2, 2, 2, 2])
    assert "co_kg_day_heating" not in areas
    stacks = gpd.read_file(results / "airshed.gpkg", layer="stacks")
    assert stacks.loc[0, ["name", "release_height_m", "pm10_kg_day"]].tolist() == ["Mill", 20, 2]
    assert stacks.geometry[0].distance(areas.union_all()) == pytest.approx(325)


def test_one_netcdf_file_is_for_scripts_and_one_for_a_gis(results):
    with xr.open_dataset(results / "density.nc") as cube:
        heating = cube["density"].sel(pollutant="pm10", period="winter", sector="heating")
        assert heating.sum() * 0.05**2 == pytest.approx(10)
    with xr.open_dataset(results / "density_cf.nc") as plain:
        assert [plain[name].dtype.kind for name in plain.dims] == ["f", "f"]  # CF 1.8, section 1.2
    with (
        rasterio.open(f'netcdf:"{results / "density_cf.nc"}":pm10_winter') as variable,
        rasterio.open(results / "density_pm10_winter.tif") as tiff,
    ):
        assert (variable.crs, variable.transform) == (tiff.crs, tiff.transform)
        np.testing.assert_array_equal(variable.read(1), tiff.read(1, masked=True).filled(np.nan))


def test_the_cf_checker_passes_both_netcdf_files(results):
    script = next(file for file in files("compliance-checker") if file.name == "cchecker.py")
    checker = [sys.executable, script.locate()]
    arguments = [*checker, "--test=cf:1.8", "--criteria=strict", *results.glob("*.nc")]
    checked = subprocess.run(arguments, capture_output=True, encoding="utf-8", errors="replace")
    assert checked.stdout.count("All tests passed") == 2, checked.stdout + checked.stderr


def test_gdals_validator_passes_the_geopackage(results):
    validator = pytest.importorskip(
        "osgeo_utils.samples.validate_gpkg", reason="pip install --no-deps gdal-utils"
    )
    strictly = {"abort_at_first_error": False, "extra_checks": True, "warning_as_error": True}
    assert validator.check(str(results / "airshed.gpkg"), **strictly) == []


def test_geotiffs_small_and_large_are_cloud_optimised(results, tmp_path):
    study = village(tmp_path, name="", weather=None, sites=None, grid={"cell_m": 0.7})
    airshed.write_results(airshed.run(study), tmp_path / "results", data_only=True)
    large = tmp_path / "results/density_pm10_winter.tif"
    for file in (*results.glob("*.tif"), large):
        assert cog_validate(file, strict=True, quiet=True) == (True, [], [])
    with rasterio.open(large, overview_level=0) as overview:
        assert overview.read(masked=True).min() >= 0  # cubic resampling would overshoot
