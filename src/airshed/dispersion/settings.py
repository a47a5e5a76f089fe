"""Settings of the dispersion model."""

from typing import Literal

from pydantic import Field

from airshed.settings import Section


class Dispersion(Section):
    """The screening model. "plume" is the night model with none of the night's parts."""

    model: Literal["night", "plume"] = Field("night", title="Model")
    """The night model lets smoke linger in a shallow layer. The plume model repeats a study of
    release 0.1."""
    curves: Literal["urban", "rural"] = Field("urban", title="Dispersion curves")
    """Briggs's curves for towns, or for open country."""
    release_height_m: float = Field(5.0, ge=0, le=300, title="Height of chimneys")
    """The height of every source but an industrial stack that has a position."""
    inlet_height_m: float = Field(3.0, ge=0, le=100, title="Height of the inlet")
    """Concentrations are worked out at this height."""
    initial_spread_m: float = Field(2.5, ge=0.5, le=100, title="Spread at the roof")
    """The vertical spread of smoke as it leaves a roof."""
    lowest_wind_ms: float = Field(0.5, ge=0.1, le=5, title="Lowest wind")
    """Slower winds, and calms, are raised to this."""
    crosswind_turbulence_ms: float = Field(0.2, ge=0.05, le=5, title="Wandering of the wind")
    """How much a light wind varies from side to side."""

    # Only the night model uses the rest. docs/methods.md gives the source of each.
    layer_depth_m: float = Field(30.0, ge=10, le=10_000, title="Depth of the stable layer")
    """The night model keeps smoke within this height."""
    heating_below_c: float = Field(15.0, ge=-50, le=30, title="Heating below")
    """In the night model, burning follows the degrees below this."""
    half_life_hours: float = Field(2.0, ge=0, le=6, title="Half-life of smoke")
    """How long smoke lingers in the night model."""
    spread_ms: float = Field(0.2, ge=0, le=2, title="Spread of lingering smoke")
    """How fast lingering smoke wanders, in the night model. With 0 it stays where it fell."""
    exit_speed_ms: float = Field(10.0, ge=0, le=100, title="Stack's exit speed")
    """For the night model's plume rise, where a stack lacks its own."""
    diameter_m: float = Field(0.5, gt=0, le=30, title="Stack's diameter")
    """For the night model's plume rise, where a stack lacks its own."""
    exit_temperature_c: float = Field(150.0, ge=-20, le=1_200, title="Stack's exit temperature")
    """For the night model's plume rise, where a stack lacks its own."""

    @property
    def night(self) -> bool:
        """Whether this is the night model."""
        return self.model == "night"
