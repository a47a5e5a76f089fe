"""Choosing among a station's feeds, and fetching one in pieces that can each fail alone."""

from dataclasses import dataclass
from datetime import date, timedelta
from itertools import product
from typing import NamedTuple

import pandas as pd

from airshed import notes
from airshed.downloads.client import Client, ServiceError, note_failure
from airshed.downloads.stations import Feed, Readings, Station, off_height_m
from airshed.errors import counted
from airshed.glossary import day_in_words
from airshed.readers.series.headings import unit_in
from airshed.weather.hourly import QUANTITIES

_WINTER_DAYS = 123  # May to August
_JANUARY_TO_AUGUST = timedelta(days=243)
_DAY = timedelta(days=1)
_TOO_MUCH = (500, 504)  # as KiWIS and ECan answer a request for too many rows
_MOST_FAILURES_IN_A_ROW = 3  # then the server is down, or will go no further back
_MUCH_REJECTED = 0.1


class Period(NamedTuple):
    """From one day to another, both included."""

    first: date
    last: date

    def within(self, *feeds: Feed) -> "Period":
        """The part that all the feeds cover, as far as they say."""
        return Period(
            max([self.first, *(feed.first_day or date.min for feed in feeds)]),
            min([self.last, *(feed.last_day or date.max for feed in feeds)]),
        )

    @property
    def winters(self) -> float:
        """How many it holds."""
        spans = (
            min(self.last, date(year, 8, 31)) - max(self.first, date(year, 5, 1)) + _DAY
            for year in range(self.first.year, self.last.year + 1)
        )
        return sum(max(span.days, 0) for span in spans) / _WINTER_DAYS

    def pieces(self, months: int) -> list["Period"]:
        """Cut at the calendar's years or half years, so that two periods share their pieces."""
        years = range(self.first.year, self.last.year + 1)
        cuts = (date(year, month, 1) for year in years for month in range(1, 13, months))
        starts = [self.first, *(cut for cut in cuts if self.first < cut <= self.last)]
        ends = [*(start - _DAY for start in starts[1:]), self.last]
        return [Period(*days) for days in zip(starts, ends, strict=True) if days[0] <= days[1]]


@dataclass(frozen=True)
class Series:
    """One quantity from one station, without the readings that its publisher rejects."""

    station: Station
    quantity: str
    values: pd.Series  # by the end of each period
    unit: str


def latest_winters(count: int, *feeds: Feed) -> Period:
    """The years that hold the latest whole winters that the feeds share."""
    last = Period(date.min, date.today()).within(*feeds).last
    return Period(date((last - _JANUARY_TO_AUGUST).year - count + 1, 1, 1), last).within(*feeds)


def best_feeds(
    station: Station, quantities: tuple[str, ...], winters: int, period: Period | None = None
) -> tuple[Feed, ...]:
    """A feed for each quantity: those that share most winters, then nearest the standard height.

    Without a period, only the station's last years count, so a series long closed cannot win.
    """
    last = max(min(f.last_day or date.max, date.today()) for f in station.feeds_of(*quantities))
    recent = period or Period(date(last.year - 2 * winters, 1, 1), last)

    def merit(feeds: tuple[Feed, ...]) -> tuple[int, float, int]:
        shared = recent.within(*feeds)
        off_m = sum(map(off_height_m, (feed.name for feed in feeds), quantities))
        return min(round(shared.winters), winters), -off_m, shared.last.year

    return max(product(*map(station.feeds_of, quantities)), key=merit)


def fetch_series(
    client: Client, station: Station, feed: Feed, quantity: str, period: Period
) -> Series | None:
    """All that can be had, newest first, since a server may limit how far back it will go."""
    pieces = period.within(feed).pieces(feed.months_a_request)
    tables: list[pd.DataFrame] = []
    lost: list[tuple[Period, ServiceError]] = []
    failures_in_a_row = 0
    for done, piece in enumerate(reversed(pieces)):
        client.progress(done, len(pieces))
        if failures_in_a_row == _MOST_FAILURES_IN_A_ROW:
            lost.append((piece, lost[-1][1]))
            continue
        answers = _answers(feed, piece)
        lost += [(part, one) for part, one in answers if isinstance(one, ServiceError)]
        good = [one for _, one in answers if not isinstance(one, ServiceError)]
        tables += [one[quantity] for one in good if quantity in one and len(one[quantity])]
        failures_in_a_row = 0 if good else failures_in_a_row + 1
    if lost:
        days = counted(sum((part.last - part.first).days + 1 for part, _ in lost), "day")
        span = f"{day_in_words(lost[-1][0].first)} and {day_in_words(lost[0][0].last)}"
        what = f"{days} of {feed.name} at {station.name}, between {span},"
        note_failure(what, station.service, lost[0][1])
    return _joined(station, quantity, tables) if tables else None


def _answers(
    feed: Feed, piece: Period, may_halve: bool = True
) -> list[tuple[Period, Readings | ServiceError]]:
    if piece not in feed.answers:
        try:
            feed.answers[piece] = feed.ask(*piece)
        except ServiceError as error:
            feed.answers[piece] = error
    answer, middle = feed.answers[piece], piece.first + (piece.last - piece.first) / 2
    is_too_much = isinstance(answer, ServiceError) and answer.status in _TOO_MUCH
    if is_too_much and may_halve and middle < piece.last:
        halves = Period(middle + _DAY, piece.last), Period(piece.first, middle)
        return [one for half in halves for one in _answers(feed, half, may_halve=False)]
    return [(piece, answer)]


def _joined(station: Station, quantity: str, tables: list[pd.DataFrame]) -> Series | None:
    """The pieces in the newest one's unit, however a publisher has spelt that over the years."""
    units = [table["unit"].iloc[0] for table in tables]
    others = {unit for unit in units if unit_in(unit, quantity) != unit_in(units[0], quantity)}
    what = f"{QUANTITIES[quantity]} at {station.name}"
    if others:
        text = f"Earlier readings of {what} are not in its present unit, and were left out."
        notes.warn("weather", text, code="unit_changed")
    table = pd.concat(tables)
    table = table[~table["unit"].isin(others) & table.index.notna()]
    values = table["value"].groupby(level=0).first()  # pieces meet at midnight
    if rejected := table.index[table["is_bad"]].nunique():
        (notes.warn if rejected > _MUCH_REJECTED * len(values) else notes.left_out)(
            "weather",
            f"{station.service.publisher} marks {counted(rejected, 'reading')} of {what}, out of "
            f"{len(values):,}, as poor or made up. They count as missing.",
            code="poor_quality",
        )
    return Series(station, quantity, values, units[0]) if values.count() else None
