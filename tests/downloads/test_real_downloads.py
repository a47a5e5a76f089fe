"""Real towns, served in the services' forms, must rank as they do from the files themselves."""

from datetime import date

import geopandas as gpd
import pandas as pd
import pytest
import rasterio
import shapely

from airshed.downloads.layers import fetch_roads
from airshed.pipeline import calculate
from airshed.readers.study_file import read_toml, validate
from airshed.study import Study
from airshed.weather.station import point_of
from mirror import Site, World, census_layer, sheet
from studies import command, write_study

POLYGONS = "national/sa1_2018_polygons.gpkg"
COUNTS = "national/sa1_2018_heating_fuel_2006_2013_2018.csv"
GROUNDS = "sites/linz_facilities_schools_hospitals.gpkg"
WEATHER = "weather/rangiora_hourly_2015-08_09.csv"
# The station's position, the box to serve, and the elevation with the sheet that holds the town.
TOWNS = {
    "Rangiora": (
        (172.5953, -43.3075),
        (1_561_000, 5_197_500, 1_572_000, 5_210_500),
        "500m",
        "BW24",
    ),
    "Timaru": ((171.250, -44.404), (1_450_500, 5_076_300, 1_465_590, 5_092_500), "30m", "BZ19"),
}
CATEGORIES = {
    "5_wood_burner": "Wood burner",
    "7_coal_burner": "Coal burner",
    "total_stated": "Total stated",
    "total": "Total",
}


def real_layers(data, box):
    """The 2018 counts stand for both censuses."""
    areas = gpd.read_file(data / POLYGONS, bbox=box)
    heading = "census_2018_main_types_of_heating_total_responses_{}_occupied_private_dwellings"
    names = {heading.format(key): category for key, category in CATEGORIES.items()}
    counts = pd.read_csv(data / COUNTS, usecols=["Area_code", *names], dtype={"Area_code": "str"})
    counts = counts.set_index("Area_code").rename(columns=names).fillna(-999).astype(int)
    for year in (2018, 2023):
        areas = areas.join(counts.add_suffix(f" {year}"), on="SA12018_V1_00")
    areas = areas.rename(columns=lambda name: name.replace("2018_V1", "2023_V1"))

    def merged(*columns):
        return areas[[*columns, "geometry"]].dissolve(list(columns), as_index=False)

    return {
        "Urban_Rural_Areas_2023": merged("UR2023_V1_00", "UR2023_V1_00_NAME"),
        "by_SA1": census_layer(areas),
        "by_SA2": merged("SA22023_V1_00_NAME"),
        "Facilities": gpd.read_file(data / GROUNDS, bbox=box).rename(columns={"use": "use_"}),
    }


def real_hours(data):
    """Rangiora's weather stands for every town's."""
    hours = pd.read_csv(data / WEATHER)
    ends = pd.to_datetime(hours.pop("time")).dt.tz_localize(None) + pd.Timedelta("1h")
    headings = ["Wind speed (m/s)", "Wind direction (Deg)", "Temperature 2m (DegC)", "PM10 (ug/m3)"]
    return hours.set_axis(ends).set_axis(headings, axis="columns").iloc[:, [1, 0, 2, 3]]


def real_world(data, town):
    position, box, cell, sheet_name = TOWNS[town]
    with rasterio.open(data / f"elevation/{town.lower()}_{cell}.tif") as raster:
        heights = sheet(raster.read(1), raster.transform)
    stations = [Site(town, *position, real_hours(data))]
    if town == "Timaru":  # nearer the middle of the outline, but farther from the burners
        stations.append(Site("Washdyke", 171.242, -44.356, real_hours(data).iloc[:, :3] + 1))
    sheets = {f"dem_1m/2193/{sheet_name}.tiff": heights}
    return World(real_layers(data, box), sheets=sheets, ecan=stations, page_rows=100)


def siting_of(path):
    """On a coarse grid and flat ground, to be quick."""
    keys = read_toml(path) | {"grid": {"cell_m": 150}, "robustness": {"draws": 100}}
    return calculate(validate(Study, keys | {"terrain": None}, path)).stages.siting


@pytest.mark.parametrize("town", TOWNS)
def test_the_ranking_is_that_of_the_files(real_data, mirror, tmp_path, town):
    mirror.reset(real_world(real_data, town))
    finished = command("init", "--town", town, "--download", "--out", tmp_path / "study.toml")
    assert finished.out.count("Warning:") == 2, finished  # no addresses or roads are served
    longitude, latitude = TOWNS[town][0]
    areas = gpd.read_file(real_data / POLYGONS, bbox=TOWNS[town][1])
    areas[areas["UR2018_V1_00_NAME"] == town].to_file(tmp_path / "areas.gpkg")
    lines = (real_data / COUNTS).read_text(encoding="utf-8").splitlines(keepends=True)
    codes = set(areas["SA12018_V1_00"])
    nearby = [line for line in lines if line.partition(",")[0].strip('"') in codes]
    (tmp_path / "counts.csv").write_text("".join([lines[0], *nearby]), encoding="utf-8")
    households = (
        "census_2018_main_types_of_heating_total_responses_total_occupied_private_dwellings"
    )
    by_hand = write_study(
        tmp_path,
        "by_hand.toml",
        inventory=read_toml(tmp_path / "study.toml")["inventory"],
        areas={"file": "areas.gpkg"},
        census={"file": "counts.csv", "households": households},
        sites={"file": real_data / GROUNDS, "where": {"use": "School"}},
        weather={"files": [real_data / WEATHER], "stamp": "start"}
        | {"latitude": latitude, "longitude": longitude},
    )
    downloaded, expected = siting_of(tmp_path / "study.toml").sites, siting_of(by_hand).sites
    assert len(expected) > 5
    assert downloaded["name"].tolist() == expected["name"].tolist()
    assert downloaded["score_ug_m3"].tolist() == pytest.approx(expected["score_ug_m3"].tolist())


@pytest.mark.parametrize(
    ("town", "network", "name", "position", "doubts"),
    [
        ("Invercargill", "southland", "Pomona Street", (168.370, -46.432), set()),
        ("Taupō", "noaa", "TAUPO AWS", (176.067, -38.733), {"far_station"}),
        ("Tokoroa", "kiwis", "Billah St", (175.858, -38.222), set()),
    ],
)
def test_smoky_towns_get_a_decision(
    real_data, mirror, tmp_path, town, network, name, position, doubts
):
    hours = real_hours(real_data).iloc[: 31 * 24, :3]
    hours.index += pd.DateOffset(years=date.today().year - (date.today().month < 9) - 2015)
    if hours.index[0] < pd.Timestamp.today() - pd.Timedelta(days=364):  # Southland keeps a year
        hours.index += pd.Timedelta(days=330)
    hours.columns = ["Wind Direction|degrees", "Wind Speed|m/s", "Air Temperature|°C"]
    box = point_of(position, 2193).buffer(8_000).bounds
    station = Site(name, *position, hours, code="NZM00093245")
    mirror.reset(World(real_layers(real_data, box), **{network: [station]}))
    finished = command("init", "--town", town, "--download", "--out", tmp_path / "study.toml")
    assert finished.status == 0, finished
    decision = siting_of(tmp_path / "study.toml").decision
    assert decision.action in ("establish", "look_elsewhere", "survey_first")
    assert {"far_station"} & set(decision.doubts) == doubts


def test_real_roads_arrive_whole(real_data, mirror, client, services):
    block = shapely.box(1_748_000, 5_426_000, 1_748_100, 5_426_100)
    box = block.buffer(1_000, join_style="mitre")
    roads = gpd.read_file(real_data / "roads/wellington_roads.gpkg", bbox=box.buffer(200).bounds)
    mirror.reset(World({"Roads": roads}, page_rows=200))
    length_m = fetch_roads(client, services.roads, block).length.sum()
    assert length_m == pytest.approx(roads.intersection(box).length.sum())
    assert len(mirror.asked("resultOffset")) > 1
