"""The map as a reader meets it: offline, and with awkward names."""

import pandas as pd
from matplotlib.image import imread
from pages import AWKWARD, opened
from playwright.sync_api import expect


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


def test_a_basemap_shows_under_the_printed_map(awkward):
    red, green, blue, _ = imread(awkward / "figures/density_pm10_winter.png").transpose(2, 0, 1)
    assert ((red == 0) & (green == 1) & (blue == 0)).mean() > 0.1
