"""summary.json: what was run, on what, and what came of it."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pandas as pd

from airshed import __version__
from airshed.glossary import SCREENING_CAVEAT
from airshed.measurements.need import Need, record_answer
from airshed.measurements.result import Measurements
from airshed.measurements.years import Verdict
from airshed.notes import warnings_among
from airshed.outputs.wording.need import need_in_brief
from airshed.outputs.wording.verdict import recommendation
from airshed.projection.tables import summary as projection_summary
from airshed.results import Results, Stages
from airshed.sensors.comparison import SensorComparison
from airshed.sensors.validation import scaled_model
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
        "mass_balance": stages.maps.mass_balance.to_dict("records") if stages.maps else [],
        "episodes": asdict(stages.weather.wind) if stages.weather else None,
        "need": _need(stages.need, stages) if stages.need else None,
        "recommendation": _recommendation(stages.siting) if stages.siting else None,
        "siting": _siting(results),
        "projection": projection_summary(stages.projection) if stages.projection else None,
        "sensors": _sensors(stages.sensors) if stages.sensors else None,
        "warnings": [note.text for note in warnings_among(results.notes)],
        "notes": [
            {part: getattr(note, part) for part in ("kind", "topic", "text", "code", "key")}
            for note in results.notes
        ],
    }
    text = json.dumps(summary, indent=2, allow_nan=False)
    path.write_text(text + "\n", encoding="utf-8")


def verdict_facts(verdict: Verdict, record: Measurements) -> dict[str, Any]:
    """How an airshed stands against the standard."""
    facts = {
        name: f"{fact:%Y-%m-%d}" if isinstance(fact, pd.Timestamp) else fact
        for name, fact in vars(verdict).items()
    }
    return facts | {"need": record_answer(verdict, record.rules)}


def _need(need: Need, stages: Stages) -> dict[str, Any]:
    """With several airsheds, the answer is that of the worst."""
    record = stages.record
    return {
        "answer": need.answer,
        "grounds": need.grounds,
        "text": need_in_brief(stages),
        "record": verdict_facts(need.verdict, record) if need.verdict and record else None,
        "burners": asdict(need.burners) if need.burners else None,
    }


def _recommendation(siting: Siting) -> dict[str, Any]:
    decision = siting.decision
    parts = {
        name: _place(part, siting.places) if isinstance(part, Place) else part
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


def _place(place: Place, places: pd.DataFrame) -> dict[str, Any]:
    facts = {name: fact if pd.notna(fact) else None for name, fact in place._asdict().items()}
    del facts["point"], facts["row"], facts["is_unnamed"]
    degrees = {axis: round(places.at[place.row, axis], 8) for axis in ("longitude", "latitude")}
    return facts | degrees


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


def _sensors(survey: SensorComparison) -> dict[str, Any]:
    """The comparison, what the readings taught, and the check of the correction."""
    measured, check = survey.measured, survey.validation
    flagged = measured.sensors[measured.sensors["flag"] != ""]
    background_ug_m3, factor = scaled_model(survey.sensors.dropna(subset="measured_ug_m3"))
    return {
        "pollutant": measured.pollutant,
        "places": survey.places,
        "period": measured.period,
        "reference_factor": measured.factor,
        "flagged": dict(zip(flagged["name"], flagged["flag"], strict=True)),
        "unexplained": survey.unexplained,
        "rank_correlation": survey.rank_correlation,
        "basis": survey.basis,
        "in_season": measured.in_season,
        "informative": survey.informative,
        "share_of_doubt_removed": survey.narrowing,
        "model_power": survey.correction and survey.correction.power,
        "test": check
        and {
            "left_out_error_ug_m3": check.errors_ug_m3,
            "readings_deviation_ug_m3": check.spread_ug_m3,
            "readings_inside_interval": check.covered,
            "chance_if_shuffled": check.p_value,
            "background_ug_m3": float(background_ug_m3),
            "model_factor": float(factor),
        },
    }
