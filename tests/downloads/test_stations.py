"""Choosing a station and fetching its record. Expected values are those that were served."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from airshed.downloads import open_meteo, weather
from airshed.downloads.client import ServiceError
from airshed.downloads.folder import Folder
from airshed.downloads.stations import Position, Station, spans
from airshed.errors import InputError
from airshed.readers.weather import read_weather
from airshed.study.weather import WeatherSection
from builders import LATITUDE, LONGITUDE, texts
from mirror import MAINTENANCE, Reply, Site

TOWN = Position(LONGITUDE, LATITUDE)
HILLTOP_NAMES = ["Wind Direction (10m)|deg", "Average Wind Speed|km/h", "Air Temperature|C"]


@pytest.fixture
def readings(mirror):
    return mirror.world.ecan[3].readings


@pytest.fixture
def choose(client, services, outline, tmp_path):
    def choose(stations=None, named=None):
        folder = Folder(tmp_path)
        stations = stations or weather.stations_near(client, services, TOWN)
        weather.save_weather(folder, stations, outline, services.weather, named)
        return folder

    return choose


def assert_same_hours(folder, readings):
    files = [folder.path / name for name in folder.station.files]
    hours = read_weather(WeatherSection(files=files)).hours
    assert (
        hours.index[0].isoformat()
        == (readings.index[0] - pd.Timedelta("1h")).isoformat() + "+12:00"
    )
    np.testing.assert_allclose(hours[["wind_speed_ms", "temperature_c"]], readings.iloc[:, 1:])


def test_the_nearest_station_with_enough_winter_wind_is_used(mirror, choose):
    folder = choose()
    assert [(one.name, one.years, one.remark) for one in folder.record.stations] == [
        ("Kerbside", "to 2024", "lacks wind or temperature"),
        ("New Mast", "to 2024", "only 120 winter hours"),
        ("Park", "2024", "744 winter hours"),
        ("Airfield", "to 2023", ""),
    ]
    assert folder.station.km == 3.7  # 0.05° of longitude is 4.05 km, less 400 m to the middle
    assert_same_hours(folder, mirror.world.ecan[2].readings.iloc[:, :3])
    assert "PM10 (ug/m3)" in pd.read_csv(folder.path / "weather.csv")


def test_a_station_can_be_named(choose):
    assert choose(named="airfield").station.name == "Airfield"
    with pytest.raises(InputError, match="Did you mean 'Airfield'"):
        choose(named="Airfeild")
    with pytest.raises(InputError, match="only 120 winter hours"):
        choose(named="New Mast")
    assert choose(named="Park").station.name == "Park"


def test_an_open_station_is_preferred_to_a_closed_one_a_little_nearer(mirror, client, services):
    today = pd.DataFrame({"Wind speed (m/s)": [1]}, [pd.Timestamp.today()])
    mirror.world.ecan = [mirror.world.ecan[1], Site("Open", LONGITUDE + 0.05, LATITUDE, today)]
    assert [one.name for one in weather.stations_near(client, services, TOWN)] == [
        "Open",
        "New Mast",
    ]


def test_a_station_that_lost_its_vane_is_passed_over(mirror, choose, readings):
    vaneless = readings.assign(**{"Wind direction (Deg)": [90] * 9 + [np.nan] * 735})
    vaneless.index += pd.Timedelta(days=-2)  # the directions are all in June
    mirror.world.ecan = [Site("Vaneless", LONGITUDE, LATITUDE, vaneless)]
    assert choose().station is None


@pytest.mark.parametrize("fault", [Reply(MAINTENANCE), Reply(MAINTENANCE, 504), Reply()])
def test_a_record_with_a_piece_missing_is_not_kept(mirror, choose, log, fault):
    mirror.misbehave("SiteId=3&StartDate=[^&]*2022", fault)
    folder = choose()
    assert folder.station is None
    assert [path.name for path in folder.path.iterdir()] == ["sources.json"]
    assert "Park was not downloaded: Environment Canterbury" in texts(log, "warning")


def test_the_latest_whole_winters_are_asked_for_without_gap_or_overlap():
    def period(last):
        return Station("", None, TOWN, None, last, True, False, None).latest(winters=2)

    assert period(date(2023, 9, 2)) == (date(2022, 1, 1), date(2023, 9, 2))
    assert period(date(2023, 7, 1))[0] == date(2021, 1, 1)
    days = [(one.day, two.day) for one, two in spans(date(2020, 1, 1), date(2020, 1, 21), 10)]
    assert days == [(1, 10), (11, 20), (21, 21)]


@pytest.fixture
def hilltop(mirror, client, services, readings):
    """A mast among fifty bores, with measurements that only resemble those wanted."""
    logged = (readings * [1, 3.6, 1]).set_axis(HILLTOP_NAMES, axis="columns")
    decoys = ["Max Wind Speed|m/s", "BAM Air Temp|C", "Soil Temperature|C", "PM10 (24hr)|ug/m3"]
    logged = logged.assign(**dict.fromkeys(decoys, 30), **{"PM10 (BAM)|ug/m3": 20})
    level = pd.DataFrame({"Stage|mm": [1]}, readings.index[:1])
    mirror.world.hilltop = [Site(f"Bore {n}", LONGITUDE, LATITUDE, level) for n in range(50)]
    mirror.world.hilltop += [Site("Ōtaki at O'Brien & Co", LONGITUDE + 0.01, LATITUDE, logged)]
    return lambda: weather.stations_of(client, services.councils["wellington"], TOWN, 25)


def test_a_hilltop_station_is_found_and_read(mirror, choose, hilltop, readings):
    folder = choose(hilltop())
    assert folder.station.name == "Ōtaki at O'Brien & Co"
    assert_same_hours(folder, readings)
    assert "weather_pm10.xml" in folder.station.files
    assert len(mirror.asked("MeasurementList")) == 40
    assert not mirror.asked("Max|BAM%20Air|Soil|24hr|Interval")


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (Reply(b"<HilltopServer><Error>Licence expired.</Error></HilltopServer>"), "Licence"),
        (Reply(MAINTENANCE), "a web page"),
        (lambda right: Reply(right.body[:-9]), "cut off"),
    ],
)
def test_a_bad_hilltop_reply_is_not_kept(mirror, choose, hilltop, log, fault, message):
    mirror.world.hilltop = mirror.world.hilltop[-1:]
    mirror.misbehave("GetData.*Temperature", fault)
    assert choose(hilltop()).station is None
    assert message in texts(log, "warning")


def test_refused_years_and_particles_do_not_cost_the_wind(mirror, choose, hilltop, readings, log):
    mast = mirror.world.hilltop[-1]
    mast.readings = pd.concat([mast.readings[:1].shift(-400, freq="D"), mast.readings])
    mirror.world.hilltop = [mast]
    refusal = Reply(b"<HilltopServer><Error>Too far back</Error></HilltopServer>")
    mirror.misbehave("From=2022|PM10", refusal)
    assert_same_hours(choose(hilltop()), readings)
    assert "Air Temperature up to 27 May 2023 was left out" in texts(log, "warning")
    assert "PM10 (BAM) was left out" in texts(log, "warning")


def test_open_meteo_is_read_in_its_own_zone_and_units(mirror, client, services, choose, tmp_path):
    model = open_meteo.model_at(client, services.open_meteo, TOWN)
    assert_same_hours(choose([model]), mirror.world.model)
    mirror.misbehave(".", lambda right: Reply(right.body.replace(b"m/s", b"km/h")))
    with pytest.raises(ServiceError, match="in km/h"):
        model.fetch(*model.latest(2), tmp_path)
