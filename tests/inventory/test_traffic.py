"""Traffic. Expected values are worked on paper, as shown."""

import pytest
from shapely import LineString

from builders import layer, noted, warned

STUDY = '[inventory]\nhouseholds = 100\n[inventory.traffic]\nfactors = "factors.csv"\n'
TABLE = 'activity = "travel.csv"\n'
MATRICES = 'trips = "trips.csv"\ndistances = "km.csv"'
FLEET = "source,pm10,co | tailpipe,0.1,2 | brake and tyre,0.02, | road dust,0.01,"
BY_ROAD = """regime,congestion,pm10 | urban,A-B,0.1 | urban,E-F,0.4 | rural,free flow,0.05"""


@pytest.mark.parametrize(
    "travel",
    [
        "vkt_per_day = 2000",
        "vkt_per_household = 20",
        "district_vkt_per_day = 40000\ndistrict_percent = 5",
        MATRICES,  # 100 × 2 + 600 × 3, with the zones in another order
        "from_roads = true",  # 0.5 km × 1,000 + 1.5 km × 1,000
        TABLE,
    ],
)
def test_each_way_to_the_distance(compute, kg, travel):
    roads = layer(
        LineString([(0, 0), (300, 400)]),
        LineString([(0, 0), (1500, 0)]),
        vehicles_per_day=[1000, 1000],
    )
    inventory = compute(
        STUDY + travel,
        roads=roads,
        factors=FLEET,
        trips="zone,A,B | A,0,100 | B,600,0",
        km="zone,B,A | B,0,3 | A,2,0",
        travel="vehicle,vkt_per_day,vkt_per_household | Car,1500, | Truck,,5",
    )
    assert inventory.vkt_per_day == pytest.approx(2000)
    assert kg(inventory) == kg(inventory, period="annual") == pytest.approx(0.2 + 0.04 + 0.02)
    assert kg(inventory, pollutant="co") == pytest.approx(4)


def test_factors_by_regime_and_congestion(compute, kg):
    travel = """area,regime,congestion,vkt_per_day | Centre,urban,congested,1000
        | Centre,Urban,LOS A-B,2000 | Edge,rural,free flow,4000"""
    inventory = compute(STUDY + TABLE, factors=BY_ROAD, travel=travel)
    assert kg(inventory, area="Centre") == pytest.approx(0.4 + 0.2)
    assert kg(inventory, area="Edge") == pytest.approx(0.2)


def test_factors_by_vehicle_and_fuel_take_the_closest_fit(compute, kg):
    inventory = compute(
        STUDY + TABLE + "vkt_per_day = 1000",
        factors="vehicle,fuel,pm10,co | ,,0.01,5 | ,diesel,0.1, | Truck,diesel,0.5,",
        travel="vehicle,fuel,share_percent | Car,petrol,70 | Car,diesel,20 | Truck,diesel,10",
    )
    assert kg(inventory, source="Car: tailpipe") == pytest.approx(0.007 + 0.02)
    assert kg(inventory, source="Truck: tailpipe") == pytest.approx(0.05)
    assert kg(inventory, pollutant="co") == pytest.approx(5)


@pytest.mark.parametrize(
    ("travel", "share"), [(TABLE, ""), ("vkt_per_day = 10000\n", ", vkt_percent = 25")]
)
def test_sox_from_sulphur(compute, kg, travel, share):
    """2,500 km × 80 g/km × 0.01% is 20 g of sulphur, and twice that of SO2."""
    inventory = compute(
        f"{STUDY}{travel}sulphur.diesel = {{ sulphur_percent = 0.01, fuel_g_per_km = 80{share} }}",
        factors=FLEET,
        travel="fuel,vkt_per_day | petrol,7500 | diesel,2500",
    )
    assert kg(inventory, pollutant="sox") == pytest.approx(0.04, rel=0.001)


def test_what_is_assumed_and_left_out(compute, kg, log):
    roads = layer(*[LineString([(0, 0), (1000, 0)])] * 2, vehicles_per_day=[1000, None])
    study = STUDY + 'from_roads = true\nregime = "urban"'
    assert kg(compute(study, roads=roads, factors=BY_ROAD)) == pytest.approx(0.1)
    assert noted(log, "assumed", "free_flow")
    assert noted(log, "warning", "roads_uncounted", 1, 2)
    compute(study, roads=roads, factors=FLEET)
    assert noted(log, "assumed", "conditions_unheeded", "regime")


def test_warnings(compute, kg, log):
    inventory = compute(
        STUDY + TABLE + "vkt_per_day = 90000",
        factors="pm10 | 7.97",
        travel="vehicle,share_percent | Car,60 | Truck,30",
    )
    assert kg(inventory, source="Truck: tailpipe") == pytest.approx(30 * 7.97)
    for expected in [("shares_scaled", 90), ("unusual_travel", 900), ("unusual_factor", 7.97)]:
        assert warned(log, expected)


@pytest.mark.parametrize(
    ("study", "tables", "expected"),
    [
        (
            "",
            {},
            (
                "value_error",
                "study.toml",
                "line 3, [inventory.traffic]",
                "vkt_per_day, vkt_per_household",
            ),
        ),
        (
            "vkt_per_day = 5\nvkt_per_household = 5",
            {},
            (
                "value_error",
                "study.toml",
                "line 3, [inventory.traffic]",
                "vkt_per_day and vkt_per_household",
            ),
        ),
        (
            "district_percent = 5",
            {},
            ("value_error", "study.toml", "line 3, [inventory.traffic]", "and district_percent"),
        ),
        ("from_roads = true", {}, ("no_counts", None, "[inventory.traffic] from_roads")),
        (
            "vkt_per_day = 5",
            {"factors": BY_ROAD},
            ("no_factors", None, "[inventory.traffic] regime", "regime"),
        ),
        (
            'vkt_per_day = 5\nregime = "urbn"',
            {"factors": BY_ROAD},
            ("no_factors", None, "[inventory.traffic] regime", "Did you mean 'urban'?"),
        ),
        (
            TABLE,
            {"travel": "vehicle,share_percent | Car,100"},
            ("no_distance", "travel.csv", "row 2"),
        ),
        (
            TABLE + "vkt_per_day = 5",
            {"travel": "vehicle,vkt_per_day | Car,5"},
            ("no_shares", "travel.csv", "row 2"),
        ),
        (
            TABLE + "vkt_per_day = 5",
            {"travel": "vehicle,share_percent | Car,0"},
            ("no_shares", "travel.csv", None),
        ),
        (
            TABLE,
            {"travel": "vehicle,vkt_per_day | Cars total,5 | Car,5"},
            ("subtotal", "travel.csv", "row 2"),
        ),
        (MATRICES, {"km": "zone,A,C | A,0,1 | C,1,0"}, ("unlike_zones", "km.csv", None, "B and C")),
        (
            MATRICES,
            {"km": "zone,A,B | A,0, | B,1,0"},
            ("no_distance", "km.csv", None, "A to zone B"),
        ),
        (MATRICES, {"km": "zone,A,B | A,0,1 | C,1,0"}, ("unlike_zones", "km.csv", None, "B and C")),
        (
            "vkt_per_day = 5\nsulphur.diesel = { sulphur_percent = 1, fuel_g_per_km = 80 }",
            {},
            ("no_travel", None, "[inventory.traffic] sulphur", "diesel"),
        ),
    ],
)
def test_refusals(refuses, study, tables, expected):
    usual = {"factors": FLEET, "trips": "zone,A,B | A,0,1 | B,1,0"}
    refuses(expected, STUDY + study, **usual | tables)
