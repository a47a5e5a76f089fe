"""Candidate sites and existing monitors."""

import geopandas as gpd

from airshed import notes
from airshed.readers.layers import read_layer
from airshed.readers.tables import read_table
from airshed.settings import Limits
from airshed.study.places import SitesSection


def read_sites(
    section: SitesSection, areas: gpd.GeoDataFrame, limits: Limits, role: str
) -> gpd.GeoDataFrame:
    """A `name` and a point or grounds for each site, in the CRS of the areas."""
    if section.file.suffix != ".csv":
        layer = read_layer(section, role, "places", limits).to_crs(areas.crs)
        return gpd.GeoDataFrame({"name": layer[section.name or "name"]}, geometry=layer.geometry)
    table = read_table(section.file, limits)
    notes.understood(section.file, role, **table.facts)
    names = table.text(table.require(section.name or "name", "School Name", "site_name"))
    points = gpd.points_from_xy(
        *(table.numbers(table.require(h)) for h in ("longitude", "latitude"))
    )
    sites = gpd.GeoDataFrame({"name": names.to_numpy()}, geometry=points, crs=4326)
    return sites[sites.is_valid].reset_index(drop=True).to_crs(areas.crs)
