"""Results as plain data for the screens, in the words and colours of the other outputs."""

import io
from itertools import islice
from typing import Any

import geopandas as gpd
import shapely

from airshed.errors import counted
from airshed.notes import warnings_among
from airshed.outputs.figures import style, weather
from airshed.outputs.figures.drawing import pictures_of
from airshed.outputs.figures.scene import Scene, including
from airshed.outputs.figures.surfaces import map_credit
from airshed.outputs.templates import png_url
from airshed.outputs.web_map.lookups import name_list
from airshed.outputs.web_map.rasters import degree_bounds, in_classes
from airshed.outputs.web_map.shapes import geometries
from airshed.outputs.wording import basis
from airshed.outputs.wording.need import need_in_brief, need_question
from airshed.outputs.wording.numbers import percent
from airshed.outputs.wording.options import SHARE, chance_in_words, options_in_words
from airshed.outputs.wording.projection import projection_in_brief
from airshed.outputs.wording.sensors import sensors_in_brief
from airshed.outputs.wording.terms import explain_score
from airshed.outputs.wording.verdict import recommendation
from airshed.results import Results, Weather
from airshed.siting.decision import LIKELY
from airshed.siting.result import Siting
from airshed.weather.analysis import describe_wind
from airshed.weather.episodes import describe_episodes
from airshed.weather.settings import Episodes

_KEY = {
    "site": "Site, by rank",
    "own": "Your site",
    "failing": "Ruled out",
    "monitor": "Monitor",
    "peak": "Peak",
    "chosen": "The choice",
    "zone": "Good-enough zone",
    "grounds": "Grounds",
    "sensor": "Planned sensor",
}


def in_words(results: Results) -> dict[str, Any]:
    """The decision, the options and the places, and a sentence or two on each other stage."""
    stages, study = results.stages, results.study
    briefs, findings, has_heating = {}, {}, False
    if inventory := stages.inventory:
        total = basis.emissions_basis(inventory, study.pollutant)
        briefs["inventory"] = f"{total} {basis.emissions_origin(inventory, study.inventory) or ''}"
        has_heating = bool(inventory.emissions["sector"].eq("heating").any())
    if (areas := stages.town.areas) is not None:
        briefs["areas"] = f"{counted(len(areas), 'area')}, over {areas.area.sum() / 1e6:,.1f} km²."
    if record := stages.weather:
        briefs["weather"] = basis.weather_basis(results, record)
        if hours := record.wind.hours:
            briefs["episodes"] = (
                f"{counted(hours, 'hour')} were {describe_episodes(study.episodes)}. "
                f"Their wind was {describe_wind(record.wind)}."
            )
    if stages.need:
        findings[need_question(stages)] = need_in_brief(stages)
    if stages.sensors:
        findings["The sensors"] = briefs["sensors"] = sensors_in_brief(stages.sensors)
    if (plan := results.survey_plan) is not None:
        briefs["survey"] = f"The map shows where to put {counted(len(plan), 'sensor')}."
    if stages.projection:
        findings["The years ahead"] = briefs["projection"] = projection_in_brief(stages.projection)
    view: dict[str, Any] = {"briefs": briefs, "findings": findings, "has_heating": has_heating}
    if siting := stages.siting:
        own = {site.name for site in study.sites.add} if study.sites else set()
        view["verdict"] = recommendation(siting)._asdict()
        view["options"] = options_in_words(siting).to_dict("records")
        view["places"] = _places(siting, own)
        view["share_heading"], view["caveat"] = SHARE, explain_score(study.pollutant)
    return view | {"warnings": [note.text for note in warnings_among(results.notes)]}


def town_map(results: Results, places: list[dict[str, Any]], decided: bool) -> dict[str, Any]:
    """The emissions or, if `decided`, the scores, with the shapes and pins that go over them."""
    scene, siting = Scene.of(results), results.stages.siting
    surface, crs = scene.surfaces[0], scene.grid.crs
    if not decided:
        surface = next((one for one in scene.surfaces if not one.smooth), surface)
        places = [p | {"look": p["kind"]} for p in places if p["listed"] or p["kind"] == "monitor"]
    image, corners = in_classes(surface, scene.grid)
    image.save(png := io.BytesIO(), "png", compress_level=1)
    water = {"stroke": False, "fill": True, "fillColor": style.WATER, "fillOpacity": 0.6}
    layers: list[tuple[Any, dict[str, Any]]] = [
        (scene.water, water),
        (scene.areas, {"color": style.BOUNDARY, "weight": 0.5}),
        (scene.roads, {"color": style.ROAD, "weight": 0.8}),
    ]
    looks = {look for place in places for look in place["look"].split()}
    if siting and len(siting.grounds):
        layers.append((siting.grounds.geometry.to_numpy(), {"color": style.GREEN, "weight": 1.5}))
        looks.add("grounds")
    if siting and decided:
        zone = {"color": style.ACCENT, "weight": 2, "dashArray": "5 4"}
        layers.append(([siting.decision.zone], zone))
        looks.add("zone")
    if decided and (plan := results.survey_plan) is not None:
        spots = enumerate(plan.geometry.to_crs(4326), start=1)
        places = places + [_pin(f"Planned sensor {n}", "sensor", "", spot) for n, spot in spots]
        looks.add("sensor")
    return {
        "frame": degree_bounds(including(scene.built_up, scene.landmarks), crs),
        "bounds": degree_bounds(tuple(shapely.total_bounds(scene.areas)), crs),
        "surface": {
            "title": f"{surface.title}, {surface.units}",
            "classes": list(zip(surface.classes.edges, surface.classes.colours, strict=True)),
            "url": png_url(png.getvalue()),
            "bounds": degree_bounds(corners, "EPSG:3857"),
        },
        "shapes": [(_geojson(shapes, crs), look) for shapes, look in layers if len(shapes)],
        "names": name_list(scene),
        "pins": places,
        "key": {k: words for k, words in _KEY.items() if k in looks},
        "credit": map_credit(results),
    }


def bare_map(areas: gpd.GeoDataFrame) -> dict[str, Any]:
    """Just the areas, for a study whose emissions are not on them yet."""
    bounds = degree_bounds(tuple(areas.total_bounds), areas.crs)
    look = {"color": style.BOUNDARY, "weight": 0.8, "fill": True, "fillColor": "white"}
    shapes = [(geometries(areas), look | {"fillOpacity": 0.7})]
    return {"frame": bounds, "bounds": bounds, "shapes": shapes, "names": [], "pins": []}


def wind_rose(record: Weather, episodes: Episodes) -> dict[str, str] | None:
    """The report's first pair of roses."""
    first = islice(weather.drawings(record.hours, None, episodes), 1)
    (rose,) = pictures_of(first, weather.WHOSE, None)
    words = f"{rose.caption} Their wind was {describe_wind(record.wind)}."
    return {"url": png_url(rose.png), "words": words}


def _places(siting: Siting, own: set[str]) -> list[dict[str, Any]]:
    places = siting.places[siting.places["kind"].isin(["site", "monitor", "peak"])]
    rows = []
    for place in places.sort_values("rank").to_crs(4326).itertuples():
        is_site = place.kind == "site"
        is_own = is_site and place.name in own
        also = {"own": is_own, "failing": not place.meets_constraints, "chosen": place.chosen}
        look = " ".join([place.kind, *filter(also.get, also)])
        mark = f"{place.rank:.0f}" if is_site else {"monitor": "M", "peak": "★"}[place.kind]
        rows.append(
            _pin(place.name, look, mark, place.geometry)
            | {"kind": place.kind, "own": is_own, "listed": is_site and not siting.proposed}
            | {"share": percent(place.share_of_highest), "place": place.place}
            | {"drawback": _drawback(place, siting)}
        )
    return rows


def _drawback(site: Any, siting: Siting) -> str:
    """Why a site is neither the choice nor the fallback, where its rank does not show that."""
    decision = siting.decision
    if not site.meets_constraints:
        return f"Ruled out: {site.reason}."
    if decision.leaning == "keep" and site.name in set(siting.places["host"]):
        return "It has a monitor already, so it cannot be the fallback."
    is_named = site.Index in [one.row for one in (decision.choice, decision.fallback) if one]
    if site.rank == 1 and not is_named and site.chance_good_enough < LIKELY:
        chance = chance_in_words(site.chance_good_enough)
        return f"Passed over, as its chance of being good enough is {chance}."
    return ""


def _pin(name: str, look: str, mark: str, point: shapely.Point) -> dict[str, Any]:
    return {"name": name, "look": look, "mark": mark, "longitude": point.x, "latitude": point.y}


def _geojson(shapes: Any, crs: Any) -> str:
    layer = gpd.GeoDataFrame(geometry=list(shapes), crs=crs)
    return geometries(layer[~layer.is_empty])
