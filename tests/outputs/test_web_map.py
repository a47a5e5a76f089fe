"""The map as a reader meets it: offline, and with awkward names."""

import html

import pandas as pd
import pytest
import rasterio
from matplotlib.image import imread
from pages import AWKWARD, opened
from playwright.sync_api import expect
from pyproj import Transformer

from airshed.outputs.wording.numbers import percent

MAP = "window[document.querySelector('.leaflet-container').id]"
POPUP_IS_CLEAR = """() => {
  const box = (selector) => document.querySelector(selector).getBoundingClientRect();
  const [popup, map] = [box(".leaflet-popup-content-wrapper"), box(".leaflet-container")];
  const covers = ({ left, right, top, bottom }) =>
    left < popup.right && right > popup.left && top < popup.bottom && bottom > popup.top;
  const others = [...document.querySelectorAll("aside, .leaflet-control")];
  return popup.top >= map.top && popup.right <= map.right
    && !others.some((other) => covers(other.getBoundingClientRect()));
}"""


def test_the_map_switches_layers_and_opens_popups(browser, demo):
    with opened(browser, demo / "map.html") as page:
        raster, legend = page.locator(".leaflet-tile-pane img"), page.locator(".legend:visible")
        exposure = raster.get_attribute("src")
        expect(legend).to_contain_text("score")
        page.get_by_label("PM2.5 emission density, annual").check()
        expect(legend).to_contain_text("t/km²/year")
        assert raster.get_attribute("src") != exposure

        first = pd.read_csv(demo / "sites.csv").iloc[0]
        page.locator(".leaflet-marker-icon .rank", has_text="1").first.click()
        popup = page.locator(".leaflet-popup-content")
        expect(popup).to_contain_text(first["name"])
        expect(popup).to_contain_text(percent(first["share_of_highest"]))
        expect(popup).to_contain_text(f"{first['latitude']:.4f}"[:-1])

        page.get_by_label("Sites", exact=True).uncheck()
        expect(page.locator(".leaflet-marker-icon .rank")).to_have_count(0)
        expect(popup).to_have_count(0)
        expect(page.locator("aside")).to_contain_text("are invented")


def test_a_click_anywhere_gives_the_rasters_score_and_its_share_of_the_worst(browser, demo):
    """Against GDAL's reading of the GeoTIFF, at the centres of cells."""
    first = pd.read_csv(demo / "sites.csv").iloc[0]
    worst_ug_m3 = first["score_ug_m3"] / first["share_of_highest"]
    with (
        rasterio.open(demo / "exposure_pm10.tif") as tif,
        opened(browser, demo / "map.html") as page,
    ):
        scores, (rows, columns) = tif.read(1), tif.shape
        for cell in [(rows // 2, columns // 2), (rows // 3, columns // 3), (1, 1)]:
            place = Transformer.from_crs(tif.crs, 4326, always_xy=True).transform(*tif.xy(*cell))
            facts = click_at(page, *place)
            grid_xy = [float(part) for part in facts["Easting, northing"].split(", ")]
            assert grid_xy == pytest.approx(tif.xy(*cell), abs=2)
            degrees = [float(part) for part in facts["Latitude, longitude"].split(", ")]
            assert degrees == pytest.approx(place[::-1], abs=2e-5)
            share = float(facts["Score, of the peak"].removesuffix("%")) / 100
            assert share == pytest.approx(scores[cell] / worst_ug_m3, abs=0.01)
            assert ("Wood-burning homes" in facts) == (cell != (1, 1))  # the corner is in no area
        assert click_at(page, place[0] - 0.01, place[1])["Score"] == "not modelled here"


def test_the_map_and_the_report_lead_to_each_other(browser, demo):
    for here, there in [("map", "report"), ("report", "map")]:
        with opened(browser, demo / f"{here}.html") as page:
            expect(page.locator(f'a[href="{there}.html"]')).to_be_visible()


def click_at(page, longitude, latitude):
    page.evaluate(
        f"place => void {MAP}.closePopup().setView(place, 18, {{animate: false}})",
        [latitude, longitude],
    )
    expect(page.locator(".leaflet-popup")).to_have_count(0)
    page.locator(".leaflet-container").click()
    rows = page.locator(".leaflet-popup-content tr").all_inner_texts()
    return dict(row.split("\t") for row in rows)


@pytest.mark.parametrize("size", [(1280, 720), (375, 667)])
def test_the_list_zooms_to_a_site_and_nothing_covers_its_popup(browser, demo, size):
    last = pd.read_csv(demo / "sites.csv").iloc[-1]
    with opened(browser, demo / "map.html") as page:
        page.set_viewport_size({"width": size[0], "height": size[1]})
        page.locator(".ranking button").last.click()
        expect(page.locator(".leaflet-popup-content")).to_contain_text(last["name"])
        assert page.evaluate(f"{MAP}.getZoom()") >= 16
        assert page.evaluate(f"{MAP}.getBounds().contains([{last.latitude}, {last.longitude}])")
        page.wait_for_function(POPUP_IS_CLEAR, timeout=5_000)


def test_the_map_words_the_decision_as_the_report_does_and_marks_it(browser, demo):
    report = html.unescape((demo / "report.html").read_text(encoding="utf-8"))
    with opened(browser, demo / "map.html") as page:
        assert len(answer := page.locator(".answer").text_content()) > 20
        assert answer in report
        expect(page.locator(".call")).to_be_visible()


def test_every_layer_of_shapes_is_in_the_key(browser, demo):
    with opened(browser, demo / "map.html") as page:
        layers = page.locator(".leaflet-control-layers-overlays label").all_inner_texts()
        key = page.locator(".key li").all_inner_texts()
    assert {"Roads", "The peak"} <= set(key)
    assert {name.strip() for name in layers} - set(key) <= {"Sites", "Names", "Relief"}


def test_names_stay_text_in_the_map(browser, awkward):
    names = pd.read_csv(awkward / "sites.csv")["name"].str.removeprefix("'")
    with opened(browser, awkward / "map.html") as page:
        assert page.locator("h1").text_content() == " ".join(AWKWARD)
        for row, name in enumerate(names):
            page.locator(".ranking button").nth(row).click()
            expect(page.locator(".leaflet-popup-content strong").last).to_have_text(name)
            page.locator(".leaflet-marker-icon .rank").nth(row).dispatch_event("mouseover")
            expect(page.locator(".leaflet-tooltip:not(.call)").last).to_have_text(name)
        assert page.locator("b").count() == 0
        expect(page.get_by_label("Basemap")).to_be_checked()


def test_a_basemap_shows_under_the_printed_map(awkward):
    red, green, blue, _ = imread(awkward / "figures/density_pm10_winter.png").transpose(2, 0, 1)
    assert ((red == 0) & (green == 1) & (blue == 0)).mean() > 0.1
