"""Where to put a given number of sensors, so that they test the decision."""

from collections.abc import Iterator
from dataclasses import replace

import geopandas as gpd
import numpy as np
import shapely

from airshed import notes
from airshed.dispersion.error import correlation
from airshed.errors import counted
from airshed.siting.result import Siting
from airshed.spatial.coordinates import with_coordinates
from airshed.spatial.sampling import centres

USUAL_SENSORS = 12  # for a decision to survey first, if the study plans no survey itself
FEWEST_FOR_A_MAP = 8
APART_M = 150.0  # nearer than this, one sensor serves two purposes
_RIVAL_SHARE = 0.75  # of the first site's score: the model is often out by a quarter
_REACH_M, _NUGGET_RATIO = 1_500.0, 0.1  # a middling case of the kriging
_MOST_CELLS = 1_500

Wish = tuple[np.ndarray, str, str]  # a position, its purpose, and the site or monitor there


def plan_for(siting: Siting, count: int) -> gpd.GeoDataFrame:
    """The plan for a decision, with each place in words and in coordinates for the field crew."""
    air, decision, places = siting.air, siting.decision, siting.places
    cells = centres(air.model.gridded.grid, air.lived)
    scores = air.deciding.surface.to_numpy()[air.lived]
    # A sensor may hang by a road, but one beside a stack would say nothing of the town.
    usable = replace(air.options.constraints, roads=None).allows(cells) & ~np.isnan(scores)
    usable = usable if usable.any() else ~usable
    cells, scores = cells[usable], scores[usable]
    options = [place.row for place in (decision.monitor, decision.best_site) if place]
    places = places.loc[list(dict.fromkeys([*options, *places.index]))]
    places = places.assign(score_ug_m3=places[air.deciding.column])
    plan = plan_survey(
        count,
        places[places["contends"]],
        shapely.get_coordinates(siting.highest_place)[0],
        cells,
        scores,
        places[places["kind"] == "monitor"],
        air.hilly.hills.terrain.in_hollow(cells) if air.hilly and air.hilly.hills else None,
    )
    if count < FEWEST_FOR_A_MAP:
        notes.warn(
            "sensors",
            f"A survey with {counted(count, 'sensor')} can compare the places where they stand, "
            f"but says little of the rest of the map. That takes {FEWEST_FOR_A_MAP} or more.",
            code="few_sensors_planned",
            key="survey.sensors",
        )
    plan.insert(1, "place", air.gazetteer.places(plan.geometry))
    modelled_ug_m3 = air.model.scores(shapely.get_coordinates(plan.geometry))
    return with_coordinates(plan.assign(modelled_ug_m3=modelled_ug_m3))


def plan_survey(
    count: int,
    sites: gpd.GeoDataFrame,
    peak: np.ndarray,
    cells: np.ndarray,
    scores: np.ndarray,
    monitors: gpd.GeoDataFrame | None = None,
    in_hollow: np.ndarray | None = None,
) -> gpd.GeoDataFrame:
    """Points with a `name`, a `purpose` and what they are `beside`, the most needed first.

    The options, clean ground and hollows come first. Each further sensor goes where it most narrows
    the doubt at the sites and the homes, the smokier counting for more.

    Args:
        sites: those that compete, best first, with `name` and `score_ug_m3`.
        peak, cells: (x, y) of the decision's worst place, and of each cell where a sensor may go.
        scores, in_hollow: of those cells.
    """
    in_hollow = np.zeros(len(cells), bool) if in_hollow is None else in_hollow
    chosen: list[Wish] = []
    for xy, purpose, beside in _wishes(count, sites, monitors, peak, cells, scores, in_hollow):
        distances_m = [np.hypot(*(xy - other)) for other, _, _ in chosen]
        if distances_m and min(distances_m) < APART_M:
            other, purposes, neighbour = chosen[nearest := int(np.argmin(distances_m))]
            chosen[nearest] = other, _joined(purposes, purpose), _joined(neighbour, beside)
        elif len(chosen) < count:
            chosen.append((xy, purpose, beside))
    thinned = np.random.default_rng(0).permutation(len(cells))[:_MOST_CELLS]
    chosen += _fill_gaps(count, chosen, sites, cells[thinned], scores[thinned])
    if len(chosen) < count:
        notes.warn(
            "sensors",
            f"The plan has {counted(len(chosen), 'sensor')}, not {count}: no more fit "
            f"{APART_M:g} m apart where people live.",
            code="sensors_do_not_fit",
        )
    positions, purposes_of, besides = zip(*chosen, strict=True)
    names = [f"S{number:02}" for number in range(1, len(chosen) + 1)]
    columns = {"name": names, "purpose": purposes_of, "beside": besides}
    return gpd.GeoDataFrame(columns, geometry=shapely.points(positions), crs=sites.crs)


def _wishes(
    count: int,
    sites: gpd.GeoDataFrame,
    monitors: gpd.GeoDataFrame | None,
    peak: np.ndarray,
    cells: np.ndarray,
    scores: np.ndarray,
    in_hollow: np.ndarray,
) -> Iterator[Wish]:
    """The places that have a purpose of their own. No one kind may take up the whole survey."""
    is_rival = sites["score_ug_m3"] >= _RIVAL_SHARE * sites["score_ug_m3"].iloc[0]
    rivals = _beside(sites.head(np.clip(is_rival.sum(), 2, max(count // 3, 2))), "rival site")
    kept = (
        [] if monitors is None else _beside(monitors.head(max(count // 3, 1)), "existing monitor")
    )
    options = [*kept[:1], *rivals[:1], *kept[1:], *rivals[1:2]]
    options.insert(1, (peak, "modelled peak", ""))  # what the first of them is to be tested against
    yield from options
    yield cells[scores.argmin()], "clean ground", ""
    for _ in range(max(count // 7, 1)):
        if in_hollow.any():
            worst = cells[in_hollow][scores[in_hollow].argmax()]
            in_hollow = in_hollow & (np.hypot(*(cells - worst).T) > _REACH_M)
            yield worst, "hollow", ""
    yield from rivals[2:]


def _joined(listing: str, item: str) -> str:
    return "; ".join(dict.fromkeys(filter(None, [*listing.split("; "), item])))


def _beside(places: gpd.GeoDataFrame, purpose: str) -> list[Wish]:
    xy = shapely.get_coordinates(places.geometry)
    return [(position, purpose, name) for position, name in zip(xy, places["name"], strict=True)]


def _fill_gaps(
    count: int, chosen: list[Wish], sites: gpd.GeoDataFrame, cells: np.ndarray, scores: np.ndarray
) -> list[Wish]:
    """Add sensors one by one, each where it takes most from the weighted kriging variance."""
    sites = sites.head(_MOST_CELLS)
    options = [*chosen, *_beside(sites, "other site"), *((xy, "fills a gap", "") for xy in cells)]
    xy = np.array([position for position, _, _ in options])
    # The sites together matter as much as all the homes together.
    weights = np.concatenate(
        [np.zeros(len(chosen)), *(s / s.sum() for s in (sites["score_ug_m3"].to_numpy(), scores))]
    )
    covariance = correlation(xy, xy, _REACH_M)
    free = np.ones(len(xy), bool)
    added = []
    for turn in range(count):
        variances = covariance.diagonal() + _NUGGET_RATIO
        best = turn
        if turn >= len(chosen):
            if not free.any():
                break
            best = int(np.where(free, weights @ covariance**2 / variances, -1).argmax())
            # A site is easier to get leave for than a home, and its reading needs no kriging.
            near_sites = free & (np.hypot(*(xy - xy[best]).T) < 2 * APART_M)
            near_sites[len(chosen) + len(sites) :] = False
            best = int(near_sites.argmax()) if near_sites.any() else best
            added.append(options[best])
        covariance -= np.outer(covariance[best], covariance[best] / variances[best])
        free &= np.hypot(*(xy - xy[best]).T) >= APART_M
    return added
