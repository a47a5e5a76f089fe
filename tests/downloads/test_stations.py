"""Choosing a station and fetching its record. Expected values are those that were served."""

import re
from datetime import date

import numpy as np
import pandas as pd
import pytest
import shapely

from airshed.downloads import census, monitors, open_meteo, weather
from airshed.downloads.client import FAILED, ServiceError
from airshed.downloads.folder import Folder
from airshed.downloads.series import Period, best_feeds, latest_winters
from airshed.downloads.stations import WIND, Feed, Position, Station, quantity_named
from airshed.errors import InputError
from airshed.readers.weather import read_weather
from airshed.study.weather import WeatherSection
from airshed.weather.hourly import DIRECTION, PM25, SPEED, TEMPERATURE
from builders import EAST, LATITUDE, LONGITUDE, NORTH, squares, warned
from mirror import MAINTENANCE, Reply, Site

TOWN = Position(LONGITUDE, LATITUDE)
HILLTOP_NAMES = ["Wind Direction (10m)|deg", "Average Wind Speed|km/h", "Air Temperature|C"]
KIWIS_NAMES = ["Wind Direction|degree", "Wind Speed|meter per second"]
KIWIS_NAMES += ["Air Temperature|degree Celsius"]
LAST_JULY = date.today().year - (date.today().month < 8)


@pytest.fixture
def readings(mirror):
    return mirror.world.ecan[3].readings


@pytest.fixture
def choose(client, services, tmp_path):
    def choose(stations=None, named=None):
        folder = Folder(tmp_path)
        if isinstance(stations, str):
            network = services.councils.get(stations, services.noaa)
            stations = weather.stations_of(client, network, TOWN, 25)
        stations = weather.stations_near(client, services, TOWN) if stations is None else stations
        weather.save_weather(client, folder, stations, TOWN, services.weather, named)
        return folder

    return choose


def in_years(readings, *years):
    shifts = (pd.DateOffset(years=year - readings.index[0].year) for year in years)
    return pd.concat(readings.set_axis(readings.index + shift) for shift in shifts)


def hours_in(folder):
    files = [folder.path / name for name in folder.station.files]
    return read_weather(WeatherSection(files=files)).hours


def assert_same_hours(folder, readings):
    hours = hours_in(folder)
    start = readings.index[0] - pd.Timedelta("1h")
    assert hours.index[0].isoformat() == f"{start.isoformat()}+12:00"
    np.testing.assert_allclose(hours[[DIRECTION, SPEED, TEMPERATURE]], readings.iloc[:, :3])


def held(folder):
    """The count of winter hours that the user is shown, and whether no piece failed."""
    return int(re.sub(r"\D", "", folder.station.remark)), folder.station.is_whole


def codes(log):
    return [note.code for note in log.notes]


def test_the_nearest_station_with_enough_winter_wind_is_used(mirror, choose):
    folder = choose()
    assert [(one.name, one.years, one.remark) for one in folder.record.stations] == [
        ("Kerbside", "to 2024", "no wind"),
        ("New Mast", "to 2024", "only 120 winter hours"),
        ("Park", "2024", "744 winter hours"),
        ("Airfield", "2023", "744 winter hours"),  # tried in case it had more
    ]
    assert (folder.station.name, folder.station.km) == ("Park", 4.1)  # 0.05° of longitude
    assert_same_hours(folder, mirror.world.ecan[2].readings)
    assert (hours_in(folder)["pm10_ug_m3"] == 20).all()


def test_a_station_can_be_named(choose):
    assert choose(named="airfield").station.name == "Airfield"
    for name, code, fact in [
        ("Airfeild", "no_station", "Airfield"),
        ("New Mast", "poor_station", "120"),
    ]:
        with pytest.raises(InputError, match=fact) as caught:
            choose(named=name)
        assert caught.value.code == code
    assert choose(named="Park").station.name == "Park"


def test_distance_is_from_the_burners():
    areas = squares((0, 0), (900, 0), (5000, 0), side=100)
    areas = areas.assign(wood_burner_2023=[30, 9, -999], coal_burner_2023=[0, 1, 0])
    assert census.middle_of_burners(areas).equals(shapely.Point(EAST + 275, NORTH + 50))


def test_an_open_station_is_preferred_to_a_closed_one_a_little_nearer(mirror, choose, readings):
    mirror.world.ecan = [
        Site("Closed", LONGITUDE + 0.01, LATITUDE, readings),
        Site("Open", LONGITUDE + 0.05, LATITUDE, in_years(readings, LAST_JULY)),
    ]
    assert choose().station.name == "Open"


def test_more_winters_outweigh_a_little_distance(mirror, choose, readings):
    mirror.world.ecan = [
        Site("New", LONGITUDE + 0.01, LATITUDE, readings),
        Site("Old", LONGITUDE + 0.015, LATITUDE, in_years(readings, *range(2019, 2024))),
    ]
    station = choose().station
    assert (station.name, station.files) == ("Old", ["weather.csv"])


def test_a_station_that_lost_its_vane_is_passed_over(mirror, choose, readings):
    vaneless = readings.assign(**{"Wind direction (Deg)": [90] * 9 + [np.nan] * 735})
    vaneless.index += pd.Timedelta(days=-2)  # the directions are all in June
    mirror.world.ecan = [Site("Vaneless", LONGITUDE, LATITUDE, vaneless)]
    assert choose().station is None


def test_temperature_may_come_from_a_neighbour_at_another_interval(mirror, choose, readings, log):
    wind = readings.iloc[:, :2].shift(-30, freq="min")
    mirror.world.ecan = [
        Site("Mast", LONGITUDE, LATITUDE, pd.concat([wind, readings.iloc[:, :2]]).sort_index()),
        Site("Screen", LONGITUDE + 0.01, LATITUDE, readings.iloc[:, 2:]),
    ]
    folder = choose()
    assert (folder.station.name, folder.station.thermometer[:11]) == ("Mast", "Screen, 0.8")
    assert_same_hours(folder, readings)
    assert not hours_in(folder)["flags"].str.contains("partial").any()
    assert "neighbour" in codes(log)


def test_a_far_thermometer_is_told_of_only_for_the_station_used(mirror, choose, readings, log):
    five_winters = in_years(readings, *range(2019, 2024))
    mirror.world.ecan = [
        Site("Vane", LONGITUDE - 0.065, LATITUDE, readings.iloc[:, :2]),  # 11 km from Park
        Site("Park", LONGITUDE + 0.07, LATITUDE, five_winters),
    ]
    folder = choose()
    assert [(bool(one.files), bool(one.thermometer)) for one in folder.record.stations] == [
        (False, True),
        (True, False),
    ]
    assert "neighbour" not in codes(log)


def test_years_under_ecans_older_headings_are_kept(mirror, choose, readings, log):
    """It has served headings both with units and without."""
    new = readings.assign(**{"PM10 (ug/m3)": 20})
    old_headings = ["Wind Direction", "Wind Speed", "Temperature @2m", "PM10 FDMS"]
    old = in_years(new, 2022).set_axis(old_headings, axis="columns")
    mirror.world.ecan = [Site("Park", *TOWN, pd.concat([old, new]))]
    folder = choose()
    assert held(folder) == (1_488, True)
    assert hours_in(folder)["pm10_ug_m3"].count() == 1_488
    assert "unit_changed" not in codes(log)


def test_years_in_another_unit_are_left_out_with_a_warning(mirror, choose, readings, log):
    old = in_years(readings, 2022).rename(columns={"Wind speed (m/s)": "Wind speed (km/h)"})
    mirror.world.ecan = [Site("Park", *TOWN, pd.concat([old, readings]))]
    assert held(choose()) == (744, True)
    assert "unit_changed" in codes(log)


def test_a_failed_piece_costs_only_itself_and_comes_later(mirror, choose, readings, log):
    fault = Reply(MAINTENANCE, 504)
    mirror.world.ecan = [Site("Park", LONGITUDE, LATITUDE, in_years(readings, 2021, 2022, 2023))]
    mirror.misbehave("StartDate=01/07/2022", fault)
    assert held(choose()) == (1_488, False)
    assert codes(log).count(FAILED) == 1
    mirror.misbehave("StartDate=01/07/2021", fault)
    assert held(choose()) == (1_488, False)  # and not 744
    mirror.reset(mirror.world)
    assert held(choose()) == (2_232, True)


def test_a_piece_that_times_out_is_asked_for_in_halves(mirror, choose, log):
    mirror.misbehave("StartDate=01/01/2024&EndDate=30/06", Reply(MAINTENANCE, 504))
    assert choose(named="Park").station.is_whole
    assert mirror.asked("StartDate=01/04/2024")


def test_the_next_station_is_tried_when_one_fails(mirror, choose, log):
    mirror.misbehave("SiteId=3", Reply(MAINTENANCE, 503))
    folder = choose()
    assert folder.station.name == "Airfield"
    assert not folder.record.stations[2].is_whole
    assert len(mirror.asked("SiteId=3")) == 3 * 4  # three pieces in a row, four times each


def test_the_latest_whole_winters_are_asked_for_without_gap_or_overlap():
    def period(last):
        return latest_winters(2, Feed("", [], None, None, last))

    assert period(date(2023, 9, 2)) == (date(2022, 1, 1), date(2023, 9, 2))
    assert period(date(2023, 7, 1)).first == date(2021, 1, 1)
    pieces = Period(date(2020, 3, 1), date(2021, 1, 1)).pieces(months=6)
    assert [f"{a:%d%b}-{b:%d%b}" for a, b in pieces] == [
        "01Mar-30Jun",
        "01Jul-31Dec",
        "01Jan-01Jan",
    ]


@pytest.mark.parametrize(
    ("quantity", "offers"),  # the first is the one to take
    [
        (SPEED, [("Wind Speed (10m)", 2015, 2025), ("Wind Speed", 2025, 2025)]),
        (SPEED, [("Average Wind Speed", 2015, 2024), ("Wind Speed (10m)", 2025, 2025)]),
        (SPEED, [("Wind Speed (Lawa)", 2022, 2025), ("Wind Speed", 1990, 2012)]),
        (TEMPERATURE, [("Air Temperature (1.5m)", 2020, 2025), ("Air Temperature", 2010, 2025)]),
        (TEMPERATURE, [("Air Temp (10 min)", 2020, 2025), ("Air Temp (10m)", 2010, 2025)]),
    ],
)
def test_the_series_with_most_winters_is_taken_and_then_the_best_height(quantity, offers):
    feeds = [Feed(n, [quantity], None, date(a, 1, 1), date(b, 12, 1)) for n, a, b in offers]
    assert best_feeds(Station("", None, TOWN, feeds[::-1]), (quantity,), 5) == (feeds[0],)


def test_speed_and_direction_are_chosen_to_overlap():
    spans = [(SPEED, 2015, 2022), (SPEED, 2023, 2025), (DIRECTION, 2023, 2025)]
    feeds = [Feed("", [name], None, date(a, 1, 1), date(b, 12, 1)) for name, a, b in spans]
    assert best_feeds(Station("", None, TOWN, feeds), WIND, 5) == tuple(feeds[1:])


def test_names_that_only_resemble_a_quantity_are_passed_over():
    names = ["Max Wind Speed", "BAM Air Temperature", "Temperature Difference", "PM10 (24hr)"]
    assert not any(map(quantity_named, names))
    assert quantity_named("PM2.5 Concentration (Hourly)") == PM25


@pytest.fixture
def mast(mirror, readings):
    """On a Hilltop server, with measurements that only resemble those wanted."""
    logged = (readings * [1, 3.6, 1]).set_axis(HILLTOP_NAMES, axis="columns")
    decoys = ["Max Wind Speed|m/s", "BAM Air Temp|C", "Soil Temperature|C", "PM10 (24hr)|ug/m3"]
    logged = logged.assign(**dict.fromkeys(decoys, 30), **{"PM10 (BAM)|ug/m3": 20})
    mirror.world.hilltop = [Site("Ōtaki at O'Brien & Co", LONGITUDE + 0.01, LATITUDE, logged)]
    return mirror.world.hilltop[0]


def test_a_mast_is_found_among_bores_though_one_fails(mirror, choose, mast, readings, log):
    level = pd.DataFrame({"Stage|mm": [1], "Temperature|C": [12]}, readings.index[:1])
    mirror.world.hilltop[:0] = [Site(f"Bore {n}", LONGITUDE, LATITUDE, level) for n in range(50)]
    mirror.misbehave("Site=Bore%207$", Reply(status=500))
    folder = choose("taranaki")
    assert [one.name for one in folder.record.stations] == [mast.name]
    assert_same_hours(folder, readings)
    assert warned(log, [FAILED, "Bore 7"])
    assert (len(set(mirror.asked("MeasurementList"))), mirror.dropped) == (40, 0)
    assert not mirror.asked("Max|BAM%20Air|Soil|24hr|Interval")


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (Reply(b"<HilltopServer><Error>Licence expired.</Error></HilltopServer>"), "Licence"),
        (Reply(MAINTENANCE), "a web page"),
        (lambda right: Reply(right.body[:-9]), "cut off"),
    ],
)
def test_a_bad_hilltop_reply_is_not_kept(mirror, choose, mast, log, fault, message):
    mirror.misbehave("GetData.*Temperature", fault)
    assert choose("wellington").station is None
    assert warned(log, [FAILED, message])


def test_refused_years_and_particles_do_not_cost_the_wind(mirror, choose, mast, readings, log):
    mast.readings = pd.concat([mast.readings[:1].shift(-400, freq="D"), mast.readings])
    refusal = Reply(b"<HilltopServer><Error>Too far back</Error></HilltopServer>")
    mirror.misbehave("From=2022|GetData.*PM10", refusal)
    assert_same_hours(choose("wellington"), readings)
    assert warned(log, [FAILED, "27 May 2022", "31 December 2022", "PM10 (BAM)"])


@pytest.mark.parametrize(
    ("network", "names", "bad", "good"),
    [
        ("hilltop", HILLTOP_NAMES, [100, 300, 400], [0, 500, 600]),
        ("kiwis", KIWIS_NAMES, [130, 228, 234], [40, 70, 160]),
        ("noaa", KIWIS_NAMES, [2, 7, "S"], [5, 9, ""]),
    ],
)
def test_quality_codes_are_obeyed(mirror, choose, readings, log, network, names, bad, good):
    logged = (readings * [1, 3.6 if network == "hilltop" else 1, 1]).set_axis(names, axis=1)
    quality = dict(zip(readings.index[10:16], bad + good, strict=True))
    setattr(mirror.world, network, [Site("A", *TOWN, logged, quality, "NZM00093999")])
    folder = choose({"hilltop": "tasman", "kiwis": "waikato"}.get(network, network))
    expected = readings.copy()
    expected.iloc[10:13] = np.nan
    assert_same_hours(folder, expected)
    assert (codes(log).count("poor_quality"), mirror.dropped) == (3, 0)


def test_kiwis_errors_and_training_stations_are_not_taken_for_data(mirror, choose, readings, log):
    logged = readings.set_axis(KIWIS_NAMES, axis="columns")
    mirror.world.kiwis = [Site("GW_Training2", *TOWN, logged), Site("Yard", *TOWN, logged)]
    error = b"<?xml?><ExceptionReport><ExceptionText>No such type</ExceptionText></ExceptionReport>"
    mirror.misbehave("Partic", Reply(error))
    assert [one.name for one in choose("waikato").record.stations] == ["Yard"]
    assert warned(log, [FAILED, "No such type"])


def test_southlands_year_is_read_in_standard_time(mirror, choose, readings):
    names = ["Wind direction|Degrees", "Wind  Speed|m/s", "Air temperature|Degrees Celsius"]
    readings = in_years(readings, LAST_JULY)
    if readings.index[0] < pd.Timestamp.today() - pd.Timedelta(days=364):  # it is July now
        readings = readings.shift(330, freq="D")
    logged = readings.set_axis(names, axis=1).assign(**{"Air Temperature 6 metres|C": 30})
    mirror.world.southland = [Site("Gore at Main Street", *TOWN, logged)]
    assert_same_hours(choose("southland"), readings)
    assert len(mirror.asked("data.ashx")) == 3


@pytest.mark.parametrize(
    ("code", "name", "expected"),
    [
        ("NZM00093845", "INVERCARGILL AIRPORT AWS", ("Invercargill airport", "airport")),
        ("NZM00093245", "TAUPO AWS", ("Taupo airport", "airport")),
        ("NZI0000NZTG", "TAURANGA", ("Tauranga airport", "airport")),
        ("NZM00093747", "TARA HILLS", ("Tara Hills", "mast")),
    ],
)
def test_an_airport_is_named_as_one(mirror, client, services, readings, code, name, expected):
    mirror.world.noaa = [Site(name, *TOWN, readings, code=code)]
    (station,) = weather.stations_of(client, services.noaa, TOWN, 25)
    assert (station.name, station.kind) == expected


def test_open_meteo_is_read_in_its_own_zone_and_units(mirror, client, services, choose):
    model = open_meteo.model_at(client, services.open_meteo, TOWN)
    assert_same_hours(choose([model]), mirror.world.model)
    mirror.misbehave(".", lambda right: Reply(right.body.replace(b"m/s", b"km/h")))
    with pytest.raises(ServiceError, match="in km/h"):
        model.feeds[0].ask(date(2024, 1, 1), date(2024, 2, 1))


def test_particles_are_the_full_hours_of_the_instrument_in_use(mirror, client, services, tmp_path):
    ends = pd.date_range(f"{LAST_JULY}-07-01 00:10", periods=6 * 20 + 4, freq="10min")
    old = pd.DataFrame({"PM10|ug/m3": 99}, ends - pd.DateOffset(years=3))
    new = pd.DataFrame({"PM10 (T640)|ug/m3": np.resize(range(10, 70, 10), len(ends))}, ends)
    mirror.world.hilltop = [Site("Park", *TOWN, pd.concat([old, new]))]
    stations = weather.stations_of(client, services.councils["tasman"], TOWN, 25)
    monitors.save_measurements(client, Folder(tmp_path), stations)
    table = pd.read_csv(tmp_path / "measurements.csv")
    assert table.iloc[0].tolist() == ["Park", *TOWN, f"{LAST_JULY}-07-01T01:00+12:00", 35]
    assert len(table) == 20  # the next hour has only 4 of its 6


@pytest.mark.parametrize(
    ("unit", "ug_m3"), [("milligram per cubic meter", {20, 30}), ("AQI", None)]
)
def test_particles_are_kept_only_in_micrograms(mirror, client, services, tmp_path, unit, ug_m3):
    ends = pd.date_range(f"{LAST_JULY}-07-01 01:00", periods=48, freq="h")
    logged = pd.DataFrame({f"PM10|{unit}": [0.02, 0.03] * 24}, ends)
    mirror.world.hilltop = [Site("Park", *TOWN, logged)]
    stations = weather.stations_of(client, services.councils["tasman"], TOWN, 25)
    monitors.save_measurements(client, Folder(tmp_path), stations)
    file = tmp_path / "measurements.csv"
    assert (set(pd.read_csv(file)["pm10_ug_m3"]) if file.exists() else None) == ug_m3


def test_particles_with_no_whole_day_are_not_kept(mirror, client, services, tmp_path, log):
    ends = pd.date_range(f"{LAST_JULY}-07-01 01:00", periods=5, freq="h")
    mirror.world.hilltop = [Site("Park", *TOWN, pd.DataFrame({"PM10|ug/m3": range(5)}, ends))]
    stations = weather.stations_of(client, services.councils["tasman"], TOWN, 25)
    monitors.save_measurements(client, Folder(tmp_path), stations)
    assert (list(tmp_path.iterdir()), codes(log)) == ([], ["record_not_kept"])
