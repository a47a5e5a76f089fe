"""Outdoor burning: how many fires there are, how big, and of what."""

import pandas as pd

from airshed import notes
from airshed.errors import InputError
from airshed.inventory import checks
from airshed.inventory.emissions import DAYS_IN_MONTH, months_of, with_months
from airshed.inventory.settings import OutdoorBurningSettings

_USUAL_WASTE = "Garden waste"


def material_burnt(fires: pd.DataFrame, settings: OutdoorBurningSettings) -> pd.DataFrame:
    """kg/day burnt in each month = fires a day × kg a fire, where kg = m³ × density.

    A row with no `source` is waste, and is split by `mix_percent`.
    """
    days = fires["season"].map(lambda season: DAYS_IN_MONTH[list(months_of(season))].sum())
    fires_per_day = fires["fires_per_day"].fillna(
        fires["households"] * fires["fires_per_household"] / days
    )
    by_volume = fires["kg_per_fire"].isna() & fires["m3_per_fire"].notna()
    if by_volume.any() and settings.density_kg_m3 is None:
        raise InputError(
            "Fires are given by volume, but their density is not known.",
            "Add density_kg_m3 under [inventory.outdoor_burning]. Published inventories have used "
            "75 and 159.",
            place=f"row {by_volume.idxmax()}",
        )
    kg_per_fire = fires["kg_per_fire"].fillna(fires["m3_per_fire"] * (settings.density_kg_m3 or 0))
    kg_per_day = fires["fuel_kg_per_day"].fillna(fires_per_day * kg_per_fire)
    if kg_per_day.isna().any():
        raise InputError(
            "The amount burnt cannot be worked out.",
            "Give fuel_kg_per_day, or fires_per_day with kg_per_fire or m3_per_fire.",
            place=f"row {kg_per_day.isna().idxmax()}",
        )
    rows = fires.assign(fuel_kg_per_day=kg_per_day)
    waste, named = rows[rows["source"] == ""], rows[rows["source"] != ""]
    if len(waste):
        mix = _mix(settings)
        parts = [
            waste.assign(source=source, fuel_kg_per_day=waste["fuel_kg_per_day"] * share)
            for source, share in mix.items()
        ]
        rows = pd.concat([*parts, named])
    return with_months(rows, rows["fuel_kg_per_day"])


def _mix(settings: OutdoorBurningSettings) -> pd.Series:
    if settings.mix_percent:
        return checks.as_shares(
            pd.Series(settings.mix_percent), "the kinds of waste burnt outdoors"
        )
    notes.assumed("inventory", "All waste burnt outdoors was taken to be garden waste.")
    return pd.Series({_USUAL_WASTE: 1.0})
