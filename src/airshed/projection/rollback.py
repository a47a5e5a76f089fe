"""From a measured day to the cut that the standard needs, and the year in which it is made."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from airshed import notes
from airshed.dispersion.series import FEWEST_HOURS_IN_A_DAY
from airshed.errors import InputError
from airshed.glossary import POLLUTANTS, day_in_words
from airshed.inventory.settings import Uncertainty

_DRAWS, _SEED = 1_000, 1
_Z_95 = 1.96
_RECENT_YEARS = 5
_RANKS = {0: "highest", 1: "second-highest", 2: "third-highest", 3: "fourth-highest"}
_DAYS_IN_A_WINTER = 90  # about three quarters of May to August


@dataclass(frozen=True)
class Rollback:
    """A measured day, of which all but the background is taken to follow the town's emissions.

    Attributes:
        day: when it was measured and why it was chosen, if it came from a record.
    """

    measured_ug_m3: float
    background_ug_m3: float
    target_ug_m3: float
    day: str | None = None

    def __post_init__(self) -> None:
        if self.background_ug_m3 >= min(self.measured_ug_m3, self.target_ug_m3):
            raise InputError(
                f"A background of {self.background_ug_m3:g} µg/m³ is not below both the measured "
                f"day ({self.measured_ug_m3:.4g}) and the standard ({self.target_ug_m3:g}).",
                "Give the part of that day that came from sea spray, dust and other towns.",
                place="[projection] background_ug_m3",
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


def deciding_day(
    hourly_ug_m3: pd.Series, pollutant: str, exceedances_allowed: int, base_year: int
) -> tuple[float, str] | None:
    """The highest day that the standard does not excuse, in the worst of the last five years."""
    by_day = hourly_ug_m3.groupby(hourly_ug_m3.index.normalize())
    days = by_day.mean()[by_day.count() >= FEWEST_HOURS_IN_A_DAY]
    near = days[abs(days.index.year - base_year) < _RECENT_YEARS]
    days = near if len(near) > exceedances_allowed else days
    days = days[days.index.year > days.index.year.max() - _RECENT_YEARS]
    ranks = days.groupby(days.index.year).rank(method="first", ascending=False)
    deciding = days[ranks == exceedances_allowed + 1]
    if deciding.empty:
        return None
    day = deciding.idxmax()
    rank = _RANKS.get(exceedances_allowed, f"number {exceedances_allowed + 1}")
    told = f"{day_in_words(day)}, the {rank} day of its year"
    label = POLLUTANTS[pollutant]
    notes.assumed(
        "inventory",
        f"Rollback starts from the {deciding[day]:.1f} µg/m³ of {label} measured on {told}. "
        "That was the record's worst recent year, and its station was taken to stand for the town.",
    )
    if (fullest := days.groupby(days.index.year).size().max()) < _DAYS_IN_A_WINTER:
        notes.warn(
            "inventory",
            f"No year of the record has more than {fullest} whole days of {label}, so a worse day "
            "may have been missed, and the cut needed may be larger. Give measured_ug_m3 if you "
            "know it.",
        )
    if abs(day.year - base_year) >= _RECENT_YEARS:
        notes.warn(
            "inventory",
            f"The measured day is from {day.year}, but the emissions are those of {base_year}. "
            "Give measured_ug_m3 for a year near that.",
        )
    return float(deciding[day]), told


def drawn_shares(kg_per_day: pd.DataFrame, uncertainty: Uncertainty) -> np.ndarray:
    """Each year's emission over the first year's, in draws of the inventory's errors.

    `kg_per_day` is (`sector`, `source`) by year. Each appliance's factor has its own error, all
    heating shares that of its fuel, and each other sector has one. An error holds for every year.
    """

    def errors(name: str, percent: float) -> np.ndarray:
        # Seeded by name, so that a source has the same errors in every scenario.
        normal = np.random.default_rng([_SEED, *name.encode()]).standard_normal(_DRAWS)
        return np.exp(normal * np.log1p(percent / 100) / _Z_95)

    fuel = errors("heating", uncertainty.heating_fuel_percent)
    scales = [
        fuel * errors(source, uncertainty.heating_factor_percent)
        if sector == "heating"
        else errors(sector, getattr(uncertainty, f"{sector}_percent"))
        for sector, source in kg_per_day.index
    ]
    totals = np.array(scales).T @ kg_per_day.to_numpy()
    return totals / totals[:, :1]
