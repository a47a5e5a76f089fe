"""Time airshed beside its peers on real data, and print the table in docs/performance.md.

python benchmarks/run.py DATA_FOLDER [gridding] [city] [surface] [scaling] [country] [start]
"""

import os
import platform
import shutil
import sys
import tempfile
import warnings
from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from measuring import allocated_gib, command, fastest
from peers import PEERS, cells_of

import airshed

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests"))
import direct_sum  # noqa: E402
from studies import write_study  # noqa: E402

Rows = Iterator[tuple[str, str, str, bool]]  # work, target, measured, and whether it was met

DATA = Path(sys.argv[1]).resolve()
WORK = Path(tempfile.mkdtemp())
TOTALS = ROOT / "data/dargaville_totals.csv"  # four sectors, three pollutants, two periods
SCHOOLS = {"file": DATA / "sites/schools_directory.csv"}
SIX_YEARS = {
    "files": [DATA / "weather/auckland_glen_eden_2016-2021.csv.gz"],
    "timezone": "+12:00",
    "overrule_timezone": True,
}
SAMPLED_RECEPTORS = 20


def study(town: str) -> Path:
    areas = {"file": DATA / f"towns/{town}_sa1_2018.gpkg"}
    keys = {"inventory": {"totals": TOTALS}, "weather": SIX_YEARS, "sites": SCHOOLS}
    return write_study(WORK, f"{town}.toml", areas=areas, **keys)


@cache
def results(town: str) -> airshed.Results:
    return airshed.run(study(town))


def gridded(areas: gpd.GeoDataFrame):
    inventory = results("christchurch").stages.inventory
    return airshed.grid_emissions(airshed.allocate(inventory, areas))


def christchurch() -> gpd.GeoDataFrame:
    areas = results("christchurch").areas
    return areas.rename(columns={"wood_homes": "wood", "pm10_kg_day": "kg"})[
        ["wood", "kg", "geometry"]
    ]


@cache
def peer(name: str) -> tuple[float, np.ndarray]:
    areas = christchurch()
    cells = cells_of(gridded(areas).grid)
    return fastest(lambda: PEERS[name](areas, cells.copy()))  # a copy has no spatial index yet


def gridding() -> Rows:
    areas = christchurch()
    seconds, density = fastest(lambda: gridded(areas).density().sum("sector"))
    ours = density.to_numpy().ravel() * 0.05**2
    for name in PEERS:
        theirs_s, theirs = peer(name)
        gap = abs(ours - theirs).max() / theirs.max()
        yield (
            f"Allocating and gridding Christchurch, against {name}",
            "8 times faster, same cells",
            f"{theirs_s / seconds:.0f} times ({seconds:.2f} s, {theirs_s:.1f} s); cells differ by "
            f"{gap:.0e} of the highest",
            theirs_s >= 8 * seconds and gap < 1e-6,
        )


def city() -> Rows:
    seconds, gib = command("run", study("christchurch"), "--data-only")
    ratio = seconds / peer("geopandas.overlay")[0]
    yield (
        "`run --data-only` for Christchurch",
        "1.5 times the overlay; 1.5 GiB",
        f"{ratio:.2f} times ({seconds:.1f} s); {gib:.2f} GiB",
        ratio <= 1.5 and gib <= 1.5,
    )


def surface() -> Rows:
    stages = results("dargaville").stages
    density = stages.maps.gridded.density().sel(sector=["heating"])
    hours, shares = stages.weather.hours, stages.inventory.hourly_shares
    seconds, exposure = fastest(lambda: airshed.exposure_surface(density, hours, shares))
    sources, kg = direct_sum.cells_as_points(density[0])
    arguments = (sources, kg, sources[:SAMPLED_RECEPTORS] + 1, hours[hours["episode"]])
    sample_s, _ = fastest(
        lambda: direct_sum.hourly_concentrations(*arguments, shares.loc["heating"]), repeats=1
    )
    direct_s = sample_s * exposure.size / SAMPLED_RECEPTORS
    yield (
        f"Exposure surface for Dargaville, {hours['episode'].sum():,} episode hours",
        "1,000 times a direct sum",
        f"{float(f'{direct_s / seconds:.2g}'):,.0f} times ({seconds:.3f} s, {direct_s:,.0f} s)",
        direct_s >= 1000 * seconds,
    )


def scaling() -> Rows:
    stages, one = results("christchurch").stages, christchurch()
    hours, shares = stages.weather.hours, stages.inventory.hourly_shares
    size_m = np.diff(one.total_bounds.reshape(2, 2), axis=0)[0]
    tiles = [
        one.set_geometry(shapely.transform(one.geometry, partial(np.add, size_m * place)), crs=2193)
        for place in np.ndindex(5, 2)
    ]
    costs = []
    for areas in (one, pd.concat(tiles, ignore_index=True)):
        work = partial(lambda a: airshed.rank_sites(gridded(a), hours, stages.town.sites), areas)
        costs.append((fastest(work, repeats=2)[0], allocated_gib(work)))
    time_ratio, memory_ratio = np.divide(costs[1], costs[0])
    yield (
        "Ten times Christchurch's polygons and area, from allocation to ranking",
        "12 times the time and memory",
        f"{time_ratio:.1f} times the time; {memory_ratio:.1f} times the memory",
        max(time_ratio, memory_ratio) <= 12,
    )
    for town in ("christchurch", "dargaville"):
        sources = results(town).stages.maps.gridded.sources()
        short_s, long_s = (
            fastest(partial(airshed.exposure_surface, sources, record, shares), 5)[0]
            for record in (hours, pd.concat([hours] * 10))
        )
        yield (
            f"Ten times the hours, in {town.capitalize()}'s surface step",
            "2 times the time",
            f"{long_s / short_s:.2f} times",
            long_s <= 2 * short_s,
        )


def country() -> Rows:
    classes = [f"{size} urban area" for size in ("Major", "Large", "Medium", "Small")]
    heating = {"kg_per_household": {"wood": 17, "coal": 7}, "factors": "dargaville-2023"}
    keys = {
        "batch": {"town": "UR2018_V1_00_NAME"},
        "inventory": {"heating": heating},
        "areas": {
            "file": DATA / "national/sa1_2018_polygons.gpkg",
            "where": {"IUR2018_V1_00_NAME": classes},
        },
        "census": {"file": DATA / "national/sa1_2018_heating_fuel_2006_2013_2018.csv"},
        "sites": SCHOOLS,
    }
    stated = {"stated": {"wind_from_deg": 270}}
    for name, weather in {"a stated wind": stated, "six years of hours each": SIX_YEARS}.items():
        line = ["batch", write_study(WORK, weather=weather, **keys), "--data-only"]
        seconds, gib = command(*line, "--out", WORK / name, repeats=1)
        rerun_s, _ = command(*line, "--out", WORK / name, repeats=1)
        yield (
            f"All {len(pd.read_csv(WORK / name / 'towns.csv'))} urban areas, data only, {name}",
            "3 minutes; 4 GiB",
            f"{seconds:.0f} s; {gib:.1f} GiB; a rerun {rerun_s:.0f} s",
            seconds <= 180 and gib <= 4,
        )


def start() -> Rows:
    for line, limit_s in ((["demo", WORK / "demo"], 15), (["--help"], 0.3)):
        seconds, _ = command(*line)
        yield f"`airshed {line[0]}`", f"{limit_s} s", f"{seconds:.2f} s", seconds <= limit_s


def main() -> None:
    warnings.simplefilter("ignore")
    known = {work.__name__: work for work in (gridding, city, surface, scaling, country, start)}
    print(f"{os.cpu_count()} cores, {platform.platform()}, Python {platform.python_version()}\n")
    print("| Work | Target | Measured | Met |\n|---|---|---|---|")
    try:
        for name in sys.argv[2:] or known:
            for *cells, met in known[name]():
                print("|", " | ".join(cells), "|", "yes" if met else "**no**", "|", flush=True)
    finally:
        shutil.rmtree(WORK)


if __name__ == "__main__":
    main()
