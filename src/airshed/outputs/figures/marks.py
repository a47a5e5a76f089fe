"""The decision, the sites and the fixtures, marked alike on every printed map."""

import numpy as np
import shapely

from airshed.glossary import compass_word
from airshed.outputs.figures.labels import short_name
from airshed.outputs.figures.scene import is_favoured
from airshed.outputs.figures.style import (
    ACCENT,
    CHOICE_WORDS,
    FAILING,
    GREEN,
    INK,
    NAMED_SITES,
    STAR,
)
from airshed.outputs.figures.town_map import TownMap
from airshed.outputs.wording.numbers import metres
from airshed.siting.decision import Decision
from airshed.siting.result import Siting

_FAR_MONITORS = 2
_HIDDEN_PT = 6
_GROUNDS_SHOW_M_PER_PT = 25  # beyond this they hide under their numbers


def mark_decision(town_map: TownMap, decision: Decision) -> None:
    """A ring round the choice, with what to do there, and a star on the worst place.

    A star that the choice would hide is not moved, which would mislead. The key tells of it.
    """
    choice, peak, is_hidden = decision.choice, decision.worst.point, False
    if choice is not None:
        call, label = CHOICE_WORDS[decision.action]
        hidden_m = _HIDDEN_PT * town_map.metres_per_pt
        if is_hidden := choice.kind != "peak" and choice.point.distance(peak) < hidden_m:
            label = f"{label}. The peak is {_way(choice.point, peak)}"
        town_map.call_out(choice.point, call, label)
    if not is_hidden:
        by = "" if decision.basis == "model" else ", by the sensors"
        town_map.points([peak], f"The peak: worst air among homes{by}", "*", STAR, 11)


def mark_places(town_map: TownMap, siting: Siting | None) -> None:
    """Existing monitors, industry and the sites."""
    if siting and siting.monitors is not None:
        monitors = siting.monitors[town_map.sees(siting.monitors.geometry)]
        label = "Existing monitor"
        if len(monitors) == 1:
            label += f": {short_name(monitors['name'].iloc[0], 40, 1)}"
        else:
            town_map.name(monitors.geometry, monitors["name"], colour=GREEN)
        town_map.points(monitors.geometry, label, "s", GREEN, 7, "white")
        for beyond in siting.monitors.drop(monitors.index).head(_FAR_MONITORS).itertuples():
            way = _way(siting.highest_place, beyond.geometry)
            told = f"Off the map: {short_name(beyond.name, 30, 1)}, {way} of the peak"
            town_map.key.row(told, {"marker": "s", "ms": 6, "mfc": "white", "mec": GREEN})
    town_map.points(town_map.scene.stacks.geometry, "Industry", "^", INK, 6.5, "white")
    if siting:
        mark_sites(town_map, siting)


def mark_sites(town_map: TownMap, siting: Siting) -> None:
    """Number as many of the best sites in view as the key has room to name."""
    sites = siting.sites[town_map.sees(siting.sites.geometry)]
    favoured = is_favoured(sites, siting.decision)
    tied = favoured & (sites["name"] != siting.decision.site)
    notes = np.select([~sites["meets_constraints"], tied], [" (ruled out)", " (tied)"], "")
    names = sites["name"]
    if siting.proposed:  # "Peak 2" says nothing of where it is
        names = names + ", " + sites["place"]
    labels = [short_name(name, 60, 1) + note for name, note in zip(names, notes, strict=True)]
    town_map.key.gap()
    count = town_map.key.room_for(labels[:NAMED_SITES], spare_rows=3)
    for site, label, blue in zip(sites[:count].itertuples(), labels, favoured, strict=False):
        colour = ACCENT if blue else "white" if site.meets_constraints else FAILING
        town_map.number(site.geometry, site.rank, label, colour, "white" if blue else INK)
    town_map.points(sites.geometry[count:], "Lower-ranked sites", size_pt=2.4)
    if town_map.metres_per_pt < _GROUNDS_SHOW_M_PER_PT:
        town_map.lines(siting.grounds.geometry, "Sites' grounds", GREEN)
    town_map.key.gap()


def _way(start: shapely.Point, end: shapely.Point) -> str:
    if (distance_m := start.distance(end)) < 1:
        return "here"
    bearing_deg = np.degrees(np.arctan2(end.x - start.x, end.y - start.y))
    distance = metres(distance_m).replace(" ", "\N{NO-BREAK SPACE}")
    return f"{distance} to the {compass_word(bearing_deg)}"
