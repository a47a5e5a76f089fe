"""The start page, which must lead to every file of every kind of study."""

import html
import json
import re
from urllib.parse import unquote

import pytest

from airshed.outputs.start_page import START_PAGE
from studies import command, village


def page_in(folder):
    return (folder / START_PAGE).read_text(encoding="utf-8")


def links(folder):
    return [unquote(link) for link in re.findall('<a href="(.*?)"', page_in(folder))]


def other_files(folder):
    names = {path.relative_to(folder).as_posix() for path in folder.rglob("[!.]*.*")}
    return sorted(names - {START_PAGE})


def lead(folder):
    return html.unescape(re.search('<p class="lead">(.*)</p>', page_in(folder))[1])


def test_it_sorts_first_gives_the_answer_and_links_to_each_file_once(demo):
    assert min(path.name for path in demo.glob("[!.]*")) == START_PAGE
    assert json.loads((demo / "summary.json").read_bytes())["recommendation"]["site"] in lead(demo)
    assert sorted(links(demo)) == other_files(demo)
    assert "<td></td>" not in page_in(demo)
    assert not re.search('(src|href)="(https?:)?//', page_in(demo))


@pytest.mark.parametrize(
    ("without", "answer"),
    [(("areas", "census", "weather"), "kg of PM10"), (("areas", "census", "inventory"), "wind")],
)
def test_a_study_that_ranks_nothing_has_its_own_answer(tmp_path, without, answer):
    study = village(tmp_path, name="<script>", sites=None, **dict.fromkeys(without))
    finished = command("run", study, "--data-only")
    results = tmp_path / "results"
    assert re.search(rf"files to \S+ \S+{START_PAGE}", finished.out), finished.err
    assert answer in lead(results)
    assert sorted(links(results)) == other_files(results)
    assert "<script>" not in page_in(results)


def test_a_batch_leads_to_its_towns(tmp_path):
    study, out = village(tmp_path, weather=None, sites=None), tmp_path / "out"
    command("batch", study, "--out", out, "--data-only", "--workers", 1)
    assert f"towns/village/{START_PAGE}" in links(out)
    assert all((out / link).is_file() for link in links(out))
