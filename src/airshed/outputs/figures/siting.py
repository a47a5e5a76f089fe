"""Charts of the ranking, and of the model beside measurements."""

import pandas as pd
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure

from airshed.dispersion.station import StationComparison
from airshed.glossary import SECTORS
from airshed.outputs.figures.labels import short_name
from airshed.outputs.figures.style import ACCENT, INK, SECTOR_COLOURS, WIDTH_IN

_DAYS_AS_A_SERIES = 150


def scores_chart(sites: pd.DataFrame) -> Figure:
    """Each site's score by sector, with its 90% interval where there is one."""
    figure = Figure(figsize=(WIDTH_IN, 1.0 + 0.29 * len(sites)), layout="constrained")
    axes = figure.subplots()
    axes.use_sticky_edges = False  # or a sector of no width would leave the longest bar no margin
    rows, reached = range(len(sites)), pd.Series(0.0, sites.index)
    for sector, label in SECTORS.items():
        if f"share_{sector}" in sites:
            part = sites[f"share_{sector}"].fillna(0) * sites["score_ug_m3"]
            axes.barh(rows, part, 0.62, reached, color=SECTOR_COLOURS[sector], label=label)
            reached = reached + part
    if "score_low_ug_m3" in sites:
        low, high = sites["score_low_ug_m3"], sites["score_high_ug_m3"]
        axes.hlines(rows, low, high, INK, linewidth=1, label="90% interval")
    names = [
        short_name(f"{site.rank}. {site.name}", 36) + ("" if site.meets_constraints else " (fails)")
        for site in sites.itertuples()
    ]
    axes.set_yticks(rows, names, size=7.5, color=INK)
    axes.set(ylim=(len(sites) - 0.4, -0.6), xlim=(0, None), xlabel="Score, µg/m³")
    axes.tick_params(axis="y", length=0)
    axes.grid(axis="x")
    figure.legend(loc="outside lower center", ncols=6, fontsize=7.5, columnspacing=1)
    return figure


def station_chart(station: StationComparison) -> Figure:
    """Modelled against measured days, and in order of date where they span one winter."""
    days = station.days.tz_localize(None)
    one_winter = (days.index[-1] - days.index[0]).days <= _DAYS_AS_A_SERIES
    figure = Figure(figsize=(WIDTH_IN, 2.8), layout="constrained")
    if one_winter:
        series, scatter = figure.subplots(1, 2, width_ratios=[1.7, 1])
        daily = days.asfreq("D")  # so that a gap breaks the line
        series.plot(daily["measured_ug_m3"], ".-", color=INK, label="Measured")
        series.plot(daily["modelled_ug_m3"], ".--", color=ACCENT, label="Modelled")
        series.xaxis.set_major_locator(dates := AutoDateLocator(minticks=3, maxticks=7))
        series.xaxis.set_major_formatter(ConciseDateFormatter(dates, show_offset=False))
        series.set(xlabel=f"{days.index[0]:%Y}", ylabel="Daily mean, µg/m³", ylim=(0, None))
        series.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, borderaxespad=0)
    else:
        scatter = figure.subplots()
    top = 1.05 * days.max(axis=None)
    scatter.axline((0, 0), slope=1, color=INK, linewidth=0.5, linestyle=":")
    scatter.plot(days["measured_ug_m3"], days["modelled_ug_m3"], "o", ms=3.5, color=ACCENT)
    scatter.set(xlim=(0, top), ylim=(0, top), aspect=1)
    scatter.set(xlabel="Measured, µg/m³", ylabel="Modelled, µg/m³")
    fit = "" if pd.isna(station.correlation) else f", r = {station.correlation:.2f}"
    scatter.set_title(f"{len(days):,} days{fit}")
    return figure
