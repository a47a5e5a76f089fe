"""The figures of a weather record."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from airshed.glossary import POLLUTANTS
from airshed.outputs.figures.colours import round_step
from airshed.outputs.figures.drawing import Drawing, new_chart
from airshed.outputs.figures.roses import hours_and_calms, roses
from airshed.outputs.figures.style import INK, MUTED
from airshed.weather.episodes import describe_episodes
from airshed.weather.roses import SECTOR_NAMES, speed_by_hour, temperature_by_wind, with_wind
from airshed.weather.settings import Episodes

WHOSE = "In the weather record"  # which may be another town's, or a weather model's

_SEASON_STYLES = {
    "summer": ("#e69f00", "--"),
    "autumn": ("#d55e00", "-."),
    "winter": ("#0072b2", "-"),
    "spring": ("#009e73", ":"),
}
_COMPASS = {"0°": "N", "90°": "E", "180°": "S", "270°": "W"}
_CALM = "Calm means no wind, or no steady direction."


def drawings(hours: pd.DataFrame, measured: str | None, episodes: Episodes) -> Iterator[Drawing]:
    """The wind's figures, and a rose of any pollutant that was `measured`."""
    yield from _wind(hours, episodes)
    if measured:
        yield _pollution_rose(hours, measured, episodes)


def _wind(hours: pd.DataFrame, episodes: Episodes) -> Iterator[Drawing]:
    hours = with_wind(hours)
    # One hour past midnight does not make another month.
    period = " to ".join(hours.index[[0, max(len(hours) - 2, 0)]].strftime("%B %Y").unique()) + "."
    footnotes = (f"{period} {_CALM}",)
    halves = {"Day": hours[hours["daytime"]], "Night": hours[~hours["daytime"]]}
    seasons = hours["season"].cat.remove_unused_categories().cat.categories
    by_season = {
        f"{season.capitalize()} {half.lower()}": part[part["season"] == season]
        for half, part in halves.items()
        for season in seasons
    }
    yield Drawing(
        "wind_roses",
        "wind in all hours and in episodes",
        f"Where the wind is from. Episodes are the hours {describe_episodes(episodes)}.",
        *roses({"All hours": hours, "Episodes": hours[hours["episode"]]}),
        footnotes,
    )
    yield Drawing(
        "wind_roses_day_night",
        "wind by day and by night",
        "Where the wind is from while the sun is up, and while it is down.",
        *roses(halves),
        footnotes,
    )
    yield Drawing(
        "wind_roses_seasons",
        "wind by season",
        "Where the wind is from in each season, by day and by night.",
        *roses(by_season, columns=len(by_season) if len(seasons) < 3 else len(seasons)),
        footnotes,
    )
    yield Drawing(
        "wind_speed_by_hour",
        "wind speed by hour and season",
        "Mean wind speed through the day in each season.",
        *speed_chart(hours, episodes.wind_below_ms),
        footnotes,
    )
    yield Drawing(
        "temperature_by_wind",
        "temperature by wind speed and direction",
        "Mean temperature under each wind. A blank cell had no hours; some others had few.",
        *temperature_chart(halves),
        footnotes,
    )


def _pollution_rose(hours: pd.DataFrame, pollutant: str, episodes: Episodes) -> Drawing:
    column, label = f"{pollutant}_ug_m3", POLLUTANTS[pollutant]
    step = round_step(max(hours[column].quantile(0.98), 1) / 12)
    panels = {
        "Episode months": hours[hours.index.month.isin(episodes.months)],
        "Episodes": hours[hours["episode"]],
    }
    edges = (step * np.array([0, 1, 2, 5, 10])).tolist()
    return Drawing(
        "pollution_rose",
        f"measured {label} by wind direction",
        f"Hourly {label} at the weather station, by where the wind is from.",
        *roses(panels, 2, column, edges, f"{label}, µg/m³", "magma_r"),
        (_CALM,),
    )


def speed_chart(hours: pd.DataFrame, threshold_ms: float) -> tuple[Figure, pd.DataFrame]:
    """A line for each season, beside the episode threshold."""
    table = speed_by_hour(hours)
    figure = new_chart(3.1)
    axes = figure.subplots()
    for season, speeds_ms in table.items():
        colour, dashes = _SEASON_STYLES[season]
        label = f"{season.capitalize()}: {hours_and_calms(hours[hours['season'] == season])}"
        known = speeds_ms.dropna()
        axes.plot(known.index + 0.5, known, dashes, color=colour, label=label)
    axes.axhline(threshold_ms, color=MUTED, linewidth=0.7, label="Episode threshold")
    axes.set(
        xlim=(0, 24),
        ylim=(0, 1.08 * max(table.max(axis=None), threshold_ms)),
        xticks=range(0, 25, 3),
    )
    axes.set(xlabel="Hour of the day, standard time", ylabel="Mean speed, m/s")
    axes.grid(axis="y")
    title = "Wind from all directions"
    figure.legend(loc="outside lower center", ncols=2, title=title)
    return figure, table


def temperature_chart(panels: Mapping[str, pd.DataFrame]) -> tuple[Figure, pd.DataFrame]:
    """For each set of hours, mean temperature in a grid of direction by speed."""
    tables = {title: temperature_by_wind(hours) for title, hours in panels.items()}
    table = pd.concat(tables, names=["hours"])
    scale = Normalize(table.min(axis=None), table.max(axis=None))
    figure = new_chart(0.5 + 1.65 * len(panels))
    column = figure.subplots(len(panels), sharex=True, squeeze=False)[:, 0]
    for axes, (title, means_c) in zip(column, tables.items(), strict=True):
        image = axes.imshow(means_c.T, cmap="RdYlBu_r", norm=scale, aspect="auto", origin="lower")
        for (x, y), mean_c in np.ndenumerate(means_c):
            if not np.isnan(mean_c):
                colour = INK if 0.15 < scale(mean_c) < 0.85 else "white"
                text = f"{round(mean_c)}"
                axes.text(x, y, text, size=6.5, color=colour, ha="center", va="center")
        hours = with_wind(panels[title], "temperature_c")
        axes.set_title(f"{title}: {hours_and_calms(hours)}", loc="left")
        axes.set_yticks(range(means_c.shape[1]), means_c.columns, size=7.5)
        axes.set_ylabel("Speed, m/s")
    names = [_COMPASS.get(name, name) for name in SECTOR_NAMES]
    column[-1].set_xticks(range(len(names) + 1), [*names, "Calm"], size=7.5)
    column[-1].set_xlabel("Wind from")
    figure.colorbar(image, ax=column, label="Mean temperature, °C", aspect=30, pad=0.02)
    return figure, table
