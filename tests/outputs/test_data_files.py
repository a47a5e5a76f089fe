"""The demo's files, read back with other tools, against the names that users rely on."""

import csv
import hashlib
import json
import sqlite3
from contextlib import closing
from fnmatch import fnmatchcase
from xml.etree import ElementTree

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import pytest
import rasterio
import shapely
import xarray as xr

from airshed.outputs.tables.csv_files import write_csv
from airshed.outputs.tables.dictionary import as_pattern
from studies import command, village

WINTER_PM10_KG = 139  # Dargaville 2023, table 8.2


def test_inventory_csv(demo):
    table = pd.read_csv(demo / "inventory.csv")
    assert list(table) == ["area", "sector", "source", "fuel", "pollutant", "period", "kg_per_day"]
    winter = table.query("pollutant == 'pm10' and period == 'winter'")
    assert winter["kg_per_day"].sum() == pytest.approx(WINTER_PM10_KG)


def test_areas_geojson_follows_rfc_7946(demo):
    collection = json.loads((demo / "areas.geojson").read_bytes())
    assert "crs" not in collection
    for feature in collection["features"]:
        shape, values = shapely.geometry.shape(feature["geometry"]), feature["properties"]
        assert shapely.box(166, -48, 179, -34).contains(shape)
        assert all(part.exterior.is_ccw for part in shapely.get_parts(shape))
        assert isinstance(values["id"], str)
        density = values["pm10_kg_day"] / values["area_km2"]
        assert values["pm10_kg_day_km2"] == pytest.approx(density)
    total = sum(feature["properties"]["pm10_kg_day"] for feature in collection["features"])
    assert total == pytest.approx(WINTER_PM10_KG)


@pytest.mark.parametrize(
    ("period", "units", "total"),
    [("winter", "kg/km²/day", WINTER_PM10_KG), ("annual", "t/km²/year", 12 + 1 + 4 + 8)],
)
def test_density_rasters_hold_the_inventory(demo, period, units, total):
    with rasterio.open(demo / f"density_pm10_{period}.tif") as raster:
        assert raster.tags(ns="IMAGE_STRUCTURE")["LAYOUT"] == "COG"
        assert (raster.crs.to_epsg(), raster.units[0]) == (2193, units)
        assert "invented" in raster.tags()["notice"]
        bands = raster.read(masked=True).filled(0).astype(float) * raster.res[0] ** 2 / 1e6
    assert bands[0].sum() == pytest.approx(total, rel=1e-6 if period == "winter" else 1e-3)
    assert np.allclose(bands[0], bands[1:].sum(axis=0), rtol=1e-5)


def test_the_netcdf_cube_matches_the_geotiffs(demo):
    with xr.open_dataset(demo / "density.nc") as cube:
        assert cube.attrs["Conventions"].startswith("CF-")
        assert cube["crs"].attrs["grid_mapping_name"] == "transverse_mercator"
        surfaces = {
            "density_pm25_winter": cube["density"].loc["pm25", "winter"].sum("sector"),
            "exposure_pm10": cube["exposure"],
        }
        for name, values in surfaces.items():
            with rasterio.open(demo / f"{name}.tif") as raster:
                assert raster.xy(0, 0) == (values["x"][0], values["y"][0])
                assert np.allclose(raster.read(1, masked=True).filled(0), values, rtol=1e-5)


def test_weather_csv(demo):
    hours = pd.read_csv(demo / "weather.csv", dtype={"episode": str})
    assert list(hours)[:5] == ["time", "wind_speed_ms", "wind_from_deg", "temperature_c", "episode"]
    assert hours["time"].str.fullmatch(r"\d{4}-\d\d-\d\dT\d\d:00\+12:00").all()
    times = pd.to_datetime(hours["time"])
    assert (times.diff()[1:] == pd.Timedelta(hours=1)).all()
    still, cold = hours["wind_speed_ms"] < 2, hours["temperature_c"] < 10
    expected = still & cold & times.dt.month.between(5, 8)
    assert hours["episode"].tolist() == expected.map({True: "true", False: "false"}).tolist()


def test_sites_agree_with_each_other_and_with_the_exposure_raster(demo):
    table, points = pd.read_csv(demo / "sites.csv"), gpd.read_file(demo / "sites.geojson")
    assert list(table)[:6] == ["rank", "name", "score_ug_m3", "longitude", "latitude", "p_best"]
    assert table["rank"].tolist() == points["rank"].tolist() == [1, 2, 3, 4, 5]
    assert table["p_best"].sum() == pytest.approx(1)
    assert np.allclose(points.geometry.x, table["longitude"], rtol=0, atol=1e-6)
    with rasterio.open(demo / "exposure_pm10.tif") as raster:
        xy = shapely.get_coordinates(points.to_crs(raster.crs).geometry)
        in_cell = np.concatenate(list(raster.sample(xy)))
    assert np.allclose(in_cell, table["score_ug_m3"], rtol=0.1)  # a cell's centre is not the site


def test_the_summary_traces_its_inputs(demo):
    summary = json.loads((demo / "summary.json").read_bytes())
    assert (summary["format"], summary["settings"]["grid"]["cell_m"]) == (1, 25)
    weather = demo.parent / "met/invented_weather.csv"
    assert summary["checksums"][str(weather)] == hashlib.sha256(weather.read_bytes()).hexdigest()
    assert max(row["relative_error"] for row in summary["mass_balance"]) < 1e-6
    assert summary["warnings"] == []


def test_the_summary_gives_the_decision_as_data(demo):
    decision = json.loads((demo / "summary.json").read_bytes())["recommendation"]
    first = pd.read_csv(demo / "sites.csv").iloc[0]
    assert (decision["action"], decision["site"]) == ("establish", first["name"])
    assert decision["choice"]["longitude"] == pytest.approx(first["longitude"], abs=1e-6)


def test_each_geopackage_layer_has_a_default_style(demo):
    with closing(sqlite3.connect(demo / "airshed.gpkg")) as package:
        layers = dict(package.execute("SELECT table_name, column_name FROM gpkg_geometry_columns"))
        styles = pd.read_sql("SELECT * FROM layer_styles WHERE useAsDefault", package)
    assert dict(styles[["f_table_name", "f_geometry_column"]].to_numpy()) == layers
    drawn = styles.set_index("f_table_name")["styleQML"].map(ElementTree.fromstring)
    assert all(style.findall(".//symbols/symbol") for style in drawn.drop("suburbs"))  # only names
    assert drawn["areas"].find("renderer-v2").get("attr") == "pm10_kg_day_km2"
    assert ElementTree.parse(demo / "exposure_pm10.qml").findall(".//colorrampshader/item")


def described_columns(folder):
    """(file, column) for everything in a folder of results, with "" for a file as a whole."""
    for path in folder.rglob("[!.]*.*"):
        name = path.relative_to(folder).as_posix()
        if path.suffix == ".gpkg":
            for layer in set(pyogrio.list_layers(path)[:, 0]) - {"layer_styles"}:
                fields = pyogrio.read_info(path, layer)["fields"]
                yield from ((f"{name}:{layer}", column) for column in ["", *fields])
            continue
        readers = {
            ".csv": lambda path: pd.read_csv(path, nrows=0),
            ".geojson": lambda path: pyogrio.read_info(path)["fields"],
            ".json": lambda path: json.loads(path.read_bytes()),
            ".nc": lambda path: xr.load_dataset(path).data_vars,
        }
        columns = readers[path.suffix](path) if path.suffix in readers else []
        yield from ((name, column) for column in ["", *columns])


def undescribed(folder):
    entries = pd.read_csv(folder / "data_dictionary.csv", keep_default_na=False)
    patterns = entries[["file", "column"]].map(as_pattern).to_numpy()
    return [
        pair
        for pair in described_columns(folder)
        if not any(all(map(fnmatchcase, pair, pattern)) for pattern in patterns)
    ]


def test_the_dictionary_covers_every_file_and_column(demo, tmp_path):
    assert undescribed(demo) == []
    station = {"files": ["weather.csv"], "latitude": -43.351, "longitude": 173.004}
    study = village(tmp_path, weather=station, monitors={"file": "sites.gpkg"})
    hours = pd.read_csv(tmp_path / "weather.csv")
    hours.assign(pm10=60 / (1 + hours["wind_speed_ms"])).to_csv(
        tmp_path / "weather.csv", index=False
    )
    command("batch", study, "--out", tmp_path / "out", "--data-only", "--workers", 1)
    town = tmp_path / "out/towns/village"
    assert {"monitors.csv", "thresholds.csv", "station_days.csv"} <= {
        p.name for p in town.iterdir()
    }
    assert undescribed(town) == []
    assert [pair for pair in undescribed(tmp_path / "out") if "/" not in pair[0]] == []


def test_awkward_values_survive_a_csv_file(tmp_path):
    """Read back by the standard library, which shares no code with the writer."""
    table = pd.DataFrame(
        {
            'say "a, b"': ['A "big", school', "two\nlines", None, "-1"],
            "number": [0.1 + 0.2, -1.5e-9, np.nan, 1234567.891],
            "truth": [True, False, None, True],
        }
    )
    write_csv(table, tmp_path / "table.csv")
    with (tmp_path / "table.csv").open(encoding="utf-8", newline="") as file:
        assert list(csv.reader(file)) == [
            ['say "a, b"', "number", "truth"],
            ['A "big", school', "0.3", "true"],
            ["two\nlines", "-1.5e-9", "false"],
            ["", "", ""],
            ["'-1", "1234567.891", "true"],
        ]
