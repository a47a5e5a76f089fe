"""The [projection] section of a study file."""

from airshed.projection.settings import ProjectionSettings
from airshed.study.inventory import Factors


class ProjectionSection(ProjectionSettings):
    """`factors` are for burners that the inventory has none for, such as those yet to be sold."""

    factors: Factors | None = None
