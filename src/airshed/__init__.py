"""Emission inventories, density maps and air-quality monitor siting.

`run` does a whole study, and the other functions are its stages. The names in `__all__` are the
public API. Each is imported when first used, so that the command line starts quickly.
"""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

_HOMES = {
    "run": "pipeline",
    "read_study": "readers.study_file",
    "write_results": "outputs.write",
    "allocate": "spatial.allocation",
    "grid_emissions": "spatial.gridding",
    "find_episodes": "weather.analysis",
    "stated_hours": "weather.analysis",
    "exposure_surface": "siting.exposure",
    "rank_sites": "siting.ranking",
    "InputError": "errors",
}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'airshed' has no attribute '{name}'")
    return getattr(import_module(f"airshed.{_HOMES[name]}"), name)
