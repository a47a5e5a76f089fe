"""The studies of real towns behind docs/validation.md. Each is written into a folder."""

from pathlib import Path

import geopandas as gpd

from studies import write_study, write_totals

RANGIORA = {"latitude": -43.3075, "longitude": 172.5953}
GLEN_EDEN = {"latitude": -36.92214, "longitude": 174.652}
WAINUIOMATA_SA2S = [
    *("Arakura", "Glendale", "Homedale East", "Homedale West"),
    *("Wainuiomata Central", "Wainuiomata West"),
]
FROM_THE_CENSUS = {"heating": {"kg_per_household": {"wood": 17}, "factors": "dargaville-2023"}}
POLYGONS = "national/sa1_2018_polygons.gpkg"
COUNTS = "national/sa1_2018_heating_fuel_2006_2013_2018.csv"


def dargaville(data, folder):
    return write_study(
        folder,
        inventory={"totals": Path(__file__).parents[1] / "data/dargaville_totals.csv"},
        areas={"file": data / "towns/dargaville_sa1_2018.gpkg"},
        weather={"stated": {"wind_from_deg": 90, "spread_deg": 25, "wind_speed_ms": 1.0}},
        sites={"file": data / "sites/schools_directory.csv"},
    )


def rangiora(data, folder):
    return write_study(
        folder,
        pollutant="pm25",
        inventory=FROM_THE_CENSUS,
        areas={"file": data / "towns/rangiora_sa1_2018.gpkg"},
        weather={"files": [data / "weather/ecan_rangiora_2015-08_09.csv"], **RANGIORA},
        episodes={"months": [8, 9]},
    )


def glen_eden(data, folder):
    """The SA1s whose middles are within 3 km of the station."""
    station = gpd.GeoSeries.from_xy([GLEN_EDEN["longitude"]], [GLEN_EDEN["latitude"]], crs=4326)
    around = station.to_crs(2193)[0].buffer(3000)
    areas = gpd.read_file(data / POLYGONS, bbox=around.bounds)
    areas[areas.centroid.within(around)].to_file(folder / "areas.gpkg")
    record = {"files": [data / "weather/auckland_glen_eden_2016-2021.csv.gz"], **GLEN_EDEN}
    return write_study(
        folder,
        pollutant="pm25",
        inventory=FROM_THE_CENSUS,
        areas={"file": "areas.gpkg"},
        census={"file": data / COUNTS},
        weather=record
        | {"timezone": "+12:00", "overrule_timezone": True, "wind_speed_unit": "m/s"},
    )


def aermod_case(data, folder):
    areas = {"file": data / "towns/rangiora_sa1_2018.gpkg"}
    return _reference_case(data, folder, "rangiora_aermod.csv", RANGIORA, areas=areas)


def wainuiomata(data, folder):
    return _reference_case(
        *(data, folder, "wainuiomata_calpuff.csv", {"latitude": -41.2559, "longitude": 174.9480}),
        areas={"file": data / POLYGONS, "where": {"SA22018_V1_00_NAME": WAINUIOMATA_SA2S}},
        census={"file": data / COUNTS},
        terrain={"file": data / "elevation/wainuiomata_30m.tif"},
    )


def _reference_case(data, folder, points, station, **keys):
    write_totals(folder, "heating,wood,pm10,100")
    weather = data / "reference/rangiora_weather_15_days.csv"
    return write_study(
        folder,
        inventory={"totals": "totals.csv"},
        weather={"files": [weather], "stamp": "start", **station},
        sites={"file": data / "reference" / points},
        **keys,
    )
