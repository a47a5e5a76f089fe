"""What the report says, read from its blocks."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

import airshed
from airshed import notes
from airshed.measurements.need import BurnerEstimate, Need
from airshed.notes import Note
from airshed.outputs.report.content import compose_report
from airshed.outputs.report.model import Bullets, Contents, Heading, Paragraph, Table
from airshed.outputs.report.trials import shares_by_trial
from airshed.outputs.report.weakness import cautions, weakest_point
from airshed.outputs.wording.need import BASINS, need_in_brief
from airshed.outputs.wording.options import option_name, options_of
from airshed.outputs.wording.projection import projection_in_brief
from airshed.results import Stages
from airshed.study.report import OWN_PARAGRAPHS
from builders import NORTH, points
from studies import command, village, write_study, write_totals

EXAMPLES = Path(__file__).parents[2] / "examples"
pytestmark = pytest.mark.filterwarnings("ignore::airshed.notes.AirshedWarning")


def blocks_of(study, changes=None):
    return compose_report(airshed.run(study, changes), {}).blocks


def words(blocks):
    said = [block.whole_text for block in blocks if isinstance(block, Heading | Paragraph)]
    return " ".join(said + [" ".join(b.items) for b in blocks if isinstance(b, Bullets)])


def page_one(blocks):
    return words(blocks[: blocks.index(Contents())])


def table(blocks, caption):
    (found,) = (block for block in blocks if isinstance(block, Table) and caption in block.caption)
    return found


def references(blocks):
    return blocks[[getattr(one, "text", "") for one in blocks].index("References") + 1].items


def cell(found, row, heading):
    return next(cells for cells in found.rows if cells[0] == row)[found.headings.index(heading)]


def test_activity_data_give_a_whole_inventory_report():
    """The figures are those of the Wainuiomata 2006 report: tables 3.1, 3.2, 5.3 and 7.1."""
    blocks = blocks_of(EXAMPLES / "wainuiomata/study.toml")
    sections = [block.text for block in blocks if isinstance(block, Heading) and block.level == 1]
    assert sections[:7] == [
        *("Summary", "Introduction", "Home heating", "Traffic", "Industry", "Outdoor burning"),
        "Total emissions",
    ]
    assert "survey of 374 households" in page_one(blocks)
    assert "374 of the 5,861 households" in words(blocks)
    assert cell(table(blocks, "factors for home heating"), "Open fire (coal)", "PM10") == "21"
    assert table(blocks, "Distance travelled").rows[0][1] == "142,932"
    assert cell(table(blocks, "commercial sites"), "Quarry", "Activity") == "600,000 tonnes a year"
    assert cell(table(blocks, "burnt outdoors"), "Total", "Winter (kg/day)") == "1,260"  # 7 × 180
    assert "call it 'wainuiomata-upper-hutt-2006'" in words(blocks)


def test_cautions_go_by_a_warnings_code_and_topic_and_never_by_its_words():
    def told(*warnings):
        return cautions([Note("warning", *warning) for warning in warnings], "Appendix C")

    outside, other = ("sites", "St. Mary's was not ranked.", "sites_outside"), ("census", "Odd.")
    assert told(outside) == told(("sites", "See sites.csv: [sites] where", "sites_outside"))
    assert "outside the study area" in told(outside)
    assert "census" in told(outside, other)
    assert "census" not in told(outside)
    assert told() == ""


def test_only_a_warning_keeps_its_advice_in_the_appendix(tmp_path):
    write_totals(tmp_path, "heating,wood,pm10,30")
    results = airshed.run(write_study(tmp_path, inventory={"totals": "totals.csv"}))
    with notes.collecting() as log:
        notes.assumed("areas", "One.", advice="Set id.")
        notes.warn("areas", "Two.", advice="Set crs.")
    assert [note.text for note in log.notes] == ["One. Set id.", "Two. Set crs."]
    blocks = compose_report(replace(results, notes=log.notes), {}).blocks
    assert Bullets(["One."]) in blocks
    assert Bullets(["Two. Set crs."]) in blocks


def test_supplied_totals_are_among_the_references(tmp_path):
    write_totals(tmp_path, "heating,wood,pm10,30")
    study = write_study(tmp_path, inventory={"totals": "totals.csv"})
    assert any("no source" in work for work in references(blocks_of(study)))
    blocks = blocks_of(study, {"report": {"totals_source": "An inventory, 2023."}})
    assert "An inventory, 2023." in references(blocks)


def test_a_studys_own_limit_is_not_put_down_to_the_national_standards(tmp_path):
    write_totals(tmp_path, "heating,wood,pm10,30")
    study = write_study(tmp_path, inventory={"totals": "totals.csv"})
    assert "of its own" not in words(blocks_of(study))
    said = words(blocks_of(study, {"standard": {"daily_limit_ug_m3": 25}}))
    assert "limit PM10 to 50 µg/m³" in said
    assert "a limit of its own: 25 µg/m³" in said


def test_a_total_that_lacks_a_major_source_is_marked_and_nothing_leads_it(tmp_path):
    rows = ("heating,wood,pm10,30", "traffic,,pm10,10", "traffic,,nox,5", "heating,wood,co,300")
    write_totals(tmp_path, *rows, "traffic,,co,400")
    blocks = blocks_of(write_study(tmp_path, inventory={"totals": "totals.csv"}))
    totals = table(blocks, "All pollutants on an average")
    assert list(totals.rows[-1]) == ["Total", "40.0", "700", "5.00*"]
    assert "NOx lacks home heating, industry and outdoor burning" in totals.caption
    assert "40.0 kg of PM10 into the air, 75% of it from home heating" in page_one(blocks)
    assert "Traffic is the largest winter source of carbon monoxide (CO)." in page_one(blocks)


def test_page_one_says_why_and_what_the_answer_rests_on(tmp_path):
    heating = {"kg_per_household": {"wood": 17}, "factors": "dargaville-2023"}
    study = village(tmp_path, inventory={"heating": heating}, report={"purpose": "Homes grew."})
    # The village is at 43.35° S, 173° E, and a degree of latitude is 111 km.
    blocks = blocks_of(study, {"weather": {"latitude": -44.35, "longitude": 173}})
    text = page_one(blocks)
    assert "Homes grew." in text
    assert "a weather station 111 km from" in text
    assert "no local wind record" in text
    assert "smoke drifts" not in text
    assert "Only home heating is counted" in text
    assert "borrowed from another town" in text


@pytest.fixture(scope="module")
def whole():
    """The demo with a monitor, a survey to plan and the scientist's own paragraphs."""
    own = {key: f"First on {key}.\n\nSecond\n  on {key}." for key in OWN_PARAGRAPHS}
    changes = {"grid": {"cell_m": 50}, "survey": {"sensors": 10}, "report": own}
    results = airshed.run(EXAMPLES.parent / "data/study.toml", changes)
    return results, compose_report(results, {})


def body_of(blocks):
    return blocks[: next(n for n, one in enumerate(blocks) if getattr(one, "appendix", False))]


def test_the_body_tests_the_options_and_no_other_site(whole):
    results, report = whole
    options = [option_name(place) for place in options_of(results.stages.siting)]
    assert [row[0] for row in table(report.blocks, "The options.").rows] == options
    assert list(table(report.blocks, "in that case").headings[1:-1]) == options[:-1]
    cases = [row[0] for row in table(report.blocks, "in that case").rows]
    for kind in ("hours", "highest day", "slopes", "In 2045"):
        assert any(kind in case for case in cases), kind
    tables = [one for one in body_of(report.blocks) if isinstance(one, Table)]
    tabled = " ".join(cell for one in tables for row in one.rows for cell in row)
    assert not [name for name in set(results.sites["name"]) - set(options) if name in tabled]


def test_the_body_has_no_names_of_settings_or_files_and_no_exponents(whole):
    body = body_of(whole[1].blocks)
    tables = [one for one in body if isinstance(one, Table)]
    cells = [
        text for one in tables for row in ([one.caption], one.headings, *one.rows) for text in row
    ]
    said = re.sub(r"(First|Second) on \w+", "", " ".join([words(body), *cells]))
    assert not re.findall(r"\w+_\w+|\[\w+\]|\w\.(?:csv|json|xlsx|toml|tif)|\de-\d", said)


def test_appendices_are_lettered_and_every_one_that_is_cited_is_there(whole):
    blocks = whole[1].blocks
    headings = [one for one in blocks if isinstance(one, Heading) and one.appendix]
    letters = [one.number for one in headings if one.level == 1]
    assert letters == [f"Appendix {letter}." for letter in "ABCDEFGHIJKL"[: len(letters)]]
    cited = set(re.findall(r"Appendix [A-Z]\b", words(body_of(blocks))))
    assert cited
    assert cited <= {letter.rstrip(".") for letter in letters}


def test_no_table_is_one_row_and_its_total(whole, tmp_path):
    write_totals(tmp_path, "heating,wood,pm10,30")
    plain = blocks_of(write_study(tmp_path, inventory={"totals": "totals.csv"}))
    tables = [one for one in (*whole[1].blocks, *plain) if isinstance(one, Table)]
    assert not [one.caption for one in tables if one.style == "totalled" and len(one.rows) < 3]


def test_the_scientists_own_paragraphs_are_all_kept_in_order(whole):
    said = [one.text for one in whole[1].blocks if isinstance(one, Paragraph)]
    own = [f"{nth} on {key}." for key in OWN_PARAGRAPHS for nth in ("First", "Second")]
    assert [text for text in said if text in own] == own


def test_each_author_that_the_text_cites_is_in_the_references(whole):
    blocks = whole[1].blocks
    cited = set(re.findall(r"([A-Z]\w+)(?: and others)?(?:, | \()(?:19|20)\d\d\)", words(blocks)))
    assert {"Briggs", "Mahrt", "McKendry", "Grythe"} <= cited
    assert not [name for name in cited if name not in " ".join(references(blocks))]


def test_a_monitor_that_measures_more_than_the_one_kept_is_the_weakest_point(tmp_path):
    study = village(tmp_path, monitors={"file": "monitors.gpkg"}, measurements={"file": "days.csv"})
    points(Homes=(300, 100), Works=(790, 10)).to_file(tmp_path / "monitors.gpkg")
    dates = pd.date_range("2021-01-01", "2021-12-31", name="date")
    ordinary = 15 + np.random.default_rng(0).uniform(0, 9, len(dates)).round(1)
    dusty = np.where(dates.day == 9, 70, ordinary[::-1])
    days = pd.DataFrame({"Homes": ordinary, "Works": dusty}, dates).rename_axis(columns="name")
    days.stack().rename("pm10_ug_m3").to_csv(tmp_path / "days.csv")
    stages = airshed.run(study).stages
    assert stages.siting.decision.site == "Homes"
    weakest = weakest_point(stages, stages.siting, shares_by_trial(stages.siting, None))
    assert "'Works' monitor was over the limit on 12 days in 2021, against 0 at 'Homes'" in weakest


def test_cold_basins_are_spoken_of_only_where_there_can_be_one(whole):
    need = Need("possible", "burners", None, BurnerEstimate(400, 0, 12, 8, 17))

    def told(northing_m):
        town = replace(whole[0].stages.town, areas=points(Town=(0, northing_m - NORTH)))
        return need_in_brief(Stages(town, need=need))

    assert BASINS in told(5_000_000)  # as far south as Alexandra
    assert BASINS not in told(6_020_000)  # as far north as Dargaville
    assert BASINS in told(9_000_000)  # further north, but in another country


def test_the_projections_finding_is_told_once(whole):
    results, report = whole
    assert words(report.blocks).count(projection_in_brief(results.stages.projection)) == 1


def test_a_derived_factor_is_marked(tmp_path):
    """Dargaville's table 3.2 prints 4.5 for the newest burners, and its totals imply 3.25."""
    heating = {"kg_per_household": {"wood": 17}, "factors": "dargaville-2023"}
    factors = table(blocks_of(village(tmp_path, inventory={"heating": heating})), "factors for")
    assert cell(factors, "Post 2018 wood burner", "PM10") == "3.25†"
    assert cell(factors, "2006-2018 wood burner", "PM10") == "4.5"


def test_the_workbook_names_all_that_a_partial_total_lacks(tmp_path):
    write_totals(tmp_path, "heating,wood,pm10,30", "traffic,,pm10,10", "traffic,,nox,5")
    command("run", write_study(tmp_path, inventory={"totals": "totals.csv"}), "--data-only")
    book = CalamineWorkbook.from_path(tmp_path / "results/inventory.xlsx")
    remark = book.get_sheet_by_name("Winter day").to_python(skip_empty_area=False)[2][0]
    assert "NOx lacks home heating, industry and outdoor burning" in remark
    assert "PM10" not in remark


def test_a_bad_template_stops_a_check(tmp_path):
    write_totals(tmp_path, "heating,wood,pm10,10")
    keys = {"inventory": {"totals": "totals.csv"}, "report": {"template": "totals.csv"}}
    finished = command("check", write_study(tmp_path, **keys))
    assert finished.status == 2
    assert "not a Word file" in " ".join(finished.err.split())
