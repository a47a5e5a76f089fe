"""The [projection] section of a study file."""

from pydantic import Field

from airshed.projection.settings import ProjectionSettings
from airshed.study.inventory import Factors


class ProjectionSection(ProjectionSettings):
    """The projection's settings, with the one that may name a file."""

    factors: Factors | None = Field(None, title="More emission factors")
    """For burners that the inventory has none for, such as those yet to be sold."""
