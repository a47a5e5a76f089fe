"""The siting stage: list the places, score them, assess them, and then decide."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from airshed.dispersion.receptors import Receptors
from airshed.dispersion.series import SiteSeries, site_series
from airshed.siting import checks
from airshed.siting.air import Air, SitingOptions, model_air
from airshed.siting.candidates import propose_peaks
from airshed.siting.chances import Chances, chances_of
from airshed.siting.decision import decide
from airshed.siting.estimates import FLAT, TERRAIN
from airshed.siting.network import network_from
from airshed.siting.places import is_yardstick, list_places, sensors_factors, shares_of
from airshed.siting.regulation import day_cases, regulation_tests
from airshed.siting.result import Siting
from airshed.siting.robustness import bootstrap_scores, summarise_draws
from airshed.siting.sensitivity import alternative_scores, compare_choices
from airshed.siting.upwind import explain, stacks_behind
from airshed.spatial.checks.ranking import check_sites, sites_in_areas
from airshed.spatial.gridding import GriddedEmissions
from airshed.spatial.terrain import Terrain
from airshed.weather.analysis import is_record

_TERRAIN_GAP = 0.1  # in share of the peak
_SWAPPED_IN = 0.25  # a corrected site that beats the first in this share of draws is its equal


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
    air = model_air(gridded, hours, options or SitingOptions(), terrain, station_km)
    return choose_site(air, sites, monitors)


def choose_site(
    air: Air, sites: gpd.GeoDataFrame | None, monitors: gpd.GeoDataFrame | None
) -> Siting:
    """Set the sites and the monitors beside the town's worst ground, and decide among them."""
    model, options, allocation = air.model, air.options, air.model.gridded.allocation
    proposed, least_share = sites is None, options.robustness.good_enough_share
    listed = None if sites is None else sites_in_areas(sites, allocation.areas)
    check_sites(listed, model.gridded, options.pollutant)
    if (candidates := listed) is None:
        candidates = propose_peaks(
            air.deciding.surface, air.lived, options.constraints, options.selection
        )
    places = list_places(air, candidates, monitors)
    checks.worst_air_allowed(air.deciding.surface, air.lived, options.constraints, least_share)

    receptors = model.receptors(shapely.get_coordinates(places.geometry))
    series = site_series(model, receptors)
    by_layer, alternatives = alternative_scores(model, receptors, options.episodes)
    places = _ranked(_scored(places, air, receptors, series, by_layer), air)
    places, chances = _assessed(places, air, receptors, series, proposed)

    places = places.sort_values(air.deciding.column, ascending=False, kind="stable")
    partial = checks.lacks_heating(allocation.inventory, options.pollutant)
    decision = decide(places, chances, air, partial)
    choice = decision.choice.row if decision.choice else None
    places["chosen"] = places.index == choice
    checks.terrain_agrees(places)

    listing = places.sort_index()
    network = None
    if recorded := is_record(model.hours):
        nights = series.nights * sensors_factors(listing, air).to_numpy()
        network = network_from(choice, listing, nights, options.selection)
        peak_nights = nights[:, is_yardstick(listing)].max(axis=1, keepdims=True)
        places["nights_good_enough"] = pd.Series((nights >= least_share * peak_nights).mean(axis=0))
    grounds = candidates[["name", "geometry"]].assign(rank=places["rank"])[candidates.area > 0]
    return Siting(
        air=air,
        places=places,
        grounds=grounds.sort_values("rank", ignore_index=True),
        proposed=proposed,
        by_layer=by_layer,
        tests=_tests(listing, air, alternatives, series),
        sensitivity=compare_choices(alternatives, listing, recorded, options.robustness),
        network=network,
        decision=decision,
    )


def _scored(
    places: gpd.GeoDataFrame,
    air: Air,
    receptors: Receptors,
    series: SiteSeries,
    by_layer: np.ndarray,
) -> gpd.GeoDataFrame:
    """With each estimate's scores, and what feeds them."""
    places = places.join([estimate.scores(receptors) for estimate in air.estimates])
    by_sector = series.by_sector
    return places.join(
        [
            by_sector.div(by_sector.sum(axis=1), axis=0).add_prefix("share_"),
            explain(air.model, receptors.xy, places[FLAT], air.options.hotspot_percent),
        ]
    ).assign(stack=stacks_behind(by_layer, air.model.gridded.allocation.layers))


def _ranked(places: gpd.GeoDataFrame, air: Air) -> gpd.GeoDataFrame:
    """With the sites' ranks, and each place's share of the peak."""
    is_site = places["kind"] == "site"

    def ranks(column: str) -> np.ndarray:
        return np.lexsort((-places[column], ~places["contends"], ~is_site)).argsort() + 1

    places = places.assign(
        rank=ranks(air.deciding.column), density_rank=ranks("local_density_kg_day_km2")
    )
    if air.corrected:
        places = places.assign(corrected_rank=places["rank"], model_rank=ranks(FLAT))
    peaks = is_yardstick(places)
    scores, peak = places[air.deciding.column], peaks.argmax()
    places["share_of_highest"] = shares_of(scores, scores[peak])
    places["distance_to_highest_m"] = places.distance(places.geometry[peak])
    if air.hilly:
        both = places[[FLAT, TERRAIN]]
        flat, hilly = shares_of(both, both[peaks].max()).to_numpy().T
        places["terrain_disagrees"] = abs(flat - hilly) > _TERRAIN_GAP
        places["share_with_terrain"] = hilly
    return places


def _assessed(
    places: gpd.GeoDataFrame, air: Air, receptors: Receptors, series: SiteSeries, proposed: bool
) -> tuple[gpd.GeoDataFrame, Chances]:
    """With the sites' ties, and each place's days, range and chance."""
    robustness, contends = air.options.robustness, places["contends"].to_numpy()
    first, scores = int(places["rank"].idxmin()), places[air.deciding.column]
    tolerance = robustness.tie_percent / 100
    bootstrap = np.tile(places[FLAT], (robustness.draws, 1))
    if is_record(air.model.hours):
        bootstrap = bootstrap_scores(series, air.model, receptors.xy, robustness)
        summary = summarise_draws(bootstrap, first, contends, tolerance)
        places = places.join([summary, regulation_tests(series, contends)])
    chances = chances_of(places, bootstrap, receptors, air, proposed)

    tied = scores >= scores[first] * (1 - tolerance)
    if air.corrected:
        tied |= (chances.draws >= chances.draws[:, [first]]).mean(axis=0) >= _SWAPPED_IN
    elif "can_beat_first" in places:
        tied |= places["can_beat_first"]
    tied &= contends
    return places.join(chances.table).assign(tied_with_first=tied & (tied.sum() > 1)), chances


def _tests(
    places: gpd.GeoDataFrame, air: Air, alternatives: pd.DataFrame, series: SiteSeries
) -> pd.DataFrame:
    """By (`code`, `detail`), each place's score over that of the case's highest peak."""
    # Another pollutant peaks elsewhere, at a road or a stack, where no rival of this peak stands.
    changed = alternatives.droplevel("hours", axis=1)
    changed = changed.drop(columns="pollutant", level=0, errors="ignore")
    cases = pd.concat([changed, day_cases(series)], axis=1)
    if air.hilly:
        cases["terrain", ""] = places[TERRAIN]
    cases = cases.mul(sensors_factors(places, air), axis=0)
    if air.corrected:
        cases["without_sensors", ""] = places[FLAT]
    return shares_of(cases, cases[is_yardstick(places)].max()).T.rename_axis(["code", "detail"])
