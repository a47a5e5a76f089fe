"""The rasters that are drawn, in the figures, the web map and QGIS alike."""

import re
from dataclasses import dataclass, replace
from itertools import product

import geopandas as gpd
import numpy as np
from scipy.ndimage import distance_transform_edt

from airshed.glossary import DAYS_PER_YEAR, POLLUTANTS
from airshed.outputs.figures.colours import DENSITY_RAMP, EXPOSURE_RAMP, Classes, classes_for
from airshed.results import Maps, Results
from airshed.siting.estimates import FLAT
from airshed.siting.result import Siting


@dataclass(frozen=True)
class Surface:
    """One raster ready to draw. `name` is the stem of its files, and `smooth` is for a field that
    varies within a cell."""

    name: str
    title: str
    units: str
    values: np.ndarray
    classes: Classes
    smooth: bool = False
    quantity: str = "Score"

    @property
    def key_title(self) -> str:
        return f"{self.quantity}, {self.units}"


def density_surfaces(maps: Maps, pollutant: str) -> list[Surface]:
    """Winter and annual density of the particles and of the study's pollutant, where gridded."""
    usual = product(dict.fromkeys([pollutant, "pm10", "pm25"]), ("winter", "annual"))
    surfaces = []
    for name, period in [pair for pair in usual if pair in maps.rasters] or maps.rasters[:1]:
        values, units = maps.gridded.total_density(name, period), "kg/km²/day"
        if period == "annual":
            values, units = values * (DAYS_PER_YEAR / 1000), "t/km²/year"
        title = f"{POLLUTANTS[name]} emission density, {period.replace('_', ' ')}"
        classes = classes_for(values, DENSITY_RAMP)
        surfaces.append(
            Surface(
                f"density_{name}_{period}",
                title,
                units,
                values,
                classes,
                quantity="Emissions",
            )
        )
    return surfaces


def score_surfaces(siting: Siting, pollutant: str) -> list[Surface]:
    """The score and, in the same classes, the terrain's second opinion of it."""
    name, label, values = f"exposure_{pollutant}", POLLUTANTS[pollutant], siting.exposure.to_numpy()
    classes = classes_for(values[siting.lived], EXPOSURE_RAMP, peak=siting.highest[FLAT])
    score = Surface(
        name, f"{label} score in cold, still hours", "µg/m³", values, classes, smooth=True
    )
    if siting.terrain_exposure is None:
        return [score]
    title, values = f"{label} score allowing for the terrain", siting.terrain_exposure.to_numpy()
    return [
        score,
        replace(
            score, name=f"{name}_terrain", title=title, values=values, quantity="Terrain score"
        ),
    ]


def corrected_surface(results: Results) -> Surface | None:
    """The score that the decision rests on, where a survey's sensors have overruled the model."""
    survey = results.stages.sensors
    if survey is None or survey.surface is None:
        return None
    title = f"{POLLUTANTS[survey.measured.pollutant]} score, corrected by the sensors"
    values = survey.surface["corrected"].to_numpy()
    classes = classes_for(values, EXPOSURE_RAMP)
    return Surface(
        "corrected_decision", title, "µg/m³", to_the_edge(values), classes, True, "Corrected score"
    )


def to_the_edge(values: np.ndarray) -> np.ndarray:
    """With the blank cells beside the areas filled, so that colour reaches their very edge."""
    cells_away, nearest = distance_transform_edt(np.isnan(values), return_indices=True)
    return np.where(cells_away <= 3, values[tuple(nearest)], np.nan)


def all_surfaces(results: Results, maps: Maps) -> list[Surface]:
    """The scores, if sites were ranked, and then the densities."""
    siting, pollutant = results.stages.siting, results.study.pollutant
    scores = score_surfaces(siting, pollutant) if siting else []
    return [*scores, *density_surfaces(maps, pollutant)]


def map_credit(results: Results) -> str | None:
    """The study's own credit, else Stats NZ's where the polygons carry its headings."""
    from_stats_nz = is_from_stats_nz(results.stages.town.areas)
    return results.study.report.credit or ("Boundaries: Stats NZ" if from_stats_nz else None)


def is_from_stats_nz(areas: gpd.GeoDataFrame | None) -> bool:
    """Whether the polygons' codes are under one of its headings."""
    heading = "" if areas is None else str(areas.attrs.get("id_column"))
    return bool(re.match(r"(SA1|SA2|MB)\d{4}", heading, re.IGNORECASE))
