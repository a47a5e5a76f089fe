"""The wood burner that a home could lawfully install in each year."""

import pandas as pd

from airshed import notes
from airshed.errors import listed
from airshed.glossary import POLLUTANTS
from airshed.inventory.appliances import WOOD_BURNER, usual_name
from airshed.inventory.factors import Named, by_pollutant, only_match
from airshed.projection.settings import ProjectionSettings
from airshed.projection.stock import class_years, solid_fuel

# The national design standard for new wood burners took effect on 1 September 2005.
_DESIGN_STANDARD_YEAR = 2005


def lawful_burners(
    factors: pd.DataFrame, current: pd.DataFrame, settings: ProjectionSettings
) -> tuple[dict[int, Named], pd.DataFrame]:
    """The usual new burner of each later year, and g/kg by appliance and fuel, with theirs.

    It is the inventory's own class for that year, unless that class dates from before the design
    standard and is smokier than the standard's burners. Then the class in the `current` factors
    stands in, and keeps the old one's factor for any pollutant that it lacks.
    """
    g_kg, current_g_kg = _g_kg(factors), _g_kg(current)
    if settings.new_burner:
        named = only_match(settings.new_burner, "wood", factors, "[projection] new_burner")
        return dict.fromkeys(settings.years[1:], named), g_kg
    own, standard = _classes(g_kg), _classes(current_g_kg)
    lawful_g_kg = standard.loc[standard["first"] > _DESIGN_STANDARD_YEAR, "smoke"].max()
    usual, stand_ins = {}, {}
    for year in settings.years[1:]:
        sold = _sold_in(own, year)
        if sold and (
            year <= _DESIGN_STANDARD_YEAR
            or own["first"][sold] >= _DESIGN_STANDARD_YEAR
            or own["smoke"][sold] <= lawful_g_kg
        ):
            usual[year] = sold
        elif new := _sold_in(standard, year):
            usual[year] = new
            stand_ins[new] = current_g_kg.loc[new].fillna(g_kg.loc[sold] if sold else {})
    if not stand_ins:
        return usual, g_kg
    notes.assumed(
        "inventory",
        "The factors have no wood burner that could lawfully be installed in every year, so new "
        f"ones are {listed(repr(name) for name, _ in stand_ins)}, from the latest bundled set.",
        code="lawful_burner",
        key="projection.new_burner",
    )
    return usual, pd.concat([g_kg, pd.DataFrame(stand_ins).T])


def smoke_of(grams: pd.DataFrame) -> pd.Series:
    """The particles by which one appliance is cleaner than another."""
    return grams["pm10"].fillna(grams["pm25"])


def _g_kg(factors: pd.DataFrame) -> pd.DataFrame:
    heating = factors[factors["sector"] == "heating"]
    return by_pollutant(heating).set_index(["source", "fuel"])[list(POLLUTANTS)]


def _classes(g_kg: pd.DataFrame) -> pd.DataFrame:
    """The `first` and `last` years and the `smoke` of each class of plain wood burner."""
    wood = [named for named in g_kg.index if solid_fuel(named[1]) == "wood"]
    plain = [named for named in wood if usual_name(*named) == WOOD_BURNER]
    burners = g_kg.loc[plain or [named for named in wood if usual_name(*named) is None]]
    years = class_years(name for name, _ in burners.index)
    spans = [years[name] for name, _ in burners.index]
    return pd.DataFrame(spans, burners.index, ["first", "last"]).assign(smoke=smoke_of(burners))


def _sold_in(classes: pd.DataFrame, year: int) -> Named | None:
    """The closest class that holds the year, else the latest before it. The cleanest wins a tie."""
    begun = classes.assign(ended=classes["last"] < year)[classes["first"] <= year]
    order = begun.sort_values(["ended", "first", "last", "smoke"], ascending=[1, 0, 1, 1])
    return next(iter(order.index), None)
