import re

import numpy as np
import pandas as pd
import pytest

from airshed.errors import InputError
from airshed.glossary import COMPASS_POINTS
from airshed.weather.analysis import describe_wind, episode_wind, find_episodes, stated_hours
from airshed.weather.measured import threshold_skill
from airshed.weather.settings import Episodes, StatedWind
from airshed.weather.stability import stability_class
from airshed.weather.sun import sun_elevation_deg
from builders import LATITUDE, LONGITUDE, hours, noted, record, refused


@pytest.mark.parametrize(("date", "declination"), [("2020-06-21", 23.44), ("2020-12-21", -23.44)])
def test_the_noon_sun_at_the_solstices(date, declination):
    """On paper: 90° less the angle to the sun's latitude, at 12:28 NZST for 173°E."""
    times = pd.date_range(date, periods=1440, freq="min", tz="+12:00")
    elevation = sun_elevation_deg(times, LATITUDE, LONGITUDE)
    assert elevation.max() == pytest.approx(90 - abs(LATITUDE - declination), abs=0.05)
    assert elevation.argmax() == pytest.approx(12 * 60 + 28, abs=3)


def test_midwinter_daylight_is_nine_hours_in_canterbury():
    day = hours(90, days=1, start="2020-06-21")
    assert day.loc[day["daytime"], "hour"].tolist() == list(range(8, 17))


@pytest.mark.parametrize(
    ("speed", "elevation", "expected"),
    [
        *[(0, -20, "F"), (2.49, -20, "F"), (2.5, -20, "E"), (3.99, -20, "E"), (4, -20, "D")],
        *[(1, 70, "A"), (1, 20, "B"), (4, 20, "C"), (7, 20, "D"), (1, 5, "C"), (np.nan, 5, "")],
    ],
)
def test_stability(speed, elevation, expected):
    elevation = np.array([elevation])
    assert stability_class(np.array([speed]), elevation, elevation > 0)[0] == expected


def test_an_episode_is_below_both_thresholds_and_calms_are_kept(log):
    speed = np.tile([0, 1.99, 2, 1, np.nan, 1], 4)
    temperature = np.tile([5, 9.99, 5, 10, 5, np.nan], 4)
    day = hours(0, speed, temperature, days=1)
    assert day["episode"].tolist() == [True, True, False, False, False, False] * 4
    assert np.isnan(day["wind_from_deg"].iloc[0])
    assert noted(log, "left out", "episode_gaps", 8, 24)
    assert noted(log, "warning", "few_episodes", 8)


def test_months_and_hours_of_the_day():
    weather = record(90, days=2, start="2020-04-30")
    found = find_episodes(weather, LATITUDE, LONGITUDE, Episodes(hours=[22, 23]))
    assert found.index[found["episode"]].strftime("%m-%d %H").tolist() == ["05-01 22", "05-01 23"]


def test_with_no_episodes_the_offered_thresholds_give_the_stated_hours():
    weather = record(90, np.linspace(2, 8, 480), np.linspace(11, 15, 480))
    with pytest.raises(InputError) as error:
        find_episodes(weather, LATITUDE, LONGITUDE)
    assert (error.value.code, error.value.place) == ("no_episodes", "[episodes]")
    offers = re.findall(
        r"= ([\d.]+) with temperature_below_c = (\d+) gives (\d+)", str(error.value)
    )
    assert offers
    for wind, temperature, count in offers:
        wider = Episodes(wind_below_ms=wind, temperature_below_c=temperature)
        assert find_episodes(weather, LATITUDE, LONGITUDE, wider)["episode"].sum() == int(count)


def test_a_summer_record_is_told_apart_from_a_mild_one():
    with refused("no_winter", place="[episodes] months"):
        hours(90, start="2020-01-01")


def test_a_northern_town_is_warned_of_the_southern_months(log):
    find_episodes(record(90), 50, 170)
    assert noted(log, "warning", "northern_town")


@pytest.mark.parametrize("point", range(len(COMPASS_POINTS)), ids=COMPASS_POINTS)
def test_the_prevailing_direction_is_a_vector_mean(point):
    wind = episode_wind(hours((22.5 * point + np.tile([-10, 10], 240)) % 360))
    assert wind.wind_from_deg == pytest.approx(22.5 * point)
    assert wind.steadiness == pytest.approx(np.cos(np.radians(10)))


def test_no_direction_is_claimed_for_calm_or_opposed_winds():
    assert episode_wind(hours(0, 0)).wind_from_deg is None
    opposed = episode_wind(hours(np.tile([80, 80, 80, 280, 280], 96)))  # their mean is north-east
    assert describe_wind(opposed) == "varied, but most often from the east (90°)"


def test_a_stated_wind_has_the_stated_mean_and_spread():
    stated = stated_hours(StatedWind(wind_from_deg=90, spread_deg=25))
    assert stated["wind_from_deg"].mean() == pytest.approx(90)
    assert stated["wind_from_deg"].std() == pytest.approx(25, rel=0.01)
    assert set(stated["stability"]) == {"F"}


def test_the_thresholds_that_made_the_smoke_are_found():
    random = np.random.default_rng(0)
    weather = hours(90, random.uniform(0, 4, 2400), random.uniform(-5, 25, 2400), days=100)
    smoky = (weather["wind_speed_ms"] < 1) & (weather["temperature_c"] < 5)
    skill = threshold_skill(weather.assign(pm10_ug_m3=10 + 90 * smoky), "pm10", Episodes())
    assert skill.loc[0, ["wind_below_ms", "temperature_below_c", "skill"]].tolist() == [1, 5, 1]
    assert skill.loc[skill["in_use"], "skill"].item() < 0.9
