"""Emissions from activity data, one module a sector."""
