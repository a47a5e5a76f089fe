"""The map and the reports as a reader meets them: offline, and with awkward names."""

from contextlib import contextmanager

import docx
import numpy as np
import openpyxl
import pandas as pd
import pytest
import rasterio
from matplotlib.image import imread
from playwright.sync_api import expect

from studies import command, village

AWKWARD = (
    "<b>Kōwhai</b>",
    "`${1}`",
    "=1+1",
    "{{ 7*7 }} {% raw %}",
    "</script><img src=x onerror=alert(1)>",
    r"$\frac$ & co",
)


@contextmanager
def opened(browser, path):
    """The page with no network. It must give no error, and ask for no other file."""
    complaints = []
    with browser.new_context(offline=True) as context:
        page = context.new_page()
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", complaints.append)
        page.on("dialog", complaints.append)
        page.on("request", lambda asked: asked.url == path.as_uri() or complaints.append(asked.url))
        page.goto(path.as_uri())
        yield page
    assert complaints == []


def word_text(path):
    document = docx.Document(path)
    cells = [cell for table in document.tables for row in table.rows for cell in row.cells]
    return [part.text for part in (*document.paragraphs, *cells)]


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    folder = tmp_path_factory.mktemp("awkward")
    text = " ".join(AWKWARD)
    report = {"notice": text, "credit": text, "author": text, "basemap": "aerial.tif"}
    study = village(folder, AWKWARD, name=text, report=report)
    rows = [("heating", name, "wood", "pm10", kg) for kg, name in enumerate(AWKWARD, 20)]
    columns = ["sector", "source", "fuel", "pollutant", "kg_per_day"]
    pd.DataFrame(rows, columns=columns).to_csv(folder / "totals.csv", index=False)
    where = {"crs": "EPSG:2193", "transform": rasterio.Affine(100, 0, 1_599e3, 0, -100, 5_201e3)}
    with rasterio.open(
        folder / "aerial.tif", "w", "GTiff", 30, 20, 3, dtype="uint8", **where
    ) as tif:
        tif.write(np.full(tif.shape, 255, "uint8"), 2)  # pure green
    finished = command("run", study)
    assert finished.status == 0, finished.err
    assert "<b>Kōwhai</b>" in finished.out
    return folder / "results"


def test_the_map_switches_layers_and_opens_popups(browser, demo):
    with opened(browser, demo / "map.html") as page:
        raster, legend = page.locator("img.leaflet-image-layer"), page.locator(".legend:visible")
        exposure = raster.get_attribute("src")
        expect(legend).to_contain_text("exposure")
        page.get_by_label("PM2.5 emission density, annual").check()
        expect(legend).to_contain_text("t/km²/year")
        assert raster.get_attribute("src") != exposure

        first = pd.read_csv(demo / "sites.csv").iloc[0]
        page.locator(".leaflet-marker-icon", has_text="1").click()
        popup = page.locator(".leaflet-popup-content")
        expect(popup).to_contain_text(first["name"])
        expect(popup).to_contain_text(f"{first['score_ug_m3']:.2f}")

        page.get_by_label("Sites", exact=True).uncheck()
        expect(page.locator(".leaflet-marker-icon")).to_have_count(0)
        expect(popup).to_have_count(0)
        page.locator("path.leaflet-interactive").first.dispatch_event("click")
        expect(popup).to_contain_text("Wood-burning homes")
        expect(page.locator("aside")).to_contain_text("are invented")


def test_the_two_reports_say_the_same(browser, demo):
    with opened(browser, demo / "report.html") as page:
        sections = page.locator("h2").all_text_contents()
        said = page.locator("main :is(h2, h3, p, li, caption, figcaption, th, td)")
        in_page = set(said.all_text_contents())
        widths = page.eval_on_selector_all("img", "images => images.map(i => i.naturalWidth)")
    assert [section.split(". ")[1] for section in sections] == [
        *("Recommendation", "Emission inventory", "Emission density", "Weather", "Ranking"),
        *("Robustness", "Method", "Assumptions", "Data quality", "Limits"),
    ]
    assert in_page <= set(word_text(demo / "report.docx"))
    assert len(widths) == len(docx.Document(demo / "report.docx").inline_shapes)
    assert len(widths) == len(list(demo.glob("figures/*.png")))
    assert min(widths) > 1000


def test_the_report_opens_with_the_first_site_and_its_confidence(demo):
    first, second = pd.read_csv(demo / "sites.csv").head(2).itertuples()
    text = word_text(demo / "report.docx")
    answer, confidence = text[text.index("1. Recommendation") + 1 :][:2]
    assert answer.startswith(f"{first.name} ({first.spot}) is recommended")
    assert f"is {1 - second.score_ug_m3 / first.score_ug_m3:.0%} lower" in confidence


def test_names_stay_text_in_the_map(browser, awkward):
    names = pd.read_csv(awkward / "sites.csv")["name"].str.removeprefix("'")
    with opened(browser, awkward / "map.html") as page:
        assert page.locator("h1").text_content() == " ".join(AWKWARD)
        for row, name in enumerate(names):
            page.locator(".ranking button").nth(row).click()
            expect(page.locator(".leaflet-popup-content strong").last).to_have_text(name)
            page.locator(".leaflet-marker-icon").nth(row).dispatch_event("mouseover")
            expect(page.locator(".leaflet-tooltip").last).to_have_text(name)
        assert page.locator("b").count() == 0
        expect(page.get_by_label("Basemap")).to_be_checked()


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


def test_a_basemap_shows_under_the_printed_map(awkward):
    red, green, blue, _ = imread(awkward / "figures/density_pm10_winter.png").transpose(2, 0, 1)
    assert ((red == 0) & (green == 1) & (blue == 0)).mean() > 0.1
