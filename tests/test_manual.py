"""The manual describes the product as it is."""

import re
import runpy
import tomllib
from pathlib import Path

import pytest

import airshed
from airshed.study import Study
from airshed.study.keys import study_keys

ROOT = Path(__file__).parents[1]
PAGES = {
    path: path.read_text(encoding="utf-8")
    for pattern in ("README.md", "*/README.md", "docs/*.md")
    for path in ROOT.glob(pattern)
    if not path.parent.name.startswith(".")
}


def page(name):
    return PAGES[ROOT / "docs" / f"{name}.md"]


def blocks(text, language):
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


def anchors_of(text):
    headings = re.findall(r"^#+ (.*)", text, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_every_key_has_a_title_and_help():
    keys = study_keys()
    assert keys["inventory.heating.log_kg"].unit == "kg"
    assert not [name for name, key in keys.items() if not (key.title and key.help.endswith("."))]


def test_the_reference_of_keys_is_up_to_date():
    reference = runpy.run_path(str(ROOT / "scripts/write_keys.py"))["reference"]()
    assert "| `cell_m` | `50` |" in reference
    assert page("keys") == reference, "Run python scripts/write_keys.py"


@pytest.mark.parametrize("name", ["study-file", "batch"])
def test_whole_studies_are_valid(name):
    assert Study.model_validate(tomllib.loads(blocks(page(name), "toml")[0])).areas


def test_the_python_examples_run(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    for code in blocks(page("python"), "python"):
        exec(code, {})
    printed = capsys.readouterr().out
    assert "Invented West School" in printed
    assert "Peak 1" in printed


def test_every_public_name_is_in_the_manual():
    assert not set(airshed.__all__) - set(re.findall(r"`(\w+)", page("python")))


def test_links_lead_somewhere():
    links = [
        ((path.parent / file).resolve() if file else path, anchor)
        for path, text in PAGES.items()
        for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text)
    ]
    assert len(links) > 50
    assert not [file for file, _ in links if not file.exists()]
    assert not [link for link in links if link[1] and link[1] not in anchors_of(PAGES[link[0]])]
