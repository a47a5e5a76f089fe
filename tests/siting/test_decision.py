"""Each kind of decision, in towns laid out so that the right one is plain from the map."""

import numpy as np
import pandas as pd
import pytest
import shapely

from airshed.siting.air import SitingOptions
from airshed.siting.constraints import Constraints
from airshed.siting.ranking import rank_sites
from airshed.siting.settings import Robustness, Selection
from airshed.spatial.people import lived_cells
from airshed.spatial.sampling import outlines
from airshed.weather.analysis import find_episodes, stated_hours
from airshed.weather.settings import Episodes, StatedWind
from builders import (
    EAST,
    LATITUDE,
    LONGITUDE,
    gridded,
    hours,
    inventory,
    layer,
    noted,
    points,
    record,
    squares,
)

BLOCKS = [(x, y) for x in range(0, 1200, 200) for y in (0, 200)]
DOWNWIND, MIDDLE, UPWIND = (120, 200), (700, 200), (1170, 200)


def two_winters(*wind):
    return pd.concat([hours(*wind, days=10, start=f"{year}-06-01") for year in (2020, 2021)])


@pytest.fixture(scope="module")
def town():
    """An even town 1.2 km long, which under an easterly is worst towards its west end."""
    return gridded(
        squares(
            *BLOCKS, side=200, wood=30, households=60, suburb=["Parkside"] * 6 + ["Hillside"] * 6
        )
    )


def decided(town, sites, weather=None, **keywords):
    weather = two_winters(90) if weather is None else weather
    return rank_sites(town, weather, sites and points(**sites), **keywords).decision


def test_establish_at_a_clear_winner(town):
    decision = decided(town, {"West": DOWNWIND, "East": UPWIND})
    assert (decision.action, decision.site, decision.reason) == ("establish", "West", "highest")
    assert (decision.equals, decision.doubts) == ([], [])
    assert "Parkside" in decision.choice.place
    assert decision.confidence == decision.choice.chance > 0.5
    assert decision.fallback == decision.worst


def test_a_tie_ends_in_one_choice_and_names_its_equals(town):
    decision = decided(
        town, {"Far": (120, 245), "North": (120, 230), "South": (120, 180), "East": UPWIND}
    )
    assert (decision.action, decision.reason) == ("establish", "tie")
    assert (decision.site, decision.equals) == ("South", ["North", "Far"])
    assert decision.fallback.name == "North"


def test_keep_a_monitor_that_is_as_good_as_any_site(town):
    decision = decided(town, {"West": DOWNWIND}, monitors=points(Old=(220, 200)))
    assert (decision.action, decision.site, decision.equals) == ("keep", "Old", ["West"])


def test_move_a_monitor_that_is_not(town):
    decision = decided(town, {"West": DOWNWIND}, monitors=points(Old=UPWIND))
    assert (decision.action, decision.site, decision.monitor.name) == ("establish", "West", "Old")


def test_look_elsewhere_when_site_and_monitor_are_both_far_below_the_worst_place(town):
    decision = decided(town, {"East": UPWIND}, monitors=points(Old=(1150, 200)))
    assert (decision.action, decision.site, decision.reason) == (
        "look_elsewhere",
        None,
        "below_worst",
    )
    assert decision.choice == decision.worst
    assert decision.worst.point.x - EAST < 300
    assert decision.best_site.chance < 0.5
    assert decision.zone.contains(decision.worst.point)
    assert not decision.zone.contains(decision.best_site.point)


@pytest.mark.parametrize(("width_m", "action"), [(1200, "none"), (200, "look_elsewhere")])
def test_when_no_site_is_allowed(town, width_m, action):
    excluded = Constraints(excluded_land=layer(shapely.box(0, 0, width_m, 400)))
    decision = decided(town, {"West": DOWNWIND}, options=SitingOptions(constraints=excluded))
    assert (decision.action, decision.site, decision.best_site) == (action, None, None)
    assert decision.worst.fails or decision.worst.point.x - EAST > width_m


def test_where_only_public_land_is_allowed_a_park_is_still_judged_against_the_homes(town):
    """No cell's middle is in either park, so no place among the homes is allowed."""
    parks = shapely.multipoints([(100, 200), (1150, 200)]).buffer(20)
    private = Constraints(excluded_land=layer(shapely.box(0, 0, 1200, 400) - parks))
    options, sites = SitingOptions(constraints=private), {"West": (100, 200), "East": (1150, 200)}
    decision, free = decided(town, sites, options=options), decided(town, sites)
    assert (decision.action, decision.site, decision.fallback) == ("establish", "West", None)
    assert decision.choice == free.choice
    assert decided(town, {"East": sites["East"]}, options=options).action == "none"


@pytest.mark.parametrize(("width_m", "is_told"), [(200, False), (1100, True)])
def test_excluded_land_does_not_quietly_hide_the_worst_air(town, log, width_m, is_told):
    excluded = Constraints(excluded_land=layer(shapely.box(0, 0, width_m, 400)))
    decided(town, {"East": UPWIND}, options=SitingOptions(constraints=excluded))
    assert ("worst_air_excluded" in {note.code for note in log.notes}) == is_told


def test_roads_through_the_middles_of_wide_cells_do_not_move_the_peak():
    """Or the peak would be the clean end of town, and any monitor would seem good beside it."""
    coarse = gridded(squares(*BLOCKS, side=200, wood=30), cell_m=200)
    roads = layer(*(shapely.LineString([(0, y), (1000, y)]) for y in (100, 300)))
    options = SitingOptions(constraints=Constraints(roads=roads, from_roads_m=50))
    siting = rank_sites(coarse, two_winters(90), None, options)
    peak = siting.decision.worst
    assert (peak.fails, siting.decision.choice.point) == ("", peak.point)
    assert peak.point.x - EAST < 400


def along_the_town(town, **keywords):
    """Each point's figures, from the worst end to the cleanest."""
    sites = points(**{f"{x}": (x, 200) for x in range(125, 1200, 25)})
    return rank_sites(town, two_winters(90), sites, **keywords).sites


def test_the_burden_of_proof_is_on_moving(town):
    """Where a new site would be turned down, a monitor stays until it is shown to be poor."""
    figures = along_the_town(town).set_index("name")["chance_good_enough"]
    doubtful, poor = (int(figures.index[figures < chance][0]) for chance in (0.45, 0.25))
    assert decided(town, {"New": (doubtful, 200)}).action == "look_elsewhere"
    kept = decided(town, {"West": DOWNWIND}, monitors=points(Old=(doubtful, 200)))
    assert (kept.action, kept.needs_sensor, kept.fallback.name) == ("keep", True, "West")
    moved = decided(town, {"West": DOWNWIND}, monitors=points(Old=(poor, 200)))
    assert (moved.action, moved.needs_sensor) == ("establish", False)


def test_with_no_error_a_place_is_good_enough_just_when_it_is_within_the_margin(town):
    exact = SitingOptions(robustness=Robustness(model_error_percent=0, margin_percent=30))
    sites = along_the_town(town, options=exact)
    clear = sites[abs(sites["share_of_highest"] - 0.7) > 0.04]  # census rounding blurs the rest
    assert (clear["chance_good_enough"].round() == (clear["share_of_highest"] > 0.7)).all()
    for end in ("share_low", "share_high"):
        assert sites[end].tolist() == pytest.approx(sites["share_of_highest"].tolist(), abs=0.04)


def test_even_the_peak_expects_less_than_the_true_worst(town):
    peak = decided(town, {"West": DOWNWIND}).worst
    assert 0.3 < peak.share_low < 0.9
    assert peak.share_low < peak.share_high <= peak.share_of_worst == 1


def test_the_zone_is_the_ground_within_the_margin(town):
    siting = rank_sites(town, two_winters(90), points(East=UPWIND))
    within = siting.lived & (siting.exposure.to_numpy() >= 0.8 * siting.highest_ug_m3)
    cells = shapely.union_all(outlines(within, town.grid))
    assert shapely.hausdorff_distance(siting.decision.zone, cells) < town.grid.cell_m


def test_a_monitor_that_fails_a_constraint_is_not_kept(town, log):
    options = SitingOptions(constraints=Constraints(excluded_land=squares((200, 150))))
    siting = rank_sites(
        town, two_winters(90), points(West=DOWNWIND), options, monitors=points(Old=(220, 200))
    )
    assert (siting.decision.action, siting.decision.monitor.fails) == (
        "establish",
        "on excluded land",
    )
    assert siting.monitors["meets_constraints"].tolist() == [False]
    assert "monitor_fails_constraint" in {note.code for note in log.notes}


@pytest.mark.parametrize("suburbs", [["Parkside", "Seaview"], ["", ""]])
def test_the_peak_knows_whether_anything_near_it_has_a_name(suburbs):
    town = gridded(squares((0, 0), (400, 0), side=400, wood=[30, 9], suburb=suburbs))
    siting = rank_sites(town, two_winters(90), points(West=DOWNWIND))
    assert siting.decision.worst.is_unnamed == (not any(suburbs))


def test_a_monitor_beyond_the_towns_edge_is_not_weighed_quietly(log):
    bent = gridded(squares((0, 0), (400, 0), (0, 400), side=400, wood=90))
    decided(bent, {"West": DOWNWIND}, monitors=points(Edge=(450, 450), Astray=(750, 750)))
    assert noted(log, "warning", "monitor_beyond_edge", "Astray")
    assert not noted(log, "warning", "monitor_beyond_edge", "Edge")


def test_a_monitor_in_a_sites_grounds_is_one_option(town):
    grounds = layer(
        shapely.box(60, 140, 200, 260), shapely.box(300, 150, 400, 250), name=["Host", "Next"]
    )
    siting = rank_sites(town, two_winters(90), grounds, monitors=points(Old=(180, 200)))
    assert siting.sites["name"][0] == siting.decision.choice.host == "Host"
    assert siting.option_table["name"].tolist() == ["Old", "Next", "Modelled peak"]


def test_grounds_whose_monitor_cannot_stay_are_an_option_like_any_other(town):
    grounds = layer(shapely.box(1130, 140, 1200, 260), name=["Host"])
    decision = rank_sites(town, two_winters(90), grounds, monitors=points(Old=UPWIND)).decision
    assert (decision.reason, decision.best_site.name) == ("below_worst", "Host")


def test_poor_weather_adds_to_the_error_and_lowers_the_confidence(town):
    sites = {"West": DOWNWIND}
    sure = decided(town, sites).confidence
    for doubt, decision in {
        "short_record": decided(town, sites, hours(90, days=10)),
        "stated_wind": decided(
            town, sites, stated_hours(StatedWind(wind_from_deg=90, spread_deg=0))
        ),
        "far_station": decided(town, sites, station_km=10),
    }.items():
        assert decision.doubts == [doubt]
        assert decision.confidence < sure - 0.01


@pytest.mark.parametrize(
    ("start", "days", "months", "is_short"),
    [
        ("2020-04-01", 214, range(4, 11), True),
        ("2020-04-01", 397, [5, 6], True),  # one stray night of the next winter
        ("2020-08-01", 320, range(5, 9), False),
        ("2020-11-01", 120, [11, 12, 1, 2], True),
    ],
)
def test_one_winter_is_short_however_long_it_is(town, start, days, months, is_short):
    episodes = Episodes(months=list(months))
    weather = find_episodes(record(90, days=days, start=start), LATITUDE, LONGITUDE, episodes)
    decision = decided(town, {"West": DOWNWIND}, weather, options=SitingOptions(episodes=episodes))
    assert ("short_record" in decision.doubts) == is_short


def test_an_error_so_large_that_the_map_says_little_calls_for_a_survey(town):
    options = SitingOptions(robustness=Robustness(model_error_percent=50))
    decision = decided(town, {"West": DOWNWIND}, options=options)
    assert (decision.action, decision.leaning, decision.site) == (
        "survey_first",
        "establish",
        "West",
    )


def test_a_stuck_vane_cannot_decide(town):
    sites = {"West": DOWNWIND, "Middle": MIDDLE, "East": UPWIND}
    decision = decided(town, sites, hours(np.resize([89.6, 90.1, 90.4], 240), 1.5, days=10))
    assert (decision.action, decision.doubts[0]) == ("survey_first", "faulty_vane")


def test_a_stuck_vane_calls_for_a_survey_even_where_one_site_leads_in_any_wind(town):
    weather = hours(np.resize([89.6, 90.1, 90.4], 240), 1.5, days=10)
    options = SitingOptions(robustness=Robustness(survey_below_percent=0))
    assert decided(town, {"Middle": MIDDLE}, weather, options=options).action == "survey_first"


def test_one_polygon_cannot_decide():
    decision = decided(gridded(squares((0, 0), side=1200, wood=600)), {"A": DOWNWIND, "B": UPWIND})
    assert decision.action == "survey_first"
    assert "coarse_areas" in decision.doubts


@pytest.fixture
def quarry():
    """A dusty quarry on empty land east of the town, and a school field marked empty too."""
    pit, field = shapely.box(1200, 0, 1800, 400), shapely.box(1100, 150, 1200, 250)
    areas = pd.concat([squares(*BLOCKS, side=200), layer(pit.buffer(0))], ignore_index=True)
    areas.loc[11, "geometry"] = areas.geometry[11] | areas.geometry[12]
    stacks = layer(shapely.Point(1500, 200), area="Town", source="Crusher", release_height_m=3.0)
    emissions = inventory(
        {"kg_per_day": 10.0}, {"sector": "industry", "source": "Crusher"}, stacks=stacks
    )
    town = gridded(areas[:12].assign(wood=30), emissions, empty_land=layer(pit, field))
    return town, layer(field, name=["School"])


def test_the_worst_place_is_sought_only_where_people_are(quarry):
    town, school = quarry
    siting = rank_sites(town, two_winters(90), school)
    assert siting.exposure.max() > 3 * siting.highest_ug_m3
    assert (siting.decision.site, siting.decision.stack) == ("School", "Crusher")
    assert siting.decision.choice.share_of_worst > 1
    assert (rank_sites(town, two_winters(90)).sites["easting"] - EAST).max() < 1200


def test_a_monitor_at_the_peak_gives_way_to_a_school_that_is_far_worse(quarry):
    town, _ = quarry
    peak = rank_sites(town, two_winters(90)).highest_place
    monitors = layer(peak, origin=(0, 0), name=["Old"])
    decision = decided(town, {"Quarry school": (1450, 200)}, monitors=monitors)
    assert decision.monitor.chance > 0.5
    assert (decision.action, decision.site) == ("establish", "Quarry school")


def test_paddocks_are_not_among_homes_but_their_addresses_are():
    areas = layer(
        shapely.box(0, 0, 200, 200), shapely.box(200, 0, 2200, 1000), households=60, wood=30
    )
    assert lived_cells(gridded(areas)).sum() == 16
    homes = points(**{f"{n}": (225 + 50 * n, 25) for n in range(3)})
    assert lived_cells(gridded(areas, homes=homes)).sum() == 16 + 3


def test_no_site_leads_on_a_total_that_lacks_home_heating(town):
    emissions = inventory({"pollutant": "pm25"}, {"sector": "traffic"})
    decision = decided(gridded(town.allocation.areas, emissions), {"A": DOWNWIND, "B": UPWIND})
    assert (decision.action, decision.reason, decision.site) == ("none", "partial_total", None)


def test_a_proposed_peak_is_not_taken_as_certain_to_be_good_enough(town):
    decision = decided(town, None, options=SitingOptions(selection=Selection(propose=1)))
    assert (decision.action, decision.site) == ("establish", "Peak 1")
    assert decision.confidence == decision.worst.chance < 0.95


def test_no_proposed_peak_is_surer_than_a_site_in_the_zone():
    """Or a second peak, which is no more a real site, could be chosen when the first is refused."""
    twins = gridded(squares((0, 0), (1500, 0), side=400, wood=[120, 117]))
    siting = rank_sites(
        twins, two_winters(0), None, SitingOptions(robustness=Robustness(margin_percent=40))
    )
    assert siting.sites["chance_good_enough"][:2].tolist() == [siting.decision.worst.chance] * 2
