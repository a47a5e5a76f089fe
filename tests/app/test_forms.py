"""Forms come from the models, and what is typed becomes the study's keys."""

import pytest

import airshed
from airshed.app import forms, screens, tasks, view
from airshed.app.history import History, difference
from airshed.errors import InputError
from airshed.study.keys import changed, study_keys
from builders import points, squares
from studies import village


def fields_of(nodes):
    for node in nodes:
        yield from fields_of(node.children) if node.kind in ("section", "named") else [node]


def test_every_key_is_on_exactly_one_form():
    named = {}
    for key in study_keys().values():
        if "*" in key.path:
            named = forms.with_value(named, key.path[: key.path.index("*") + 1], {})
    short = [*forms.SHORT_FORMS.values(), forms.REPORT]
    nodes = [node for only in short for node in forms.form(named, only)]
    shown = [".".join(node.place) for node in fields_of(nodes + forms.advanced(named))]
    records = ["measurements.exempt", "measurements.instrument_changes"]  # each is one field
    elsewhere = ("format", "batch.", "sites.add.", *records)
    keys = [k for k, key in study_keys().items() if not (key.is_section or k.startswith(elsewhere))]
    assert sorted(shown) == sorted(keys + records)
    assert set(sum(short, forms.OWN_WORDS)) <= set(study_keys())


@pytest.mark.parametrize(
    ("key", "typed", "value"),
    [
        ("episodes.temperature_below_c", " -2.5 ", -2.5),
        ("episodes.wind_below_ms", "1,5", "1,5"),  # for the model to refuse, and never 15 or 1
        ("episodes.months", "6, 7 8", [6, 7, 8]),
        ("name", "2023", "2023"),
        ("weather.keep_stuck", "No", False),
        ("sensors.leave_out", "1 Main St, Timaru; Park", ["1 Main St, Timaru", "Park"]),
        ("terrain.file", ["a.tif", "", "b.tif"], ["a.tif", "b.tif"]),
        ("inventory.heating.kg_per_household", [["wood", "18"], ["", ""]], {"wood": 18}),
        ("inventory.heating.scale_to", [["a", "census"], ["b", "9"]], {"a": "census", "b": 9}),
        ("areas.where", [["code", "0123"]], {"code": ["0123"]}),
        (
            "measurements.instrument_changes",
            [["2019-06-01", "", "1.2"], ["2020-01-01", "7", ""], ["", "", ""]],
            [{"date": "2019-06-01", "factor": 1.2}, {"date": "2020-01-01", "name": "7"}],
        ),
    ],
)
def test_what_is_typed_takes_its_keys_type(key, typed, value):
    keys = forms.edited({}, {tuple(key.split(".")): typed})
    for name in key.split("."):
        keys = keys[name]
    assert keys == value


def test_records_in_the_file_are_shown_whole():
    given = ["2019-06-01", {"date": "2020-01-01", "name": "Park"}]
    (section,) = forms.form({"measurements": {"exempt": given}}, ("measurements.exempt",))
    assert forms.rows(section.children[0])[1] == [["2019-06-01", None], ["2020-01-01", "Park"]]


def test_advice_names_a_key_as_its_form_does():
    problem = InputError("Remove where under [sites].", "Name it under [roads].")
    text = "Remove “Rows to use” under “Candidate sites”. Name it under “Roads”."
    assert screens.told(problem)["text"] == text


def test_a_stated_wind_and_a_record_replace_each_other():
    record = {"weather": {"files": ["a.csv"]}}
    stated = forms.edited(record, {("weather", "stated", "wind_from_deg"): "90"})
    assert stated == {"weather": {"stated": {"wind_from_deg": 90}}}
    assert forms.edited(stated, {("weather", "files"): ["a.csv"]}) == record


@pytest.mark.parametrize(
    ("old", "new", "kept"),
    [
        ("downloads/a/weather.csv", ["niwa.csv"], set()),
        ("downloads/a/weather.csv", ["downloads/a/weather.csv", "more.csv"], {"station_name"}),
        ("mine.csv", ["mended.csv"], {"station_name"}),
    ],
)
def test_a_downloaded_stations_name_goes_with_its_files(old, new, kept):
    keys = {"weather": {"files": [old], "station_name": "Park", "latitude": -44}}
    weather = forms.edited(keys, {("weather", "latitude"): "-45", ("weather", "files"): new})
    assert weather["weather"].keys() == {"files", "latitude", *kept}


@pytest.mark.parametrize("coal", [{}, {"coal_burner": [3, 6]}])
def test_heating_is_estimated_for_each_fuel_that_the_census_counts(tmp_path, coal):
    study = village(tmp_path, inventory=None)
    counts = {"SA12018_V1_00": ["7000001", "7000002"], "wood_burner": [9, 30], **coal}
    squares((0, 0), (400, 0), side=400, **counts).to_file(tmp_path / "areas.gpkg")
    fuels = tasks.heating_to_borrow(study)["kg_per_household"]
    assert list(fuels) == ["wood", "coal"][: 1 + bool(coal)]


def test_an_emptied_section_goes_but_a_named_scenario_stays():
    scenario = ("projection", "scenarios", "Ban, v1.2")
    keys = forms.edited({"survey": {"sensors": 9}}, {("survey", "sensors"): "", scenario: {}})
    assert keys == {"projection": {"scenarios": {"Ban, v1.2": {}}}}
    filled = forms.edited(keys, {(*scenario, "burner_life_years"): "20"})
    assert forms.edited(filled, {scenario: {}}) == filled
    assert forms.edited(filled, {(*scenario, "burner_life_years"): ""}) == keys
    for old, new in [(keys, filled), (filled, keys), (filled, {"name": "A"})]:
        assert changed(old, difference(old, new)) == new


def test_the_first_site_says_why_it_is_not_the_fallback(tmp_path):
    study = village(tmp_path, monitors={"file": "monitors.gpkg"})
    squares((260, 60), (460, 60), side=80, name=["Host", "Other"]).to_file(tmp_path / "sites.gpkg")
    points(Old=(300, 100)).to_file(tmp_path / "monitors.gpkg")
    results = airshed.run(study)
    assert (results.decision.action, results.sites["name"].iloc[0]) == ("keep", "Host")
    places = view.in_words(results)["places"]
    assert [place["name"] for place in places if place["drawback"]] == ["Host"]


def test_the_last_two_runs_are_compared():
    def view(answer, **shares):
        places = [{"kind": "site", "name": n, "mark": "1", "share": s} for n, s in shares.items()]
        return {"verdict": {"answer": answer}, "places": places}

    history = History()
    history.add({}, view("At A.", A="90%", B="80%"))
    assert (history.changes(), history.moves()) == ([], {})
    for _ in range(2):  # looking again forgets nothing
        history.add({"grid": {"cell_m": 25}}, view("At B.", A="70%", B="80%", C="10%"))
    assert history.moves() == {"A": "was 90%", "C": "new"}
    setting, decision = history.changes()
    assert setting.endswith("(m): 50 → 25")
    assert decision.endswith("At A.")
