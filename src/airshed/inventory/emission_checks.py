"""Warnings on finished emissions, however they were worked out."""

import math
from collections.abc import Mapping

import pandas as pd

from airshed import notes
from airshed.errors import listed, quoted
from airshed.glossary import POLLUTANTS, SECTORS
from airshed.inventory.checks import labels
from airshed.inventory.emissions import kg_by
from airshed.inventory.names import CENSUS_FUELS, census_fuel, sectors_among

_PARTICLES = ("pm10", "pm25")
_ROUNDING = 1 + 1e-9

# Grams on a winter day for each household or, in heating, for each home with a fire. The published
# towns have 100 to 300 g of PM10 for each of those.
_USUAL_G_A_HOME: dict[str, dict[str, tuple[float, float]]] = {
    "heating": {
        "pm10": (5, 1_500),
        "pm25": (5, 1_500),
        "co": (50, 15_000),
        "co2": (2_000, 200_000),
    },
    "traffic": dict.fromkeys(_PARTICLES, (0, 100)),
    "industry": dict.fromkeys(_PARTICLES, (0, 1_000)),
    "outdoor_burning": dict.fromkeys(_PARTICLES, (0, 300)),
    "other": dict.fromkeys(_PARTICLES, (0, 100)),
}
_FEWEST_BURNING = 0.02  # of all households, where the census does not say


def emissions_beside_homes(
    emissions: pd.DataFrame, households: float | None, census: Mapping[str, float]
) -> None:
    """Warn of wide emissions that are out of all proportion to the town, as grams for kg are."""
    burning = sum(census.get(fuel, 0) for fuel in CENSUS_FUELS)
    solid = emissions["fuel"].map(census_fuel).notna() | (emissions["sector"] != "heating")
    kg = emissions[solid].groupby(["sector", "pollutant"], sort=False)[["winter", "annual"]].sum()
    odd: dict[tuple[str, str], list[str]] = {}
    for (sector, pollutant), (winter, annual) in kg.iterrows():
        low, high = _USUAL_G_A_HOME[sector].get(pollutant, (0, math.inf))
        homes, of = households, "household"
        if sector == "heating" and burning:
            homes, of = burning, "home that burns wood or coal"
        else:
            low *= _FEWEST_BURNING
        grams = 1000 * max(winter, annual) / homes if homes else 0
        if grams and not low <= grams <= high:
            usual = f"{low:,g} to {high:,g}" if low else f"under {high:,g}"
            odd.setdefault((SECTORS[sector], of), []).append(
                f"{float(f'{grams:.3g}'):,.10g} g of {POLLUTANTS[pollutant]} ({usual} is usual)"
            )
    for (label, of), amounts in odd.items():
        notes.warn(
            "inventory",
            f"{label} emits {listed(amounts)} a day for each {of}. Check that it is in kilograms, "
            "for one day, and for this town.",
            code="unusual_emission",
        )


def heating_periods(emissions: pd.DataFrame) -> None:
    """Warn of wide heating totals whose periods cannot all be days of one year."""
    heating = emissions[emissions["sector"] == "heating"]
    for faulty, text in (
        (
            heating["annual"] > 2 * heating["winter"],
            "far more on the year's mean day than on a winter day. Give `annual` in kg a day",
        ),
        (
            heating["worst_case"] < 0.8 * heating["winter"],
            "less on the worst-case day than on the average one. Check that they are not swapped",
        ),
    ):
        if (faulty := faulty & (heating["winter"] > 0)).any():
            notes.warn(
                "inventory",
                f"The totals give {listed(labels(heating[faulty]))} {text}.",
                code="unlike_periods",
            )


def ranked_pollutant(
    emissions: pd.DataFrame, fuel_use: pd.DataFrame | None, pollutant: str
) -> None:
    """Warn where long emissions lack, in the study's own pollutant, a source that matters."""
    winter = emissions[(emissions["period"] == "winter") & (emissions["pollutant"] == pollutant)]
    if winter.empty:
        return  # whatever needs the pollutant refuses the study
    heating = emissions[emissions["sector"] == "heating"]
    has = winter[winter["sector"] == "heating"]
    if fuel_use is not None:
        fires = fuel_use[(fuel_use["winter"] > 0) & fuel_use["fuel"].map(census_fuel).notna()]
        lacking = [name for name in labels(fires) if name not in labels(has)]
    elif has.empty:
        lacking = ["home heating"] if len(heating) else []
    else:
        fuels = set(heating["fuel"]) - {"", *has["fuel"]} if has["fuel"].all() else set()
        lacking = [f"home heating with {fuel}" for fuel in sorted(fuels) if census_fuel(fuel)]
    if pollutant == "pm10":  # whatever emits PM2.5 emits PM10
        fine = emissions.loc[emissions["pollutant"] == "pm25", "sector"].unique()
        lacking += [SECTORS[s].lower() for s in fine if s not in {"heating", *winter["sector"]}]
    if lacking:
        notes.warn(
            "inventory",
            f"The study is of {POLLUTANTS[pollutant]}, but has none from {listed(lacking)} on a "
            "winter day. Its totals, maps and ranking leave that out. Add it, or set pollutant to "
            "one that the inventory has in full.",
            code="source_lacks_pollutant",
        )


def heating_present(emissions: pd.DataFrame, pollutant: str, wood_homes: float) -> None:
    """Warn of a ranking on particles that has none from the town's fires."""
    if pollutant in _PARTICLES and wood_homes and "heating" not in set(emissions["sector"]):
        notes.warn(
            "inventory",
            f"Sites are ranked with no {POLLUTANTS[pollutant]} from home heating, though the "
            f"census has {wood_homes:,.0f} homes that burn wood. Add it to the inventory.",
            code="no_heating",
        )


def fine_within_coarse(emissions: pd.DataFrame) -> None:
    """Warn where long emissions have more PM2.5 than PM10, for a source or else for a sector."""
    for keys in (["source", "area", "sector", "fuel"], ["sector"]):
        kg = kg_by(emissions, "pollutant", "period", *keys)
        over = [
            SECTORS.get(name, name)
            for (pollutant, period, name, *rest), fine in kg.items()
            if pollutant == "pm25"
            and fine > kg.get(("pm10", period, name, *rest), fine) * _ROUNDING
        ]
        if over:
            names = quoted(dict.fromkeys(over))
            text = f"PM2.5 is part of PM10, yet it is the greater for {names}."
            notes.warn("inventory", text, code="pm25_over_pm10")
            return


def pollutants_covered(emissions: pd.DataFrame) -> None:
    """Tell of each pollutant of long emissions whose total lacks a whole sector."""
    has = kg_by(emissions, "sector", "pollutant")
    estimated = [key for key in POLLUTANTS if any(key == pollutant for _, pollutant in has)]
    for sector in sectors_among(sector for sector, _ in has):
        if lacking := [POLLUTANTS[key] for key in estimated if (sector, key) not in has]:
            notes.left_out(
                "inventory",
                f"{listed(lacking, 9)} from {SECTORS[sector].lower()} "
                f"{'was' if len(lacking) == 1 else 'were'} not estimated, so the totals leave "
                f"{'it' if len(lacking) == 1 else 'them'} out.",
                code="sector_not_estimated",
            )
