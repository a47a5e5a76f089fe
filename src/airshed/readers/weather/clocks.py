"""From stamps as they are written to moments in UTC: whose word on the zone counts."""

import re
from datetime import UTC, tzinfo
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import InputError
from airshed.study.weather import WeatherSection
from airshed.weather.hourly import HOUR
from airshed.weather.zones import NZ_CLOCK, NZST, standard_time, zone_label, zone_named

_MENTION = re.compile(
    r"((utc|gmt) ?[-+−] ?\d\d?(:?\d\d)?|utc|gmt|nz[sd]t)(?![a-z])"
    r"|(?<=\()z(?=\))|[-+]\d\d:\d\d|\b[a-z]+/[a-z_]+",
    re.IGNORECASE,
)
_CLOCK_TIME = re.compile(
    r"local(?![ _]*(standard|date))|\bnzt\b|nzst ?/ ?nzdt|nzdt ?/ ?nzst", re.IGNORECASE
)


def zone_in(text: str, section: WeatherSection) -> tzinfo | None:
    """The zone that a heading or a title names. 'Local' time has daylight saving."""
    zones = {zone for found in _MENTION.finditer(text) if (zone := zone_named(found[0]))}
    if places := [zone for zone in zones if isinstance(zone, ZoneInfo)]:
        return places[0]
    if len(zones) == 1:
        return zones.pop()
    if re.search(r"(nz|zealand) standard", text, re.IGNORECASE):
        return NZST
    if _CLOCK_TIME.search(text):
        setting = zone_named(section.timezone or NZ_CLOCK)
        return ZoneInfo(NZ_CLOCK) if setting in (UTC, NZST) else setting
    return None


def settle_zone(
    stated: tzinfo | None, origin: str, file_name: str, section: WeatherSection
) -> tuple[tzinfo, str]:
    """The zone to use, and how it is known. The file's word stands unless it is overruled."""
    setting = zone_named(section.timezone) if section.timezone else None
    if setting and (stated is None or section.overrule_timezone):
        if stated not in (None, setting):
            notes.repaired(
                "weather",
                f"Times in {file_name} were read as {zone_label(setting)}, overruling the zone "
                "that the file gives.",
            )
        return setting, "from the study file"
    if stated is None:
        notes.assumed(
            "weather",
            f"{file_name} gives no time zone, so its times were read as NZST, without daylight "
            "saving.",
        )
        return NZST, "assumed"
    if setting and standard_time(setting, 2020) != standard_time(stated, 2020):
        notes.assumed(
            "weather",
            f"{file_name} says that its times are {zone_label(stated)}, and that was used rather "
            "than the timezone setting. If the file is wrong, set overrule_timezone = true under "
            "[weather].",
        )
    return stated, origin


def zone_of_stamp(text: str) -> tzinfo:
    """The zone that is written beside a stamp."""
    if (zone := zone_named(text)) is None:
        raise InputError(f"'{text}' is not a time zone.", "Write it like +12:00.")
    return zone


def to_utc(clock: pd.Series, zone: tzinfo, file_name: str) -> pd.Series:
    """Apply a zone to one quantity's stamps, which are in the order of the file.

    When clocks go back an hour comes twice, and the order of the rows tells which is which.
    """
    if not isinstance(zone, ZoneInfo):
        return clock.dt.tz_localize(zone).dt.tz_convert(UTC)
    newest_first = clock.iloc[0] > clock.iloc[-1]
    is_first = ~clock.duplicated(keep="last" if newest_first else "first").to_numpy()
    moments = clock.dt.tz_localize(zone, ambiguous=is_first, nonexistent="NaT")
    skipped = clock[moments.isna()]  # the hour that ends as clocks go forward may be stamped 02:00
    if (skipped + HOUR).isin(clock).any():
        notes.warn(
            "weather",
            f"{file_name} has readings at {skipped.iloc[0]:%H:%M on %d/%m/%Y}, a time that clocks "
            f"in {zone} skipped. If it is in standard time all year, set timezone to an offset "
            'such as "+12:00".',
        )
    standard = skipped.dt.tz_localize(standard_time(zone, clock.iloc[0].year))
    return moments.dt.tz_convert(UTC).fillna(standard.dt.tz_convert(UTC))


def warn_of_daylight_saving(clock: pd.Series, file_name: str) -> None:
    """Stamps that were assumed to be NZST should not skip or repeat an hour when clocks do."""
    counts = clock.dt.floor("h").value_counts().sort_index()
    hours = pd.date_range(counts.index[0], counts.index[-1], freq="h")
    summer, winter = (
        hours.tz_localize(NZ_CLOCK, ambiguous=np.full(len(hours), is_summer), nonexistent="NaT")
        for is_summer in (True, False)
    )
    for hour, is_skipped in zip(
        hours[summer != winter], summer[summer != winter].isna(), strict=True
    ):
        before, during, after = (counts.get(hour + step * HOUR, 0) for step in (-2, 0, 2))
        neighbours = counts.get(hour - HOUR, 0) and counts.get(hour + HOUR, 0)
        if neighbours and before == after > 0 and during == (0 if is_skipped else 2 * before):
            notes.warn(
                "weather",
                f"{file_name} {'skips' if is_skipped else 'repeats'} an hour on {hour:%d/%m/%Y}, "
                "just when clocks changed. If its times follow daylight saving, set timezone = "
                f'"{NZ_CLOCK}" under [weather].',
            )
            return
