"""Invent the demo's town and weather: python scripts/make_demo.py [FOLDER]

Nothing made here is real. It only resembles a small river town in Northland: about as many homes
and burners as Dargaville has, mild windy days, and a light easterly drift on cold nights.
"""

import sys
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import rasterio
import shapely
from rasterio.transform import from_origin
from scipy.signal import lfilter
from shapely import affinity

SEED = 2023
CENTRE = (1_678_500, 6_022_500)  # NZTM
STREET_ANGLE_DEG = 18
BLOCK_M = (180, 140)
HOUSEHOLDS = 1_900

# Name, and the column and row of the street block that it fills.
SCHOOLS = {
    "Invented West School": (-4, 1),
    "Invented Central School": (-1, 2),
    "Invented East School": (5, 1),
    "Invented Hill College": (-2, 6),
    "Invented Riverside Kura": (1, -2),
}

SUBURBS = {
    "West End": (-800, 100),
    "Hilltop": (-200, 850),
    "Central": (50, 50),
    "East End": (850, 100),
}
# The streets that run along the river, from south to north, and those that cross them, from west.
TREES = "Rata Rimu Kauri Totara Matai Miro Kowhai Karaka Nikau Puriri Tawa Titoki Manuka Ngaio"
BIRDS = "Tui Kea Weka Kiwi Kaka Ruru Huia Kotare Kereru Pukeko Titi Tara Kuaka Kahu Moa Whio Hihi"


def on_the_map(table: dict, shapes: list) -> gpd.GeoDataFrame:
    """Turn shapes drawn square to the streets, and move them to their place."""
    turned = [affinity.rotate(shape, STREET_ANGLE_DEG, origin=(0, 0)) for shape in shapes]
    moved = [affinity.translate(shape, *CENTRE) for shape in turned]
    return gpd.GeoDataFrame(table, geometry=moved, crs=2193)


def block(column: int, row: int) -> shapely.Polygon:
    width_m, height_m = BLOCK_M
    return shapely.box(
        column * width_m, row * height_m, (column + 1) * width_m, (row + 1) * height_m
    )


def river_bank(x_m: np.ndarray) -> np.ndarray:
    return -420 + 190 * np.sin(x_m / 620 + 2.6)


def town_outline() -> shapely.Polygon:
    x_m = np.linspace(-1750, 1900, 50)
    inland = [(2000, 500), (1500, 1250), (600, 1400), (200, 1800), (-1000, 1650), (-1900, 800)]
    return shapely.Polygon([*zip(x_m, river_bank(x_m), strict=True), *inland])


def built_blocks(random: np.random.Generator) -> list[shapely.Polygon]:
    """Street blocks in a ragged oval, with a suburb running up the hill."""
    blocks = []
    for column in range(-8, 8):
        for row in range(-5, 10):
            x_m, y_m = block(column, row).centroid.coords[0]
            in_oval = np.hypot(x_m / 1250, (y_m - 100) / 720) < random.uniform(0.9, 1.1)
            on_hill = -560 < x_m < 200 and 0 < y_m < 1150
            if (in_oval or on_hill) and y_m > river_bank(x_m) + 20:
                blocks.append(block(column, row))
    return blocks


def make_areas(blocks: list, random: np.random.Generator) -> tuple[gpd.GeoDataFrame, pd.DataFrame]:
    """Neighbouring blocks grouped into census areas, ringed by a few large rural ones."""
    outline = town_outline()
    centres = shapely.get_coordinates(shapely.centroid(blocks))
    seeds = centres[2::4] + random.normal(0, 25, centres[2::4].shape)
    nearest = np.linalg.norm(centres[:, None] - seeds, axis=2).argmin(axis=1)
    urban = [
        shapely.union_all(np.array(blocks)[nearest == seed]) & outline
        for seed in np.unique(nearest)
    ]
    rural_seeds = shapely.MultiPoint([(-1500, 100), (-1000, 1200), (700, 1200), (1600, 200)])
    farmland = outline - shapely.union_all(blocks)
    rural = [
        cell & farmland for cell in shapely.voronoi_polygons(rural_seeds, extend_to=outline).geoms
    ]

    x_m, y_m = shapely.get_coordinates(shapely.centroid(urban)).T
    shops = np.exp(-((np.hypot(x_m - 350, y_m + 250) / 380) ** 2))
    old_houses = np.exp(-((np.hypot(x_m + 350, y_m - 200) / 550) ** 2))
    homes = shapely.area(urban) * (1 - 0.8 * shops) * random.uniform(0.7, 1.3, len(urban))
    homes = np.r_[homes / homes.sum() * HOUSEHOLDS * 0.95, 36, 30, 24, 3]
    wood = homes * np.r_[0.24 + 0.34 * old_houses, [0.55] * len(rural)]

    codes = [f"INV{number:03}" for number in range(1, len(homes) + 1)]
    census = pd.DataFrame({"code": codes, "households": homes, "wood_burner": wood}).set_index(
        "code"
    )
    census = (census / 3).round().astype(int) * 3
    census["coal_burner"] = 3 * np.isin(census.index, random.choice(codes[:-1], 2, replace=False))
    census = census.astype(str)
    census.loc[codes[-1], ["wood_burner", "coal_burner"]] = "..C"
    middles = shapely.get_coordinates(shapely.centroid(urban))
    suburb = np.linalg.norm(middles[:, None] - list(SUBURBS.values()), axis=2).argmin(axis=1)
    suburbs = [list(SUBURBS)[number] for number in suburb] + [None] * len(rural)
    return on_the_map({"code": codes, "suburb": suburbs}, urban + rural), census


def make_roads(blocks: list) -> gpd.GeoDataFrame:
    outline = town_outline()
    streets = shapely.line_merge(shapely.union_all(shapely.boundary(blocks)) & outline)
    highway = shapely.LineString([(-2100, 260), (-1260, 0), (1260, 0), (2200, 330)])
    hill_road = shapely.LineString([(0, 0), (0, 1120), (260, 2000)])
    streets = streets - highway - hill_road
    rulers = {
        f"{tree} Street": shapely.box(-3000, row * BLOCK_M[1] - 0.01, 3000, row * BLOCK_M[1] + 0.01)
        for row, tree in enumerate(TREES.split(), -5)
    } | {
        f"{bird} Road": shapely.box(
            column * BLOCK_M[0] - 0.01, -3000, column * BLOCK_M[0] + 0.01, 3000
        )
        for column, bird in enumerate(BIRDS.split(), -8)
    }
    links = shapely.get_parts(streets)
    xy, link = shapely.get_coordinates(links, return_index=True)
    edges = shapely.linestrings(np.stack([xy[:-1], xy[1:]], axis=1)[link[:-1] == link[1:]])
    named = {
        name: shapely.line_merge(shapely.MultiLineString([*along]))
        for name, ruler in rulers.items()
        if len(along := edges[shapely.within(edges, ruler)])
    }
    table = {
        "name": [*named, "Invented Highway", "Invented Hill Road"],
        "vehicles_per_day": [400] * len(named) + [6_000, 2_000],
    }
    return on_the_map(table, [*named.values(), highway, hill_road])


def write_elevation(path: Path) -> None:
    """A river flat that rises inland, with a hill in the north and a gully on each side of it."""
    east_m, north_m = np.meshgrid(np.arange(-3580, 3600, 40), np.arange(3380, -2600, -40))
    turned = (east_m + 1j * north_m) * np.exp(-1j * np.radians(STREET_ANGLE_DEG))
    x_m, y_m = turned.real, turned.imag
    from_river_m = abs(y_m - river_bank(x_m) + 60)
    height_m = 3 + 0.004 * from_river_m + 0.0005 * (x_m + 4500)
    for x, y, top_m in [(-200, 1250, 55), (-2000, 1500, 70), (1700, 1700, 60)]:
        height_m += top_m * np.exp(-((np.hypot(x_m - x, y_m - y) / 600) ** 2))
    place = {"crs": 2193, "transform": from_origin(CENTRE[0] - 3600, CENTRE[1] + 3400, 40, 40)}
    rows, columns = height_m.shape
    packing = {"dtype": "int16", "compress": "deflate", "predictor": 2}
    with rasterio.open(path, "w", "GTiff", columns, rows, 1, **place, **packing) as raster:
        raster.write(np.rint(100 * height_m), 1)
        raster.scales, raster.units = [0.01], ["metre"]


def make_weather(random: np.random.Generator) -> pd.DataFrame:
    """Two years of hours, in which a slow swing decides between windy and settled spells."""
    times = pd.date_range("2022-01-01", "2023-12-31 23:00", freq="h", tz="+12:00")

    def swing(memory_hours: float) -> np.ndarray:
        kept = np.exp(-1 / memory_hours)
        return lfilter([np.sqrt(1 - kept**2)], [1, -kept], random.normal(size=len(times)))

    summer = np.cos(2 * np.pi * (times.day_of_year.to_numpy() - 30) / 365)
    afternoon = np.cos(2 * np.pi * (times.hour.to_numpy() - 14.5) / 24)
    settled = 1 / (1 + np.exp(-1.8 * swing(40) + 0.4 * summer))
    drift = settled * np.clip(0.6 - afternoon, 0, 1)

    speed_ms = (6 - 3.6 * settled) * (1 + 0.25 * afternoon) * (1 - 0.6 * drift)
    speed_ms *= np.exp(0.3 * swing(3))
    speed_ms[speed_ms < 0.55] = 0
    weather_wind = np.exp(1j * np.radians(235 + 65 * swing(30)))
    night_wind = np.exp(1j * np.radians(85 + 35 * swing(6)))
    blend = (1 - drift) * weather_wind + 1.8 * drift * night_wind
    direction_deg = (np.angle(blend, deg=True) + random.normal(0, 12, len(times))).round() % 360
    temperature_c = 15.6 + 4 * summer + (1.5 + 3 * settled) * afternoon - 1.5 * drift
    return pd.DataFrame(
        {
            "time": times.strftime("%Y-%m-%d %H:%M"),
            "wind_speed_ms": speed_ms.round(1),
            "wind_from_deg": pd.Series(direction_deg, dtype="Int64").mask(speed_ms == 0),
            "temperature_c": (temperature_c + 1.5 * swing(24)).round(1),
        }
    )


def main(folder: Path) -> None:
    random = np.random.default_rng(SEED)
    blocks = built_blocks(random)
    areas, census = make_areas(blocks, random)
    grounds = [block(*place).buffer(-10, join_style="mitre") for place in SCHOOLS.values()]
    layers = {
        "areas": areas,
        "roads": make_roads(blocks),
        "schools": on_the_map({"name": list(SCHOOLS)}, grounds),
    }
    for part in ("boundaries", "met"):
        (folder / part).mkdir(parents=True, exist_ok=True)
    for name, layer in layers.items():
        path = folder / "boundaries" / f"invented_{name}.geojson"
        layer.to_file(path, driver="GeoJSON", COORDINATE_PRECISION=3)
    write_elevation(folder / "boundaries/invented_elevation.tif")
    census.to_csv(folder / "boundaries/invented_census.csv", lineterminator="\n")
    make_weather(random).to_csv(
        folder / "met/invented_weather.csv", index=False, lineterminator="\n"
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parents[1] / "data")
