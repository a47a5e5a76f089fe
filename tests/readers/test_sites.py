"""Lists of sites. Each must come back at the place that was written."""

import geopandas as gpd
import pandas as pd
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from airshed.readers.sites import read_sites
from airshed.study.places import SitesSection
from builders import as_read, noted, refused, texts

# 175°52'30" east and 38°41'15" south. The other systems' numbers come from PROJ.
PLACE = gpd.GeoSeries([shapely.Point(175.875, -38.6875)], crs=4326)
NZTM, NZMG, CIRCUIT = (
    f"{(point := PLACE.to_crs(crs)[0]).x:.1f},{point.y:.1f}" for crs in (2193, 27200, 2106)
)
HERE = PLACE.to_crs(2193)[0]
AREAS = as_read(gpd.GeoDataFrame(geometry=[HERE.buffer(2_000)], crs=2193))


@pytest.fixture
def read(tmp_path):
    def write_and_read(text, areas=AREAS, **keys):
        (tmp_path / "sites.csv").write_text(text, encoding="utf-8")
        return read_file(tmp_path / "sites.csv", areas, **keys)

    return write_and_read


def read_file(path, areas=AREAS, **keys):
    return read_sites(SitesSection(file=path, **keys), areas, "sites")


@pytest.mark.parametrize(
    "text",
    [
        "name,longitude,latitude\nKura,175.875,-38.6875",
        "Schools near town\n\nLAT;Long.;School Name\n-38,6875;175,875;Kura",
        "Org_Name,Site Latitude (WGS84),Site Longitude (WGS84)\nKura,-38.6875,175.875",
        "Details,,Position,\nName,Type,Latitude,Longitude\nKura,Primary,-38.6875,175.875",
        "Site,Y,X\nKura,-38.6875,175.875",
        "name,lat,lon\nKura,38°41'15″S,175° 52.5' E",
        "name,lat,lon\nKura,38.6875 S,175.875°",
        "name,lat,lon\nKura,-38 41 15,175 52 30",
        'name,coordinates\nKura,"-38.6875, 175.875"',
        f"name,easting,northing\nKura,{NZTM}",
        f"Station name,NZTM_E,NZTM_N\nKura,{NZTM}",
        f"name,POINT_X,POINT_Y\nKura,{NZTM}",
        f"name,NZTMX (m),NZTMY (m)\nKura,{NZTM}",
        f"name,longitude,latitude,easting,northing\nKura,,,{NZTM}",
    ],
)
def test_usual_headings_and_spellings(read, log, text):
    sites = read(text)
    assert list(sites.columns) == ["name", "geometry"]
    assert list(sites["name"]) == ["Kura"]
    assert sites.distance(HERE)[0] < 0.1
    assert not log.notes
    assert len(log.readings) == 1


@pytest.mark.parametrize(
    ("good", "faulty", "kind", "code"),
    [
        ("175.875,-38.6875", "-38.6875,175.875", "repaired", "axes_swapped"),
        ("175.875,-38.6875", "175.875,38.6875", "repaired", "wrong_sign"),
        ("175.875,-38.6875", "38.6875,175.875", "repaired", "wrong_sign"),
        (NZTM, ",".join(NZTM.split(",")[::-1]), "repaired", "axes_swapped"),
        (NZTM, NZMG, "assumed", "crs_assumed"),
    ],
)
def test_faults_in_single_rows(read, log, good, faulty, kind, code):
    sites = read(f"name,x,y\nA,{good}\nB,{faulty}\n")
    assert list(sites.distance(HERE) < 0.2) == [True, True]
    assert noted(log, kind, code, "sites.csv", 3)


@given(st.floats(167, 178.5), st.floats(-47, -34.5), st.booleans(), st.booleans())
def test_any_place_in_the_country_survives_the_usual_slips(read, longitude, latitude, swap, drop):
    pair = [longitude, abs(latitude) if drop else latitude]
    sites = read("name,longitude,latitude\nA,{:.7f},{:.7f}".format(*pair[:: -1 if swap else 1]))
    assert sites.to_crs(4326).geometry[0].distance(shapely.Point(longitude, latitude)) < 1e-6


def test_a_western_longitude_without_its_sign(read, log):
    place = gpd.GeoSeries([shapely.Point(-72.6, -38.7)], crs=4326).to_crs(32718)
    sites = read("name,lon,lat\nTemuco,72.6,-38.7", as_read(place.buffer(2_000)))
    assert sites.distance(place)[0] < 0.1
    assert noted(log, "repaired", "wrong_sign", "Longitude")


def test_far_sites_are_returned_as_they_are(read, log):
    sites = read("name,lon,lat\nChathams,-176.56,-43.95\nLondon,-0.1,51.5\n").to_crs(4326)
    assert list(sites.geometry.x) == pytest.approx([-176.56, -0.1], abs=1e-4)
    assert not log.notes


def test_eastings_are_in_the_system_of_the_areas_file_or_the_one_given(read):
    text = f"name,easting,northing\nA,{CIRCUIT}"
    with refused("unplaced", file="sites.csv"):
        read(text)
    assert read(text, crs="EPSG:2106").distance(HERE)[0] < 0.1
    areas = as_read(AREAS.polygons, source_crs=PLACE.to_crs(2106).crs)
    assert read(text, areas).distance(HERE)[0] < 0.1


def test_rows_without_a_position_are_told(read, log):
    sites = read("name,lon,lat\nA,175.875,-38.6875\nB,,\nC,0,0\nD,175.9,n/a\nE,175.875,-386.875\n")
    assert list(sites["name"]) == ["A"]
    assert noted(log, "left out", "no_coordinates", 3, 4, 5)
    assert noted(log, "warning", "impossible_coordinates", 6)


@pytest.mark.parametrize(
    ("text", "code", "place"),
    [
        ("name,street\nA,1 High St", "no_column", None),
        ("name,lon,lat\nA,,", "blank", None),
        ("name,lon,lat\nA,175.9,-38.7\nB,175.9,by the lake", "not_a_number", "row 3, column 'lat'"),
        ("name,lon,lat,GPS lat\nA,175.9,-38.7,-38.8", "several_columns", None),
        ("Town name,Head name,lon,lat\nA,B,175.9,-38.7", "several_columns", "[sites]"),
    ],
)
def test_tables_that_cannot_be_read(read, text, code, place):
    with refused(code, file="sites.csv", place=place):
        read(text)


def test_where_and_name_in_a_workbook(tmp_path, log):
    table = {
        "Kura": ["Ōtūmoetai", "B"],
        "Type": ["Primary", "Other"],
        "Lat": [-38.69, None],
        "Lon": 175.88,
    }
    with pd.ExcelWriter(tmp_path / "a.xlsx") as workbook:
        pd.DataFrame(table)[1:].to_excel(workbook, sheet_name="Old", index=False)
        pd.DataFrame(table).to_excel(workbook, sheet_name="New", index=False)
    sites = read_file(tmp_path / "a.xlsx", layer="new", name="kura", where={"type": "primary"})
    assert list(sites["name"]) == ["Ōtūmoetai"]
    assert not log.notes


def test_names_are_made_distinct_and_repeats_left_out(read, log):
    rows = [
        "A,175.87,-38.69",
        "A,175.88,-38.69",
        "B,175.87,-38.68",
        "B,170.5,-45.9",
        ",175.87,-38.7",
        "B,175.87,-38.68",
    ]
    sites = read("\n".join(["name,lon,lat", *rows]))
    assert list(sites["name"]) == ["A (row 2)", "A (row 3)", "B", "B (row 5)", "Unnamed (row 6)"]
    assert noted(log, "left out", "repeated_sites", "1 row", "(7)")


def test_grounds_and_points_from_a_layer(tmp_path):
    grounds = HERE.buffer(50, cap_style="square")
    shapes = [grounds, shapely.MultiPoint([HERE]), shapely.MultiPoint(grounds.exterior.coords[:2])]
    frame = gpd.GeoDataFrame({"name": list("ABC")}, geometry=shapes, crs=2193)
    frame.to_crs(4326).to_file(tmp_path / "a.kml", driver="KML")
    sites = read_file(tmp_path / "a.kml")
    assert list(sites["name"][:2]) == ["A", "B"]
    assert sites["name"].is_unique
    assert list(sites.geom_type) == ["Polygon", "Point", "Point", "Point"]
    assert sites.area[0] == pytest.approx(10_000)


@pytest.mark.parametrize(
    ("file", "count", "name"),
    [  # The counts are those in the data's own description.
        ("schools_directory.csv", 2_559 - 19, "Dargaville High School"),
        ("linz_facilities_schools_hospitals.gpkg", 2_684, "Dargaville High School"),
        ("existing_monitors.csv", 65, "Glen Eden"),
    ],
)
def test_real_lists_need_no_settings(real_data, log, file, count, name):
    sites = read_file(real_data / "sites" / file)
    assert len(sites) == count
    assert name in set(sites["name"])
    assert {note.kind for note in log.notes} <= {"left out"}


@pytest.mark.parametrize(
    "headings", ["service_name,management_contact_name", "Marae name,Region name", "Town name,type"]
)
def test_a_heading_that_names_something_else_is_passed_over_or_told(read, log, headings):
    assert list(read(f"{headings},lon,lat\nA,B,175.9,-38.7")["name"]) == ["A"]
    assert noted(log, "assumed", "names_chosen", "Town name") == headings.startswith("Town")


def test_a_site_with_no_position_is_named_in_a_warning(read, log):
    read("name,lon,lat\nKura,175.875,-38.6875\nHill School,,\n")
    (warning,) = [note.text for note in log.notes if note.kind == "warning"]
    assert "Hill School" in warning


def test_two_pairs_of_coordinates_that_disagree_are_warned_of(read, log):
    read(f"name,easting,northing,longitude,latitude\nA,{NZTM},175.875,-38.6875\n")
    assert not log.notes
    # A hundredth of a degree of latitude is 1.1 km.
    read(f"name,easting,northing,longitude,latitude\nA,{NZTM},175.875,-38.6975\n")
    assert noted(log, "warning", "positions_differ", "easting", 1.1)


@pytest.mark.parametrize(("leave_out", "codes"), [([], ["marked_closed"]), (["old school"], [])])
def test_a_school_in_the_town_that_is_marked_as_closed(tmp_path, log, leave_out, codes):
    rows = ["Kura,Open,175.875,-38.6875", "Old School,Closed,175.88,-38.69", "Far,Closed,175,-39"]
    (path := tmp_path / "sites.csv").write_text("\n".join(["name,Status,lon,lat", *rows]), "utf-8")
    read_sites(SitesSection(file=path), AREAS, "sites", leave_out)
    assert [note.code for note in log.notes] == codes
    assert "Far" not in texts(log)
