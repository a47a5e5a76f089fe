"""project.qgz and the styles, as XML. .ci/qgis opens them in QGIS itself."""

import json
from xml.etree import ElementTree
from zipfile import ZipFile

import geopandas as gpd
import pandas as pd
import pyogrio
import pytest
import rasterio

from airshed.outputs.gis.qgis.layers import alias
from studies import command, village, write_totals


def project_in(folder):
    with ZipFile(folder / "project.qgz") as archive:
        return ElementTree.fromstring(archive.read("project.qgs"))


def test_every_layer_is_in_the_folder_and_the_decision_is_on_top(demo):
    project = project_in(demo)
    layers = {layer.findtext("id"): layer for layer in project.iter("maplayer")}
    order = [layers[node.get("id")] for node in project.iter("layer-tree-layer")]
    assert len(order) == len(layers)
    assert order[0].findtext("datasource") == "./airshed.gpkg|layername=decision"
    kinds = [layer.get("type") for layer in order]
    assert kinds == sorted(kinds, reverse=True)  # no raster hides a vector layer
    for layer in order:
        file, _, table = layer.findtext("datasource").partition("|layername=")
        assert (demo / file).is_file()
        assert layer.findtext("abstract")
        assert "invented" in layer.findtext("attribution")
        fields = list(pyogrio.read_info(demo / file, table)["fields"]) if table else []
        assert [each.get("field") for each in layer.iter("alias")] == fields


def test_the_ring_is_on_the_choice(demo):
    choice = json.loads((demo / "summary.json").read_bytes())["recommendation"]["choice"]
    (ring,) = gpd.read_file(demo / "airshed.gpkg", layer="decision").to_crs(4326).geometry
    assert (ring.x, ring.y) == pytest.approx((choice["longitude"], choice["latitude"]), abs=1e-6)


def test_the_scores_classes_are_tenths_of_the_peak(demo):
    peak = pd.read_csv(demo / "options.csv").set_index("kind")["score_ug_m3"]["peak"]
    items = ElementTree.parse(demo / "exposure_pm10.qml").iter("item")
    tops = [float(item.get("value")) for item in items]
    assert tops[:-1] == pytest.approx([peak * tenths / 10 for tenths in range(1, 10)])


def test_every_raster_has_a_style(demo):
    rasters = [*demo.glob("*.tif"), demo / "density.vrt"]
    assert {path.stem for path in rasters} == {path.stem for path in demo.glob("*.qml")}


@pytest.mark.parametrize(
    ("column", "words"),
    [
        ("pm25_kg_day_km2", "PM2.5 (kg/km²/day)"),
        ("corrected_low_ug_m3", "Corrected low (µg/m³)"),
        ("distance_to_highest_m", "Distance to the peak (m)"),
        ("meets_constraints", "Meets constraints"),
    ],
)
def test_an_alias_gives_the_unit(column, words):
    assert alias(column) == words


def test_users_text_stays_text(tmp_path):
    name, credit = 'Tūrangi </title> & "co"\x07', "[% env('HOME') %] <b>"
    study = village(tmp_path, name=name, report={"credit": credit}, weather=None, sites=None)
    assert command("run", study, "--data-only").status == 0
    project = project_in(tmp_path / "results")
    assert project.findtext("title") == name.replace("\x07", " ")  # which XML cannot hold
    assert project.findtext(".//attribution").startswith(credit)
    assert "[%" not in project.findtext(".//CopyrightLabel/Label")


def test_a_rerun_sets_aside_the_statistics_of_a_raster_that_it_changes(tmp_path):
    study = village(tmp_path, weather=None, sites=None)
    changed, same = (tmp_path / f"results/density_{name}_winter.tif" for name in ("pm10", "co"))

    def run_and_take_the_mean(kg):
        write_totals(tmp_path, f"heating,wood,pm10,{kg}", "heating,wood,co,5")
        assert command("run", study, "--data-only").status == 0
        with rasterio.open(changed) as raster, rasterio.open(same) as other:
            other.stats()
            return raster.stats()[0].mean  # GDAL saves this beside the file, and trusts it after

    assert run_and_take_the_mean(16) == pytest.approx(100)  # over four blocks of 4 ha
    saved = changed.with_suffix(".tif.aux.xml").read_bytes()
    run_and_take_the_mean(32)
    (kept,) = changed.parent.glob("*outdated*")
    assert (kept.name, kept.read_bytes()) == (f"{changed.name}.aux (outdated 1).xml", saved)
    with rasterio.open(changed) as raster:
        assert float(raster.tags(1)["STATISTICS_MEAN"]) == pytest.approx(200)
