"""Emission inventories, density maps and air-quality monitor siting."""

__version__ = "0.1.0"
