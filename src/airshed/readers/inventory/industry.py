"""Industrial and commercial sites: their activity, their positions and their stacks."""

import re

import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import listed
from airshed.glossary import POLLUTANTS, STACK_EXIT, fold, pollutant_key
from airshed.inventory import checks
from airshed.inventory.factors import with_factors
from airshed.inventory.industry import COORDINATES, daily_discharge
from airshed.inventory.units import ACTIVITY_UNITS, activity_unit
from airshed.readers.inventory.columns import Columns
from airshed.readers.status import warn_of_closed
from airshed.study.inventory import IndustrySection

_AMOUNTS = ["amount_per_day", "amount_per_year"]
_RATES = {"hour": ("kgperhour", "kgperhr", "kghour", "kghr", "kgh"), "day": ("kgperday", "kgday")}
_TOTAL_ROW = (  # and not a firm, such as Total Timber
    r"(?i)((grand|sub)[ -]?)?(totals?|sum|all)( (of )?(all )?(sites|sources|industr\w+))?\W*"
    r"|industr\w+ total"
)
_OF_A_STACK = re.compile(r"(?i)diam|(exit|efflux|stack|gas).(temp|vel|speed)")


def read_industry(
    section: IndustrySection, factors: pd.DataFrame | None
) -> tuple[pd.DataFrame, pd.DataFrame] | None:
    """Rows for `emissions_of`, and their places. None if the section's factors were unreadable."""
    columns = Columns(section.activity, ["source", "process", "unit", "season", *_AMOUNTS])
    written = columns.choice("unit", lambda t: activity_unit(t) and t, ACTIVITY_UNITS, blank="")
    units = [activity_unit(text) or ("", np.nan) for text in written]
    rows = columns.frame(["area", "source", "process", "fuel", "season"], _AMOUNTS, "source")
    rows["unit"] = [unit for unit, _ in units]
    measured = _measured(columns)
    places = read_positions(columns, rows, placeable=rows["source"].notna())
    columns.check()
    _refuse_incomplete(columns, rows, measured, has_factors=section.factors is not None)
    is_total = rows["source"].str.fullmatch(_TOTAL_ROW) & (len(rows) > 1)
    columns.refuse_totals(is_total, "source")
    columns.finish("industrial activity")
    given = [key for key in POLLUTANTS if measured[key].notna().any()]
    checks.unread_pollutants(columns.unused(), given, "pm10_kg_per_hour or pm10_kg_per_day")
    warn_of_closed(columns.table.cells, rows["source"], section.activity.name, "inventory")
    columns.warn_of_repeats(rows, ["area", "source", "process", "fuel"])
    rows[_AMOUNTS] = rows[_AMOUNTS].mul([size for _, size in units], axis="index")
    estimated = rows["process"] != ""
    if estimated.any() and factors is None:
        return None
    with columns.calculating():
        sites = rows.assign(factor_unit="", **dict.fromkeys(POLLUTANTS, np.nan))
        if factors is not None and estimated.any():
            matched = with_factors(rows[estimated], factors, by="process")
            checks.factor_ranges(matched[matched["factor_unit"] != "hour"], "industry")
            sites = pd.concat([matched, sites[~estimated]]).sort_index()
        sites = daily_discharge(sites, measured)
    checks.missing_factors(sites, "industry")
    return sites, places


def _measured(columns: Columns) -> pd.DataFrame:
    """kg/day of each pollutant from columns such as pm10_kg_per_hour and pm10_kg_per_day."""
    hours = columns.numbers("hours_per_day")
    measured = pd.DataFrame(np.nan, index=columns.index, columns=list(POLLUTANTS))
    for heading in columns.table.headings:
        for per, endings in _RATES.items():
            parts = (spelling.casefold().partition("kg") for spelling in columns.spellings(heading))
            names = (name for name, kg, rest in parts if fold(kg + rest) in endings)
            if (pollutant := next(filter(None, map(pollutant_key, names)), None)) is None:
                continue
            rate = columns.numbers(heading)
            if per == "hour" and not columns.errors:
                cause = "There is an hourly rate, but no hours."
                columns.refuse(
                    rate.notna() & hours.isna(), cause, "Add hours_per_day.", code="no_hours"
                )
            twice = rate.notna() & measured[pollutant].notna()
            columns.refuse(twice, "The rate is given twice.", "Keep one of them.", heading)
            measured[pollutant] = measured[pollutant].fillna(rate * (hours if per == "hour" else 1))
    return measured


def _refuse_incomplete(
    columns: Columns, rows: pd.DataFrame, measured: pd.DataFrame, has_factors: bool
) -> None:
    has_amount, has_process = rows[_AMOUNTS].notna().any(axis="columns"), rows["process"] != ""
    columns.one_of(rows, "The amount", _AMOUNTS)
    columns.refuse(
        ~has_amount & ~has_process & measured.isna().all(axis="columns"),
        "There is neither a measured rate nor an amount.",
        "Give pm10_kg_per_hour and hours_per_day, or process, amount_per_day and unit.",
        code="no_rate",
    )
    no_process, no_unit = has_amount & ~has_process, has_amount & (rows["unit"] == "")
    columns.refuse(
        no_process, "The amount has no process.", "Name one that has factors.", code="no_process"
    )
    columns.refuse(
        has_process & ~has_amount,
        "The process has no amount.",
        "Give amount_per_day or, for measured rates alone, leave the process blank.",
        code="no_amount",
    )
    columns.refuse(no_unit, "The amount has no unit.", "Add it under 'unit'.", code="no_unit")
    yearly = rows["amount_per_year"].notna() & (rows["season"] != "")
    columns.refuse(
        yearly,
        "A year's amount cannot belong to one season.",
        "Give amount_per_day.",
        code="year_in_season",
    )
    if not has_factors:
        remedy = "Add factors under [inventory.industry]."
        columns.refuse(has_process, "The process needs factors.", remedy)


def read_positions(columns: Columns, rows: pd.DataFrame, placeable: pd.Series) -> pd.DataFrame:
    """A row for each source that has coordinates. One of a source's rows is enough to give them."""
    given = columns.frame([], [*COORDINATES, "release_height_m", *STACK_EXIT])
    for heading in filter(_OF_A_STACK.search, columns.unused()):
        notes.warn(
            "inventory",
            f"No use was made of '{heading}'. Plume rise needs {listed(STACK_EXIT)}.",
            code="stack_column_unused",
        )
    if columns.errors:  # a column that failed is blank, and would be blamed again
        return given.iloc[:0]
    has = given.notna()
    if has[COORDINATES].any(axis=None) and not has["release_height_m"].any():
        checks.unread_height(columns.unused())
    placed = has[COORDINATES].any(axis="columns")
    sources = [rows["area"], rows["source"]]
    columns.refuse(
        (has["longitude"] != has["latitude"]) | (has["easting"] != has["northing"]),
        "Only half of a position is given.",
        "Give longitude and latitude, or easting and northing.",
        code="half_position",
    )
    misplaced, unnamed = placed & ~placeable, placed & (rows["source"] == "")
    columns.refuse(
        misplaced,
        "Only industry can have a position.",
        "Delete the coordinates.",
        code="not_industry",
    )
    columns.refuse(unnamed, "A position needs a name.", "Add one under 'source'.")
    columns.refuse(
        (given.groupby(sources).transform("nunique") > 1).any(axis="columns"),
        "One source has several positions or heights, or other details that differ.",
        "Give each stack its own name under 'source'.",
        code="several_positions",
    )
    columns.refuse(
        has["release_height_m"] & ~placed.groupby(sources).transform("any"),
        "There is a release height but no position.",
        "Add the coordinates, or delete the height.",
        code="no_position",
    )
    places = given.groupby(sources, sort=False).first()
    return places.dropna(how="all", subset=COORDINATES).reset_index()
