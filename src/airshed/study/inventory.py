"""The [inventory] section of a study file."""

from airshed.settings import Section
from airshed.study.paths import InputPath


class InventorySection(Section):
    """Emissions already worked out, and the activity data of sectors to compute."""

    totals: InputPath | None = None
