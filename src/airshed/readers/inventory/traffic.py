"""Traffic's activity: a table of travel, or matrices of trips and distances."""

from pathlib import Path

import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import InputError, blaming, gathering, listed, raise_all
from airshed.inventory import checks, subtotals
from airshed.inventory.names import congestion_key, names_a_total
from airshed.inventory.settings import TrafficSettings
from airshed.inventory.traffic import (
    CONDITIONS,
    TAILPIPE,
    Traffic,
    vkt_from_matrices,
    with_sulphur,
    with_traffic_factors,
)
from airshed.readers.inventory.columns import Columns
from airshed.readers.tables import read_table
from airshed.readers.tables.numbers import without_point_zero
from airshed.settings import Limits
from airshed.study.inventory import TrafficSection

_TRAVEL = ["vkt_per_day", "vkt_per_household", "share_percent"]


def read_traffic(
    section: TrafficSection, factors: pd.DataFrame | None, sub_areas: list[str], limits: Limits
) -> Traffic | None:
    """None if the `factors` could not be read, once the tables have been checked without them."""
    values = {key: getattr(section, key) for key in TrafficSettings.model_fields}
    errors: list[InputError] = []
    rows = pd.DataFrame(
        [
            {
                "area": "",
                **dict.fromkeys(CONDITIONS, ""),
                **dict.fromkeys(_TRAVEL, np.nan),
                "share": 1.0,
            }
        ]
    )
    if section.trips and section.distances:
        with gathering(errors):
            values["vkt_per_day"] = _read_matrices(section.trips, section.distances, limits)
    if section.activity:
        with gathering(errors):
            rows = _read_travel(section.activity, section, sub_areas, limits)
    raise_all(errors)
    if factors is None:
        return None
    rows = rows.assign(
        regime=rows["regime"].mask(rows["regime"] == "", section.regime),
        congestion=rows["congestion"].mask(
            rows["congestion"] == "", congestion_key(section.congestion)
        ),
    )
    with blaming(section.activity):
        rows = with_traffic_factors(rows, factors)
    if section.sulphur:
        rows = with_sulphur(rows, section.sulphur)
    checks.factor_ranges(rows, "traffic")
    checks.missing_factors(rows[rows["process"] == TAILPIPE], "traffic")
    return Traffic(rows, TrafficSettings(**values))


def _read_travel(
    path: Path, section: TrafficSection, sub_areas: list[str], limits: Limits
) -> pd.DataFrame:
    columns = Columns(path, limits, ["area", *CONDITIONS, *_TRAVEL])
    rows = pd.DataFrame(
        {
            "area": columns.area(sub_areas),
            "vehicle": columns.text("vehicle"),
            "fuel": columns.fuel(),
            "regime": columns.text("regime"),
            "congestion": columns.text("congestion").map(congestion_key),
            **{name: columns.numbers(name) for name in _TRAVEL},
        }
    )
    columns.one_of(rows, "The distance travelled", _TRAVEL)
    columns.refuse(
        rows[CONDITIONS]
        .map(lambda name: names_a_total(name) and name.lower() != "all")
        .any(axis=1),
        "This row is a total of other rows, so they would be counted twice.",
        "Delete it.",
    )
    columns.check()
    totals = [way for way, used in section.totals_given.items() if used]
    if totals:
        remedy = f"The total comes from {totals[0]}, so give share_percent, or remove that key."
        columns.refuse(rows["share_percent"].isna(), "There is no share of the travel.", remedy)
    else:
        remedy = "Give vkt_per_day or vkt_per_household. Shares need a total in the study file."
        columns.refuse(rows[_TRAVEL[:2]].isna().all(axis=1), "There is no distance.", remedy)
    columns.finish("traffic activity")
    columns.warn_of_repeats(rows, ["area", *CONDITIONS])
    with columns.calculating():
        subtotals.refuse_unnamed_totals(rows, ["area"], CONDITIONS, rows[_TRAVEL].sum(axis=1))
        shares = (
            checks.as_shares(rows["share_percent"], f"travel in {path.name}") if totals else np.nan
        )
    return rows.assign(share=shares)


def _read_matrices(trips: Path, distances: Path, limits: Limits) -> float:
    matrices, errors = [], list[InputError]()
    for path, role in ((trips, "trips a day"), (distances, "distances in km")):
        with gathering(errors):
            matrices.append(_read_matrix(path, role, limits))
    raise_all(errors)
    with blaming(distances):
        return vkt_from_matrices(*matrices)


def _read_matrix(path: Path, role: str, limits: Limits) -> pd.DataFrame:
    """Origins down the first column, and destinations along the top."""
    table = read_table(path, limits, expect=["zone", "origin", "from"], topic="inventory")
    first, *zones = (heading for heading in table.headings if not names_a_total(heading))
    origins = without_point_zero(table.text(first))
    if origins.duplicated().any() or set(origins) != set(zones):
        odd = sorted({*origins[origins.duplicated()], *(set(origins) ^ set(zones))})
        raise table.error(
            f"The rows and columns do not name the same zones, each once: see {listed(odd)}.",
            "Head the first column 'zone', and name each zone down it and along the top.",
        )
    matrix = pd.DataFrame({zone: table.numbers(zone, minimum=0) for zone in zones})
    notes.understood(path, f"matrix of {role}", **table.facts, zones=str(len(zones)))
    return matrix.set_axis(list(origins))
