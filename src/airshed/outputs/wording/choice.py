"""What every map, printed, on the web or in a GIS, writes beside the decision."""

from typing import NamedTuple

NAMED_SITES = 10


class ChoiceWords(NamedTuple):
    """What is written beside the chosen place, and what the key calls its ring."""

    call: str
    key: str


CHOICE_WORDS = {
    "keep": ChoiceWords("Keep this monitor", "Monitor to keep"),
    "establish": ChoiceWords("Put a monitor here", "Recommended site"),
    "look_elsewhere": ChoiceWords("Look for a site here", "Where to look for a site"),
    "survey_first": ChoiceWords(
        "Likeliest place,\nbut survey first", "Likeliest place, to be checked"
    ),
}
