"""The one decision, as data. The outputs only word it."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import geopandas as gpd
import numpy as np
import shapely

from airshed.siting.settings import Robustness

WELL_BELOW = 0.8  # under this share of the worst place's score, a site does not stand for it
_GRAVE_DOUBTS = {"coarse_areas", "faulty_vane"}  # with these, no confidence is to be believed

Action = Literal["keep", "establish", "look_elsewhere", "survey_first", "none"]
Reason = Literal[
    "only",
    "highest",
    "tie",
    "monitor_as_good",
    "below_worst",
    "no_site_allowed",
    "nowhere_allowed",
    "partial_total",
]
Basis = Literal["model", "corrected", "readings"]


class Place(NamedTuple):
    """A site, a monitor or the worst place, which has no name. `place` is in words."""

    name: str
    point: shapely.Point
    place: str
    spot: str
    share_of_worst: float


@dataclass(frozen=True)
class Evidence:
    """What a decision rests on.

    Attributes:
        places: points with `kind` ("site", "monitor" or "worst"), `name`, `place`, `spot`, `score`
            and `tied`. Only what meets the constraints is here, and every existing monitor.
        draws: what the scores may truly be, by (draw, place).
        doubts: what widened the draws.
        stack: the stack that makes the worst place, if one does.
        basis: whether the scores are the model's, or come from a survey of sensors.
        surveyed: whether a survey has shown a pattern already, so that another is not the answer.
        partial: whether the scores leave out home heating, so that no site can lead on them.
    """

    places: gpd.GeoDataFrame
    draws: np.ndarray
    doubts: tuple[str, ...] = ()
    stack: str | None = None
    basis: Basis = "model"
    surveyed: bool = False
    partial: bool = False


@dataclass(frozen=True, kw_only=True)
class Decision:
    """What the council should do, and how sure that is.

    Attributes:
        leaning: what `action` would be if there were no doubt.
        choice: the monitor to keep, the site to establish, or the worst place to look near.
        equals: the other sites that cannot be told from the choice, highest first.
        best_site, monitor: the highest of the candidates, and of the existing monitors.
        worst: the worst place where people are and a monitor may stand.
        confidence: the chance that the choice is within the margin of the worst candidate. None
            if there is nothing to compare it with.
    """

    action: Action
    leaning: Action
    reason: Reason
    choice: Place | None
    equals: list[str]
    best_site: Place | None
    monitor: Place | None
    worst: Place | None
    stack: str | None
    confidence: float | None
    doubts: list[str]
    basis: Basis

    @property
    def site(self) -> str | None:
        """The name of the site or monitor that is favoured."""
        return (self.choice and self.choice.name) or None


def decide(evidence: Evidence, robustness: Robustness) -> Decision:
    """Choose among the sites, the monitors and the worst place, then ask if that is sure enough."""
    places = evidence.places
    best = places["score"].groupby(places["kind"]).idxmax()
    site, monitor, worst = (best.get(kind) for kind in ("site", "monitor", "worst"))
    share = places["score"].to_numpy() / places["score"].get(worst, np.nan)

    def place(row: int | None) -> Place | None:
        if row is None:
            return None
        name, point, words, spot = places.loc[row, ["name", "geometry", "place", "spot"]]
        return Place(name, point, words, spot, float(share[row]))

    margin = 1 - robustness.margin_percent / 100
    sites = places[places["kind"] == "site"].sort_values("score", ascending=False)
    tied = sites.index[sites["tied"]]
    leaning: Action
    reason: Reason
    good_enough = WELL_BELOW if site is None else max(WELL_BELOW, margin * share[site])
    if evidence.partial:
        leaning, reason, choice, tied = "none", "partial_total", None, tied[:0]
    elif monitor is not None and share[monitor] >= good_enough:
        leaning, reason, choice = "keep", "monitor_as_good", monitor
        tied = sites.index[share[sites.index] >= margin * share[monitor]]
    elif site is not None and share[site] >= WELL_BELOW:
        leaning, choice = "establish", site
        reason = "only" if len(sites) == 1 else "tie" if len(tied) > 1 else "highest"
    elif worst is not None:
        leaning, choice, tied = "look_elsewhere", worst, tied[:0]
        reason = "no_site_allowed" if site is None else "below_worst"
    else:
        leaning, reason, choice = "none", "nowhere_allowed", None

    confidence = None if choice is None else _chance_within(evidence, choice, margin)
    unlikely = confidence is not None and 100 * confidence < robustness.survey_below_percent
    unsure = unlikely or (choice is not None and not _GRAVE_DOUBTS.isdisjoint(evidence.doubts))
    return Decision(
        action="survey_first" if unsure and not evidence.surveyed else leaning,
        leaning=leaning,
        reason=reason,
        choice=place(choice),
        equals=places.loc[tied[tied != choice], "name"].tolist(),
        best_site=place(site),
        monitor=place(monitor),
        worst=place(worst),
        stack=evidence.stack,
        confidence=confidence,
        doubts=list(evidence.doubts),
        basis=evidence.basis,
    )


def _chance_within(evidence: Evidence, choice: int, margin: float) -> float | None:
    """Against the other sites and monitors or, where there are none, against the worst place."""
    places = evidence.places
    rivals = (places["kind"] != "worst") & (places.index != choice)
    if not rivals.any():
        rivals = places.distance(places.geometry[choice]) > 1
    if not rivals.any():  # it is the worst place itself
        return None
    return float(
        np.mean(evidence.draws[:, choice] >= margin * evidence.draws[:, rivals].max(axis=1))
    )
