"""Every picture that a study's results allow, each with its caption and its table."""

from collections.abc import Iterator
from dataclasses import dataclass

import matplotlib
import numpy as np
import pandas as pd

from airshed.glossary import POLLUTANTS, SCREENING_CAVEAT
from airshed.inventory import tables
from airshed.inventory.result import Inventory
from airshed.outputs.figures import maps
from airshed.outputs.figures.colours import round_step
from airshed.outputs.figures.drawing import Drawing
from airshed.outputs.figures.inventory import months_chart, source_shares_chart
from airshed.outputs.figures.png import to_png
from airshed.outputs.figures.roses import roses
from airshed.outputs.figures.scene import Scene
from airshed.outputs.figures.siting import scores_chart, station_chart
from airshed.outputs.figures.style import STYLE
from airshed.outputs.figures.weather import speed_chart, temperature_chart
from airshed.results import Results
from airshed.weather.episodes import describe_episodes
from airshed.weather.roses import with_wind
from airshed.weather.settings import Episodes

_CALM = "Calm means no wind, or no steady direction."


@dataclass(frozen=True)
class Picture:
    """A finished figure. `name` is the stem of its PNG file, and of its table's CSV file."""

    name: str
    png: bytes
    caption: str
    table: pd.DataFrame | None


def draw_pictures(results: Results, scene: Scene | None) -> dict[str, Picture]:
    """The pictures by name. A study that has maps has a scene."""
    study = results.study
    pictures = {}
    with matplotlib.rc_context(STYLE):
        for drawn in _drawings(results, scene):
            if drawn.figure is not None:
                title = f"{study.name}: {drawn.title}" if drawn.of_the_town else drawn.title
                png = to_png(drawn.figure, title, study.report.notice, drawn.footnotes)
                pictures[drawn.name] = Picture(drawn.name, png, drawn.caption, drawn.table)
    return pictures


def _drawings(results: Results, scene: Scene | None) -> Iterator[Drawing]:
    study, stages = results.study, results.stages
    if stages.inventory:
        yield from _inventory(stages.inventory, study.pollutant)
    if scene:
        yield from maps.drawings(results, scene)
    if stages.weather and results.weather is not None:
        yield from _wind(results.weather, study.episodes)
        if stages.weather.measured:
            yield _pollution_rose(results.weather, stages.weather.measured, study.episodes)
    if stages.siting:
        yield Drawing(
            "site_scores",
            f"{POLLUTANTS[study.pollutant]} scores of the leading sites",
            "Each site's score, and the sectors that it comes from.",
            scores_chart(stages.siting.sites.head(maps.NAMED_SITES)),
            footnotes=(SCREENING_CAVEAT,),
        )
    if stages.station:
        yield Drawing(
            "station_days",
            f"modelled and measured {POLLUTANTS[stages.station.pollutant]} at the station",
            "Daily means in the episode months. On the dotted line the two would be equal.",
            station_chart(stages.station),
            footnotes=(SCREENING_CAVEAT,),
        )


def _inventory(inventory: Inventory, pollutant: str) -> Iterator[Drawing]:
    label = POLLUTANTS[pollutant]
    yield Drawing(
        "source_shares",
        f"sources of {label}",
        f"Each sector's share of {label} emissions.",
        source_shares_chart(inventory, pollutant),
        tables.sector_shares(inventory, pollutant),
    )
    yield Drawing(
        "emissions_by_month",
        f"{label} emissions by month",
        f"{label} emitted on the mean day of each month.",
        months_chart(inventory, pollutant),
        tables.by_month(inventory, pollutant),
    )


def _wind(hours: pd.DataFrame, episodes: Episodes) -> Iterator[Drawing]:
    hours = with_wind(hours)
    period = f"{hours.index[0]:%B %Y} to {hours.index[-1]:%B %Y}."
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
        *roses(by_season, columns=max(2, len(seasons))),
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
