"""Time airshed beside its peers on real data, and print the table in docs/performance.md.

python benchmarks/run.py DATA_FOLDER [gridding] [city] [terrain] [stacks] [sensors] [surface]
[workspace] [records] [scaling] [large] [country] [start]
"""

import compileall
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
import rasterio
import shapely
from measuring import allocated_gib, command, fastest
from peers import PEERS, cells_of
from surveys import LAYOUTS, MINUTES, write_survey

import airshed

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests"))
import direct_sum  # noqa: E402
import real_studies  # noqa: E402
from studies import write_study  # noqa: E402

Rows = Iterator[tuple[str, str, str, bool]]  # work, target, measured, and whether it was met

DATA = Path(sys.argv[1]).resolve()
WORK = Path(tempfile.mkdtemp())
TOTALS = ROOT / "data/dargaville_totals.csv"  # four sectors, three pollutants, two periods
SCHOOLS = {"file": DATA / "sites/schools_directory.csv"}
LAWA = DATA / "monitors/lawa_daily_pm_2016-2022.csv.gz"
SIX_YEARS = {
    "files": [DATA / "weather/auckland_glen_eden_2016-2021.csv.gz"],
    "timezone": "+12:00",
    "overrule_timezone": True,
}
SAMPLED_RECEPTORS = 20


def study(town: str, **changes: dict) -> Path:
    areas = {"file": DATA / f"towns/{town}_sa1_2018.gpkg"}
    keys = {"inventory": {"totals": TOTALS}, "weather": SIX_YEARS, "sites": SCHOOLS} | changes
    return write_study(WORK, f"{town}.toml", areas=areas, **keys)


@cache
def results(town: str) -> airshed.Results:
    return airshed.run(study(town))


def gridded(areas: gpd.GeoDataFrame):
    inventory = results("christchurch").stages.inventory
    return airshed.grid_emissions(airshed.allocate(inventory, areas))


def christchurch() -> gpd.GeoDataFrame:
    """The polygons, with the `kg` that their count of `wood` alone gives them."""
    areas = results("christchurch").areas
    areas = areas.rename(columns={"wood_homes": "wood"})[["wood", "geometry"]]
    return areas.assign(kg=gridded(areas).allocation.to_geodataframe()["pm10_kg_day"].to_numpy())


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
    for flags, times in ((["--data-only"], 0.8), ([], 2)):
        seconds, gib = command("run", study("christchurch"), *flags, "--out", WORK / "city")
        ratio = seconds / peer("geopandas.overlay")[0]
        yield (
            f"`{' '.join(['run', *flags])}` for Christchurch",
            f"{times} times the overlay; 1 GiB",
            f"{ratio:.2f} times ({seconds:.1f} s); {gib:.2f} GiB",
            ratio <= times and gib <= 1,
        )


def terrain() -> Rows:
    file = real_studies.wainuiomata(DATA, WORK)
    seconds, _ = fastest(lambda: airshed.run(file).stages.siting.terrain_exposure)
    whole_s, _ = command("run", file, "--data-only", "--out", WORK / "terrain")
    measured = f"{seconds:.1f} s; as a command, {whole_s:.1f} s"
    yield "Wainuiomata with terrain: both surfaces and 150 points", "3 s", measured, seconds <= 3


def scattered(town: str, count: int) -> gpd.GeoSeries:
    areas = results(town).areas.sample(count, replace=True, random_state=1)
    return areas.sample_points(1, rng=1).centroid.reset_index(drop=True)


def with_stacks(count: int) -> Path:
    places = scattered("rangiora", count)
    table = {"source": [f"Stack {n}" for n in places.index], "pm10_kg_per_day": 20 / count}
    table |= {"easting": places.x, "northing": places.y}
    table["release_height_m"] = np.linspace(8, 60, count)
    pd.DataFrame(table).to_csv(WORK / "stacks.csv", index=False)
    industry = {"industry": {"activity": "stacks.csv"}}
    return study("rangiora", inventory=real_studies.FROM_THE_CENSUS | industry)


def adding_a_site(town: str) -> tuple[float, float]:
    """The seconds of a cold run, and of a workspace's run with a new site each time."""
    file, places = study(town), iter(scattered(town, 3).to_crs(4326))
    cold_s, _ = fastest(lambda: airshed.run(file))
    kept = airshed.Workspace(file)
    kept.run()

    def add() -> None:
        place = next(places)
        kept.run({"sites": {"add": [{"name": "New", "longitude": place.x, "latitude": place.y}]}})

    return cold_s, fastest(add)[0]


def workspace() -> Rows:
    cold_s, warm_s = adding_a_site("christchurch")
    measured = f"{warm_s / cold_s:.2f} of it ({warm_s:.2f} s, {cold_s:.1f} s)"
    work = "Adding a site to Christchurch in a `Workspace`"
    yield work, "A third of a cold run", measured, warm_s <= cold_s / 3
    _, warm_s = adding_a_site("rangiora")
    yield "Adding a site to Rangiora in a `Workspace`", "1 s", f"{warm_s:.2f} s", warm_s <= 1


def stacks() -> Rows:
    seconds, gib = command("run", with_stacks(200), "--data-only", "--out", WORK / "stacks")
    work = "`run --data-only` for Rangiora with 200 stacks of different heights"
    yield work, "8 s", f"{seconds:.1f} s; {gib:.2f} GiB", seconds <= 8


@cache
def survey(count: int, layout: str) -> dict:
    return write_survey(WORK / f"{layout} {count}", scattered("rangiora", count), layout)


def sensors() -> Rows:
    for layout, words in LAYOUTS.items():
        file = study("rangiora", sensors=survey(50, layout))
        seconds, gib = command("run", file, "--out", WORK / "sensors", repeats=1)
        work = f"`run` with 50 sensors' {50 * len(MINUTES) / 1e6:.1f} million readings, in {words}"
        yield work, "20 s; 2 GiB", f"{seconds:.1f} s; {gib:.2f} GiB", seconds <= 20 and gib <= 2


def with_records(copies: int) -> Path:
    """Twenty of LAWA's monitors, so many times over."""
    days = pd.read_csv(LAWA).drop(columns="lawa_site_id")
    days = days[days["site_name"].isin(days["site_name"].unique()[:20])]
    renamed = [days.assign(site_name=days["site_name"] + f" {n}") for n in range(copies)]
    pd.concat(renamed).to_csv(file := WORK / f"records {copies}.csv", index=False)
    return write_study(WORK, f"{file.stem}.toml", measurements={"file": file})


def records() -> Rows:
    file = write_study(WORK, measurements={"file": LAWA})
    seconds, gib = command("run", file, "--data-only", "--out", WORK / "records")
    work = "`run --data-only` on seven years of LAWA's 65 monitors"
    yield work, "10 s; 1 GiB", f"{seconds:.1f} s; {gib:.2f} GiB", seconds <= 10 and gib <= 1


def large() -> Rows:
    cell_m = 50 * (results("rangiora").exposure.size / 9e6) ** 0.5 * 0.97
    file = study("rangiora", grid={"cell_m": round(cell_m, 2)})
    seconds, gib = command("run", file, "--data-only", "--out", WORK / "cells", repeats=1)
    with rasterio.open(WORK / "cells/exposure_pm10.tif") as raster:
        work = f"`run --data-only` on {raster.width * raster.height / 1e6:.1f} million cells"
    yield work, "2 GiB", f"{gib:.2f} GiB; {seconds:.0f} s", gib <= 2


def surface() -> Rows:
    stages = results("dargaville").stages
    density = stages.maps.gridded.density().sel(sector=["heating"])
    hours, shares = stages.weather.hours, stages.inventory.hourly_shares
    seconds, exposure = fastest(lambda: airshed.exposure_surface(density, hours, shares))
    sources, kg = direct_sum.cells_as_points(density[0])
    arguments = (sources, kg, sources[:SAMPLED_RECEPTORS] + 1, hours[hours["episode"]])
    sample_s, _ = fastest(
        lambda: direct_sum.hourly_concentrations(*arguments, shares.loc["heating"], layer_m=30),
        repeats=1,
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
    hours = stages.weather.hours
    size_m = np.diff(one.total_bounds.reshape(2, 2), axis=0)[0]
    tiles = [
        one.set_geometry(shapely.transform(one.geometry, partial(np.add, size_m * place)), crs=2193)
        for place in np.ndindex(5, 2)
    ]
    sites, plain = stages.town.sites, gridded(one)
    years = [hours.set_axis(hours.index + pd.Timedelta(days=2922 * n)) for n in range(10)]

    def points(count: int) -> gpd.GeoDataFrame:
        places = scattered("christchurch", count)
        return gpd.GeoDataFrame({"name": places.index.astype(str)}, geometry=places)

    def ranking(areas: gpd.GeoDataFrame) -> None:
        airshed.rank_sites(gridded(areas), hours, sites)

    def monitored(monitors: gpd.GeoDataFrame) -> None:
        airshed.rank_sites(plain, hours, sites, monitors=monitors)

    def surveyed(section: dict) -> None:
        airshed.run(study("rangiora", sensors=section))

    for what, work, inputs in [
        ("polygons and area", ranking, (one, pd.concat(tiles, ignore_index=True))),
        ("hours", lambda h: airshed.rank_sites(plain, h, sites), (hours, pd.concat(years))),
        ("sites", partial(airshed.rank_sites, plain, hours), (points(140), points(1400))),
        ("stacks", lambda count: airshed.run(with_stacks(count)), (50, 500)),
        ("sensors", surveyed, (survey(10, "wide"), survey(100, "wide"))),
        ("monitors weighed as sites", monitored, (points(20), points(200))),
        ("monitors' records", airshed.run, (with_records(1), with_records(10))),
    ]:
        jobs = [partial(work, given) for given in inputs]
        few, many = ((fastest(job, repeats=2)[0], allocated_gib(job)) for job in jobs)
        time_ratio, memory_ratio = np.divide(many, few)
        yield (
            f"Ten times the {what}",
            "12 times the time and memory",
            f"{time_ratio:.1f} times the time; {memory_ratio:.1f} times the memory",
            max(time_ratio, memory_ratio) <= 12,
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
            "60 s; 4 GiB",
            f"{seconds:.0f} s; {gib:.1f} GiB; a rerun {rerun_s:.0f} s",
            seconds <= 60 and gib <= 4,
        )


def start() -> Rows:
    for line, limit_s in ((["demo", WORK / "demo"], 15), (["--help"], 0.3)):
        seconds, _ = command(*line)
        yield f"`airshed {line[0]}`", f"{limit_s} s", f"{seconds:.2f} s", seconds <= limit_s


def main() -> None:
    warnings.simplefilter("ignore")
    compileall.compile_dir(Path(airshed.__file__).parent, quiet=1)  # as pip does on installing
    works = (gridding, city, terrain, stacks, sensors, records, surface, workspace, scaling, large)
    known = {work.__name__: work for work in (*works, country, start)}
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
