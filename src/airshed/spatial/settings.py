"""Settings of the spatial stage."""

HOTSPOT_PERCENT = 10.0  # the densest share of the study area, by default
