"""Positions as columns, for tables that people read."""

import geopandas as gpd


def with_coordinates(points: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Add each point's position as columns, in degrees and in the working CRS."""
    degrees = points.geometry.to_crs(4326)
    return points.assign(
        longitude=degrees.x,
        latitude=degrees.y,
        easting=points.geometry.x,
        northing=points.geometry.y,
    )
