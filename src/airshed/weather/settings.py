"""Settings of the weather stage."""

from typing import Annotated

from pydantic import Field

from airshed.settings import Section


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
