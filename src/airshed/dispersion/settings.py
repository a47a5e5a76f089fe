"""Settings of the dispersion model."""

from typing import Literal

from pydantic import Field

from airshed.settings import Section


class Dispersion(Section):
    """The screening model. "plume" is the night model with none of the night's parts."""

    model: Literal["night", "plume"] = "night"
    curves: Literal["urban", "rural"] = "urban"
    release_height_m: float = Field(5.0, ge=0, le=300)
    inlet_height_m: float = Field(3.0, ge=0, le=100)
    initial_spread_m: float = Field(2.5, ge=0.5, le=100)
    lowest_wind_ms: float = Field(0.5, ge=0.1, le=5)
    crosswind_turbulence_ms: float = Field(0.2, ge=0.05, le=5)

    # Only the night model uses the rest. docs/methods.md gives the source of each.
    layer_depth_m: float = Field(30.0, ge=10, le=10_000)
    heating_below_c: float = Field(15.0, ge=-50, le=30)
    half_life_hours: float = Field(2.0, ge=0, le=6)
    exit_speed_ms: float = Field(10.0, ge=0, le=100)
    diameter_m: float = Field(0.5, gt=0, le=30)
    exit_temperature_c: float = Field(150.0, ge=-20, le=1_200)

    @property
    def night(self) -> bool:
        """Whether this is the night model."""
        return self.model == "night"
