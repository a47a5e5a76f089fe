"""Random series are written in each layout by code that shares nothing with the readers."""

import gzip
import zipfile

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import Phase, example, given, settings
from hypothesis import strategies as st

from airshed.readers.weather import read_weather, weather_headings
from airshed.study.weather import WeatherSection
from builders import noted, refused

COLUMNS = ["wind_speed_ms", "wind_from_deg", "temperature_c"]
HOUR = pd.Timedelta(hours=1)


def read(*files, **settings):
    return read_weather(WeatherSection(files=list(files), **settings))


def invent(seed, start="2021-07-12", hours=60):
    """Speed `s`, direction `d` and temperature `c`, by the end of each hour in NZST."""
    random = np.random.default_rng(seed)
    return pd.DataFrame(
        {
            "end": pd.date_range(start, periods=hours + 1, freq="h")[1:],
            "s": random.integers(1, 120, hours) / 10,
            "d": random.integers(1, 361, hours),
            "c": random.integers(-80, 250, hours) / 10,
        }
    )


def write(path, header, series, line, footer="", encoding="utf-8"):
    lines = [header, *map(line, series.itertuples()), footer]
    path.write_bytes("\r\n".join(lines).encode(encoding))
    return path


def utc(row):
    return row.end - pd.Timedelta(hours=12)


def day_ending(row, midnight="24:00"):
    start = row.end - pd.Timedelta(hours=1)
    return start, midnight if start.hour == 23 else f"{row.end.hour}:00"


def datahub(series, folder):
    wind = write(
        folder / "1__Wind__hourly.csv",
        "Speed [m/s],Observation time UTC,Direction [deg T],PERIOD [hrs],Frequency [D/H]",
        series,
        lambda r: f"{r.s},{utc(r):%Y-%m-%dT%H:%M:%SZ},{r.d},1,H",
        encoding="utf-8-sig",
    )
    temperature = write(
        folder / "renamed.csv",
        "Observation time UTC,Grass Temperature [Deg C],Maximum Temperature [Deg C],"
        "Period (mean temp),Mean Temperature [Deg C]",
        series,
        lambda r: f"{utc(r):%Y-%m-%dT%H:%M:%SZ},{r.c - 4},{r.c + 1},1,{r.c}",
    )
    return [temperature, wind]


def datahub_zipped(series, folder):
    with zipfile.ZipFile(folder / "all.zip", "w") as archive:
        for path in datahub(series, folder):
            archive.write(path, path.name)
        archive.writestr("readme.txt", "Terms of use")
    return [folder / "all.zip"]


def cliflo(separator, zone, stamp):
    def layout(series, folder):
        rows = list(series.itertuples())
        lines = [
            "Station information:",
            "Name|Agent Number|Network Number|Latitude (dec.deg)|Longitude (dec.deg)|Height (m)",
            "Mill, Upper|123|A1|-41.5|173.25|9",
            "",
            "Max Gust: Hourly",
            f"Station|Date({zone})|Dir(DegT)|Speed(kt)|Period(Hrs)|Freq",
            *(f"Mill, Upper|{stamp(r)}|10|60|1|H" for r in rows),
            "",
            "Surface Wind: Hourly",
            f"Station|Date({zone})|Dir(DegT)|Speed(kt)|Dir StdDev|Spd StdDev|Period(Hrs)|Freq",
            *(f"Mill, Upper|{stamp(r)}|{r.d}|{r.s * 3600 / 1852:.5f}|-|-|1|H" for r in rows),
            "",
            "Max_min: Hourly",
            f"Station|Date({zone})|Tmax(C)|Period(Hrs)|Tgmin(C)|Period(Hrs)|Tmean(C)|Freq",
            *(f"123|{stamp(r)}|30|1|-9|1|{r.c}|H" for r in rows),
            "",
            "UserName is = private",
        ]
        (folder / "cliflo.txt").write_bytes("\n".join(lines).replace("|", separator).encode())
        return [folder / "cliflo.txt"]

    return layout


def local(row):
    return row.end.tz_localize("+12:00").tz_convert("Pacific/Auckland")


def canterbury(series, folder):
    minutes = [series.assign(end=series.end - pd.Timedelta(minutes=m)) for m in range(0, 60, 10)]
    header = (
        "DateTime,StationName,Temperature @6m,Wind Max,Wind Direction,Wind Speed,Temperature @2m"
    )

    def line(r):
        clock = f"{r.end.hour % 12 or 12}:{r.end:%M}:00 {'AM' if r.end.hour < 12 else 'PM'}"
        return f"{r.end.day}/{r.end:%m/%Y} {clock},Mill,{r.c + 1},20,{r.d},{r.s},{r.c}"

    return [
        write(folder / "a.csv", header, pd.concat(minutes).sample(frac=1, random_state=1), line)
    ]


def long_table(series, folder):
    def lines(r):
        day, clock = day_ending(r, "0:00")
        readings = [("WS", r.s * 3.6, "km/h"), ("WD", r.d, "deg"), ("Air temp", r.c, "C")]
        readings += [("Wind gust", 50, "km/h"), ("Soil temperature", 9, "C")]
        return "\n".join(f"MIL,{day:%d/%m/%Y},{clock},{n},{v},{u}" for n, v, u in readings)

    path = write(folder / "a.csv", "Site,Date,Time,Parameter,Value,Units", series, lines)
    header, *rows = path.read_text("utf-8").splitlines()
    path.write_text("\n".join([header, *sorted(rows, key=lambda row: row.split(",")[3])]), "utf-8")
    return [path]


def long_table_by_time(series, folder):
    def lines(r):
        day, clock = day_ending(r, "0:00")
        readings = [("Wind speed", r.s), ("Wind direction", r.d), ("Temperature", r.c)]
        return "\n".join(f"MIL,{day:%d/%m/%Y},{clock},{name},{value}" for name, value in readings)

    return [write(folder / "a.csv", "Site,Date,Time,Parameter,Value", series, lines)]


def hilltop(series, folder):
    def measurement(name, items, values, kind="StdSeries"):
        info = "".join(
            f'<ItemInfo ItemNumber="{n}"><ItemName>{item}</ItemName>'
            f"<Units>{unit}</Units></ItemInfo>"
            for n, (item, unit) in enumerate(items.items(), 1)
        )
        data = "".join(
            f"<E><T>{r.end.isoformat()}</T>"
            + "".join(f"<I{n}>{value}</I{n}>" for n, value in enumerate(values(r), 1))
            + "</E>"
            for r in series.itertuples()
        )
        return (
            f'<Measurement SiteName="Taupō"><DataSource Name="{name}"><TSType>{kind}</TSType>{info}'
            f'</DataSource><Data DateFormat="Calendar">{data}<Gap/></Data></Measurement>'
        )

    parts = [
        measurement("Wind", {"Speed": "km/hr", "Direction": "deg"}, lambda r: [r.s * 3.6, r.d]),
        measurement("Soil", {"Temperature": "°C"}, lambda r: [9]),
        measurement("Air Temperature", {"Air Temperature": "°C"}, lambda r: [r.c]),
        measurement("Air Temperature", {"Air Temperature": ""}, lambda r: [600], "StdQualSeries"),
    ]
    xml = f'<?xml version="1.0" ?><Hilltop>{"".join(parts)}</Hilltop>'
    (folder / "a.xml").write_text(xml, "utf-8")
    return [folder / "a.xml"]


def era5_grid(series, spacing=0.25):
    """The series is at the middle of nine points."""

    def field(values, units, long_name):
        grid = np.full((len(series), 3, 3), 5.0)
        grid[:, 1, 1] = values
        return (
            ("valid_time", "latitude", "longitude"),
            grid,
            {"units": units, "long_name": long_name},
        )

    to = np.radians(series.d + 180)
    steps = spacing * np.arange(-1, 2)
    return xr.Dataset(
        {
            "u100": field(30, "m s**-1", "100 metre U wind component"),
            "u10": field(series.s * np.sin(to), "m s**-1", "10 metre U wind component"),
            "v10": field(series.s * np.cos(to), "m s**-1", "10 metre V wind component"),
            "d2m": field(270, "K", "2 metre dewpoint temperature"),
            "skt": field(270, "K", "Skin temperature"),
            "t2m": field(series.c + 273.15, "K", "2 metre temperature"),
        },
        {"valid_time": utc(series).to_numpy(), "latitude": -41.5 - steps, "longitude": 173 + steps},
    )


def era5(engine):
    def layout(series, folder):
        era5_grid(series).to_netcdf(folder / f"{engine}.nc", engine=engine)
        return [folder / f"{engine}.nc"]

    return layout


def era5_zipped(series, folder):
    path = era5("h5netcdf")(series, folder)[0]
    (folder / "a.nc.gz").write_bytes(gzip.compress(path.read_bytes()))
    return [folder / "a.nc.gz"]


def era5_by_variable(series, folder):
    """The older layout, in which final and provisional hours lie along `expver`."""
    grid = era5_grid(series).rename(valid_time="time")
    is_final = grid.time < grid.time[30]
    grid = xr.concat([grid.where(is_final), grid.where(~is_final)], pd.Index([1, 5], name="expver"))
    paths = [folder / f"{name}.nc" for name in ("t2m", "v10", "u10")]
    for path in paths:
        grid[[path.stem]].to_netcdf(path, engine="scipy")
    return paths


def workbook(series, folder):
    when = {"Date": series.end.dt.date, "Time": series.end.dt.time}
    with pd.ExcelWriter(folder / "a.xlsx", engine="xlsxwriter") as book:
        pd.DataFrame({"Site": ["Mill", "Weir"]}).to_excel(book, sheet_name="Sites", index=False)
        wind = pd.DataFrame({**when, "Speed m/s": series.s, "Dir": series.d})
        wind.to_excel(book, sheet_name="Wind", index=False, startrow=2)
        air = pd.DataFrame({"When": series.end, "Air temp": series.c})
        air.to_excel(book, sheet_name="Air", index=False)
    return [folder / "a.xlsx"]


def overlapping(series, folder):
    (folder / "other").mkdir(exist_ok=True)
    return [*LAYOUTS["openair"](series[20:], folder), *datahub(series[:40], folder / "other")]


def table(header, line, **options):
    return lambda series, folder: [write(folder / "a.csv", header, series, line, **options)]


LAYOUTS = {
    "DataHub": datahub,
    "DataHub zipped": datahub_zipped,
    "CliFlo comma": cliflo(",", "NZST", lambda r: f"{r.end:%Y,%b,%d,%H}"),
    "CliFlo tab": cliflo("\t", "NZST", lambda r: f"{r.end:%Y,%m,%d,%H}"),
    "CliFlo UTC": cliflo(",", "UTC", lambda r: f"{utc(r):%Y%m%d:%H%M}"),
    "CliFlo local": cliflo("\t", "local", lambda r: f"{local(r):%d/%m/%y %H:%M}"),
    "CliFlo time apart": cliflo(",", "NZST)|Time(NZST", lambda r: f"{r.end:%Y%m%d|%H%M}"),
    "Canterbury": canterbury,
    "long": long_table,
    "long by time": long_table_by_time,
    "Hilltop": hilltop,
    "ERA5": era5("h5netcdf"),
    "ERA5 classic": era5("scipy"),
    "ERA5 gzip": era5_zipped,
    "ERA5 by variable": era5_by_variable,
    "ERA5 table": table(
        "valid_time,u10,v10,d2m,t2m",
        lambda r: (
            f"{utc(r)},{-r.s * np.sin(np.radians(r.d))},{-r.s * np.cos(np.radians(r.d))},270,"
            f"{r.c + 273.15}"
        ),
    ),
    "long with numbered results": table(
        "Time,Measurement,Measurement units,Result ID,Result",
        lambda r: (
            f"{r.end},Wind speed,km/h,1,{r.s * 3.6}\n{r.end},Wind direction,deg,2,{r.d}\n"
            f"{r.end},Temperature,degC,3,{r.c}"
        ),
    ),
    "workbook": workbook,
    "overlapping": overlapping,
    "openair": table(
        '"","date","ws","wd","air_temp"', lambda r: f'"{r.Index}",{r.end - HOUR},{r.s},{r.d},{r.c}'
    ),
    "offsets": table(
        "time,wind_speed_ms,wind_from_deg,temperature_c",
        lambda r: f"{local(r).isoformat()},{r.s},{r.d},{r.c}",
    ),
    "24:00": table(
        "Mill mast\r\n\r\nDate;Time;Wind Speed (km/h);Wind Direction (°);Air Temp (°C)",
        lambda r: (
            "{:%d/%m/%Y};{};".format(*day_ending(r))
            + f"{r.s * 3.6:.2f};{r.d};{r.c}".replace(".", ",")
        ),
        encoding="cp1252",
    ),
    "logger": table(
        '"TOA5","Mill","CR1000"\r\n"TIMESTAMP","RECORD","PTemp_C","AirTC_Avg","WS_ms_Avg","WS_ms_Max",'
        '"WindDir"\r\n"TS","RN","Deg C","Deg C","meters/second","meters/second","degrees"\r\n'
        '"","","Smp","Avg","Avg","Max","Smp"',
        lambda r: f'"{r.end}",{r.Index},20,{r.c},{r.s},30,{r.d}',
    ),
    "two header rows and a summary": table(
        "Date Time,Wind,,,Temperature,\r\n,Gust,Speed (mph),Direction,Soil,Air (°F)",
        lambda r: f"{r.end:%d-%b-%y %H:%M},50,{r.s / 0.44704},{r.d},9,{r.c * 1.8 + 32}",
        footer="Minimum,1,1,1,1,1\r\nMinDate,1/1/2021,1/1/2021,1/1/2021,1/1/2021,1/1/2021",
    ),
    "calendar columns": table(
        "Year,Month,Day,Hour,WSPD,WDIR,TEMP", lambda r: f"{r.end:%Y,%m,%d,%H},{r.s},{r.d},{r.c}"
    ),
    "zone above the header": table(
        "latitude,longitude,elevation,timezone\r\n-41.5,173.25,9,GMT\r\n\r\n"
        "time,temperature_2m (°C),wind_speed_10m (km/h),wind_direction_10m (°)",
        lambda r: f"{utc(r):%Y-%m-%dT%H:%M},{r.c},{r.s * 3.6},{r.d}",
    ),
    "zone on each row": table(
        "Date,Time,Time zone,WS,WD,Temp",
        lambda r: f"{local(r):%Y-%m-%d,%H:%M,%Z},{r.s},{r.d},{r.c}",
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
@settings(max_examples=2, phases=[Phase.explicit, Phase.generate])  # shrinking takes minutes
@example(seed=1, start="2021-09-25")
@given(
    seed=st.integers(0, 1_000),
    # Across each change of the clocks, a leap day and a new year.
    start=st.sampled_from(["2021-04-03", "2021-09-25", "2020-02-28", "2019-12-31"]),
)
def test_random_series_come_back_from_each_layout(tmp_path, layout, seed, start):
    series = invent(seed, start)
    hours = read(*LAYOUTS[layout](series, tmp_path)).hours
    assert hours.index.equals(pd.date_range(start, periods=len(series), freq="h", tz="+12:00"))
    expected = series.assign(d=series.d % 360)[["s", "d", "c"]]
    np.testing.assert_allclose(hours[COLUMNS], expected, atol=1e-3)


@pytest.mark.parametrize("layout", ["CliFlo comma", "CliFlo tab", "zone above the header"])
def test_the_position_comes_from_the_file_unless_the_study_gives_it(tmp_path, layout, log):
    files = LAYOUTS[layout](invent(1), tmp_path)
    record = read(*files, longitude=173.0)
    assert (record.latitude, record.longitude) == (-41.5, 173.0)
    assert "private" not in repr(log)


def test_local_time_has_daylight_saving_though_the_study_gives_an_offset(tmp_path):
    files = LAYOUTS["CliFlo local"](invent(1, "2021-01-14"), tmp_path)
    assert str(read(*files, timezone="+12:00").hours.index[0]) == "2021-01-14 00:00:00+12:00"


def test_a_grid_past_180_degrees_gives_the_nearest_point_on_land(tmp_path, log):
    series = invent(1)
    grid = era5_grid(series).assign_coords(longitude=[183.25, 183.5, 183.75])
    grid.where(grid.longitude < 183.6).to_netcdf(tmp_path / "a.nc", engine="h5netcdf")
    record = read(tmp_path / "a.nc", latitude=-41.5, longitude=-176.3)
    assert log.readings[0].facts["position"] == "-41.5000, -176.5000"
    np.testing.assert_allclose(record.hours["temperature_c"], series.c, atol=1e-3)


def test_a_wide_grid_needs_the_town_and_gives_its_nearest_point(tmp_path):
    series = invent(1)
    era5_grid(series, spacing=2).to_netcdf(tmp_path / "a.nc", engine="h5netcdf")
    with refused("wide_grid", 9, file="a.nc"):
        read(tmp_path / "a.nc")
    hours = read(tmp_path / "a.nc", latitude=-41.4, longitude=173.1).hours
    np.testing.assert_allclose(hours["temperature_c"], series.c, atol=1e-3)


@pytest.mark.parametrize(("latitude", "is_far"), [(-41.6, False), (-42.5, True)])
def test_a_lone_point_that_is_far_from_the_town_is_warned_of(tmp_path, log, latitude, is_far):
    era5_grid(invent(1)).isel(latitude=1, longitude=1).to_netcdf(tmp_path / "a.nc", engine="scipy")
    read(tmp_path / "a.nc", latitude=latitude, longitude=173.0)
    assert noted(log, "warning", "grid_point_far", 111) == is_far  # a degree of latitude, in km


@pytest.mark.parametrize("layout", ["Hilltop", "ERA5", "ERA5 classic", "workbook"])
def test_a_download_that_was_cut_short_is_refused(tmp_path, layout):
    (path,) = LAYOUTS[layout](invent(1), tmp_path)
    assert weather_headings(path) is not None
    path.write_bytes(path.read_bytes()[:2_000])
    with refused("damaged", file=path.name):
        read(path)


@pytest.mark.parametrize("pattern", ["cliflo_comma*", "cliflo_tab*", "council*", "datahub*"])
def test_each_sample_gives_the_expected_hours(real_data, pattern):
    expected = pd.read_csv(real_data / "layouts/sample_expected.csv", index_col=0, parse_dates=True)
    hours = read(*(real_data / "layouts").glob(f"sample_{pattern}")).hours
    assert hours.index.equals(expected.index)
    np.testing.assert_allclose(hours[COLUMNS], expected, atol=1e-9)


def test_raw_rangiora_gives_the_independent_hourly_means_to_their_rounding(real_data):
    folder = real_data / "weather"
    expected = pd.read_csv(folder / "rangiora_hourly_2015-08_09.csv", index_col=0, parse_dates=True)
    hours = read(folder / "ecan_rangiora_2015-08_09.csv").hours.dropna(subset="wind_speed_ms")
    assert hours.index.equals(expected.index)
    for column, rounding in zip(expected, [0.005, 0.5, 0.005, 0.05], strict=True):
        np.testing.assert_allclose(hours[column], expected[column], atol=rounding + 1e-4)


def test_canterburys_new_headings_give_the_same_september(real_data, log):
    old, new = (
        read(real_data / "weather" / f"ecan_rangiora_2015-{name}.csv").hours[COLUMNS]
        for name in ("08_09", "09_new_headings")
    )
    assert "temperature from 'Temperature 2m (DegC)'" in log.readings[1].facts["columns"]
    # The newer file has blanks where the older has temperatures below zero.
    assert [note.code for note in log.notes if note.kind == "warning"] == ["frosts_blanked"]
    assert noted(log, "warning", "frosts_blanked", 7)
    shared = old[old["temperature_c"] > 2].dropna().index.intersection(new.dropna().index)
    assert len(shared) > 500
    np.testing.assert_allclose(new.loc[shared], old.loc[shared], atol=0.01)


def test_aucklands_false_zone_is_noticed_and_can_be_overruled(real_data, log):
    path = real_data / "weather/auckland_glen_eden_2016-2021.csv.gz"
    hours = read(path, timezone="+12:00", overrule_timezone=True, wind_speed_unit="m/s").hours
    assert not [note for note in log.notes if note.kind == "warning"]
    # The file has 0 °C for these ten summer days.
    assert hours.loc["2018-02-23":"2018-03-04 22:00", "temperature_c"].isna().all()
    read(path)
    assert noted(log, "warning", "zone_against_sun")


def test_aucklands_long_table_is_month_first_with_midnight_last(real_data, tmp_path):
    others = LAYOUTS["openair"](invent(1, "2018-01-01"), tmp_path)
    hours = read(real_data / "layouts/auckland_council_long_sample.csv", *others).hours
    in_the_file = [34.8, 6.1, 7.1, 4.6]
    assert hours["pm10_ug_m3"].iloc[[0, 22, 23, 24]].tolist() == in_the_file
