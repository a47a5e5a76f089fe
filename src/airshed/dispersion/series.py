"""Each site's modelled nights and days."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr
from scipy import sparse

from airshed.dispersion.kernels import Plumes
from airshed.dispersion.receptors import grouping, summed_concentrations
from airshed.weather.analysis import is_record
from airshed.weather.episodes import night_of

FEWEST_HOURS_IN_A_DAY = 18  # 75% capture, the usual rule for a valid 24-hour mean


@dataclass(frozen=True)
class SiteSeries:
    """Concentrations at sites. A stated wind is one night, and has no days.

    Attributes:
        sectors: the sector of each source.
        night_sums: µg/m³ summed over each night's episode hours, by (night, site, source).
        night_hours: the number of episode hours in each night.
        days: midnight-to-midnight means in µg/m³ over all hours; a row a day, a column a site.
        episode_days: whether each of those days has an episode hour.
    """

    sectors: list[str]
    night_sums: np.ndarray
    night_hours: np.ndarray
    days: pd.DataFrame
    episode_days: np.ndarray

    @property
    def by_sector(self) -> pd.DataFrame:
        """Each site's score, split by sector."""
        means = self.night_sums.sum(axis=0) / self.night_hours.sum()
        return pd.DataFrame(means.T).groupby(np.array(self.sectors), sort=False).sum().T

    @property
    def nights(self) -> np.ndarray:
        """Mean µg/m³ over each night's episode hours, by (night, site)."""
        return self.night_sums.sum(axis=2) / self.night_hours[:, None]


def site_series(sources: xr.DataArray, xy: np.ndarray, plumes: Plumes) -> SiteSeries:
    """Model every night and day of the plumes' hours at each point."""
    times, record = plumes.hours.index, is_record(plumes.hours)
    one_label = pd.Index(np.zeros(len(times)))
    _, nights = grouping(night_of(times) if record else one_label, plumes.episode)
    dates, days = grouping(times.normalize() if record else one_label, np.full(len(times), record))
    day_hours = days.sum(axis=1)
    valid = np.flatnonzero(day_hours >= FEWEST_HOURS_IN_A_DAY)

    sums = summed_concentrations(sources, xy, plumes, sparse.vstack([nights, days[valid]], "csr"))
    night_sums, day_sums = np.split(sums, [nights.shape[0]])
    return SiteSeries(
        sectors=sources["sector"].to_numpy().tolist(),
        night_sums=night_sums,
        night_hours=nights.sum(axis=1),
        days=pd.DataFrame(day_sums.sum(axis=2) / day_hours[valid, None], dates[valid]),
        episode_days=days[valid] @ plumes.episode > 0,
    )
