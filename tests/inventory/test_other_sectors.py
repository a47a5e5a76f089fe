"""Industry, outdoor burning and minor sources. Expected values are worked on paper, as shown."""

import pytest

from airshed.inventory.compute import compute_inventory
from builders import noted, texts

INDUSTRY = '[inventory.industry]\nactivity = "sites.csv"\nfactors = "factors.csv"'
PROCESSES = """process,unit,pm10,co | Coal boiler,kg/tonne,5,2 | Gas boiler,g/m3,0.1,
    | Cremator,g/hour,40, | Painting,g/litre,10,"""
SITE = "source,process,amount_per_day,amount_per_year,unit,season,pm10_kg_per_hour,hours_per_day | "
PLACED = "source,pm10_kg_per_day,longitude,latitude,easting,northing,release_height_m | "
FIRES = '[inventory.outdoor_burning]\nactivity = "fires.csv"\nfactors = "hamilton-2005"\n'


def test_activity_in_each_unit(compute, kg):
    sites = """A,Coal boiler,1.5,,tonnes,,, | B,Gas boiler,,365000,m³,,, | C,Cremator,3,,hours,,,
        | D,Painting,20,,L,,,"""
    inventory = compute(INDUSTRY, sites=SITE + sites, factors=PROCESSES)
    # The first is Waimate's equation 7.
    assert [kg(inventory, source=site) for site in "ABCD"] == pytest.approx([7.5, 0.1, 0.12, 0.2])


def test_a_measured_rate_takes_the_place_of_its_factor_alone(compute, kg):
    inventory = compute(INDUSTRY, sites=SITE + "A,Coal boiler,2,,t,,0.5,8", factors=PROCESSES)
    assert (kg(inventory), kg(inventory, pollutant="co")) == pytest.approx((0.5 * 8, 2 * 2))


def test_industry_by_season(compute, kg, log):
    rows = "A,,,,,winter,1,10 | A,,,,,spring,1,5 | A,,,,,summer,1,0 | A,,,,,autumn,1,5"
    inventory = compute(INDUSTRY, sites=SITE + rows, factors=PROCESSES)
    assert [kg(inventory, period=p) for p in ("winter", "oct", "jan")] == pytest.approx([10, 5, 0])
    assert kg(inventory, period="annual") == pytest.approx((92 * 10 + 91 * 5 + 92 * 5) / 365)
    assert not texts(log, "warning")


def test_a_season_that_is_not_given_is_not_taken_as_zero(compute, log):
    compute(INDUSTRY, sites=SITE + "School,,,,,winter,1,5 | Mill,,,,,,1,5", factors=PROCESSES)
    assert noted(log, "warning", "period_lacks_source", "the year", "January", "School")


def test_stacks(compute, log):
    rows = "Mill,1,173,-43,,,30 | Kiln,1,,,1570000,5180000, | Yard,1,,,,,"
    stacks = compute(INDUSTRY, sites=PLACED + rows, factors=PROCESSES).stacks
    assert stacks["source"].to_list() == ["Mill", "Kiln"]
    assert stacks["release_height_m"].to_list() == [30, 15]
    assert stacks.geometry.x.to_list() == pytest.approx(
        [1_600_000, 1_570_000]
    )  # NZTM's meridian is 173°
    assert noted(log, "assumed", "usual_stack_height", 15, "Kiln")


@pytest.mark.parametrize(
    ("sites", "expected"),
    [
        (SITE + "A,Coal boiler,2,,m3,,,", ("wrong_unit", "sites.csv", "row 2", "m3")),
        (
            SITE + "A,Coal boiler,2,,bags,,,",
            ("unknown_name", "sites.csv", "row 2, column 'unit'", "'bags'"),
        ),
        (SITE + "A,Coal boiler,2,,,,,", ("no_unit", "sites.csv", "row 2")),
        (SITE + "A,Coal boiler,,,,,,", ("no_amount", "sites.csv", "row 2")),
        (SITE + "A,,2,,t,,,", ("no_process", "sites.csv", "row 2")),
        (SITE + "A,,,,,winter,,", ("no_rate", "sites.csv", "row 2")),
        (
            SITE + "A,Coal boiler,2,700,t,,,",
            ("given_twice", "sites.csv", "row 2", "amount_per_year"),
        ),
        (SITE + "A,Coal boiler,,700,t,winter,,", ("year_in_season", "sites.csv", "row 2")),
        (
            SITE + "A,Cole boiler,2,,t,,,",
            ("no_factors", "sites.csv", "row 2", "Did you mean 'Coal boiler'?"),
        ),
        (SITE + "A,,,,,,1,", ("no_hours", "sites.csv", "row 2")),
        (
            SITE + "A,,,,,wintr,1,1",
            ("unknown_name", "sites.csv", "row 2, column 'season'", "Did you mean 'winter'?"),
        ),
        (PLACED + "A,1,173,,,,", ("half_position", "sites.csv", "row 2")),
        (
            PLACED + "All sites,2,,,,, | A,1,,,,, | Total Timber,1,,,,,",
            ("subtotal", "sites.csv", "row 2, column 'source'"),
        ),
        (PLACED + "A,1,-43,173,,,", ("too_high", "sites.csv", "row 2, column 'latitude'", "90")),
        (PLACED + "A,1,,,,,20", ("no_position", "sites.csv", "row 2")),
        (PLACED + "A,1,173,-43,,, | A,1,173,-44,,,", ("several_positions", "sites.csv", "row 2")),
    ],
)
def test_industry_refusals(refuses, sites, expected):
    refuses(expected, INDUSTRY, sites=sites, factors=PROCESSES)


def test_fires_by_volume_with_a_mix_of_waste(compute, kg):
    study = (
        FIRES + 'density_kg_m3 = 75\nmix_percent = { "garden waste" = 60, "Household waste" = 40 }'
    )
    inventory = compute(study, fires="fires_per_day,m3_per_fire | 10,2")
    assert (
        kg(inventory) == kg(inventory, period="annual") == pytest.approx(1.5 * (0.6 * 8 + 0.4 * 19))
    )


def test_fires_a_season_for_each_household_and_braziers(compute, kg, log):
    inventory = compute(
        FIRES.replace("hamilton-2005", "dargaville-2023"),
        fires="""source,season,households,fires_per_household,kg_per_fire,fuel_kg_per_day
        | ,winter,46,4,100, | ,summer,45,1,100, | Brazier,winter,,,,50 | Pizza oven,winter,,,,25""",
    )
    assert kg(inventory, source="Garden waste") == pytest.approx(46 * 4 / 92 * 100 * 8 / 1000)
    assert kg(inventory, period="feb") == pytest.approx(45 / 90 * 100 * 8 / 1000)
    assert kg(inventory) == pytest.approx(1.6 + 0.4 + 0.2)
    assert noted(log, "assumed", "garden_waste")


@pytest.mark.parametrize(
    ("extra", "fires", "expected"),
    [
        ("", "fires_per_day,m3_per_fire | 1,2", ("no_density", "fires.csv", "row 2")),
        ("", "season,fires_per_day | winter,1", ("no_amount", "fires.csv", "row 2")),
        (
            "",
            "fires_per_day,kg_per_fire,m3_per_fire | 1,2,2",
            ("given_twice", "fires.csv", "row 2", "kg_per_fire", "m3_per_fire"),
        ),
        (
            'mix_percent = { "Gardn waste" = 100 }',
            "season,fuel_kg_per_day | ,1",
            ("no_factors", None, "[inventory.outdoor_burning] mix_percent", "'Garden waste'?"),
        ),
    ],
)
def test_outdoor_burning_refusals(refuses, extra, fires, expected):
    refuses(expected, FIRES + extra, fires=fires)


def test_minor_sources_for_each_household(compute, refuses, kg):
    study = '[inventory.other]\nfactors = "taupo-thames-huntly-2009"'
    assert kg(compute(study, homes={"households": 1000})) == pytest.approx(0.07)
    refuses(("no_census_count", None, "[inventory]", "households"), study)


def test_eastings_are_nztm_where_the_areas_are_in_degrees(activity, log):
    """LINZ defines NZTM's origin: 173° E on the equator is 1,600,000 E, 10,000,000 N."""
    sites = PLACED + "Mill,1,,,1600000,5180000,20 | Kiln,1,172.5,-43.5,,,20"
    read = activity('[inventory.industry]\nactivity = "sites.csv"', sites=sites)
    stacks = compute_inventory(read, crs="EPSG:4326").stacks.to_crs(4326)
    assert stacks.geometry.x.tolist() == pytest.approx([173, 172.5])
    assert any("NZTM" in note.text for note in log.notes)
