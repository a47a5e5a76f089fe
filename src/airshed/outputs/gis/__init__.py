"""Files for a GIS: rasters, vector layers and their styles."""
