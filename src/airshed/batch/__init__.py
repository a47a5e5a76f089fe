"""Many studies, or one study for each town of a layer, run side by side."""
