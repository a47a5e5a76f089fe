"""Small invented records, each with an answer that can be worked on paper."""

import pickle

import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError

from airshed.errors import InputError
from airshed.readers.series.headings import recognise, unit_in
from airshed.readers.weather import read_weather, weather_headings
from airshed.study.weather import WeatherSection
from builders import noted, refused, warned

SPEED, DIRECTION, TEMPERATURE = "wind_speed_ms", "wind_from_deg", "temperature_c"
HEADER = f"time,{SPEED},{DIRECTION},{TEMPERATURE}"


@pytest.fixture
def read(tmp_path):
    def read(*texts, **settings):
        paths = [tmp_path / f"{letter}.csv" for letter in "abc"[: len(texts)]]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text, "utf-8")
        return read_weather(WeatherSection(files=paths, **settings)).hours

    return read


def stamped(*stamps, header=HEADER):
    return "\n".join([header, *(f"{stamp},{n},90,5" for n, stamp in enumerate(stamps, 1))])


def hourly(*rows, header=HEADER):
    return "\n".join([header, *(f"2021-07-14 {n}:00,{row}" for n, row in enumerate(rows, 1))])


@pytest.mark.parametrize(
    ("quantity", "headings"),
    [
        (SPEED, "ws|WS_ms_Avg|WindSpd|Wind (km/h)|Mean wind speed 10 min|WINDSPEED|Wind velocity"),
        (DIRECTION, "wd|WDIR|Dir(DegT)|Wind (°)|wind_from_deg|Vector wind direction|Wind bearing"),
        (TEMPERATURE, "temp|Tmean(C)|Tdry(C)|AT|T (°C)|t2m|AirTC_Avg|Dry bulb|Temp in °C"),
        (TEMPERATURE, "Air temperature 1.5 m above ground|Temperature at 2 m height|Ambient Temp"),
        (TEMPERATURE, "MnTemp(C)|Surface air temperature|High St temp|Air (°C)"),
        (SPEED, "MnSpd(mps)|windspeedkmh|Wind Speed (unit: m/s)|WS_ms_S_WVT|Sustained wind"),
        (None, "MnTemp|StdSpd(mps)|SigWD|Wind Speed (3 s)|Temp 0.05m|Gnd temp|BAM Air Temperature"),
        ("pm25_ug_m3", "PM2.5|FDMS_PM25|pm2_5"),
        (None, "Wind Max|Gust speed|WindGust|Gust direction|Dir StdDev|WSmax|Wind run|Wind chill"),
        (None, "Grass Temperature|Tgmin(C)|Soil temp 10cm|Dew point temperature|Twet(C)|Min temp"),
        (None, "Period (mean temp)|Temperature (near ground - top of mast)|Water temp|Temp flag"),
    ],
)
def test_headings_are_understood_as_a_person_would(quantity, headings):
    assert {h: recognise(h) for h in headings.split("|")} == dict.fromkeys(
        headings.split("|"), quantity
    )


@pytest.mark.parametrize(
    ("heading", "quantity", "unit"),
    [
        ("Speed (km/hr)", SPEED, "km/h"),
        ("wind_speed_kmh", SPEED, "km/h"),
        ("Speed (km h-1)", SPEED, "km/h"),
        ("Speed (kilometres/hour)", SPEED, "km/h"),
        ("Speed (mi/hr)", SPEED, "mph"),
        ("WS [kts]", SPEED, "knots"),
        ("WS (m s⁻¹)", SPEED, "m/s"),
        ("Wind speed 10 m", SPEED, None),
        ("Temp (ºF)", TEMPERATURE, "F"),
        ("temperature_k", TEMPERATURE, "K"),
        ("Site F temperature", TEMPERATURE, None),
    ],
)
def test_units_come_from_headings(heading, quantity, unit):
    assert unit_in(heading, quantity) == unit


@pytest.mark.parametrize(
    "stamp",
    """
    2021-07-04T18:00 | 2021-07-04T06:00:00.000Z | 2021-07-04 11:30+0530 | 2021-07-03 23:00-07:00
    2021/7/4 18:00 | 4/7/2021 6:00 p.m. | 04/07/21 18:00 | 4.7.2021 18.00 | 4-Jul-21 6 PM
    4/7/21 6:00p | 4/7/2021 1800 | "Sunday, 4th July 2021 18:00" | "Jul 4, 2021 6:00:00 PM"
    18:00 4/7/2021 | 202107041800 | 20210704:1800 | 2021070418 | 20210704T060000Z
    04JUL2021:18:00:00 | 44381.75 | 1625378400 | 1625378400000 | 2021-07-04 17:59:59
    2021-07-04 19:00 NZDT | 4/7/2021 06:00 (UTC)
    """.strip()
    .replace("\n    ", " | ")
    .split(" | "),
)
def test_stamps_in_their_usual_spellings(read, stamp):
    assert [str(time) for time in read(stamped(stamp)).index] == ["2021-07-04 17:00:00+12:00"]


@pytest.mark.parametrize(
    "clocks",
    [
        ("23:00", "24:00"),
        ("2300", "2400"),
        ("23", "24"),
        ("11 pm", "24:00:00"),
        ("0.958333", "1"),
        ("22:00-23:00", "23:00-24:00"),
        ("2200-2300", "2300-0000"),
        ("22-23", "23-24"),
        ("1899-12-31 23:00:00", "1900-01-01 00:00:00"),
    ],
)
def test_times_of_day_in_a_column_of_their_own(read, clocks):
    hours = read(stamped(*(f"14/7/2021,{clock}" for clock in clocks), header=f"date,{HEADER}"))
    assert list(hours.index.strftime("%d %H")) == ["14 22", "14 23"]


def test_offsets_west_of_greenwich_are_not_taken_for_periods(read, log):
    hours = read(stamped("2021-07-14 01:00-02:00", "2021-07-14 02:00-02:00"))
    assert list(hours.index.strftime("%d %H")) == ["14 14", "14 15"]
    assert noted(log, "warning", "foreign_zone", "-02:00")


@pytest.mark.parametrize(
    ("header", "stamps"),
    [
        ("Date,Time,AM/PM", ["14/7/2021,11:00,PM", "15/7/2021,12:00,AM"]),
        ("Year,DOY,Time", ["2021,195,2300", "2021,195,2400"]),
        ("YY,MM,DD,hh,mm", ["2021,07,14,23,00", "2021,07,15,00,00"]),
        ("date,date_end", [f"2021-07-14 {h}:00,2021-07-14 {h + 1}:00" for h in (22, 23)]),
        ("DateTimeUTC", ["2021-07-14 11:00", "2021-07-14 12:00"]),
        ("Hourly means (UTC)\nDate", ["2021-07-14 11:00", "2021-07-14 12:00"]),
        ("Exported 1/8/2021 9:00 UTC\nDate", ["2021-07-14 23:00", "2021-07-14 24:00"]),
        ("Date,UTC offset", ["2021-07-15 00:00,13", "2021-07-15 00:00,12"]),
    ],
)
def test_other_ways_to_give_the_time(read, header, stamps):
    hours = read(stamped(*stamps, header=f"{header},ws,wd,temp"))
    assert list(hours.index.strftime("%d %H")) == ["14 22", "14 23"]


def test_the_day_comes_first_unless_it_cannot_or_the_study_says(read, log):
    assert read(stamped("01/07/2024 5:00")).index[0].month == 7
    assert noted(log, "assumed", "date_order", "01/07/2024")
    assert read(stamped("01/07/2024 5:00"), date_order="mdy").index[0].month == 1
    assert read(stamped("01/12/2024 23:00", "01/13/2024 1:00")).index[0].month == 1


def test_dates_that_a_spreadsheet_half_converted_are_swapped_back(read, log):
    days = ["2021-11-07", "2021-12-07", "13/07/2021"]
    hours = read(stamped(*(f"{day} {hour}:00" for day in days for hour in (5, 6))))
    assert set(hours.index.strftime("%m-%d")) == {"07-11", "07-12", "07-13"}
    assert noted(log, "repaired", "dates_swapped")


def test_which_end_of_the_hour_a_stamp_marks(read, log):
    assert read(hourly("1,90,5")).index[0].hour == 0
    assert noted(log, "assumed", "stamp_assumed")
    assert read(hourly("1,90,5"), stamp="start").index[0].hour == 1
    assert read(hourly("1,90,5", header="Hour beginning,ws,wd,temp")).index[0].hour == 1
    ours = hourly("1,90,5,true", header=f"{HEADER},episode")
    assert read(ours).index[0].hour == 1
    assert read(ours, stamp="end").index[0].hour == 0
    assert noted(log, "warning", "stamp_overruled", "start")
    both = hourly("2021-07-14 02:00,1,90,5", header="Start time,End time,ws,wd,temp")
    assert read(both).index[0].hour == read(both, stamp="start").index[0].hour == 1


@pytest.mark.parametrize(
    ("stamp", "settings", "start"),
    [
        ("2021-01-14 12:00", {"timezone": "UTC"}, "23:00:00+12:00"),
        ("2021-01-14 12:00", {"timezone": "Pacific/Auckland"}, "10:00:00+12:00"),
        ("2021-01-14 12:00", {"timezone": "+13:00"}, "10:00:00+12:00"),
        ("2021-01-14 12:00Z", {"timezone": "+12:00"}, "23:00:00+12:00"),
        ("2021-01-14 12:00Z", {"timezone": "NZST", "overrule_timezone": True}, "11:00:00+12:00"),
        ("2021-01-14 12:00", {"timezone": "Australia/Hobart"}, "10:00:00+10:00"),
        ("2021-01-14 12:00Z", {"timezone": "America/Denver"}, "04:00:00-07:00"),
        ("2021-01-14 12:00Z", {"longitude": -105}, "04:00:00-07:00"),
        ("2021-01-14 12:30Z", {"standard_time": "+05:30"}, "17:00:00+05:30"),
    ],
)
def test_zones(read, stamp, settings, start):
    assert str(read(stamped(stamp), **settings).index[0]) == f"2021-01-14 {start}"


@pytest.mark.parametrize(
    ("day", "clock"), [("2021-09-26", [0, 1, 3, 4]), ("2021-04-04", [0, 1, 2, 2, 3, 4])]
)
def test_daylight_saving_that_was_not_declared_is_noticed(read, log, day, clock):
    text = stamped(*(f"{day} {hour}:00" for hour in clock))
    assert read(text, timezone="Pacific/Auckland")[SPEED].tolist() == list(range(1, len(clock) + 1))
    assert warned(log, None)
    read(text)
    assert noted(log, "warning", "daylight_saving")


def test_calm_variable_and_missing_codes(read, log):
    hours = read(
        hourly(
            *("0,0,1", "2,990,-99", "calm,,2", ",Calm,-7999", "3,VRB,NAN", "-9999,-999,InVld"),
            *("4,360,3", "5,NNE,4", "6,south-westerly,5", "<0.5,e,6"),
        )
    )
    nan = np.nan
    np.testing.assert_array_equal(hours[SPEED], [0, 2, 0, 0, 3, nan, 4, 5, 6, 0.25])
    np.testing.assert_array_equal(hours[DIRECTION], [nan] * 6 + [0, 22.5, 225, 90])
    np.testing.assert_array_equal(hours[TEMPERATURE], [1, nan, 2, nan, nan, nan, 3, 4, 5, 6])
    assert set(hours["flags"]) == {""}
    assert noted(log, "left out", "words_missing", "InVld")


def test_units_from_cells_settings_and_size(read, log):
    bare = "date,ws,wd,temp"
    assert read(hourly("7.2 km/h,90°,41 °F", header=bare)).iloc[0, :3].tolist() == [2, 90, 5]
    hours = read(hourly("7.2,90,283.15", header=bare), wind_speed_unit="km/h")
    assert hours.iloc[0, :3].tolist() == [2, 90, 10]
    assert read(hourly("7.2,90,5"), wind_speed_unit="km/h")[SPEED].iloc[0] == 7.2
    assert noted(log, "warning", "units_differ", "km/h", "wind_speed_unit")


@pytest.mark.parametrize(
    "text",
    [
        "Wind speeds in km/h\n" + hourly("7.2,90,5", header="date,ws,wd,temp"),
        hourly("7.2,90,5", header="date,ws,wd,temp") + "\nNote: speeds are in km/h",
        hourly("7.2,90,5", header="date,ws,wd,temp\n,km/h,deg,degC"),
        hourly("7.2,90,5,km/h", header="date,ws,wd,temp,Speed units"),
    ],
)
def test_a_unit_is_found_outside_its_heading(read, text):
    assert read(text)[SPEED].tolist() == [2]


def test_records_of_other_things_are_passed_over_only_if_the_rest_are_enough(read, log):
    gusts = "Hourly gusts\n" + hourly("9,10", header="date,Speed,Direction")
    soil = hourly("10,12", header="date,Depth [cm],Temperature")
    assert read(hourly("1,90,5"), gusts, soil).iloc[0, :3].tolist() == [1, 90, 5]
    assert noted(log, "warning", "file_unused", "b.csv", "c.csv")
    with pytest.raises(InputError) as caught:
        read(hourly("5", header="date,temp"), gusts)
    assert [each.code for each in caught.value.problems] == ["other_record", "quantity_absent"]


def test_part_of_a_record_is_chosen_by_its_days(read):
    text = stamped(*(f"2021-07-{day} {hour}:00" for day in (13, 14, 15) for hour in (1, 23, 24)))
    hours = read(text, first_day="2021-07-14", last_day="2021-07-14")
    assert (len(hours), hours[SPEED].dropna().tolist()) == (24, [4, 5, 6])
    with refused("days_outside_record", "13 Jul 2021", file="a.csv"):
        read(text, first_day="2022-01-01")


def test_a_mapping_names_what_is_not_recognised(read):
    columns = {
        "time": ["rā", "wā"],
        "wind_speed": "hau",
        "wind_direction": "ahu",
        "temperature": "mahana",
    }
    hours = read("Rā,Wā,Hau,Ahu,Mahana,Temp\n14/7/2021,100,2,90,5,9", columns=columns)
    assert hours.iloc[0, :3].tolist() == [2, 90, 5]
    assert hours.index[0] == pd.Timestamp("2021-07-14 00:00+12:00")


def test_one_station_is_chosen_from_several(read):
    text = stamped("Taupō,2021-07-14 1:00", "Mill,2021-07-14 1:00", header=f"Site,{HEADER}")
    with refused("several_stations", "Taupō", "Mill", file="a.csv"):
        read(text)
    assert read(text, station="taupo")[SPEED].tolist() == [1]
    wide = hourly("1,2,90,5", header="date,Weir wind speed,Mill wind speed,wd,temp")
    assert read(wide, station="Mill")[SPEED].tolist() == [2]


def test_files_that_disagree_give_their_mean_in_any_order_and_a_warning(read, log):
    one, other = hourly("1,90,5", "1,90,5"), hourly("3,90,5", "1,90,5")
    assert read(one, other)[SPEED].tolist() == read(other, one)[SPEED].tolist() == [2, 1]
    assert noted(log, "warning", "files_disagree", "wind speed", 1, 2)


def test_three_hourly_readings_are_not_spread_over_their_gaps(read, log):
    hours = read(stamped("2021-07-14 3:00", "2021-07-14 6:00"))
    np.testing.assert_array_equal(hours[SPEED], [1, np.nan, np.nan, 2])
    assert noted(log, "warning", "sparse_readings", 3)


@pytest.mark.parametrize(
    ("text", "problem", "place"),
    [
        (hourly("1,90,5", header="date,ws,wd,Grass temp"), ["quantity_absent", "no temp"], None),
        (hourly("1,90,5", header="date,Gust,wd,temp"), ["quantity_absent", "wind_speed"], None),
        (hourly("3,,5"), ["quantity_absent", "wind_direction"], None),
        (hourly("1,90,", ",,5"), ["no_overlap"], None),
        (hourly("1,90,55", header="date,ws,wd,temp"), ["no_unit", 55], "column 'temp'"),
        (
            hourly("1,90,5", header="date,ws (Beaufort),wd,temp"),
            ["unknown_unit"],
            "column 'ws (Beaufort)'",
        ),
        (hourly("1,90,5", header="date,ws (ft/sec),wd,temp"), ["unknown_unit", "ft/sec"], None),
        (hourly("1,90,5,6", header="date,ws,wd,Temp A,Temp B"), ["several_columns"], None),
        (hourly("1,90,5", "about 2,90,5"), ["damaged_rows"], "row 3, column 'wind_speed_ms'"),
        (stamped("31/06/2021 1:00"), ["damaged_rows"], "row 2, column 'time'"),
        (stamped("2021-07-14 1:00", "0221-07-14 2:00"), ["damaged_rows"], "row 3, column 'time'"),
        (
            stamped("13/7/2021 1:00", "7/14/2021 1:00"),
            ["damaged_rows", "date_order"],
            "row 3, column 'time'",
        ),
        (stamped("2021-07-14 25:00"), ["damaged_rows", "25:00"], "row 2, column 'time'"),
        (stamped("2021-07-14", "2021-07-15"), ["not_hourly"], None),
        (stamped(*[f"2021-07-14 {hour % 12}:00" for hour in range(24)]), ["repeated_times"], None),
        (hourly("1,90,2021-07-15 9:00,5", header="Time,ws,wd,Time,temp"), ["second_table"], None),
        (hourly("1,90,280"), ["impossible_readings", "temperature"], None),
        ("name,kg\nmill,3", ["no_times"], None),
    ],
)
def test_what_cannot_be_read_safely_is_refused(read, text, problem, place):
    with refused(*problem, file="a.csv", place=place):
        read(text)


def test_a_named_column_that_no_file_has_is_refused(read):
    with refused("named_column_absent", "Tair", file="a.csv"):
        read(hourly("1,90,5"), columns={"temperature": "Tair"})


def test_each_bad_file_is_reported_in_one_pass(read):
    with pytest.raises(InputError) as caught:
        read("", "name,kg\nmill,3")
    assert [problem.file.name for problem in caught.value.problems] == ["a.csv", "b.csv"]


def test_the_record_pickles_and_its_reading_is_noted(tmp_path, log):
    (tmp_path / "a.csv").write_text(hourly("1,90,5", "2,90,5"), "utf-8")
    record = read_weather(WeatherSection(files=str(tmp_path / "a.csv")))
    assert pickle.loads(pickle.dumps(record)).hours.equals(record.hours)
    facts = log.readings[0].facts
    assert (facts["layout"], facts["zone"]) == ("plain table", "NZST (assumed)")
    assert facts["period"] == "14 Jul 2021 00:00 to 14 Jul 2021 02:00 NZST"


@pytest.mark.parametrize(
    ("text", "is_weather"),
    [
        (hourly("4", header="date,Air temperature"), True),
        (hourly("1,90,55", header="date,ws,wd,temp"), True),
        (hourly("4", header="date,Rain"), False),
        ("site,latitude,longitude\nMill,-41.5,173.2\nWeir,-41.6,173.3", False),
        ("", False),
    ],
)
def test_weather_is_known_by_its_content(tmp_path, log, text, is_weather):
    (tmp_path / "a.csv").write_text(text, "utf-8")
    assert (weather_headings(tmp_path / "a.csv") is not None) is is_weather
    assert not log.notes


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({}, "There is no weather"),
        ({"files": "a.csv", "stated": {"wind_from_deg": 90}}, "Keep only one"),
        ({"files": "a.csv", "timezone": "Auckland"}, "not a time zone"),
        ({"files": "a.csv", "first_day": 2018}, "like 2018-05-01"),
        ({"files": "a.csv", "first_day": "2020-01-01", "last_day": "2019-01-01"}, "Swap"),
        ({"files": "a.csv", "overrule_timezone": True}, "Add 'timezone'"),
    ],
)
def test_the_section_must_make_sense(settings, message):
    with pytest.raises(ValidationError, match=message):
        WeatherSection(**settings)


def test_particle_units_can_be_shown_in_a_windows_code_page(tmp_path, log):
    rows = ["date,ws,wd,temp,PM10", "2021-07-14 01:00,1,90,5,9000", "2021-07-14 02:00,2,80,4,20"]
    (tmp_path / "a.csv").write_text("\n".join(rows), "utf-8")
    read_weather(WeatherSection(files=[tmp_path / "a.csv"]))
    for text in (log.readings[0].facts["units"], " ".join(note.text for note in log.notes)):
        assert b"\xb5g/m\xb3" in text.encode("cp1252")


def test_the_calm_threshold_applies_to_each_reading_before_the_hourly_mean(read):
    text = f"{HEADER}\n2021-07-14 0:30,0.4,0,5\n2021-07-14 1:00,1,90,5"
    assert read(text, calm_below_ms=0.5).iloc[0, :2].tolist() == [0.7, 90]
