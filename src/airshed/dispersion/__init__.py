"""Concentrations at any places and hours."""
