"""The night model. Expected values are worked on paper, or come from the direct sum."""

import numpy as np
import pandas as pd
import pytest
import shapely

from airshed.dispersion.exposure import exposure_surface
from airshed.dispersion.model import Model, tell_of_assumed_rise
from airshed.dispersion.rise import plume_rise_m
from airshed.dispersion.settings import Dispersion
from airshed.dispersion.station import compare_with_station
from airshed.dispersion.timing import lingering, smoothed, with_heating_demand
from airshed.inventory.time_of_day import hours_of, shares_by_hour
from airshed.spatial.sampling import sample
from airshed.weather.analysis import stated_hours
from airshed.weather.settings import StatedWind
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
    noted,
    points,
    squares,
)
from direct_sum import cells_as_points, night_concentrations, plumes_by_age

ORIGIN = np.array([EAST, NORTH])


def model_of(town, weather, **dispersion):
    return Model.of(town, "pm10", weather, Dispersion(**dispersion))


def mills(*places, **columns):
    """Stacks of 100 kg/day each, in empty country."""
    names = [f"Mill {number}" for number in range(len(places))]
    stacks = layer(*shapely.points(places), area="Town", source=names, **columns)
    rows = ({"sector": "industry", "source": name} for name in names)
    return lone_source(emissions=inventory(*rows, stacks=stacks))


def test_far_downwind_smoke_fills_the_layer_evenly():
    """1,157,407 µg/s at 1,000 m and 1 m/s, with G = 1.8479 per radian as for the plume.

    σz stops at 30·√(2/π) = 23.94 m, so V = (1/30)·(0.9965 + 0.9457)/2 and C = 69.23 µg/m³.
    """
    town = lone_source(emissions=inventory({"sector": "other"}))
    town = gridded(town.allocation.areas, town.allocation.inventory, rules={"other": "wood"})
    model = model_of(town, stated_hours(StatedWind(wind_from_deg=90, spread_deg=0)), spread_ms=0)
    assert model.scores(np.add(ORIGIN, [[25 - 1000, 25]])) == pytest.approx(69.23, rel=0.01)


def test_night_runs_from_an_hour_before_sunset_to_an_hour_after_sunrise():
    """At 43° south and 173° east on 1 July, the sun rises at about 08:00 and sets at 17:00."""
    day = hours(90, days=1, start="2020-07-01").set_index("hour")
    assert "".join(day["stability"][[7, 8, 9, 15, 16, 17]]) == "FFCCFF"
    assert day["daytime"][[7, 8, 16, 17]].tolist() == [False, True, True, False]


def test_burning_follows_the_cold_and_midwinter_keeps_the_inventory():
    """July averages 5 °C, or 10 degrees. A June day at 10 °C has 5, and one at 16 °C has none."""
    daily_c = np.r_[10, 16, [12] * 28, [2, 8] * 15]
    record = hours(90, 1, np.repeat(daily_c, 24), days=60)
    cold = with_heating_demand(record, Dispersion())["heating_demand"]
    assert cold[["2020-06-01 20:00+12:00", "2020-06-02 20:00+12:00"]].tolist() == [0.5, 0]
    assert cold["2020-07"].mean() == pytest.approx(1)
    assert cold["2020-07-01"].tolist() == pytest.approx([1.3] * 24)


@pytest.mark.parametrize(
    "percents",
    [
        {"6-10": 8, "10-16": 12, "16-22": 65, "22-6": 15},
        {"5-8": 30, "17-23": 70},
        {"all day": 100},
    ],
)
def test_a_smooth_day_keeps_every_share_that_was_given(percents):
    steps = shares_by_hour(percents)
    smooth = smoothed(steps)
    assert {span: 100 * smooth[hours_of(span)].sum() for span in percents} == pytest.approx(
        percents
    )
    assert (np.diff(smooth) ** 2).sum() <= (np.diff(steps) ** 2).sum() + 1e-12


def test_the_evening_does_not_end_at_a_stroke():
    smooth = smoothed(HEATING_SHARES)
    assert smooth[22] > smooth[21] / 2 > HEATING_SHARES[22]


def test_smoke_halves_in_two_hours_and_does_not_cross_a_long_gap():
    record = pd.concat([hours(90, days=2), hours(90, days=1, start="2020-07-01")])
    felt = lingering(record, Dispersion()).toarray().reshape(72, -1, 72).sum(axis=1)
    assert felt[[22, 24], 20] == pytest.approx(felt[20, 20] * np.array([0.5, 0.25]))
    assert felt.sum(axis=1) == pytest.approx(1)
    assert not felt[48:, :48].any()


@pytest.mark.parametrize("spread_ms", [0, 0.2])
def test_the_surface_and_the_hours_match_a_direct_sum(spread_ms):
    town = gridded(squares((0, 0), (300, 0), (0, 300), (300, 300), side=300, wood=[60, 9, 30, 0]))
    weather = mixed_hours(days=4)
    weather = weather.drop(weather.index[40:44])
    xy = ORIGIN + np.array([(175, 125), (-75, 325), (475, 475), (325, 275)])
    sources = cells_as_points(town.density().sum("sector"), parts=20)
    direct = night_concentrations(*sources, xy, weather, smoothed(HEATING_SHARES), True, spread_ms)
    model = model_of(town, weather, spread_ms=spread_ms)
    shares = town.allocation.inventory.hourly_shares
    surface = exposure_surface(town.sources(), weather, shares, model.dispersion)
    for quick in (sample(surface, xy), model.scores(xy)):
        assert quick == pytest.approx(direct[weather["episode"]].mean(axis=0), rel=0.02)
    hourly, dates = model.hourly(xy), weather.index.date
    days = [pd.DataFrame(values).groupby(dates).mean().to_numpy() for values in (hourly, direct)]
    assert days[0] == pytest.approx(days[1], rel=0.02)
    assert hourly.to_numpy() == pytest.approx(direct, rel=0.05, abs=0.002 * direct.max())


def test_stacks_with_rise_match_a_direct_sum():
    exits = {"exit_speed_ms": [4, 8], "diameter_m": [0.3, 0.4], "exit_temperature_c": [40, 5]}
    places = np.array([(25, 25), (425, -175)])
    town, weather = mills(*places, release_height_m=[10.0, 14.0], **exits), mixed_hours()
    xy = ORIGIN + np.array([(-125, 75), (-475, 25), (-1375, 325), (625, 25)])
    within = (np.indices((8, 8)).reshape(2, -1).T - 3.5) * 50 / 8
    direct = sum(
        night_concentrations(
            *(ORIGIN + place + within, np.full(64, 100 / 64), xy, weather, [1 / 24] * 24),
            heating=False,
            height_m=height_m,
            stack=stack,
        )
        for place, height_m, *stack in zip(places, (10, 14), *exits.values(), strict=True)
    )
    model, episode = model_of(town, weather), weather["episode"]
    surface = exposure_surface(town.sources(), weather, town.allocation.inventory.hourly_shares)
    for quick in (model.scores(xy), sample(surface, xy), model.hourly(xy)[episode].mean()):
        assert np.array(quick) == pytest.approx(direct[episode].mean(axis=0), rel=0.02)


def test_many_stacks_give_the_sum_of_each_alone():
    """Many are blurred through their principal components, and one alone is not."""
    places = np.random.default_rng(0).uniform(-1_400, 1_400, (12, 2))
    heights_m, weather = np.linspace(8, 60, 12), mixed_hours(days=1)
    xy = ORIGIN + np.array([(-125, 75), (-2_375, 325)])
    alone = sum(
        model_of(mills(place, release_height_m=[height_m]), weather).hourly(xy).to_numpy()
        for place, height_m in zip(places, heights_m, strict=True)
    )
    together = model_of(mills(*places, release_height_m=heights_m), weather)
    assert together.hourly(xy).to_numpy() == pytest.approx(alone, rel=0.002, abs=1e-4)
    assert together.scores(xy) == pytest.approx(alone[weather["episode"]].mean(axis=0), rel=0.002)


def test_a_stated_wind_spreads_too_and_beyond_the_grid():
    """The wind is steady, so smoke of each age is only the emission of so many hours before."""
    town, night = lone_source(), stated_hours(StatedWind(wind_from_deg=90, spread_deg=0))
    night = night.drop_duplicates("hour")
    xy = ORIGIN + np.array([(-475, 25), (625, 25), (-975, 825), (-3_500, 1_000)])
    sources, ages = cells_as_points(town.density().sum("sector"), parts=8), np.arange(17)
    per_share = plumes_by_age(*sources, xy, night, np.ones(24))
    shares = smoothed(HEATING_SHARES)[night["hour"].to_numpy()[:, None, None] - ages]
    direct = np.average((per_share * shares).mean(axis=0), axis=1, weights=0.5 ** (ages / 2))
    assert model_of(town, night).scores(xy) == pytest.approx(direct, rel=0.02)


def test_what_a_cell_gives_a_point_matches_a_direct_sum():
    """`influence` is behind the census draws, and `fed_by` behind the reasons for a site."""
    town, weather = lone_source(), mixed_hours()
    xy = ORIGIN + np.array([(-575, 25), (425, 825)])
    density = town.density().sum("sector")
    sources = cells_as_points(density, parts=8)
    direct = night_concentrations(*sources, xy, weather, smoothed(HEATING_SHARES))
    direct = direct[weather["episode"]].mean(axis=0)
    model, source = model_of(town, weather), density.to_numpy() > 0
    assert model.influence("heating", xy) @ (100.0 * source.ravel()) == pytest.approx(direct, 0.02)
    feed = model.fed_by(source, xy)
    assert feed["ug_m3"].to_numpy() == pytest.approx(direct, rel=0.02)
    assert feed["bearing_deg"].tolist() == pytest.approx([90, 206.6], abs=1)
    assert feed["distance_m"].tolist() == pytest.approx([600, 894], rel=0.05)


def test_a_vanishing_spread_or_stack_has_a_vanishing_effect():
    areas, weather = squares((0, 0), (300, 0), side=300, wood=[60, 9]), mixed_hours()
    xy = ORIGIN + np.array([(175, 125), (-75, 325), (460, 140)])
    model = model_of(gridded(areas), weather)
    still, creeping = (model.changed(spread_ms=spread_ms).scores(xy) for spread_ms in (0, 1e-5))
    assert creeping == pytest.approx(still, rel=0.005)  # the innermost metre is not resolved
    assert (
        model.changed(model="plume").surface()
        == model.changed(model="plume", spread_ms=0).surface()
    ).all()
    stacks = layer(shapely.Point(450, 150), area="Town", source=["Mill"], release_height_m=[9.0])
    mill = {"sector": "industry", "source": "Mill", "kg_per_day": 1e-9}
    with_stack = model_of(gridded(areas, inventory({}, mill, stacks=stacks)), weather)
    assert with_stack.scores(xy) == pytest.approx(model.scores(xy), rel=1e-6)


def test_plume_rise_on_paper():
    """10 m/s, 0.5 m and 150 °C give Fb = 2.101. In class F, s = 0.001234 and the rise at 1 m/s is
    2.6·(2.101/0.001234)^⅓ = 31.0 m. In class D at 2 m/s it is 21.425·2.101^¾/2 = 18.7 m.

    A cold jet has only momentum: 1.5·(6.25/√0.001234)^⅓ = 8.4 m, and 3·0.5·10/2 = 7.5 m.
    """
    rise_m = plume_rise_m(np.array([(10, 0.5, 150), (10, 0.5, 5)]), ["F", "D"], np.array([1, 2]))
    assert rise_m == pytest.approx(np.array([(31.0, 18.7), (8.4, 7.5)]), abs=0.06)


def test_a_stack_rises_by_stated_defaults_but_a_quarry_does_not(log):
    xy, night = ORIGIN + np.array([(-175, 25)]), stated_hours(StatedWind(wind_from_deg=90))

    def with_and_without(**columns):
        model = model_of(mills((25, 25), **columns), night)
        tell_of_assumed_rise(model)
        return (model.scores(xy) / model.changed(exit_speed_ms=0).scores(xy)).item()

    assert with_and_without(release_height_m=4.0) == 1
    assert with_and_without(release_height_m=15.0, exit_speed_ms=0.0) == 1
    assert not noted(log, "assumed", "assumed_plume_rise")
    assert with_and_without(release_height_m=15.0) < 0.1
    assert noted(log, "assumed", "assumed_plume_rise", "Mill 0")


def test_the_model_is_linear_in_the_emissions():
    areas, weather = squares((0, 0), (300, 0), side=300, wood=[60, 9]), mixed_hours()
    wood, traffic = {"kg_per_day": 30.0}, {"sector": "traffic", "kg_per_day": 7.0}
    surfaces = [
        model_of(gridded(areas, inventory(*rows)), weather).surface().to_numpy()
        for rows in ([wood], [traffic], [wood | {"kg_per_day": 90.0}, traffic])
    ]
    assert surfaces[2] == pytest.approx(3 * surfaces[0] + surfaces[1], rel=1e-5)


def test_measured_hours_and_days_are_compared_only_where_the_station_is_known(log):
    easterly = np.repeat(np.arange(10) % 2, 24)
    weather = hours(270 - 180 * easterly, days=10)
    station = points(a=(-400, 25))
    model = model_of(lone_source(), weather)
    measured = 1.5 * model.hourly(shapely.get_coordinates(station.geometry))[0]
    model = model_of(lone_source(), weather.assign(pm10_ug_m3=measured.iloc[10:]))

    found = compare_with_station(model, "pm10", station.to_crs(4326).geometry[0].coords[0])
    assert found.skill["count"].tolist() == [230, 9]  # 14 hours are not a day
    assert found.skill.loc["hours", ["r", "ratio", "within_factor_of_two"]].tolist() == (
        pytest.approx([1, 2 / 3, 1])
    )
    assert found.skill.loc["hours", "bias_ug_m3"] == pytest.approx(-measured[10:].mean() / 3)
    assert found.mean_day.index.tolist() == list(range(24))
    assert compare_with_station(model, "pm10", None) is None
    assert noted(log, "left out", "station_not_compared", "latitude")
