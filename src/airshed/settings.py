"""Settings of the calculation stages. None holds a path; each is also a section of a study file."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

HOTSPOT_PERCENT = 10.0  # the densest share of the study area, by default


class Section(BaseModel):
    """A group of settings in which an unknown key is an error."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        defer_build=True,
        coerce_numbers_to_str=True,
    )


class Limits(Section):
    """Sizes past which a run is refused before memory is spent."""

    max_file_mb: float = Field(2_000, gt=0)  # also once unzipped
    max_rows: int = Field(10_000_000, gt=0)
    max_grid_cells: int = Field(10_000_000, gt=0)


class Episodes(Section):
    """What makes an hour cold with low wind. Hours are those starting then, in standard time."""

    months: list[Annotated[int, Field(ge=1, le=12)]] = Field([5, 6, 7, 8], min_length=1)
    wind_below_ms: float = Field(2.0, gt=0)
    temperature_below_c: float = 10.0
    hours: list[Annotated[int, Field(ge=0, le=23)]] | None = Field(None, min_length=1)


class StatedWind(Section):
    """The cold-night wind of a town with no record. The spread is a standard deviation."""

    wind_from_deg: float = Field(ge=0, le=360)
    spread_deg: float = Field(25.0, ge=0, le=360)
    wind_speed_ms: float = Field(1.0, ge=0, le=30)


class Dispersion(Section):
    """The screening plume."""

    curves: Literal["urban", "rural"] = "urban"
    release_height_m: float = Field(5.0, ge=0, le=300)
    inlet_height_m: float = Field(3.0, ge=0, le=100)
    initial_spread_m: float = Field(2.5, ge=0.5, le=100)
    lowest_wind_ms: float = Field(0.5, ge=0.1, le=5)
    crosswind_turbulence_ms: float = Field(0.2, ge=0.05, le=5)


class Selection(Section):
    """How many places to propose without a list of sites, and how many to choose together."""

    propose: int = Field(5, ge=1, le=100)
    choose: int = Field(3, ge=1, le=20)
    apart_m: float = Field(400.0, ge=0)


class Robustness(Section):
    """The resampling behind `p_best`, and how near two scores must be to count as the same."""

    draws: int = Field(1_000, ge=100, le=20_000)
    seed: int = Field(1, ge=0)
    tie_percent: float = Field(5.0, ge=0, lt=100)


class Standard(Section):
    """The rules that the report speaks to."""

    daily_limit_ug_m3: float = Field(50.0, gt=0)
    exceedances_allowed: int = Field(1, ge=0)
    inlet_lowest_m: float = Field(1.0, ge=0)
    inlet_highest_m: float = Field(15.0, gt=0)
    clear_sky_deg: float = Field(120.0, ge=0, le=180)
    free_airflow_deg: float = Field(270.0, ge=0, le=360)
    from_trees_m: float = Field(10.0, ge=0)
    from_roads_m: float = Field(50.0, ge=0)
