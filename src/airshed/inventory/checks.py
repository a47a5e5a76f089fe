"""Warnings of the slips that creep into inventories made in spreadsheets."""

import re
from collections.abc import Iterable, Mapping

import pandas as pd

from airshed import notes
from airshed.errors import InputError, listed, rows_named
from airshed.glossary import POLLUTANTS, SECTORS, pollutant_key
from airshed.inventory.factors import unit_label
from airshed.inventory.names import CENSUS_FUELS, census_fuel, source_label
from airshed.inventory.sampling import wilson_interval
from airshed.inventory.units import factor_unit

_SHARES_WITHIN = 2.0  # per cent: rounded shares seldom add up exactly

# Our own bounds: well outside every sound value in the bundled sets, yet close enough to catch a
# wrong unit, a lost digit or a row that has slipped. Keys are (sector, fuel); "" is any fuel.
_SOLID_FUEL = {"nox": (0.1, 12), "co2": (900, 3_500)}
_USUAL_GRAMS: dict[tuple[str, str], dict[str, tuple[float, float]]] = {
    ("heating", "wood"): {"pm10": (0.3, 40), "co": (12, 300), "sox": (0, 2), **_SOLID_FUEL},
    ("heating", "coal"): {"pm10": (3, 70), "co": (12, 300), "benzene": (0, 0.5), **_SOLID_FUEL},
    ("heating", "pellets"): {"pm10": (0.1, 8), "co": (1, 80), "sox": (0, 2), **_SOLID_FUEL},
    ("heating", "gas"): {"pm10": (0, 0.25), "co": (0, 5), "sox": (0, 1), "co2": (2_000, 3_500)},
    ("heating", "oil"): {"pm10": (0, 1.8), "co": (0, 10), "co2": (2_500, 3_500)},
    ("traffic", ""): {"pm10": (0, 2), "co": (0, 80), "nox": (0, 15), "co2": (30, 2_500)},
    ("outdoor_burning", ""): {"pm10": (1, 60), "co": (10, 300), **_SOLID_FUEL},
    ("industry", ""): {"pm10": (0, 200), "voc": (0, 1_500)},
    ("other", ""): {"pm10": (0, 10)},
}
_LEAST_KG_A_HOME = {"wood": 2, "coal": 1, "pellets": 0.5, "gas": 0.05, "oil": 0.1}
_MOST_KG_A_HOME = {"wood": 100, "coal": 70, "pellets": 40, "gas": 20, "oil": 40}
_USUAL_KG_IN_TOWN = (0.2, 60)  # for each household, whether it burns or not
_USUAL_VKT_A_HOUSEHOLD = (3, 250)

_WORD = re.compile(r"(?i)pm[ _]?\d+(?:[.,_]\d)?|[a-z]+\d?")  # 'PM 2.5' and 'pm1_0' are each one
_FACTOR_UNIT = re.compile(r"(?i)\b(?:[mk]?g|lbs?) ?(?:/|per ) ?[a-z]+\d?")

_CENSUS_ALLOWANCE = {"survey": 1.25, "table": 2.0}  # the questions differ, and so do the years
_FEWEST_HOMES, _LEAST_SHARE = 10, 0.02  # a smaller gap is the census's rounding, or of no account


def labels(rows: pd.DataFrame) -> list[str]:
    """Each row's source, once, with its fuel unless the name tells it."""
    return [
        f"'{label}'" for label in dict.fromkeys(map(source_label, rows["source"], rows["fuel"]))
    ]


def refuse(rows: pd.Series, code: str, cause: str, remedy: str) -> None:
    """Refuse the rows that are true, by their labels."""
    if rows.any():
        raise InputError(cause, remedy, place=rows_named(rows.index[rows].unique()), code=code)


def as_shares(percents: pd.Series, of: str) -> pd.Series:
    """Shares that add up to 1, with a warning if the per cents were not near 100."""
    total = percents.sum()
    if not total:
        cause = f"The shares of {of} add up to nothing."
        raise InputError(cause, "Make them add up to 100.", code="no_shares")
    if abs(total - 100) > _SHARES_WITHIN:
        notes.warn(
            "inventory",
            f"The shares of {of} add up to {total:.4g}%. They were scaled to 100%.",
            code="shares_scaled",
        )
    return percents / total


def factor_ranges(rows: pd.DataFrame, sector: str) -> None:
    """Warn of factors in use that are far from the usual ones."""
    odd = []
    for (kind, fuel), bounds in _USUAL_GRAMS.items():
        if kind != sector:
            continue
        alike = rows[rows["fuel"] == fuel] if fuel else rows
        for pollutant, (low, high) in bounds.items():
            for _, row in alike[(alike[pollutant] < low) | (alike[pollutant] > high)].iterrows():
                odd.append(
                    f"{POLLUTANTS[pollutant]} of {row[pollutant]:,g} for '{row['source']}' "
                    f"(usually {low:,g} to {high:,g} {unit_label(row.get('factor_unit', 'km'))})"
                )
    if odd:
        notes.warn(
            "inventory",
            f"Some factors for {SECTORS[sector].lower()} are outside their usual range, and "
            f"were used as given: {listed(dict.fromkeys(odd))}.",
            code="unusual_factor",
        )


def missing_factors(rows: pd.DataFrame, sector: str) -> None:
    """Tell of the sources that lack a pollutant which others in their sector have."""
    gaps: dict[str, list[str]] = {}
    for pollutant, label in POLLUTANTS.items():
        if (lacking := rows[pollutant].isna()).any() and not lacking.all():
            gaps.setdefault(listed(labels(rows[lacking])), []).append(label)
    for sources, pollutants in gaps.items():
        notes.left_out(
            "inventory",
            f"In {SECTORS[sector].lower()}, {listed(pollutants, 9)} from {sources} "
            f"{'was' if len(pollutants) == 1 else 'were'} not estimated, for want of a factor.",
            code="source_not_estimated",
        )


def unread_pollutants(headings: Iterable[str], read: Iterable[str], example: str) -> None:
    """Warn of an unused column that seems to be all that a table says of a pollutant."""
    lacking = set(POLLUTANTS) - set(read)
    if lost := [h for h in headings if lacking & set(map(pollutant_key, _WORD.findall(h)))]:
        notes.warn(
            "inventory",
            f"No use was made of {listed(map(repr, lost))}, for want of a known heading or unit. "
            f"Convert the values if need be, and use a heading such as {example}.",
            code="unread_column",
        )


def unread_height(headings: Iterable[str]) -> None:
    """Warn of an unused column that may be the height of stacks which were given none."""
    for heading in (heading for heading in headings if "height" in heading.casefold()):
        notes.warn(
            "inventory",
            f"No use was made of '{heading}'. If it is in metres, head it release_height_m.",
            code="unread_column",
        )


def one_factor_unit(used: pd.Series, stated: str, heading: str) -> None:
    """Warn if a title or heading states units, of which none is one that the column was read in.

    `used` has the unit of each row, as `factor_unit` gives it.
    """
    written = _FACTOR_UNIT.findall(stated)
    if written and set(used).isdisjoint(map(factor_unit, written)):
        notes.warn(
            "inventory",
            f"The factors under '{heading}' are said to be in {written[0]}, but were not read so. "
            "Give them one unit, in the heading or in a column headed 'unit'.",
            code="factor_unit",
        )


def fuel_use(rows: pd.DataFrame, households: float | None) -> None:
    """Warn of heating fuel that is out of proportion to the homes that burn it."""
    each = (rows["winter"] / rows["households"]).where(rows["winter"] > 0)
    least, most = rows["fuel"].map(_LEAST_KG_A_HOME), rows["fuel"].map(_MOST_KG_A_HOME)
    if (odd := (each < least) | (each > most)).any():
        notes.warn(
            "inventory",
            f"Fuel use a home is far outside its usual range for {listed(labels(rows[odd]))} "
            f"({listed(f'{kg:,.3g}' for kg in each[odd].unique())} kg a day). Check the units.",
            code="unusual_fuel_use",
        )
    if (milder := rows["worst_case"] < rows["winter"] * (1 - 1e-9)).any():
        # One appliance's two answers may cross by chance, but not far, and not the whole town's.
        ratios = (rows["worst_case"] / rows["winter"]).dropna()
        is_swapped = ratios.min() < 0.8 or (ratios <= 1).all()
        (notes.warn if is_swapped else notes.assumed)(
            "inventory",
            "Less fuel is given for the worst-case day than for an average winter day, for "
            f"{listed(labels(rows[milder]))}. Both were used as given.",
            code="mild_worst_case",
        )
    if not households or not rows["winter"].sum():
        return
    low, high = _USUAL_KG_IN_TOWN
    if not low <= (mean := rows["winter"].sum() / households) <= high:
        notes.warn(
            "inventory",
            f"Home heating burns {mean:,.3g} kg a day for each household in the area, where "
            f"{low:g} to {high:g} is usual. Check that fuel is in kilograms.",
            code="unusual_town_fuel",
        )
    if (rows.groupby(["source", "fuel"])["households"].sum() > households * 1.001).any():
        notes.warn(
            "inventory",
            "More homes have one kind of appliance than there are households.",
            code="too_many_appliances",
        )


def homes_beside_census(
    rows: pd.DataFrame, census: Mapping[str, float], sample: tuple[float, float] | None = None
) -> None:
    """Warn of a fuel whose homes are not the census's, by more than sampling would explain.

    `sample` is a survey's effective size, and the households that it was drawn from.
    """
    allowance = _CENSUS_ALLOWANCE["survey" if sample else "table"]
    least = max(_FEWEST_HOMES, _LEAST_SHARE * sum(census.get(fuel, 0) for fuel in CENSUS_FUELS))
    for fuel in (fuel for fuel in CENSUS_FUELS if fuel in census):
        homes = rows.loc[rows["fuel"].map(census_fuel) == fuel, "households"].sum(skipna=False)
        low = high = homes
        if sample:
            size, households = sample
            low, high = households * wilson_interval(min(homes / households, 1), size)
        apart = census[fuel] > high * allowance or census[fuel] < low / allowance
        if apart and abs(homes - census[fuel]) > least:
            remedy = f'To use the census\'s number, set scale_to = {{ {fuel} = "census" }}'
            notes.warn(
                "inventory",
                f"The inventory counts {homes:,.0f} homes that burn {fuel}, but the census has "
                f"{census[fuel]:,.0f}. "
                + (f"{remedy} under [inventory.heating]." if homes else "They are left out."),
                code="unlike_census",
            )


def answers(rows: pd.DataFrame, kg_per_day: pd.Series) -> None:
    """Warn of survey answers that are hard to believe, such as a code of 999 for 'not known'."""
    if (odd := kg_per_day > rows["fuel"].map(_MOST_KG_A_HOME)).any():
        notes.warn(
            "inventory",
            f"The survey has far more fuel than a home usually burns in row "
            f"{listed(rows.index[odd].unique())} (up to {kg_per_day[odd].max():,.0f} kg a day). It "
            "was used as given.",
            code="unusual_answer",
        )


def travel(vkt_per_day: float, households: float | None) -> None:
    """Warn of travel that is out of proportion to the town."""
    low, high = _USUAL_VKT_A_HOUSEHOLD
    if households and not low <= vkt_per_day / households <= high:
        notes.warn(
            "inventory",
            f"Traffic travels {vkt_per_day / households:,.1f} km a day for each household, where "
            f"{low} to {high} is usual. Check that it is for one day, in kilometres.",
            code="unusual_travel",
        )
