"""How far the winter-day totals may be out."""

import math
from collections import Counter, defaultdict

import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import listed
from airshed.glossary import POLLUTANTS, SECTORS
from airshed.inventory.emissions import kg_by
from airshed.inventory.names import sectors_among
from airshed.inventory.settings import Uncertainty

_USUAL_SAMPLE_PERCENT = 5.0
_COLUMNS = ["pollutant", "sector", "kg_per_day", "independent_percent", "shared_percent"]


def uncertainty_of(
    emissions: pd.DataFrame, settings: Uncertainty, sample_error_percent: float | None = None
) -> pd.DataFrame:
    """95% half-widths for each pollutant and sector, and for the "total", from long emissions.

    Sectors are added in quadrature. `independent_percent` also adds the heating appliances in
    quadrature, as the published inventories do. `shared_percent` gives them one error, as when
    they share a log weight and a test method.
    """
    percents = _percents(settings, sample_error_percent)
    terms: dict[str, dict[str, dict]] = defaultdict(lambda: defaultdict(Counter))
    sources = kg_by(emissions, "period", "pollutant", "sector", "source", "fuel")
    for (period, pollutant, sector, *appliance), kg_per_day in sources.items():
        if period == "winter":
            terms[pollutant][sector][tuple(appliance) if sector == "heating" else ()] += kg_per_day
    rows = []
    for pollutant in [key for key in POLLUTANTS if key in terms]:
        sums = {}  # kg/day, and its variance in each of the two ways
        for sector in sectors_among(terms[pollutant]):
            kg = np.array(list(terms[pollutant][sector].values()))
            errors = kg * percents[sector] / 100
            sums[sector] = np.array([kg.sum(), (errors**2).sum(), errors.sum() ** 2])
        sums["total"] = np.sum(list(sums.values()), axis=0)
        for sector, (total, *variances) in sums.items():
            rows.append((pollutant, sector, total, *(100 * np.sqrt(variances) / (total or 1))))
    if present := sectors_among(sector for each in terms.values() for sector in each):
        stated = listed(f"±{percents[s]:.0f}% for {SECTORS[s].lower()}" for s in present)
        notes.assumed("inventory", f"The uncertainty of each source was taken as {stated}.")
    return pd.DataFrame(rows, columns=_COLUMNS)


def _percents(settings: Uncertainty, sample_error_percent: float | None) -> dict[str, float]:
    """Heating's is √(factor² + fuel² + sample²), as in Wainuiomata and Upper Hutt 2006, 9.3."""
    sample = settings.sample_percent
    if sample is None:
        sample = _USUAL_SAMPLE_PERCENT if sample_error_percent is None else sample_error_percent
    heating = math.hypot(settings.heating_factor_percent, settings.heating_fuel_percent, sample)
    others = {key: getattr(settings, f"{key}_percent") for key in SECTORS if key != "heating"}
    return {"heating": heating, **others}
