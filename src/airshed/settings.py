"""What all settings share.

A setting that a stage uses is in that stage's settings.py, and holds no path. One that names a
file, or says how to read it, is in study/.

Each key has a title, and help in the docstring below it. The manual, the page and a new study file
show them, so they are in plain words. study/keys.py gathers them.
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

    max_file_mb: float = Field(2_000, gt=0, title="Largest file")
    """A larger input is refused, whether as stored or once unzipped."""
    max_rows: int = Field(10_000_000, gt=0, title="Most rows")
    """The most in one table, layer, sheet or series of weather."""
    max_grid_cells: int = Field(10_000_000, gt=0, title="Most cells")
    """The most in one raster. With cells of 50 m, ten million make a square of 158 km."""
