"""Write docs/keys.md from the study's models: python scripts/write_keys.py"""

import json
import re
from collections import defaultdict
from pathlib import Path

from airshed.study.keys import ANY_NAME, Key, KeyPath, study_keys

PAGE = Path(__file__).resolve().parents[1] / "docs/keys.md"
OPENING = """\
# Keys of a study

These are all the keys of a [study file](study-file.md), with each default in brackets. A key's name
ends in its unit, where `ms` is m/s. `NAME` stands for a name of your own. `scripts/write_keys.py`
writes this page.
"""
# Keys that many sections take. Each set is described once, in the words of the section named here.
SHARED = {
    "Layer keys": ("areas", ("file", "layer", "crs", "where")),
    "Time keys": ("weather", ("timezone", "overrule_timezone", "stamp", "date_order")),
}
SMALL_WORDS = {"a", "an", "and", "each", "for", "in", "of", "on", "s", "the", "to", "use"}
# Help that opens by saying what the key is, and does not point back to the title.
STANDS_ALONE = re.compile(r"(The|An?|How|Your) (?![^.]*\b(they|do so)\b)")


def reference() -> str:
    keys = study_keys()
    by_section: dict[KeyPath, list[Key]] = defaultdict(list)
    for key in keys.values():
        if not key.is_section:
            by_section[key.path[:-1]].append(key)

    parts = [OPENING, "## Top of the file\n", listed(by_section.pop(()))]
    shared = {
        title: [keys[f"{section}.{name}"] for name in names]
        for title, (section, names) in SHARED.items()
    }
    for title, its_keys in shared.items():
        parts += [f"## {title}\n", listed(its_keys)]

    first_with: dict[str, KeyPath] = {}
    for path, own in by_section.items():
        about = keys[".".join(path)].help
        for title, its_keys in shared.items():
            same = set(map(meaning, its_keys))
            rest = [key for key in own if meaning(key) not in same]
            if len(own) - len(rest) > len(same) / 2:
                about, own = f"{about} It takes the [{title.lower()}]({anchor(title)}).", rest
        if "questions" in path:
            about += " The keys are [the columns of a survey](inventory.md#from-survey-responses)."
            own = []
        elif own[1:] and (twin := first_with.setdefault(listed(own), path)) != path:
            about, own = f"{about} Its keys are those of {heading(twin)}.", []
        parts += [f"## {heading(path)}\n", f"{about}\n", listed(own)]
    return "\n".join(filter(None, parts))


def heading(path: KeyPath) -> str:
    return f"`[{'.'.join(path).replace(ANY_NAME, 'NAME')}]`"


def anchor(title: str) -> str:
    return "#" + title.lower().replace(" ", "-")


def listed(keys: list[Key]) -> str:
    """A line for each key. Keys that have the same description share a line."""
    alike = defaultdict(list)
    for key in keys:
        alike[meaning(key)].append(named(key))
    return "".join(f"- {', '.join(names)}: {text}\n" for text, names in alike.items())


def named(key: Key) -> str:
    default = "needed" if key.field.is_required() else ""
    default = default if key.default in (None, "") else typed(key.default)
    return f"`{key.path[-1]}` ({default})" if default else f"`{key.path[-1]}`"


def meaning(key: Key) -> str:
    """The help, after the title if the key's name and the help would not be clear without it."""
    said = words(f"{' '.join(key.path)} {key.help}") | SMALL_WORDS
    title = "" if words(key.title) <= said or STANDS_ALONE.match(key.help) else f"{key.title}. "
    unsaid = key.choices[1:] and not all(typed(choice) in key.help for choice in key.choices)
    choices = f" One of {', '.join(map(typed, key.choices))}." if unsaid else ""
    return f"{title}{key.help}{choices}"


def words(text: str) -> set[str]:
    return {word.removesuffix("s") or word for word in re.findall(r"[a-z0-9]+", text.lower())}


def typed(value: object) -> str:
    is_whole = isinstance(value, float) and value.is_integer()
    return f"`{json.dumps(int(value) if is_whole else value, ensure_ascii=False)}`"


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8", newline="\n")
