"""From a survey's answers to a row for each appliance, fuel and age class of each home."""

import math
from collections import Counter

import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import InputError, counted, listed
from airshed.glossary import MONTHS
from airshed.inventory.appliances import (
    ANY_YEAR,
    MULTI_FUEL,
    WOOD_BURNER,
    Years,
    holds,
    kind_of,
    narrowest,
    years_of,
)
from airshed.inventory.checks import refuse
from airshed.inventory.factors import age_classes, fuels_burnt_in, with_factors
from airshed.inventory.names import fuel_key, fuels_named, name_key
from airshed.inventory.questions import AMOUNTS, is_not_known
from airshed.inventory.settings import HeatingSettings
from airshed.inventory.survey import HOME, fuel_per_home, weighted_mean

_ANY_AMOUNT = [*AMOUNTS, "kg_per_day"]
_OPEN_BAND_YEARS = 20  # how far 'Before 2010' reaches, where it has to be split between classes


def homes_from_answers(
    answers: pd.DataFrame, factors: pd.DataFrame, settings: HeatingSettings, name: str
) -> pd.DataFrame:
    """The rows that `fuel_from_survey` takes. `name` is what to call the survey.

    `answers` has a row for each appliance of each home, labelled by its row in the file: `HOME`,
    `weight`, its `block` of questions, `source` ("" if nothing is burnt), `fuel`, `years`, `hours`,
    `months`, `days_per_week`, a column for each month, the survey's numbers, and in `unsure` the
    fuels whose amount the home did not know.
    """
    answers = _with_weights(_without_silent_homes(_without_other_heating(answers), settings))
    burns = answers["source"] != ""
    unnamed = (answers[_ANY_AMOUNT] > 0).any(axis="columns") & ~burns
    refuse(unnamed, "no_appliance", "Fuel is burnt, but in nothing.", "Name the appliance.")
    _check_sample(answers, burns, settings, name)
    rows = answers[burns].assign(**_days_by_month(answers[burns]))
    rows = _without_unasked_fuels(_by_fuel(rows, factors))
    rows = with_factors(_by_age_class(rows, factors), factors)
    everyone = (
        answers[[*HOME, "weight", "answered"]].drop_duplicates(HOME).assign(source="", fuel="")
    )
    return pd.concat([fuel_per_home(rows, settings), everyone])


def _without_other_heating(answers: pd.DataFrame) -> pd.DataFrame:
    """A questionnaire lists every kind of fire, so its 'Other' is seldom one."""
    burnt = answers[_ANY_AMOUNT].notna().any(axis="columns") | (answers["fuel"] != "")
    if (is_other := (answers["source"].map(name_key) == name_key("Other")) & ~burnt).any():
        notes.assumed(
            "inventory",
            f"'Other' heating with no fuel, in {counted(is_other.sum(), 'survey answer')}, was "
            "taken to burn nothing.",
        )
    return answers.assign(source=answers["source"].mask(is_other, ""))


def _without_silent_homes(answers: pd.DataFrame, settings: HeatingSettings) -> pd.DataFrame:
    """A home that would not say how it is heated is no evidence that it burns nothing.

    So it is not among those who `answered` in its area, even where `sample_size` counts it.
    """
    unsaid = answers["source"].map(is_not_known).astype(bool)
    homes = [answers[key] for key in HOME]
    burns = ((answers["source"] != "") & ~unsaid).groupby(homes).transform("any")
    silent = unsaid.groupby(homes).transform("any") & ~burns
    if count := len(answers.loc[silent, HOME].drop_duplicates()):
        notes.left_out(
            "inventory",
            f"The survey leaves out {counted(count, 'respondent')} who did not say how the home is "
            "heated.",
            code="silent_homes",
        )
    answers = answers[~silent & ~unsaid]
    answered = answers.groupby("area")["respondent"].transform("nunique")
    return answers.assign(answered=answered.clip(lower=(settings.sample_size or 0) - count))


def _with_weights(answers: pd.DataFrame) -> pd.DataFrame:
    if answers["weight"].isna().all():
        return answers.assign(weight=1.0)
    by_home = answers.groupby(HOME)["weight"]
    weight, has_two = by_home.transform("first"), by_home.transform("nunique") > 1
    refuse(has_two, "two_weights", "One respondent has two weights.", "Keep one.")
    refuse(
        ~(weight > 0), "no_weight", "There is no weight.", "Give each respondent a weight above 0."
    )
    notes.assumed("inventory", "Each respondent stands for homes in proportion to their weight.")
    return answers.assign(weight=weight)


def _check_sample(
    answers: pd.DataFrame, burns: pd.Series, settings: HeatingSettings, name: str
) -> None:
    if answers["area"].any():
        remedy = "Give every respondent's sub-area, or none."
        refuse(answers["area"] == "", "no_sub_area", "There is no sub-area.", remedy)
    if not burns.any():
        remedy = "Name the appliances under 'source'."
        raise InputError("No respondent burns any fuel.", remedy, code="nobody_burns")
    asked, areas = len(answers[HOME].drop_duplicates()), answers["area"].nunique()
    if settings.sample_size and (settings.sample_size < asked or areas > 1):
        raise InputError(
            f"A sample_size of {settings.sample_size} does not fit these {asked} respondents in "
            f"{counted(areas, 'area')}.",
            "Remove sample_size, and list every respondent, even those who burn nothing.",
            code="sample_size",
        )
    everyone_burns = burns.groupby([answers[key] for key in HOME]).any().all()
    if everyone_burns and not settings.sample_size and not settings.scale_to:
        notes.warn(
            "inventory",
            f"Every respondent in {name} burns fuel, so every household was taken to. If "
            "others were asked, list them too or give sample_size.",
            code="everyone_burns",
        )


def _days_by_month(answers: pd.DataFrame) -> pd.DataFrame:
    """Days a week: from a column for each month, or from `months` and `days_per_week`."""
    grid, days = answers[list(MONTHS)], answers["days_per_week"]
    in_grid, in_list = grid.notna().any(axis="columns"), answers["months"].map(len) > 0
    remedy = "Keep either 'months' or the column for each month."
    refuse(in_grid & in_list, "months_twice", "The months of use are given twice.", remedy)
    named = {month: [month in used for used in answers["months"]] for month in MONTHS}
    used = pd.DataFrame(named, index=answers.index, dtype=float)
    most = grid.max(axis="columns").groupby(answers["block"]).transform("max")
    if (ticked := in_grid & (most == 1)).any():
        notes.assumed("inventory", "A 1 under a month was read as a tick, not as one day a week.")
        used = used.mask(ticked, grid.fillna(0), axis="index")
        in_list, in_grid = in_list | ticked, in_grid & ~ticked
    if (days.isna() & in_list).any():
        usual = weighted_mean(days, answers["weight"]).iloc[0] if days.count() else 7
        notes.assumed(
            "inventory",
            f"Homes that gave no days a week were taken to heat on {usual:.2g} in their months of "
            "use.",
            code="usual_days",
        )
        days = days.fillna(usual)
    listed_days = used.to_numpy() * days.where(in_list).to_numpy()[:, None]
    return grid.fillna(0).where(in_grid, listed_days, axis="index")


def _by_fuel(answers: pd.DataFrame, factors: pd.DataFrame) -> pd.DataFrame:
    """A row for each fuel that an appliance burns, with that fuel's amount alone."""
    twice = answers["kg_per_day"].notna() & (answers[list(AMOUNTS)] > 0).any(axis="columns")
    remedy = "Keep kg_per_day, or the other amount."
    refuse(twice, "fuel_twice", "The amount of fuel is given twice.", remedy)
    unsized = (answers["bottles_per_winter"] > 0) & answers["bottle_kg"].isna()
    refuse(unsized, "no_bottle_size", "The size of the bottles is not given.", "Add bottle_kg.")
    suited = {source: fuels_burnt_in(source, factors) for source in answers["source"].unique()}
    labels, rows, renamed = [], [], 0
    for label, row in zip(answers.index, answers.to_dict("records"), strict=True):
        fuels = _fuels(label, row, suited[row["source"]])
        is_wood_burner = kind_of(row["source"]) == WOOD_BURNER and not row["fuel"]
        if is_wood_burner and "coal" in fuels and "coal" not in suited[row["source"]]:
            row["source"], renamed = MULTI_FUEL, renamed + 1
        for fuel in fuels:
            amounts = {key: row[key] if of == fuel else np.nan for key, of in AMOUNTS.items()}
            other = row["other_months_per_day"] if fuel == fuels[0] else np.nan
            if fuel == "coal" and not math.isnan(row["other_months_buckets_per_day"]):
                other = row["other_months_buckets_per_day"]
            rows.append(row | amounts | {"fuel": fuel, "other_months_per_day": other})
            labels.append(label)
    if renamed:
        notes.assumed(
            "inventory",
            f"In the survey, {counted(renamed, 'wood burner')} in which coal is burnt "
            f"{'was' if renamed == 1 else 'were'} counted as multi-fuel.",
        )
    return pd.DataFrame(rows, index=labels)


def _fuels(label: int, row: dict, suited: list[str]) -> list[str]:
    """The fuels that are stated, else those with an amount, else the appliance's usual one."""
    burnt = [fuel for key, fuel in AMOUNTS.items() if row[key] > 0]
    named = fuels_named(row["fuel"])
    stated = named if len(named) > 1 else {fuel_key(row["fuel"])} - {""}  # as in 'wood and coal'
    if stated and (others := [fuel for fuel in burnt if fuel not in stated]):
        raise InputError(
            f"This column is for {others[0]}. The fuel is said to be {row['fuel']}.",
            "Give each fuel its own row, or leave the fuel blank.",
            place=f"row {label}, {next(key for key in AMOUNTS if AMOUNTS[key] == others[0])}",
            code="other_fuel",
        )
    fuels = stated or {*burnt, *(fuel for fuel in row["unsure"] if fuel in suited)}
    usual = sorted(fuels_named(row["source"])) or suited or [""]
    if not fuels and len(usual) > 1 and not math.isnan(row["kg_per_day"]):
        return [""]  # kilograms of which? That is for the user to say.
    return sorted(fuels, reverse=True) if fuels else [max(usual)]  # wood comes first


def _without_unasked_fuels(rows: pd.DataFrame) -> pd.DataFrame:
    """Surveys often ask who has a gas heater, but not how much it burns."""
    told = rows[_ANY_AMOUNT].notna().any(axis="columns")
    unasked = rows["fuel"].isin(["gas", "oil"]) & ~told.groupby(rows["fuel"]).transform("any")
    if unasked.any() and not unasked.all():
        fuels = listed(rows.loc[unasked, "fuel"].unique())
        text = f"Home heating leaves out {fuels}: the survey has no amounts."
        notes.left_out("inventory", text, code="fuel_not_asked")
        return rows[~unasked]
    return rows


def _by_age_class(rows: pd.DataFrame, factors: pd.DataFrame) -> pd.DataFrame:
    """Put each burner in its age class. `share` is below 1 where it is split among several."""
    parts, undated = [], []
    for (source, fuel, told), alike in rows.groupby(["source", "fuel", "years"], sort=False):
        years = told if holds(years_of(source), told) else years_of(source)
        alike = alike.assign(years=[years] * len(alike))
        classes = age_classes(source, fuel, factors)
        if not classes or name_key(source) in map(name_key, classes):
            parts.append(alike.assign(share=1.0))
        elif years == ANY_YEAR:
            undated.append((alike, classes))
        else:
            shares = _class_shares(years, classes, alike.index[0])
            parts += [alike.assign(source=name, share=share) for name, share in shares.items()]
    known = pd.concat([rows.iloc[:0].assign(share=1.0), *parts])
    homes = (known["weight"] * known["share"]).groupby(known["source"].map(name_key)).sum()
    for alike, classes in undated:
        dated = {name: homes[name_key(name)] for name in classes if name_key(name) in homes}
        if not dated:
            remedy = f"Add year_installed, or name the class: {listed(classes)}."
            refuse(alike["source"] != "", "no_age", "The burner's age is not known.", remedy)
        total = sum(dated.values())
        parts += [alike.assign(source=name, share=n / total) for name, n in dated.items()]
    if count := sum(len(alike) for alike, _ in undated):
        notes.assumed(
            "inventory",
            f"The survey's {counted(count, 'burner')} of unknown age "
            f"{'was' if count == 1 else 'were'} shared among the age classes in the proportions "
            "of the others.",
        )
    return pd.concat(parts).sort_index(kind="stable")


def _class_shares(years: Years, classes: dict[str, Years], row: int) -> dict[str, float]:
    """A band that no one class holds is shared among the classes year by year."""
    if name := narrowest(classes, years):
        return {name: 1.0}
    first = int(years[0] if math.isfinite(years[0]) else years[1] - _OPEN_BAND_YEARS + 1)
    last = int(min(years[1], first + _OPEN_BAND_YEARS - 1) if math.isinf(years[1]) else years[1])
    names = Counter(narrowest(classes, (year, year)) for year in range(first, last + 1))
    if None in names:
        remedy = f"The classes are {listed(classes)}."
        raise InputError("No age class holds this year.", remedy, place=f"row {row}")
    notes.assumed(
        "inventory",
        "Where a band of ages in the survey spans several age classes, its burners were spread "
        f"evenly over its years, or over {_OPEN_BAND_YEARS} years if it has no end.",
    )
    return {str(name): count / names.total() for name, count in names.items()}
