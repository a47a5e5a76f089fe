"""Emissions in the years to come, and when they bring the town down to the standard."""
