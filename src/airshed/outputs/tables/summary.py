"""summary.json: what was run, on what, and what came of it."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd

from airshed import __version__
from airshed.glossary import SCREENING_CAVEAT
from airshed.notes import warnings_among
from airshed.outputs.tables.measurements import need_summary
from airshed.outputs.tables.sensors import sensor_summary
from airshed.outputs.wording.verdict import recommendation
from airshed.projection.tables import summary as projection_summary
from airshed.results import Results
from airshed.siting.decision import Place
from airshed.siting.result import Siting

FORMAT = 1


def write_summary(results: Results, path: Path) -> None:
    """Write the summary. A part whose stage did not run is null, or an empty list."""
    stages = results.stages
    summary = {
        "format": FORMAT,
        "version": __version__,
        "name": results.study.name,
        "settings": results.study.model_dump(mode="json", exclude_none=True),
        "checksums": {str(file): sha256 for file, sha256 in results.checksums.items()},
        "inputs": [
            {"file": str(reading.file), "role": reading.role, "understood": dict(reading.facts)}
            for reading in results.readings
        ],
        "mass_balance": _records(results.mass_balance),
        "episodes": asdict(stages.weather.wind) if stages.weather else None,
        "need": need_summary(stages.need, stages) if stages.need else None,
        "recommendation": _recommendation(stages.siting) if stages.siting else None,
        "siting": _siting(results),
        "projection": projection_summary(stages.projection) if stages.projection else None,
        "sensors": sensor_summary(stages.sensors) if stages.sensors else None,
        "warnings": [note.text for note in warnings_among(results.notes)],
        "notes": [
            {part: getattr(note, part) for part in ("kind", "topic", "text", "code", "key")}
            for note in results.notes
        ],
    }
    text = json.dumps(summary, indent=2, allow_nan=False)
    path.write_text(text + "\n", encoding="utf-8")


def _recommendation(siting: Siting) -> dict[str, Any]:
    decision = siting.decision
    parts = {
        name: _place(part, siting.sites.crs) if isinstance(part, Place) else part
        for name, part in vars(decision).items()
        if name != "zone"
    }
    margin_percent = siting.options.robustness.margin_percent
    return {
        "action": decision.action,
        "site": decision.site,
        **parts,
        "margin_percent": margin_percent,
        "error_percent": siting.air.doubts.error_percent,
        "period": siting.air.deciding.period,
        "zone_km2": decision.zone.area / 1e6,
    }


def _place(place: Place, crs: Any) -> dict[str, Any]:
    degrees = gpd.GeoSeries([place.point], crs=crs).to_crs(4326)[0]
    facts = {name: fact if pd.notna(fact) else None for name, fact in place._asdict().items()}
    del facts["point"], facts["row"]
    return facts | {"longitude": round(degrees.x, 8), "latitude": round(degrees.y, 8)}


def _siting(results: Results) -> dict[str, Any] | None:
    siting, station = results.stages.siting, results.stages.station
    if siting is None:
        return None
    sites = siting.sites
    return {
        "recommendation": " ".join(filter(None, recommendation(siting))),
        "first": sites["name"][0],
        "tied": sites.loc[sites["tied_with_first"], "name"].tolist(),
        "highest_ug_m3": siting.highest_ug_m3,
        "highest_easting": siting.highest_place.x,
        "highest_northing": siting.highest_place.y,
        "station_correlation": (
            station.correlation if station and pd.notna(station.correlation) else None
        ),
        "station_skill": json.loads(station.skill.to_json(orient="index")) if station else None,
        "caveat": SCREENING_CAVEAT,
    }


def _records(table: pd.DataFrame | None) -> list[dict[str, Any]]:
    return [] if table is None else table.to_dict("records")
