"""The plume of each class of wind, tabulated by ring.

On flat ground a plume's shape depends only on its stability and speed. Its spread in bearing is
kept as a Fourier series, so turning it through every direction is one multiplication.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np

from airshed.dispersion import plume
from airshed.dispersion.polar import BEARINGS
from airshed.dispersion.rise import SPREAD_PER_RISE, exit_of, plume_rise_m
from airshed.dispersion.settings import Dispersion
from airshed.dispersion.sources import Release
from airshed.dispersion.spreading import AgedPlumes, blurs


@dataclass(frozen=True)
class WindClasses:
    """The classes' plumes, whatever hours they fall in.

    Attributes:
        stability, speeds_ms: those of each class.
        ages: how many classes of age the smoke has. The first is fresh.
        sigma_z_m: by (class, ring).
        spread: G by (class, ring, harmonic).
    """

    dispersion: Dispersion
    stability: list[str]
    speeds_ms: np.ndarray
    ages: int
    ranges_m: np.ndarray
    sigma_z_m: np.ndarray
    spread: np.ndarray
    _kept: dict[Hashable, tuple[np.ndarray, AgedPlumes | None]] = field(default_factory=dict)

    def released(self, releases: Sequence[Release]) -> tuple[np.ndarray, AgedPlumes | None]:
        """V by (release, class, ring), and the aged plumes if smoke spreads."""
        if (key := tuple(release[1:] for release in releases)) not in self._kept:
            vertical, aged = self._vertical(releases), None
            if self.ages > 1:
                matrices = blurs(tuple(self.ranges_m), self.ages, self.dispersion.spread_ms)
                aged = AgedPlumes.of(matrices, vertical, self.spread)
            self._kept[key] = vertical, aged
        return self._kept[key]

    def table(self, release: Release) -> np.ndarray:
        """V·G by (harmonic, class, ring)."""
        return self._house_table if release == Release(release.sector) else self._tabulate(release)

    @cached_property
    def _house_table(self) -> np.ndarray:
        """Kept, since every source but a stack is released as from a house."""
        return self._tabulate(Release("heating"))

    def _tabulate(self, release: Release) -> np.ndarray:
        return np.multiply(self.spread.transpose(2, 0, 1), self._vertical([release]), order="C")

    def _vertical(self, releases: Sequence[Release]) -> np.ndarray:
        house_m = self.dispersion.release_height_m
        heights_m = [
            house_m if r.release_height_m is None else r.release_height_m for r in releases
        ]
        exits = np.array([exit_of(release, self.dispersion) for release in releases])
        rise_m = plume_rise_m(exits, self.stability, self.speeds_ms)[:, :, None]
        return plume.vertical_term_per_m(
            np.sqrt(self.sigma_z_m**2 + (rise_m * SPREAD_PER_RISE) ** 2),
            np.reshape(heights_m, (-1, 1, 1)) + rise_m,
            self.dispersion.inlet_height_m,
        )


@lru_cache(maxsize=9)  # 15 MB each. A town needs three, which a batch's next town often shares.
def tabulated(
    classes: tuple[tuple[str, float], ...],
    ages: int,
    ranges_m: tuple[float, ...],
    dispersion: Dispersion,
) -> WindClasses:
    """The plumes of classes that are each a stability and a speed in m/s."""
    stability, speeds_ms = zip(*classes, strict=True)
    rings_m = np.array(ranges_m)
    sigma_z_m = [plume.vertical_spread_m(rings_m, letter, dispersion) for letter in stability]
    spread = np.empty((len(classes), len(rings_m), BEARINGS // 2 + 1))
    for series, (letter, speed_ms) in zip(spread, classes, strict=True):
        series[:] = _spread_series(rings_m, letter, speed_ms, dispersion)
    return WindClasses(
        dispersion, list(stability), np.array(speeds_ms), ages, rings_m, np.array(sigma_z_m), spread
    )


def _spread_series(
    ranges_m: np.ndarray, stability: str, wind_speed_ms: float, dispersion: Dispersion
) -> np.ndarray:
    """A normal curve wrapped round the compass has the coefficients exp(-n²σ²/2)."""
    width_rad = plume.angular_width_rad(ranges_m, stability, wind_speed_ms, dispersion)
    exponent = np.outer(width_rad**2 / 2, np.arange(BEARINGS // 2 + 1) ** 2)
    series = (1 - plume.meander_share(wind_speed_ms, dispersion)) * plume.fade(exponent)
    series[:, 0] = 1
    return series * (BEARINGS / (2 * np.pi))
