"""Like hours, faults, the reference and privacy, on series whose true means are known."""

from datetime import date

import numpy as np
import pandas as pd
import pytest
import shapely

import builders
from airshed.sensors.like_hours import levels
from airshed.sensors.measure import measure
from airshed.sensors.readings import Readings, Series
from airshed.sensors.settings import SensorOptions
from airshed.weather.settings import Episodes

TIMES = pd.date_range("2020-06-01", periods=480, freq="h", tz="+12:00")
# A clean first half and a smoky second, with a mean of 1.
SMOKINESS = np.repeat([0.5, 1.5], 240) * (1 + 0.8 * np.cos(np.arange(480) * np.pi / 12))
LEVELS = {"A": 10.0, "B": 20.0, "C": 30.0, "D": 25.0, "E": 15.0, "F": 18.0}


@pytest.fixture
def hourly():
    return pd.DataFrame({name: level * SMOKINESS for name, level in LEVELS.items()}, TIMES)


def measured(table, weather=None, station=None, at=None, **options):
    spots = {name: (310 * n + 17, 33) for n, name in enumerate(table)} | (at or {})
    series = {name: Series.of(table[[name]], "start") for name in table}
    readings = Readings("pm25", builders.points(**spots).set_index("name"), series)
    return measure(readings, SensorOptions(**options), Episodes(), weather, station)


def column(result, name="measured_ug_m3"):
    return result.sensors.set_index("name")[name].to_dict()


def test_levels_worked_on_paper():
    """B is twice A where both ran, so its gap is 2 × 30, and its mean (20 + 60) / 2."""
    assert levels(pd.DataFrame({"A": [10, 30], "B": [20, None]})).tolist() == pytest.approx(
        [20, 40]
    )


def test_late_starts_and_early_ends_do_not_change_the_means(hourly, log):
    hourly.loc[: TIMES[239], "A"] = hourly.loc[TIMES[240] :, "C"] = np.nan  # raw means: both 15
    result = measured(hourly)
    assert column(result) == pytest.approx(LEVELS)
    assert column(result, "hours")["A"] == 240
    assert result.period == "480 hours in the episode months, from 1 June 2020 to 20 June 2020"
    assert not log.notes


def test_episode_hours_are_used_where_the_weather_covers_them(hourly):
    weather = builders.hours(90, wind_speed_ms=np.repeat([5, 1], 240))
    result = measured(hourly, weather)
    assert column(result)["B"] == pytest.approx(30)
    assert (result.weather_hours == weather["episode"]).all()
    other_year = measured(hourly, builders.hours(90, start="2019-06-01"))
    assert other_year.weather_hours is None
    assert column(other_year) == pytest.approx(LEVELS)


def test_readings_that_are_cleaner_in_episodes_have_the_wrong_clock(hourly, log):
    weather = builders.hours(90, wind_speed_ms=np.where(abs(TIMES.hour - 12) < 6, 5, 1))
    measured(hourly, weather)
    assert not builders.noted(log, "warning", "sensor_clock")
    measured(hourly.shift(-12, "h"), weather)
    assert builders.noted(log, "warning", "sensor_clock")


def test_daily_means_are_modelled_over_whole_days(hourly):
    weather = builders.hours(90, wind_speed_ms=np.where((TIMES.day > 10) & (TIMES.hour == 0), 1, 5))
    result = measured(hourly.resample("D").mean(), weather)
    assert column(result)["B"] == pytest.approx(30)
    assert result.weather_hours.sum() == 240


def test_days_can_be_chosen(hourly):
    assert column(measured(hourly, last_day=date(2020, 6, 10)))["B"] == pytest.approx(10)
    with builders.refused("no_readings_in_days", "2020-06-20", place="[sensors]"):
        measured(hourly, first_day=date(2021, 6, 1))


@pytest.mark.parametrize(
    ("period", "in_season", "is_unread"),
    [("2024-01-01 2024-02-01", False, False), ("Jan to Feb", True, True), ("", True, False)],
)
def test_means_whose_dates_cannot_be_read_are_not_quietly_taken_for_winters(
    log, period, in_season, is_unread
):
    places = builders.points(A=(0, 0)).set_index("name").assign(measured_ug_m3=9.0, period=period)
    assert measure(Readings("pm25", places), SensorOptions(), Episodes()).in_season == in_season
    assert builders.noted(log, "warning", "period_unread") == is_unread


@pytest.mark.parametrize(
    ("readings", "flag"),
    [
        (np.zeros(480), "dead"),
        (0.3 * SMOKINESS, "dead"),
        (np.full(480, 17.3), "stuck"),
        (200 * SMOKINESS, "wild"),
        (np.random.default_rng(0).uniform(5, 40, 480), "out of step"),
        (np.r_[SMOKINESS[:5] * 20, [np.nan] * 475], "too few hours"),
        (np.full(480, -999.0), "no readings"),
    ],
)
def test_a_faulty_sensor_is_named_and_has_no_say(hourly, log, readings, flag):
    result = measured(hourly.assign(Faulty=readings))
    assert column(result, "flag") == dict.fromkeys(LEVELS, "") | {"Faulty": flag}
    assert column(result) == pytest.approx(LEVELS | {"Faulty": np.nan}, nan_ok=True)
    assert builders.noted(log, "warning", "sensor_flagged", flag, "Faulty")


def test_a_sensor_can_be_kept_or_left_out(hourly):
    result = measured(hourly.assign(Hot=200 * SMOKINESS), keep=["Hot"], leave_out=["A"])
    assert column(result)["Hot"] == pytest.approx(200)
    assert np.isnan(column(result)["A"])
    with builders.refused("unknown_sensor", "'Hot'", place="[sensors] keep"):
        measured(hourly.assign(Hot=1.0), keep=["hott"])
    with builders.refused("no_sound_sensor", place="[sensors]"):
        measured(hourly, leave_out=list(LEVELS))


def test_a_passing_fault_costs_only_its_hours(hourly, log):
    hourly.loc[TIMES[300:400], "B"] = 7.0
    hourly.loc[TIMES[50], "D"] = 1_500
    assert column(measured(hourly)) == pytest.approx(LEVELS)
    assert builders.noted(log, "warning", "faulty_hours", "B (100 ", "D (1 ")


def test_sensors_are_scaled_to_a_reference_among_them(hourly, log):
    hourly["Council"] = 0.6 * hourly["A"]
    result = measured(hourly, at={"Council": (20, 30)}, reference="Council")
    assert column(result) == pytest.approx({name: 0.6 * mean for name, mean in LEVELS.items()})
    assert measured(hourly, reference="Council").factor == 1  # now too far from any sensor
    assert builders.noted(log, "warning", "not_scaled", "Council")


def test_the_weather_stations_monitor_is_a_reference(hourly):
    weather = builders.hours(90).assign(pm25_ug_m3=0.5 * hourly["B"])
    station = shapely.Point(builders.EAST + 330, builders.NORTH + 30)
    assert measured(hourly, weather, station).factor == pytest.approx(0.5)


def test_blurring_forgets_where_in_its_square_a_sensor_was(hourly):
    one, other = (measured(hourly, at={"A": at}, blur_m=200) for at in [(17, 33), (190, 120)])
    assert one.sensors.equals(other.sensors)
    assert one.sensors.geometry[0].coords[0] == (builders.EAST + 100, builders.NORTH + 100)


def test_addresses_are_hidden_with_the_positions(hourly, log):
    result = measured(hourly.assign(**{"12 Kauri Street": 0.0}), blur_m=200)
    assert result.sensors["name"].tolist() == [f"Sensor {n}" for n in range(1, 8)]
    assert builders.noted(log, "warning", "sensor_flagged", "dead", "Sensor 7")
    assert "Kauri" not in builders.texts(log)
