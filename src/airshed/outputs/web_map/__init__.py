"""map.html: one file that works with no network.

folium draws the layers and is given no user's text, because it treats what it is given as a
template. Names and figures go to the page separately, escaped, and map.js joins the two.
"""

import re
from importlib.resources import files
from pathlib import Path

import folium

from airshed.glossary import SCREENING_CAVEAT
from airshed.outputs.figures.surfaces import all_surfaces, map_credit
from airshed.outputs.gis.vectors import vector_layers
from airshed.outputs.templates import write_page
from airshed.outputs.web_map.layers import basemap_layer, degree_bounds, raster_layer, shape_layers
from airshed.outputs.web_map.popups import popups
from airshed.outputs.wording.verdict import recommendation
from airshed.results import Maps, Results


def write_web_map(results: Results, maps: Maps, path: Path) -> None:
    """Write the map, with a panel that holds the legend and the ranking."""
    stages, grid = results.stages, maps.gridded.grid
    leaflet_map = folium.Map(tiles=None, max_zoom=19, zoom_snap=0.25)
    if stages.town.basemap is not None:
        basemap_layer(stages.town.basemap, grid.crs).add_to(leaflet_map)
    surfaces = all_surfaces(results, maps)
    opacity = 1.0 if stages.town.basemap is None else 0.6
    for surface in surfaces:
        raster_layer(surface, grid, opacity, shown=surface is surfaces[0]).add_to(leaflet_map)
    features = vector_layers(
        stages, roads=stages.town.roads, stacks=maps.gridded.allocation.inventory.stacks
    )
    layers = shape_layers(features)
    for layer in layers.values():
        layer.add_to(leaflet_map)
    folium.LayerControl(collapsed=False).add_to(leaflet_map)
    leaflet_map.fit_bounds(degree_bounds(grid.bounds, grid.crs))
    figure = leaflet_map.get_root()
    figure.render()

    write_page(
        "web_map/page.html",
        path,
        study=results.study,
        surfaces=surfaces,
        sites=[] if results.sites is None else results.sites.to_dict("records"),
        recommendation=recommendation(stages.siting).answer if stages.siting else None,
        caveat=SCREENING_CAVEAT if stages.siting else None,
        credit=map_credit(results),
        popups=popups(features, results.study.pollutant),
        leaflet_css=re.sub(r"url\(images/.*?\)", "none", _leaflet("leaflet.css")),
        leaflet_js=re.sub(r"//# sourceMappingURL.*", "", _leaflet("leaflet.js")),
        folium_script=figure.script.render(),  # type: ignore[attr-defined]
        map_name=leaflet_map.get_name(),
        layer_names={key: layer.get_name() for key, layer in layers.items()},
    )


def _leaflet(name: str) -> str:
    return (files("xstatic.pkg.leaflet") / "data" / name).read_text(encoding="utf-8")
