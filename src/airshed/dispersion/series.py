"""Each place's modelled nights and days."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from airshed.dispersion.model import Model
from airshed.dispersion.receptors import Receptors
from airshed.reuse import reused
from airshed.weather.analysis import is_record
from airshed.weather.episodes import night_of

FEWEST_HOURS_IN_A_DAY = 18  # 75% capture, the usual rule for a valid 24-hour mean


@dataclass(frozen=True)
class SiteSeries:
    """Concentrations at sites. A stated wind is one night, and has no days.

    Attributes:
        night_sums: for each sector, µg/m³ summed over each night's episode hours, by (night, site).
        night_hours: the number of episode hours in each night.
        days: midnight-to-midnight means in µg/m³ over all hours; a row a day, a column a site.
        episode_days: whether each of those days has an episode hour.
    """

    night_sums: dict[str, np.ndarray]
    night_hours: np.ndarray
    days: pd.DataFrame
    episode_days: np.ndarray

    @property
    def by_sector(self) -> pd.DataFrame:
        """Each site's score, split by sector."""
        totals = {sector: sums.sum(axis=0) for sector, sums in self.night_sums.items()}
        return pd.DataFrame(totals) / self.night_hours.sum()

    @property
    def nights(self) -> np.ndarray:
        """Mean µg/m³ over each night's episode hours, by (night, site)."""
        return sum(self.night_sums.values()) / self.night_hours[:, None]


def site_series(model: Model, receptors: Receptors) -> SiteSeries:
    """Model every night and day of the model's hours at each receptor."""
    nights, days, dates, groups = reused(_nights_and_days, model)
    sums = receptors.sums(model.plumes, groups, model.kg_per_day)
    first_day = nights.shape[0]
    day_sums = np.sum([sector[first_day:] for sector in sums.values()], axis=0)
    return SiteSeries(
        night_sums={sector: sums[sector][:first_day] for sector in model.sectors},
        night_hours=nights.sum(axis=1),
        days=pd.DataFrame(day_sums / days.sum(axis=1)[:, None], dates),
        episode_days=days @ model.episode > 0,
    )


def _nights_and_days(
    model: Model,
) -> tuple[sparse.csr_array, sparse.csr_array, pd.Index, sparse.csr_array]:
    """The matrices that sum hours by night and by valid day, those days' dates, and both."""
    times, record = model.hours.index, is_record(model.hours)
    one_label = pd.Index(np.zeros(len(times)))
    _, nights = _grouping(night_of(times) if record else one_label, model.episode)
    dates, days = _grouping(times.normalize() if record else one_label, np.full(len(times), record))
    valid = np.flatnonzero(days.sum(axis=1) >= FEWEST_HOURS_IN_A_DAY)
    return nights, days[valid], dates[valid], sparse.vstack([nights, days[valid]], "csr")


def _grouping(labels: pd.Index, chosen: np.ndarray) -> tuple[pd.Index, sparse.csr_array]:
    """The distinct labels of the chosen hours, and the matrix that sums those hours by label."""
    group, names = labels[chosen].factorize(sort=True)
    entries = (np.ones(len(group)), (group, np.flatnonzero(chosen)))
    return names, sparse.csr_array(entries, shape=(len(names), len(labels)))
