"""The tables and factors that an inventory is computed from."""

from typing import Any

import pandas as pd

from airshed.errors import InputError, gathering, raise_all
from airshed.glossary import SECTORS
from airshed.inventory import checks
from airshed.inventory.activity import Activity, check_activity
from airshed.inventory.factors import by_pollutant, without_idle_loans
from airshed.inventory.own_factors import check_added
from airshed.inventory.settings import InventorySettings
from airshed.readers.inventory.factors import read_factors
from airshed.readers.inventory.heating import read_heating
from airshed.readers.inventory.industry import read_industry
from airshed.readers.inventory.outdoor_burning import read_outdoor_burning
from airshed.readers.inventory.totals import read_totals
from airshed.readers.inventory.traffic import read_traffic
from airshed.study.inventory import InventorySection

_READERS: dict[str, Any] = {
    "heating": read_heating,
    "traffic": read_traffic,
    "industry": read_industry,
    "outdoor_burning": read_outdoor_burning,
}


def read_activity(section: InventorySection) -> Activity:
    """Open every table and factor set that the section names, raising all problems together."""
    errors: list[InputError] = []
    parts: dict[str, Any] = {}
    factors: dict[str, pd.DataFrame] = {}
    places = []
    if section.totals:
        with gathering(errors):
            parts["totals"], placed = read_totals(section.totals, section)
            places.append(placed)
    for sector in SECTORS:
        if (part := getattr(section, sector)) is None:
            continue
        if part.factors:
            with gathering(errors):
                factors[sector] = read_factors(part.factors, sector)
        if sector in _READERS:
            with gathering(errors):
                parts[sector] = _READERS[sector](part, factors.get(sector))
    raise_all(errors)

    if "industry" in parts:
        parts["industry"], placed = parts["industry"]
        places.append(placed)
    if "other" in factors:
        parts["other"] = by_pollutant(factors["other"])
        checks.factor_ranges(parts["other"], "other")
    for sector in [key for key in factors if key != "other"]:
        rows = parts[sector].rows if sector in ("heating", "traffic") else parts[sector]
        check_added(factors[sector], rows, sector)
        factors[sector] = without_idle_loans(factors[sector], rows)
    settings = {key: getattr(section, key) for key in InventorySettings.model_fields}
    activity = Activity(
        settings=InventorySettings(**settings),
        places=next((placed for placed in places if len(placed)), None),
        factors=pd.concat(factors.values(), ignore_index=True) if factors else None,
        **parts,
    )
    check_activity(activity)
    return activity
