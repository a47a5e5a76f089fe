"""The burners of the base year, by kind and year of installation."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import pandas as pd

from airshed import notes
from airshed.errors import InputError, listed
from airshed.glossary import POLLUTANTS
from airshed.inventory.appliances import ANY_YEAR, Years, kind_of, usual_name, years_of
from airshed.inventory.factors import FactorSet, by_pollutant, factors_named
from airshed.inventory.names import census_fuel, source_label
from airshed.inventory.result import Inventory
from airshed.projection.settings import ProjectionSettings

ORIGIN = ["area", "source", "fuel"]  # a row of the inventory, which has its own place on the map
_USUAL_WOOD_KG = 20.0  # a day, in a home with a burner: the published towns have 17 to 22


@dataclass(frozen=True)
class Stock:
    """Solid-fuel heating, ready to age.

    Attributes:
        burners: `ORIGIN`, the `appliance` and what it `burns`, the `first` and `last` years over
            which its installation is evenly spread, its `homes`, and its `wood_kg` a day (or the
            wood that would stand for its fuel). Of its homes, `both` burn another fuel in the same
            fire, and so are in that fuel's row too.
        grams: by (`appliance`, `burns`), each pollutant's grams for a kilogram of that wood.
        wood_kg_per_home: what a new home's burner burns.
        mix_from: whose mix of burners stands in, where totals did not name them.
        mix_set: the name of the set of factors that has that mix.
    """

    burners: pd.DataFrame
    grams: pd.DataFrame
    wood_kg_per_home: float
    mix_from: str | None
    mix_set: str | None


def solid_fuel(fuel: str) -> str | None:
    """'wood', 'coal' or 'pellets'. None for gas and the like, which are held as they are."""
    return "pellets" if "pellet" in fuel else census_fuel(fuel)


def wood_kg_per_kg(fuel: str, settings: ProjectionSettings) -> float:
    """The wood that gives a home as much heat as a kilogram of the fuel."""
    weights = {"coal": settings.wood_kg_per_kg_coal, "pellets": settings.wood_kg_per_kg_pellets}
    return weights.get(solid_fuel(fuel) or "", 1.0)


def class_years(names: Iterable[str]) -> dict[str, Years]:
    """The years of each age class. Beside '2006-2018', 'Post 2018' starts in 2019."""
    spans = {name: years_of(name) for name in names}
    ends = {last for _, last in spans.values()}
    return {
        name: (first + (math.isinf(last) and first in ends), last)
        for name, (first, last) in spans.items()
    }


def base_stock(
    inventory: Inventory,
    factors: pd.DataFrame,
    usual: FactorSet,
    pollutant: str,
    settings: ProjectionSettings,
    borrowed_mix: bool,
) -> Stock:
    """The stock behind an inventory's heating. For bare totals, it is that of the `usual` town.

    `borrowed_mix` says that the inventory itself took its mix of burners from another town.
    """
    mix_from = None
    if inventory.fuel_use is not None:
        rows = inventory.activity["heating"].assign(area=inventory.fuel_use["area"].to_numpy())
        rows = rows.assign(appliance=rows.get("factor_source", rows["source"]), burns=rows["fuel"])
    else:
        rows = _from_totals(inventory.emissions, factors, usual, pollutant)
        mix_from = f"{usual.homes_from} of {usual.name}" if rows["mixed"].any() else None
    rows = rows[rows["burns"].map(solid_fuel).notna()].reset_index(drop=True)
    rows = _without_later_burners(rows, settings.base_year, borrowed_mix or bool(mix_from))
    as_wood = rows["burns"].map(lambda fuel: wood_kg_per_kg(fuel, settings)).astype(float)
    rows = rows.assign(
        wood_kg=rows["winter"] * as_wood, homes=rows["households"], both=_burning_both(rows)
    )
    grams = rows[list(POLLUTANTS)].div(as_wood, axis="index")

    counted = rows[rows["homes"].notna()]
    homes = homes_once(counted).sum()
    found = counted["wood_kg"].sum() / homes if homes else None
    wood_kg_per_home = settings.wood_kg_per_home or found or _USUAL_WOOD_KG
    rows["homes"] = rows["homes"].fillna(rows["wood_kg"] / wood_kg_per_home)
    return Stock(
        _dated(rows, inventory.burner_ages, settings),
        grams.groupby([rows["appliance"], rows["burns"]], sort=False).first(),
        wood_kg_per_home,
        mix_from,
        mix_from and usual.name,
    )


def homes_once(burners: pd.DataFrame) -> pd.Series:
    """A fire that burns wood and coal has two rows, but warms one home."""
    return burners["homes"] - burners["both"] / 2


def _burning_both(rows: pd.DataFrame) -> pd.Series:
    """In each kind of fire, the homes with the rarer of two fuels are taken to burn both."""
    fire = [rows["area"], rows["appliance"]]
    homes = rows["households"].astype(float)
    alike = homes.groupby([*fire, rows["burns"]]).transform("sum")
    others = homes.groupby(fire).transform("sum") - alike
    return (homes * (others / alike).clip(upper=1)).fillna(0)


def _without_later_burners(rows: pd.DataFrame, base_year: int, borrowed: bool) -> pd.DataFrame:
    """Give the homes of an age class that starts after the base year to the earlier classes.

    In a town's own figures, a class more than a year late shows a wrong base year, and is refused.
    """
    years = class_years(rows["appliance"])
    first = rows["appliance"].map(lambda name: years[name][0]).astype(float)
    late = (first > base_year) & (borrowed | (first == base_year + 1))
    kind = [rows["area"], rows["appliance"].map(kind_of), rows["burns"]]
    late &= (~late).groupby(kind).transform("any")
    if not late.any():
        return rows
    (notes.assumed if borrowed else notes.warn)(
        "inventory",
        f"No home could have had a {listed(map(repr, rows.loc[late, 'appliance'].unique()))} in "
        f"{base_year}, so the projection starts with earlier burners in those homes. It keeps the "
        "inventory's total emission.",
        code="later_burners",
        key="projection.base_year",
    )
    amounts = rows[["households", "winter"]].astype(float)
    whole, kept = (each.groupby(kind).transform("sum") for each in (amounts, amounts.mask(late)))
    return rows.assign(**amounts * (whole / kept).fillna(1))[~late]


def _from_totals(
    emissions: pd.DataFrame, factors: pd.DataFrame, usual: FactorSet, pollutant: str
) -> pd.DataFrame:
    """Fuel worked back from each total, with its appliance if it names one, else the usual mix."""
    heating = emissions.query("sector == 'heating' and period == 'winter'")
    heating = heating[(heating["pollutant"] == pollutant) & heating["fuel"].map(solid_fuel).notna()]
    wide = by_pollutant(factors).set_index(["source", "fuel"])
    rows = []
    for total in heating.itertuples():
        fuel = solid_fuel(total.fuel) or ""
        named = factors_named(total.source, fuel if total.fuel else "", factors)
        shares = pd.Series(1.0, index=named)
        if len(named) != 1:
            shares = _usual_mix(total.source, fuel, factors, usual)
        grams = wide.loc[list(shares.index), list(POLLUTANTS)]
        if grams[pollutant].isna().any() or not grams[pollutant].any():
            raise InputError(
                f"There is no {POLLUTANTS[pollutant]} factor by which to turn '{total.source}' "
                "into burners.",
                "Name factors that have one.",
                place="[projection] factors",
            )
        kg = 1000 * total.kg_per_day * shares / (shares.to_numpy() @ grams[pollutant].to_numpy())
        origin = {key: getattr(total, key) for key in ORIGIN} | {"mixed": len(named) != 1}
        rows += [
            origin | {"appliance": name, "burns": burns, "winter": amount, **wide.loc[name, burns]}
            for (name, burns), amount in kg.items()
        ]
    names, numbers = [*ORIGIN, "appliance", "burns", "mixed"], ["households", "winter", *POLLUTANTS]
    table = pd.DataFrame(rows).reindex(columns=[*names, *numbers])
    return table.astype(dict.fromkeys(names, object) | dict.fromkeys(numbers, float))


def _usual_mix(source: str, fuel: str, factors: pd.DataFrame, usual: FactorSet) -> pd.Series:
    """Homes by appliance. For 'Wood burners' it is only their ages that are not known."""
    homes = usual.homes[usual.homes["fuel"] == fuel]
    if kind := usual_name(source, fuel):
        homes = homes[homes["source"].map(kind_of) == kind]
    elif fuel == "pellets":
        homes = pd.DataFrame({"source": ["Pellet burner"], "households": [1.0]})
    names = [factors_named(name, fuel, factors) for name in homes["source"]]
    if not names or any(len(found) != 1 for found in names):
        raise InputError(
            f"The totals have '{source_label(source, fuel)}', but there are no factors for it.",
            "Add a table of your own that has them.",
            place="[projection] factors",
        )
    return pd.Series(homes["households"].to_numpy(float), index=[found[0] for found in names])


def _dated(
    rows: pd.DataFrame, ages: pd.DataFrame | None, settings: ProjectionSettings
) -> pd.DataFrame:
    """Split each row by the years that a survey found, or else give it those of its name."""
    surveyed = {} if ages is None else dict(list(ages.groupby(["source", "fuel"])))
    classes = class_years([*rows["source"], *rows["appliance"]])
    dated = []
    for row in rows.itertuples():
        own = classes[row.source if classes[row.source] != ANY_YEAR else row.appliance]
        bands = [(own, 1.0, 1.0)]
        if (found := surveyed.get((row.appliance, row.burns))) is not None:
            bands = list(zip(found["years"], found["homes"], found["winter"], strict=True))
        for years, of_homes, of_fuel in bands:
            first, last = max(years[0], own[0]), min(years[1], own[1])
            span = _closed(row.appliance, (first, last), settings)
            names = [getattr(row, key) for key in (*ORIGIN, "appliance", "burns")]
            homes = row.homes * of_homes, row.both * of_homes
            dated.append([*names, *span, *homes, row.wood_kg * of_fuel])
    columns = [*ORIGIN, "appliance", "burns", "first", "last", "homes", "both", "wood_kg"]
    return pd.DataFrame(dated, columns=columns)


def _closed(appliance: str, years: Years, settings: ProjectionSettings) -> tuple[int, int]:
    first, last = years[0], min(years[1], settings.base_year)
    if first > settings.base_year:
        raise InputError(
            f"The inventory has '{appliance}' from {first:.0f}, which is after the base year.",
            "Set base_year to the year of the inventory.",
            place="[projection] base_year",
            code="later_burners",
        )
    if math.isinf(first):
        first = last - settings.age_span_years + 1
    return int(min(first, last)), int(last)
