"""The siting stage: candidate sites ranked, explained and put to the test."""

from dataclasses import dataclass, field

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
import xarray as xr

from airshed import notes
from airshed.dispersion.exposure import exposure_surface
from airshed.dispersion.kernels import Plumes
from airshed.dispersion.series import SiteSeries, site_series
from airshed.dispersion.settings import Dispersion
from airshed.errors import InputError
from airshed.glossary import POLLUTANTS, SECTORS
from airshed.siting.candidates import best_spots, propose_peaks, sites_in_areas
from airshed.siting.constraints import Constraints
from airshed.siting.network import choose_network
from airshed.siting.regulation import regulation_tests
from airshed.siting.robustness import resampled_scores, summarise_draws
from airshed.siting.sensitivity import alternative_scores, compare_choices
from airshed.siting.settings import Robustness, Selection
from airshed.siting.upwind import hotspot_feed, local_density
from airshed.spatial.gridding import GriddedEmissions
from airshed.spatial.hotspots import densest_cells
from airshed.spatial.settings import HOTSPOT_PERCENT
from airshed.weather.analysis import is_record
from airshed.weather.settings import Episodes

COLUMNS = (
    *("rank", "name", "score_ug_m3", "longitude", "latitude", "p_best", "tied_with_first", "spot"),
    *("meets_constraints", "reason", "share_of_highest", "score_low_ug_m3", "score_high_ug_m3"),
    *("rank_best", "rank_worst", "highest_day_ug_m3", "second_highest_day_ug_m3"),
    *("share_of_days_worst", *(f"share_{sector}" for sector in SECTORS)),
    *("local_density_kg_day_km2", "density_rank"),
    *("hotspot_share", "hotspot_bearing_deg", "hotspot_distance_m"),
    *("road_distance_m", "stack_distance_m", "easting", "northing", "geometry"),
)


@dataclass(frozen=True, kw_only=True)
class SitingOptions:
    """How to rank. `episodes` should be the settings that picked the episode hours."""

    pollutant: str = "pm10"
    episodes: Episodes = field(default_factory=Episodes)
    dispersion: Dispersion = field(default_factory=Dispersion)
    robustness: Robustness = field(default_factory=Robustness)
    selection: Selection = field(default_factory=Selection)
    constraints: Constraints = field(default_factory=Constraints)
    hotspot_percent: float = HOTSPOT_PERCENT


@dataclass(frozen=True)
class Siting:
    """The ranking and the evidence for it.

    Attributes:
        exposure: µg/m³ by (y, x), the mean over episode hours.
        sites: points, best first. Sites that fail a constraint follow those that pass.
        grounds: the outline of each site that has one, with its `rank` and `name`.
        proposed: whether the sites are peaks of the surface and not the user's.
        highest_place, highest_ug_m3: where in the areas the score is highest, and that score.
        sensitivity: a row for each changed assumption.
        network: the sites to choose together, in order; None under a stated wind.
        options: how they were ranked.
    """

    exposure: xr.DataArray
    sites: gpd.GeoDataFrame
    grounds: gpd.GeoDataFrame
    proposed: bool
    highest_place: shapely.Point
    highest_ug_m3: float
    sensitivity: pd.DataFrame
    network: pd.DataFrame | None
    options: SitingOptions

    @property
    def rivals(self) -> gpd.GeoDataFrame:
        """The sites that compete for first place: those that pass, or all if none does."""
        return self.sites[self.sites["meets_constraints"] == self.sites["meets_constraints"][0]]


def rank_sites(
    gridded: GriddedEmissions,
    hours: pd.DataFrame,
    sites: gpd.GeoDataFrame | None = None,
    options: SitingOptions | None = None,
) -> Siting:
    """Rank points or grounds, each with a `name`, by mean concentration in episode hours.

    Without `sites`, well-separated peaks of the exposure surface are ranked.
    """
    options = options or SitingOptions()
    areas, shares = gridded.allocation.areas, gridded.allocation.inventory.hourly_shares
    sources = gridded.sources(options.pollutant)
    exposure = exposure_surface(sources, hours, shares, options.dispersion)
    _check_something_emitted(exposure, options.pollutant)
    if sites is None:
        candidates = propose_peaks(exposure, gridded.inside, options.constraints, options.selection)
    else:
        candidates = sites_in_areas(sites, areas)
    table = best_spots(candidates, areas, exposure, options.constraints)
    xy = shapely.get_coordinates(table.geometry)

    record = is_record(hours)
    if record:
        hours = hours[hours.index.month.isin(options.episodes.months) | hours["episode"]]
    plumes = Plumes.of(hours, gridded.grid, shares, options.dispersion)
    series = site_series(sources, xy, plumes)
    table = table.join([_scores(series), options.constraints.check(xy)])
    eligible = _eligible(table)
    table["rank"] = _ranks(table["score_ug_m3"], eligible)
    table = table.join(_explanations(table, sources, gridded, plumes, options))
    table["density_rank"] = _ranks(table["local_density_kg_day_km2"], eligible)

    first = int(table["rank"].idxmin())
    tolerance = options.robustness.tie_percent / 100
    tied = table["score_ug_m3"] >= table["score_ug_m3"][first] * (1 - tolerance)
    network = None
    if record:
        draws = resampled_scores(series, gridded, options.pollutant, xy, plumes, options.robustness)
        summary = summarise_draws(draws, first, eligible, tolerance)
        table = table.join([summary, regulation_tests(series, eligible)])
        tied |= summary["can_beat_first"]
        network = choose_network(series.nights, xy, eligible, first, options.selection)
        network = table[["rank", "name"]].join(network.set_index("site"), how="right")
    table["tied_with_first"] = tied & eligible & ((tied & eligible).sum() > 1)

    highest_place, highest_ug_m3 = _highest(exposure, gridded.inside, table)
    table["share_of_highest"] = table["score_ug_m3"] / highest_ug_m3
    alternatives = alternative_scores(gridded, options.pollutant, xy, plumes, options.episodes)
    alternatives["Method", "Emission density alone", 0] = table["local_density_kg_day_km2"]
    sensitivity = compare_choices(alternatives, table, eligible, tolerance)
    sensitivity["hours"] = sensitivity["hours"].astype("Int64").where(lambda n: (n > 0) & record)

    table = with_coordinates(table)
    grounds = candidates[["name", "geometry"]].assign(rank=table["rank"])[candidates.area > 0]
    return Siting(
        exposure=exposure,
        sites=table.filter(COLUMNS).sort_values("rank", ignore_index=True),
        grounds=grounds.sort_values("rank", ignore_index=True),
        proposed=sites is None,
        highest_place=highest_place,
        highest_ug_m3=highest_ug_m3,
        sensitivity=sensitivity,
        network=None if network is None else network.reset_index(drop=True),
        options=options,
    )


def with_coordinates(points: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Add each point's position as columns, in degrees and in the working CRS."""
    degrees = points.geometry.to_crs(4326)
    return points.assign(
        longitude=degrees.x,
        latitude=degrees.y,
        easting=points.geometry.x,
        northing=points.geometry.y,
    )


def _check_something_emitted(exposure: xr.DataArray, pollutant: str) -> None:
    if not exposure.max() > 0:
        raise InputError(
            f"No {POLLUTANTS[pollutant]} is emitted in episode hours, so sites cannot be ranked.",
            "Check the winter emissions and their times of day, or rank on another pollutant.",
            place="pollutant",
        )


def _scores(series: SiteSeries) -> pd.DataFrame:
    by_sector = series.by_sector
    score = by_sector.sum(axis=1)
    return by_sector.div(score, axis=0).add_prefix("share_").assign(score_ug_m3=score)


def _eligible(table: pd.DataFrame) -> np.ndarray:
    """The sites that can be recommended: those that pass, or all if none does."""
    passing = table["meets_constraints"].to_numpy()
    if passing.any():
        return passing
    notes.warn(
        "sites",
        "No site meets the constraints, so all are ranked as if they did. Add other sites, give "
        "grounds in place of points, or shorten the distances under [constraints].",
    )
    return ~passing


def _ranks(values: pd.Series, eligible: np.ndarray) -> np.ndarray:
    return np.lexsort((-values.to_numpy(), ~eligible)).argsort() + 1


def _explanations(
    table: gpd.GeoDataFrame,
    sources: xr.DataArray,
    gridded: GriddedEmissions,
    plumes: Plumes,
    options: SitingOptions,
) -> pd.DataFrame:
    xy = shapely.get_coordinates(table.geometry)
    density = sources.sum("source", skipna=False)
    densest = densest_cells(density.to_numpy(), gridded.inside, options.hotspot_percent)
    feed = hotspot_feed(sources * densest, xy, plumes)
    return feed.assign(
        hotspot_share=(feed["ug_m3"] / table["score_ug_m3"]).clip(upper=1),
        local_density_kg_day_km2=local_density(density, xy),
    )


def _highest(
    exposure: xr.DataArray, inside: np.ndarray, table: gpd.GeoDataFrame
) -> tuple[shapely.Point, float]:
    """The highest cell in the areas, unless a site on their very edge is higher still."""
    cell = exposure[exposure.where(inside).argmax(...)]
    site = table.loc[table["score_ug_m3"].idxmax()]
    if site["score_ug_m3"] > cell:
        return site.geometry, float(site["score_ug_m3"])
    return shapely.Point(cell["x"].item(), cell["y"].item()), cell.item()
