"""Invented readings under the headings that real instruments and services write.

In each file sensor A1 reads 10, 11, 12... µg/m³ of PM2.5 from midnight NZST, and B2 20 more.
"""

import gzip
import zipfile

import numpy as np
import pandas as pd
import pytest

import builders
from airshed.readers.particles import read_particles
from airshed.readers.sensors import read_sensors
from airshed.readers.series import quantities_in
from airshed.sensors.measure import measure
from airshed.study.sensors import ParticleFiles, SensorsSection
from airshed.weather.settings import Episodes

AREAS = builders.as_read(builders.squares((0, 0), side=1_000))
PLACES = builders.points(A1=(100, 200), B2=(700, 900)).to_crs(4326)
STARTS = pd.date_range("2020-06-13", periods=60, freq="h")
HOUR = pd.Timedelta(hours=1)
LEVELS = {"A1": 10, "B2": 30}
PLAIN = "name,time,pm25", "{name},{end},{v}"


def text(header, line, names=LEVELS):
    """Fields of `line`: name, n, v, pm10, mg, junk, and the times start, end, utc and utc_end."""
    rows = [header]
    for name in names:
        for hour, start in enumerate(STARTS):
            v, utc = LEVELS[name] + hour, start - 12 * HOUR
            times = {"start": start, "end": start + HOUR, "utc": utc, "utc_end": utc + HOUR}
            values = {"v": v, "pm10": 2 * v, "mg": v / 1000, "junk": 500 - hour, "other": v + 20}
            rows.append(line.format(name=name, n=len(rows), **times, **values))
    return "\n".join(rows) + "\n"


def each(file, header, line):
    return {file.format(name): text(header, line, [name]) for name in LEVELS}


def hilltop(item, unit, value):
    sites = (
        f'<Measurement SiteName="{name}"><DataSource Name="{item}"><ItemInfo><ItemName>{item}'
        f"</ItemName><Units>{unit}</Units></ItemInfo></DataSource><Data>"
        + text("", f"<E><T>{{end:%Y-%m-%dT%H:%M:%S}}</T><I1>{value}</I1></E>", [name])
        + "</Data></Measurement>"
        for name in LEVELS
    )
    return f"<Hilltop>{''.join(sites)}</Hilltop>"


@pytest.fixture
def write(tmp_path):
    places = PLACES.get_coordinates().set_axis(["longitude", "latitude"], axis=1)
    places.assign(name=PLACES["name"]).to_csv(tmp_path / "places.csv", index=False)

    def write(files, kind=SensorsSection, **keys):
        files = {"readings.csv": files} if isinstance(files, str) else files
        for name, content in files.items():
            (path := tmp_path / "in" / name).parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        keys = {"file": "in", "positions": "places.csv"} | keys
        return kind.model_validate(keys, context={"folder": tmp_path})

    return write


@pytest.fixture
def survey(write):
    return lambda files, **keys: read_sensors(write(files, **keys), AREAS, "pm25")


@pytest.fixture
def monitors(write):
    def monitors(files, **keys):
        section = write(files, ParticleFiles, **{"positions": None} | keys)
        return read_particles(section, None)

    return monitors


def assert_right(series, missing=()):
    assert set(series) == set(LEVELS)
    for name, level in LEVELS.items():
        values = series[name].values.mean(axis=1)
        hours = [hour for hour in range(60) if (name, hour) not in missing]
        np.testing.assert_allclose(values, level + np.array(hours))
        assert list(values.index.floor("h")) == list(STARTS[hours].tz_localize("+12:00"))


def codes(log):
    return {note.code for note in log.notes}


LAYOUTS = {
    "OpenAQ": text(
        "location_id,location_name,parameter,value,unit,datetimeUtc,datetimeLocal,timezone",
        "7,{name},pm1,{junk},µg/m³,{utc_end}Z,{end}+12:00,Pacific/Auckland\n"
        "7,{name},pm25,{v},µg/m³,{utc_end}Z,{end}+12:00,Pacific/Auckland\n"
        "7,{name},um003,{junk},particles/cm³,{utc_end}Z,{end}+12:00,Pacific/Auckland",
    ),
    "an index by the same name": text(
        "site,time,pollutant,value,units", "{name},{end},PM2.5,{v},ug/m3\n{name},{end},PM2.5,99,AQI"
    ),
    "maxima among the rows": text(
        "site,time,variable,statistic,result",
        "{name},{end},PM2.5,max,{junk}\n{name},{end},PM2.5,mean,{v}",
    ),
    "quantities under 'sensor'": text(
        "device,time,sensor,value", "{name},{end},Humidity,80\n{name},{end},PM2.5,{v}"
    ),
    "Sensor.Community": text(
        "sensor_id;sensor_type;location;timestamp;P1;durP1;ratioP1;P2;durP2;ratioP2",
        "{name};SDS011;4;{utc_end:%Y-%m-%dT%H:%M:%S};{pm10};;;{v};;",
    ),
    "Sensor.Community, long": text(
        "sensor_id;sensor_type;timestamp;value_type;value",
        "{name};SDS011;{utc_end};P1;{pm10}\n{name};SDS011;{utc_end};P2;{v}",
    ),
    "AirGradient": text(
        "Location ID,Location Name,Location Type,Local Date/Time,UTC Date/Time,"
        "# of aggregated records,PM2.5 (μg/m³) raw,PM2.5 (μg/m³) corrected,0.3μm particle count,"
        "PM1 (μg/m³)",
        "5,{name},outdoor,{start},{utc}Z,12,{junk},{v},900,{junk}",
    ),
    "AirGradient's API, after Excel": text(
        "locationName,timestamp,pm01,pm02 (?g/m³),pm003Count", "{name},{utc},{junk},{v},900"
    ),
    "Clarity's dashboard": text(
        "Device ID,Time [UTC+00:00],PM2.5 1-Hour Mean Mass Concentration Calibrated [ug/m3],"
        "PM2.5 1-Hour Mean Mass Concentration Raw [ug/m3],PM2.5 NowCast Mass Concentration [ug/m3],"
        "PM2.5 1-Hour Mean Number Concentration [#/cm3],PM2.5 1-Hour Mean AQI (WA DWER),"
        "PM2.5 24-Hour Rolling Mean Mass Concentration Raw [ug/m3]",
        "{name},{utc_end},,{v},{junk},{junk},{junk},{junk}",
    ),
    "Clarity, not calibrated": text(
        "datasourceId,startOfPeriod,pm2_5ConcMass1HourMean.raw,pm2_5ConcMass1HourMean.status,"
        "pm2_5ConcMass1HourMean.value,pm2_5ConcNum1HourMean.raw",
        "{name},{utc}Z,{v},calibration-missing,,{junk}",
    ),
    "ODIN": text(
        "date,PM1,PM2.5,PM10,PMc,GAS1,Temperature,RH,serialn",
        "{end},{junk},{v},{pm10},3,0,5,80,{name}",
    ),
    "a counter of rows": text("id,timestamp,sn,pm25", "{n},{end},{name},{v}"),
    "names under any heading": text("No,Time,Kit,PM 2.5", "{n},{end},{name},{v}"),
    "milligrams in the heading": text("name,time,PM2.5 [mg/m^3]", "{name},{end},{mg}"),
    "milligrams in a row": text("name,time,PM2.5\n,,mg/m3", "{name},{end},{mg}"),
    "milligrams in a column": text("name,time,PM2.5,Unit", "{name},{end},{mg},mg/m³"),
    "milligrams in a title": text("Units: mg/m3\n\nname,time,PM2.5", "{name},{end},{mg}"),
    "units in the cells": text(PLAIN[0], "{name},{end},{v} µg/m³"),
    "Envista, a column each": text(
        "Multi-station report\n\nDate & Time,A1,,B2,\n,PM2.5,Status,PM2.5,Status\n,ug/m3,,ug/m3,",
        "{end:%d/%m/%Y %H:%M},{v},Ok,{other},Ok",
        ["A1"],
    ),
    "Hilltop": {"a.xml": hilltop("PM2.5", "ug/m3", "{v}")},
    "Hilltop, in milligrams": {"a.xml": hilltop("PM2.5 (Hourly)", "mg/m3", "{mg}")},
    "Campbell": each(
        "{}_Hourly.dat",
        '"TOA5","Mill","CR300"\n"TIMESTAMP","RECORD","PM25_Avg","PM25_Max","PM25_TMx"\n'
        '"TS","RN","ug/m3","ug/m3",""\n"","","Avg","Max","TMx"',
        '"{end}",{n},{v},{junk},"{start}"',
    ),
    "PurpleAir's older download": each(
        "{} (outside) (-43.3 172.6) Primary 60_minute_average 06_13_2020 06_16_2020.csv",
        "created_at,entry_id,PM1.0_CF1_ug/m3,PM2.5_CF1_ug/m3,PM10.0_CF1_ug/m3,PM2.5_ATM_ug/m3,",
        "{utc} UTC,{n},1,{junk},{junk},{v},",
    ),
    "cards in folders": each(
        "{}/20200613.csv",
        "UTCDateTime,mac_address,pm2_5_atm,pm2.5_aqi_atm,p_2_5_um,pm2_5_atm_b",
        "{utc:%Y/%m/%dT%H:%M:%S}z,0:1:2,{v},{junk},{junk},{v}",
    ),
    "PurpleAir's map": text(
        "DateTime,Average,A1 A,A1 B,B2 A,B2 B", "{end},3,{v},{v},{other},{other}", ["A1"]
    ),
    "a calibrated column of zeros": text(
        "name,time,PM2.5 calibrated,PM2.5 raw", "{name},{end},0,{v}"
    ),
    "Met One": each(
        "{} PM2.5.csv", "Time,ConcRT(ug/m3),ConcHR(ug/m3),Flow(lpm),Status", "{end},{junk},{v},16,0"
    ),
    "pm2p5": each("{}.csv", "datetime,pm2p5", "{end},{v}"),
    "a zone as Windows writes it": each(
        "{}.csv", "Export\n(UTC) Coordinated Universal Time\n\nTime,PM2.5", "{utc_end},{v}"
    ),
    "gzipped, among other files": {
        **{f"{name}.csv.gz": gzip.compress(text(*PLAIN, [name]).encode()) for name in LEVELS},
        "photo.jpg": b"\xff\xd8",
    },
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_same_readings(survey, log, layout):
    keys = {"pollutant": "pm25"} if layout == "PurpleAir's map" else {}  # which does not say
    assert_right(survey(LAYOUTS[layout], **keys).series)
    assert not builders.texts(log, "warning")


@pytest.mark.parametrize("layout", ["OpenAQ", "ODIN", "Hilltop", "Envista, a column each", "pm2p5"])
def test_monitors_are_read_alike_and_need_no_positions(monitors, layout):
    places, series = monitors(LAYOUTS[layout])
    assert_right(series["pm25"])
    assert list(places.index) == list(LEVELS)


@pytest.mark.parametrize(
    ("header", "line"),
    [
        ("name,time,PM1.0,PM10.0,PM2.5", "{name},{end},1,{v},2"),
        ("name,time,pm1_0,pm10_0,PM10-2.5,PM2.5/PM10", "{name},{end},1,{v},2,0.5"),
        ("name,time,pm10_env,pm25_env,pm100_env", "{name},{end},1,2,{v}"),
        ("name,time,parameter,value", "{name},{end},PM1.0,1\n{name},{end},PM10,{v}"),
    ],
)
def test_pm1_is_never_pm10(survey, header, line):
    assert_right(survey(text(header, line), pollutant="pm10").series)


def test_pm25_that_exceeds_pm10_is_doubted(monitors, log):
    monitors(text("name,time,PM2.5,PM10", "{name},{end},{pm10},{v}"))
    assert "sizes_swapped" in codes(log)


@pytest.mark.parametrize(
    ("heading", "good", "bad"),
    [
        ("status", "valid", "invalid"),
        ("PM2.5 flag", "", "Calib"),
        ("is_valid", "TRUE", "FALSE"),
        ("Valid", "1", "0"),
        ("QC", "600", "400"),
        ("Sensor status", "No error", "Fan error"),
    ],
)
def test_rows_marked_bad_are_left_out(survey, log, heading, good, bad):
    rows = text(f"name,time,pm25,rh,{heading}", f"{{name}},{{end}},{{v}},80,{good}")
    rows = rows.replace(f":00,12,80,{good}", f":00,400,80,{bad}")
    assert_right(survey(rows).series, {("A1", 2)})
    assert not builders.texts(log, "warning")


@pytest.mark.parametrize(
    ("heading", "sound", "bad"),
    [
        ("Exclude", "N", "Y"),
        ("Error code", "0", "1"),
        ("Error,Status", "0,ok", "0,invalid"),
        ("rh,Status,Valid", "80,ok,1", "80,ok,0"),
    ],
)
def test_any_of_a_rows_marks_can_disown_it(survey, heading, sound, bad):
    rows = text(f"name,time,pm25,{heading}", "{name},{end},{v}," + sound)
    assert_right(survey(rows.replace(f":00,12,{sound}", f":00,400,{bad}")).series, {("A1", 2)})


@pytest.mark.parametrize(("comment", "warnings"), [("Fan fault at Jo's", 1), ("Very smoky", 0)])
def test_a_comment_on_a_fault_is_warned_of_but_not_quoted(survey, log, comment, warnings):
    rows = text("name,time,pm25,Comments", "{name},{end},{v},")
    assert_right(survey(rows.replace(":00,12,", f":00,12,{comment}")).series)
    assert sum(note.kind == "warning" for note in log.notes) == warnings
    assert not any(comment in note.text for note in log.notes)


def test_the_status_of_something_else_is_not_applied_and_unknown_codes_are_named(survey, log):
    rows = text("name,time,pm25,rh,RH status", "{name},{end},{v},80,invalid")
    assert_right(survey(rows).series)
    assert "unknown_status" not in codes(log)
    assert_right(survey(text("name,time,pm25,flag", "{name},{end},{v},{n}")).series)
    assert "unknown_status" in codes(log)


@pytest.mark.parametrize(
    "code", ["-999", "-1", "9999", "985", "999.9", "6553.5", "NoData", "InVld", "1.2.3"]
)
def test_codes_and_words_are_no_readings(survey, code):
    assert_right(survey(text(*PLAIN).replace(":00,12\n", f":00,{code}\n")).series, {("A1", 2)})


@pytest.mark.parametrize(
    "damage",
    [
        "A1,2020-06-13 03:0A1,2020-06-13 03:30:00,1",
        "A1,2020-06-1",
        "A1,2020-062020-06-13 03:00:00,12",
        "\0" * 300,
        "\udcff\udcfe,\udcff",
    ],
    ids=["run on", "cut short", "run on in the time", "zeros", "noise"],
)
def test_a_line_that_a_power_cut_damaged_is_left_out(survey, damage):
    rows = text(*PLAIN).replace("A1,2020-06-13 03:00:00,12", damage)
    assert_right(survey({"a.csv": rows.encode(errors="surrogateescape")}).series, {("A1", 2)})


def test_many_damaged_lines_are_refused(survey):
    with builders.refused("damaged_rows", 4, file="readings.csv", place="row 2"):
        survey(text(*PLAIN).replace("0\n", "0,5\n"))


def test_a_folder_can_spare_a_bad_file_but_not_a_missing_one(survey, log):
    files = each("{}.csv", *PLAIN) | {"empty.csv": "", "C3.csv": PLAIN[0], "notes.txt": "Wet day"}
    assert_right(survey(files).series)
    assert sum(note.code == "file_unused" for note in log.notes) == 3
    with builders.refused("no_file", file="lost.csv"):
        survey({}, file=["in/A1.csv", "in/B2.csv", "in/lost.csv"])


def test_every_table_of_a_zip_file_or_a_workbook_is_read(survey, tmp_path):
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for name, rows in each("cards/{}/2020-06-13.csv", "time,pm25", "{end},{v}").items():
            archive.writestr(name, rows)
    assert_right(survey({}, file="all.zip").series)
    with pd.ExcelWriter(tmp_path / "all.xlsx", engine="xlsxwriter") as book:
        pd.DataFrame({"name": ["A1", "B2"], "pm25": [1, 2]}).to_excel(book, index=False)
        for name, level in LEVELS.items():
            sheet = pd.DataFrame({"time": STARTS + HOUR, "pm25": level + np.arange(60)})
            sheet.to_excel(book, sheet_name=name, index=False)
    assert_right(survey({}, file="all.xlsx").series)


def test_two_instruments_with_one_name_are_refused_but_a_copy_counts_once(survey):
    assert_right(survey({"a.csv": text(*PLAIN), "copy.csv": text(*PLAIN)}).series)
    with builders.refused("repeated_times", 60, "A1"):
        survey({"copy.csv": text(PLAIN[0], "{name},{end},{junk}", ["A1"])})


@pytest.mark.parametrize("copy", ["A1 - Copy", "Copy of A1", "A1 - Copy (2)", "A1 copy 2"])
def test_a_file_that_is_named_as_a_copy_is_no_other_monitor(monitors, copy):
    files = each("{}.csv", "time,pm25", "{end},{v}")
    files[f"{copy}.csv"] = files["A1.csv"].replace("2020-06-13 01:00:00,10\n", "")
    assert_right(monitors(files)[1]["pm25"])


@pytest.mark.parametrize("copy", ["A1 (1)", "A1_backup", "A1-LAPTOP-7Q"])
def test_a_copy_under_any_other_name_is_known_by_its_readings(monitors, log, copy):
    files = each("{}.csv", "time,pm25", "{end},{v}")
    files[f"{copy}.csv"] = files["A1.csv"]
    files["A1.csv"] = "\n".join(files["A1.csv"].splitlines()[:40])  # the copy has since grown
    assert_right(monitors(files)[1]["pm25"])
    assert builders.warned(log, ("copied_readings", f"{copy}.csv", "A1.csv"))


@pytest.mark.parametrize(
    ("copy", "kept"),
    [("A1 sorted", slice(None, None, -1)), ("A1 cut", slice(9, None)), ("A1 - Copy", slice(50))],
)
def test_a_copy_that_was_sorted_or_trimmed_is_warned_of(monitors, log, copy, kept):
    files = each("{}.csv", "time,pm25", "{end},{v}")
    header, *rows = files["A1.csv"].splitlines()
    assert_right(monitors(files | {f"{copy}.csv": "\n".join([header, *rows[kept]])})[1]["pm25"])
    assert builders.warned(log, ("copied_readings", f"{copy}.csv", "A1.csv"))


def test_a_reading_over_the_range_counts_as_its_limit_with_a_warning(survey, log):
    assert_right(survey(text(*PLAIN).replace(",89\n", ",>89\n")).series)
    assert builders.warned(log, ("over_range", "pm25"))


@pytest.mark.parametrize(
    ("separator", "decimal", "written"),
    [(",", ".", '">1,000"'), (",", ".", ">1 000"), (";", ",", ">1.000"), (";", ",", "> 1000,0")],
)
def test_the_limit_of_the_range_is_read_as_the_files_other_numbers_are(
    monitors, separator, decimal, written
):
    rows = text(f"time{separator}pm25", f"{{end}}{separator}{{v}}{decimal}5", ["A1"])
    series = monitors({"A1.csv": rows.replace(f"69{decimal}5", written)})[1]["pm25"]["A1"]
    assert series.values.iloc[-2:, 0].tolist() == [68.5, 1_000]


def test_numbered_files_with_their_own_readings_stay_apart(monitors, log):
    files = each("{}", "time,pm25", "{end},{v}")
    places = monitors({"Site (1).csv": files["A1"], "Site (2).csv": files["B2"]})[0]
    assert len(places) == 2
    assert builders.warned(log, None)


@pytest.mark.parametrize("kept", [1, 3, 6, 20, 28, 29, 30])
@pytest.mark.parametrize("end", ["\n", ""])
def test_a_line_that_is_cut_inside_its_quotes_costs_only_itself(survey, log, kept, end):
    line = '"A1","2020-06-13 03:00:00","12"'
    rows = text('"name","time","pm25"', '"{name}","{end}","{v}"').rstrip() + end
    assert_right(survey(rows.replace(line, line[:kept])).series, {("A1", 2)})
    assert builders.noted(log, "left out", "damaged_rows", 4)


def test_a_comment_may_run_over_lines_beside_a_line_that_is_cut(survey):
    rows = text("name,time,pm25,diary", "{name},{end},{v},")
    rows = rows.replace(",11,", ',11,"Cold, still\nnight"').replace(",12,", ',12,"Fog')
    assert_right(survey(rows).series, {("A1", 2)})


@pytest.mark.parametrize(
    ("header", "line", "keys", "is_doubted"),
    [
        ("date,hour", "{start:%d/%m/%Y},{start.hour}", {}, True),
        ("date,hour", "{start:%d/%m/%Y,%H:%M}", {}, True),
        ("year,month,day,hr", "{start:%Y,%m,%d,%H}", {}, True),
        ("date,hour", "{end:%d/%m/%Y},{end.hour}", {}, False),  # which opens at 1
        ("date,hour", "{start:%d/%m/%Y},{start.hour}", {"stamp": "start"}, False),
        ("date,hour beginning", "{start:%d/%m/%Y},{start.hour}", {}, False),
        ("date,hour,minute", "{end:%d/%m/%Y,%H,%M}", {}, False),
        ("date,time", "{end:%d/%m/%Y,%H%M}", {}, False),
    ],
)
def test_hours_that_are_numbered_from_0(monitors, log, header, line, keys, is_doubted):
    series = monitors(each("{}.csv", f"{header},pm25", line + ",{v}"), **keys)[1]
    assert [note.code for note in log.notes].count("hours_from_zero") == is_doubted
    if is_doubted:  # the default stands until the study says otherwise
        assert series["pm25"]["A1"].values.index[0] < STARTS[0].tz_localize("+12:00")
    else:
        assert_right(series["pm25"])


@pytest.mark.parametrize("rows", [text(*PLAIN), hilltop("PM2.5", "ug/m3", "{v}")], ids=len)
def test_a_file_in_a_windows_code_page_says_so(monitors, log, rows):
    places = monitors({"a.csv": rows.replace("A1", "Café").encode("cp1252")})[0]
    assert list(places.index) == ["Café", "B2"]
    assert builders.noted(log, "assumed", "windows_encoding", "a.csv")


def test_readings_seconds_apart_are_not_repeats(survey, log):
    lines = "{name},{start:%Y-%m-%d %H:00:10},{v}\n{name},{start:%Y-%m-%d %H:00:20},{other}"
    assert len(survey(text(PLAIN[0], lines)).series["A1"].values) == 120
    assert "repeated_times" not in codes(log)


def test_a_scale_that_all_have_is_used_and_unlike_ones_are_named(survey, log):
    both = text("time_stamp,sensor_index,pm2.5_atm,pm2.5_cf_1", "{utc},{name},{junk},{v}", ["A1"])
    other = text("time_stamp,sensor_index,pm2.5_cf_1", "{utc},{name},{v}", ["B2"])
    assert_right(survey({"a.csv": both, "b.csv": other}).series)
    assert "scales_mixed" not in codes(log)
    survey({"b.csv": other.replace("cf_1", "alt")})
    assert "scales_mixed" in codes(log)


def test_a_channel_may_have_a_file_of_its_own(survey):
    header = "created_at,PM2.5_ATM_ug/m3"
    files = each("{} (outside) Primary.csv", header, "{utc} UTC,{v}")
    files |= each("{} B (undefined) Primary.csv", header, "{utc} UTC,{other}")
    assert survey(files).series["A1"].values.iloc[0].sort_index().tolist() == [10, 30]


def test_a_monitor_that_was_mostly_down_keeps_its_few_readings_and_its_noise(monitors):
    cells = ["Down"] * 8 + ["-1", "0", "0.5"]
    rows = "\n".join(f"{day}/6/2020,{cell}" for day, cell in enumerate(cells, 13))
    series = monitors({"Mill.csv": f"date,pm10\n{rows}"})[1]
    assert series["pm10"]["Mill"].values[0].tolist() == [-1, 0, 0.5]


def flags(readings, **keys):
    sensors = measure(readings, SensorsSection(file="x", **keys), Episodes()).sensors
    return sensors.set_index("name")["flag"].to_dict()


def test_a_sensor_that_was_indoors_is_flagged_unless_kept(survey, log):
    rows = text("name,Location Type,time,pm25", "{name},outdoor,{end},{v}")
    readings = survey(rows.replace("B2,outdoor", "B2,Indoor"))
    assert flags(readings) == {"A1": "", "B2": "indoors"}
    assert flags(readings, keep="B2") == {"A1": "", "B2": ""}


def test_a_sensor_with_many_impossible_values_is_not_the_highest(survey, log):
    rows = text(*PLAIN)
    for value in range(80, 90):
        rows = rows.replace(f",{value}\n", ",3333\n")
    assert flags(survey(rows)) == {"A1": "", "B2": "faulty"}


def test_two_instruments_that_take_turns_under_one_name_are_flagged(survey, log):
    second = text("", "{name},{start:%Y-%m-%d %H:30:00},{junk}", ["B2"])
    assert flags(survey(text(*PLAIN) + second)) == {"A1": "", "B2": "two in one"}


DAYS = "\n".join(f"{day}/6/2020,{day},{day + 20},7,3" for day in range(1, 21))


def test_a_daily_record_keeps_its_dates_and_its_weather(monitors, tmp_path):
    header = "Date,PM2.5 24h mean,Daily PM10,wind_kph_24h_avg,temp_degc_24h_avg\n"
    places, series = monitors({"Mill 2020.csv": header + DAYS})
    assert list(places.index) == ["Mill"]
    assert list(series) == ["pm10", "pm25", "wind_speed", "temperature"]
    values = series["pm10"]["Mill"].values[0]
    assert (values - values.index.day == 20).all()
    assert len(quantities_in(tmp_path / "in/Mill 2020.csv")) == 4


def test_a_day_that_is_stamped_at_24_00_is_that_day(monitors):
    rows = "Date,Time,PM10\n" + "\n".join(f"{day}/6/2020,24:00,{day}" for day in range(13, 20))
    values = monitors({"Mill.csv": rows})[1]["pm10"]["Mill"].values[0]
    assert (values == values.index.day).all()


def test_running_means_are_not_hourly_readings(monitors):
    with builders.refused("no_readings", "PM2.5 24-hour mean", file="readings.csv"):
        monitors(text("name,time,PM2.5 24-hour mean", PLAIN[1]))


def test_daily_years_and_hourly_years_make_one_daily_record(monitors):
    daily = "name,date,pm25\n" + "\n".join(f"A1,2019-06-{day},5" for day in range(10, 20))
    series = monitors({"old.csv": daily, "new.csv": text(*PLAIN, ["A1"])})[1]["pm25"]["A1"]
    assert series.interval == 24 * HOUR
    assert series.values[0].tolist() == [5] * 10 + [21.5, 45.5]  # the means of 10 to 33, 34 to 57


def test_each_monitor_may_name_its_instrument_and_where_picks_rows(monitors):
    rows = text("town,site,time,parameter,value", "T{name},{name},{end},PM2.5 ({name}),{v}")
    rows = rows.replace("(A1)", "(BAM)").replace("(B2)", "(FDMS)")
    assert_right(monitors(rows)[1]["pm25"])
    places = monitors(rows, where={"town": "TB2"})[0]
    assert places["town"].to_dict() == {"B2": "TB2"}


def test_two_columns_that_fit_equally_need_the_study_to_choose(monitors):
    rows = text("name,time,PM2.5 BAM,PM2.5 TEOM", "{name},{end},{junk},{v}")
    with builders.refused("several_columns", "measurements.columns", file="readings.csv"):
        monitors(rows)
    assert_right(monitors(rows, columns={"pm25": "PM2.5 TEOM"})[1]["pm25"])


def test_the_real_records_read_with_no_warning(real_data, log):
    for file, count in (("lawa_daily_pm_2016-2022", 65), ("richmond_daily_2006-2023", 1)):
        section = ParticleFiles(file=real_data / f"monitors/{file}.csv.gz")
        assert len(read_particles(section, None)[0]) == count
    assert not builders.texts(log, "warning")


def test_a_sensor_with_no_readings_is_named(survey, log):
    means = "name,pm25,longitude,latitude\n" + "\n".join(
        f"{name},{value},{point.x},{point.y}"
        for name, value, point in zip(LEVELS, (12, ""), PLACES.geometry, strict=True)
    )
    assert flags(survey(means, positions=None)) == {"A1": "", "B2": "no readings"}


@pytest.mark.parametrize(("last", "in_season"), [("28/2/2020", False), ("31/5/2020", True)])
def test_means_are_out_of_season_if_their_dates_say_so(survey, last, in_season):
    readings = survey(f"name,start,end,pm25\nA1,1/2/2020,{last},9\nB2,1/2/2020,{last},5")
    assert measure(readings, SensorsSection(file="x"), Episodes()).in_season == in_season


@pytest.mark.parametrize("heading", ["{} PM2.5", "{}"])
def test_a_sensors_name_may_hold_any_word(write, tmp_path, log, heading):
    names = ["High Road", "Unit 2"]
    header = ",".join(["time", *map(heading.format, names)])
    section = write(text(header, "{end},{v},{other}", ["A1"]), pollutant="pm25")
    places = (path := tmp_path / "places.csv").read_text("utf-8")
    path.write_text(places.replace("A1", names[0]).replace("B2", names[1]), "utf-8")
    series = read_sensors(section, AREAS, "pm25").series
    assert_right(dict(zip(LEVELS, map(series.get, names), strict=True)))
    assert not builders.texts(log, "warning")
