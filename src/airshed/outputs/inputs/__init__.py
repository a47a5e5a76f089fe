"""Inputs that airshed writes for the user: the demo, and a drafted study."""
