"""The rasters that are drawn, in the figures, the web map and QGIS alike."""

import re
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from scipy.ndimage import distance_transform_edt

from airshed.glossary import DAYS_PER_YEAR, POLLUTANTS
from airshed.outputs.figures.colours import DENSITY_RAMP, EXPOSURE_RAMP, Classes, classes_for
from airshed.results import Maps, Results
from airshed.siting.estimates import Estimate
from airshed.siting.places import is_yardstick
from airshed.siting.result import Siting
from airshed.spatial.gridding import GriddedEmissions

SCORE_UNITS = "% of the peak"
SCORE_CLASSES = classes_for(np.array([100.0]), EXPOSURE_RAMP)


@dataclass(frozen=True)
class Surface:
    """One raster ready to draw.

    Attributes:
        name: the stem of its figure's file.
        smooth: whether it is a field that varies within a cell.
        raster: the stem of its GeoTIFF, if that differs.
        scale: what the GeoTIFF holds for each unit of `values`.
    """

    name: str
    title: str
    quantity: str
    units: str
    values: np.ndarray
    classes: Classes
    smooth: bool = False
    raster: str | None = None
    scale: float = 1.0


def density_units(period: str) -> tuple[str, float]:
    """The units that a period's density is given in, and how many there are in 1 kg/km²/day."""
    return ("t/km²/year", DAYS_PER_YEAR / 1000) if period == "annual" else ("kg/km²/day", 1.0)


def density_surface(gridded: GriddedEmissions, pollutant: str, period: str) -> Surface:
    """The density of all sectors together."""
    units, scale = density_units(period)
    values = scale * gridded.total_density(pollutant, period)
    name = f"density_{pollutant}_{period}"
    title = f"{POLLUTANTS[pollutant]} emission density, {period.replace('_', ' ')}"
    return Surface(name, title, "Emissions", units, values, classes_for(values, DENSITY_RAMP))


def score_surfaces(results: Results, siting: Siting) -> list[Surface]:
    """Each estimate in per cent of its own peak, the one that the decision rests on first.

    A score in µg/m³ would be read against the standard, which it cannot be.
    """
    air, pollutant = siting.air, siting.options.pollutant
    name, label = f"exposure_{pollutant}", POLLUTANTS[pollutant]
    peaks = siting.places[is_yardstick(siting.places)]

    def in_per_cent(estimate: Estimate, name: str, title: str, quantity: str) -> Surface:
        is_deciding = estimate is air.deciding
        scale = (siting.highest_ug_m3 if is_deciding else peaks[estimate.column].max()) / 100
        values = estimate.surface.to_numpy() / scale
        return Surface(name, title, quantity, SCORE_UNITS, values, SCORE_CLASSES, True, scale=scale)

    surfaces = [in_per_cent(air.flat, name, f"{label} score in cold, still hours", "Score")]
    if air.hilly:
        title = f"{label} score allowing for the terrain"
        surfaces.append(in_per_cent(air.hilly, f"{name}_terrain", title, "Terrain score"))
    if air.corrected and (survey := results.stages.sensors):
        measured = survey.measured.pollutant
        title = f"{POLLUTANTS[measured]} score, corrected by the sensors"
        corrected = in_per_cent(air.corrected, "corrected_decision", title, "Corrected score")
        edged = to_the_edge(corrected.values)
        surfaces.insert(0, replace(corrected, values=edged, raster=f"corrected_{measured}"))
    return surfaces


def to_the_edge(values: np.ndarray) -> np.ndarray:
    """With the blank cells beside the areas filled, so that colour reaches their very edge."""
    cells_away, nearest = distance_transform_edt(np.isnan(values), return_indices=True)
    return np.where(cells_away <= 3, values[tuple(nearest)], np.nan)


def all_surfaces(results: Results, maps: Maps) -> list[Surface]:
    """Any scores, then winter and annual density of the study's pollutant and of the particles."""
    siting, pollutant = results.stages.siting, results.study.pollutant
    scores = score_surfaces(results, siting) if siting else []
    usual = product(dict.fromkeys([pollutant, "pm10", "pm25"]), ("winter", "annual"))
    pairs = [pair for pair in usual if pair in maps.rasters] or maps.rasters[:1]
    return [*scores, *(density_surface(maps.gridded, *pair) for pair in pairs)]


def map_credit(results: Results) -> str | None:
    """The study's own credit, else Stats NZ's where the polygons carry its headings."""
    from_stats_nz = is_from_stats_nz(results.stages.town.id_column)
    return results.study.report.credit or ("Boundaries: Stats NZ" if from_stats_nz else None)


def is_from_stats_nz(id_column: str) -> bool:
    """Whether the polygons' codes are under one of its headings."""
    return bool(re.match(r"(SA1|SA2|MB)\d{4}", id_column, re.IGNORECASE))
