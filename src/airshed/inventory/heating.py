"""Home heating: the fuel that each kind of appliance burns."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import InputError, listed, suggest
from airshed.glossary import MONTHS, fold
from airshed.inventory import checks
from airshed.inventory.factors import FactorSet, with_factors
from airshed.inventory.names import CENSUS_FUELS, fuel_key
from airshed.inventory.sampling import kish_design_effect
from airshed.inventory.settings import HeatingSettings
from airshed.inventory.sub_areas import TownSize
from airshed.inventory.survey import FUEL_PERIODS, HOME, fuel_from_survey

_cannot_scale = partial(InputError, place="[inventory.heating] scale_to")


@dataclass(frozen=True)
class Heating:
    """Heating activity, with its factors.

    Attributes:
        rows: as `fuel_from_table` gives them or, if `surveyed`, as `fuel_from_survey` takes them.
    """

    rows: pd.DataFrame
    settings: HeatingSettings
    surveyed: bool = False

    @property
    def sample_size(self) -> int | None:
        """How many homes were asked, if that is known."""
        asked = self.rows.groupby(HOME).ngroups if self.surveyed else None
        return self.settings.sample_size or asked

    @property
    def design_effect(self) -> float:
        """How many times a survey's weights raise its variance."""
        if not self.surveyed:
            return 1.0
        return kish_design_effect(self.rows.drop_duplicates(HOME)["weight"])

    @property
    def census_fuels(self) -> set[str]:
        """The fuels whose homes are counted by the census."""
        names = [name for name, count in self.settings.scale_to.items() if count == "census"]
        return {self.rows.loc[rows_to_scale(self.rows, name), "fuel"].iloc[0] for name in names}


def check_heating(heating: Heating) -> None:
    """Whether its settings suit its rows, and its factors are likely and complete."""
    rows, settings = heating.rows, heating.settings
    for name in settings.scale_to:
        fuel = rows.loc[rows_to_scale(rows, name), "fuel"].iloc[0]
        if settings.scale_to[name] == "census" and fuel not in CENSUS_FUELS:
            cause = f"The census counts used are for wood and coal, not {fuel}."
            remedy = f"Give the number of homes for '{name}'."
            raise _cannot_scale(cause, remedy, code="not_a_census_fuel")
    if settings.months and heating.surveyed and rows[list(MONTHS)].notna().any(axis=None):
        notes.left_out("inventory", "The study's own months were used in place of the survey's.")
    burning = rows[rows["winter"] > 0]
    checks.factor_ranges(burning, "heating")
    checks.missing_factors(burning, "heating")


def fuel_burnt(heating: Heating, town: TownSize) -> pd.DataFrame:
    """kg/day of fuel for each appliance and period, with its `households` and factors."""
    rows, settings = heating.rows, heating.settings
    if heating.surveyed:
        rows = fuel_from_survey(rows, settings, town)
    rows = _scaled(rows, settings, town)
    if settings.months:
        july = settings.months["jul"]
        rows = rows.assign(**{key: rows["winter"] * settings.months[key] / july for key in MONTHS})
    households, asked = town.known_households().get(""), heating.sample_size
    checks.fuel_use(rows, households)
    sample = (asked / heating.design_effect, households) if asked and households else None
    census = {count: town.grown(homes) for count, homes in town.census.items()}
    checks.homes_beside_census(rows, census, sample if heating.surveyed else None)
    return rows


def fuel_from_table(table: pd.DataFrame) -> pd.DataFrame:
    """`winter` and `worst_case` fuel in kg/day, from the columns of a heating activity table.

    Where fuel is given for each household, the worst case has every household burning and the
    average day has `days_per_week` / 7 of them.
    """
    rows = _pooled(table)
    all_burning = rows["households"] * rows["kg_per_household"]
    winter = rows["fuel_kg_per_day"].fillna(all_burning * rows["days_per_week"].fillna(7) / 7)
    remedy = "Give fuel_kg_per_day, or households and kg_per_household."
    checks.refuse(winter.isna(), "no_fuel_use", "There is no fuel use.", remedy)
    twice = rows["fuel_kg_per_day"].notna() & rows["kg_per_household"].notna()
    remedy = "Keep fuel_kg_per_day or kg_per_household."
    checks.refuse(twice, "fuel_twice", "Fuel use is given twice.", remedy)
    never = (rows["days_per_week"] == 0) & (winter > 0)
    remedy = "Correct days_per_week, or leave it blank."
    checks.refuse(never, "no_days", "Fuel is burnt, but on no day of the week.", remedy)
    worst = rows["worst_case_kg_per_day"].fillna(winter * 7 / rows["days_per_week"])
    worst = worst.fillna(all_burning.where(rows["days_per_week"].notna()))
    if worst.notna().any() and worst.isna().any():
        notes.assumed(
            "inventory",
            f"No worst case is given for {listed(checks.labels(rows[worst.isna()]))}, so average "
            "winter fuel use stands in.",
            code="no_worst_case",
        )
        worst = worst.fillna(winter)
    return rows.assign(winter=winter, worst_case=worst)


def usual_homes(
    kg_per_household: Mapping[str, float], factors: pd.DataFrame, factor_set: FactorSet | None
) -> pd.DataFrame:
    """Homes in the proportions of the factor set's own town, ready to be scaled to the census."""
    if factor_set is not None:
        homes, where = factor_set.homes, f"{factor_set.homes_from} of {factor_set.name}"
    else:
        homes = factors[["source", "fuel"]].drop_duplicates().assign(households=1.0)
        where = "the table of factors"
        if any((homes["fuel"] == fuel).sum() != 1 for fuel in kg_per_household):
            raise InputError(
                "The mix of appliances is not known.",
                "Start factors with a bundled set, or give one row of factors for each fuel.",
                place="[inventory.heating] kg_per_household",
                code="no_mix",
            )
    homes = homes[homes["fuel"].isin(kg_per_household)]
    for fuel, alike in homes.groupby("fuel", sort=False):
        shares = alike["households"] / alike["households"].sum()
        percents = ("under 1%" if share < 0.01 else f"{share:.0%}" for share in shares)
        mix = listed(map("{} '{}'".format, percents, alike["source"]))
        notes.assumed(
            "inventory",
            f"Each home that burns {fuel} was taken to burn {kg_per_household[fuel]:g} kg on an "
            f"average winter day, with appliances as in {where}: {mix}.",
            code="usual_homes",
        )
    if uncounted := [fuel for fuel in CENSUS_FUELS if fuel not in kg_per_household]:
        notes.left_out("inventory", f"Home heating leaves out homes that burn {listed(uncounted)}.")
    winter = homes["households"] * homes["fuel"].map(kg_per_household)
    return with_factors(homes.assign(area="", winter=winter), factors)


def rows_to_scale(rows: pd.DataFrame, name: str) -> pd.Series:
    """The rows that a key of `scale_to` means: a fuel's, else those with it in their name."""
    of_fuel = (rows["fuel"] == fuel_key(name)) & (rows["source"] != "")
    if of_fuel.any():
        return of_fuel
    named = rows["source"].map(fold).str.contains(fold(name), regex=False)
    if not named.any():
        remedy = suggest(name, filter(None, [*rows["fuel"], *rows["source"]]))
        cause = f"No fuel or appliance is called '{name}'."
        raise _cannot_scale(cause, remedy, code="unknown_name")
    if rows.loc[named, "fuel"].nunique() > 1:
        cause = f"'{name}' burns several fuels, so its homes would be counted twice."
        raise _cannot_scale(cause, "Scale each fuel instead.", code="several_fuels")
    return named


def _pooled(table: pd.DataFrame) -> pd.DataFrame:
    """A whole-area row for an appliance that sub-areas also list holds their pooled fuel use."""
    rows = table.copy()
    for _, group in table.groupby(["factor_source", "fuel"], sort=False):
        whole, parts = group[group["area"] == ""], group[group["area"] != ""]
        if whole.empty or parts.empty:
            continue
        pool, place = whole.iloc[0], f"row {whole.index[0]}"
        has_fuel = group[["fuel_kg_per_day", "kg_per_household"]].notna().any(axis="columns")
        has_worst = group["worst_case_kg_per_day"].notna()
        twice = any(
            has[whole.index].any() and has[parts.index].any() for has in (has_fuel, has_worst)
        )
        if twice or len(whole) > 1:
            raise InputError(
                f"'{pool['source']}' has fuel use for the whole area and for sub-areas, so it "
                "would be counted twice.",
                "Keep the fuel use of one or the other.",
                place=place,
                code="whole_and_parts",
            )
        if parts["households"].isna().any() or not parts["households"].sum():
            raise InputError(
                f"The fuel of '{pool['source']}' cannot be shared among its sub-areas.",
                "Give households in each of their rows.",
                place=place,
                code="no_households",
            )
        share = parts["households"] / parts["households"].sum()
        for column in ("fuel_kg_per_day", "worst_case_kg_per_day"):
            rows.loc[parts.index, column] = parts[column].fillna(pool[column] * share)
        for column in ("kg_per_household", "days_per_week"):
            rows.loc[parts.index, column] = parts[column].fillna(pool[column])
        rows = rows.drop(index=whole.index)
        notes.assumed(
            "inventory",
            "Fuel use given for the whole area was shared among the sub-areas by their households "
            "with each appliance.",
        )
    return rows


def _scaled(rows: pd.DataFrame, settings: HeatingSettings, town: TownSize) -> pd.DataFrame:
    """Keep the mix of appliances and the fuel of each home, and change the number of homes."""
    scale, homes = np.full(len(rows), np.nan), rows["households"].to_numpy(float)
    for name, count in settings.scale_to.items():
        named = rows_to_scale(rows, name).to_numpy()
        if not homes[named].sum() > 0:
            remedy = "Give households in each of its rows of the activity table."
            raise _cannot_scale(f"'{name}' has no households to scale.", remedy, code="no_homes")
        if not np.isnan(scale[named]).all():
            remedy = "Name each appliance once."
            raise _cannot_scale(f"'{name}' overlaps an earlier entry.", remedy, code="scaled_twice")
        fuel = rows["fuel"].iloc[named.argmax()]
        wanted = town.from_census(fuel) if isinstance(count, str) else town.grown(count)
        scale[named] = wanted / homes[named].sum()
    amounts = rows.reindex(columns=["households", *FUEL_PERIODS]).astype(float)
    amounts *= np.nan_to_num(scale, nan=1)[:, None]
    return pd.concat([rows.drop(columns=list(amounts), errors="ignore"), amounts], axis="columns")
