"""The plume. Expected values come from the direct sum, or from its equation worked on paper."""

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

from airshed.dispersion.exposure import exposure_surface
from airshed.dispersion.model import Model
from airshed.dispersion.series import site_series
from airshed.dispersion.settings import Dispersion
from airshed.dispersion.sources import Release, Sources
from airshed.glossary import COMPASS_POINTS
from airshed.spatial.grid import Grid
from airshed.spatial.sampling import sample
from airshed.weather.analysis import find_episodes
from airshed.weather.settings import Episodes
from airshed.weather.stability import with_night_from_sunset
from builders import (
    EAST,
    HEATING_SHARES,
    NORTH,
    gridded,
    hours,
    inventory,
    layer,
    lone_source,
    mixed_hours,
    points,
    squares,
)
from direct_sum import cells_as_points, hourly_concentrations

ORIGIN = np.array([EAST, NORTH])


def surface_of(result, weather, **dispersion):
    shares = result.allocation.inventory.hourly_shares
    return exposure_surface(
        result.sources(), weather, shares, Dispersion(model="plume", **dispersion)
    )


def series_of(result, xy, weather):
    model = Model.of(result, "pm10", weather, Dispersion(model="plume"))
    return site_series(model, model.receptors(xy))


def plume_hours(**options):
    return with_night_from_sunset(mixed_hours(**options))


@pytest.fixture
def town():
    return gridded(squares((0, 0), (300, 0), (0, 300), (300, 300), side=300, wood=[60, 9, 30, 0]))


def test_one_plume_on_paper():
    """100 kg/day is 1,157,407 µg/s. At 1,000 m in class F (urban) and 1 m/s:

    σz = √((0.08·1000/√2.5)² + 2.5²) = 50.66 m, so V = 0.015646 per m. The width is 0.2 rad and 8%
    meanders, so G = 0.08/2π + 0.92/(0.2·√2π) = 1.8479 per radian. C = Q·V·G/(u·r) = 33.46 µg/m³.
    """
    result = lone_source(emissions=inventory({"sector": "other"}))
    result = gridded(result.allocation.areas, result.allocation.inventory, rules={"other": "wood"})
    night = hours(90).query("not daytime")
    found = sample(surface_of(result, night), np.add(ORIGIN, [[25 - 1000, 25]]))
    assert found.item() == pytest.approx(33.46, rel=0.005)


@pytest.mark.parametrize("point", range(len(COMPASS_POINTS)), ids=COMPASS_POINTS)
def test_smoke_goes_the_way_the_wind_blows(point):
    surface = surface_of(lone_source(), hours(22.5 * point, days=1))
    bearings = np.radians(np.arange(360))
    ring = ORIGIN + 25 + 1200 * np.column_stack([np.sin(bearings), np.cos(bearings)])
    mean = sample(surface, ring) @ np.exp(1j * bearings)
    assert np.angle(mean / np.exp(1j * np.radians(22.5 * point + 180)), deg=True) == (
        pytest.approx(0, abs=0.6)
    )


def test_calm_spreads_evenly():
    surface = surface_of(lone_source(), hours(0, 0, days=1))
    ring = sample(surface, ORIGIN + 25 + np.array([(500, 0), (0, -500), (-300, 400), (400, 300)]))
    assert ring.min() > 0
    assert ring == pytest.approx(ring[0], rel=0.005)


def test_winds_are_turned_from_true_to_grid_north():
    """A true northerly at Invercargill carries smoke down the meridian, 3.4° off the grid."""
    origin = (1_242_500, 4_849_500)
    surface = surface_of(lone_source(origin), hours(0, 1.9, days=1))
    source = points(origin, a=(25, 25)).to_crs(4326).geometry
    due_south = source.translate(yoff=-0.012).to_crs(2193)[0]
    row = surface.sel(y=due_south.y, method="nearest")
    plume = (row - row.max() / 10).clip(min=0)
    assert abs(due_south.x - origin[0] - 25) > 70
    assert (plume * plume["x"]).sum() / plume.sum() == pytest.approx(due_south.x, abs=12)


@pytest.mark.parametrize("curves", ["urban", "rural"])
def test_the_convolution_matches_a_direct_sum(town, curves):
    weather = find_episodes(mixed_hours(), -43, 173, Episodes(wind_below_ms=6))
    weather = with_night_from_sunset(weather)
    surface = surface_of(town, weather, curves=curves)
    row, column = np.array([(0, 0), (3, 3), (7, 8), (8, 7), (10, 4), (12, 12), (15, 9), (4, 13)]).T
    xy = np.column_stack([surface["x"][column], surface["y"][row]])
    sources = cells_as_points(town.density().sum("sector"), parts=24)
    direct = hourly_concentrations(
        *sources, xy, weather[weather["episode"]], HEATING_SHARES, curves=curves
    )
    assert surface.to_numpy()[row, column] == pytest.approx(direct.mean(axis=0), rel=0.02)


def test_a_stack_is_dispersed_from_its_own_height():
    stacks = layer(shapely.Point(25, 25), area=["Town"], source=["Mill"], release_height_m=[30.0])
    result = lone_source(
        emissions=inventory({"sector": "industry", "source": "Mill"}, stacks=stacks)
    )
    weather = plume_hours()
    xy = ORIGIN + 25 + np.array([(-250, 50), (-500, 0), (-1400, 300), (600, 0)])
    sources = cells_as_points(result.density().sum("sector"), parts=8)
    tall, low = (
        hourly_concentrations(*sources, xy, weather.query("episode"), [1 / 24] * 24, height).mean(0)
        for height in (30, 5)
    )
    assert sample(surface_of(result, weather), xy) == pytest.approx(tall, rel=0.02)
    assert tall[0] < 0.6 * low[0]


def test_site_scores_are_the_surface_even_far_across_a_city():
    random = np.random.default_rng(0)
    corners = 500 * np.indices((16, 12)).reshape(2, -1).T
    result = gridded(squares(*corners, side=500, wood=random.integers(0, 60, len(corners))))
    xy = ORIGIN + 50 * random.integers(0, (160, 120), (40, 2)) + 25  # centres of cells
    weather = plume_hours(days=10)
    scores = series_of(result, xy, weather).by_sector["heating"]
    assert scores.to_numpy() == pytest.approx(sample(surface_of(result, weather), xy), rel=0.005)


def test_sites_between_cell_centres_match_a_direct_sum(town):
    """Beside a sharp edge, where interpolating the surface would blur the answer."""
    weather = plume_hours(days=4)
    xy = ORIGIN + np.array([(0, 100), (-12, 140), (307, 212), (290, 305)])
    sources = cells_as_points(town.density().sum("sector"), parts=24)
    direct = hourly_concentrations(*sources, xy, weather[weather["episode"]], HEATING_SHARES)
    scores = series_of(town, xy, weather).by_sector["heating"]
    assert scores.to_numpy() == pytest.approx(direct.mean(axis=0), rel=0.02)


def test_daily_means_match_a_direct_sum(town):
    weather = plume_hours(days=4)
    weather.loc[weather.index[:7], "wind_speed_ms"] = np.nan  # 17 hours are not a day
    xy = ORIGIN + np.array([(175, 125), (-75, 325), (475, 475)])
    sources = cells_as_points(town.density().sum("sector"), parts=24)
    direct = hourly_concentrations(*sources, xy, weather[24:], HEATING_SHARES)
    days = series_of(town, xy, weather).days.to_numpy()
    assert days == pytest.approx(direct.reshape(3, 24, -1).mean(axis=1), rel=0.02)


@settings(max_examples=10)
@given(turn_deg=st.floats(0, 360), wood=st.lists(st.integers(9, 60), min_size=3, max_size=3))
def test_turning_town_and_wind_together_changes_nothing(turn_deg, wood):
    areas = squares((-400, -400), (0, -400), (-400, 0), side=400, wood=wood)
    sites = points(a=(-200, -180), b=(230, -210), c=(-150, 260))
    weather = plume_hours()

    def scores(clockwise_deg):
        def turned(shapes):
            return shapes.set_geometry(shapes.rotate(-clockwise_deg, origin=(EAST, NORTH)))

        winds = weather.assign(wind_from_deg=(weather["wind_from_deg"] + clockwise_deg) % 360)
        surface = surface_of(gridded(turned(areas), cell_m=20), winds)
        return sample(surface, shapely.get_coordinates(turned(sites).geometry))

    assert scores(turn_deg) == pytest.approx(scores(0), rel=0.01)


def test_only_exact_multiples_share_a_shape():
    rasters = [[1, 2, 0], [2, 1, 0], [3, 6, 0], [0, 0, 0], [1, 2, 1e-6]]
    sources = Sources(
        Grid(0, 0, 50, 1, 3, None),
        [Release("heating")] * 5,
        sparse.csr_array(np.array(rasters, float)),
    )
    assert {raster.source: raster.shape for raster in sources.rasters} == {0: 0, 1: 1, 2: 0, 4: 2}
    for source, _, shape, multiple in sources.rasters:
        assert sources.shapes[shape, 0] * multiple * 0.05**2 == pytest.approx(rasters[source])
