"""The look that all figures and maps share: printed, on the web or in a GIS."""

from typing import Any, NamedTuple

INK = "#1f2933"
MUTED = "#616e7c"
RULE = "#cbd2d9"
ACCENT = "#0b5394"
NOTICE = "#b3261e"

# On maps, printed and on the web. Only water is pale blue.
WATER = "#a9d3ec"
OUTSIDE = "#eceeec"
BOUNDARY = "#8a8f98"
ROAD = "#47535f"
GREEN = "#00754a"
STAR = "#ffd500"
HOLLOW = "#f2b134"
DRAINAGE = "#1769c2"
CONTOUR = "#8c6239"
FAILING = "#b8c0c8"

# From Okabe and Ito's palette, which colour-blind readers can tell apart.
SECTOR_COLOURS = {
    "heating": "#d55e00",
    "traffic": "#0072b2",
    "industry": "#cc79a7",
    "outdoor_burning": "#009e73",
    "other": "#999999",
}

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

WIDTH_IN = 6.5  # fits between the margins of an A4 page

# Figures are made and saved inside matplotlib.rc_context(STYLE).
STYLE: dict[Any, Any] = {
    "figure.dpi": 170,  # laid out as it is saved, since the width of text depends on this
    "text.parse_math": False,  # a user's "$" is a dollar sign
    "text.hinting": "no_hinting",  # needless at this resolution, and a third of the cost of text
    "font.family": "DejaVu Sans",  # comes with matplotlib, and has macrons
    "font.size": 8.5,
    "text.color": INK,
    "axes.edgecolor": MUTED,
    "axes.labelcolor": INK,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": RULE,
    "grid.linewidth": 0.5,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "legend.frameon": False,
}
