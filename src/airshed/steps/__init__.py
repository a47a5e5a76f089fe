"""Each stage's functions, called in order on the parts of the study that the stage uses."""
