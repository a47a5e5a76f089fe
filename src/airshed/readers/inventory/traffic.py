"""Traffic's activity: a table of travel, or matrices of trips and distances."""

from pathlib import Path

import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import InputError, blaming, gathering, listed, raise_all
from airshed.inventory import checks, subtotals, traffic
from airshed.inventory.names import congestion_key, names_a_total
from airshed.inventory.settings import TrafficSettings
from airshed.inventory.traffic import CONDITIONS, TAILPIPE, Traffic
from airshed.readers.inventory.columns import Columns
from airshed.readers.tables import read_table
from airshed.readers.tables.numbers import without_point_zero
from airshed.study.inventory import TrafficSection

_TRAVEL = ["vkt_per_day", "vkt_per_household", "share_percent"]
_ALL_TRAVEL = {"area": "", "share": 1.0, **dict.fromkeys(CONDITIONS, "")}


def read_traffic(section: TrafficSection, factors: pd.DataFrame | None) -> Traffic | None:
    """None if the `factors` could not be read, once the tables have been checked without them."""
    values = {key: getattr(section, key) for key in TrafficSettings.model_fields}
    errors: list[InputError] = []
    matrices, rows = [], pd.DataFrame([_ALL_TRAVEL | dict.fromkeys(_TRAVEL, np.nan)])
    for path, role in ((section.trips, "trips a day"), (section.distances, "distances in km")):
        if path:
            with gathering(errors):
                matrices.append(_read_matrix(path, role))
    if section.activity:
        with gathering(errors):
            rows = _read_travel(section.activity, section)
    raise_all(errors)
    if matrices:
        with blaming(section.distances):
            values["vkt_per_day"] = traffic.vkt_from_matrices(*matrices)
    if factors is None:
        return None
    rows["regime"] = rows["regime"].replace("", section.regime)
    rows["congestion"] = rows["congestion"].replace("", congestion_key(section.congestion))
    with blaming(section.activity):
        rows = traffic.with_traffic_factors(rows, factors)
    if section.sulphur:
        rows = traffic.with_sulphur(rows, section.sulphur)
    checks.factor_ranges(rows, "traffic")
    checks.missing_factors(rows[rows["process"] == TAILPIPE], "traffic")
    return Traffic(rows, TrafficSettings(**values))


def _read_travel(path: Path, section: TrafficSection) -> pd.DataFrame:
    columns = Columns(path, ["area", *CONDITIONS, *_TRAVEL])
    rows = columns.frame(["area", *CONDITIONS], _TRAVEL).assign(share=np.nan)
    columns.one_of(rows, "The distance travelled", _TRAVEL)
    is_total = rows[CONDITIONS].map(lambda name: names_a_total(name) and name.lower() != "all")
    columns.refuse_totals(is_total.any(axis="columns"))
    columns.check()
    totals = [way for way, used in section.totals_given.items() if used]
    if totals:
        remedy = f"The total comes from {totals[0]}, so give share_percent, or remove that key."
        columns.refuse(
            rows["share_percent"].isna(),
            "There is no share of the travel.",
            remedy,
            code="no_shares",
        )
    else:
        remedy = "Give vkt_per_day or vkt_per_household. Shares need a total in the study file."
        columns.refuse(
            rows[_TRAVEL[:2]].isna().all(axis=1),
            "There is no distance.",
            remedy,
            code="no_distance",
        )
    columns.finish("traffic activity")
    columns.warn_of_repeats(rows, ["area", *CONDITIONS])
    with columns.calculating():
        subtotals.refuse_unnamed_totals(rows, ["area"], CONDITIONS, rows[_TRAVEL].sum(axis=1))
        if totals:
            rows["share"] = checks.as_shares(rows["share_percent"], f"travel in {path.name}")
    return rows


def _read_matrix(path: Path, role: str) -> pd.DataFrame:
    """Origins down the first column, and destinations along the top."""
    table = read_table(path, expect=["zone", "origin", "from"], topic="inventory")
    first, *zones = (heading for heading in table.headings if not names_a_total(heading))
    origins = without_point_zero(table.text(first))
    if origins.duplicated().any() or set(origins) != set(zones):
        odd = sorted({*origins[origins.duplicated()], *(set(origins) ^ set(zones))})
        raise table.error(
            f"The rows and columns do not name the same zones, each once: see {listed(odd)}.",
            "Head the first column 'zone', and name each zone down it and along the top.",
            code="unlike_zones",
        )
    matrix = pd.DataFrame({zone: table.numbers(zone, minimum=0) for zone in zones})
    notes.understood(path, f"matrix of {role}", **table.facts, zones=str(len(zones)))
    return matrix.set_axis(list(origins))
