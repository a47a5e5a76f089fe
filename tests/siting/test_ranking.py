"""Towns laid out so that the right answer is plain from the map."""

import numpy as np
import pandas as pd
import pytest
import shapely

from airshed.dispersion.settings import Dispersion
from airshed.siting.air import SitingOptions
from airshed.siting.candidates import describe_spot
from airshed.siting.constraints import Constraints
from airshed.siting.ranking import rank_sites
from airshed.siting.settings import Robustness, Selection
from airshed.weather.analysis import stated_hours
from airshed.weather.settings import Episodes, StatedWind
from builders import (
    EAST,
    NORTH,
    gridded,
    hours,
    inventory,
    layer,
    mixed_hours,
    noted,
    points,
    refused,
    squares,
)

SOURCE = shapely.box(-100, -100, 100, 100)
COUNTRY = shapely.box(-1000, -600, 1000, 600)
WEST_AND_EAST = {"West": (-400, 0), "East": (400, 0)}


@pytest.fixture
def village():
    """A lone source at the origin."""
    return gridded(layer(SOURCE, COUNTRY - SOURCE, wood=[60, 0]))


def by_night(*directions):
    """A record whose wind holds each direction from one noon to the next."""
    return hours(np.repeat(directions, 24), days=len(directions), start="2020-06-01 12:00")


PLUME = Dispersion(model="plume")  # where the paper answer needs each hour to stand alone


def ranked(town, weather, sites, **options):
    return rank_sites(town, weather, sites, SitingOptions(**options)).sites.set_index("name")


def test_a_site_downwind_of_a_lone_source_is_all_but_sure(village):
    siting = rank_sites(village, mixed_hours(days=30), points(**WEST_AND_EAST, North=(0, 400)))
    first = siting.sites.iloc[0]
    assert (first["name"], first["rank_best"], first["rank_worst"]) == ("West", 1, 1)
    assert first["p_best"] > 0.99
    assert not siting.sites["tied_with_first"].any()
    assert first["score_low_ug_m3"] < first["score_ug_m3"] < first["score_high_ug_m3"]
    assert first["hotspot_bearing_deg"] == pytest.approx(90, abs=3)
    assert first["hotspot_distance_m"] == pytest.approx(400, abs=40)
    assert first["hotspot_share"] == pytest.approx(1)


def test_sites_a_few_metres_apart_are_tied(village):
    sites = points(A=(-400, 0), B=(-403, 2), East=(400, 0))
    siting = rank_sites(village, mixed_hours(days=30), sites)
    assert siting.sites["tied_with_first"].tolist() == [True, True, False]
    assert siting.sites["p_best"].tolist() == pytest.approx([0.5, 0.5, 0])
    assert siting.sites["rank_worst"].tolist() == [2, 2, 3]


def test_p_best_is_the_binomial_chance_of_drawing_more_nights(village):
    """Three easterly nights and two westerly: P(3 or more of 5 at 0.6) = 0.683."""
    options = {"robustness": Robustness(draws=10_000), "dispersion": PLUME}
    sites = ranked(village, by_night(90, 90, 90, 270, 270), points(**WEST_AND_EAST), **options)
    assert sites["p_best"].tolist() == pytest.approx([0.683, 0.317], abs=0.015)
    assert sites["tied_with_first"].all()


def test_census_rounding_matters_only_where_counts_are_small():
    def p_best(wood):
        areas = squares((-600, 0), (500, 0), wood=wood)
        return ranked(gridded(areas), hours(0, 0), points(A=(-575, 25), B=(575, 25)))["p_best"]["A"]

    # On paper, for 6 and 3: B draws level in 4 of 81 pairs of errors, and ahead in 1.
    assert p_best([6, 3]) == pytest.approx(1 - 3 / 81, abs=0.015)
    assert p_best([600, 300]) == 1


def test_sector_totals_widen_the_score_interval(village):
    def width(percent):
        town = gridded(village.allocation.areas, inventory(uncertainty_percent=percent))
        site = ranked(town, by_night(90, 90), points(A=(-400, 0)), dispersion=PLUME).iloc[0]
        return (site["score_high_ug_m3"] - site["score_low_ug_m3"]) / site["score_ug_m3"]

    assert width(0) == pytest.approx(0, abs=0.01)
    assert width(20) == pytest.approx(2 * 1.645 * 0.2 / 1.96, rel=0.1)


def test_the_same_seed_gives_the_same_table(village):
    arguments = village, mixed_hours(days=5), points(A=(-400, 60), B=(-380, -130))
    pd.testing.assert_frame_equal(ranked(*arguments), ranked(*arguments))
    other = ranked(*arguments, robustness=Robustness(seed=2))
    assert not other["score_low_ug_m3"].equals(ranked(*arguments)["score_low_ug_m3"])


def test_the_regulations_two_tests(village):
    speed = np.repeat([1.0, 1.0, 1.0, 0.5, 5.0], 24)
    weather = hours(np.repeat([90, 90, 90, 270, 270], 24), speed, days=5)
    sites = ranked(village, weather, points(**WEST_AND_EAST), dispersion=PLUME)
    assert sites["share_of_days_worst"].to_dict() == {"West": 0.75, "East": 0.25}
    west, east = sites.loc["West"], sites.loc["East"]
    assert west["highest_day_ug_m3"] == pytest.approx(west["second_highest_day_ug_m3"], rel=0.1)
    assert east["highest_day_ug_m3"] > 2 * east["second_highest_day_ug_m3"]


def test_a_stated_wind_gives_no_probability(village):
    stated = stated_hours(StatedWind(wind_from_deg=270))
    siting = rank_sites(village, stated, points(**WEST_AND_EAST))
    assert siting.sites["name"].tolist() == ["East", "West"]
    assert "p_best" not in siting.sites
    assert siting.network is None
    assert "Turned 30° clockwise" in siting.sensitivity["case"].tolist()


def test_sensitivity_shows_the_winter_and_the_pollutant_that_move_the_choice():
    areas = layer(SOURCE, shapely.box(450, -50, 550, 50), COUNTRY, wood=[60, 0, 0], cars=[0, 1, 0])
    emissions = inventory(
        {},
        {"pollutant": "nox", "kg_per_day": 1.0},
        *({"sector": "traffic", "pollutant": gas} for gas in ("nox", "co")),
    )
    town = gridded(areas, emissions, census=areas[["wood", "cars"]], rules={"traffic": "cars"})
    weather = pd.concat([hours(90, days=10), hours(270, days=2, start="2021-06-01")])
    table = rank_sites(town, weather, points(**WEST_AND_EAST)).sensitivity.set_index("case")
    moved = table.loc[~table["holds"], "best_site"].to_dict()
    assert moved == {
        "2021 alone": "East",
        "NOx": "East",
    }  # CO lacks heating, so no site leads on it
    assert table.loc["2020 alone", "hours"] == 240
    assert {"Rural curves", "The plume model", "Wind below 3 m/s", "Emission density alone"} < set(
        table.index
    )


def test_shares_by_sector_and_local_density():
    emissions = inventory({}, {"sector": "traffic", "kg_per_day": 50.0})
    town = gridded(squares((0, 0), side=1000, wood=[60]), emissions)
    at_night = stated_hours(StatedWind(wind_from_deg=0), Episodes(hours=[2]))
    site = ranked(town, at_night, points(A=(500, 500)), dispersion=PLUME).iloc[0]
    heating, traffic = 100 * 0.15 / 8, 50 / 24
    assert site["share_heating"] == pytest.approx(heating / (heating + traffic))
    assert site["local_density_kg_day_km2"] == pytest.approx(150)


def test_the_best_spot_in_grounds_is_the_end_nearest_the_smoke(village):
    grounds = layer(shapely.box(-40, 200, 40, 500), name=["School"])
    siting = rank_sites(village, hours(180), grounds)
    assert siting.sites["spot"].item() == "south end"
    assert siting.sites.geometry[0].y - NORTH == pytest.approx(210, abs=8)
    assert len(siting.grounds) == 1


@pytest.mark.parametrize(
    ("xy", "words"), [((50, 40), "middle"), ((98, 78), "north-east corner"), ((2, 44), "west end")]
)
def test_spots_are_described(xy, words):
    assert describe_spot(np.array(xy), shapely.box(0, 0, 100, 80)) == words


def test_the_best_spot_keeps_clear_of_roads_if_it_can(village):
    grounds = layer(shapely.box(-40, 200, 40, 500), name=["School"])
    road = Constraints(roads=layer(shapely.LineString([(-99, 190), (99, 190)])), from_roads_m=50)
    site = ranked(village, hours(180), grounds, constraints=road).iloc[0]
    assert site["meets_constraints"]
    assert 50 < site["road_distance_m"] < 60


def test_a_site_that_fails_stays_in_the_table_with_the_reason(village):
    constraints = Constraints(
        roads=layer(shapely.LineString([(-220, -600), (-220, 600)])),
        from_roads_m=50,
        stacks=points(Mill=(-400, 80)),
        from_stacks_m=100,
        excluded_land=squares((-650, -50)),
    )
    sites = points(Road=(-200, 0), Stack=(-400, 0), Land=(-600, 0), Clear=(-800, 0))
    siting = rank_sites(village, hours(90), sites, SitingOptions(constraints=constraints))
    assert siting.sites[["name", "reason", "p_best"]].to_numpy().tolist() == [
        ["Clear", "", 1],
        ["Road", "20 m from a road (needs more than 50 m)", 0],
        ["Stack", "80 m from a stack (needs more than 100 m)", 0],
        ["Land", "on excluded land", 0],
    ]


def test_when_every_site_fails_the_user_is_warned(village, log):
    constraints = Constraints(excluded_land=layer(COUNTRY))
    options = SitingOptions(constraints=constraints)
    siting = rank_sites(village, hours(90), points(**WEST_AND_EAST), options)
    assert siting.sites["name"].tolist() == ["West", "East"]
    assert noted(log, "warning", "no_site_allowed")


def test_sites_outside_the_areas_are_counted_and_near_misses_named(village, log):
    sites = ranked(village, hours(90), points(In=(0, 0), Near=(1100, 0), Far=(9000, 0)))
    assert sites.index.tolist() == ["In"]
    assert noted(log, "left out", "sites_outside", 2, 3)
    assert noted(log, "warning", "sites_outside", "Near", 100)
    with refused("no_site_inside"):
        ranked(village, hours(90), points(Far=(9000, 0)))


def test_proposed_peaks_are_well_separated():
    town = gridded(squares((0, 0), (200, 0), (1500, 0), wood=[60, 57, 30]))
    sites = rank_sites(town, hours(0, 0)).sites
    assert (sites["easting"] - EAST).tolist() == pytest.approx([50, 1550], abs=30)
    assert sites["share_of_highest"][0] == pytest.approx(1, abs=0.005)


def test_a_network_takes_the_other_winds_peak_and_not_a_neighbour(village):
    sites = points(West=(-400, 0), Neighbour=(-420, 10), East=(400, 0), North=(0, 400))
    anywhere = Robustness(margin_percent=99.9)  # so that the first site is the choice
    options = SitingOptions(selection=Selection(choose=2), robustness=anywhere)
    network = rank_sites(village, by_night(90, 90, 90, 90, 270, 270, 180), sites, options).network
    assert network["name"].tolist() == ["West", "East"]
    assert network["nights_caught"].tolist() == pytest.approx([4 / 7, 6 / 7])


def test_existing_monitors_are_set_beside_the_worst_place(village, log):
    existing = points(Old=(-400, 0), Elsewhere=(90_000, 0))
    siting = rank_sites(village, hours(90), points(West=(-400, 0)), monitors=existing)
    assert siting.monitors["share_of_highest"].item() == pytest.approx(
        siting.sites["share_of_highest"].item()
    )
    assert siting.monitors["distance_to_highest_m"].item() == pytest.approx(320, abs=50)
    assert noted(log, "left out", "monitors_outside", "1", "2")


def test_a_lone_monitor_with_a_mistyped_position_is_named(village, log):
    rank_sites(village, hours(90), points(West=(-400, 0)), monitors=points(Old=(90_000, 0)))
    assert noted(log, "warning", "monitors_outside", "Old")


def test_a_best_spot_is_not_the_tip_of_a_driveway(village):
    field, driveway = shapely.box(-40, 300, 40, 400), shapely.box(-7, 150, 7, 300)
    site = ranked(village, hours(180), layer(field | driveway, name=["School"])).iloc[0]
    assert site["northing"] - NORTH > 305


def test_narrow_grounds_are_scored_where_they_are_widest(village):
    yard, path = shapely.box(-8, 300, 8, 316), shapely.box(-2, 150, 2, 300)
    site = ranked(village, hours(180), layer(yard | path, name=["Kindergarten"])).iloc[0]
    assert site["northing"] - NORTH == pytest.approx(308, abs=1)


def test_nothing_emitted_is_an_error_and_not_a_ranking(village):
    with refused("nothing_emitted", "PM10"):
        rank_sites(gridded(village.allocation.areas, inventory({"kg_per_day": 0.0})), hours(90))
