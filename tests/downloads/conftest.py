"""An invented country, served on this machine. No test can reach anything else."""

import time
from types import SimpleNamespace

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from rasterio.transform import Affine

import builders
from airshed import notes
from airshed.downloads import client as client_module
from airshed.downloads.client import Client
from airshed.downloads.services import load_services
from builders import EAST, LATITUDE, LONGITUDE, NORTH, layer, squares
from mirror import Mirror, Site, World, census_layer, sheet

ECAN_HEADINGS = ["Wind direction (Deg)", "Wind speed (m/s)", "Temperature 2m (DegC)"]


def winter(year=2024, days=31):
    """A July of hours, under ECan's headings."""
    with notes.collecting():
        hours = builders.mixed_hours(days)[["wind_from_deg", "wind_speed_ms", "temperature_c"]]
    times = pd.date_range(f"{year}-07-01 01:00", periods=len(hours), freq="h")
    return hours.round(2).set_axis(times).set_axis(ECAN_HEADINGS, axis="columns")


def invented_world():
    """Ōtaki is four blocks in a row, 800 m by 200 m. O'Brien's Bay is the next block east."""
    blocks = squares(*[(x, 0) for x in range(0, 1000, 200)], side=200)
    blocks["SA12023_V1_00"] = [f"700000{n}" for n in range(1, 6)]
    for year, wood in {2018: [36, 33, 30, 9, 6], 2023: [30, 27, -999, 12, 6]}.items():
        blocks[f"Wood burner {year}"] = wood
        blocks[f"Total stated {year}"], blocks[f"Total {year}"] = 60, 63
    far = [shapely.box(x, 9000, x + 99, 9099) for x in (0, 200, 400)]
    names = [
        "Ōtaki",
        "O'Brien's Bay",
        "Ōtaki Beach",
        "Tui (North District)",
        "Tui (South District)",
    ]
    towns = layer(
        *(shapely.box(0, 0, 800, 200), shapely.box(800, 0, 1000, 200), *far),
        UR2023_V1_00=["1001", "1002", "1003", "1004", "1005"],
        UR2023_V1_00_NAME=names,
    )
    grounds = squares(*[(x, 50) for x in (50, 250, 450, 650, 850)], side=80)
    grounds["name"] = ["West School", "Hospital", "St Mary's", "Hospice", "Bay School"]
    grounds["use_"] = ["School", "Hospital", None, None, "School"]
    grounds["use_type"] = ["Primary", "Public Hospital", "Composite", "Hospice", "Primary"]
    spots = [shapely.Point(x, y) for x in range(25, 1000, 50) for y in (25, 175)]
    lifecycle = ["Retired", *["Current"] * 39]
    roads = [shapely.LineString([(-9000, 100), (9000, 100)])]
    place = {"Latitude": str(LATITUDE - 0.002), "Longitude": LONGITUDE + 0.002}
    # The ground is the plane z = 100 + x / 100.
    heights = np.tile(100 + np.arange(-3980, 4000, 40) / 100, (200, 1))
    model = winter(pd.Timestamp.today().year - 1).fillna(0)
    return World(
        layers={
            "Urban_Rural_Areas_2023": towns,
            "by_SA1": census_layer(blocks, first_number=500),
            "by_SA2": squares((0, 0), (600, 0), side=600, SA22023_V1_00_NAME=["West", "East"]),
            "Facilities": grounds,
            "Addresses": layer(*spots, address_id=range(40), address_lifecycle=lifecycle),
            "Roads": layer(*roads, full_road_name=["Main Road"]),
        },
        schools=[
            {"Org_Name": "Nowhere School", "Status": "Open", "Latitude": None, "Longitude": None},
            {"Org_Name": "Old School", "Status": "Closed"} | place,
            {"Org_Name": "Point School", "Status": "Open"} | place,
        ],
        sheets={
            "dem_1m/2193/BW25.tiff": sheet(
                heights, Affine(40, 0, EAST - 4000, 0, -40, NORTH + 4000)
            )
        },
        ecan=[
            Site("Kerbside", LONGITUDE + 0.005, LATITUDE, winter().iloc[:, 2:]),
            Site("New Mast", LONGITUDE + 0.02, LATITUDE, winter(days=5)),
            Site("Park", LONGITUDE + 0.05, LATITUDE, winter().assign(**{"PM10 (ug/m3)": 20})),
            Site("Airfield", LONGITUDE + 0.1, LATITUDE, winter(2023)),
            Site("Distant", LONGITUDE + 1, LATITUDE, winter()),
        ],
        model=model.set_axis(["wind_direction_10m", "wind_speed_10m", "temperature_2m"], axis=1),
    )


@pytest.fixture(scope="session")
def served():
    world = invented_world()
    with Mirror(world) as server:
        yield SimpleNamespace(server=server, world=world)
        server.shutdown()


@pytest.fixture(autouse=True)
def mirror(served, monkeypatch):
    """The server, behaving well. Waits are recorded in `waits`, and not waited."""
    server, world = served.server, served.world
    server.reset(
        World(**vars(world) | {"layers": dict(world.layers), "sheets": dict(world.sheets)})
    )
    server.waits = []
    monkeypatch.setenv("AIRSHED_MIRROR", server.url)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    server.clock = lambda: time.monotonic() + sum(server.waits)
    monkeypatch.setattr(client_module, "sleep", server.waits.append)
    monkeypatch.setattr(client_module, "monotonic", server.clock)
    return server


@pytest.fixture(scope="session")
def services():
    return load_services()


@pytest.fixture
def client(services):
    client = Client(services.client)
    with client.session:
        yield client


@pytest.fixture
def town(mirror):
    return gpd.GeoDataFrame(mirror.world.layers["Urban_Rural_Areas_2023"].iloc[:1])


@pytest.fixture
def outline(town):
    return town.geometry.iloc[0]
