"""The siting stage: candidate sites ranked, explained and put to the test."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
import xarray as xr

from airshed.dispersion.hills import Hills
from airshed.dispersion.model import Model, tell_of_assumed_rise
from airshed.dispersion.series import SiteSeries, site_series
from airshed.glossary import SECTORS
from airshed.siting import checks
from airshed.siting.candidates import best_spots, monitors_on_grid, propose_peaks, worst_cell
from airshed.siting.decision import Evidence
from airshed.siting.doubts import doubtful_draws, weather_doubts
from airshed.siting.evidence import contenders, stack_behind
from airshed.siting.network import choose_network
from airshed.siting.regulation import regulation_tests
from airshed.siting.result import Siting, SitingOptions
from airshed.siting.robustness import resampled_scores, summarise_draws
from airshed.siting.sensitivity import alternative_scores, compare_choices
from airshed.siting.upwind import explain
from airshed.spatial.checks.ranking import areas_too_coarse, check_sites, sites_in_areas
from airshed.spatial.coordinates import with_coordinates
from airshed.spatial.gazetteer import Gazetteer
from airshed.spatial.gridding import GriddedEmissions
from airshed.spatial.people import lived_cells
from airshed.spatial.terrain import Terrain
from airshed.weather.analysis import is_record

_TERRAIN_COLUMNS = ("score_terrain_ug_m3", "elevation_m", "above_valley_floor_m", "in_hollow")
COLUMNS = (
    *("rank", "name", "score_ug_m3", "longitude", "latitude", "p_best", "tied_with_first", "spot"),
    *("meets_constraints", "reason", "share_of_highest", "score_low_ug_m3", "score_high_ug_m3"),
    *("rank_best", "rank_worst", "highest_day_ug_m3", "second_highest_day_ug_m3"),
    *("share_of_days_worst", *(f"share_{sector}" for sector in SECTORS)),
    *("local_density_kg_day_km2", "density_rank"),
    *("hotspot_share", "hotspot_bearing_deg", "hotspot_distance_m"),
    *("road_distance_m", "stack_distance_m", "easting", "northing", "place"),
    *(*_TERRAIN_COLUMNS, "geometry"),
)
MONITOR_COLUMNS = (
    *("name", "score_ug_m3", "share_of_highest", "distance_to_highest_m", "longitude", "latitude"),
    *("easting", "northing", "place", *_TERRAIN_COLUMNS, "geometry"),
)


def rank_sites(
    gridded: GriddedEmissions,
    hours: pd.DataFrame,
    sites: gpd.GeoDataFrame | None = None,
    options: SitingOptions | None = None,
    *,
    monitors: gpd.GeoDataFrame | None = None,
    terrain: Terrain | None = None,
    station_km: float | None = None,
) -> Siting:
    """Rank points or grounds, each with a `name`, by mean concentration in episode hours.

    Args:
        sites: without them, well-separated peaks of the exposure surface are ranked.
        monitors: existing monitors, each with a `name`, which the decision may keep.
        terrain: gives a second opinion beside the ranking.
        station_km: how far outside the areas the weather was measured.
    """
    options = options or SitingOptions()
    areas, constraints = gridded.allocation.areas, options.constraints
    model = Model.of(gridded, options.pollutant, hours, options.dispersion, options.episodes.months)
    tell_of_assumed_rise(model)
    exposure, lived = model.surface(), lived_cells(gridded)
    checks.something_emitted(exposure, options.pollutant)
    listed = None if sites is None else sites_in_areas(sites, areas)
    check_sites(listed, gridded, options.pollutant)
    if (candidates := listed) is None:
        candidates = propose_peaks(exposure, lived, constraints, options.selection)

    # Sites, monitors and the worst place are scored together, and only the sites are ranked.
    table = _places(candidates, monitors, model, exposure, lived, options)
    xy, is_site = shapely.get_coordinates(table.geometry), (table["kind"] == "site").to_numpy()
    receptors = model.receptors(xy)
    series = site_series(model, receptors)
    table = table.join([_scores(series), constraints.check(xy)])
    table = table.join(explain(model, xy, table["score_ug_m3"], options.hotspot_percent))
    eligible = checks.eligible_sites(is_site, table["meets_constraints"].to_numpy())
    table["rank"] = _ranks(table["score_ug_m3"], is_site, eligible)
    table["density_rank"] = _ranks(table["local_density_kg_day_km2"], is_site, eligible)
    table, draws, network = _resampled(table, series, model, eligible, options)

    tolerance = options.robustness.tie_percent / 100
    by_layer, alternatives = alternative_scores(model, receptors, options.episodes)
    alternatives["Method", "Emission density alone", 0] = table["local_density_kg_day_km2"]
    sensitivity = compare_choices(alternatives, table, eligible, tolerance)
    counted = is_record(hours) & (sensitivity["hours"] > 0)
    sensitivity["hours"] = sensitivity["hours"].astype("Int64").where(counted)

    doubts = weather_doubts(model.hours, station_km)
    doubts += ["coarse_areas"] * areas_too_coarse(gridded, options.pollutant)
    hills = Hills.of(model, terrain, lived) if terrain else None
    if hills:
        table = table.join(hills.describe(receptors))
        doubts += ["terrain_disagrees"] * checks.terrain_disagrees(table[eligible], tolerance)
    draws = doubtful_draws(draws, table, model, receptors, doubts, station_km, options.robustness)

    gazetteer = Gazetteer.of(areas, constraints.roads)
    table = with_coordinates(table).assign(place=gazetteer.places(table.geometry))
    places = contenders(table, "score_ug_m3", gazetteer)
    worst = places["row"].iloc[-1] if "worst" in set(places["kind"]) else table["rank"].idxmin()
    stack = stack_behind(by_layer[worst], gridded.allocation.layers)
    partial = checks.lacks_heating(gridded.allocation.inventory, options.pollutant)
    highest_place, highest_ug_m3 = table.geometry[worst], float(table["score_ug_m3"][worst])
    table["share_of_highest"] = (table["score_ug_m3"] / highest_ug_m3).clip(upper=1)
    table["distance_to_highest_m"] = table.distance(highest_place)

    ranked = table[is_site].sort_values("rank")
    existing = table[table["kind"] == "monitor"].sort_values("score_ug_m3", ascending=False)
    grounds = candidates[["name", "geometry"]].assign(rank=table["rank"])[candidates.area > 0]
    return Siting(
        model=model,
        exposure=exposure,
        lived=lived,
        sites=ranked.filter(COLUMNS).reset_index(drop=True),
        grounds=grounds.sort_values("rank", ignore_index=True),
        proposed=sites is None,
        monitors=existing.filter(MONITOR_COLUMNS).reset_index(drop=True) if len(existing) else None,
        highest_place=highest_place,
        highest_ug_m3=highest_ug_m3,
        sensitivity=sensitivity,
        network=network,
        hills=hills,
        gazetteer=gazetteer,
        evidence=Evidence(places, draws[:, places["row"]], tuple(doubts), stack, partial=partial),
        options=options,
    )


def _places(
    candidates: gpd.GeoDataFrame,
    monitors: gpd.GeoDataFrame | None,
    model: Model,
    exposure: xr.DataArray,
    lived: np.ndarray,
    options: SitingOptions,
) -> gpd.GeoDataFrame:
    """Every point to score, with its `kind`: the sites, then any monitors, then the worst cell."""
    areas, constraints = model.gridded.allocation.areas, options.constraints
    spots = best_spots(candidates, areas, exposure, constraints, options.selection.room_m)
    parts = [spots.assign(kind="site")]
    if monitors is not None:
        parts.append(monitors_on_grid(monitors, model.gridded.grid).assign(kind="monitor"))
    parts.append(worst_cell(exposure, lived, constraints).assign(kind="worst"))
    return pd.concat([part for part in parts if len(part)], ignore_index=True)


def _scores(series: SiteSeries) -> pd.DataFrame:
    by_sector = series.by_sector
    score = by_sector.sum(axis=1)
    return by_sector.div(score, axis=0).add_prefix("share_").assign(score_ug_m3=score)


def _ranks(values: pd.Series, is_site: np.ndarray, eligible: np.ndarray) -> np.ndarray:
    return np.lexsort((-values.to_numpy(), ~eligible, ~is_site)).argsort() + 1


def _resampled(
    table: gpd.GeoDataFrame,
    series: SiteSeries,
    model: Model,
    eligible: np.ndarray,
    options: SitingOptions,
) -> tuple[gpd.GeoDataFrame, np.ndarray, pd.DataFrame | None]:
    """The table with its ties and chances, the draws behind those, and the network."""
    first, scores = int(table["rank"].idxmin()), table["score_ug_m3"]
    tolerance = options.robustness.tie_percent / 100
    tied = scores >= scores[first] * (1 - tolerance)
    draws, network = np.tile(scores, (options.robustness.draws, 1)), None
    if is_record(model.hours):
        xy = shapely.get_coordinates(table.geometry)
        draws = resampled_scores(series, model, xy, options.robustness)
        summary = summarise_draws(draws, first, eligible, tolerance)
        table = table.join([summary, regulation_tests(series, eligible)])
        tied |= summary["can_beat_first"]
        network = choose_network(series.nights, xy, eligible, first, options.selection)
        network = table[["rank", "name"]].join(network.set_index("site"), how="right")
        network = network.reset_index(drop=True)
    tied &= eligible
    return table.assign(tied_with_first=tied & (tied.sum() > 1)), draws, network
