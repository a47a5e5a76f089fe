"""Input that would have no effect, or twice its effect. Amounts are worked on paper."""

import geopandas as gpd
import pytest
import shapely

from builders import noted, texts

HEATING = '[inventory.heating]\nactivity = "heating.csv"\nfactors = ["dargaville-2023", "own.csv"]'
FUEL = "source,fuel,fuel_kg_per_day | Open fire,wood,1000 | Pre 2006 wood burner,wood,2000"
INDUSTRY = '[inventory.industry]\nactivity = "industry.csv"'


def codes(log):
    return [note.code for note in log.notes if note.kind == "warning"]


@pytest.mark.parametrize(
    ("row", "is_lost"),
    [
        ("Wood burner,wood", True),
        ("Pre 2006 wod burnr,wood", True),
        ("Pre 2006 wood burner,pine", True),
        ("Pre-2006 burners,wood", False),
        ("2006-2018 wood burner,wood", False),  # it replaces a class that this town lacks
        ("Wood-fired cooker,wood", False),
    ],
)
def test_an_own_heating_factor_that_fits_nothing(compute, log, row, is_lost):
    compute(HEATING, heating=FUEL, own=f"source,fuel,pm10 | {row},12")
    assert codes(log) == ["own_factor_unused"] * is_lost


def test_an_added_source_that_is_used(compute, kg, log):
    found = compute(
        HEATING, heating=f"{FUEL} | Brazier,wood,500", own="source,fuel,pm10 | Brazier,wood,6"
    )
    assert kg(found, source="Brazier") == 3
    assert not codes(log)


def test_own_factors_that_a_later_set_replaces(compute, log):
    study = HEATING.replace('"dargaville-2023", "own.csv"', '"own.csv", "dargaville-2023"')
    compute(study, heating=FUEL, own="source,fuel,pm10 | Open fire,wood,6")
    assert codes(log) == ["own_factor_unused"]


@pytest.mark.parametrize(("vehicle", "is_lost"), [("Bus", False), ("Buses and coaches", True)])
def test_an_own_traffic_factor(compute, log, vehicle, is_lost):
    study = '[inventory.traffic]\nactivity = "travel.csv"\nfactors = ["dargaville-2023", "own.csv"]'
    own = f"vehicle,pm10 | {vehicle},0.5"
    compute(study, travel="vehicle,vkt_per_day | Bus,1000 | Car,9000", own=own)
    assert codes(log) == ["own_factor_unused"] * is_lost


@pytest.mark.parametrize(("process", "is_lost"), [("Kiln", False), ("Drier", True)])
def test_an_own_industrial_factor(compute, log, process, is_lost):
    study = f'{INDUSTRY}\nfactors = ["dargaville-2023", "own.csv"]'
    industry = "source,process,amount_per_day,unit,pm10_kg_per_day | Mill,Kiln,100,kg, | Yard,,,,2"
    own = "process,unit,pm10 | Kiln,g/kg,1" + f" | {process},g/kg,2" * is_lost
    compute(study, industry=industry, own=own)
    assert codes(log) == ["own_factor_unused"] * is_lost


@pytest.mark.parametrize(
    ("second", "is_doubled"),
    [
        ("12.5,1800000,5700000,18", True),
        ("12.52,1800020,5700010,", True),
        ("30,1800000,5700000,18", False),
        ("12.5,1800000,5700000,30", False),
        ("12.5,1800400,5700000,18", False),
    ],
)
def test_one_stack_under_two_names(compute, log, second, is_doubled):
    headings = "source,pm10_kg_per_day,easting,northing,release_height_m"
    compute(INDUSTRY, industry=f"{headings} | Mill,12.5,1800000,5700000,18 | Works,{second}")
    assert codes(log) == ["stack_listed_twice"] * is_doubled
    assert noted(log, "warning", "stack_listed_twice", "'Mill'", "'Works'") == is_doubled


def test_one_stack_in_totals_under_two_names(compute, log):
    rows = (f"industry,{name},pm10,4,175.9,-38.7" for name in ("Mill", "Works"))
    totals = " | ".join(["sector,source,pollutant,kg_per_day,longitude,latitude", *rows])
    compute('[inventory]\ntotals = "totals.csv"', totals=totals)
    assert codes(log) == ["stack_listed_twice"]


@pytest.mark.parametrize(
    ("others", "share"),
    [
        ([[(0, 0), (1000, 0)]], "50%"),
        ([[(1000, 0), (300, 0)], [(300, 0), (0, 0)]], "50%"),
        ([[(0, 0), (1000, 0)]] * 2, "67%"),
        ([[(0, 8), (1000, 8)]], ""),  # the other side of a divided road
        ([[(1000, 0), (2000, 0)]], ""),
        ([[(500, -500), (500, 500)]], ""),  # a crossing, in the middle of both
    ],
)
def test_roads_drawn_twice_in_the_total(compute, log, others, share):
    lines = [shapely.LineString(line) for line in [[(0, 0), (1000, 0)], *others]]
    roads = gpd.GeoDataFrame(geometry=lines, crs=2193).assign(vehicles_per_day=5_000)
    study = '[inventory.traffic]\nfrom_roads = true\nfactors = "dargaville-2023"'
    compute(f'{study}\n[roads]\nfile = "unread.gpkg"', roads=roads)
    assert codes(log) == ["roads_drawn_twice"] * bool(share)
    assert share in texts(log, "warning")


@pytest.mark.parametrize(
    ("status", "warns"), [("Surrendered", True), ("Active", False), ("", False)]
)
def test_a_factory_that_is_marked_as_closed(compute, log, status, warns):
    compute(INDUSTRY, industry=f"source,Consent status,pm10_kg_per_day | Mill,{status},5")
    assert codes(log) == ["marked_closed"] * warns


@pytest.mark.parametrize(
    ("own", "expected"),
    [
        ("source,fuel,PM10 (lb/ton),CO | Stove,wood,6,100", ["unread_column"]),
        ("source,fuel,PM10,PM 2.5 factor | Stove,wood,6,5", ["unread_column"]),
        ("source,fuel,PM10,PM10 source,pm1_0 factor | Stove,wood,6,A test,3", []),
        ("Emission factors (g/MJ) | source,fuel,PM10 | Stove,wood,0.5", ["factor_unit"]),
        ("Emission factors (kg/tonne) | source,fuel,PM10 | Stove,wood,6", []),
        ("source,fuel,unit,PM10,BaP (mg/kg) | Stove,wood,g/kg,6,2", ["factor_unit"]),
    ],
)
def test_what_a_table_of_factors_says_is_heeded(compute, log, own, expected):
    study = '[inventory.heating]\nactivity = "heating.csv"\nfactors = "own.csv"'
    compute(study, heating="source,fuel,fuel_kg_per_day | Stove,wood,1000", own=own)
    assert codes(log) == expected


def test_a_column_of_units_may_be_headed_in_the_plural(compute, kg):
    own = "source,fuel,pm10,Units | Open fire,wood,12000,mg/kg"
    assert kg(compute(HEATING, heating=FUEL, own=own), source="Open fire") == 12


@pytest.mark.parametrize("heading", ["pm10_g_per_s", "Stack height"])
def test_an_industrial_column_that_was_not_read(compute, log, heading):
    industry = f"source,nox_kg_per_day,easting,northing,{heading} | Mill,2,1800000,5700000,40"
    compute(INDUSTRY, industry=industry)
    assert codes(log) == ["unread_column"]


def test_an_empty_column_of_periods_does_not_hide_the_seasons(refuses):
    totals = "sector,pollutant,period,season,kg_per_day | heating,pm10,,summer,3"
    refuses(
        ("misnamed_column", "totals.csv", "column 'season'"),
        '[inventory]\ntotals = "totals.csv"',
        totals=totals,
    )
