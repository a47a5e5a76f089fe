"""Expected values come from the direct sum, or from the plume equation worked on paper."""

import numpy as np
import pytest
import shapely
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

from airshed.dispersion.exposure import exposure_surface, sample
from airshed.dispersion.kernels import Plumes
from airshed.dispersion.series import site_series
from airshed.dispersion.settings import Dispersion
from airshed.dispersion.shapes import distinct_shapes
from airshed.glossary import COMPASS_POINTS
from airshed.weather.analysis import find_episodes
from airshed.weather.settings import Episodes
from builders import (
    EAST,
    HEATING_SHARES,
    NORTH,
    gridded,
    hours,
    inventory,
    layer,
    mixed_hours,
    points,
    squares,
)
from direct_sum import cells_as_points, hourly_concentrations

ORIGIN = np.array([EAST, NORTH])


def surface_of(result, weather, **dispersion):
    shares = result.allocation.inventory.hourly_shares
    return exposure_surface(result.sources(), weather, shares, Dispersion(**dispersion))


def series_of(result, xy, weather):
    shares = result.allocation.inventory.hourly_shares
    return site_series(result.sources(), xy, Plumes.of(weather, result.grid, shares, Dispersion()))


def lone_source(origin=(EAST, NORTH), emissions=None):
    """One emitting cell centred on (25, 25), in 3 km of empty country."""
    source = shapely.box(0, 0, 50, 50)
    country = shapely.box(-1500, -1500, 1500, 1500) - source
    return gridded(layer(source, country, origin=origin, wood=[3, 0]), emissions)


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
    weather = mixed_hours()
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
    weather = mixed_hours(days=10)
    scores = series_of(result, xy, weather).by_sector["heating"]
    assert scores.to_numpy() == pytest.approx(sample(surface_of(result, weather), xy), rel=0.005)


def test_sites_between_cell_centres_match_a_direct_sum(town):
    """Beside a sharp edge, where interpolating the surface would blur the answer."""
    weather = mixed_hours(days=4)
    xy = ORIGIN + np.array([(0, 100), (-12, 140), (307, 212), (290, 305)])
    sources = cells_as_points(town.density().sum("sector"), parts=24)
    direct = hourly_concentrations(*sources, xy, weather[weather["episode"]], HEATING_SHARES)
    scores = series_of(town, xy, weather).by_sector["heating"]
    assert scores.to_numpy() == pytest.approx(direct.mean(axis=0), rel=0.02)


def test_daily_means_match_a_direct_sum(town):
    weather = mixed_hours(days=4)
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
    weather = mixed_hours()

    def scores(clockwise_deg):
        def turned(shapes):
            return shapes.set_geometry(shapes.rotate(-clockwise_deg, origin=(EAST, NORTH)))

        winds = weather.assign(wind_from_deg=(weather["wind_from_deg"] + clockwise_deg) % 360)
        surface = surface_of(gridded(turned(areas), cell_m=20), winds)
        return sample(surface, shapely.get_coordinates(turned(sites).geometry))

    assert scores(turn_deg) == pytest.approx(scores(0), rel=0.01)


def test_only_exact_multiples_share_a_shape():
    rasters = [[1, 2, 0], [2, 1, 0], [3, 6, 0], [0, 0, 0], [1, 2, 1e-6]]
    sources = xr.DataArray(np.array(rasters, float)[:, None], dims=["source", "y", "x"])
    shapes, shape_of, scale = distinct_shapes(sources)
    assert shape_of == [0, 1, 0, 2, 3]
    assert shapes.to_numpy()[shape_of, 0] * scale[:, None] == pytest.approx(np.array(rasters))
