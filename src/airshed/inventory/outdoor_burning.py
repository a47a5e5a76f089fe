"""Outdoor burning: how many fires there are, how big, and of what."""

import pandas as pd

from airshed import notes
from airshed.inventory import checks
from airshed.inventory.emissions import DAYS_IN_MONTH, months_of, with_months
from airshed.inventory.settings import OutdoorBurningSettings


def material_burnt(fires: pd.DataFrame, settings: OutdoorBurningSettings) -> pd.DataFrame:
    """kg/day burnt in each month = fires a day × kg a fire, where kg = m³ × density.

    A row with no `source` is waste, and is split by `mix_percent`.
    """
    days = fires["season"].map(lambda season: DAYS_IN_MONTH[list(months_of(season))].sum())
    fires_per_day = fires["fires_per_day"].fillna(
        fires["households"] * fires["fires_per_household"] / days
    )
    checks.refuse(
        fires["kg_per_fire"].isna() & fires["m3_per_fire"].notna() & (not settings.density_kg_m3),
        "no_density",
        "Fires are given by volume, but their density is not known.",
        "Add density_kg_m3 under [inventory.outdoor_burning]. Published inventories have used 75 "
        "and 159.",
    )
    kg_per_fire = fires["kg_per_fire"].fillna(fires["m3_per_fire"] * (settings.density_kg_m3 or 0))
    kg_per_day = fires["fuel_kg_per_day"].fillna(fires_per_day * kg_per_fire)
    remedy = "Give fuel_kg_per_day, or fires_per_day with kg_per_fire or m3_per_fire."
    checks.refuse(kg_per_day.isna(), "no_amount", "The amount burnt cannot be worked out.", remedy)
    rows = fires.assign(fuel_kg_per_day=kg_per_day)
    waste, named = rows[rows["source"] == ""], rows[rows["source"] != ""]
    if len(waste):
        if not settings.mix_percent:
            text = "All waste burnt outdoors was taken to be garden waste."
            notes.assumed("inventory", text, code="garden_waste")
        percents = pd.Series(settings.mix_percent or {"Garden waste": 100})
        mix = checks.as_shares(percents, "the kinds of waste burnt outdoors")
        parts = [
            waste.assign(source=source, fuel_kg_per_day=waste["fuel_kg_per_day"] * share)
            for source, share in mix.items()
        ]
        rows = pd.concat([*parts, named])
    return with_months(rows, rows["fuel_kg_per_day"])
