"""The screens as HTML, in which all given text is escaped."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from jinja2 import Environment, PackageLoader

from airshed.app import forms
from airshed.app.folder import SIDECAR, files_under
from airshed.app.history import Keys, own_sites, struck_out
from airshed.errors import InputError, counted, listed
from airshed.notes import Note, warnings_among
from airshed.readers.inventory.factors import factor_set_names
from airshed.study.keys import Key, key_at, study_keys

_INPUTS = [name for name in study_keys() if "." not in name and f"{name}.file" in study_keys()]
_KEY_UNDER = r"\b(?:where|\w+_\w+)(?=,? under \[([\w.]+)\])"  # other keys read as plain words
_NEEDED = ("areas", "inventory", "weather")
# Beside its files, what a card offers without "Advanced".
_ON_CARDS = {
    "areas": ("areas.file", "areas.id", "areas.where"),
    "census": ("census.file", "census.wood", "census.coal", "census.households"),
    "inventory": forms.SHORT_FORMS["Emissions"],
    "weather": ("weather.files", "weather.latitude", "weather.longitude", "weather.stated"),
    "sites": ("sites.file", "sites.name", "sites.where"),
    "measurements": ("measurements.file", "measurements.where", "measurements.instrument_changes"),
}


def draw(screen: str, **values: Any) -> str:
    """A whole screen."""
    return _PAGES.get_template(f"{screen}.html").render({"keys": {}} | values, screen=screen)


def link(page: str, study: str | None) -> str:
    """The address of a study's screen."""
    return "/" if page == "start" else f"/{page}?{urlencode({'study': study})}"


def told(problem: InputError) -> dict[str, Any]:
    """A problem for the page, which has no use for the study file's name or its lines."""
    text, path = _retold(f"{problem.cause} {problem.remedy}"), (problem.key or "").split(".")
    if problem.key and (problem.file is None or problem.file.suffix == ".toml"):
        where = key.title if (key := key_at(tuple(path))) else ""
        for key in study_keys().values():  # only here, as a file's own headings can look like keys
            if key.path[0] == path[0]:
                name = key.path[-1]
                spelt = rf"'?\b{name}\b'?" if "_" in name else f"'{name}'"
                text = re.sub(spelt, f"“{key.title}”", text)
    else:
        where = ", ".join(filter(None, [problem.file.name if problem.file else "", problem.place]))
    text = text if where in text else f"{where}: {text}"
    return {"key": problem.key, "code": problem.code, "text": text}


def of_study(file: Path, keys: Keys, view: Mapping[str, Any]) -> dict[str, Any]:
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
        "absent": forms.form(keys, tuple(f"{s}.file" for s in _INPUTS if s not in carded)),
        "struck": struck_out(keys),
        "unranked": [site["name"] for site in own_sites(keys) if site["name"] not in ranked],
    }


def _cards(keys: Keys, view: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """One for each input that the study has or needs, and for each section with a problem."""
    faulty = {problem.key.split(".")[0] for problem in view["problems"] if problem.key}
    given = [name for name in _INPUTS if name in keys]
    missing = {name for name in _NEEDED if keys and name not in keys}
    # That an input waits for a missing one needs no warning beside the heading that says so.
    notes = [note for note in view["notes"] if not (missing and note.code == "unused_section")]
    doubtful = {_section_of(note) for note in warnings_among(notes)}
    names = dict.fromkeys([*_NEEDED, *given, *sorted(faulty)])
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
                "notes": [note for note in notes if _section_of(note) == name],
                "readings": [r for r in view["readings"] if (r.key or "").split(".")[0] == name],
                "advice": [text for key, text in view["advice"] if key == name],
            }


def _section_of(note: Note) -> str:
    return (note.key or note.topic).split(".")[0]


def _titled(dotted: str, otherwise: str) -> str:
    return f"“{key.title}”" if (key := study_keys().get(dotted)) else otherwise


def _retold(text: str) -> str:
    """Advice that was written for the study file, with the page's names for its keys."""
    text = re.sub(_KEY_UNDER, lambda m: _titled(f"{m[1]}.{m[0]}", m[0]), text)
    text = re.sub(r"\[([\w.]+)\] ([a-z]+_\w+)", lambda m: _titled(f"{m[1]}.{m[2]}", m[0]), text)
    return re.sub(r"\[([\w.]+)\]", lambda m: _titled(m[1], m[0]), text)


def _help(key: Key) -> str:
    """Help names other keys, and shows examples as TOML, whose quotes a form does not want."""

    def plain(code: re.Match[str]) -> str:
        return _titled(".".join([*key.path[:-1], code[1]]), re.sub(r'["\[\]]|\{ | \}', "", code[1]))

    return re.sub(r"`(.*?)`", plain, key.help)


_PAGES = Environment(
    loader=PackageLoader("airshed.app"), autoescape=True, trim_blocks=True, lstrip_blocks=True
)
_PAGES.filters.update(as_text=forms.as_text, help=_help, retold=_retold)
_PAGES.globals.update(link=link, counted=counted, listed=listed, forms=forms)
