"""Linear rollback: from a measured day to the cut that the standard needs, and its year."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from airshed.errors import InputError
from airshed.inventory.sampling import Z_95
from airshed.inventory.settings import Uncertainty

_DRAWS, _SEED = 1_000, 1


@dataclass(frozen=True)
class Rollback:
    """A measured day, of which all but the background is taken to follow the town's emissions.

    Attributes:
        day: when it was measured and why it was chosen, if it came from a record.
        year: the year whose emissions go with it, if it came from a record.
        from_years: the years of the record among which it was the worst.
        monitors: those whose record the projection is held to.
        has_all_monitors: false if the day came from a record that leaves out later monitors.
    """

    measured_ug_m3: float
    background_ug_m3: float
    target_ug_m3: float
    day: str | None = None
    year: int | None = None
    from_years: range = range(0)
    monitors: tuple[str, ...] = ()
    has_all_monitors: bool = True

    def __post_init__(self) -> None:
        if self.background_ug_m3 >= min(self.measured_ug_m3, self.target_ug_m3):
            raise InputError(
                f"A background of {self.background_ug_m3:g} µg/m³ is not below both the measured "
                f"day ({self.measured_ug_m3:.4g}) and the standard ({self.target_ug_m3:g}).",
                "Give the part of that day that came from sea spray, dust and other towns.",
                place="[projection] background_ug_m3",
                code="high_background",
            )

    @property
    def cut_needed_percent(self) -> float:
        """cut = (measured − target) / (measured − background), or 0 if the day is low enough."""
        over = max(self.measured_ug_m3 - self.target_ug_m3, 0)
        return 100 * over / (self.measured_ug_m3 - self.background_ug_m3)

    def ug_m3(self, share_of_base: np.ndarray) -> np.ndarray:
        """The same day again, under emissions that are some share of the base year's."""
        return self.background_ug_m3 + (self.measured_ug_m3 - self.background_ug_m3) * share_of_base

    def year_met(self, share_of_base: np.ndarray, years: range) -> np.ndarray:
        """Along the last axis, the year from which the target always holds. Infinite if none."""
        over = self.ug_m3(share_of_base) > self.target_ug_m3 * (1 + 1e-9)
        last_over = np.where(over, np.array(years), years.start - 1).max(axis=-1)
        return np.where(last_over == years[-1], np.inf, last_over + 1)


def drawn_shares(kg_per_day: pd.DataFrame, uncertainty: Uncertainty) -> np.ndarray:
    """Each year's emission over the first year's, in Monte Carlo draws of lognormal errors.

    `kg_per_day` is (`sector`, `source`) by year. Each appliance's factor has its own error, all
    heating shares that of its fuel, and each other sector has one. An error holds for every year.
    """

    def errors(name: str, percent: float) -> np.ndarray:
        # Seeded by name, so that a source has the same errors in every scenario.
        normal = np.random.default_rng([_SEED, *name.encode()]).standard_normal(_DRAWS)
        return np.exp(normal * np.log1p(percent / 100) / Z_95)

    fuel = errors("heating", uncertainty.heating_fuel_percent)
    scales = [
        fuel * errors(source, uncertainty.heating_factor_percent)
        if sector == "heating"
        else errors(sector, getattr(uncertainty, f"{sector}_percent"))
        for sector, source in kg_per_day.index
    ]
    totals = np.array(scales).T @ kg_per_day.to_numpy()
    return totals / totals[:, :1]
