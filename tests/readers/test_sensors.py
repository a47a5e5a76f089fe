"""Each layout of a survey, holding the same invented readings."""

import gzip

import numpy as np
import pandas as pd
import pytest

import builders
from airshed.readers.sensors import read_sensors
from airshed.readers.tables import delimited
from airshed.sensors.measure import measure
from airshed.study.sensors import SensorsSection
from airshed.weather.settings import Episodes

AREAS = builders.as_read(builders.squares((0, 0), side=1_000))
PLACES = builders.points(A1=(100, 200), B2=(700, 900))
DEGREES = PLACES.to_crs(4326).get_coordinates().set_axis(PLACES["name"])
STARTS = pd.date_range("2020-06-01", periods=48, freq="h", tz="+12:00")
WIDE = pd.DataFrame({"A1": 10.0 + np.arange(48), "B2": 30.0 + np.arange(48)}, STARTS)
LONG = WIDE.rename_axis("start").melt(var_name="name", ignore_index=False).reset_index()
LONG = LONG.join(DEGREES, "name")
UTC = LONG["start"].dt.tz_convert("UTC")
PLAIN = pd.DataFrame(
    {
        "name": LONG["name"],
        "time": (LONG["start"] + pd.Timedelta(hours=1)).dt.strftime("%Y-%m-%d %H:%M"),
        "longitude": LONG["x"],
        "latitude": LONG["y"],
        "pm25_ug_m3": LONG["value"],
    }
)


@pytest.fixture
def read(tmp_path):
    PLACES.assign(name=["North", "South"], code=["a-1", "B2"]).to_file(tmp_path / "places.gpkg")

    def reader(table, file="readings.csv", **keys):
        if table is not None:
            text = table if isinstance(table, str) else table.to_csv(index=False)
            pack = gzip.compress if file.endswith(".gz") else bytes
            (tmp_path / file).write_bytes(pack(text.encode()))
        section = SensorsSection.model_validate({"file": file} | keys, context={"folder": tmp_path})
        return read_sensors(section, AREAS, "pm10")

    return reader


def assert_is_the_survey(readings):
    assert readings.pollutant == "pm25"
    places = readings.places.sort_index()
    assert places.distance(PLACES.set_index("name").geometry).max(skipna=False) < 0.01
    for name, expected in WIDE.items():
        values = readings.series[name].values.mean(axis=1).sort_index()
        assert values.tolist() == expected.tolist()
        assert (values.index.floor("h") == STARTS).all()


LAYOUTS = {
    "long": (PLAIN, {}),
    "long, positions apart": (PLAIN.iloc[:, [0, 1, 4]], {"positions": "places.gpkg"}),
    "by parameter": (
        PLAIN.rename(columns={"pm25_ug_m3": "Value"}).assign(Parameter="PM2.5"),
        {},
    ),
    "wide": (
        WIDE.rename_axis("Hour beginning").reset_index().assign(notes="checked"),
        {"positions": "places.gpkg", "pollutant": "PM2.5"},
    ),
    "wide, with units": (
        WIDE.set_axis(["A1 PM2.5 (µg/m³)", "pm25_B2"], axis=1).reset_index(names="time"),
        {"positions": "places.gpkg", "stamp": "start"},
    ),
    "PurpleAir API": (
        pd.DataFrame(
            {
                "time_stamp": UTC.map(pd.Timestamp.timestamp).astype(int),
                "sensor_index": LONG["name"],
                "pm2.5_cf_1": 1.5 * LONG["value"],
                "pm2.5_atm_a": LONG["value"] - 1,
                "pm2.5_atm_b": LONG["value"] + 1,
            }
        ).sample(frac=1, random_state=0),
        {"positions": "places.gpkg"},
    ),
    "PurpleAir card": (
        pd.DataFrame(
            {
                "UTCDateTime": UTC.dt.strftime("%Y/%m/%dT%H:%M:%Sz"),
                "mac_address": LONG["name"],
                "pm2_5_atm": LONG["value"],
                "pm10_0_atm": 2 * LONG["value"],
                "pm2_5_atm_b": LONG["value"],
            }
        ),
        {"positions": "places.gpkg"},
    ),
    "Clarity": (
        pd.DataFrame(
            {
                "datasourceId": LONG["name"],
                "startOfPeriod": UTC.dt.strftime("%Y-%m-%dT%H:%M:%S.000Z"),
                "locationLatitude": LONG["y"],
                "locationLongitude": LONG["x"],
                "pm2_5ConcMass1HourMean.raw": 2 * LONG["value"],
                "pm2_5ConcMass1HourMean.value": LONG["value"],
            }
        ),
        {},
    ),
}


@pytest.mark.parametrize("is_long", [False, True])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_same_survey(read, log, monkeypatch, layout, is_long):
    if is_long:
        monkeypatch.setattr(delimited, "PIECE_BYTES", 700)
    table, keys = LAYOUTS[layout]
    assert_is_the_survey(read(table, **keys))
    assert not builders.texts(log, "warning")


def test_clocks_that_change_are_not_taken_for_one_offset(read):
    hours = pd.date_range("2020-09-26", periods=48, freq="h", tz="Pacific/Auckland")
    table = PLAIN[:48].assign(time=hours.strftime("%Y-%m-%d %H:%M"))
    readings = read(table, timezone="Pacific/Auckland", stamp="start")
    assert (readings.series["A1"].values.index.floor("h") == hours).all()


def test_a_long_file_keeps_its_row_numbers_and_may_be_untidy(read, log, monkeypatch):
    monkeypatch.setattr(delimited, "PIECE_BYTES", 700)
    pasted = "Survey\n\n" + PLAIN[:48].to_csv(index=False) + "\n" + PLAIN[48:].to_csv(index=False)
    assert_is_the_survey(read(pasted, "readings.csv.gz"))
    assert_is_the_survey(read(pasted + "\nSource: the council\n"))
    monkeypatch.setattr(delimited, "PIECE_BYTES", 2_000)
    assert len(read(pasted.replace(",77.0", ",77.077.0")).series["B2"].values) == 47
    assert builders.noted(log, "warning", "damaged_rows", 101)


def test_a_folder_of_files_that_are_named_for_their_sensors(read, tmp_path):
    (tmp_path / "all").mkdir()
    for name, values in WIDE.items():
        for day in (1, 2):
            part = values[values.index.day == day].rename("pm2.5_atm").rename_axis("time_stamp")
            part.to_csv(tmp_path / f"all/{name} 2020-06-0{day} 2020-06-03 60-Minute Average.csv")
    assert_is_the_survey(read(None, "all", positions="places.gpkg"))


def test_a_date_is_its_own_day(read):
    days = PLAIN.groupby("name").head(20).assign(time=[f"{n}/6/2020" for n in range(1, 21)] * 2)
    readings = read(days)
    period = measure(readings, SensorsSection(file="x"), Episodes()).period
    assert period == "20 days in the episode months, from 1 June 2020 to 20 June 2020"


def test_means_in_a_table_or_a_layer(read, tmp_path):
    means = PLACES.assign(pm25_ug_m3=[4.5, 6], pm10_ug_m3=[7.5, 9])
    means.to_file(tmp_path / "means.geojson")
    table = means.join(means.get_coordinates().set_axis(["easting", "northing"], axis=1))
    table = table.drop(columns="geometry")
    for readings in (
        read(table.to_csv(index=False, sep=";", decimal=",")),
        read(None, "means.geojson"),
    ):
        assert readings.pollutant == "pm10"
        assert readings.places["measured_ug_m3"].to_dict() == {"A1": 7.5, "B2": 9}
        assert readings.places.distance(PLACES.set_index("name").geometry).max() < 0.01
    assert read(table, pollutant="pm25").places["measured_ug_m3"].tolist() == [4.5, 6]


def test_means_of_different_weeks_are_doubted(read, log):
    table = "name,start,end,pm25\nA1,2020-06-01,2020-06-30,9\nB2,2020-08-01,2020-08-30,5"
    measure(read(table, positions="places.gpkg"), SensorsSection(file="x"), Episodes())
    assert builders.noted(log, "warning", "unlike_dates")


def test_sensors_that_are_far_unplaced_or_moved(read, log):
    far = PLAIN[:48].assign(name="Far", latitude=-41.0)
    lost = PLAIN[:48].assign(name="Lost", longitude=np.nan, latitude=np.nan)
    table = pd.concat([PLAIN, far, lost], ignore_index=True)
    table.loc[:9, ["longitude", "latitude"]] = DEGREES.loc["B2"].to_numpy()  # side by side at first
    readings = read(table)
    assert readings.series["A1"].values[0].tolist() == WIDE["A1"][10:].tolist()
    sensors = measure(readings, SensorsSection(file="x"), Episodes()).sensors
    assert sensors.set_index("name")["flag"].to_dict() == {
        "A1": "",
        "B2": "",
        "Lost": "no position",
    }
    assert builders.noted(log, "warning", "sensor_moved", "A1")


@pytest.mark.parametrize("file", ["12 Kauri St.csv", "12_kauri_st/log.csv"])
@pytest.mark.parametrize("latitude", [DEGREES["y"]["A1"], -41.0], ids=["near", "far"])
def test_a_path_that_would_publish_a_hidden_address_is_refused(read, tmp_path, log, file, latitude):
    (tmp_path / file).parent.mkdir(exist_ok=True)
    home = PLAIN[:48].assign(name="12 Kauri St", latitude=latitude)
    readings = read(pd.concat([PLAIN, home]), file)
    with builders.refused("file_names_sensor", place="[sensors] hide_names"):
        measure(readings, SensorsSection(file="x", blur_m=200), Episodes())


@pytest.mark.parametrize(
    ("table", "keys", "problem", "place"),
    [
        (
            PLAIN.rename(columns={"pm25_ug_m3": "PM2.5 (ppm)"}),
            {},
            ["unknown_unit"],
            "column 'PM2.5 (ppm)'",
        ),
        (PLAIN, {"pollutant": "pm10"}, ["no_particles", "PM10"], None),
        (
            PLAIN.drop(columns="time"),
            {},
            ["mean_beside_series", "A1 in readings.csv"],
            "[sensors] file",
        ),
        (PLAIN.iloc[:, [0, 1, 4]], {}, ["no_sensor_near"], None),
        (
            PLAIN.assign(name="x" + PLAIN["name"]),
            {"positions": "places.gpkg"},
            ["names_unmatched", "xA1"],
            None,
        ),
        (PLAIN.replace("B2", ""), {}, ["damaged_rows"], "row 50, column 'name'"),
    ],
)
def test_bad_readings_are_refused(read, table, keys, problem, place):
    with builders.refused(*problem, place=place):
        read(table, **keys)


def test_a_long_file_gives_every_sensor_that_where_lists(read, monkeypatch):
    monkeypatch.setattr(delimited, "PIECE_BYTES", 700)
    series = read(PLAIN, where={"name": ["A1", "B2"]}).series
    assert {name: len(each.values) for name, each in series.items()} == {"A1": 48, "B2": 48}


def test_ten_digit_hours_are_not_taken_for_seconds_since_1970(read):
    hours = pd.date_range("2020-06-01", periods=48, freq="h", tz="+12:00")
    readings = read(PLAIN[:48].assign(time=hours.strftime("%Y%m%d%H")), stamp="start")
    assert (readings.series["A1"].values.index.floor("h") == hours).all()


@pytest.mark.parametrize("step", [1, -1], ids=["oldest first", "newest first"])
def test_a_file_may_write_the_midnight_that_ends_a_day_as_its_start(read, step):
    late = LONG["start"].dt.strftime("%Y-%m-%d") + PLAIN["time"].str[10:]
    assert_is_the_survey(read(PLAIN.assign(time=late)[::step]))


def test_a_mistyped_heading_does_not_quietly_give_way_to_another(read, log):
    read(PLAIN.assign(adjusted=1.0), columns={"pm25": "ajusted"})
    assert "named_column_absent" in {note.code for note in log.notes}


def test_a_status_of_default_is_no_fault(read):
    assert_is_the_survey(read(PLAIN.assign(status="Default")))


def test_a_hidden_folder_of_copies_is_not_read(read, tmp_path):
    for folder, table in {"all": PLAIN, "all/.checkpoints": PLAIN.assign(pm25_ug_m3=1.0)}.items():
        (tmp_path / folder).mkdir()
        table.to_csv(tmp_path / folder / "readings.csv", index=False)
    assert_is_the_survey(read(None, "all"))
