"""The hours that clocks skip and repeat, and signs that a record's zone is wrong about them."""

from datetime import UTC, tzinfo
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from airshed import notes
from airshed.weather.hourly import HOUR
from airshed.weather.zones import NZ_CLOCK, standard_time


def clock_in_utc(rows: pd.DataFrame, zone: tzinfo, file_name: str, topic: notes.Topic) -> pd.Series:
    """The moment of each row's `clock`. Any other columns say which series the row belongs to.

    When clocks go back an hour comes twice, and the order of the rows tells which is which.
    """
    clock = rows["clock"]
    if not isinstance(zone, ZoneInfo):
        return clock.dt.tz_localize(zone).dt.tz_convert(UTC)
    is_first = ~rows.duplicated(keep="last" if clock.iloc[0] > clock.iloc[-1] else "first")
    moments = clock.dt.tz_localize(zone, ambiguous=is_first.to_numpy(), nonexistent="NaT")
    skipped = clock[moments.isna()]  # the hour that ends as clocks go forward may be stamped 02:00
    if (skipped + HOUR).isin(clock).any():
        notes.warn(
            topic,
            f"{file_name} has readings at {skipped.iloc[0]:%H:%M on %d/%m/%Y}, a time that "
            f"clocks in {zone} skipped. If it is in standard time all year, set timezone to an "
            'offset such as "+12:00".',
        )
    standard = skipped.dt.tz_localize(standard_time(zone, clock.iloc[0].year))
    return moments.dt.tz_convert(UTC).fillna(standard.dt.tz_convert(UTC))


def warn_of_daylight_saving(clock: pd.Series, file_name: str, topic: notes.Topic) -> None:
    """Stamps that were assumed to be NZST should not skip or repeat an hour when clocks do."""
    counts = clock.dt.floor("h").value_counts().sort_index()
    hours = pd.date_range(counts.index[0], counts.index[-1], freq="h")
    summer, winter = (
        hours.tz_localize(NZ_CLOCK, ambiguous=np.full(len(hours), is_summer), nonexistent="NaT")
        for is_summer in (True, False)
    )
    changes = summer != winter
    for hour, is_skipped in zip(hours[changes], summer[changes].isna(), strict=True):
        before, during, after = (counts.get(hour + step * HOUR, 0) for step in (-2, 0, 2))
        neighbours = counts.get(hour - HOUR, 0) and counts.get(hour + HOUR, 0)
        if neighbours and before == after > 0 and during == (0 if is_skipped else 2 * before):
            notes.warn(
                topic,
                f"{file_name} {'skips' if is_skipped else 'repeats'} an hour on "
                f"{hour:%d/%m/%Y}, just when clocks changed. If its times follow daylight saving, "
                f'set timezone = "{NZ_CLOCK}" under [{topic}].',
            )
            return
