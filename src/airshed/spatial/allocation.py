"""Sharing the inventory among census polygons.

Emissions that are spread alike form a layer: one sector in one area under one rule, or one stack.
A layer's shape is worked out once, and serves every pollutant and period.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from airshed import notes
from airshed.errors import InputError, listed, suggest
from airshed.glossary import PERIODS, POLLUTANTS, SECTORS, STACK_EXIT
from airshed.inventory.names import CENSUS_FUELS
from airshed.inventory.result import Inventory
from airshed.spatial.census import census_trend, counts_inside, published
from airshed.spatial.census.shrinking import shrink_sparse
from airshed.spatial.checks.areas import check_areas
from airshed.spatial.checks.counts import check_counts, refuse_negative
from airshed.spatial.checks.pieces import check_pieces
from airshed.spatial.places import home_places, polygon_at, road_places, whole_polygons
from airshed.spatial.rules import (
    STACK,
    WITHOUT_CENSUS,
    choose_rule,
    polygon_weights,
    usable_rule,
)
from airshed.spatial.settings import CensusRules
from airshed.spatial.sub_areas import sub_area_names

FARTHEST_STACK_M = 10_000
SOURCE_KEYS = ["area", "sector", "source", "fuel"]
LAYER_KEYS = ["area", "sector", "rule", "stack"]
RELEASE = ["release_height_m", *STACK_EXIT]
_COUNTS = [*CENSUS_FUELS, "households"]


@dataclass(frozen=True)
class Allocation:
    """The inventory shared among polygons.

    Attributes:
        areas: the polygons.
        counted: their counts of homes, with estimates where a count was suppressed.
        census: the same as they were used, after non-response and shrinking.
        census_trend: the town's homes at each census, if the counts are for several.
        suppressed: which of those counts are estimates.
        layers: `area`, `sector`, `rule`, `place` ("area", "homes", "roads" or "stack"), and for a
            stack its name (`stack`), `RELEASE` and `geometry`.
        sources: `SOURCE_KEYS`, and the `layer` that each source went to.
        kg_per_day: layers by (pollutant, period). Blank is not estimated.
        members: layers by polygons: whether the polygon is in the layer's area.
        shares: layers by polygons. A row adds to 1, or to 0 for a stack outside every polygon.
        places: for each kind of place in use, the pieces within polygons that emit.
    """

    inventory: Inventory
    areas: gpd.GeoDataFrame
    counted: pd.DataFrame
    census: pd.DataFrame
    census_trend: pd.DataFrame | None
    suppressed: pd.DataFrame
    layers: pd.DataFrame
    sources: pd.DataFrame
    kg_per_day: pd.DataFrame
    members: np.ndarray
    shares: np.ndarray
    places: dict[str, gpd.GeoDataFrame]

    def by_polygon(self) -> pd.DataFrame:
        """A long table: `id`, `sector`, `pollutant`, `period` and `kg_per_day`."""
        tables = []
        for sector, layers in self.layers.groupby("sector", sort=False):
            amounts = self.kg_per_day.loc[layers.index].dropna(axis=1, how="all")
            kg_per_day = self.shares[layers.index].T @ amounts.fillna(0).to_numpy()
            pairs = amounts.columns.to_frame(index=False)
            rows = self.areas[["id"]].assign(sector=sector).merge(pairs, how="cross")
            tables.append(rows.assign(kg_per_day=kg_per_day.ravel()))
        return pd.concat(tables, ignore_index=True)

    def to_geodataframe(self) -> gpd.GeoDataFrame:
        """The polygons with their counts of homes and their winter emissions."""
        area_km2 = self.areas.area.to_numpy() / 1e6
        columns = {"id": self.areas["id"].to_numpy(), "area_km2": area_km2}
        if "sub_area" in self.areas:
            columns["sub_area"] = self.areas["sub_area"].to_numpy()
        for name, label in [("wood", "wood_homes"), ("coal", "coal_homes"), ("households",) * 2]:
            if name in self.census:
                columns[label] = self.counted[name].to_numpy()
        columns["counts_estimated"] = self.suppressed.any(axis=1).to_numpy()
        for pollutant, period in self.kg_per_day.columns:
            if period == "winter":
                kg_per_day = self.kg_per_day[pollutant, period].fillna(0).to_numpy() @ self.shares
                columns[f"{pollutant}_kg_day"] = kg_per_day
                columns[f"{pollutant}_kg_day_km2"] = kg_per_day / area_km2
        geometry = self.areas.geometry.to_numpy()
        return gpd.GeoDataFrame(columns, geometry=geometry, crs=self.areas.crs)


def allocate(
    inventory: Inventory,
    areas: gpd.GeoDataFrame,
    census: pd.DataFrame | None = None,
    rules: Mapping[str, str] | None = None,
    *,
    roads: gpd.GeoDataFrame | None = None,
    homes: gpd.GeoDataFrame | None = None,
    empty_land: gpd.GeoDataFrame | None = None,
    census_rules: CensusRules | None = None,
) -> Allocation:
    """Share each sector's emissions among polygons.

    Args:
        areas: polygons in a metric CRS with an `id`, and a `sub_area` if the inventory has those.
        census: counts on the index of `areas`, blank where suppressed. By default, whichever of
            `wood`, `coal` and `households` the areas have.
        rules: for a sector, "area", "equal", "roads" or a column of `census`. By default heating
            follows the homes that burn its fuel, traffic follows any roads, and the rest area.
        roads: lines, with `vehicles_per_day` if known.
        homes: address points or buildings.
        empty_land: polygons where nobody lives.
        census_rules: what is done to the counts. By default all of it, but for any of these rules
            that `census.attrs` turns off, as programs written for release 0.2 may.
    """
    rules = rules or {}
    if unknown := sorted(rules.keys() - SECTORS.keys()):
        cause = f"There is no sector '{unknown[0]}' to give a rule to."
        raise InputError(cause, suggest(unknown[0], SECTORS), code="unknown_sector")
    areas = areas if "id" in areas else areas.assign(id=areas.index.astype(str))
    check_areas(areas)
    if census is None:
        census = areas[areas.columns.intersection(_COUNTS)]
    census = census.loc[areas.index]
    if census_rules is None:
        stated = census.attrs.keys() & CensusRules.model_fields.keys()
        census_rules = CensusRules(**{key: census.attrs[key] for key in stated})
    refuse_negative(census.filter([*_COUNTS, *rules.values()]))
    check_counts(census, areas["id"])
    counts = counts_inside(areas, census, census_rules)
    road_pieces = None if roads is None else road_places(areas, roads)
    weights = polygon_weights(areas, counts, road_pieces)

    members = _members(areas, inventory)
    by_source = inventory.emissions.groupby(SOURCE_KEYS, sort=False)
    sources = _with_stacks(
        by_source["kg_per_day"].any().reset_index(name="emits"), inventory, areas
    )

    def rule_for(source: Any) -> str:
        rule = choose_rule(source.sector, source.fuel, rules, counts, roads is not None)
        inside = members[source.area]
        return usable_rule(rule, weights, inside, source.sector, source.area, source.emits)

    sources["rule"] = [STACK if each.stack else rule_for(each) for each in sources.itertuples()]
    if census_rules.shrink_sparse:
        counts = shrink_sparse(counts, census, set(sources["rule"]))
        weights = polygon_weights(areas, counts, road_pieces)
    sources["layer"] = sources.groupby(LAYER_KEYS, sort=False).ngroup()
    layers = sources.drop_duplicates("layer", ignore_index=True)[
        [*LAYER_KEYS, *RELEASE, "geometry"]
    ]

    places = {"area": whole_polygons(areas)}
    if road_pieces is not None:
        places["roads"] = road_pieces
    if homes is not None or empty_land is not None:
        places["homes"] = home_places(areas, homes, empty_land)
    layers = layers.assign(place=[_place_of(layer, places) for layer in layers.itertuples()])

    in_area = np.array([members[area] for area in layers["area"]])
    shares = _shares(layers, in_area, weights, areas)
    check_pieces(areas, counts, places, layers["place"].to_numpy(), shares)
    return Allocation(
        inventory=inventory,
        areas=areas,
        counted=counts_inside(areas, census, census_rules, as_counted=True),
        census=counts,
        census_trend=census_trend(areas, census, census_rules),
        suppressed=published(census).isna(),
        layers=layers,
        sources=sources[[*SOURCE_KEYS, "layer"]],
        kg_per_day=_amounts(inventory.emissions, sources["layer"].to_numpy()[by_source.ngroup()]),
        members=in_area,
        shares=shares,
        places=places,
    )


def _with_stacks(
    sources: pd.DataFrame, inventory: Inventory, areas: gpd.GeoDataFrame
) -> pd.DataFrame:
    """Each source with its `stack` name, height and point, if it has a place."""
    if inventory.stacks is None:
        return sources.assign(stack="", **dict.fromkeys(RELEASE, np.nan), geometry=None)
    stacks = inventory.stacks.to_crs(areas.crs).assign(sector="industry")
    stacks = stacks.reindex(columns=["area", "sector", "source", *RELEASE, "geometry"])
    sources = sources.merge(stacks, how="left", validate="many_to_one")
    return sources.assign(stack=sources["source"].where(sources["geometry"].notna(), ""))


def _members(areas: gpd.GeoDataFrame, inventory: Inventory) -> dict[str, np.ndarray]:
    """For each of the inventory's areas, whether each polygon is in it."""
    everywhere = np.ones(len(areas), bool)
    sub_area = np.asarray(areas.get("sub_area", ""))
    members = {name: everywhere & (sub_area == name) for name in sub_area_names(inventory)}
    if unplaced := [name for name, chosen in members.items() if not chosen.any()]:
        raise InputError(
            f"No polygon is in {listed(unplaced)}.",
            "Give the areas a sub_area column that holds the inventory's names.",
        )
    return members | {inventory.whole_area: everywhere}


def _place_of(layer: Any, places: Collection[str]) -> str:
    if layer.rule in (STACK, "roads"):
        return layer.rule
    follows_homes = layer.sector == "heating" or layer.rule not in WITHOUT_CENSUS
    return "homes" if follows_homes and "homes" in places else "area"


def _amounts(emissions: pd.DataFrame, layer: np.ndarray) -> pd.DataFrame:
    """kg/day of each layer by (pollutant, period). `layer` is that of each row of emissions."""
    rows = emissions.assign(layer=layer).groupby(["pollutant", "period", "layer"])
    table = rows["kg_per_day"].sum().unstack()
    pairs = set(table.index)
    return table.reindex([pair for pair in product(POLLUTANTS, PERIODS) if pair in pairs]).T


def _shares(
    layers: pd.DataFrame,
    members: np.ndarray,
    weights: Mapping[str, np.ndarray],
    areas: gpd.GeoDataFrame,
) -> np.ndarray:
    shares = np.zeros(members.shape)
    polygons = areas.geometry.to_numpy()
    for position, layer in enumerate(layers.itertuples()):
        if layer.rule != STACK:
            weight = weights[layer.rule] * members[position]
            shares[position] = weight / weight.sum()
        elif (polygon := polygon_at(np.array([layer.geometry]), polygons)[0]) >= 0:
            shares[position, polygon] = 1
        else:
            _tell_of_outside_stack(layer.stack, shapely.distance(layer.geometry, polygons).min())
    return shares


def _tell_of_outside_stack(name: str, distance_m: float) -> None:
    where = f"The industrial source '{name}' is {distance_m / 1000:,.2f} km outside the areas."
    if not distance_m <= FARTHEST_STACK_M:
        raise InputError(
            where,
            "Correct its coordinates, or take it out.",
            place="[inventory.industry]",
            code="stack_far_away",
        )
    notes.warn(
        "areas",
        f"{where} It is in the rasters and the exposure, but in no polygon.",
        code="stack_outside",
    )
