"""Charts of the ranking, and of the model beside measurements."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure

from airshed.dispersion.station import StationComparison
from airshed.glossary import POLLUTANTS, SECTORS
from airshed.outputs.figures.drawing import Drawing, new_chart
from airshed.outputs.figures.labels import short_name
from airshed.outputs.figures.style import ACCENT, GREEN, INK, NAMED_SITES, SECTOR_COLOURS
from airshed.results import Stages
from airshed.siting.result import Siting

_DAYS_AS_A_SERIES = 150
_INTERVAL = " An interval is mostly doubt in the town's total, which moves all the sites together."
_NO_STANDARD = "Scores compare places. They do not show whether the air meets a standard."


def drawings(stages: Stages, pollutant: str) -> Iterator[Drawing]:
    """The leading sites' scores, and the model at the station if anything was measured there."""
    if siting := stages.siting:
        measure = "corrected" if siting.air.corrected else POLLUTANTS[pollutant]
        from_totals = "score_low_ug_m3" in siting.sites and not siting.air.corrected
        yield Drawing(
            "site_scores",
            f"{measure} scores of the leading sites",
            "Each site's score, and the sectors that it comes from." + _INTERVAL * from_totals,
            scores_chart(siting),
            footnotes=(_NO_STANDARD,),
        )
    if (station := stages.station) is None:
        return
    label = POLLUTANTS[station.pollutant]
    level = (
        f"The modelled mean is {station.ratio:.0%} of the measured. The model has only the "
        "study's own sources, and no background."
    )
    footnotes = (level if station.ratio > 0 else None,)
    yield Drawing(
        "station_days",
        f"{label} at the station, day by day",
        "Daily means in the episode months, each as a multiple of its own mean. On the dotted line "
        "the two would rise and fall alike.",
        station_chart(station),
        footnotes=footnotes,
    )
    yield Drawing(
        "station_mean_day",
        f"{label} at the station, on the mean day",
        "The mean of each hour of the day, in the episode months.",
        mean_day_chart(station),
        station.mean_day,
        footnotes,
    )


def scores_chart(siting: Siting) -> Figure:
    """Each site's score by sector, with any 90% interval, beside the worst place and monitor."""
    sites, score = siting.sites.head(NAMED_SITES), siting.air.deciding.column
    one_percent = siting.highest_ug_m3 / 100
    figure = new_chart(1.15 + 0.27 * len(sites))
    axes = figure.subplots()
    axes.use_sticky_edges = False  # or a sector of no width would leave the longest bar no margin
    rows, reached = range(len(sites)), pd.Series(0.0, sites.index)
    for sector, label in SECTORS.items():
        if f"share_{sector}" in sites:
            part = sites[f"share_{sector}"].fillna(0) * sites[score] / one_percent
            axes.barh(rows, part, 0.62, reached, color=SECTOR_COLOURS[sector], label=label)
            reached = reached + part
    interval = [score.replace("_ug_m3", f"_{end}_ug_m3") for end in ("low", "high")]
    if interval[0] in sites:
        low, high = (sites[end] / one_percent for end in interval)
        axes.hlines(rows, low, high, INK, linewidth=1, label="90% interval")
    axes.axvline(100, color=INK, linewidth=0.9, linestyle="--", label="The peak")
    if siting.monitors is not None:
        highest = siting.monitors[score].max() / one_percent
        axes.axvline(highest, color=GREEN, linewidth=1.2, label="Best existing monitor")
    names = [
        short_name(f"{site.rank}. {site.name}", 36)
        + ("" if site.meets_constraints else " (ruled out)")
        for site in sites.itertuples()
    ]
    axes.set_yticks(rows, names, size=7.5, color=INK)
    whose = "The corrected" if siting.air.corrected else "The model's"
    axes.set(ylim=(len(sites) - 0.4, -0.6), xlim=(0, None), xlabel=f"{whose} score, % of the peak")
    axes.tick_params(axis="y", length=0)
    axes.grid(axis="x")
    figure.legend(loc="outside lower center", ncols=4, fontsize=7.5, columnspacing=1)
    return figure


def mean_day_chart(station: StationComparison) -> Figure:
    """From noon to noon, so that the night is in one piece."""
    day = station.mean_day.reindex([*range(12, 24), *range(12)]).set_axis(np.arange(24) + 12.5)
    figure = new_chart(2.8)
    axes = figure.subplots()
    axes.plot(day["measured_ug_m3"], ".-", color=INK, label="Measured")
    axes.plot(day["modelled_ug_m3"], ".--", color=ACCENT, label="Modelled")
    axes.set_xticks(range(12, 37, 3), [f"{hour % 24:02}:00" for hour in range(12, 37, 3)])
    axes.set(xlim=(12, 36), ylim=(0, None), xlabel="Standard time", ylabel="Mean, µg/m³")
    axes.grid(axis="y")
    figure.legend(loc="outside upper center", ncols=2)
    return figure


def station_chart(station: StationComparison) -> Figure | None:
    """Modelled against measured days, and in order of date where they span one winter.

    Each is over its own mean, since a modelled day in µg/m³ would be read against the standard.
    """
    if not (station.days.mean() > 0).all():
        return None
    days = (station.days / station.days.mean()).tz_localize(None)
    one_winter = (days.index[-1] - days.index[0]).days <= _DAYS_AS_A_SERIES
    figure = new_chart(2.8)
    if one_winter:
        series, scatter = figure.subplots(1, 2, width_ratios=[1.7, 1])
        daily = days.asfreq("D")  # so that a gap breaks the line
        series.plot(daily["measured_ug_m3"], ".-", color=INK, label="Measured")
        series.plot(daily["modelled_ug_m3"], ".--", color=ACCENT, label="Modelled")
        series.xaxis.set_major_locator(dates := AutoDateLocator(minticks=3, maxticks=7))
        series.xaxis.set_major_formatter(ConciseDateFormatter(dates, show_offset=False))
        series.set(xlabel=f"{days.index[0]:%Y}", ylabel="Times the mean day", ylim=(0, None))
        series.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, borderaxespad=0)
    else:
        scatter = figure.subplots()
    top = 1.05 * days.max(axis=None)
    scatter.axline((0, 0), slope=1, color=INK, linewidth=0.5, linestyle=":")
    scatter.plot(days["measured_ug_m3"], days["modelled_ug_m3"], "o", ms=3.5, color=ACCENT)
    scatter.set(xlim=(0, top), ylim=(0, top), aspect=1)
    scatter.set(xlabel="Measured, times its mean", ylabel="Modelled, times its mean")
    fit = "" if pd.isna(station.correlation) else f", r = {station.correlation:.2f}"
    scatter.set_title(f"{len(days):,} days{fit}")
    return figure
