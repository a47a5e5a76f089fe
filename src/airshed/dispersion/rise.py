"""How far a stack's plume rises: Briggs's final rise, in the form that the US EPA's ISC3 uses."""

import numpy as np

from airshed.dispersion.settings import Dispersion
from airshed.dispersion.sources import Release

SPREAD_PER_RISE = 1 / 3.5  # a plume grows as it rises
GROUND_SOURCE_M = 5.0  # no higher than this, and with no exit described, a source is no stack

_GRAVITY = 9.81
_AIR_K = 278.15  # a cold night
_WARMING_K_PER_M = {"E": 0.020, "F": 0.035}  # of potential temperature, with height


def exit_of(release: Release, dispersion: Dispersion) -> tuple[float, float, float]:
    """Exit speed, diameter and temperature, with defaults for any that a stack lacks."""
    given = (release.exit_speed_ms, release.diameter_m, release.exit_temperature_c)
    usual = (dispersion.exit_speed_ms, dispersion.diameter_m, dispersion.exit_temperature_c)
    speed_ms, diameter_m, temperature_c = (
        default if value is None else value for value, default in zip(given, usual, strict=True)
    )
    low = release.release_height_m is None or release.release_height_m <= GROUND_SOURCE_M
    rises = dispersion.night and not (low and given == (None, None, None))
    return speed_ms * rises, diameter_m, temperature_c


def buoyancy_flux_m4_s3(
    speed_ms: np.ndarray, diameter_m: np.ndarray, gas_k: np.ndarray
) -> np.ndarray:
    """Fb = g·v·d²·(Ts − Ta) / 4Ts, for gas at Ts and air at Ta. Colder gas has none."""
    return _GRAVITY * speed_ms * diameter_m**2 * (gas_k - _AIR_K).clip(min=0) / (4 * gas_k)


def momentum_flux_m4_s2(
    speed_ms: np.ndarray, diameter_m: np.ndarray, gas_k: np.ndarray
) -> np.ndarray:
    """Fm = v²·d²·Ta / 4Ts."""
    return speed_ms**2 * diameter_m**2 * _AIR_K / (4 * gas_k)


def plume_rise_m(exits: np.ndarray, stability: list[str], wind_ms: np.ndarray) -> np.ndarray:
    """By (stack, class of hour), the greater of the rises from buoyancy and from momentum.

    With exit speed v, diameter d, wind speed u, and s = (g/Ta)·dθ/dz:

        stable:     2.6·(Fb / u·s)^⅓         the lesser of 1.5·(Fm / u·√s)^⅓ and 3·d·v / u
        otherwise:  21.425·Fb^¾ / u, or 38.71·Fb^⅗ / u from Fb = 55          3·d·v / u
    """
    speed_ms, diameter_m, temperature_c = exits.T[:, :, None]
    buoyancy = buoyancy_flux_m4_s3(speed_ms, diameter_m, temperature_c + 273.15)
    momentum = momentum_flux_m4_s2(speed_ms, diameter_m, temperature_c + 273.15)
    jet_m = 3 * diameter_m * speed_ms / wind_ms

    lifted = np.where(buoyancy < 55, 21.425 * buoyancy**0.75, 38.71 * buoyancy**0.6)
    s = _GRAVITY / _AIR_K * np.array([_WARMING_K_PER_M.get(name, np.nan) for name in stability])
    stable_m = np.maximum(
        2.6 * np.cbrt(buoyancy / (wind_ms * s)),
        np.minimum(1.5 * np.cbrt(momentum / (wind_ms * np.sqrt(s))), jet_m),
    )
    return np.where(np.isnan(s), np.maximum(lifted / wind_ms, jet_m), stable_m)
