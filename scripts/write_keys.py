"""Write docs/keys.md from the study's models: python scripts/write_keys.py"""

import json
from collections import defaultdict
from pathlib import Path

from airshed.study.keys import ANY_NAME, Key, KeyPath, study_keys

PAGE = Path(__file__).resolve().parents[1] / "docs/keys.md"
OPENING = """\
# Keys of a study

Every key of a [study file](study-file.md), by section. `scripts/write_keys.py` writes this page
from the program, so change the help there. `NAME` stands for a name of your own.
"""
SURVEY_COLUMNS = "[the columns of a survey](inventory.md#from-survey-responses)"
FEWEST_SHARED = 3  # keys that are not repeated, if an earlier section has the same


def reference() -> str:
    keys = study_keys()
    by_section: dict[KeyPath, list[Key]] = defaultdict(list)
    for key in keys.values():
        if not key.is_section:
            by_section[key.path[:-1]].append(key)

    parts, told = [OPENING], dict[KeyPath, set[str]]()
    for path, own in by_section.items():
        section = keys.get(".".join(path).removesuffix(f".{ANY_NAME}"))
        about = section.help if section else "These must come before the first section."
        rows = {row(key): key for key in own}
        like = max(told, key=lambda other: len(told[other] & rows.keys()), default=None)
        if "questions" in path:
            names = ", ".join(f"`{key.path[-1]}`" for key in own)
            about += f" The keys are {SURVEY_COLUMNS}" + (f": {names}." if not path[3:] else ".")
            rows = {}
        elif like and len(shared := told[like] & rows.keys()) >= FEWEST_SHARED:
            names = ", ".join(f"`{rows[one].path[-1]}`" for one in rows if one in shared)
            about += f" It takes {names} as {heading(like)} does."
            rows = {one: key for one, key in rows.items() if one not in shared}
        else:
            told[path] = set(rows)
        parts.append(f"## {heading(path)}\n\n{about}\n")
        if rows:
            parts.append("\n".join(["| Key | Default | Meaning |", "|---|---|---|", *rows, ""]))
    return "\n".join(parts)


def heading(path: KeyPath) -> str:
    return f"`[{'.'.join(path).replace(ANY_NAME, 'NAME')}]`" if path else "Top of the file"


def row(key: Key) -> str:
    default = "needed" if key.required else "" if key.default in (None, "") else typed(key.default)
    title = f"{key.title}, {key.unit}" if key.unit else key.title
    choices = f" One of {', '.join(map(typed, key.choices))}." if key.choices[1:] else ""
    meaning = f"**{title}{'' if title.endswith('?') else '.'}** {key.help}{choices}"
    return f"| `{key.path[-1]}` | {default} | {meaning} |"


def typed(value: object) -> str:
    is_whole = isinstance(value, float) and value.is_integer()
    return f"`{json.dumps(int(value) if is_whole else value, ensure_ascii=False)}`"


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8", newline="\n")
