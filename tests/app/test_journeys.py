"""The page as a scientist uses it, in a browser the size of a laptop's."""

import shutil
import tomllib

import docx
import pytest
from axe_playwright_python.sync_playwright import Axe
from pages import AWKWARD

import airshed
from airshed.app.guard import TILE_SERVER
from mirror import Reply
from served import settled, tab
from studies import contents, village


def keys_of(served, study):
    return tomllib.loads((served.root / study).read_text(encoding="utf-8"))


def visit(page, served, screen, study):
    page.goto(f"{served.origin}/{screen}?study={study}")
    settled(page, screen)


def press(page, name, then):
    page.get_by_role("button", name=name, exact=True).click()
    settled(page, then)


def go_on(page, screen):
    page.get_by_role("link", name=f"Next: {screen.capitalize()}").click()
    settled(page, screen)


def choose(page, button, files):
    with page.expect_file_chooser() as chooser:
        button.click()
    chooser.value.set_files(files)


def name_the_town(page, name):
    page.get_by_label("Town").and_(page.locator("input")).fill(name)


def site_names(page):
    return page.eval_on_selector_all("#sites th[scope]", "all => all.map(th => th.firstChild.data)")


def assert_accessible(page):
    """No serious or critical fault by axe's rules, and nothing off the side of the window."""
    faults = Axe().run(page).response["violations"]
    serious = [f for f in faults if f["impact"] in ("serious", "critical")]
    assert [(f["id"], f["nodes"][0]["html"]) for f in serious] == []
    too_wide = "all => all.filter(e => e.scrollWidth > e.clientWidth).map(e => e.className)"
    assert page.eval_on_selector_all("html, main, .column", too_wide) == []


def word_report(page, local_knowledge=""):
    go_on(page, "finish")
    page.get_by_label("Local knowledge").fill(local_knowledge)  # and Apply is not pressed
    press(page, "Write the results", "finish")
    with page.expect_download() as download:
        page.get_by_role("link", name="Open the Word report").click()
    with download.value.path().open("rb") as file:
        return " ".join(docx.Document(file).element.body.xpath(".//w:t/text()"))


def test_from_raw_files_to_a_word_report_with_a_park_added(browser, served, real_data):
    raw = ["towns/rangiora_sa1_2018.gpkg", "weather/ecan_rangiora_2015-08_09.csv"]
    raw += ["sites/schools_directory.csv", "sites/existing_monitors.csv"]
    with tab(browser, served) as page:
        choose(page, page.get_by_text("Choose files"), [real_data / name for name in raw])
        settled(page, "files")
        roles = page.eval_on_selector_all("select", "all => all.map(select => select.value)")
        assert sorted(roles) == ["areas", "monitors", "sites", "weather"]
        name_the_town(page, "Rangiora")
        press(page, "Create the study", "check")
        go_on(page, "explore")
        page.locator("#map").click(position={"x": 250, "y": 330})
        page.get_by_role("dialog").get_by_label("Name").fill("Kōwhai Park")
        press(page, "Save the site", "explore")
        shown = site_names(page)
        third = page.locator("#sites th[scope]").nth(2).bounding_box()
        assert third["y"] + third["height"] < page.viewport_size["height"]  # with no scrolling
        assert "Kōwhai Park" in word_report(page)
    written = (served.root / "Rangiora/results/sites.csv").read_text(encoding="utf-8-sig")
    assert [line.split(",")[1] for line in written.splitlines()[1:]] == shown


def test_from_a_towns_name_to_a_word_report(browser, served):
    with tab(browser, served, refusals=True) as page:
        assert_accessible(page)
        name_the_town(page, "Otakki")
        page.keyboard.press("Enter")
        assert "Ōtaki" in page.get_by_role("alert").inner_text()
        name_the_town(page, "Ōtaki")
        press(page, "Download", "check")
        assert page.locator("#rose img").evaluate("img => img.naturalWidth")
        assert_accessible(page)
        go_on(page, "explore")
        assert "West School" in site_names(page)
        answer = page.locator("h1").inner_text()
        report = word_report(page, "Smoke lies by the river.")
        assert answer in report
        assert "Smoke lies by the river." in report
        assert_accessible(page)
        with page.expect_popup() as popup:
            page.get_by_role("link", name="Read it in the browser").click()
        with popup.value.expect_download():
            popup.value.click("a[href='report.docx']")
        popup.value.click("a[href='map.html']")
        popup.value.wait_for_selector(".leaflet-image-layer")
        assert popup.value.evaluate("fetch('/').then(() => 'sent', () => 'barred')") == "barred"
        popup.value.click("a[href='report.html']")
        popup.value.wait_for_selector("a[href='map.html']")
    assert not (served.root / "Otakki").exists()


def test_a_failed_download_is_still_told_of_by_a_server_that_did_not_see_it(served):
    served.mirror.misbehave("Roads", Reply(status=404), times=1)
    served.do("download", town="1001")  # Ōtaki, by its code
    shutil.copytree(served.root / "1001", served.root / "Copied")
    (served.root / "Copied/study.toml").write_text('name = "Edited"', encoding="utf-8")
    html = served.do("look", study="Copied/study.toml", screen="check")["html"]
    assert "404" in html.partition('id="failed"')[2].partition("</details>")[0]


def test_a_file_can_be_dropped_and_its_role_corrected(browser, served, tmp_path):
    village(tmp_path)
    drop = """bytes => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([new Uint8Array(bytes)], "sites.gpkg"));
        dispatchEvent(new DragEvent("drop", { dataTransfer }));
    }"""
    with tab(browser, served) as page:
        page.evaluate(drop, list((tmp_path / "sites.gpkg").read_bytes()))
        settled(page, "files")
        choose(page, page.get_by_text("Choose more files"), [tmp_path / "areas.gpkg"])
        page.wait_for_selector("text=areas.gpkg")
        page.get_by_label("sites.gpkg").select_option("monitors")
        settled(page, "files")
        assert_accessible(page)
        name_the_town(page, "Dropped")
        press(page, "Create the study", "check")

        weather = page.locator("section[data-key=weather]")
        choose(page, weather.get_by_text("Choose a new file"), [tmp_path / "weather.csv"])
        page.wait_for_selector("#rose img")
    keys = keys_of(served, "Dropped/study.toml")
    assert (keys["monitors"]["file"], "sites" in keys) == ("inputs/sites.gpkg", False)
    assert keys["weather"]["files"] == ["inputs/weather.csv"]


def test_sites_are_dragged_struck_out_and_put_back(browser, served, study):
    with tab(browser, served, screen="explore", study=study) as page:
        press(page, "Add a site", "explore")
        page.get_by_role("dialog").get_by_label("Name").fill("Park")
        latitude = page.get_by_role("dialog").get_by_label("Latitude")
        latitude.fill((south := latitude.input_value()).lstrip("-"))
        press(page, "Save the site", "explore")
        assert "add" not in keys_of(served, study)["sites"]
        latitude.fill(south)
        press(page, "Save the site", "explore")
        (added,) = keys_of(served, study)["sites"]["add"]
        page.locator("#map .pin.own").hover()
        page.mouse.down()
        page.mouse.move(page.locator("#map .pin.own").bounding_box()["x"] - 60, 375, steps=4)
        page.mouse.up()
        page.wait_for_selector("text=Moved Park")
        assert keys_of(served, study)["sites"]["add"][0]["longitude"] < added["longitude"]

        press(page, "Strike out West", "explore")
        assert site_names(page) == list(airshed.run(served.root / study).sites["name"])
        assert "West" not in site_names(page) + page.locator("#options th").all_inner_texts()
        press(page, "Put back West", "explore")
        assert "West" in site_names(page)
        press(page, "Undo", "explore")
        assert keys_of(served, study)["sites"]["leave_out"] == ["West"]


def test_the_keyboard_alone_changes_a_setting_and_adds_a_site(browser, served, study):
    def tab_to(page, words):
        name = "(document.activeElement.labels?.[0] ?? document.activeElement).textContent"
        for _ in range(60):
            page.keyboard.press("Tab")
            if page.evaluate(name).strip().startswith(words):
                return
        pytest.fail(f"Tab does not reach {words}")

    with tab(browser, served, screen="explore", study=study) as page:
        tab_to(page, "Cold, still hours")
        page.keyboard.press("Enter")
        tab_to(page, "Wind below")
        page.keyboard.type("1.5\n")
        page.wait_for_selector("text=Wind below (m/s): 2 → 1.5")
        assert page.evaluate("document.activeElement.value") == "1.5"
        tab_to(page, "Add a site")
        page.keyboard.type("\nPark\n")
        page.wait_for_selector("text=Added Park")
        assert page.evaluate("document.activeElement.textContent") == "Add a site"
        page.eval_on_selector_all(
            "[id^=form-], #advanced", "all => all.forEach(d => d.open = true)"
        )
        assert_accessible(page)
        page.get_by_label("Wind below").fill("1.8")
        page.get_by_role("link", name="Next: Finish").press("Enter")
        page.wait_for_selector("#unapplied[open]")
        page.keyboard.press("Enter")
        settled(page, "finish")
    assert keys_of(served, study)["episodes"] == {"wind_below_ms": 1.8}


def test_a_problem_is_beside_its_field_and_is_mended_there(browser, served, tmp_path):
    village(served.root / tmp_path.name, episodes={"wind_below_ms": -1}, grid={"cel_m": 5})
    study = f"{tmp_path.name}/study.toml"
    with tab(browser, served, refusals=True, screen="check", study=study) as page:
        field = page.locator("[data-key='episodes.wind_below_ms']")
        assert field.get_by_role("alert").is_visible()
        assert_accessible(page)
        press(page, "Remove this unknown setting", "check")
        field.locator("input").fill("slow")
        field.locator("input").press("Enter")
        settled(page, "check")
        assert field.locator("input").get_attribute("aria-invalid") == "true"
        assert keys_of(served, study)["episodes"] == {"wind_below_ms": -1}
        field.locator("input").fill("")
        field.locator("input").press("Enter")
        page.wait_for_selector("text=The study is ready")
    assert not {"episodes", "grid"} & set(keys_of(served, study))


def test_a_change_made_elsewhere_is_never_lost(browser, served, study):
    with tab(browser, served, refusals=True, screen="explore", study=study) as page:
        for answer, draws in [("Drop my change", 200), ("Keep both changes", 300)]:
            served.do("edit", study=study, entries=[[["robustness", "draws"], str(draws)]])
            theirs = (served.root / study).read_bytes()  # as a second tab would leave it
            page.get_by_role("button", name="Strike out West").click()
            page.wait_for_selector("#clash[open]")
            assert (served.root / study).read_bytes() == theirs
            press(page, answer, "explore")
            keys = keys_of(served, study)
            assert keys["robustness"]["draws"] == draws
            assert ("leave_out" in keys["sites"]) == (answer == "Keep both changes")


def test_cancel_stops_the_writing(browser, served, study):
    with tab(browser, served, refusals=True, screen="finish", study=study) as page:
        page.get_by_role("button", name="Write the results").click()
        page.wait_for_selector("progress[value]")
        press(page, "Cancel", "finish")
        assert page.get_by_role("alert").is_visible()
    assert not contents((served.root / study).with_name("results"))


def test_users_text_stays_text(browser, served, tmp_path):
    text = " ".join(AWKWARD) + " \"'"
    village(
        served.root / tmp_path.name, AWKWARD, name=text, report={"credit": text, "notice": text}
    )
    study = f"{tmp_path.name}/study.toml"
    with tab(browser, served) as page:
        assert tmp_path.name in page.locator(".studies").inner_text()
        visit(page, served, "explore", study)
        press(page, "Add a site", "explore")
        page.get_by_role("dialog").get_by_label("Name").fill(text)
        press(page, "Save the site", "explore")
        assert set(site_names(page)) == {*AWKWARD, text}
        for shown in ("#name", ".leaflet-control-attribution", ".leaflet-tooltip", ".changed"):
            assert text in page.locator(shown).first.inner_text()
        assert page.locator("main b, img[src=x]").count() == 0
        go_on(page, "finish")
        assert page.get_by_label("Name of the study").input_value() == text


def test_the_background_map_is_off_until_it_is_asked_for(browser, served, study):
    asked = []
    with tab(browser, served) as page:
        page.route(f"{TILE_SERVER}/**", lambda r: (asked.append(r.request), r.fulfill(body=b"")))
        visit(page, served, "explore", study)
        assert not asked
        page.get_by_label("Street map").check()
        page.wait_for_selector(".leaflet-tile", state="attached")
        while not asked:
            page.wait_for_timeout(20)
        assert asked[0].headers["referer"] == f"{served.origin}/"  # and not the study's name
