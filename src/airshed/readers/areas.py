"""Census polygons."""

import geopandas as gpd

from airshed.readers.layers import read_layer
from airshed.settings import Limits
from airshed.study.places import AreasSection


def read_areas(section: AreasSection, limits: Limits, crs: str | None = None) -> gpd.GeoDataFrame:
    """One polygon for each area, with its code as text in `id`."""
    layer = read_layer(section, "areas", "polygons", limits)
    column = section.id or layer.columns[0]
    areas = layer.assign(id=layer[column].astype(str)).to_crs(crs or 2193)
    areas.attrs = {"source_crs": layer.crs, "file": section.file, "id_column": column}
    return areas
