"""What all settings share.

A setting that a stage uses is in that stage's settings.py, and holds no path. One that names a
file, or says how to read it, is in study/.
"""

from pydantic import BaseModel, ConfigDict, Field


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
