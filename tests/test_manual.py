"""The manual describes the product as it is."""

import re
import tomllib
from pathlib import Path
from typing import get_args

import pytest
from pydantic import BaseModel

import airshed
from airshed.study import Study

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


def keys_of(annotation):
    for inner in get_args(annotation):
        yield from keys_of(inner)
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        for key, field in annotation.model_fields.items():
            yield key
            yield from keys_of(field.annotation)


def anchors_of(text):
    headings = re.findall(r"^#+ (.*)", text, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_every_key_of_a_study_is_described():
    keys = set(keys_of(Study))
    code = " ".join(re.findall(r"`+([^`]+)`+", " ".join(PAGES.values())))
    assert "log_kg" in keys
    assert not keys - set(re.findall(r"\w+", code))


def test_the_stated_defaults_are_the_real_ones():
    defaults, checked = Study.model_construct(), 0
    for section, text in re.findall(r"## `\[(\w+)\]`(.*?)(?=\n## |\Z)", page("study-file"), re.S):
        for key, value in re.findall(r'^\| `(\w+)` \| `?([\d"[][^|`(]*)`? \|', text, re.MULTILINE):
            assert getattr(getattr(defaults, section), key) == tomllib.loads(f"x = {value}")["x"]
            checked += 1
    assert checked > 25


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
