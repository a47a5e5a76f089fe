"""Hourly weather, its cold and calm episodes, and the tables behind its figures."""
