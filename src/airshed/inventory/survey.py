"""From the answers of a home-heating survey to the fuel that a town burns."""

import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import InputError, counted, listed
from airshed.glossary import MONTHS, POLLUTANTS
from airshed.inventory import checks
from airshed.inventory.appliances import ANY_YEAR, kind_of
from airshed.inventory.emissions import DAYS_IN_MONTH
from airshed.inventory.questions import AMOUNTS, SURVEY_WINTER
from airshed.inventory.settings import HeatingSettings
from airshed.inventory.sub_areas import TownSize
from airshed.inventory.time_of_day import HOURS

FUEL_PERIODS = ["winter", "worst_case", *MONTHS]  # the columns of heating fuel, in kg/day
HOME = ["area", "respondent"]  # together they tell one home from another

_APPLIANCE = ["factor_source", "fuel"]


def weighted_mean(values: pd.Series, weights: pd.Series, *by: pd.Series) -> pd.Series:
    """In each row, the mean of the values that are known in its group, or in all."""
    groups = [key.to_numpy() for key in by] or np.zeros(len(values))
    total = (values * weights).groupby(groups).transform("sum")
    return total / weights.where(values.notna()).groupby(groups).transform("sum")


def fuel_per_home(answers: pd.DataFrame, settings: HeatingSettings) -> pd.DataFrame:
    """Each answer with its kg/day of fuel for `winter`, `worst_case` and each month.

    `answers` has a row for each appliance and fuel of each respondent, with the survey table's
    amounts and its days a week under each month. A month's mean day is the fuel of a day of use
    times days a week / 7. The worst case is a day of use.
    """
    asked_by_month = answers[list(MONTHS)].notna().any(axis=None)
    use = _days_per_week(answers) / 7
    days_of_use = use * DAYS_IN_MONTH
    in_winter = days_of_use[SURVEY_WINTER].sum(axis=1).replace(0, np.nan)
    in_year = days_of_use.sum(axis=1).replace(0, np.nan)
    unit_kg = pd.Series(1.0, index=answers.index).case_when(
        [
            (answers["kg_per_day"].notna(), 1.0),
            (answers["logs_per_day"].notna(), settings.log_kg),
            (answers["buckets_per_day"].notna(), settings.bucket_kg),
        ]
    )
    by_the_day = [key for key in (*AMOUNTS, "kg_per_day") if key.endswith("per_day")]
    daily = answers[by_the_day].sum(axis=1, min_count=1)
    winter_kg = (
        (daily * unit_kg)
        .fillna(answers["bottle_kg"] * answers["bottles_per_winter"] / in_winter)
        .fillna(answers["litres_per_year"] * settings.oil_kg_per_litre / in_year)
    )
    checks.answers(answers, winter_kg)
    other_kg = (answers["other_months_per_day"] * unit_kg).where(daily.notna())
    winter_kg = _with_means(winter_kg, answers)
    if (other_kg.isna() & daily.notna() & (in_year > in_winter.fillna(0))).any():
        notes.assumed(
            "inventory",
            "Homes that gave no amount for the months outside May to August were taken to burn "
            "as much on a day of use as in winter.",
        )
    months = {
        month: use[month] * (winter_kg if month in SURVEY_WINTER else other_kg.fillna(winter_kg))
        for month in MONTHS
    }
    return answers.assign(
        winter=months["jul"],
        worst_case=winter_kg.where(in_winter.notna(), 0),
        **(months if asked_by_month else dict.fromkeys(MONTHS, np.nan)),
    )


def fuel_from_survey(
    homes: pd.DataFrame, settings: HeatingSettings, town: TownSize
) -> pd.DataFrame:
    """Scale the rows of `fuel_per_home` from each area's sample to its households.

    `homes` also has a row, with no `source`, for each respondent. `share` is below 1 where an
    answer is split among age classes, and `answered` is the size of the area's sample.
    """
    rows = homes[homes["source"] != ""]
    each = rows[FUEL_PERIODS]
    if settings.pool_fuel_use:
        by = [rows[key] for key in _APPLIANCE]
        each = each.apply(weighted_mean, args=(rows["share"] * rows["weight"], *by))
    households = _stands_for(homes, town)[rows.index] * rows["share"]
    rows = rows.assign(
        source=rows["factor_source"], households=households, **each.mul(households, axis="index")
    )
    groups = rows.groupby(["area", "source", "fuel"], sort=False)
    totals = groups[["households", *FUEL_PERIODS]].sum(min_count=1)
    return totals.join(groups[list(POLLUTANTS)].first()).reset_index()


def burner_ages(homes: pd.DataFrame) -> pd.DataFrame:
    """For each `source` and `fuel`, the share of its `homes` and `winter` fuel in each `years`.

    Burners of unknown age are taken to be like the others of their class, if there are any.
    """
    rows = homes[homes["source"] != ""]
    weight = rows["weight"] * rows["share"]
    rows = rows.assign(source=rows["factor_source"], homes=weight, winter=weight * rows["winter"])
    dated = rows.loc[[years != ANY_YEAR for years in rows["years"]]]
    ages = dated.groupby(["source", "fuel", "years"], sort=False)[["homes", "winter"]].sum()
    shares = ages / ages.groupby(["source", "fuel"]).transform("sum")
    return shares.assign(winter=shares["winter"].fillna(shares["homes"])).reset_index()


def shares_from_survey(homes: pd.DataFrame, fuel: pd.DataFrame) -> np.ndarray | None:
    """Hourly shares, with each home's fuel spread evenly over the `hours` that it heats.

    `fuel` is the town's fuel by appliance, which weights the appliances by their PM10.
    """
    burning = homes[homes["source"] != ""]
    told = burning[burning["hours"].map(len) > 0]
    heats = np.array([np.isin(range(HOURS), hours) / len(hours) for hours in told["hours"]])
    if not len(heats):
        return None
    burnt = told["winter"] * told["share"] * told["weight"]
    by_hour = pd.DataFrame(heats, index=told.index).mul(burnt, axis=0)
    patterns = by_hour.groupby([told["factor_source"].rename("source"), told["fuel"]]).sum()
    patterns = patterns.div(patterns.sum(axis="columns"), axis="index")
    factor = fuel["pm10"] if fuel["pm10"].notna().any() else 1
    emitted = (fuel["winter"] * factor).groupby([fuel["source"], fuel["fuel"]]).sum()
    shares = patterns.mul(emitted.reindex(patterns.index), axis="index").sum().to_numpy()
    return shares / shares.sum() if shares.sum() else None


def _stands_for(homes: pd.DataFrame, town: TownSize) -> pd.Series:
    """How many of its area's households each row's respondent stands for."""
    weights = homes.drop_duplicates(HOME).groupby("area")["weight"]
    households = homes["area"].map({area: town.households(area) for area, _ in weights})
    if (households < homes["answered"]).any():
        raise InputError(
            "The survey has more respondents than there are households.",
            "Correct the number of households.",
            place="[inventory]",
            code="too_many_respondents",
        )
    return households / homes["answered"] * homes["weight"] / homes["area"].map(weights.mean())


def _days_per_week(answers: pd.DataFrame) -> pd.DataFrame:
    days = answers[list(MONTHS)]
    if days.isna().all(axis=None):
        notes.assumed(
            "inventory",
            "The survey does not say in which months homes are heated, so bottled gas and oil were "
            "spread over May to August, and heating is daily where no days a week are given.",
        )
        weekly = answers["days_per_week"].fillna(7)
        return pd.DataFrame({month: weekly * (month in SURVEY_WINTER) for month in MONTHS})
    if silent := int(days.isna().any(axis="columns").sum()):
        notes.assumed(
            "inventory",
            f"For {counted(silent, 'survey answer')} with no months or days of use, the mean of "
            "the same appliance was used or, failing that, the mean of all.",
        )
    return days.apply(_filled, args=(answers, pd.Series("all", answers.index))).fillna(0)


def _filled(values: pd.Series, answers: pd.DataFrame, *wider: pd.Series) -> pd.Series:
    """Blanks take the mean of the same appliance or, failing that, of each wider group in turn."""
    alike = [answers[key] for key in _APPLIANCE]
    filled = values.fillna(weighted_mean(values, answers["weight"], *alike))
    for group in wider:
        filled = filled.fillna(weighted_mean(values, answers["weight"] * answers["share"], group))
    return filled


def _with_means(kg_per_day: pd.Series, answers: pd.DataFrame) -> pd.Series:
    """A respondent who did not know how much is not one who burns nothing."""
    of_any_age = answers["factor_source"].map(kind_of) + answers["fuel"]
    filled = _filled(kg_per_day, answers, of_any_age, answers["fuel"])
    appliances = listed(checks.labels(answers[filled.isna()]))
    cause = f"No respondent says how much is burnt in {appliances}."
    checks.refuse(filled.isna(), "no_fuel_use", cause, "Enter an estimate under kg_per_day.")
    if unknown := kg_per_day.index[kg_per_day.isna()].nunique():
        notes.assumed(
            "inventory",
            f"For {counted(unknown, 'survey answer')} with no amount of fuel, the mean of the same "
            "appliance was used or, failing that, of the same fuel.",
            code="usual_amount",
        )
    return filled
