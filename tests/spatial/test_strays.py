"""A national list, in which one of the town's schools has a wrong digit."""

import geopandas as gpd
import pytest
import shapely

from airshed import notes
from airshed.readers.sites import read_sites
from airshed.study.places import SitesSection
from builders import as_read

AREAS = gpd.GeoDataFrame(geometry=[shapely.box(175.86, -38.70, 175.89, -38.68)], crs=4326)
AREAS = as_read(AREAS.to_crs(2193))
IN_TOWN = ["North,Kōwhai,175.87,-38.682", "South,KOWHAI,175.88,-38.698"]
ELSEWHERE = [f"Far {n},Town {n},{174.8 + n / 50},-39.5" for n in range(40)]


def naming(tmp_path, *rows):
    """The kinds of the notes that name East."""
    path = tmp_path / "schools.csv"
    lines = ["name,Town / City,longitude,latitude", *IN_TOWN, *rows, *ELSEWHERE]
    path.write_text("\n".join(lines), encoding="utf-8")
    with notes.collecting() as log:
        read_sites(SitesSection(file=path), AREAS, "sites")
    return [note.kind for note in log.notes if "East" in note.text]


@pytest.mark.parametrize(
    "position", ["175.885,-38.59", "175.885,-39.69", "176.885,-38.69", "175.185,-38.69", "172,-43"]
)
def test_a_wrong_digit_gets_a_warning(tmp_path, position):
    assert naming(tmp_path, f"East,Kōwhai,{position}") == ["warning"]


def test_a_country_school_with_the_towns_address_gets_only_a_note(tmp_path):
    assert naming(tmp_path, "East,Kōwhai,176.03,-38.62") == ["left out"]


def test_among_country_schools_only_a_large_slip_gets_a_warning(tmp_path):
    other = "Valley,Kōwhai,176.03,-38.62"
    assert naming(tmp_path, "East,Kōwhai,175.885,-38.59", other) == ["left out"]
    assert naming(tmp_path, "East,Kōwhai,175.885,-37.69", other) == ["warning"]


@pytest.mark.parametrize("row", ["East,Kōwhai,175.885,-38.69", "East,Rimu,175.885,-38.59"])
def test_nothing_is_said_of_a_site_in_the_areas_or_of_another_town(tmp_path, row):
    assert naming(tmp_path, row) == []
