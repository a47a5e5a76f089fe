"""GeoJSON files and the GeoPackage."""

from collections.abc import Mapping
from pathlib import Path

import geopandas as gpd

from airshed.results import Stages

GEOJSON_LAYERS = ("areas", "hotspots", "sites")


def vector_layers(stages: Stages) -> dict[str, gpd.GeoDataFrame]:
    """The layers that the study produced, by name, from the bottom of a map to its top."""
    maps, siting = stages.maps, stages.siting
    layers = {
        "areas": maps.areas if maps else None,
        "hotspots": maps.hotspots if maps else None,
        "grounds": siting.grounds if siting else None,
        "monitors": stages.monitors,
        "sites": siting.sites if siting else None,
    }
    return {name: layer for name, layer in layers.items() if layer is not None and len(layer)}


def write_geojson(layer: gpd.GeoDataFrame, path: Path, tags: Mapping[str, str]) -> None:
    """RFC 7946: longitude and latitude to a centimetre, with outer rings anticlockwise."""
    layer.to_crs(4326).to_file(
        path, driver="GeoJSON", RFC7946="YES", DESCRIPTION=". ".join(tags.values())
    )


def write_geopackage(
    layers: Mapping[str, gpd.GeoDataFrame], path: Path, tags: Mapping[str, str]
) -> None:
    """All the layers in the working CRS."""
    for name, layer in layers.items():
        layer.to_file(path, layer=name, driver="GPKG", DESCRIPTION=". ".join(tags.values()))
