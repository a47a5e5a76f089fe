"""`airshed app`: the whole job in a browser. It is a thin layer over the study file."""
