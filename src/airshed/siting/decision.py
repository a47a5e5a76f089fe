"""The one decision, as data. It is made last, and the outputs only word it."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from airshed.siting.air import Air
from airshed.siting.chances import Chances

# Judgements, not measurements. Moving a monitor breaks its record, so it must be shown to be poor.
LIKELY = 0.5  # the chance of being good enough that a new site needs
KEEP_ABOVE = 0.25  # and that an existing monitor needs

Action = Literal["keep", "establish", "look_elsewhere", "survey_first", "none"]
Reason = Literal[
    "only",
    "highest",
    "tie",
    "likeliest",
    "monitor_as_good",
    "monitor_not_shown_poor",
    "below_worst",
    "no_site_allowed",
    "nowhere_allowed",
    "partial_total",
]


class Place(NamedTuple):
    """A site, a monitor or the peak, which has no name.

    Attributes:
        place, spot: where it is in the town, and in its grounds, in words.
        share_of_worst: its score over the peak's.
        share_low, share_high: the range of its share of the true worst.
        chance: that it is good enough. For the peak, that a typical site in the zone is.
        host: the site in whose grounds a monitor stands.
        fails: the constraints that it does not meet, in words.
        row: in the table of places.
        is_unnamed: nothing near has a name, so `place` tells it from the middle of town.
    """

    name: str
    point: shapely.Point
    place: str
    spot: str
    share_of_worst: float
    share_low: float
    share_high: float
    chance: float
    kind: str
    host: str
    fails: str
    row: int
    is_unnamed: bool = False


@dataclass(frozen=True, kw_only=True)
class Decision:
    """What the council should do, and how sure that is.

    Attributes:
        leaning: what `action` would be if no survey could be made.
        choice: the monitor to keep, the site to establish, or the peak to look near.
        confidence: the chance that the choice is good enough.
        fallback: the next best, should the choice fall through.
        equals: the other sites that cannot be told from the choice, highest first.
        best_site, monitor: the best of the candidates, and of the existing monitors.
        worst: the peak, which is the worst place among homes where a monitor may stand. It
            `fails` only if there is no such place.
        zone: where the score is within the margin of the peak's.
        needs_sensor: whether a monitor is kept on so little that a sensor should test it.
        stack: the stack that makes the worst air, if one does.
        basis: whether the scores are the "model"'s, or "corrected" by a survey of sensors.
    """

    action: Action
    leaning: Action
    reason: Reason
    choice: Place | None
    confidence: float | None
    fallback: Place | None
    equals: list[str]
    best_site: Place | None
    monitor: Place | None
    worst: Place
    zone: shapely.Geometry
    needs_sensor: bool
    stack: str | None
    doubts: list[str]
    basis: str

    @property
    def site(self) -> str | None:
        """The name of the site or monitor that is favoured."""
        return (self.choice and self.choice.name) or None


def decide(places: gpd.GeoDataFrame, chances: Chances, air: Air, partial: bool) -> Decision:
    """Keep a monitor unless it is shown to be poor, else take a site that is likely good enough.

    Each is compared with the town, and so a site that is not chosen has no say in the answer.

    Args:
        places: highest first.
        partial: whether the scores leave out home heating, so that nothing can lead on them.
    """
    robustness, kind, chance = air.options.robustness, places["kind"], places["chance_good_enough"]
    allowed, likely = places["meets_constraints"], chance >= LIKELY
    sites, monitors = allowed & (kind == "site"), allowed & (kind == "monitor")
    peak, in_zone = int((kind == "peak").idxmax()), _first(allowed & (kind == "peak"))
    tenable = monitors & (chance >= KEEP_ABOVE)
    tenable &= ~_outdone(places, sites & likely, chances.draws, robustness.good_enough_share)
    kept, likely_site = _first(tenable & likely, tenable), _first(sites & likely)
    choice = None if partial else _first_of(kept, likely_site, in_zone)

    if kept is not None:  # the grounds that hold a monitor which stays are no second option
        sites &= ~places["name"].isin(places["host"])
    others = sites & (places.index != choice)
    site, next_site = _first(sites & likely, sites), _first(others & likely)
    monitor = _first_of(kept, _first(monitors, kind == "monitor"))
    scores = places[air.deciding.column]
    chosen_score, tie = scores.get(choice, np.nan), 1 - robustness.tie_percent / 100
    level = others & likely & scores.between(tie * chosen_score, chosen_score / tie)

    leaning: Action
    reason: Reason
    if choice is None:
        leaning, reason, fallback = "none", "partial_total" if partial else "nowhere_allowed", None
    elif choice == kept:
        leaning, fallback = "keep", _first_of(next_site, in_zone)
        reason = "monitor_as_good" if likely[choice] else "monitor_not_shown_poor"
    elif choice == site:
        leaning, fallback = "establish", _first_of(next_site, in_zone)
        if places["tied_with_first"][choice]:
            level |= others & likely & places["tied_with_first"]
        reason = "only" if not others.any() else "tie" if level.any() else "highest"
        reason = reason if choice == _first(sites) else "likeliest"
    else:
        leaning, reason = "look_elsewhere", "no_site_allowed" if site is None else "below_worst"
        rejected = chance[monitors | (places.index == site)]
        fallback = rejected.idxmax() if len(rejected) else None

    confidence = None if choice is None else float(chance[choice])
    unsure = confidence is not None and 100 * confidence < robustness.survey_below_percent
    surveyed = air.corrected is not None and air.corrected.informative
    in_doubt = choice is not None and (air.doubts.grave or (unsure and leaning != "keep"))
    tested = places.loc[[peak] if choice is None else [choice, peak]]
    disagrees = "terrain_disagrees" in tested and tested["terrain_disagrees"].any()
    return Decision(
        action="survey_first" if in_doubt and not surveyed else leaning,
        leaning=leaning,
        reason=reason,
        choice=place_at(places, choice),
        confidence=confidence,
        fallback=place_at(places, fallback),
        equals=places.loc[level, "name"].tolist(),
        best_site=place_at(places, site),
        monitor=place_at(places, monitor),
        worst=_place(places.loc[peak]),
        zone=air.yardstick.zone,
        needs_sensor=unsure and leaning == "keep",
        stack=next(filter(None, tested["stack"]), None),
        doubts=[*air.doubts.codes, *(["terrain_disagrees"] if disagrees else [])],
        basis="corrected" if air.corrected else "model",
    )


def place_at(places: gpd.GeoDataFrame, row: int | None) -> Place | None:
    """A row of the table of places, as the decision tells of it."""
    return None if row is None else _place(places.loc[row])


def _place(at: pd.Series) -> Place:
    return Place(
        name="" if at["kind"] == "peak" else at["name"],
        point=at["geometry"],
        place=at["place"],
        spot=at.get("spot", ""),
        share_of_worst=float(at["share_of_highest"]),
        share_low=float(at["share_low"]),
        share_high=float(at["share_high"]),
        chance=float(at["chance_good_enough"]),
        kind=at["kind"],
        host=at["host"],
        fails=at["reason"],
        row=int(at.name),
        is_unnamed=bool(at["is_unnamed"]),
    )


def _outdone(
    places: pd.DataFrame, sites: pd.Series, draws: np.ndarray, least_share: float
) -> pd.Series:
    """Whether each place is shown to be poor beside a site that is worse than the town's peak.

    The peak is sought among homes, and a school beside a quarry can be far worse than any of them.
    """
    site = _first(sites & (places["share_of_highest"] > 1))
    if site is None:
        return pd.Series(False, places.index)
    as_good = draws >= least_share * draws[:, [site]]
    return pd.Series(as_good.mean(axis=0) < KEEP_ABOVE).reindex(places.index)


def _first(*masks: pd.Series) -> int | None:
    """The first row of the first mask that has any."""
    return next((int(mask.idxmax()) for mask in masks if mask.any()), None)


def _first_of(*rows: int | None) -> int | None:
    return next((row for row in rows if row is not None), None)
