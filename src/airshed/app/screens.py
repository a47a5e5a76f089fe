"""The screens as HTML, in which all given text is escaped."""

import re
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from jinja2 import Environment, PackageLoader

from airshed.app import forms
from airshed.app.folder import SIDECAR, files_under
from airshed.app.history import History, Keys, own_sites, struck_out
from airshed.errors import InputError, counted
from airshed.notes import Note, warnings_among
from airshed.readers.inventory.factors import factor_set_names
from airshed.study.keys import study_keys

_NEEDED = ("areas", "inventory", "weather")
# Beside its files, what a card offers without "Advanced".
_ON_CARDS = {
    "areas": ("areas.file", "areas.id", "areas.where"),
    "census": ("census.file", "census.wood", "census.coal", "census.households"),
    "inventory": forms.SHORT_FORMS["Emissions"],
    "weather": ("weather.files", "weather.latitude", "weather.longitude", "weather.stated"),
    "sites": ("sites.file", "sites.name", "sites.where"),
}


def draw(screen: str, **values: Any) -> str:
    """A whole screen."""
    template = _environment().get_template(f"{screen}.html")
    return template.render({"keys": {}} | values, screen=screen)


def link(page: str, study: str | None) -> str:
    """The address of a study's screen."""
    return "/" if page == "start" else f"/{page}?{urlencode({'study': study})}"


def told(problem: InputError) -> dict[str, Any]:
    """A problem for the page, which has no use for the study file's name or its lines."""
    text, path = _retold(f"{problem.cause} {problem.remedy}"), (problem.key or "").split(".")
    if problem.key and (problem.file is None or problem.file.suffix == ".toml"):
        where = key.title if (key := forms.key_of(tuple(path))) else ""
        for key in study_keys().values():  # only here, as a file's own headings can look like keys
            if key.path[0] == path[0]:
                name = key.path[-1]
                spelt = rf"'?\b{name}\b'?" if "_" in name else f"'{name}'"
                text = re.sub(spelt, f"“{key.title}”", text)
    else:
        where = ", ".join(filter(None, [problem.file.name if problem.file else "", problem.place]))
    text = text if where in text else f"{where}: {text}"
    return {"key": problem.key, "code": problem.code, "text": text}


def of_study(file: Path, keys: Keys, view: Mapping[str, Any], history: History) -> dict[str, Any]:
    """What the Check, Explore and Finish screens are filled from."""
    names = [path.relative_to(file.parent).as_posix() for path in files_under(file.parent)]
    names = [name for name in names if not SIDECAR.search(name)]
    ranked = {place["name"] for place in view.get("places", [])} | set(struck_out(keys))
    cards = list(_cards(keys, view))
    carded = {card["node"].place[0] for card in cards}
    return {
        "files_for": lambda place: (factor_set_names() if place[-1] == "factors" else []) + names,
        "cards": cards,
        "loose_notes": [note for note in view["notes"] if _section_of(note) not in carded],
        "loose_advice": [text for key, text in view["advice"] if key not in carded],
        "absent": forms.form(keys, tuple(f"{s}.file" for s in _inputs() if s not in carded)),
        "short_forms": {title: forms.form(keys, only) for title, only in forms.SHORT_FORMS.items()},
        "briefs": {
            title: view["briefs"].get(only[0].split(".")[0])
            for title, only in forms.SHORT_FORMS.items()
        },
        "advanced": forms.advanced(keys),
        "changes": history.changes(),
        "moves": history.moves(),
        "struck": struck_out(keys),
        "unranked": [site["name"] for site in own_sites(keys) if site["name"] not in ranked],
    }


def _cards(keys: Keys, view: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """One for each input that the study has or needs, and for each section with a problem."""
    faulty = {problem.key.split(".")[0] for problem in view["problems"] if problem.key}
    given = {name for name in _inputs() if name in keys}
    sections = [name for name in study_keys() if name in {*given, *_NEEDED, *faulty}]
    missing = {name for name in _NEEDED if keys and name not in keys}
    doubtful = {_section_of(note) for note in warnings_among(view["notes"])}
    names = dict.fromkeys([*sections, *faulty])
    for name in sorted(names, key=lambda n: (n not in faulty, n not in missing, n not in doubtful)):
        for node in forms.form(keys, (name,)):
            first = _ON_CARDS.get(name, (f"{name}.file",) if name in given else (name,))
            fields, rest = forms.form(keys, first), forms.form(keys, (name,), first)
            yield {
                "node": node,
                "fields": fields,
                "rest": rest[0].children if rest else [],
                "is_missing": name in missing,
                "has_problem": name in faulty,
                "brief": view["briefs"].get(name),
                "notes": [note for note in view["notes"] if _section_of(note) == name],
                "readings": [r for r in view["readings"] if (r.key or "").split(".")[0] == name],
                "advice": [text for key, text in view["advice"] if key == name],
            }


def _section_of(note: Note) -> str:
    return (note.key or note.topic).split(".")[0]


def _inputs() -> list[str]:
    """The sections that exist to name a file."""
    return [name for name in study_keys() if "." not in name and f"{name}.file" in study_keys()]


def _retold(text: str) -> str:
    """Advice that was written for the study file, with the page's names for its sections."""

    def title(found: re.Match[str]) -> str:
        key = study_keys().get(".".join(filter(None, found.groups())))
        return f"“{key.title}”" if key else found[0]

    text = re.sub(r"\[([\w.]+)\](?: ([a-z]+_\w+))?", title, text)
    return text.replace("switch on", "fill in").replace("Switch on", "Fill in")


def _plain(help_text: str) -> str:
    """Help shows its examples as TOML, whose quotes and brackets a form does not want."""
    return re.sub(r"`(.*?)`", lambda code: re.sub(r'["\[\]]|\{ | \}', "", code[1]), help_text)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("airshed.app"), autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters.update(as_text=forms.as_text, plain=_plain, retold=_retold)
    environment.globals.update(link=link, counted=counted)
    return environment
