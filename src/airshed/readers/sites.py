"""Candidate sites and existing monitors."""

from collections.abc import Collection

import geopandas as gpd
import pandas as pd

from airshed import notes
from airshed.errors import InputError, listed
from airshed.glossary import fold
from airshed.readers.layers import load
from airshed.readers.layers.columns import as_text, column_called
from airshed.readers.status import warn_of_closed
from airshed.readers.tables import fitting, spellings
from airshed.siting.site_lists import each_once, tell_of_unplaced
from airshed.spatial.checks.ranking import SHORT_LIST
from airshed.spatial.checks.strays import check_strays
from airshed.spatial.shapes import single_points, touching
from airshed.study.places import CandidatesSection, SitesSection
from airshed.town import Areas

_HEADED = spellings("sites")
_OF_SOMETHING_ELSE = _HEADED["of_something_else"]
_TOWNS = (_HEADED["town"], _HEADED["suburb"])


def read_sites(
    section: SitesSection, near: Areas, role: str, leave_out: Collection[str] = ()
) -> gpd.GeoDataFrame:
    """A distinct `name` and a point or grounds for each site, near or far, in the areas' CRS."""
    loaded, areas = load(section, "places", "sites", near), near.polygons
    sites = loaded.sound(loaded.features.to_crs(areas.crs), "places", "sites")
    column = _name_column(loaded.rows, section, role)
    names = as_text(loaded.rows[column]) if column else pd.Series("", loaded.rows.index)
    names = names.str.replace(r"\s+", " ", regex=True)
    towns = next((as_text(loaded.rows[h]) for h in fitting(loaded.rows.columns, *_TOWNS)), None)
    tell_of_unplaced(names, towns, sites, areas, section.file.name)
    sites = single_points(sites[["geometry"]].assign(name=names)[["name", "geometry"]])
    sites = each_once(sites, areas, section.file.name)
    if len(sites) > SHORT_LIST and towns is not None:
        check_strays(sites, towns.loc[sites.index], areas)
    inside = sites["name"][touching(sites.geometry, areas)]
    in_use = inside[~inside.map(fold).isin([*map(fold, leave_out)])]
    warn_of_closed(loaded.rows, in_use, section.file.name, "sites")
    loaded.understood(role, len(sites), names=column or "none")
    return sites.reset_index(drop=True)


def each_file(section: CandidatesSection, areas: Areas) -> list[SitesSection]:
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


def _name_column(rows: pd.DataFrame, section: SitesSection, role: str) -> str | None:
    if section.name is not None:
        return column_called(section.name, rows.columns, section.file, f"[{role}] name")
    plain = ("name", _HEADED["of_a_thing"], _HEADED["bare"])
    possible = fitting(rows.columns, "|".join([*plain, ".*name.*"]))
    filled = [column for column in possible if (as_text(rows[column]) != "").any()]
    if not (likely := fitting(filled, *plain)):
        likely = fitting(filled, f"(?!{_OF_SOMETHING_ELSE}).*name.*", ".*name.*")
        if len(likely) > 1:
            raise InputError(
                f"The names could be in any of the columns {listed(likely)}.",
                f'Choose one with the key name, as in name = "{likely[0]}".',
                section.file,
                f"[{role}]",
                code="several_columns",
            )
    column = max(likely, key=lambda column: rows[column].nunique(), default=None)
    if column is None or len(likely) > 1 or fitting([column], _OF_SOMETHING_ELSE):
        how = f"named by {column}" if column else "numbered, as no column was recognised as names"
        notes.assumed(
            "sites",
            f"The {role} of {section.file.name} are {how}.",
            advice=f"To choose, set name under [{role}].",
            code="names_chosen",
        )
    return column
