"""What changed between a study's last two runs, and the way back."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from textwrap import shorten
from typing import Any

from airshed.app.forms import as_text
from airshed.study.keys import KeyPath, key_at
from airshed.study.paths import as_list

Keys = Mapping[str, Any]
_LONGEST_VALUE = 120


@dataclass(frozen=True)
class Run:
    """The little of a run that is compared. `sites` are as the table shows them."""

    keys: Keys
    answer: str | None
    sites: dict[str, Mapping[str, Any]]


@dataclass
class History:
    """One study's past, for as long as the server runs."""

    runs: list[Run] = field(default_factory=list)
    before_edits: list[Keys] = field(default_factory=list)
    version: str | None = None  # of the page's last edit. Another's edit cannot be undone.

    def add(self, keys: Keys, view: Mapping[str, Any]) -> None:
        """Record a run, unless it is the last one over again."""
        places = (place for place in view.get("places", []) if place["kind"] == "site")
        sites = {site["name"]: site for site in places}
        if [run := Run(keys, view.get("verdict", {}).get("answer"), sites)] != self.runs[-1:]:
            self.runs = [*self.runs[-1:], run]

    def changes(self) -> list[str]:
        """Each changed setting, and what became of the decision."""
        if len(self.runs) < 2:
            return []
        old, new = self.runs
        lines = [*_sites_in_words(old.keys, new.keys, new.sites)]
        lines += _settings_in_words(old.keys, new.keys)
        if old.keys == new.keys:
            lines.append("An input file was changed.")
        if old.answer and old.answer == new.answer:
            return [*lines, "The decision is the same."]
        return [*lines, f"The decision was: {old.answer}"] if old.answer else lines

    def moves(self) -> dict[str, str]:
        """For each site that is new or has another share, a few words that say so."""
        old, new = self.runs[0].sites, self.runs[-1].sites
        was = {name: f"was {old[name]['share']}" if name in old else "new" for name in new}
        return {name: was[name] for name in new if old and was[name] != f"was {new[name]['share']}"}


def difference(old: Keys, new: Keys) -> dict[str, Any]:
    """The changes that make one set of keys into another. None takes a key out."""
    changes = {}
    for name in {**old, **new}:
        before, after = old.get(name), new.get(name)
        if before != after:
            are_tables = isinstance(before, Mapping) and isinstance(after, Mapping)
            changes[name] = difference(old[name], new[name]) if are_tables else after
    return changes


def own_sites(keys: Keys) -> list[dict[str, Any]]:
    """The sites that the study file itself lists."""
    return [site for site in _listed(keys, "add") if isinstance(site, dict) and "name" in site]


def struck_out(keys: Keys) -> list[str]:
    """The names of the sites that are left out."""
    return [str(name) for name in _listed(keys, "leave_out")]


def _listed(keys: Keys, name: str) -> list[Any]:
    return as_list(sites.get(name, [])) if isinstance(sites := keys.get("sites"), Mapping) else []


def _sites_in_words(old: Keys, new: Keys, ranked: Mapping[str, Any]) -> Iterator[str]:
    before, after = ({str(site["name"]): site for site in own_sites(k)} for k in (old, new))
    for name in difference(before, after):
        done = "Added" if name not in before else "Moved" if name in after else "Removed"
        if site := ranked.get(name):
            yield f"{done} {name}: it is site {site['mark']}, with {site['share']} of the peak."
            yield from filter(None, [site["drawback"]])
        else:
            yield f"{done} {name}{', but it is not ranked: see the warnings' * (name in after)}."
    yield from (f"Struck out {name}." for name in struck_out(new) if name not in struck_out(old))
    yield from (f"Put back {name}." for name in struck_out(old) if name not in struck_out(new))


def _settings_in_words(old: Keys, new: Keys) -> Iterator[str]:
    before, after = dict(_settings(old)), dict(_settings(new))
    for place in before | after:
        if before.get(place) != after.get(place) and (key := key_at(place)):
            names = [own for own, part in zip(place[:-1], key.path, strict=False) if part == "*"]
            title = ", ".join([*names, f"{key.title} ({key.unit})" if key.unit else key.title])
            unset = as_text(key.default) or "not set"
            was, now = (as_text(values.get(place)) or unset for values in (before, after))
            yield f"{title}: {shorten(was, _LONGEST_VALUE)} → {shorten(now, _LONGEST_VALUE)}"


def _settings(keys: Keys, under: KeyPath = ()) -> Iterator[tuple[KeyPath, Any]]:
    for name, value in keys.items():
        key = key_at(place := (*under, name))
        if isinstance(value, Mapping) and key and key.is_section:
            if key.path[-1] == "*":
                yield place, name
            yield from _settings(value, place)
        elif place not in (("sites", "add"), ("sites", "leave_out")):
            yield place, value
