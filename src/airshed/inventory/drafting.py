"""A first guess at which question of a delivered survey is which, for the user to check."""

import re

import pandas as pd

from airshed.glossary import MONTHS
from airshed.inventory.appliances import (
    COOKER,
    MULTI_FUEL,
    OPEN_FIRE,
    ULTRA_LOW,
    WOOD_BURNER,
    burns_nothing,
    usual_name,
)
from airshed.inventory.questions import AMOUNTS, WEIGHT, is_not_known, yes_or_no

Headings = dict[str, str]  # by the key of each question

_OTHER_MONTHS = r"(?=.*(other months|non.?winter|outside (of )?winter))"
_DAILY = r"(?!.*(\b(per|a|each) (year|week|month)\b|cubic|\bm3\b|bought|\bbuy\b))"
# The words of each question, as the published questionnaires put them. The first that fits wins.
_WORDS = {
    "respondent": r"^(resp\w*|case|record|serial|interview|household)?[ _]?(id|no\.?|number|#)?$",
    "weight": WEIGHT.removeprefix("(?i)"),
    "other_months_buckets_per_day": rf"^{_OTHER_MONTHS}.*(coal|bucket)",
    "other_months_per_day": rf"^{_OTHER_MONTHS}.*(wood|logs|pieces|pellets)",
    "days_per_week": r"(days|nights|evenings)\W*(per|a|each)?\W*(week|wk)",
    "months": r"\bmonths\b",
    "hours": r"times? of (the )?day|(what|which) (times|hours)|hours of use|when used",
    "age_years": r"(how old|\bage\b).*(burner|fire|heater|stove|\bit\b)|(burner|fire|heater) age",
    "year_installed": r"install",
    "buckets_per_day": rf"^{_DAILY}.*(buckets|how much coal)",
    "pellets_kg_per_day": rf"^{_DAILY}(?=.*pellet).*\b(kgs?|kilo\w*)\b",
    "kg_per_day": rf"^{_DAILY}(?=.*\bwood\b)(?=.*\b(day|night)\b).*\b(kgs?|kilo\w*)\b",
    "logs_per_day": rf"^{_DAILY}.*(pieces|\blogs\b|how much wood)",
    "bottle_kg": r"(size|weight|kg).*bottle|bottle.*(size|weight|kg)",
    "bottles_per_winter": r"bottles|refill",
    "litres_per_year": r"litres",
}
_ASKED_OF = {
    ULTRA_LOW: r"uleb|ultra.low",
    MULTI_FUEL: r"multi.?fuel|burns? coal as well",
    "Pellet burner": r"pellet (burner|fire)",
    OPEN_FIRE: r"open fire",
    COOKER: r"wood.*(cooker|cooking|range)",
    WOOD_BURNER: r"(log|wood).?(burner|fire)",
    "Gas": r"gas (heat|fire)",
    "Oil": r"oil.fired|oil (burner|heating)|diesel",
}
_OF_THE_HOME = ("respondent", "weight")


def draft_questions(cells: pd.DataFrame) -> dict[str, Headings]:
    """Headings under "" for the home and its main appliance, and under each other appliance.

    A question such as "Do you use a log burner?" starts the questions of that appliance. The draft
    is empty unless the table names appliances, and asks how much each home burns.
    """
    draft: dict[str, Headings] = {"": {}}
    current = draft[""]
    for heading, column in cells.items():
        words = heading.replace("_", " ").lower()
        answers = [answer for answer in column.unique() if answer and not is_not_known(answer)]
        key = _key_of(words)
        if _lists_appliances(answers):
            if "source" in draft[""]:
                current = draft.setdefault(f"Appliance {len(draft) + 1}", {})
            else:
                current = draft[""]
            current["source"] = heading
        elif answers and key not in (*MONTHS, *_OF_THE_HOME) and _is_yes_or_no(answers, key):
            name = next((name for name, way in _ASKED_OF.items() if re.search(way, words)), None)
            if name and name not in draft:
                current = draft[name] = {"used": heading}
        elif key in MONTHS and re.search(_WORDS["days_per_week"], words):
            current[key] = heading  # days a week say more than the ticks that came before
        elif key:
            (draft[""] if key in _OF_THE_HOME else current).setdefault(key, heading)
    keys = {key for headings in draft.values() for key in headings}
    if not (keys & {"source", "used"} and keys & {*AMOUNTS, "kg_per_day"}):
        return {}
    for headings in draft.values():
        if headings.keys() & MONTHS.keys():
            headings.pop("months", None)
    return draft


def _key_of(words: str) -> str | None:
    months = [
        key for key, name in MONTHS.items() if re.search(rf"\b({key}t?|{name})\W*$", words, re.I)
    ]
    if months and not re.search(r"\bmay\W+(to\W+)?aug", words):
        return months[0]
    return next((key for key, way in _WORDS.items() if re.search(way, words)), None)


def _lists_appliances(answers: list[str]) -> bool:
    """Fuels alone, as in 'Gas' and 'Pellets', could be a column of fuel."""
    answers = [part for answer in answers[:50] for part in re.split("[,;]", answer)]
    burning = list(map(usual_name, answers))
    known = sum(
        bool(name) or burns_nothing(said) for name, said in zip(burning, answers, strict=True)
    )
    fires = {WOOD_BURNER, MULTI_FUEL, OPEN_FIRE, ULTRA_LOW}
    return 2 * known > len(burning) and not fires.isdisjoint(burning)


def _is_yes_or_no(answers: list[str], key: str | None) -> bool:
    """A column of 0 and 1 under 'Buckets of coal' is an amount."""
    in_words = not all(answer[0].isdigit() for answer in answers)
    return all(yes_or_no(answer) is not None for answer in answers) and (in_words or key is None)
