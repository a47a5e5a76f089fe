"""Gathering what the decision rests on, from the model or from a survey of sensors."""

from dataclasses import replace
from typing import Protocol

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
import xarray as xr

from airshed.siting.candidates import worst_cell
from airshed.siting.decision import Basis, Evidence
from airshed.siting.result import Siting
from airshed.spatial.gazetteer import Gazetteer

STACK_SHARE = 1 / 3  # of the worst place's score, for the stacks to be said to make it
_SWAPPED_IN = 0.25  # a corrected site that beats the first in this share of draws is its equal


class Correction(Protocol):
    """Scores that a survey of sensors has corrected."""

    def scores(self, xy: np.ndarray) -> pd.DataFrame: ...

    def draws(self, xy: np.ndarray, count: int, seed: int) -> np.ndarray: ...


def contenders(table: gpd.GeoDataFrame, score: str, gazetteer: Gazetteer) -> gpd.GeoDataFrame:
    """The `places` of Evidence, each with its `row` in the table. The worst place comes last.

    It is the worst cell among homes, unless a site is higher still.
    """
    table = table.assign(row=table.index, score=table[score], tied=table["tied_with_first"])
    table["spot"] = table["spot"].fillna("") if "spot" in table else ""
    allowed = table[table["meets_constraints"] & (table["kind"] != "monitor")]
    parts = [allowed[allowed["kind"] == "site"], table[table["kind"] == "monitor"]]
    worst = allowed.nlargest(1, "score")
    blocks = [gazetteer.block(point) for point in worst.geometry]
    parts.append(worst.assign(kind="worst", name="", spot="", place=blocks))
    columns = ["row", "kind", "name", "place", "spot", "score", "tied", "geometry"]
    return pd.concat(parts, ignore_index=True)[columns]


def stack_behind(by_layer: np.ndarray, layers: pd.DataFrame) -> str | None:
    """The stack that gives a place most, if stacks give it a third of its score."""
    from_stacks = by_layer * (layers["stack"] != "").to_numpy()
    makes_it = from_stacks.sum() > STACK_SHARE * by_layer.sum()
    return layers["stack"].iloc[from_stacks.argmax()] if makes_it else None


def borne_out(siting: Siting) -> Siting:
    """The siting once a survey has found the model's own pattern, so that it needs no other."""
    return replace(siting, evidence=replace(siting.evidence, surveyed=True))


def corrected(
    siting: Siting, correction: Correction, surface: xr.DataArray, basis: Basis
) -> Siting:
    """The siting with corrected scores beside the model's, and its decision resting on those."""
    robustness = siting.options.robustness

    def scored(points: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
        scores = correction.scores(shapely.get_coordinates(points.geometry))
        return points.join(scores.set_axis(points.index))

    cell = worst_cell(surface, siting.lived, siting.options.constraints).assign(kind="worst")
    known = siting.evidence.places.query("kind != 'worst'")
    table = pd.concat([part for part in (known, cell) if len(part)] or [known], ignore_index=True)
    sites = scored(siting.sites)
    order = np.lexsort((-sites["corrected_ug_m3"], ~sites["meets_constraints"]))
    changed = {
        "sites": sites.assign(corrected_rank=order.argsort() + 1),
        "monitors": None if siting.monitors is None else scored(siting.monitors),
    }
    if table.empty:
        return replace(siting, **changed)
    table = scored(table).assign(meets_constraints=True)
    xy = shapely.get_coordinates(table.geometry)
    draws = correction.draws(xy, robustness.draws, robustness.seed)
    scores = table["corrected_ug_m3"].where(table["kind"] == "site", -np.inf)
    close = scores >= scores.max() * (1 - robustness.tie_percent / 100)
    table["tied_with_first"] = close | (
        (draws >= draws[:, [scores.argmax()]]).mean(0) >= _SWAPPED_IN
    )
    places = contenders(table, "corrected_ug_m3", siting.gazetteer)
    evidence = Evidence(places, draws[:, places["row"]], basis=basis, surveyed=True)
    return replace(siting, evidence=evidence, **changed)
