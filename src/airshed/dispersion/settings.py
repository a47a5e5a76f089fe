"""Settings of the dispersion model."""

from typing import Literal

from pydantic import Field

from airshed.settings import Section


class Dispersion(Section):
    """The screening plume."""

    curves: Literal["urban", "rural"] = "urban"
    release_height_m: float = Field(5.0, ge=0, le=300)
    inlet_height_m: float = Field(3.0, ge=0, le=100)
    initial_spread_m: float = Field(2.5, ge=0.5, le=100)
    lowest_wind_ms: float = Field(0.5, ge=0.1, le=5)
    crosswind_turbulence_ms: float = Field(0.2, ge=0.05, le=5)
