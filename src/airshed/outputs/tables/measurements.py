"""The tables of a monitor's record, and its parts of summary.json."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import pandas as pd

from airshed.measurements.need import Need, record_answer
from airshed.measurements.result import Measurements
from airshed.measurements.years import Verdict
from airshed.outputs.wording.need import need_in_brief
from airshed.results import Stages


def record_tables(record: Measurements) -> Iterator[tuple[str, pd.DataFrame]]:
    """By the stem of each file."""
    yield "compliance", _dated(record.compliance, "highest_date")
    yield "exceedances", _dated(record.exceedances, "date")
    yield "trends", record.trends
    yield "airshed_years", record.airshed_years
    yield "airsheds", pd.DataFrame([_verdict(verdict, record) for verdict in record.verdicts])
    if len(record.winters):
        yield "winters", record.winters


def need_summary(need: Need, stages: Stages) -> dict[str, Any]:
    """With several airsheds, the answer is that of the worst."""
    record = stages.record
    return {
        "answer": need.answer,
        "grounds": need.grounds,
        "text": need_in_brief(stages),
        "record": _verdict(need.verdict, record) if need.verdict and record else None,
        "burners": asdict(need.burners) if need.burners else None,
    }


def _dated(table: pd.DataFrame, column: str) -> pd.DataFrame:
    return table.assign(**{column: table[column].dt.strftime("%Y-%m-%d")})


def _verdict(verdict: Verdict, record: Measurements) -> dict[str, Any]:
    facts = {
        name: f"{fact:%Y-%m-%d}" if isinstance(fact, pd.Timestamp) else fact
        for name, fact in vars(verdict).items()
    }
    return facts | {"need": record_answer(verdict, record.rules)}
