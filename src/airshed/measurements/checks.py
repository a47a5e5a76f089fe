"""What to tell the user of a monitor's record."""

from collections.abc import Sequence

import pandas as pd

from airshed import notes
from airshed.errors import InputError, counted, listed, suggest
from airshed.glossary import POLLUTANTS, day_in_words
from airshed.measurements.settings import Event, MeasurementOptions

HIGHEST_LIKELY_UG_M3 = 500  # LAWA's highest day of 2016 to 2022 is 203
LOWEST_LIKELY_UG_M3 = 1  # for a median
_LONG_GAP = pd.Timedelta(days=730)
_OLD_AFTER_YEARS = 10


def check_names(options: MeasurementOptions, monitors: pd.Index) -> None:
    """Refuse a setting for a monitor that the record lacks, or one in two airsheds."""
    grouped = [name for names in options.airsheds.values() for name in names]
    named: dict[str, Sequence[str | None]] = {
        "exempt": [event.name for event in options.exempt],
        "instrument_changes": [event.name for event in options.instrument_changes],
        "airsheds": grouped,
    }
    for key, names in named.items():
        for name in filter(None, names):
            if name not in monitors:
                cause, remedy = f"The record has no monitor '{name}'.", suggest(name, monitors)
                raise InputError(cause, remedy, place=f"[measurements] {key}", code="no_monitor")
    if twice := {name for name in grouped if grouped.count(name) > 1}:
        cause = f"{listed(sorted(twice))} is listed twice."
        raise InputError(cause, "Put each in one airshed.", place="[measurements] airsheds")


def believable(daily: pd.Series, what: str) -> pd.Series:
    """Without runs of zeros and stray dates, either of which could turn a verdict."""
    runs = daily.groupby((daily != daily.shift()).cumsum()).transform("size")
    spells = (daily.index.to_series().diff() > _LONG_GAP).cumsum()
    spell_days = spells.groupby(spells).transform("size")
    dead, stray = (daily == 0) & (runs >= 3), (spell_days < 7) & (spell_days.max() > 30)
    for code, days, text in [
        ("zeros", dead, "reads exactly 0 on {}, which were left out as not measured"),
        ("stray_dates", stray, "has {} far from its other dates, left out as misdated"),
        ("stuck", ~dead & (runs >= 14), "does not change on {}, so the instrument may have stuck"),
    ]:
        if days.any():
            span = f"{counted(days.sum(), 'day')} (from {day_in_words(days.idxmax())})"
            notes.warn("measurements", f"{what} {text.format(span)}.", code=code)
    return daily[~dead & ~stray]


def warn_of_place(name: str, place: pd.Series, should_be_listed: bool) -> None:
    """A series that moved, was indoors, or may be no monitor at all, such as a battery's volts."""
    if place.get("moved", 0) > 0:
        remedy = "List the date in instrument_changes under [measurements], so no trend spans it."
        text = f"The position of {name} changes by over 100 m. {remedy}"
        notes.warn("measurements", text, code="monitor_moved")
    if place.get("indoors") == "yes":
        text = f"{name} is marked as indoors, but was counted. The standard is for the open air."
        notes.warn("measurements", text, code="monitor_indoors")
    if should_be_listed and place["geometry"] is None:
        text = f"'{name}' has no position, but was counted. If it is no monitor, delete it."
        notes.warn("measurements", text, code="no_position")


def warn_of_steps(steps: pd.DataFrame) -> None:
    """A step spoils a trend, and only the council can say what caused it."""
    found = [
        f"{POLLUTANTS[step.pollutant]} at {step.name} in about {step.date:%B %Y}"
        for step in steps.itertuples()
        if not step.marked
    ]
    if found:
        notes.warn(
            "measurements",
            f"A step in the readings of {listed(found, 20)} looks like a new instrument. A "
            "trend across such a step may be false. If an instrument or its place did change, list "
            "the date in instrument_changes under [measurements].",
            code="instrument_step",
            key="measurements.instrument_changes",
        )


def warn_of_odd_levels(days: pd.DataFrame) -> None:
    """Codes taken for readings, and wrong units."""
    medians = days.groupby(["name", "pollutant"])["ug_m3"].median()
    high = days[days["ug_m3"] > HIGHEST_LIKELY_UG_M3]
    for code, names, text in [
        (
            "very_high_days",
            [f"{day.name} on {day_in_words(day.date)}" for day in high.itertuples()],
            f"Days of over {HIGHEST_LIKELY_UG_M3} µg/m³ were counted as real, but may be faults",
        ),
        (
            "very_low_levels",
            medians[medians < LOWEST_LIKELY_UG_M3].index.unique("name"),
            f"Most days are under {LOWEST_LIKELY_UG_M3} µg/m³, so the unit may be wrong",
        ),
    ]:
        if len(names):
            notes.warn("measurements", f"{text}: {listed(names)}. Check the file.", code=code)


def warn_if_old(last_day: pd.Timestamp) -> None:
    """Burners are replaced and towns grow, so a verdict does not hold for ever."""
    if last_day < pd.Timestamp.today() - pd.DateOffset(years=_OLD_AFTER_YEARS):
        text = (
            f"The monitoring record ends in {last_day.year}, so it may not describe today's air. "
            "Add any later readings."
        )
        notes.warn("measurements", text, code="old_record")


def tell_of_exemption(event: Event, exceedances: pd.DataFrame) -> None:
    """A date that exempts nothing is probably mistyped."""
    day, key = day_in_words(event.date), "measurements.exempt"
    if exceedances.empty:
        at = f" at {event.name}" if event.name else ""
        text = f"{day} is listed as exempt, but the record has no exceedance{at} on that day."
        notes.warn("measurements", text, code="nothing_to_exempt", key=key)
    else:
        names = listed(exceedances["name"].unique())
        text = f"The exceedance of {day} at {names} is listed as exempt, and is not counted."
        notes.left_out("measurements", text, code="exempted", key=key)
