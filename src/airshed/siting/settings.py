"""Settings of the siting stage."""

from pydantic import Field

from airshed.settings import Section


class Selection(Section):
    """How many places to propose without a list of sites, and how many to choose together."""

    propose: int = Field(5, ge=1, le=100)
    choose: int = Field(3, ge=1, le=20)
    apart_m: float = Field(400.0, ge=0)
    room_m: float = Field(20.0, ge=0, le=200)  # the width of open ground that a monitor needs


class Robustness(Section):
    """The resampling behind `p_best` and the decision's confidence, and what counts as a tie."""

    draws: int = Field(1_000, ge=100, le=20_000)
    seed: int = Field(1, ge=0)
    tie_percent: float = Field(5.0, ge=0, lt=100)
    model_error_percent: float = Field(20.0, ge=0, le=100)
    margin_percent: float = Field(10.0, ge=0, lt=100)
    survey_below_percent: float = Field(50.0, ge=0, le=100)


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
