"""Putting the files together: one scale, and for each instrument one place and one series."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from datetime import timezone

import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import InputError, listed
from airshed.sensors.readings import DAY, Series, period_means, usual_place
from airshed.weather.hourly import Stamp, check_repeats, usual_interval

Stamped = tuple[pd.DataFrame, Stamp]  # values at their stamps, and which end those mark

_MINUTE = pd.Timedelta(minutes=1)


@dataclass(frozen=True)
class Part:
    """One quantity from one instrument in one table.

    Attributes:
        scales: on each of its maker's scales, best first, the values by time stamp. Channels are
            columns numbered from 0, and any position is in `x` and `y`.
        stamp: which end of its period a stamp marks. With None, this is a mean, by row number.
        zone: the standard time whose days the record keeps.
        about: any `town`, first `x` and `y`, `period` of a mean, and whether it was `indoors`.
    """

    quantity: str
    name: str
    file_name: str
    scales: Mapping[str, pd.DataFrame]
    stamp: Stamp | None
    zone: timezone
    about: Mapping[str, object]


def by_name(
    parts: Sequence[Part],
    quantity: str,
    topic: notes.Topic,
    keep_moved: bool = False,
    logs: Mapping[str, notes.Log] | None = None,
) -> tuple[pd.DataFrame, dict[str, Series]]:
    """A row for each name, with its usual place and any mean, and the series of one quantity.

    With `logs`, what is noted of each name goes to its own, to be told only if it is used.
    """
    rows: dict[str, dict[str, object]] = defaultdict(dict)
    for part in parts:
        rows[part.name] |= part.about
    parts = [part for part in parts if part.quantity == quantity and part.scales]
    named: dict[str, list[tuple[Part, pd.DataFrame]]] = defaultdict(list)
    for part, values in zip(parts, _on_one_scale(parts, topic), strict=True):
        named[part.name].append((part, values))
    series = {}
    for name, its in named.items():
        subject = f"{name} in {listed(dict.fromkeys(part.file_name for part, _ in its), 3)}"
        places = [values.reindex(columns=["x", "y"]).to_numpy() for _, values in its]
        (x, y), there = usual_place(np.concatenate(places))
        rows[name] |= {"x": x, "y": y, "moved": (~there).sum()}
        stays = np.split(
            there | keep_moved, np.cumsum([len(each) for each in places[:-1]], dtype=int)
        )
        channels = [values.drop(columns=["x", "y"], errors="ignore") for _, values in its]
        if all(part.stamp for part, _ in its):
            found = zip(its, channels, stays, strict=True)
            stamped = [(each[stay], part.stamp or "end") for (part, _), each, stay in found]
            with nullcontext() if logs is None else notes.collecting(logs[name]):
                series[name] = one_series(stamped, its[0][0].zone, subject, topic)
        elif len(there) == 1 and not any(part.stamp for part in parts):
            rows[name]["measured_ug_m3"] = channels[0].iloc[0].mean()
        else:
            raise InputError(
                f"{subject} has a reading with no time, beside a second reading or a time series.",
                "Give one mean for each sensor, or only time series. If there is a column of times "
                f"or of names, give its heading as time or name under [{topic}.columns].",
                place=f"[{topic}] file",
                code="mean_beside_series",
            )
    return pd.DataFrame(list(rows.values()), list(rows)), series


def one_series(parts: Sequence[Stamped], zone: timezone, name: str, topic: notes.Topic) -> Series:
    """An instrument's stamped values from all its files, in order and with one row for each time.

    Daily means give way to finer readings of the same days. If they add days, all become daily.
    """
    daily, finer = list[Stamped](), list[Stamped]()
    for part in parts:
        is_daily = len(parts) > 1 and usual_interval(part[0].index[:1_000]) >= DAY
        (daily if is_daily else finer).append(part)
    if not daily or all(len(values) < 2 for values, _ in finer):
        return _joined(parts, zone, name, topic)
    days, hours = (_joined(each, zone, name, topic) for each in (daily, finer))
    means = period_means(hours.values.mean(axis=1), hours.interval, DAY, zone).shift(1, DAY / 2)
    if days.values.index.isin(means.index).mean() > 0.9:
        notes.left_out(topic, f"The daily means of {name} gave way to its finer readings.")
        return hours
    notes.assumed(topic, f"Some readings of {name} are daily, so the rest were averaged by day.")
    return Series(days.values.mean(axis=1).combine_first(means).to_frame(0), DAY)


def _joined(parts: Sequence[Stamped], zone: timezone, name: str, topic: notes.Topic) -> Series:
    interval = usual_interval(parts[0][0].index.append([values.index for values, _ in parts[1:]]))
    values = pd.concat(Series.of(*part, interval).values for part in parts)
    values = values.sort_index(kind="stable").tz_convert(zone)
    if not values.index.is_unique:
        # A spreadsheet drops the seconds of a sensor that reports more than once a minute.
        check_repeats(values.iloc[:, 0].dropna(), name, topic, may_refuse=interval > _MINUTE)
        values = values.groupby(level=0).mean()
    return Series(values, interval)


def _on_one_scale(parts: Sequence[Part], topic: notes.Topic) -> list[pd.DataFrame]:
    """Each part's values on the scale that most parts are well covered by, if it has that one."""
    counts: Counter[str] = Counter()
    for part in parts:
        fullest = max(map(len, part.scales.values()))
        counts.update({s: int(2 * len(values) >= fullest) for s, values in part.scales.items()})
    used = [max(part.scales, key=counts.__getitem__) for part in parts]
    names: dict[str, dict[str, None]] = defaultdict(dict)
    for part, scale in zip(parts, used, strict=True):
        names[scale][part.name] = None
    names.pop("", None)  # as for a reference monitor, which has only one
    if len(names) > 1:
        said = "; ".join(f"{scale} for {listed(its, 4)}" for scale, its in names.items())
        notes.warn(
            topic,
            f"The readings are on unlike scales, which can differ by half: {said}. Export them "
            "all on one.",
            code="scales_mixed",
        )
    elif names and len(counts) > 1:
        notes.assumed(topic, f"Of the scales in the readings, the {listed(names)} one was used.")
    return [part.scales[scale] for part, scale in zip(parts, used, strict=True)]
