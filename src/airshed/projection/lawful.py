"""The wood burner that a home could lawfully install in each year."""

import pandas as pd

from airshed.glossary import POLLUTANTS
from airshed.inventory.appliances import WOOD_BURNER, usual_name
from airshed.inventory.factors import Named, by_pollutant, only_match
from airshed.projection.settings import ProjectionSettings
from airshed.projection.stock import class_years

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
    lawful = (own["first"] >= _DESIGN_STANDARD_YEAR) | (own["smoke"] <= lawful_g_kg)
    usual, stand_ins = {}, {}
    for year in settings.years[1:]:
        sold = _sold_in(own, year)
        if sold and (lawful[sold] or year <= _DESIGN_STANDARD_YEAR):
            usual[year] = sold, "wood"
            continue
        usual[year] = new = str(_sold_in(standard, year)), "wood"
        stand_ins[new] = current_g_kg.loc[new].fillna(g_kg.loc[sold, "wood"] if sold else {})
    return usual, pd.concat([g_kg, pd.DataFrame(stand_ins).T]) if stand_ins else g_kg


def smoke_of(grams: pd.DataFrame) -> pd.Series:
    """The particles by which one appliance is cleaner than another."""
    return grams["pm10"].fillna(grams["pm25"])


def _g_kg(factors: pd.DataFrame) -> pd.DataFrame:
    heating = factors[factors["sector"] == "heating"]
    return by_pollutant(heating).set_index(["source", "fuel"])[list(POLLUTANTS)]


def _classes(g_kg: pd.DataFrame) -> pd.DataFrame:
    """The `first` and `last` years and the `smoke` of each class of plain wood burner."""
    smoke = {name: grams for (name, fuel), grams in smoke_of(g_kg).items() if fuel == "wood"}
    plain = [name for name in smoke if usual_name(name, "wood") == WOOD_BURNER]
    years = class_years(plain or [name for name in smoke if usual_name(name, "wood") is None])
    rows = [(*span, smoke[name]) for name, span in years.items()]
    return pd.DataFrame(rows, index=list(years), columns=["first", "last", "smoke"], dtype=float)


def _sold_in(classes: pd.DataFrame, year: int) -> str | None:
    """The closest class that holds the year, else the latest before it. The cleanest wins a tie."""
    begun = classes[classes["first"] <= year].assign(ended=classes["last"] < year).dropna()
    order = begun.sort_values(["ended", "first", "last", "smoke"], ascending=[1, 0, 1, 1])
    return next(iter(order.index), None)
