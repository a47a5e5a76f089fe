"""What the report says, read from its blocks."""

from dataclasses import replace
from pathlib import Path

import pytest

import airshed
from airshed.notes import Note
from airshed.outputs.report.content import compose_report
from airshed.outputs.report.model import Bullets, Contents, Heading, Paragraph, Table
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
    assert "Cited here as wainuiomata-upper-hutt-2006" in words(blocks)


def test_page_one_has_the_whole_first_sentence_of_a_warning(tmp_path):
    write_totals(tmp_path, "heating,wood,pm10,30")
    results = airshed.run(write_study(tmp_path, inventory={"totals": "totals.csv"}))
    note = Note("warning", "sites", "St. Mary's and Mt. Cook School are one place. Remove one.")
    said = page_one(compose_report(replace(results, notes=[note]), {}).blocks)
    assert "St. Mary's and Mt. Cook School are one place. The section on data quality" in said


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
    assert "partial: it lacks home heating" in totals.caption
    assert "40.0 kg of PM10 into the air, 75% of it from home heating" in page_one(blocks)
    assert "Traffic is the largest winter source of carbon monoxide (CO)." in page_one(blocks)


def test_page_one_says_why_and_what_the_answer_rests_on(tmp_path):
    heating = {"kg_per_household": {"wood": 17}, "factors": "dargaville-2023"}
    study = village(tmp_path, inventory={"heating": heating}, report={"purpose": "Homes grew."})
    # The village is at 43.35° S, 173° E, and a degree of latitude is 111 km.
    blocks = blocks_of(study, {"weather": {"latitude": -44.35, "longitude": 173}})
    text = page_one(blocks)
    assert "Homes grew." in text
    assert "(weather.csv), 111 km from" in text
    assert "no local wind record" in text
    assert "smoke drifts" not in text
    assert "Only home heating is counted" in text
    assert "borrowed from another town" in text
    days = table(blocks, "Modelled days")
    assert list(days.rows[0][2:4]) == ["100%", "100%"]
    assert "µg" not in " ".join(days.headings)


def test_a_bad_template_stops_a_check(tmp_path):
    write_totals(tmp_path, "heating,wood,pm10,10")
    keys = {"inventory": {"totals": "totals.csv"}, "report": {"template": "totals.csv"}}
    finished = command("check", write_study(tmp_path, **keys))
    assert finished.status == 2
    assert "not a Word file" in " ".join(finished.err.split())
