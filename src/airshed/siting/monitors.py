"""How near existing monitors come to the worst place."""

import geopandas as gpd
import pandas as pd
import shapely

from airshed import notes
from airshed.dispersion.kernels import Plumes
from airshed.dispersion.receptors import mean_concentrations
from airshed.errors import counted
from airshed.siting.ranking import Siting, with_coordinates
from airshed.spatial.gridding import GriddedEmissions


def assess_monitors(
    monitors: gpd.GeoDataFrame,
    siting: Siting,
    gridded: GriddedEmissions,
    hours: pd.DataFrame,
) -> gpd.GeoDataFrame | None:
    """The score of each monitor on the grid, its share of the highest, and its distance from it."""
    grid, options = gridded.grid, siting.options
    points = monitors.to_crs(grid.crs).representative_point()
    on_grid = points.within(shapely.box(*grid.bounds))
    listing = counted(len(points), "existing monitor")
    if not on_grid.any():
        notes.left_out("sites", f"No monitor is in the study area, of the {listing} listed.")
        return None
    if not on_grid.all():
        notes.left_out("sites", f"{(~on_grid).sum():,} of {listing} lie outside the study area.")
    table = gpd.GeoDataFrame(monitors.loc[on_grid, ["name"]], geometry=points[on_grid])
    shares = gridded.allocation.inventory.hourly_shares
    plumes = Plumes.of(hours[hours["episode"]], grid, shares, options.dispersion)
    sources, xy = gridded.sources(options.pollutant), shapely.get_coordinates(table.geometry)
    table["score_ug_m3"] = mean_concentrations(sources, xy, [(plumes, plumes.episode)])[0].sum(1)
    table["share_of_highest"] = (table["score_ug_m3"] / siting.highest_ug_m3).clip(upper=1)
    table["distance_to_highest_m"] = table.distance(siting.highest_place)
    return with_coordinates(table).sort_values("score_ug_m3", ascending=False, ignore_index=True)
