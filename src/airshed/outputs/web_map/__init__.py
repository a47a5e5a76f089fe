"""map.html: one file that works with no network.

folium sets up the map and its layers. It is given no user's text and no shapes, because it treats
what it is given as a template, which is unsafe for the one and slow for the other. Those go to the
page as data, and the scripts beside this file join the two.
"""

import re
from importlib.resources import files
from pathlib import Path
from typing import Any

import folium

from airshed.outputs.figures import style
from airshed.outputs.figures.scene import Scene, including, is_favoured
from airshed.outputs.figures.surfaces import map_credit as map_credit
from airshed.outputs.templates import write_page
from airshed.outputs.web_map.lookups import name_list, score_lookup
from airshed.outputs.web_map.popups import popups
from airshed.outputs.web_map.rasters import degree_bounds, raster_layers
from airshed.outputs.web_map.shapes import LOOKS, geometries, shape_layer, shapes_of
from airshed.outputs.wording.numbers import percent
from airshed.outputs.wording.options import options_in_words
from airshed.outputs.wording.terms import explain_score
from airshed.outputs.wording.verdict import recommendation
from airshed.results import Results
from airshed.siting.result import Siting


def write_web_map(results: Results, scene: Scene, path: Path) -> None:
    """Write the map, with a panel that holds the decision, the ranking and the key."""
    siting = results.stages.siting
    features = shapes_of(results, scene)
    shown = scene.surfaces[0]
    names = name_list(scene)
    layers: dict[str, folium.map.Layer] = {key: shape_layer(key) for key in features}
    if names:
        layers["names"] = folium.FeatureGroup("Names")
    switches = folium.LayerControl(collapsed=False)

    leaflet_map = folium.Map(tiles=None, max_zoom=19, zoom_snap=0.25)
    for part in (*raster_layers(scene, shown), *layers.values(), switches):
        part.add_to(leaflet_map)
    framed = including(scene.built_up, scene.landmarks)
    leaflet_map.fit_bounds(degree_bounds(framed, scene.grid.crs), padding=(30, 30))
    figure = leaflet_map.get_root()
    figure.render()

    write_page(
        "web_map/page.html",
        path,
        study=results.study,
        scene=scene,
        options=options_in_words(siting).to_numpy().tolist() if siting else [],
        shown=shown,
        style=style,
        looks={key: LOOKS[key] for key in features},
        sites=_ranking(siting) if siting else [],
        verdict=recommendation(siting) if siting else None,
        caveat=explain_score(results.study.pollutant) if siting else None,
        shapes={key: geometries(layer) for key, layer in features.items()},
        popups=popups(features, scene, results.study.pollutant),
        names=names,
        scores=score_lookup(scene),
        leaflet_css=re.sub(r"url\(images/.*?\)", "none", _leaflet("leaflet.css")),
        leaflet_js=re.sub(r"//# sourceMappingURL.*", "", _leaflet("leaflet.js")),
        folium_script=figure.script.render(),  # type: ignore[attr-defined]
        map_name=leaflet_map.get_name(),
        layer_names={key: layer.get_name() for key, layer in layers.items()},
    )


def _ranking(siting: Siting) -> list[dict[str, Any]]:
    return siting.sites.assign(
        favoured=is_favoured(siting.sites, siting.decision),
        share=siting.sites["share_of_highest"].map(percent),
    ).to_dict("records")


def _leaflet(name: str) -> str:
    return (files("xstatic.pkg.leaflet") / "data" / name).read_text(encoding="utf-8")
