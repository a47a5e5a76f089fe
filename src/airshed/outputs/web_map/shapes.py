"""The web map's vector layers. One table gives each its look, its switch and its key."""

from dataclasses import dataclass
from typing import Any, Literal

import folium
import geopandas as gpd
import shapely

from airshed.outputs.figures import style
from airshed.outputs.figures.scene import Scene
from airshed.outputs.gis.vectors import vector_layers
from airshed.results import Results

_SIMPLIFY_M = 1.0
_LIFT = {"ring": -300_000, "dot": -200_000, "star": -100_000}  # so that none covers a site


@dataclass(frozen=True)
class Look:
    """A `symbol` that is not a line or a fill is a class in the page's style sheet."""

    name: str
    symbol: Literal["line", "outline", "fill", "square", "triangle", "star", "ring", "dot", "rank"]
    colour: str
    weight: float = 1.0
    shown: bool = True


# From the bottom of the map to its top.
LOOKS = {
    "areas": Look("Census areas", "outline", style.BOUNDARY, 0.5),
    "water": Look("Water", "fill", style.WATER),
    "hollows": Look("Hollows", "fill", style.HOLLOW, shown=False),
    "drainage_lines": Look("Drainage lines", "line", style.DRAINAGE, 2, shown=False),
    "roads": Look("Roads", "line", style.ROAD),
    "hotspots": Look("Densest emissions", "outline", "#a82b0b", 2, shown=False),
    "grounds": Look("Sites' grounds", "outline", style.GREEN, 1.5),
    "zone": Look("Good-enough zone", "outline", style.ACCENT, 2),
    "decision": Look("The decision", "ring", style.ACCENT),
    "stacks": Look("Industry", "triangle", style.INK),
    "survey_plan": Look("Planned sensors", "dot", style.DRAINAGE, shown=False),
    "sensors": Look("Sensors", "dot", style.INK),
    "monitors": Look("Existing monitors", "square", style.GREEN),
    "most_exposed_place": Look("The peak", "star", style.STAR),
    "sites": Look("Sites", "rank", "white"),
}


def shapes_of(results: Results, scene: Scene) -> dict[str, gpd.GeoDataFrame]:
    """The layers that the study has, in the order of `LOOKS`."""
    layers = vector_layers(results.stages, scene)
    if "roads" in layers:  # as one shape, which a browser draws far faster than thousands
        roads = shapely.multilinestrings(shapely.get_parts(scene.roads))
        layers["roads"] = gpd.GeoDataFrame(geometry=[roads], crs=scene.grid.crs)
    if results.decision and (choice := results.decision.choice):
        layers["decision"]["share_of_highest"] = choice.share_of_worst
    return {key: layers[key] for key in LOOKS if key in layers}


def shape_layer(key: str) -> folium.GeoJson:
    """An empty layer that knows how its shapes will look."""
    look = LOOKS[key]
    options: dict[str, Any] = {"color": look.colour, "weight": look.weight}
    if look.symbol == "fill":
        options |= {"stroke": False, "fill_opacity": 0.6, "interactive": False}
    elif look.symbol in ("line", "outline"):
        options |= {"fill_opacity": 0, "interactive": look.symbol == "outline"}
    else:
        html = f'<i class="symbol {look.symbol}" style="color: {look.colour}"></i>'
        icon = folium.DivIcon(html, icon_size=(20, 20), popup_anchor=(0, -8))
        options = {"marker": folium.Marker(icon=icon, z_index_offset=_LIFT.get(look.symbol, 0))}
    nothing = {"type": "FeatureCollection", "features": []}
    return folium.GeoJson(nothing, name=look.name, show=look.shown, **options)


def geometries(layer: gpd.GeoDataFrame) -> str:
    """A JSON list of the shapes, in degrees. It holds nothing but numbers and GeoJSON's words."""
    shapes = layer.geometry.simplify(_SIMPLIFY_M).to_crs(4326).to_numpy()
    shapes = shapely.transform(shapes, lambda degrees: degrees.round(6))
    return f"[{','.join(shapely.to_geojson(shapes))}]"
