"""Telling heights from what only looks like them, and joining several rasters into one."""

import re
from collections.abc import Iterable

import numpy as np
from scipy import ndimage

from airshed import notes
from airshed.errors import listed

_POSSIBLE_M = (-500, 9_000)  # any other value is a code for a hole
_USUAL_CODES = (-99.99, -99.9, -99, -88, -9, -1, 255, 999, 999.9, 8_888)
_CLIFF_M = 20  # all round a code, where real ground would slope to meet it
_SAME_GROUND_M = 2.0
_LEVEL_SHADE = 180  # 255 sin 45°: a hillshade's grey for level ground, under its usual sun

_SHADING = re.compile(r"(?i)hill.?shad|shaded|(?<![a-z])aspect")
_DERIVED = re.compile(r"(?i)shad|aspect|slope|(?<![a-z])(dsm|chm|hs)(?![a-z])")


def without_codes(values: np.ndarray, unit_m: float, name: str) -> np.ndarray:
    """A raster's values in metres, blank where one such as -99 stands for an undeclared hole."""
    metres = values * unit_m
    values = np.where((metres < _POSSIBLE_M[0]) | (metres > _POSSIBLE_M[1]), np.nan, values)
    lowest = np.nanmin(values, initial=0)
    for code in (*_USUAL_CODES, lowest) if lowest < 0 else _USUAL_CODES:
        if not (patch := abs(values - code) < 1e-3).any():
            continue
        rim = values[ndimage.binary_dilation(patch) & ~patch & np.isfinite(values)]
        step_m = abs(np.median(rim) - code) if rim.size else -code  # else from the sea, downwards
        if step_m > _CLIFF_M:
            values[patch] = np.nan
            notes.repaired("terrain", f"In {name}, {code:g} was taken as a code for no height.")
    return values * unit_m


def check_not_shading(values: np.ndarray, name: str) -> None:
    """Warn of a hillshade that was not saved as bytes, and so cannot be refused as a picture."""
    known = values[np.isfinite(values)]
    if not known.size or known.min() == known.max():
        return
    is_grey = known.min() >= 0 and known.max() <= 255 and not (known % 1).any()
    is_grey = is_grey and abs(np.median(known) - _LEVEL_SHADE) <= 10
    if is_grey or (known.min() >= 0 and known.max() <= 1) or _SHADING.search(name):
        notes.warn(
            "terrain",
            f"{name} looks like a picture of the relief, but its values, {known.min():,.4g} to "
            f"{known.max():,.4g}, were taken as heights. Use the elevation model (DEM) itself.",
            code="not_heights",
        )


def seems_derived(name: str) -> bool:
    """Whether a file's name tells of shading, slopes or treetops, and not of the ground."""
    return bool(_DERIVED.search(name))


def mosaic(rasters: Iterable[tuple[str, np.ndarray]], shape: tuple[int, int]) -> np.ndarray:
    """Named heights on one grid, joined. Where two overlap and disagree, the earlier is used.

    Those that agree are averaged, as are the cells along the seam between two tiles.
    """
    total, count = np.zeros((2, *shape))
    names: list[str] = []
    first = np.zeros(shape, int)  # which of the names each cell was first filled from
    for name, heights in rasters:
        known = np.isfinite(heights)
        shared = ndimage.binary_erosion(known & (count > 0))
        gaps_m = abs(heights[shared] - total[shared] / count[shared])
        if gaps_m.size and (gap_m := np.quantile(gaps_m, 0.9)) > _SAME_GROUND_M:
            known &= (count == 0) & (not seems_derived(name))
            notes.warn(
                "terrain",
                f"{name} was not used where it overlaps "
                f"{listed((names[at] for at in np.unique(first[shared])), most=3)}, as they differ "
                f"by {gap_m:,.0f} m or more in places. Name only elevations, best first.",
                code="rasters_differ",
            )
        first[known & (count == 0)] = len(names)
        names.append(name)
        total[known] += heights[known]
        count += known
    return total / np.where(count, count, np.nan)
