"""How far the winter-day totals may be out."""

import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import listed
from airshed.glossary import POLLUTANTS, SECTORS
from airshed.inventory.settings import Uncertainty

_USUAL_SAMPLE_PERCENT = 5.0


def uncertainty_of(
    emissions: pd.DataFrame, settings: Uncertainty, sample_error_percent: float | None = None
) -> pd.DataFrame:
    """95% half-widths for each pollutant and sector, and for the "total", from long emissions.

    Sectors are added in quadrature. `independent_percent` also adds the heating appliances in
    quadrature, as the published inventories do. `shared_percent` gives them one error, as when
    they share a log weight and a test method.
    """
    percents = _percents(settings, sample_error_percent)
    winter = emissions[emissions["period"] == "winter"]
    heating = winter["sector"] == "heating"
    appliance = (winter["source"] + "/" + winter["fuel"]).where(heating, "")
    terms = winter.groupby(["pollutant", "sector", appliance])["kg_per_day"].sum()
    errors = terms * terms.index.get_level_values("sector").map(percents).to_numpy(float) / 100
    by_sector = ["pollutant", "sector"]
    sectors = pd.DataFrame(
        {
            "kg_per_day": terms.groupby(by_sector).sum(),
            "independent_percent": (errors**2).groupby(by_sector).sum(),
            "shared_percent": errors.groupby(by_sector).sum() ** 2,
        }
    )  # variances so far, so that they can be summed
    totals = (
        sectors.groupby("pollutant").sum().assign(sector="total").set_index("sector", append=True)
    )
    order = pd.MultiIndex.from_product([POLLUTANTS, [*SECTORS, "total"]], names=by_sector)
    table = pd.concat([sectors, totals]).reindex(order).dropna()
    for column in ("independent_percent", "shared_percent"):
        table[column] = (100 * np.sqrt(table[column]) / table["kg_per_day"]).fillna(0)
    present = [sector for sector in SECTORS if sector in set(winter["sector"])]
    if present:
        stated = listed(f"±{percents[s]:.0f}% for {SECTORS[s].lower()}" for s in present)
        notes.assumed("inventory", f"The uncertainty of each source was taken as {stated}.")
    return table.reset_index()


def _percents(settings: Uncertainty, sample_error_percent: float | None) -> dict[str, float]:
    sample = next(
        percent
        for percent in (settings.sample_percent, sample_error_percent, _USUAL_SAMPLE_PERCENT)
        if percent is not None
    )
    heating = np.linalg.norm(
        [settings.heating_factor_percent, settings.heating_fuel_percent, sample]
    )
    return {
        sector: float(heating) if sector == "heating" else getattr(settings, f"{sector}_percent")
        for sector in SECTORS
    }
