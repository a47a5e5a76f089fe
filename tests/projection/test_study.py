"""A projection as part of a whole study."""

import json
import re
import tomllib
from dataclasses import replace
from datetime import date
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pytest

import airshed
import builders
from airshed.outputs.figures.projection import scenarios_chart
from airshed.outputs.report.emissions import trend_section
from airshed.outputs.report.projection import projection_appendix
from airshed.outputs.wording.projection import projection_in_brief
from airshed.projection.tables import summary
from studies import write_study, write_totals

ROOT = Path(__file__).parents[2]
EXAMPLE = ROOT / "examples" / "projection" / "study.toml"
NAMES = ["Present rules", "Phase out old fires", "Ultra-low burners only"]
QUICK = {
    "grid": {"cell_m": 100},
    "weather": {"files": None, "stamp": None, "stated": {"wind_from_deg": 90}},
    "robustness": {"draws": 100},
}

pytestmark = pytest.mark.filterwarnings("ignore::airshed.AirshedWarning")


@pytest.fixture(scope="module")
def results():
    return airshed.run(EXAMPLE, QUICK)


def test_the_base_year_is_the_inventory(results):
    keys = ["sector", "pollutant"]
    emissions = results.stages.projection.emissions
    inventory = results.inventory.query("period == 'winter'").groupby(keys)["kg_per_day"].sum()
    assert list(emissions) == [
        "scenario",
        "year",
        "sector",
        "source",
        "pollutant",
        "kg_per_day",
    ]
    for _, rows in emissions.query("year == 2023").groupby("scenario"):
        assert rows.groupby(keys)["kg_per_day"].sum().to_dict() == pytest.approx(
            inventory.to_dict()
        )


def test_a_park_is_followed_through_the_years_though_no_home_is_allowed(tmp_path):
    schools = gpd.read_file(ROOT / "data/boundaries/invented_schools.geojson").to_crs(2193)
    schools[["name"]].set_geometry(schools.centroid).to_file(tmp_path / "sites.gpkg")
    private = schools.union_all().buffer(9_000) - schools.centroid.buffer(1).union_all()
    gpd.GeoSeries([private], crs=2193).to_file(tmp_path / "private.gpkg")
    places = {
        "sites": {"file": str(tmp_path / "sites.gpkg")},
        "constraints": {"excluded_land": {"file": str(tmp_path / "private.gpkg")}},
    }
    results = airshed.run(EXAMPLE, QUICK | places)
    assert results.decision.worst.fails
    shares = results.stages.projection.outcomes["site_share_of_worst"]
    assert shares.to_numpy() == pytest.approx(results.decision.choice.share_of_worst, abs=0.1)


def test_the_chosen_site_scores_as_in_a_fresh_run_of_the_last_year(tmp_path):
    """A mill beside the college grows until it matters more than the fires."""
    college = gpd.read_file(ROOT / "data/boundaries/invented_schools.geojson").to_crs(2193)
    middle = college[college["name"].str.contains("College")].centroid.iloc[0]
    sites = college[["name"]].assign(easting=college.centroid.x, northing=college.centroid.y)
    sites.to_csv(tmp_path / "sites.csv", index=False)
    mill = {"sector": "industry", "source": "Mill", "pollutant": "pm10", "release_height_m": 5}
    mill |= {"easting": middle.x + 200, "northing": middle.y}

    def run(totals, **changes):
        pd.DataFrame(totals).to_csv(tmp_path / "totals.csv", index=False)
        inventory = {"totals": str(tmp_path / "totals.csv"), "heating": None}
        places = {"inventory": inventory, "sites": {"file": str(tmp_path / "sites.csv")}}
        return airshed.run(EXAMPLE, QUICK | places | changes)

    fires = {"sector": "heating", "source": "Open fire", "fuel": "wood", "pollutant": "pm10"}
    rules = {"better_burning_percent": 80, "growth_percent_per_year": {"industry": 50}}
    scenarios = dict.fromkeys(NAMES) | {"A": rules}
    now = [fires | {"kg_per_day": 100}, mill | {"kg_per_day": 0.2}]
    projection = run(now, projection={"to_year": 2033, "scenarios": scenarios}).stages.projection
    then = [fires | {"kg_per_day": 20}, mill | {"kg_per_day": 0.2 * 1.5**10}]
    sites = run(then, projection=None).sites.set_index("name")
    outcome = projection.outcomes.loc["A"]
    assert outcome["worst_site"] == sites["score_ug_m3"].idxmax() != projection.site
    assert outcome["site_share_of_worst"] == pytest.approx(
        sites["share_of_highest"][projection.site],
        rel=0.02,
    )
    assert not outcome["site_still_worst"]


def test_every_burner_keeps_its_place_on_the_map(results):
    """Heating is nine tenths of each score, so its fall cannot change the order."""
    outcomes = results.stages.projection.outcomes
    assert set(outcomes["worst_site"]) == {results.sites["name"][0]}


def test_the_outputs_tell_the_same_story(results):
    projection = results.stages.projection
    found = json.loads(json.dumps(summary(projection), allow_nan=False))
    assert found["cut_needed_percent"] == 100 * 39 / 80
    assert found["scenarios"]["Present rules"]["year_met"] is None
    year = found["scenarios"]["Ultra-low burners only"]["year_met"]
    assert f"from {year} (range" in projection_in_brief(projection)
    assert "Homes that do not comply" in repr(list(projection_appendix(projection)))
    lines = scenarios_chart(projection).axes[0].lines
    assert [50, 50] in [list(line.get_ydata()) for line in lines]
    assert [year] in [list(line.get_xdata()) for line in lines]


@pytest.mark.parametrize(("latitude", "cut_percent"), [(-35.935, 37.5), (-43.3, None)])
def test_the_day_comes_from_a_record_made_in_the_town(tmp_path, latitude, cut_percent):
    hours = pd.date_range("2023-07-01", periods=72, freq="h")
    record = pd.DataFrame({"time": hours, "wind_speed_ms": 1 + hours.hour / 30})
    record = record.assign(wind_from_deg=hours.hour * 15 + 5, temperature_c=2 + hours.hour / 4)
    ug_m3 = hours.day.map({1: 90, 2: 80, 3: 20}) + hours.hour - 11.5
    record.assign(pm10_ug_m3=ug_m3).to_csv(tmp_path / "w.csv", index=False)
    weather = {"files": [str(tmp_path / "w.csv")], "latitude": latitude, "longitude": 173.865}
    scenarios = dict.fromkeys(NAMES[1:])
    projection = {"measured_ug_m3": None, "background_ug_m3": 0, "scenarios": scenarios}
    results = airshed.run(EXAMPLE, QUICK | {"weather": weather, "projection": projection})
    assert results.stages.projection.cut_needed_percent == pytest.approx(cut_percent)


@pytest.mark.parametrize("study", ["data", "examples/dargaville", "examples/projection"])
def test_the_manuals_example_runs_without_a_warning(study):
    page = (ROOT / "docs" / "recipes.md").read_text(encoding="utf-8")
    [example] = re.findall(r"```toml\n(\[projection\].*?)```", page, re.DOTALL)
    keys = tomllib.loads((ROOT / study / "study.toml").read_text(encoding="utf-8"))
    alone = dict.fromkeys(keys.keys() - {"format", "inventory"})
    results = airshed.run(ROOT / study / "study.toml", alone | tomllib.loads(example))
    cuts = results.stages.projection.outcomes["cut_percent"]
    assert 0 < cuts["Turnover"] < cuts["Phase-out"]
    assert not [note for note in results.notes if note.kind == "warning"]


def test_census_counts_are_said_to_stand_for_the_base_year(results):
    heating = {"activity": None, "kg_per_household": {"wood": 17}}
    from_census = airshed.run(EXAMPLE, {"weather": None, "inventory": {"heating": heating}})
    assert "census_as_base_year" in {note.code for note in from_census.notes}
    assert "census_as_base_year" not in {note.code for note in results.notes}


def with_record(folder, seconds, projection=(), towns=("Here",), **measurements):
    """Open fires whose smoke halves in 2020, and a record whose two worst days are `seconds`."""
    dates = pd.date_range("2018", f"{2017 + len(seconds)}-12-31")
    ug_m3 = pd.Series(10.0 + dates.day % 7, index=dates.rename("date"), name="pm10_ug_m3")
    for at, level in enumerate(seconds):
        ug_m3[f"{2018 + at}-06-{5 * at + 1}" : f"{2018 + at}-06-{5 * at + 2}"] = level
    days = [ug_m3.reset_index().assign(name=f"{town} Street", town=town) for town in towns]
    pd.concat(days).to_csv(folder / "daily.csv", index=False)
    write_totals(folder, "heating,wood,pm10,100")
    scenarios = {"Halved": {"better_burning_percent": 50, "start_year": 2020}, "Steady": {}}
    years = {"base_year": 2018, "to_year": 2030, "factors": "dargaville-2023"}
    study = write_study(
        folder,
        inventory={"totals": "totals.csv"},
        measurements={"file": "daily.csv", **measurements},
        projection=years | {"scenarios": scenarios} | dict(projection),
    )
    return airshed.run(study)


def test_a_contradicted_scenario_says_so_over_the_measured_years(tmp_path):
    results = with_record(tmp_path, [80, 78, 82, 79], instrument_changes=["2021-01-01"])
    projection = results.stages.projection
    found = summary(projection)
    assert found["cut_needed_percent"] == pytest.approx(37.5)
    assert [one["record"] for one in found["scenarios"].values()] == ["breached", "agrees"]
    words = projection_in_brief(projection)
    assert "contradicts 'Halved' (met from 2020): the standard was breached in 2021" in words
    assert "change of instrument in 2021" in words
    assert "in 2020, at 82 µg/m³" in words
    assert "is met" not in words
    lines = scenarios_chart(projection).axes[0].lines
    assert [80, 78, 82, 79] in [list(line.get_ydata()) for line in lines]


def beside_another(folder, scale, other="date > ''", first="date > ''", **changes):
    """Run `with_record`'s study again with a second monitor. Each keeps the days of its query."""
    days = pd.read_csv(folder / "daily.csv")
    second = days.assign(name="Other", pm10_ug_m3=days["pm10_ug_m3"] * scale)
    pd.concat([days.query(first), second.query(other)]).to_csv(folder / "daily.csv", index=False)
    return airshed.run(folder / "study.toml", changes)


@pytest.mark.parametrize("opened", ["2020", "2018-11"])
def test_a_monitor_that_opens_later_at_a_worse_place_contradicts_nothing(tmp_path, opened):
    alone = with_record(tmp_path, [80, 78, 82, 79]).stages.projection
    results = beside_another(tmp_path, 2, other=f"date >= '{opened}'")
    pd.testing.assert_frame_equal(results.stages.projection.record, alone.record)
    assert "later_monitor" in {note.code for note in results.notes}


@pytest.mark.parametrize(
    ("base_year", "running", "years"),
    [
        (2018, "date < '2020'", [2018, 2019]),
        (2018, "date < '2021-03'", [2018, 2019, 2020]),  # it closes before the last winter
        (2018, "not '2020' < date < '2021'", [2018, 2019, 2021]),  # it misses a year
        (2019, "date > '2019'", [2019, 2020, 2021]),  # the air did not worsen when it opened
        (2017, "date < '2020'", [2018, 2019]),  # the record begins after the base year
    ],
)
def test_the_air_does_not_seem_cleaner_without_the_worst_monitor(
    tmp_path, base_year, running, years
):
    with_record(tmp_path, [80, 78, 82, 79], {"base_year": base_year})
    results = beside_another(tmp_path, 0.5, first=running)
    assert results.stages.projection.record.index.tolist() == years
    assert results.stages.projection.outcomes["record"]["Steady"] not in ("lower", "higher")
    assert builders.noted(results, "left out", "closed_monitor", "Here Street")


def test_one_smoky_day_does_not_make_a_monitor_the_worst(tmp_path):
    with_record(tmp_path, [80, 78, 82, 79])
    scale = pd.Series(0.5, range(1461)).mask(lambda days: days.index == 0, 20)  # 220 on 1 January
    record = beside_another(tmp_path, scale, first="date < '2020'").stages.projection.record
    assert record.index.tolist() == [2018, 2019]


def test_a_breach_elsewhere_still_counts_once_the_worst_monitor_has_closed(tmp_path):
    with_record(tmp_path, [80, 78, 82, 79])
    projection = beside_another(tmp_path, 0.7, first="date < '2020'").stages.projection
    assert projection.outcomes["record"].tolist() == ["breached", "agrees"]


@pytest.mark.parametrize("stated", [{}, {"measured_ug_m3": 80}])
def test_only_an_instrument_behind_the_record_can_explain_it(tmp_path, stated):
    changes = [("Here Street", "2019-01-01"), ("Other", "2021-01-01")]
    changes += [("Here Street", "2024-01-01")]  # after the record ends
    listed = {"instrument_changes": [{"name": name, "date": day} for name, day in changes]}
    with_record(tmp_path, [80, 78, 82, 79], stated)
    results = beside_another(tmp_path, 2, other="date >= '2020'", measurements=listed)
    assert results.stages.projection.instrument_years == (2019,)


def test_a_winter_is_past_by_the_calendar_or_by_the_record(tmp_path):
    projection = with_record(tmp_path, [80, 78]).stages.projection
    for today, last_winter, words in [
        (date(2018, 1, 1), 2019, "is met from 2020"),
        (date(2020, 8, 31), 2019, "is met from 2020"),
        (date(2020, 9, 1), 2020, "would have been met from 2020"),
        (date(2031, 1, 1), 2030, "would not have been met in 2030"),
    ]:
        then = replace(projection, today=today)
        assert then.last_winter == last_winter
        assert words in projection_in_brief(then)


def test_an_exempted_day_needs_no_cut(tmp_path):
    projection = with_record(tmp_path, [80], exempt=["2018-06-01"]).stages.projection
    assert projection.cut_needed_percent == 0


def test_a_stated_day_is_still_held_to_the_record(tmp_path):
    projection = with_record(tmp_path, [80], {"measured_ug_m3": 45}).stages.projection
    assert set(projection.outcomes["record"]) == {"breached"}
    assert "No cut is needed" not in projection_in_brief(projection)


def test_the_monitors_of_several_towns_give_no_starting_day(tmp_path):
    results = with_record(tmp_path, [80], towns=("Here", "There"))
    assert results.stages.projection.rollback is None
    assert "several_airsheds" in {note.code for note in results.notes}


def test_two_censuses_give_the_rate_and_their_counts_are_reconciled(tmp_path):
    """Homes that burn wood halve in five years. Of the 100 left, 90 have a wood burner."""
    counts = {"fuel_wood_2018": [200], "fuel_wood_2023": [100], "wood_burner_2023": [90]}
    counts |= {"households_2018": [300], "households_2023": [300]}
    builders.squares((0, 0), side=500, id=["1"], **counts).to_file(tmp_path / "areas.gpkg")
    heating = {"kg_per_household": {"wood": 17}, "factors": "dargaville-2023"}
    study = write_study(
        tmp_path,
        inventory={"heating": heating},
        areas={"file": "areas.gpkg"},
        projection={"base_year": 2023, "to_year": 2028},
    )
    stages = airshed.run(study).stages
    homes = stages.projection.years["solid_fuel_homes"]
    assert homes.iloc[[0, -1]].to_list() == pytest.approx([90, 45])
    assert "another count, of 90 homes" in repr(list(trend_section(stages.maps)))


def test_a_record_of_another_pollutant_gives_no_starting_day(tmp_path):
    with_record(tmp_path, [80])
    daily = tmp_path / "daily.csv"
    daily.write_text(daily.read_text("utf-8").replace("pm10", "pm25"), "utf-8")
    assert airshed.run(tmp_path / "study.toml").stages.projection.rollback is None
