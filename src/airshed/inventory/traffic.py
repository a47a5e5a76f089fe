"""Traffic: vehicle kilometres travelled (VKT) times a factor for each way that it emits."""

from collections.abc import Mapping
from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import InputError, gathering, listed, raise_all, suggest
from airshed.glossary import MONTHS, POLLUTANTS, fold
from airshed.inventory import checks
from airshed.inventory.factors import by_pollutant
from airshed.inventory.names import fuel_key
from airshed.inventory.settings import FuelSulphur, TrafficSettings
from airshed.inventory.sub_areas import TownSize

TAILPIPE = "Tailpipe"
CONDITIONS = ["regime", "congestion", "vehicle", "fuel"]

_LITTLE_UNCOUNTED, _LITTLE_REPEATED = 0.1, 0.05
_SAME_LINE_M = 0.5
_SO2_PER_SULPHUR = 64.06 / 32.06  # by mass


@dataclass(frozen=True)
class Traffic:
    """Traffic activity, with its factors.

    Attributes:
        rows: from `with_traffic_factors`. Each has `vkt_per_day`, `vkt_per_household` or a `share`
            of the total that `settings` lead to.
    """

    rows: pd.DataFrame
    settings: TrafficSettings

    @property
    def needs_households(self) -> bool:
        """Whether the whole town's households are part of the sum."""
        by_row = self.rows["vkt_per_household"].notna() & (self.rows["area"] == "")
        return self.settings.vkt_per_household is not None or bool(by_row.any())


def vkt_from_matrices(trips: pd.DataFrame, distances_km: pd.DataFrame) -> float:
    """The sum over all pairs of zones of trips a day times distance. Zones are matched by name."""
    if unmatched := sorted(
        {*trips.index, *trips.columns} ^ {*distances_km.index, *distances_km.columns}
    ):
        raise InputError(
            f"The trips and the distances do not share these zones: {listed(unmatched)}.",
            "Give both tables the same zones.",
            code="unlike_zones",
        )
    distances = distances_km.reindex_like(trips)
    unknown = ((trips > 0) & distances.isna()).stack()
    if unknown.any():
        origin, destination = unknown.idxmax()
        cause = f"There are trips from zone {origin} to zone {destination}, but no distance."
        raise InputError(cause, "Fill in the distance.", code="no_distance")
    return float((trips * distances).sum().sum())


def vkt_from_roads(roads: gpd.GeoDataFrame | None) -> float:
    """The sum over road lines, in a metric CRS, of length times `vehicles_per_day`."""
    if roads is None or "vehicles_per_day" not in roads or not roads["vehicles_per_day"].count():
        raise InputError(
            "There are no road lines with daily counts.",
            "Add [areas], and a [roads] section whose daily_count names the column of counts.",
            place="[inventory.traffic] from_roads",
            code="no_counts",
        )
    length_km = roads.length / 1000
    if uncounted_km := length_km[roads["vehicles_per_day"].isna()].sum():
        (notes.warn if uncounted_km > _LITTLE_UNCOUNTED * length_km.sum() else notes.left_out)(
            "inventory",
            f"Traffic leaves out {uncounted_km:,.1f} of the {length_km.sum():,.1f} km of road, for "
            "want of daily counts. Fill them in, or give vkt_per_day in place of from_roads.",
            code="roads_uncounted",
        )
    vkt = length_km * roads["vehicles_per_day"]
    repeated = (vkt * (1 - 1 / times_drawn(roads))).sum()
    if repeated > _LITTLE_REPEATED * vkt.sum():
        notes.warn(
            "inventory",
            f"Roads are drawn more than once, and the repeats make {repeated / vkt.sum():.0%} of "
            "the traffic. Unless each line has the count for one direction, delete them.",
            code="roads_drawn_twice",
        )
    return float(vkt.sum())


def times_drawn(lines: gpd.GeoDataFrame) -> np.ndarray:
    """How many of the lines run along each, whichever way they were split."""
    within_m = np.minimum(lines.length.to_numpy() / 4, _SAME_LINE_M)

    def passing(share: float) -> np.ndarray:
        points = lines.geometry.interpolate(share, normalized=True)
        met = lines.sindex.query(points, "dwithin", distance=within_m)[0]
        return np.bincount(met, minlength=len(lines))

    return np.minimum(passing(1 / 3), passing(2 / 3)).clip(min=1)  # a crossing meets only one


def with_traffic_factors(rows: pd.DataFrame, factors: pd.DataFrame) -> pd.DataFrame:
    """Each row once for each `process` (tailpipe, brake and tyre, road dust), with its factors.

    A condition that a factor leaves blank fits any row, and the closest fit is taken.
    """
    wide = by_pollutant(factors)
    if not rows["congestion"].any() and "free flow" in set(wide["congestion"]):
        notes.assumed("inventory", "Traffic was taken to be free flowing.", code="free_flow")
        rows = rows.assign(congestion="free flow")
    if unheeded := [key for key in CONDITIONS[:3] if rows[key].any() and not wide[key].any()]:
        notes.assumed(
            "inventory",
            f"The traffic factors do not vary with {listed(unheeded)}, so the same ones were used "
            "throughout.",
            code="conditions_unheeded",
        )
    folded = rows[CONDITIONS].map(fold)
    matched, errors = [], list[InputError]()
    for _, alike in rows.groupby([folded[name] for name in CONDITIONS], sort=False):
        with gathering(errors):
            for process, choices in wide.groupby("source", sort=False):
                grams = _closest(alike, choices)[list(POLLUTANTS)].astype(float)
                matched.append(alike.assign(process=process, **grams))
    raise_all(errors)
    travel = pd.concat(matched).sort_index(kind="stable")
    by_class = travel["vehicle"] + ": " + travel["process"].str.lower()
    return travel.assign(source=by_class.where(travel["vehicle"] != "", travel["process"]))


def distance_travelled(
    traffic: Traffic, town: TownSize, roads: gpd.GeoDataFrame | None
) -> pd.DataFrame:
    """The rows with their `vkt_per_day`, which is the same in every month."""
    rows = traffic.rows
    vkt = rows["vkt_per_day"].to_numpy(float, copy=True)
    if (each := rows["vkt_per_household"].notna().to_numpy()).any():
        vkt[each] = rows["vkt_per_household"][each] * rows["area"][each].map(town.households)
    if rows["share"].notna().any():
        vkt = rows["share"].to_numpy() * _vkt_from_settings(traffic.settings, town, roads)
    rows = rows.assign(vkt_per_day=vkt)
    checks.travel(total_vkt(rows), town.known_households().get(""))
    return rows.assign(**dict.fromkeys(MONTHS, vkt))


def total_vkt(rows: pd.DataFrame) -> float:
    """A day's travel, which the rows repeat for each process."""
    return float(rows.groupby("process")["vkt_per_day"].sum().max())


def with_sulphur(rows: pd.DataFrame, fuels: Mapping[str, FuelSulphur]) -> pd.DataFrame:
    """SOx factors from the fuel: g/km = fuel g/km × sulphur fraction × 64.06 / 32.06."""
    tailpipe = rows["process"] == TAILPIPE
    place = "[inventory.traffic] sulphur"
    if not tailpipe.any():
        raise InputError("There are no tailpipe factors.", "Add them to the factors.", place=place)
    sox = pd.Series(np.nan, index=rows.index)
    for name, fuel in fuels.items():
        share = (rows["fuel"] == fuel_key(name)).astype(float)
        if fuel.vkt_percent is not None:
            share = share.mask(rows["fuel"] == "", fuel.vkt_percent / 100)
        elif not share.any():
            remedy = "Add its vkt_percent, or a fuel column to the activity table."
            raise InputError(f"No travel is on {name}.", remedy, place=place, code="no_travel")
        grams = share * fuel.fuel_g_per_km * fuel.sulphur_percent / 100 * _SO2_PER_SULPHUR
        sox = sox.fillna(0).add(grams).where(sox.notna() | (share > 0))
    notes.assumed(
        "inventory",
        f"Traffic SOx was worked out from the sulphur in {listed(fuels)}, all of it emitted as "
        "sulphur dioxide.",
    )
    return rows.assign(sox=sox.where(tailpipe & sox.notna(), rows["sox"]))


def _vkt_from_settings(
    settings: TrafficSettings, town: TownSize, roads: gpd.GeoDataFrame | None
) -> float:
    if settings.vkt_per_day is not None:
        return settings.vkt_per_day
    if settings.vkt_per_household is not None:
        return settings.vkt_per_household * town.households()
    if settings.district_vkt_per_day is not None and settings.district_percent is not None:
        return settings.district_vkt_per_day * settings.district_percent / 100
    return vkt_from_roads(roads)


def _closest(rows: pd.DataFrame, choices: pd.DataFrame) -> pd.Series:
    """The factors for rows that share their conditions. Closer fits override looser ones."""
    for name in CONDITIONS:
        wanted = rows[name].iloc[0]
        fits = choices[name].map(fold).isin(["", fold(wanted)])
        if not fits.any():
            known = choices[name].unique()
            place = f"row {rows.index[0]}" if rows.index[0] else f"[inventory.traffic] {name}"
            process = choices["source"].iloc[0].lower()
            cause = f"There are no {process} factors for the {name} '{wanted}'."
            if not wanted:
                cause = f"The traffic factors depend on the {name}, which is not given."
            remedy = suggest(wanted, known) if wanted else f"Use one of: {listed(known)}."
            raise InputError(cause, remedy, place=place, code="no_factors")
        choices = choices[fits]
    closeness = (choices[CONDITIONS] != "").sum(axis="columns")
    return choices.loc[closeness.sort_values(kind="stable").index].ffill().iloc[-1]
