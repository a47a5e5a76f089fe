"""Three invented hours in each publisher's layout, converted on paper.

They start at midnight NZST on 14 July 2021, with 1, 2 and 3 m/s from 90°, 180° and 270°, at 5, 0
and -5 °C.
"""

import numpy as np
import pandas as pd
import pytest

from airshed.readers.weather import read_weather, weather_headings
from airshed.study.weather import WeatherSection
from builders import noted, refused, texts

EXPECTED = [[1, 90, 5], [2, 180, 0], [3, 270, -5]]
FIELDS = {
    "end": [f"2021-07-14 0{hour}:00" for hour in (1, 2, 3)],
    "start": [f"2021-07-14 0{hour}:00" for hour in (0, 1, 2)],
    "utc": [f"2021-07-13 {hour}:00" for hour in (13, 14, 15)],
    "nzdt": [f"2021-07-14 0{hour}:00" for hour in (2, 3, 4)],
    "utc_hour": [13, 14, 15],
    "n": [1, 2, 3],
    "kmh": [3.6, 7.2, 10.8],
    "mph": [2.23694, 4.47387, 6.71081],
    "knots": [1.94384, 3.88769, 5.83153],
    "d": [90, 180, 270],
    "to": [270, 0, 90],
    "tens": [9, 18, 27],
    "point": ["E", "S", "W"],
    "c": [5, 0, -5],
    "f": [41, 32, 23],
    "mowsecs": [2572995600, 2572999200, 2573002800],  # 29,780 days and 1, 2 and 3 hours from 1940
}
HEADER = "Time,Speed (m/s),Direction,Temp (C)"
ROW = "{end},{n},{d},{c}"
TOA5 = "TOA5,Mill,CR1000\nTIMESTAMP,RECORD,AirTC_Avg,{}\nTS,RN,Deg C,{}\n,,Avg,{}"
METEO = "latitude,longitude,utc_offset_seconds,timezone\n-41.5,173.25,{},Pacific/Auckland\n\n"
CLIFLO = "Name,Agent Number,Network Number,Lat,Long\nMill, Upper,123,A1,-41.5,173.25\n\n{}\n"


def rows(line):
    return "\n".join(line.format(**{k: v[at] for k, v in FIELDS.items()}) for at in range(3))


def table(header, line):
    return f"{header}\n{rows(line)}\n"


def hilltop(form, *series):
    return "<Hilltop>{}</Hilltop>".format(
        "".join(
            f'<Measurement SiteName="Mill"><DataSource Name="{group}"><ItemInfo ItemNumber="1">'
            f"<ItemName>{item}</ItemName><Units>{unit}</Units><Divisor>{divisor}</Divisor>"
            f'</ItemInfo></DataSource><Data DateFormat="{form}">{rows(line)}</Data></Measurement>'
            for group, item, unit, divisor, line in series
        )
    )


@pytest.fixture
def read(tmp_path):
    def read(*contents, name="a.csv", **settings):
        paths = [tmp_path / name, *(tmp_path / f"{n}.csv" for n in range(1, len(contents)))]
        for path, content in zip(paths, contents, strict=True):
            path.write_text(content, "utf-8")
        return read_weather(WeatherSection(files=paths, **settings))

    return read


def assert_right(record, expected=EXPECTED):
    assert record.hours.index[0] == pd.Timestamp("2021-07-14 00:00+12:00")
    np.testing.assert_allclose(record.hours.iloc[:, :3], expected, atol=1e-3)


PUBLISHERS = {
    "Hilltop in UTC": hilltop(
        "UTC",
        ("Wind Speed and Gust", "Wind Speed", "m/s", 1, "<V>{utc} {n}</V>"),
        ("Wind Direction", "Wind Direction", "Deg", 1, "<V>{utc} {d}</V>"),
        ("Temperature and Humidity", "Air Temperature", "degC", 1, "<V>{utc} {c}</V>"),
        ("Soil Temperature and Moisture", "Temperature", "degC", 1, "<V>{utc} 9</V>"),
    ),
    "Hilltop native": hilltop(
        "mowsecs",
        ("Wind Speed", "Wind Speed", "m/s", 10, "<V>{mowsecs} {n}0</V>"),
        ("Wind Direction", "Wind Direction", "Deg", 1, "<V>{mowsecs} {d}</V>"),
        ("Air", "Air Temperature", "degC", 10, "<E><T>{mowsecs}</T><I1>{c}</I1></E>"),
    ),
    "TOA5 vector before average": table(
        TOA5.format("WS_ms_Avg,WindDir_Avg,WindDir_D1_WVT", "m/s,degrees,Deg", "Avg,Avg,WVc"),
        "{end},1,{c},{n},7,{d}",
    ),
    "TOA5 resultant": table(
        TOA5.format(
            "WS_ms,WS_ms_S_WVT,WS_ms_U_WVT,WindDir_DU_WVT,WindDir_SDU_WVT",
            "m/s,m/s,m/s,Deg,Deg",
            "Smp,WVc,WVc,WVc,WVc",
        ),
        "{end},1,{c},9,{n},0.1,{d},12",
    ),
    "TOA5 array of three": table(
        TOA5.format("WS_WVc(1),WS_WVc(2),WS_WVc(3)", "km/h,Deg,Deg", "WVc,WVc,WVc"),
        "{end},1,{c},{kmh},{d},12",
    ),
    "TOA5 array of four": table(
        TOA5.format("W_WVc(1),W_WVc(2),W_WVc(3),W_WVc(4)", "m/s,m/s,m/s,m/s", "WVc,WVc,WVc,WVc"),
        "{end},1,{c},{n},0.1,{d},12",
    ),
    "Open-Meteo in summer, with days": table(
        METEO.format(46800) + "time,temperature_2m (°F),wind_speed_10m (mp/h),wind_direction_10m",
        "{nzdt},{f},{mph},{d}",
    )
    + "\ntime,temperature_2m_max (°F)\n2021-07-14,50\n2021-07-15,50",
    "openair": table("date,ws,wd,air_temp", "{start},{n},{d},{c}"),
    "Meteostat": table("time,temp,dwpt,wdir,wspd,wpgt", "{end},{c},1,{d},{kmh},50"),
    "Meteostat bulk": table(
        "year,month,day,hour,temp,wdir,wspd,wspd_source", "2021,7,13,{utc_hour},{c},{d},{kmh},metar"
    ),
    "IEM": table("station,valid,tmpf,dwpf,drct,sknt,gust", "NZXX,{utc},{f},M,{d},{knots},M"),
    "IEM in two units": table("station,valid,tmpc,drct,sknt,sped", "X,{utc},{c},{d},{knots},{mph}"),
    "GHCNh": table(
        "DATE|temperature|temperature_Quality_Code|temperature_Report_Type|wind_direction"
        "|wind_direction_Report_Type|wind_speed",
        "{utc}|{c}|1|FM15|{d}|FM15|{n}",
    ),
    "ISD": table("STATION,DATE,WND,TMP", '9,{utc},"{d:03},1,N,00{n}0,1","{c:+04}0,1"'),
    "EPW": table(
        "LOCATION,Mill,-,NZL,TMY,9,-41.5,173.25,12.0,9\nDATA PERIODS,1,1,Data,Sunday,7/14,7/14",
        "2021,7,14,{n},60,A7,{c}" + ",0" * 13 + ",{d},{n},5",
    ),
}


@pytest.mark.parametrize("publisher", PUBLISHERS)
def test_each_publishers_habits_are_known(read, log, publisher):
    assert_right(read(PUBLISHERS[publisher]))
    assert not texts(log, "warning")


@pytest.mark.parametrize(
    "text",
    [
        table(
            "                 Temp     Hi   Wind  Wind    Hi   Hi     In   Temp  Wind\n"
            "  Date    Time    Out   Temp  Speed   Dir Speed  Dir   Temp    2nd  Samp\n" + "-" * 72,
            "14/07/21  {n}:00 a  {c}  9  {kmh}  {point}  50  N  20  ---  1400",
        ),
        table(
            "\t\tTemp\tDew\tWind\tWind\tHi\t\tIn\nDate\tTime\tOut\tPt.\tSpeed\tDir\tSpeed\tBar\tTemp",
            "14/07/21\t{n}:00\t{c}\t1\t{kmh}\t{point}\t50\t1000\t20",
        ),
    ],
)
def test_davis_exports_lined_up_with_spaces_or_tabs(read, text):
    assert_right(read(text, wind_speed_unit="km/h"))


def test_a_fixed_habit_outranks_a_setting_but_a_usual_one_does_not(read):
    assert_right(read(PUBLISHERS["GHCNh"], timezone="+12:00", wind_speed_unit="knots"))
    local = table("station,valid,tmpc,drct,sknt", "X,{end},{c},{d},{knots}")
    assert_right(read(local, timezone="Pacific/Auckland"))
    assert_right(read(table("date,ws,wd,temp", ROW), stamp="end"))


def test_open_meteo_with_one_quantity_still_gives_its_place(read):
    air = table(METEO.format(0) + "time,temperature_2m (°C)", "{utc},{c}")
    record = read(air, table("time,wind_speed_ms,wind_from_deg", "{end},{n},{d}"))
    assert_right(record)
    assert (record.latitude, record.longitude) == (-41.5, 173.25)


@pytest.mark.parametrize(
    ("header", "line"),
    [
        *(
            (HEADER.replace("Direction", heading), "{end},{n},{to},{c}")
            for heading in ("Wind direction (to)", "Dir (going to)", "WindDirTo", "wind_to_deg")
        ),
        *(
            (HEADER.replace("Direction", heading), ROW)
            for heading in ("Dir (0 to 360)", "Dir (corrected to true)", "Direction (10 s mean)")
        ),
        ("Direction is where the wind blows towards\n" + HEADER, "{end},{n},{to},{c}"),
        ("Direction is where the wind blows from, relative to north\n" + HEADER, ROW),
        (HEADER.replace("Direction", "Wind Dir (10s deg)"), "{end},{n},{tens},{c}"),
        ("Time,Speed (0.1 m/s),Direction,Temp (°C x10)", "{end},{n}0,{d},{c}0"),
        ("Temperature in 0.1 °C\nTime,Speed (m/s),Direction,Temp", "{end},{n},{d},{c}0"),
        ("Time,Speed (m/s ±0.1),Direction,Temp (°C to 0.1)", ROW),
        ("Units: wind knots, temperature °F\nTime,Speed,Dir,Temp", "{end},{knots},{d},{f}"),
        ("Temperature at site F\nTime,Speed (m/s),Direction,Temp", ROW),
        ("Time stamps indicate the beginning of the time step.\n" + HEADER, "{start},{n},{d},{c}"),
        ("Hour-starting means\n" + HEADER, "{start},{n},{d},{c}"),
        (HEADER + ",Stamp convention", "{start},{n},{d},{c},start"),
        ("Start time: 14/07/2021 01:00\nPeriod beginning July 2021\n" + HEADER, ROW),
        ("Times are UTC (add 12 hours for NZST)\n" + HEADER, "{utc},{n},{d},{c}"),
        ("Times are New Zealand Daylight Time\n" + HEADER, "{nzdt},{n},{d},{c}"),
        ("UTC offset: 0\n" + HEADER, "{utc},{n},{d},{c}"),
        (HEADER + ",Wind speed height,Temperature setpoint,Speed limit", ROW + ",10,20,50"),
        (HEADER + ",Wind direction (compass)", ROW + ",N"),
    ],
)
def test_what_a_file_says_of_itself_is_obeyed(read, log, header, line):
    assert_right(read(table(header, line)))
    assert not texts(log, "warning")


def test_a_zone_in_the_files_name_and_a_date_order_in_its_heading(read):
    assert_right(read(table(HEADER, "{utc},{n},{d},{c}"), name="mast_utc.csv"))
    american = table(HEADER.replace("Time", "Date (mm/dd/yyyy)"), "07/01/2021 {n}:00,{n},{d},{c}")
    assert read(american).hours.index[0].month == 7


def test_a_declared_code_for_missing(read):
    text = table("Missing values are -9.9\n" + HEADER, ROW).replace(",-5", ",-9.9")
    assert read(text).hours["temperature_c"].isna().tolist() == [False, False, True]


@pytest.mark.parametrize(
    ("directions", "expected"),
    [
        ((0, 360, 0), [np.nan, 0, np.nan]),
        ((0, 90, 90), [np.nan, 90, 90]),
        ((0, 90, 0), [np.nan, 90, 0]),  # with no 360 and a 0 in a breeze, north has been rewritten
    ],
)
def test_niwa_writes_0_for_calm_and_360_for_north(read, directions, expected):
    lines = map("2021-07-13T1{}:00Z,{},{},5".format, (3, 4, 5), (0.3, 1, 3), directions)
    header = "Observation time UTC,Speed [m/s],Direction [deg T],Mean Temperature [Deg C]"
    hours = read("\n".join([header, *lines])).hours
    np.testing.assert_array_equal(hours["wind_from_deg"], expected)


def test_a_campbell_vane_that_failed_has_no_direction(read):
    header = TOA5.format("WS_ms_S_WVT,WindDir_D1_WVT,WindDir_SD1_WVT", "m/s,Deg,Deg", "WVc,WVc,WVc")
    text = table(header, "{end},1,{c},{n},{d},12").replace("90,12", "0,0").replace("180,", "0,")
    assert_right(read(text), [[1, np.nan, 5], [2, 0, 0], [3, 270, -5]])


def test_readings_that_failed_noaas_checks_are_left_out(read):
    hours = read(PUBLISHERS["GHCNh"].replace("|5|1|", "|45|3|")).hours
    np.testing.assert_array_equal(hours["temperature_c"], [np.nan, 0, -5])


@pytest.mark.parametrize(
    ("text", "settings", "warning"),
    [
        (table("Time,Wind speed,Dir,Temp", ROW), {}, ["no_unit", "m/s"]),
        (table("time,wind_speed_ms,Dir,Temp\n,km/h,deg,°C", ROW), {}, ["units_differ", "as km/h"]),
        (f"{HEADER}\n2021-07-14 24:00,1,90,5", {"stamp": "start"}, ["stamp_overruled"]),
        (
            table(TOA5.format("WS,Dir_Avg", "m/s,deg", "Avg,Avg"), "{end},1,5,1,{d}"),
            {},
            ["arithmetic_directions"],
        ),
    ],
)
def test_doubts_are_warnings(read, log, text, settings, warning):
    read(text, **settings)
    assert noted(log, "warning", *warning)


def test_a_named_column_wins_by_its_field_name_and_over_other_files(read, log):
    header = TOA5.format("WS_ms_Avg,WindDir_A,WindDir_B", "m/s,degrees,degrees", "Avg,Smp,Smp")
    logger = table(header, "{end},1,{c},{n},7,{d}")
    other = table("Time,Direction", "{end},33")
    assert_right(read(logger, other, columns={"wind_direction": "WindDir_B"}))
    assert not texts(log, "warning")
    with refused("several_columns", "WindDir_A", "WindDir_B", file="a.csv"):
        read(logger)


def cliflo(title, headings, line):
    return table(
        CLIFLO.format(title) + f"Station,Date(NZST),{headings}", f"Mill, Upper,{{end}},{line}"
    )


def test_a_mean_is_not_averaged_with_spot_readings_and_other_records_are_passed_over(read, log):
    record = read(
        cliflo("Surface Wind: Hourly", "Dir(DegT),Speed(m/s)", "{d},{n}"),
        cliflo("ScreenObs: Hourly", "Tair(C),Twet(C)", "9,8"),
        cliflo("Max_min: Hourly", "Tmax(C),Tmean(C)", "9,{c}"),
        "PERIOD,YEAR,STATS_VALUE\nJune,2021,2.1\nJuly,2021,1.7",
        name="wind and gusts.csv",
    )
    assert_right(record)
    assert record.station_name == "Mill, Upper"
    assert noted(log, "left out", "gave_way", "'Tair(C)' in 1.csv")
    assert [note.code for note in log.notes if note.kind == "warning"] == ["file_unused"]
    assert noted(log, "warning", "file_unused", "3.csv", "monthly")


def test_a_publishers_file_of_rain_says_so_when_files_are_sorted(tmp_path):
    (tmp_path / "a.csv").write_text(cliflo("Rain: Hourly", "Amount(mm)", "0"), "utf-8")
    with refused("other_record", "'Amount(mm)'.", file="a.csv"):
        weather_headings(tmp_path / "a.csv")


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("0100999999999992021071313004-41500+173250FM-15", ["form_not_read", "ISD", "GHCNh"]),
        (
            "2021 07 13 13    50    10 10150    90    10     0 -9999 -9999\n",
            ["form_not_read", "ISD-Lite"],
        ),
        ('{"latitude":-41.5,"hourly":{}}', ["form_not_read", "JSON", "CSV"]),
        ("GRIB and so on", ["form_not_read", "GRIB", "NetCDF"]),
        ("Date Time Speed Dir\n14/7/2021 1:00 2 90\n14/7/2021 2:00 2 90", ["no_times", "CSV"]),
        (table(HEADER.replace("Time", "Time (AEST)"), ROW), ["unknown_zone", "AEST", "timezone"]),
        (table("Wind speed in ft/s\nTime,Speed,Dir,Temp", ROW), ["unknown_unit", "ft/s"]),
        (table(HEADER + ",South speed (km/h)", ROW + ",9"), ["several_columns"]),
        (table("Time,Speed (m/s),Dir,Temperature setpoint", ROW), ["quantity_absent", "no temp"]),
    ],
)
def test_what_is_not_read_is_refused_by_name(read, text, problem):
    with refused(*problem, file="a.csv"):
        read(text)


@pytest.mark.parametrize(("unit", "zeros"), [("mm/s", "000"), ("cm/sec", "00")])
def test_speeds_in_millimetres_or_centimetres(read, unit, zeros):
    assert_right(read(table(HEADER.replace("m/s", unit), ROW.replace("{n}", "{n}" + zeros))))


def test_nasa_power_stamps_the_start_of_each_hour(read):
    title = "-BEGIN HEADER-\nDates (month/day/year): 07/13/2021 through 07/13/2021 in UTC\n"
    hours = "\n".join(
        f"2021,7,13,{12 + at},{celsius},{speed},{bearing}"
        for at, (speed, bearing, celsius) in enumerate(EXPECTED)
    )
    assert_right(read(f"{title}-END HEADER-\nYEAR,MO,DY,HR,T2M,WS10M,WD10M\n{hours}"))


@pytest.mark.parametrize(
    "text",
    [
        table(
            TOA5.format(
                "WS_ms_Avg,WindDir,WS_ms_TMx,AirTC_TMn", "m/s,deg,m/s,C", "Avg,Smp,TMx,TMn"
            ),
            "{end},{n},{c},{n},{d},{start},{start}",
        ),
        table(f"(UTC+13:00) Coordinated Universal Time+13\n\n{HEADER}", "{nzdt},{n},{d},{c}"),
        table(f"Time zone: Etc/GMT-13\n\n{HEADER}", "{nzdt},{n},{d},{c}"),
        table(
            "-BEGIN HEADER-\nDates: 07/13/2021 through 07/14/2021 in LST\nLocation: Latitude -37.7 "
            "  Longitude 178.1\n-END HEADER-\nYEAR,MO,DY,HR,T2M,WS10M,WD10M",
            "2021,7,14,{n},{c},{n},{d}",
        )
        .replace("14,1,", "14,0,")
        .replace("14,2,", "14,1,")
        .replace("14,3,", "14,2,"),
        table(f"{HEADER},Wind speed 2 (m/s)", ROW + ",-9999"),
        table(f"Local time,UTC {HEADER}", "{nzdt},{utc},{n},{d},{c}"),
    ],
    ids=["times of extremes", "Windows", "Etc", "POWER", "only codes", "local and UTC"],
)
def test_what_a_file_says_is_heeded(read, log, text):
    assert_right(read(text))
    assert not texts(log, "warning")


def test_solar_time_goes_by_bands_of_longitude(read):
    top = "Dates: 07/13/2021 in LST\nLocation: Latitude -46.4 Longitude 168.3\n"  # UTC+11
    record = read(table(top + "YEAR,MO,DY,HR,T2M,WS10M,WD10M", "2021,7,14,{n},{c},{n},{d}"))
    assert record.hours.index[0] == pd.Timestamp("2021-07-14 02:00+12:00")


def test_a_windows_zone_has_its_daylight_saving(read):
    text = f"(UTC+12:00) Auckland, Wellington\n\n{HEADER}\n2021-01-14 12:00,1,90,5"
    assert read(text).hours.index[0] == pd.Timestamp("2021-01-14 10:00+12:00")


@pytest.mark.parametrize(("zone", "hour"), [("+10:00", 0), ("Z", 10)])
def test_tasmania_keeps_its_own_time(read, zone, hour):
    record = read(table(HEADER, f"{{end}}{zone},{{n}},{{d}},{{c}}"), longitude=147.1)
    assert str(record.hours.index[0]) == f"2021-07-14 {hour:02}:00:00+10:00"


def test_a_status_applies_to_the_series_before_it(read):
    header = "Time,Speed (m/s),Status,Direction,Status,Temp (C),Status"
    text = table(header, "{end},{n},Ok,{d},Ok,{c},Ok").replace("180,Ok", "180,InVld")
    assert_right(read(text), [[1, 90, 5], [2, np.nan, 0], [3, 270, -5]])


def test_pm1_among_the_rows_is_not_pm10(read):
    lines = "{end},WS,{n}\n{end},WD,{d}\n{end},Temp,{c}\n{end},PM10,20\n{end},PM1.0,4"
    assert set(read(table("Time,Parameter,Value", lines)).hours["pm10_ug_m3"]) == {20}


def test_a_record_can_spare_a_damaged_line(read, log):
    lines = [f"2021-07-{day} {hour}:00,1,{hour},5" for day in (14, 15) for hour in range(1, 24)]
    lines[5] = lines[5][:-3] + lines[6]
    assert read("\n".join([HEADER, *lines])).hours["wind_speed_ms"].count() == 45
    assert "damaged_rows" in {note.code for note in log.notes}


def test_our_own_flags_are_no_status(read, log):
    header = "time,wind_speed_ms,wind_from_deg,temperature_c,episode,flags"
    assert_right(read(table(header, "{start},{n},{d},{c},true,").rstrip() + "partial_hour"))
    assert not texts(log, "warning")
