"""The reports as a reader meets them: offline, and with awkward names."""

import docx
import openpyxl
import pandas as pd
from pages import AWKWARD, opened


def word_text(path):
    document = docx.Document(path)
    cells = [cell for table in document.tables for row in table.rows for cell in row.cells]
    return [part.text for part in (*document.paragraphs, *cells)]


def test_the_two_reports_say_the_same(browser, demo):
    with opened(browser, demo / "report.html") as page:
        sections = page.locator("h2").all_text_contents()
        said = page.locator("main :is(h2, h3, p, li, caption, figcaption, th, td)")
        in_page = set(said.all_text_contents())
        widths = page.eval_on_selector_all("img", "images => images.map(i => i.naturalWidth)")
    assert [section.split(". ")[-1] for section in sections][:4] == [
        *("Summary and recommendation", "Contents", "Background", "The need for a monitor"),
    ]
    assert in_page <= set(word_text(demo / "report.docx"))
    assert len(widths) == len(docx.Document(demo / "report.docx").inline_shapes)
    assert sum("emission density" in text for text in in_page) == 1
    assert min(widths) > 1000


def test_names_stay_text_in_the_web_report(browser, awkward):
    with opened(browser, awkward / "report.html") as page:
        assert set(AWKWARD) <= set(page.locator("td").all_text_contents())
        assert page.locator("b, script").count() == 0


def test_names_stay_text_in_word_csv_and_xlsx(awkward):
    assert set(AWKWARD) <= set(word_text(awkward / "report.docx"))
    guarded = {name.replace("=1+1", "'=1+1") for name in AWKWARD}
    assert set(pd.read_csv(awkward / "sites.csv")["name"]) == guarded
    assert set(pd.read_csv(awkward / "inventory.csv")["source"]) == guarded
    workbook = openpyxl.load_workbook(awkward / "inventory.xlsx")
    cells = [cell for sheet in workbook for row in sheet.iter_rows() for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f"]
    assert all(any(str(cell.value).startswith(name) for cell in cells) for name in AWKWARD)
