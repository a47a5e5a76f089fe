"""Layers in every format and with every fault. Expected shapes are the ones that were written."""

import gzip
import json
import shutil
import warnings
import zipfile

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from airshed.errors import InputError
from airshed.readers.files import limited
from airshed.readers.layers import read_layer, read_roads
from airshed.settings import Limits
from airshed.study.places import LayerSection, RoadsSection
from builders import as_read, noted, refused

EAST, NORTH = 1_867_000, 5_714_000  # NZTM, in Taupō
DRIVERS = {".gdb": "OpenFileGDB", ".kml": "LIBKML", ".gml": "GML", ".geojsonl": "GeoJSONSeq"}
TOWNS = ["Taupō", "Taupō", "O'Neill's Bay"]


def square(east_m, side_m=100):
    return shapely.box(EAST + east_m, NORTH, EAST + east_m + side_m, NORTH + side_m)


def layer(shapes=None, **columns):
    if shapes is None:
        shapes = [square(0), square(100), square(5_000)]
        columns = {"town": TOWNS, "ta": ["021", "021", "003"], "homes": [3, 6, 9]} | columns
    return gpd.GeoDataFrame(columns, geometry=shapes, crs=2193)


def save(frame, path, **options):
    with warnings.catch_warnings(action="ignore"):  # of the faults that are put there on purpose
        if path.suffix == ".parquet":
            frame.to_parquet(path, **options)
        elif path.suffix == ".csv":
            frame.to_wkt().rename(columns={"geometry": "WKT"}).to_csv(path, index=False)
        else:
            frame.to_file(path, driver=DRIVERS.get(path.suffix), **options)
    assert path.is_file() or path.suffix == ".gdb"  # an unknown suffix gives shapefiles in a folder
    return path


def zipped(folder, path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in folder.rglob("*"):
            archive.write(file, file.relative_to(folder.parent))
        archive.writestr("licence.txt", "Invented.")
        archive.writestr("__MACOSX/._areas.shp", "not a shapefile")
    return path


def read(path, kind="polygons", limits=None, near=None, margin_m=0, **keys):
    section = LayerSection(file=path, **keys)
    with limited(limits or Limits()):
        return read_layer(
            section, "test", kind, near=near if near is None else as_read(near), margin_m=margin_m
        )


def assert_same_shapes(found, expected, within_m=0.02):
    assert len(found) == len(expected)
    apart_m = shapely.hausdorff_distance(found.to_crs(2193).geometry, expected.geometry.to_numpy())
    assert max(apart_m) < within_m


FORMATS = ["gpkg", "shp", "geojson", "geojsonl", "gdb", "kml", "parquet", "fgb", "gml", "csv"]


@pytest.mark.parametrize("packing", ["plain", "zip"])
@pytest.mark.parametrize("suffix", FORMATS)
def test_each_format_at_an_awkward_path(tmp_path, log, suffix, packing):
    plain = tmp_path / "plain"
    plain.mkdir()
    save(layer(), plain / f"areas.{suffix}")
    folder = shutil.move(plain, tmp_path / "Taupō #1 (new!); 50%")
    path = folder / f"areas.{suffix}"
    if packing == "zip":
        path = zipped(folder, tmp_path / "down load!ō#.zip")
    found = read(path, where={"TOWN": "taupo"}).sort_values("homes")
    assert_same_shapes(found, layer()[:2])
    assert list(found["town"]) == TOWNS[:2]
    assert found.crs == 2193
    assert [(reading.file, reading.facts["features"]) for reading in log.readings] == [
        (path, "2 of 3")
    ]
    assert [note.kind for note in log.notes] == ["assumed"] * (suffix == "csv")
    assert_same_shapes(read(path, near=layer([square(5_010, 10)])), layer()[2:])


@pytest.mark.parametrize("suffix", ["tab", "mif"])
def test_mapinfo(tmp_path, suffix):
    found = read(save(layer(), tmp_path / f"a.{suffix}", encoding="utf-8"))
    assert_same_shapes(found, layer())
    assert found.crs == 2193


@pytest.mark.parametrize("suffix", ["tab", "mif"])
@pytest.mark.parametrize(
    ("encoding", "town"), [("utf-8", "Taupō Tūrangi"), ("cp1252", "Whangärei")]
)
def test_mapinfo_that_names_no_charset(tmp_path, suffix, encoding, town):
    path = save(layer([square(0)], town=[town]), tmp_path / f"a.{suffix}", encoding=encoding)
    assert list(read(path)["town"]) == [town]


def test_kmz_gzip_folder_and_arrow_encoded_parquet(tmp_path):
    (folder := tmp_path / "one").mkdir()
    save(layer(), folder / "doc.kml")
    text = save(layer(), tmp_path / "a.geojson").read_bytes()
    (tmp_path / "a.geojson.gz").write_bytes(gzip.compress(text))
    arrow = save(layer(), tmp_path / "a.parquet", geometry_encoding="geoarrow")
    for path in zipped(folder, tmp_path / "a.kmz"), tmp_path / "a.geojson.gz", folder, arrow:
        assert_same_shapes(read(path, where={"homes": [3, 9]}), layer().iloc[[0, 2]])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("suffix", ["geojson", "kml"])
def test_text_formats_saved_by_notepad(tmp_path, suffix, encoding):
    path = save(layer(), tmp_path / f"a.{suffix}")
    path.write_text(path.read_text(encoding="utf-8"), encoding=encoding, newline="\r\n")
    assert list(read(path)["town"]) == TOWNS


@pytest.mark.parametrize(
    ("written", "declared"), [("utf-8", None), ("cp1252", None), ("cp1252", "UTF-8")]
)
def test_shapefile_text_without_a_true_code_page(tmp_path, written, declared):
    path = save(layer([square(0)], town=["Café"]), tmp_path / "a.shp", encoding=written)
    path.with_suffix(".cpg").unlink()
    if declared:
        path.with_suffix(".cpg").write_text(declared, encoding="ascii")
    assert read(path)["town"][0] == "Café"


def test_several_layers(tmp_path, log):
    path = save(layer(), tmp_path / "a.gpkg", layer="SA1 2018")
    save(layer([square(0).boundary]), path, layer="roads")
    pyogrio.write_dataframe(pd.DataFrame({"style": ["red"]}), path, layer="layer_styles")
    assert len(read(path)) == 3
    assert log.readings[0].facts["layer"] == "SA1 2018"
    save(layer()[:1], path, layer="SA1 2023")
    with refused("several_layers", "SA1 2018", "SA1 2023", file="a.gpkg"):
        read(path)
    assert len(read(path, layer="sa1_2023")) == 1
    with refused("unknown_layer", "'roads'", file="a.gpkg"):
        read(path, layer="road")
    with refused("wrong_shapes", "lines", file="a.gpkg"):
        read(path, layer="roads")


@pytest.mark.parametrize("crs", [2193, 27200, 4326, 3857])
@pytest.mark.parametrize("fault", ["none", "unnamed", "swapped", "unnamed and swapped"])
def test_coordinate_systems_named_or_not_and_either_way_round(tmp_path, log, crs, fault):
    frame = layer().to_crs(crs)
    if "swapped" in fault:
        frame.geometry = frame.geometry.transform(lambda xy: xy[:, ::-1])
    if "unnamed" in fault:
        frame = frame.set_crs(None, allow_override=True)
    path = save(frame, tmp_path / "a.gpkg")
    assert_same_shapes(read(path, near=layer()[:1]), layer()[:2])
    assert noted(log, "repaired", "axes_swapped") == ("swapped" in fault)
    assert noted(log, "assumed", "crs_assumed", crs) == ("unnamed" in fault)
    assert_same_shapes(read(path), layer())


@pytest.mark.parametrize(
    ("longitude", "latitude"),
    [(178.02, -38.66), (167.72, -45.41), (168.35, -46.41), (173.26, -35.11), (177.42, -39.04)],
    ids=["Gisborne", "Te Anau", "Invercargill", "Kaitaia", "Wairoa"],
)
@pytest.mark.parametrize("crs", [2193, 27200])
def test_the_two_national_grids_are_told_apart(tmp_path, longitude, latitude, crs):
    place = gpd.GeoDataFrame(geometry=[shapely.Point(longitude, latitude)], crs=4326)
    path = save(place.to_crs(crs).set_crs(None, allow_override=True), tmp_path / "a.shp")
    assert_same_shapes(read(path, "places"), place.to_crs(2193))


@pytest.mark.parametrize(
    ("true", "marked"), [(2193, 4326), (27200, 2193), (4326, 2193), (2193, 27200)]
)
def test_a_wrong_label_is_corrected(tmp_path, log, true, marked):
    path = save(layer().to_crs(true).set_crs(marked, allow_override=True), tmp_path / "a.gpkg")
    assert_same_shapes(read(path), layer())
    assert noted(log, "repaired", "crs_corrected", marked, true)


def test_an_unknown_system_needs_the_setting(tmp_path):
    circuit = layer().to_crs(2106)  # Bay of Plenty 2000
    path = save(circuit.set_crs(None, allow_override=True), tmp_path / "a.shp")
    with refused("unplaced", file="a.shp"):
        read(path)
    assert_same_shapes(read(path, crs="2106"), layer())
    with refused("unplaced", "WGS 84", file="a.shp"):
        read(path, crs="WGS84")
    with refused("unknown_crs", file="a.shp", place="crs"):
        read(path, crs="New Zealand")


def test_the_setting_is_obeyed_but_doubted(tmp_path, log):
    path = save(layer().to_crs(27200), tmp_path / "a.gpkg")
    assert list(read(path, crs="NZTM").total_bounds) == list(layer().to_crs(27200).total_bounds)
    assert noted(log, "warning", "crs_doubted", "NZMG")


def test_a_corner_that_is_not_a_number_and_a_download_that_is_incomplete(tmp_path, log):
    content = json.loads(layer().to_json())
    content["features"][0]["geometry"]["coordinates"][0][2][0] = float("nan")
    (path := tmp_path / "a.geojson").write_text(json.dumps(content), encoding="utf-8")
    assert list(read(path)["homes"]) == [6, 9]
    assert noted(log, "left out", "empty_shapes", "a.geojson", 1)
    path.write_text(json.dumps(content | {"exceededTransferLimit": True}), encoding="utf-8")
    with refused("partial_download", file="a.geojson"):
        read(path)


def test_faulty_shapes(tmp_path, log):
    corners = np.add([(0, 0), (100, 100), (100, 0), (0, 100)], (EAST, NORTH))
    shapes = [
        shapely.Polygon(corners),  # a bow tie: two triangles of 2,500 m²
        shapely.MultiPolygon([square(200), square(250)]),  # parts that overlap: 150 m by 100 m
        shapely.force_3d(square(400), 370),
        shapely.GeometryCollection([square(600), square(600).centroid]),
        None,
        shapely.Polygon(),
        square(800).boundary,
        shapely.Polygon(corners[[0, 1, 1]]),  # no area at all
    ]
    found = read(save(layer(shapes), tmp_path / "a.gpkg"))
    assert list(found.area) == [5_000, 15_000, 10_000, 10_000]
    assert found.is_valid.all()
    assert not found.has_z.any()
    assert noted(log, "repaired", "invalid_shapes", 1, 2)
    assert noted(log, "left out", "empty_shapes", 3, 5, 6, 8)
    assert noted(log, "left out", "other_shapes", 1, 7)
    assert noted(log, "repaired", "z_values")


def test_an_unclosed_ring(tmp_path):
    ring = shapely.get_coordinates(square(0))[:-1].tolist()
    (path := tmp_path / "a.json").write_text(
        json.dumps({"type": "Polygon", "coordinates": [ring]}), encoding="utf-8"
    )
    assert list(read(path).area) == [10_000]


def test_near_and_margin(tmp_path, log):
    path = save(layer().to_crs(4326), tmp_path / "a.gpkg")
    town = layer([square(1_000)]).to_crs(27200)
    found = read(path, near=town, margin_m=850)
    assert list(found["homes"]) == [6]
    assert found.crs == 27200
    assert not log.notes
    assert read(path, near=town).empty
    assert noted(log, "warning", "layer_elsewhere", "a.gpkg")


@pytest.mark.parametrize(
    ("where", "homes"),
    [
        ({"town": "o'neill's bay"}, [9]),
        ({"ta": 21}, [3, 6]),
        ({"ta": ["003", "21"], "homes": ["6", 9.0]}, [6, 9]),
        ({"open": True}, [3]),
        ({"urban_area_name": "Taupo"}, [3, 6]),
    ],
)
@pytest.mark.parametrize("suffix", ["gpkg", "shp"])
def test_where(tmp_path, suffix, where, homes):
    frame = layer(open=[True, False, False], urban_area_code=[1, 1, 2], urban_area_name=TOWNS)
    assert list(read(save(frame, tmp_path / f"a.{suffix}"), where=where)["homes"]) == homes


@pytest.mark.parametrize(
    ("where", "expected"),
    [
        ({"town": ["Taupo", "Tuapo"]}, ["unknown_value", "Tuapo", "Taupō"]),
        ({"twon": "Taupo"}, ["unknown_column", "'town'"]),
        ({"town": "x' OR '1'='1"}, ["unknown_value"]),
        ({"town": "Taupo", "ta": 3}, ["nothing_picked", "Taupo", 3]),
        ({"ward": 12}, ["unknown_value"]),
        ({"town": []}, ["nothing_picked"]),
    ],
)
def test_where_that_picks_nothing(tmp_path, where, expected):
    with refused(*expected, file="a.gpkg", place="where"):
        read(save(layer(ward=["1-2", "1.2", "3"]), tmp_path / "a.gpkg"), where=where)


def test_where_with_two_spellings_in_the_file(tmp_path, log):
    path = save(layer(town=["Taupō", "Taupo", "Kinloch"]), tmp_path / "a.gpkg")
    with refused("several_spellings", "Taupō", "Taupo", place="where"):
        read(path, where={"town": "TAUPO"})
    assert list(read(path, where={"town": "Taupo"})["homes"]) == [6]
    assert noted(log, "warning", "several_spellings", "Taupō")


@given(st.text(st.characters(categories=["L", "N", "P", "S"], max_codepoint=0x17F), min_size=1))
def test_any_text_can_be_picked(tmp_path, text):
    path = save(layer(town=[text, f"{text} East", f"{text} West"]), tmp_path / "a.gpkg")
    assert list(read(path, where={"town": text})["homes"]) == [3]


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "gdb", "geojson", "kml", "parquet", "csv"])
def test_limits(tmp_path, suffix):
    (folder := tmp_path / "files").mkdir()
    path = save(layer(remark=["x" * 250] * 3), folder / f"a.{suffix}")
    with refused("too_many_rows", "max_rows", file=path.name):
        read(path, limits=Limits(max_rows=2))
    with refused("too_large", "max_file_mb", file=path.name):
        read(path, limits=Limits(max_file_mb=0.001))


def test_a_zip_file_is_limited_by_its_unzipped_size(tmp_path):
    (folder := tmp_path / "files").mkdir()
    save(layer(), folder / "a.gpkg")
    path = zipped(folder, tmp_path / "a.zip")
    with refused("too_large", "max_file_mb", file="a.zip"):
        read(path, limits=Limits(max_file_mb=2 * path.stat().st_size / 1e6))


@pytest.mark.parametrize("name", ["a.vrt", "a.gpkg", "a.geojson", "a.shp", "a.csv"])
def test_a_pointer_to_another_file_is_not_followed(tmp_path, name):
    target = save(layer(), tmp_path / "real.gpkg")
    (tmp_path / name).write_text(
        f"<OGRVRTDataSource><OGRVRTLayer name='real'><SrcDataSource>{target}</SrcDataSource>"
        "</OGRVRTLayer></OGRVRTDataSource>",
        encoding="utf-8",
    )
    with refused("pointer", file=name):
        read(tmp_path / name)


def test_a_linked_coordinate_system_never_reaches_gdal(tmp_path, monkeypatch):
    path = save(layer(), tmp_path / "a.geojson")
    content = json.loads(path.read_text(encoding="utf-8"))
    content["crs"] = {"type": "link", "properties": {"href": "other.prj", "type": "esriwkt"}}
    path.write_text(json.dumps(content), encoding="utf-8")
    real = pyogrio.read_dataframe

    def checked(source, **options):
        assert b"other.prj" not in source
        return real(source, **options)

    monkeypatch.setattr(pyogrio, "read_dataframe", checked)
    assert_same_shapes(read(path), layer())


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson", "kml", "parquet", "fgb"])
@pytest.mark.parametrize("share", [0, 0.3, 0.9])
def test_a_file_cut_short(tmp_path, suffix, share):
    path = save(layer(), tmp_path / f"a.{suffix}")
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    with pytest.raises(InputError) as caught:
        read(path)
    assert caught.value.code in ("empty", "damaged", "unknown_format", "no_shapes")
    assert caught.value.file == path


def test_a_shapefile_in_pieces(tmp_path):
    path = save(layer(), tmp_path / "a.shp")
    with refused("part_of_layer", "a.shp", file="a.dbf"):
        read(path.with_suffix(".dbf"))
    path.with_suffix(".dbf").write_bytes(path.with_suffix(".dbf").read_bytes()[:-100])
    with refused("damaged", file="a.shp"):
        read(path)
    path.with_suffix(".shx").unlink()
    with refused("part_of_layer", "a.shx", file="a.shp"):
        read(path)


def test_nothing_to_read(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("inner.kmz", "")
    with refused("zip_in_zip", file="a.zip"):
        read(tmp_path / "a.zip")
    with refused("no_file", file="a.gpkg"):
        read(tmp_path / "a.gpkg")
    with refused("empty", file="a.gpkg"):
        read(save(layer()[:0], tmp_path / "a.gpkg"))
    with refused("no_shapes", file="b.gpkg"):
        read(save(layer([None], homes=[1]), tmp_path / "b.gpkg"))


def roads(tmp_path, daily_count=None, **columns):
    lines = [shapely.LineString([(EAST, NORTH + m), (EAST + 1_000, NORTH + m)]) for m in (0, 50)]
    path = save(layer(lines, **columns).to_crs(3857), tmp_path / "roads.gpkg")
    return read_roads(RoadsSection(file=path, daily_count=daily_count))


def test_roads_are_measured_in_true_metres_and_counts_are_recognised(tmp_path):
    found = roads(tmp_path, AADT=["1,200", ""], lanes=[2, 4])
    assert list(found.length) == pytest.approx([1_000, 1_000])
    np.testing.assert_equal(found["vehicles_per_day"].to_numpy(), [1_200, np.nan])


def test_doubtful_road_counts_are_not_used(tmp_path, log):
    assert "vehicles_per_day" not in roads(tmp_path, count=[1, 2], adt_heavy=[1, 2])
    both = {"trafficADTEst": [10, 20], "trafficADTCount": [30, 40]}
    assert "vehicles_per_day" not in roads(tmp_path, **both)
    assert "vehicles_per_day" not in roads(tmp_path, vehicles_per_day=["", ""], **both)
    assert noted(log, "warning", "several_counts", *both)
    assert list(roads(tmp_path, "trafficadtest", **both)["vehicles_per_day"]) == [10, 20]


@pytest.mark.parametrize(
    ("counts", "code"), [([5, -3], "too_low"), (["5", "busy"], "not_a_number")]
)
def test_bad_road_counts(tmp_path, counts, code):
    with refused(code, counts[1], file="roads.gpkg", place="feature 2, column 'adt'"):
        roads(tmp_path, adt=counts)


def test_headings_that_were_cut_alike_are_not_chosen_between(tmp_path, log):
    frame = layer(urban_area_2013=["Taupo", "Rural", "Rural"], urban_area_2018=TOWNS)
    with refused("several_columns", "urban_area", "urban_ar_1", place="where"):
        read(save(frame, tmp_path / "a.shp"), where={"urban_area_2018": "Taupo"})
    assert "vehicles_per_day" not in roads(tmp_path, trafficADT=[1, 2], trafficA_1=[3, 4])
    assert noted(log, "warning", "several_counts", "trafficADT", "trafficA_1")


def test_an_empty_column_of_counts_gives_way_to_a_full_one(tmp_path):
    line = shapely.LineString([(EAST, NORTH), (EAST + 100, NORTH)])
    path = save(layer([line], vehicles_per_day=[np.nan], AADT=[700]), tmp_path / "roads.gpkg")
    assert read_roads(RoadsSection(file=path))["vehicles_per_day"].tolist() == [700]
