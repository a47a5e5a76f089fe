"""Candidate sites and existing monitors."""

from collections.abc import Callable, Collection
from pathlib import Path

import geopandas as gpd
import pandas as pd
import shapely

from airshed import notes
from airshed.errors import InputError, counted, listed, suggest
from airshed.glossary import fold
from airshed.readers.layers import load
from airshed.readers.layers.columns import as_text, column_called
from airshed.readers.layers.shapes import reaching, single_points, sound_shapes, which
from airshed.readers.status import warn_of_closed
from airshed.readers.tables import fitting, spellings
from airshed.spatial.checks.ranking import SHORT_LIST
from airshed.spatial.checks.strays import check_strays
from airshed.spatial.crs import WGS84
from airshed.study.places import CandidatesSection, SitesSection

_HEADED = spellings("sites")
_OF_SOMETHING_ELSE = _HEADED["of_something_else"]
_TOWNS = (_HEADED["town"], _HEADED["suburb"])


def read_sites(
    section: SitesSection, areas: gpd.GeoDataFrame, role: str, leave_out: Collection[str] = ()
) -> gpd.GeoDataFrame:
    """A distinct `name` and a point or grounds for each site, near or far, in the areas' CRS."""
    loaded = load(section, "places", "sites", near=areas)
    sites = sound_shapes(loaded.features.to_crs(areas.crs), "places", section.file, "sites")
    column = _name_column(loaded.rows, section, role)
    names = as_text(loaded.rows[column]) if column else pd.Series("", loaded.rows.index)
    names = names.str.replace(r"\s+", " ", regex=True)
    towns = fitting(loaded.rows.columns, *_TOWNS)
    _tell_of_unplaced(
        names, as_text(loaded.rows[towns[0]]) if towns else None, sites, areas, section
    )
    sites = single_points(sites[["geometry"]].assign(name=names)[["name", "geometry"]])
    sites["local"] = reaching(sites, tuple(areas.total_bounds))
    sites = _named_apart(_without_repeats(sites, section.file)).drop(columns="local")
    if len(sites) > SHORT_LIST and towns:
        check_strays(sites, as_text(loaded.rows[towns[0]]).loc[sites.index], areas)
    inside = sites["name"].iloc[areas.sindex.query(sites.geometry, predicate="intersects")[0]]
    in_use = inside[~inside.map(fold).isin([*map(fold, leave_out)])]
    warn_of_closed(loaded.rows, in_use, section.file.name, "sites")
    loaded.understood(role, len(sites), names=column or "none")
    return sites.reset_index(drop=True)


def read_candidates(
    section: CandidatesSection, areas: gpd.GeoDataFrame, run: Callable[..., gpd.GeoDataFrame]
) -> gpd.GeoDataFrame | None:
    """The sites of every file and those that are `added`, less any left out. None if none is.

    `run` is the ledger's, so that adding a site does not read the files again.
    """
    parts = [
        run(read_sites, one, areas, "sites", section.leave_out).assign(
            added=False, origin=one.file.name
        )
        for one in _each_file(section, areas)
    ]
    if section.add:
        added = pd.DataFrame([site.model_dump() for site in section.add])
        points = gpd.GeoSeries.from_xy(added["longitude"], added["latitude"], crs=WGS84)
        added = gpd.GeoDataFrame(added[["name"]], geometry=points.to_crs(areas.crs))
        parts.append(added.assign(added=True, origin="added"))
    if not parts:
        return None
    sites = _one_list(pd.concat(parts, ignore_index=True), areas)
    struck = _struck_out(sites["name"], section.leave_out)
    if struck.any():
        notes.left_out("sites", f"As the study asks, it left out {listed(sites['name'][struck])}.")
    sites = sites[~struck]
    # Striking out a town's last site leaves only those of other towns.
    emptied = struck.any() and not reaching(sites, tuple(areas.total_bounds)).any()
    return None if emptied else sites.reset_index(drop=True)


def _each_file(section: CandidatesSection, areas: gpd.GeoDataFrame) -> list[SitesSection]:
    """A section for each file, with the keys that bear on it. One that bears on none is kept, so
    that it is refused as it would be for a single file."""
    keys = section.model_dump(include={"layer", "crs", "where", "name"})
    sections = [SitesSection(file=file, **keys) for file in dict.fromkeys(section.files)]
    if len(sections) < 2 or not (section.where or section.name):
        return sections
    with notes.collecting():  # the files are told of when they are read in earnest
        whole = (SitesSection(file=one.file) for one in sections)
        headings = [{*map(fold, load(one, "places", "sites", areas).rows)} for one in whole]

    def bears_on(own: set[str], column: str) -> bool:
        return fold(column) in own or not any(fold(column) in other for other in headings)

    return [
        SitesSection(
            file=one.file,
            where={name: value for name, value in one.where.items() if bears_on(own, name)},
            name=one.name if one.name and bears_on(own, one.name) else None,
        )
        for one, own in zip(sections, headings, strict=True)
    ]


def _one_list(sites: gpd.GeoDataFrame, areas: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """A name that two lists share within the town gets its list's name added."""
    sites = sites[~sites[["name"]].assign(shape=sites.geometry.to_wkb()).duplicated()]
    local = sites.assign(local=reaching(sites, tuple(areas.total_bounds)))
    shared = local.duplicated(["name", "local"]) & local["local"]
    names = sites["name"].mask(shared, sites["name"] + " (" + sites["origin"] + ")")
    nth = names.groupby([names, local["local"]]).cumcount() + 1
    names = names.mask(shared & (nth > 1), names + " " + nth.astype("str"))
    return sites.assign(name=names).drop(columns="origin")


def _struck_out(names: pd.Series, leave_out: list[str]) -> pd.Series:
    """Case, macrons and spacing do not matter. A name that fits no site may be a slip."""
    folded = names.map(fold)
    for name in leave_out:
        if not (folded == fold(name)).any():
            remedy = f"{suggest(name, names)} Or take it out of the list."
            raise InputError(f"No site is called '{name}'.", remedy, place="[sites] leave_out")
    return folded.isin([fold(name) for name in leave_out])


def _tell_of_unplaced(
    names: pd.Series,
    towns: pd.Series | None,
    placed: gpd.GeoDataFrame,
    areas: gpd.GeoDataFrame,
    section: SitesSection,
) -> None:
    """Name the sites that have no position, unless a long list puts them in other towns."""
    lost, is_short = (
        names.drop(placed.index).loc[lambda names: names != ""],
        len(names) <= SHORT_LIST,
    )
    told = f"{section.file.name} gives no usable position for"
    if not is_short and towns is not None:
        inside = placed.index[areas.sindex.query(placed.geometry, predicate="intersects")[0]]
        elsewhere = ~towns[lost.index].isin([*towns[inside], ""])
        if elsewhere.any():
            notes.left_out("sites", f"{told} {counted(elsewhere.sum(), 'site')} of other towns.")
        lost = lost[~elsewhere]
    if len(lost):
        (notes.warn if is_short else notes.left_out)("sites", f"{told} {listed(lost, 20)}.")


def _name_column(rows: pd.DataFrame, section: SitesSection, role: str) -> str | None:
    if section.name is not None:
        return column_called(section.name, rows.columns, section.file, f"[{role}] name")
    filled = [column for column in rows if (as_text(rows[column]) != "").any()]
    if not (likely := fitting(filled, "name", _HEADED["of_a_thing"], _HEADED["bare"])):
        likely = fitting(filled, f"(?!{_OF_SOMETHING_ELSE}).*name.*", ".*name.*")
        if len(likely) > 1:
            raise InputError(
                f"The names could be in any of the columns {listed(likely)}.",
                f'Choose one with the key name, as in name = "{likely[0]}".',
                section.file,
                f"[{role}]",
            )
    column = max(likely, key=lambda column: rows[column].nunique(), default=None)
    if column is None or len(likely) > 1 or fitting([column], _OF_SOMETHING_ELSE):
        how = f"named by {column}" if column else "numbered, as no column was recognised as names"
        notes.assumed(
            "sites",
            f"The {role} of {section.file.name} are {how}. To choose, set name under [{role}].",
        )
    return column


def _without_repeats(sites: gpd.GeoDataFrame, path: Path) -> gpd.GeoDataFrame:
    """A site that is listed twice would tie with itself, and halve its chance of being best."""
    repeated = sites[["name"]].assign(shape=shapely.to_wkb(sites.geometry.to_numpy())).duplicated()
    if (told := repeated & sites["local"]).any():
        notes.left_out(
            "sites",
            f"Repeats of the same name and place were left out in {path.name}: "
            f"{which(sites.index[told])}.",
        )
    return sites[~repeated]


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
