"""From the sites as they were listed to one list, in which each is once and has its own name."""

from collections.abc import Sequence

import geopandas as gpd
import pandas as pd

from airshed import notes
from airshed.errors import InputError, counted, listed, suggest
from airshed.glossary import fold
from airshed.spatial.checks.ranking import SHORT_LIST
from airshed.spatial.shapes import reaching, which


def each_once(sites: gpd.GeoDataFrame, areas: gpd.GeoDataFrame, file_name: str) -> gpd.GeoDataFrame:
    """One file's sites without repeats, and with distinct names.

    A site that is listed twice would tie with itself, and halve its chance of being best.
    """
    sites = sites.assign(local=_is_local(sites, areas))
    repeated = _is_repeat(sites)
    if (told := repeated & sites["local"]).any():
        notes.left_out(
            "sites",
            f"Repeats of the same name and place were left out in {file_name}: "
            f"{which(sites.index[told])}.",
            code="repeated_sites",
        )
    return _named_apart(sites[~repeated]).drop(columns="local")


def one_list(
    lists: Sequence[gpd.GeoDataFrame], leave_out: list[str], areas: gpd.GeoDataFrame
) -> gpd.GeoDataFrame | None:
    """The lists together, less any sites left out. None if that leaves the town with none.

    A name that two lists share within the town gets its list's `origin` added.
    """
    sites = pd.concat(lists, ignore_index=True)
    sites = sites[~_is_repeat(sites)]
    local = _is_local(sites, areas)
    shared = sites.assign(local=local).duplicated(["name", "local"]) & local
    names = sites["name"].mask(shared, sites["name"] + " (" + sites["origin"] + ")")
    nth = names.groupby([names, local]).cumcount() + 1
    names = names.mask(shared & (nth > 1), names + " " + nth.astype("str"))
    if (struck := _struck_out(names, leave_out)).any():
        notes.left_out("sites", f"As the study asks, it left out {listed(names[struck])}.")
        if not local[~struck].any():
            return None
    return sites.assign(name=names).drop(columns="origin")[~struck].reset_index(drop=True)


def tell_of_unplaced(
    names: pd.Series,
    towns: pd.Series | None,
    placed: gpd.GeoDataFrame,
    areas: gpd.GeoDataFrame,
    file_name: str,
) -> None:
    """Name the sites that have no position, unless a long list puts them in other towns."""
    lost = names.drop(placed.index).loc[lambda names: names != ""]
    is_short = len(names) <= SHORT_LIST
    told = f"{file_name} gives no usable position for"
    if not is_short and towns is not None:
        inside = placed.index[areas.sindex.query(placed.geometry, predicate="intersects")[0]]
        elsewhere = ~towns[lost.index].isin([*towns[inside], ""])
        if elsewhere.any():
            notes.left_out("sites", f"{told} {counted(elsewhere.sum(), 'site')} of other towns.")
        lost = lost[~elsewhere]
    if len(lost):
        (notes.warn if is_short else notes.left_out)("sites", f"{told} {listed(lost, 20)}.")


def _is_local(sites: gpd.GeoDataFrame, areas: gpd.GeoDataFrame) -> pd.Series:
    return pd.Series(reaching(sites, tuple(areas.total_bounds)), sites.index)


def _is_repeat(sites: gpd.GeoDataFrame) -> pd.Series:
    return sites[["name"]].assign(shape=sites.geometry.to_wkb().to_numpy()).duplicated()


def _struck_out(names: pd.Series, leave_out: list[str]) -> pd.Series:
    """Case, macrons and spacing do not matter. A name that fits no site may be a slip."""
    folded = names.map(fold)
    for name in leave_out:
        if not (folded == fold(name)).any():
            remedy = f"{suggest(name, names)} Or take it out of the list."
            raise InputError(f"No site is called '{name}'.", remedy, place="[sites] leave_out")
    return folded.isin([fold(name) for name in leave_out])


def _named_apart(sites: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Add to a shared or blank name the row or feature number, by which it can be looked up."""
    place = f"{sites.index.name} " + sites.index.to_series().astype("str")
    names = sites["name"].mask(sites["name"] == "", "Unnamed (" + place + ")")
    # A local site keeps its name if its only namesakes are in other towns.
    shared = names.duplicated(keep=False) & ~sites["local"]
    shared |= sites.assign(name=names).duplicated(["name", "local"], keep=False)
    names = names.mask(shared, names + " (" + place + ")")
    part = names.groupby(names).cumcount() + 1  # the points of one feature
    return sites.assign(
        name=names.mask(names.duplicated(keep=False), names + " " + part.astype("str"))
    )
