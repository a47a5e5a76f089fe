"""The Gaussian plume, written in range and bearing from its source.

A source of Q µg/s gives, at range r and at an angle θ from the wind's axis,

    C = Q · V(r) · G(θ, r) / (u · r)    µg/m³

where u is the wind speed, V is the vertical term (per metre) and G is the share of the plume for
each radian. G puts a meandering share evenly round the compass, and the rest in a normal curve.
"""

import numpy as np

from airshed.dispersion.settings import Dispersion
from airshed.weather.stability import STABLE

# Briggs (1973), x and σ in metres: σy = a·x·(1 + b·x)^-½ and σz = c·x·(1 + d·x)^e.
_BRIGGS = {
    "rural": {
        "A": (0.22, 0.0001, 0.20, 0.0, 0.0),
        "B": (0.16, 0.0001, 0.12, 0.0, 0.0),
        "C": (0.11, 0.0001, 0.08, 0.0002, -0.5),
        "D": (0.08, 0.0001, 0.06, 0.0015, -0.5),
        "E": (0.06, 0.0001, 0.03, 0.0003, -1.0),
        "F": (0.04, 0.0001, 0.016, 0.0003, -1.0),
    },
    "urban": {
        "A": (0.32, 0.0004, 0.24, 0.001, 0.5),
        "B": (0.32, 0.0004, 0.24, 0.001, 0.5),
        "C": (0.22, 0.0004, 0.20, 0.0, 0.0),
        "D": (0.16, 0.0004, 0.14, 0.0003, -0.5),
        "E": (0.11, 0.0004, 0.08, 0.0015, -0.5),
        "F": (0.11, 0.0004, 0.08, 0.0015, -0.5),
    },
}


def vertical_spread_m(range_m: np.ndarray, stability: str, dispersion: Dispersion) -> np.ndarray:
    """σz, with the initial spread added in quadrature.

    In the night model's stable hours it stops at H·√(2/π). Smoke from the ground is then as dilute
    as if it were mixed evenly through a layer H deep.
    """
    _, _, c, d, e = _BRIGGS[dispersion.curves][stability]
    sigma_z_m = c * range_m * (1 + d * range_m) ** e
    sigma_z_m = np.hypot(sigma_z_m, dispersion.initial_spread_m)
    if dispersion.night and stability in STABLE:
        return sigma_z_m.clip(max=dispersion.layer_depth_m * np.sqrt(2 / np.pi))
    return sigma_z_m


def vertical_term_per_m(
    sigma_z_m: np.ndarray, height_m: np.ndarray | float, inlet_m: float
) -> np.ndarray:
    """V = [exp(-(z-h)²/2σz²) + exp(-(z+h)²/2σz²)] / (√(2π)·σz), for inlet z and plume height h.

    The second term is the ground's reflection.
    """
    direct, reflected = (
        fade(0.5 * ((inlet_m - at_m) / sigma_z_m) ** 2) for at_m in (height_m, -height_m)
    )
    return (direct + reflected) / (np.sqrt(2 * np.pi) * sigma_z_m)


def fade(exponent: np.ndarray) -> np.ndarray:
    """exp(-exponent), with a floor because numbers near underflow are very slow to multiply."""
    return np.exp(-exponent.clip(max=50))


def angular_width_rad(
    range_m: np.ndarray, stability: str, wind_speed_ms: float, dispersion: Dispersion
) -> np.ndarray:
    """max(σy/r, σv/u): in light winds, turbulence widens the plume beyond Briggs's curve."""
    a, b, *_ = _BRIGGS[dispersion.curves][stability]
    return np.maximum(
        a / np.sqrt(1 + b * range_m), dispersion.crosswind_turbulence_ms / wind_speed_ms
    )


def meander_share(wind_speed_ms: float, dispersion: Dispersion) -> float:
    """2σv²/u², the share that wanders in every direction."""
    return min(1.0, 2 * (dispersion.crosswind_turbulence_ms / wind_speed_ms) ** 2)
