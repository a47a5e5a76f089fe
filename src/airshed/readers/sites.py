"""Candidate sites and existing monitors."""

import re
from pathlib import Path

import geopandas as gpd
import pandas as pd
import shapely

from airshed import notes
from airshed.errors import InputError, listed
from airshed.glossary import fold
from airshed.readers.layers.columns import as_text, column_called
from airshed.readers.layers.loading import load
from airshed.readers.layers.shapes import single_points, sound_shapes, which
from airshed.readers.layers.systems import reaching
from airshed.settings import Limits
from airshed.study.places import SitesSection

_THING = "site|school|org|organisation|facility|station|monitor|monitoringsite|location|place"
_NAME_HEADINGS = ("name", f"({_THING})(name?|na)|nameof({_THING})", f"{_THING}|label|title")


def read_sites(
    section: SitesSection, areas: gpd.GeoDataFrame, limits: Limits, role: str
) -> gpd.GeoDataFrame:
    """A distinct `name` and a point or grounds for each site, near or far, in the areas' CRS."""
    loaded = load(section, "places", limits, "sites", near=areas)
    sites = sound_shapes(loaded.features.to_crs(areas.crs), "places", section.file, "sites")
    column = _name_column(sites, section, role)
    names = as_text(sites[column]) if column else pd.Series("", sites.index, dtype="str")
    sites = gpd.GeoDataFrame(
        {"name": names.str.replace(r"\s+", " ", regex=True)}, geometry=sites.geometry
    )
    sites = single_points(sites)
    sites["local"] = reaching(sites, tuple(areas.total_bounds))
    sites = _named_apart(_without_repeats(sites, section.file)).drop(columns="local")
    loaded.understood(role, len(sites), names=column or "none")
    return sites.reset_index(drop=True)


def _name_column(sites: gpd.GeoDataFrame, section: SitesSection, role: str) -> str | None:
    columns = sites.columns.drop("geometry")
    if section.name is not None:
        return column_called(section.name, columns, section.file, f"[{role}] name")
    for heading in (*_NAME_HEADINGS, r".*name.*"):
        likely = [
            column
            for column in columns
            if re.fullmatch(heading, fold(column)) and (as_text(sites[column]) != "").any()
        ]
        if len(likely) > 1 and heading not in _NAME_HEADINGS:
            raise InputError(
                f"The names could be in any of the columns {listed(likely)}.",
                f'Choose one with the key name, as in name = "{likely[0]}".',
                section.file,
                f"[{role}]",
            )
        if likely:
            return max(likely, key=lambda column: sites[column].nunique())
    notes.assumed(
        "sites",
        f"No column of {section.file.name} was recognised as names, so the {role} are numbered. "
        f"To use a column, set name under [{role}].",
    )
    return None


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
