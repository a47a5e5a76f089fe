"""The projection step."""

from dataclasses import replace
from typing import Any

import pandas as pd

from airshed import notes
from airshed.errors import InputError
from airshed.glossary import POLLUTANTS, pollutant_key
from airshed.inventory.factors import FactorSet, overridden
from airshed.inventory.result import Inventory
from airshed.inventory.settings import Uncertainty
from airshed.measurements.compliance import Rule
from airshed.measurements.result import Measurements, highest_each_day
from airshed.projection.compute import compute_projection
from airshed.projection.leaving import leaving_rates
from airshed.projection.record import comparable_years, like_for_like, rollback_from
from airshed.projection.result import Projection
from airshed.projection.rollback import Rollback
from airshed.projection.sites import with_site
from airshed.projection.stock import base_stock
from airshed.readers.inventory.factors import factor_set_names, read_factor_set, read_factors
from airshed.readers.study_file import validate
from airshed.results import Stages
from airshed.siting.settings import Standard
from airshed.steps.inventory import frames_as_files
from airshed.study import Study
from airshed.study.projection import ProjectionSection


def project_emissions(
    inventory: Inventory, *, pollutant: str = "pm10", limit_ug_m3: float | None = None, **keys: Any
) -> Projection:
    """An inventory's winter day in the years to come. `keys` are those of [projection].

    `limit_ug_m3` is the daily standard, which is 50 for PM10 unless given. A table of `factors` may
    be a DataFrame.
    """
    if (key := pollutant_key(pollutant)) is None:
        raise InputError(f"'{pollutant}' is not a pollutant.", "Give pm10, pm25 or the like.")
    limit = {} if limit_ug_m3 is None else {"daily_limit_ug_m3": limit_ug_m3}
    with frames_as_files(keys) as written:
        section = validate(ProjectionSection, written, None)
        standard = validate(Standard, limit, None)
        return _project(inventory, section, key, standard, Uncertainty())


def make_projection(section: ProjectionSection, study: Study, stages: Stages) -> Projection:
    """The study's scenarios, and what they do to its measured day and to its chosen site."""
    if study.inventory is None or stages.inventory is None:
        raise InputError(
            "There are no emissions to project.", "Add an [inventory].", place="[projection]"
        )
    heating = study.inventory.heating
    from_census = bool(heating and heating.kg_per_household)
    if from_census and study.census.year != section.base_year:
        notes.assumed(
            "inventory",
            f"The projection takes the census's homes with fires to be those of "
            f"{section.base_year}. If the census is of another year, make that the base year.",
            code="census_as_base_year",
            key="projection.base_year",
        )
    measured = _towns_own(stages.measurements, stated=bool(section.measured_ug_m3))
    projection = _project(
        *(stages.inventory, section, study.pollutant, study.standard),
        study.inventory.uncertainty,
        measured=measured,
        census_trend=stages.maps.census_trend if stages.maps else None,
        borrowed_mix=from_census,
    )
    rollback, record = projection.rollback, projection.record
    if measured and rollback and record is not None:
        steps = measured.steps[measured.steps["pollutant"] == study.pollutant]
        years = set(steps.loc[steps["name"].isin(rollback.monitors), "date"].dt.year)
        changed = (year for year in range(section.base_year, record.index[-1] + 1) if year in years)
        projection = replace(projection, instrument_years=tuple(changed))
    return with_site(projection, stages.siting) if stages.siting else projection


def _towns_own(measured: Measurements | None, stated: bool) -> Measurements | None:
    """The record if it is of one town. A station of unknown place is a last resort."""
    if measured and len(measured.airsheds) > 1:
        notes.warn(
            "inventory",
            "The monitors are those of several towns, so the projection does not use their record. "
            "Choose this town's with where, under [measurements].",
            code="several_airsheds",
            key="measurements.where",
        )
        return None
    if measured and measured.place_unknown:
        if stated:
            return None
        notes.assumed(
            "inventory",
            "For the projection, the weather station's particles were taken to be the town's.",
            code="station_taken_for_town",
        )
    return measured


def _project(
    inventory: Inventory,
    section: ProjectionSection,
    pollutant: str,
    standard: Standard,
    uncertainty: Uncertainty,
    *,
    measured: Measurements | None = None,
    census_trend: pd.DataFrame | None = None,
    borrowed_mix: bool = False,
) -> Projection:
    rollback, record = _rollback(section, pollutant, standard, measured)
    entries, usual = section.factors or [], _usual_set(section)
    tables = []
    if inventory.factors is not None and "heating" in inventory.activity:
        tables.append(inventory.factors[inventory.factors["sector"] == "heating"])
    elif usual.name not in entries:
        entries = [usual.name, *entries]
    if entries:
        read = read_factors(entries, "heating")
        tables.append(read[~read["borrowed"]] if tables else read)
    factors = overridden(tables)
    projection = compute_projection(
        inventory,
        base_stock(inventory, factors, usual, pollutant, section, borrowed_mix),
        factors,
        read_factor_set(factor_set_names()[0]).factors,
        section,
        pollutant=pollutant,
        leaving=leaving_rates(section.leaving_percent_per_year, census_trend),
        rollback=rollback,
        record=record,
        uncertainty=uncertainty,
    )
    if projection.mix_from and usual.name not in (section.factors or []):
        notes.warn(
            "inventory",
            "The totals do not say which burners the town has, so the projection starts from the "
            f"mix in {projection.mix_from}. A town with older burners has more to gain, and one "
            f'with newer burners less. To accept that, set factors = "{usual.name}" under '
            "[projection].",
            code="borrowed_mix",
        )
    return projection


def _usual_set(section: ProjectionSection) -> FactorSet:
    """The bundled set that is named, else the newest that is no later than the base year."""
    names = factor_set_names()
    named = [entry for entry in section.factors or [] if isinstance(entry, str)]
    earlier = [name for name in names if int(name[-4:]) <= section.base_year]
    return read_factor_set([*named, *earlier, names[-1]][0])


def _rollback(
    section: ProjectionSection, pollutant: str, standard: Standard, measured: Measurements | None
) -> tuple[Rollback | None, pd.DataFrame | None]:
    """The day to start from, which the study may state, and the measured years."""
    has_limit = pollutant == "pm10" or "daily_limit_ug_m3" in standard.model_fields_set
    if section.measured_ug_m3 and not has_limit:
        raise InputError(
            f"The usual daily limit is for PM10, not {POLLUTANTS[pollutant]}.",
            "Give daily_limit_ug_m3 under [standard] or, in Python, limit_ug_m3.",
            place="[projection] measured_ug_m3",
            code="no_limit",
        )
    rule = Rule(standard.daily_limit_ug_m3, standard.exceedances_allowed)
    background, stated = section.background_ug_m3, None
    if section.measured_ug_m3:
        stated = Rollback(section.measured_ug_m3, background, rule.limit_ug_m3)
    if has_limit and measured:
        days = like_for_like(measured, pollutant, section.base_year)
        record = comparable_years(days, rule, measured.winter_months, section.base_year)
        if len(record):
            names = tuple(days["name"].unique())
            if stated:
                return replace(stated, monitors=names), record
            daily = highest_each_day(days)
            rollback = rollback_from(daily, record, rule, section.base_year, background)
            has_all = len(days) == (measured.days["pollutant"] == pollutant).sum()
            return replace(rollback, monitors=names, has_all_monitors=has_all), record
    if stated:
        return stated, None
    wanted = "a measured day or a complete year's record" if has_limit else "a daily limit"
    notes.left_out(
        "inventory",
        f"Without {wanted}, the projection cannot say when the standard is met.",
        code="no_measured_day",
        key="projection.measured_ug_m3" if has_limit else "standard.daily_limit_ug_m3",
    )
    return None, None
