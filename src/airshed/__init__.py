"""Emission inventories, density maps and air-quality monitor siting.

`run` does a whole study, and the other functions are its stages. The names in `__all__` are the
public API. They are imported when first used, so that the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from airshed._api import *  # noqa: F403

__version__ = "0.3.0"

__all__ = [  # noqa: F405, RUF022
    # Whole studies
    "run",
    "check",
    "Workspace",
    "run_batch",
    "write_results",
    "Results",
    "InputError",
    "AirshedWarning",
    # Stages, in order
    "inventory_from_activity",
    "inventory_from_totals",
    "allocate",
    "grid_emissions",
    "find_episodes",
    "stated_hours",
    "exposure_surface",
    "rank_sites",
    "project_emissions",
    # Their settings
    "Episodes",
    "StatedWind",
    "Dispersion",
    "SitingOptions",
    "Constraints",
    "Robustness",
    "Selection",
]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'airshed' has no attribute '{name}'")
    return getattr(import_module("airshed._api"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
