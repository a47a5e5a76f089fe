"""The days of a monitor's readings that count towards its record."""

import pandas as pd

from airshed import notes
from airshed.errors import InputError, counted
from airshed.measurements.checks import believable
from airshed.measurements.days import daily_means

_LONGEST_INTERVAL = pd.Timedelta(days=14)  # filters are weighed for one day in three, or in six
_MANY_LOST = 0.1


def valid_days(ug_m3: pd.Series, interval: pd.Timedelta, what: str) -> pd.Series:
    """The mean of each day that has enough readings and can be believed."""
    if interval > _LONGEST_INTERVAL:
        raise InputError(
            f"The readings of {what} are about {interval.days} days apart.",
            "Give daily or hourly values. A longer mean cannot show an exceedance.",
        )
    daily, begun = daily_means(ug_m3, interval), ug_m3.dropna().index.normalize().nunique()
    if lost := begun - len(daily):
        (notes.warn if lost > _MANY_LOST * begun else notes.left_out)(
            "measurements",
            f"{what} lacks 75% of its readings on {counted(lost, 'day')}, left out of the record.",
            code="days_incomplete",
        )
    return believable(daily, what)
