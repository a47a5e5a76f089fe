"""Faults are put into twenty invented days, and must be found through the Python API."""

import numpy as np
import pandas as pd
import pytest

from airshed import find_episodes
from airshed.weather.checks import has_false_directions, warn_of_wrong_zone
from airshed.weather.hourly import DIRECTION, SPEED, TEMPERATURE
from builders import LATITUDE, LONGITUDE, noted, record, refused, texts


@pytest.fixture
def days():
    """Cold, light westerlies at night, and warmest and windiest at 14:00."""
    random = np.random.default_rng(1)
    sun = np.cos((np.arange(480) - 14) * np.pi / 12)
    return record(
        random.normal(270, 35, 480).round() % 360,
        (2.2 + 1.2 * sun + random.uniform(-0.7, 0.7, 480)).round(1),
        (9 + 4 * sun + random.normal(0, 0.4, 480)).round(1),
    )


def found(days, **settings):
    return find_episodes(days, LATITUDE, LONGITUDE, **settings)


def every(step):
    return np.arange(480) % step == 0


def light_winds_from(days, bearing):
    return days.assign(**{DIRECTION: days[DIRECTION].mask(days[SPEED] < 1.5, bearing)})


@pytest.mark.parametrize("step_deg", [1, 10, 22.5, 45])
def test_sound_weather_is_left_alone_however_coarse_its_vane(days, log, step_deg):
    days[DIRECTION] = (days[DIRECTION] / step_deg).round() * step_deg
    hours = found(days.assign(mine=1).iloc[::-1])
    pd.testing.assert_frame_equal(hours[list(days)], days.iloc[::-1])
    assert not has_false_directions(hours)
    assert (set(hours["flags"]), set(hours["mine"]), texts(log, "warning")) == ({""}, {1}, "")


FAULTS = {  # by the code of the warning, and then the case
    "one_direction, north": lambda d: light_winds_from(d, 0),
    "one_direction, south-east": lambda d: light_winds_from(d, 123),
    "stuck_kept": lambda d: d.assign(**{DIRECTION: (d[SPEED] - 2) % 360}),
    "directions_not_degrees, tens": lambda d: d.assign(**{DIRECTION: (d[DIRECTION] / 10).round()}),
    "directions_not_degrees, radians": lambda d: d.assign(**{DIRECTION: np.radians(d[DIRECTION])}),
    "nights_missing, daytime only": lambda d: d.between_time("08:00", "17:00"),
    "nights_missing, mornings only": lambda d: d.between_time("00:00", "12:00"),
    "zone_against_sun": lambda d: d.shift(freq="12h"),
    "index_zone": lambda d: d.tz_convert("UTC"),
    "not_hourly": lambda d: d.resample("10min").interpolate(),
    "unit_unlikely": lambda d: d.assign(**{SPEED: (d[SPEED] * 7).mask(every(9), 1)}),
    "twin_columns": lambda d: d.assign(**{TEMPERATURE: d[SPEED]}),
    "sudden_calms": lambda d: d.assign(**{SPEED: (d[SPEED] + 1).mask(every(7), 0)}),
    "directions_missing": lambda d: d.assign(**{DIRECTION: d[DIRECTION].mask(every(4))}),
    "long_gap": lambda d: pd.concat([d, d.shift(730, freq="D")]),
}


@pytest.mark.parametrize("warning", FAULTS)
def test_weather_that_cannot_be_true_is_warned_of(days, log, warning):
    found(FAULTS[warning](days))
    assert noted(log, "warning", warning.split(",")[0])


@pytest.mark.parametrize(
    "warning", ["one_direction, north", "stuck_kept", "directions_not_degrees, tens"]
)
def test_directions_that_were_warned_of_are_known_to_be_false(days, warning):
    assert has_false_directions(found(FAULTS[warning](days)))


def test_one_direction_for_only_the_lightest_winds_of_a_coarse_vane(days, log):
    tens = (days[DIRECTION] / 10).round() * 10
    found(days.assign(**{DIRECTION: tens.mask(days[SPEED] < 0.9, 90)}))
    assert noted(log, "warning", "one_direction", 90, 0.9)


@pytest.mark.parametrize(("colder_c", "dead"), [(0, True), (35, False)])
def test_a_dead_thermometer_is_told_from_an_arctic_night(days, colder_c, dead):
    days[TEMPERATURE] = (days[TEMPERATURE] - colder_c).mask(every(9), -39.6)
    flagged = found(days)["flags"] == "impossible_temperature"
    assert flagged.tolist() == (every(9) & dead).tolist()


def test_a_long_outage_that_starts_in_a_frost(days):
    days[TEMPERATURE] -= 5
    days.iloc[26:44] = 0
    assert np.flatnonzero(found(days)["flags"] == "zero_filled").tolist() == [*range(26, 44)]


def test_a_file_of_wind_alone_betrays_its_zone_by_its_windiest_hour(days, log):
    warn_of_wrong_zone(days[[SPEED]], "wind.csv")
    assert not log.notes
    warn_of_wrong_zone(days[[SPEED]].shift(freq="12h"), "wind.csv")
    assert noted(log, "warning", "zone_against_sun", "02:00")


def test_the_calm_threshold_takes_the_direction_from_light_winds(days, log):
    hours = found(light_winds_from(days, 0), calm_below_ms=1.5)
    assert hours[DIRECTION].isna().equals(days[SPEED] < 1.5)
    assert hours[SPEED].equals(days[SPEED])
    assert not noted(log, "warning", "one_direction")


@pytest.mark.parametrize("zero_c", [0, -160 / 9])
def test_outages_filled_with_zeros_are_no_episodes(days, log, zero_c):
    days.loc[every(7)] = [0, 0, zero_c]
    hours = found(days)
    assert (hours["flags"] == "zero_filled").tolist() == every(7).tolist()
    assert not hours["episode"][every(7)].any()
    assert noted(log, "warning", "zero_filled", 69)


def test_the_wind_may_come_back_from_an_outage_before_the_temperature(days):
    days.loc[days.index[12:15], TEMPERATURE] = 0
    days.loc[days.index[12:14], SPEED] = 0
    assert found(days)[[SPEED, TEMPERATURE]].isna().sum().tolist() == [2, 3]


def test_a_true_calm_at_freezing_point_is_kept(days):
    days[TEMPERATURE] -= 5
    days.loc[(days.index.hour == 2)] = 0
    assert set(found(days)["flags"]) == {""}


def test_a_thermometer_that_often_drops_to_zero_does_so_on_cold_nights_too(days):
    days.loc[every(7), TEMPERATURE] = 0
    assert found(days)[TEMPERATURE].isna().tolist() == every(7).tolist()


def test_a_thermometer_that_drops_to_zero_for_one_hour(days):
    days.loc[days.index[14], TEMPERATURE] = 0
    assert np.flatnonzero(found(days)[TEMPERATURE].isna()).tolist() == [14]


@pytest.mark.parametrize("keep", [False, True])
def test_a_vane_that_jitters_about_north_for_three_days(days, keep):
    days.loc[days.index[100:172], DIRECTION] = np.tile([359, 1, 0.5, 358.5], 18)
    hours = found(days, keep_stuck=keep)
    assert np.flatnonzero(hours["flags"] == "stuck_wind_direction").tolist() == [*range(100, 172)]
    assert hours[DIRECTION].isna().sum() == (0 if keep else 72)


def test_a_missing_column_is_named(days):
    with refused("no_column", TEMPERATURE):
        found(days.drop(columns=TEMPERATURE))


def test_speed_and_temperature_under_each_others_headings_are_doubted(days, log):
    found(
        days.rename(columns={SPEED: TEMPERATURE, TEMPERATURE: SPEED}).assign(
            **{SPEED: lambda d: d[SPEED] - 4}
        )
    )
    assert "speed_temperature_swapped" in {note.code for note in log.notes}


@pytest.mark.parametrize("step_deg", [1, 10, 22.5])
def test_a_vane_that_keeps_its_last_bearing_in_light_wind_is_doubted(days, log, step_deg):
    turned = (days[DIRECTION] / step_deg).round() * step_deg
    hours = found(days.assign(**{DIRECTION: turned.mask(days[SPEED] < 2).ffill()}))
    assert "vane_holds_bearing" in {note.code for note in log.notes}
    assert has_false_directions(hours)
