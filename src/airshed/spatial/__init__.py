"""Emissions to polygons, and polygons to a grid."""
