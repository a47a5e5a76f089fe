"""The inventory step."""

from airshed.inventory.activity import Activity
from airshed.inventory.compute import compute_inventory
from airshed.inventory.result import Inventory
from airshed.spatial.allocation import counts_inside
from airshed.spatial.places import road_places
from airshed.town import Town


def make_inventory(name: str, activity: Activity, town: Town) -> Inventory:
    """The emissions, with what the census, the polygons and the roads can supply."""
    roads = town.roads if activity.needs_roads else None
    if town.areas is None or town.census is None:
        return compute_inventory(activity, name=name, roads=roads)
    return compute_inventory(
        activity,
        name=name,
        homes=counts_inside(town.areas, town.census).sum().to_dict(),
        area_ha={name: town.areas.area.sum() / 1e4},
        roads=None if roads is None else road_places(town.areas, roads),
        crs=town.areas.attrs.get("source_crs"),
    )
