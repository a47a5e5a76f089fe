"""What a batch writes besides each town's results: its tables, and a receipt for each town."""

import json
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd

from airshed.errors import listed
from airshed.locks import patiently
from airshed.measurements.days import INSIDE_M
from airshed.measurements.need import Need
from airshed.notes import Note, warnings_among
from airshed.outputs.earlier import other_than_batch_in
from airshed.outputs.gis.vectors import write_geojson
from airshed.outputs.publish import publishing
from airshed.outputs.start_page import write_batch_start_page
from airshed.outputs.tables.csv_files import write_csv
from airshed.outputs.tables.dictionary import write_dictionary
from airshed.outputs.wording.verdict import recommendation
from airshed.results import Maps, Results, Stages

RECEIPT = ".airshed-batch.json"
BEST_SITES = 3
NOT_COMPARABLE = "With no weather of its own, its scores cannot be compared with other towns'."
TOWN_COLUMNS = (
    *("town", "status", "pollutant", "kg_per_day", "area_km2", "peak_kg_day_km2"),
    *("longitude", "latitude", "highest_ug_m3", "best_site", "score_ug_m3", "p_best", "tied_with"),
    *("emissions_from", "weather_from", "warnings", "problem", "folder"),
    *("decision", "decision_site", "confidence", "recommendation", "comparable", "caution"),
    *("need", "need_grounds", "monitored", "need_rank", "wood_homes_within_1_km"),
    *("winter_pm25_ug_m3", "winter_pm25_low_ug_m3", "winter_pm25_high_ug_m3"),
)
SITE_COLUMNS = (
    *("town", "rank", "name", "score_ug_m3", "p_best", "tied_with_first", "meets_constraints"),
    *("longitude", "latitude"),
)
_RESERVED_ON_WINDOWS = r"con|prn|aux|nul|(com|lpt)\d"


@dataclass(frozen=True)
class Outcome:
    """A town's row of the batch's table, and the rows of its best sites.

    `warnings_from_writing` came too late for the town's summary, so the batch must tell them.
    """

    town: dict[str, Any]
    sites: list[dict[str, Any]]
    warnings_from_writing: list[Note] = field(default_factory=list)


def outcome_of(results: Results, origins: Mapping[str, str], shares_weather: bool) -> Outcome:
    """The headline figures of a finished run."""
    study, stages = results.study, results.stages
    town: dict[str, Any] = {"town": study.name, "status": "done", "pollutant": study.pollutant}
    town |= {"warnings": len(warnings_among(results.notes)), **origins}
    if results.inventory is not None:
        winter = results.inventory.query("pollutant == @study.pollutant and period == 'winter'")
        town["kg_per_day"] = float(winter["kg_per_day"].sum(min_count=1))
    if stages.maps and stages.maps.hotspots is not None:
        town |= _peak(stages.maps, study.pollutant)
    if stages.need:
        town |= _need(stages.need, stages)
    if stages.siting is None:
        return Outcome(town, [])
    sites = stages.siting.sites.assign(town=study.name)
    best = pd.DataFrame(sites).filter(SITE_COLUMNS).head(BEST_SITES).to_dict("records")
    town |= {
        "highest_ug_m3": stages.siting.highest_ug_m3,
        "best_site": best[0]["name"],
        "score_ug_m3": best[0]["score_ug_m3"],
        "p_best": best[0].get("p_best"),
        "tied_with": listed(sites.loc[sites["tied_with_first"], "name"][1:]),
    }
    decision, comparable = stages.siting.decision, _has_own_weather(stages, shares_weather)
    town |= {
        "decision": decision.action,
        "decision_site": decision.site,
        "confidence": decision.confidence,
        "recommendation": recommendation(stages.siting).answer,
        "comparable": comparable,
        "caution": None if comparable else NOT_COMPARABLE,
    }
    return Outcome(town, best)


def _need(need: Need, stages: Stages) -> dict[str, Any]:
    monitors, areas = stages.town.monitors, stages.town.areas
    inside = False
    if monitors is not None and areas is not None:
        inside = areas.sindex.query(monitors.geometry, "dwithin", distance=INSIDE_M).size > 0
    row: dict[str, Any] = {
        "need": need.answer,
        "need_grounds": need.grounds,
        "monitored": bool(stages.record or inside),
    }
    if burners := need.burners:
        row |= {
            "wood_homes_within_1_km": burners.wood_homes_within_1_km,
            "winter_pm25_ug_m3": round(burners.winter_pm25_ug_m3, 1),
            "winter_pm25_low_ug_m3": round(burners.low_ug_m3, 1),
            "winter_pm25_high_ug_m3": round(burners.high_ug_m3, 1),
        }
    return row


def _has_own_weather(stages: Stages, shares_weather: bool) -> bool:
    """A record of no known place is the town's own only if no other town has it."""
    if stages.siting is None or stages.weather is None:
        return False
    if {"stated_wind", "far_station"} & set(stages.siting.decision.doubts):
        return False
    return stages.weather.station is not None or not shares_weather


def town_folders(folder: Path, names: Iterable[str]) -> list[Path]:
    """A folder for each name that is safe on any system. Namesakes are numbered in order."""
    seen: Counter[str] = Counter()
    folders = []
    for name in names:
        plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
        slug = "-".join(re.findall("[a-z0-9]+", plain))[:60] or "town"
        slug += "-town" if re.fullmatch(_RESERVED_ON_WINDOWS, slug) else ""
        seen[slug] += 1
        folders.append(folder / "towns" / (slug if seen[slug] == 1 else f"{slug}_{seen[slug]}"))
    return folders


def write_receipt(
    folder: Path, fingerprint: str, read: Mapping[Path, str], written: list[Path], outcome: Outcome
) -> None:
    """Record what a town's files were made from, so that the next batch can skip it."""
    files = {path.relative_to(folder).as_posix(): _stamp(path) for path in written}
    receipt = {"fingerprint": fingerprint, "files": files, "outcome": asdict(outcome)}
    receipt["read"] = {str(file): sha256 for file, sha256 in read.items()}
    patiently((folder / RECEIPT).write_text, json.dumps(receipt), encoding="utf-8")


def earlier_outcome(
    folder: Path, fingerprint: str, checksum: Callable[[Path], str]
) -> Outcome | None:
    """The last run's outcome, if it had the same inputs and its files are as it left them."""
    try:
        receipt = json.loads((folder / RECEIPT).read_text(encoding="utf-8"))
        untouched = all(_stamp(folder / name) == was for name, was in receipt["files"].items())
        read_alike = all(checksum(Path(file)) == was for file, was in receipt["read"].items())
        if receipt["fingerprint"] == fingerprint and read_alike and untouched:
            outcome = Outcome(**receipt["outcome"])
            return Outcome(outcome.town | {"status": "unchanged"}, outcome.sites)
    except (OSError, ValueError, KeyError, TypeError):
        pass  # with no sound receipt, the town is simply run again
    return None


def write_batch_tables(outcomes: Mapping[Path, Outcome], folder: Path) -> gpd.GeoDataFrame:
    """Write the tables of towns and of their best sites, and return the first."""
    rows = [
        outcome.town
        | ({} if "problem" in outcome.town else {"folder": path.relative_to(folder).as_posix()})
        for path, outcome in outcomes.items()
    ]
    towns = _points(rows, TOWN_COLUMNS)
    towns = towns.astype({"warnings": "Int64", "confidence": float, "comparable": "boolean"})
    towns = towns.astype({"monitored": "boolean", "wood_homes_within_1_km": "Int64"})
    unmonitored = towns["wood_homes_within_1_km"].astype(float)[~towns["monitored"].fillna(True)]
    towns["need_rank"] = unmonitored.rank(method="min", ascending=False).astype("Int64")
    towns = towns.sort_values("peak_kg_day_km2", ascending=False, kind="stable", ignore_index=True)
    sites = _points([row for outcome in outcomes.values() for row in outcome.sites], SITE_COLUMNS)
    other_study = partial(other_than_batch_in, towns=towns["town"])
    with publishing(folder, other_study=other_study) as staging:
        for name, table in (("towns", towns), ("best_sites", sites)):
            write_csv(table, staging / f"{name}.csv")
            write_geojson(table, staging / f"{name}.geojson", {})
        write_batch_start_page(towns, staging)
        write_dictionary(staging)
    return towns


def _peak(maps: Maps, pollutant: str) -> dict[str, float]:
    density, grid = maps.gridded.total_density(pollutant), maps.gridded.grid
    row, column = divmod(density.argmax(), grid.columns)
    place = gpd.points_from_xy([grid.x[column]], [grid.y[row]], crs=grid.crs)
    degrees = place.to_crs(4326)[0]
    return {
        "area_km2": float(maps.areas["area_km2"].sum()),
        "peak_kg_day_km2": float(density.max()),
        "longitude": degrees.x,
        "latitude": degrees.y,
    }


def _points(rows: list[dict[str, Any]], columns: tuple[str, ...]) -> gpd.GeoDataFrame:
    table = pd.DataFrame(rows, columns=list(columns)).astype({"p_best": float})
    points = gpd.GeoSeries.from_xy(table["longitude"], table["latitude"], crs=4326)
    return gpd.GeoDataFrame(table, geometry=points.where(table["longitude"].notna()))


def _stamp(path: Path) -> list[int]:
    status = path.stat()
    return [status.st_size, status.st_mtime_ns]
