"""Each kind of decision, in towns laid out so that the right one is plain from the map."""

from statistics import NormalDist

import numpy as np
import pandas as pd
import pytest
import shapely

from airshed.siting.constraints import Constraints
from airshed.siting.decision import decide
from airshed.siting.ranking import rank_sites
from airshed.siting.result import SitingOptions
from airshed.siting.settings import Robustness, Selection
from airshed.spatial.people import lived_cells
from airshed.weather.analysis import stated_hours
from airshed.weather.settings import StatedWind
from builders import EAST, gridded, hours, inventory, layer, points, squares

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
    assert decision.choice.place.startswith("in Parkside")
    assert decision.confidence > 0.95


def test_a_tie_ends_in_one_choice_and_names_its_equals(town):
    decision = decided(
        town, {"Far": (120, 245), "North": (120, 230), "South": (120, 180), "East": UPWIND}
    )
    assert (decision.action, decision.reason) == ("establish", "tie")
    assert (decision.site, decision.equals) == ("South", ["North", "Far"])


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
    assert decision.best_site.share_of_worst < 0.8


@pytest.mark.parametrize(("width_m", "action"), [(1200, "none"), (200, "look_elsewhere")])
def test_when_no_site_is_allowed(town, width_m, action):
    excluded = Constraints(excluded_land=layer(shapely.box(0, 0, width_m, 400)))
    decision = decided(town, {"West": DOWNWIND}, options=SitingOptions(constraints=excluded))
    assert (decision.action, decision.site, decision.best_site) == (action, None, None)
    assert decision.worst is None or decision.worst.point.x - EAST > width_m


def hamlets(count):
    """Alike, and too far apart to share their smoke or the model's errors."""
    corners = [(0, 6000 * n) for n in range(count)]
    blocks = [(x + step, y) for x, y in corners for step in (0, 200)]
    sites = {f"Site {n}": (x + 50, y + 100) for n, (x, y) in enumerate(corners)}
    return gridded(squares(*blocks, side=200, wood=300), cell_m=100), sites


def test_confidence_counts_the_models_error_where_p_best_does_not():
    """For two equal sites with errors of 20% each, P(within 10%) = Φ(−ln 0.9 / (0.2·√2))."""
    town, sites = hamlets(2)
    options = SitingOptions(robustness=Robustness(draws=10_000))
    decision = decided(town, sites, options=options)
    assert decision.confidence == pytest.approx(
        NormalDist().cdf(-np.log(0.9) / (0.2 * 2**0.5)), abs=0.02
    )
    assert decision.action == "establish"


def test_survey_first_among_many_equals_far_apart():
    town, sites = hamlets(5)
    decision = decided(town, sites)
    assert (decision.action, decision.leaning) == ("survey_first", "establish")
    assert decision.site in sites
    assert len(decision.equals) == 4


def test_neighbours_share_the_models_error(town):
    assert decided(town, {"A": DOWNWIND, "B": (120, 160)}).confidence > 0.9


def test_poor_weather_lowers_the_confidence(town):
    sites = {"West": DOWNWIND, "Middle": MIDDLE, "Near": (350, 200)}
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
    assert decided(town, sites, station_km=300).action == "survey_first"


def test_a_stuck_vane_cannot_decide(town):
    sites = {"West": DOWNWIND, "Middle": MIDDLE, "East": UPWIND}
    decision = decided(town, sites, hours(np.resize([89.6, 90.1, 90.4], 240), 1.5, days=10))
    assert (decision.action, decision.doubts[0]) == ("survey_first", "faulty_vane")


def test_a_stuck_vane_calls_for_a_survey_even_where_one_site_leads_in_any_wind(town):
    weather = hours(np.resize([89.6, 90.1, 90.4], 240), 1.5, days=10)
    siting = rank_sites(town, weather, points(Middle=MIDDLE))
    assert decide(siting.evidence, Robustness(survey_below_percent=0)).action == "survey_first"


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
    assert siting.highest_place.within(school.geometry[0])
    assert (rank_sites(town, two_winters(90)).sites["easting"] - EAST).max() < 1200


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


def test_a_lone_peak_is_not_compared_with_itself(town):
    options = SitingOptions(selection=Selection(propose=1))
    decision = decided(town, None, options=options)
    assert (decision.action, decision.site, decision.confidence) == ("establish", "Peak 1", None)
