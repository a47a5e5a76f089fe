"""The [measurements] section of a study file."""

from pydantic import Field

from airshed.measurements.settings import MeasurementOptions
from airshed.study.paths import InputPaths
from airshed.study.sensors import ParticleFiles


class MeasurementsSection(MeasurementOptions, ParticleFiles):
    """Daily or hourly PM10 and PM2.5 from regulatory monitors."""

    file: InputPaths = Field(
        default_factory=list,
        title="Record",
        description="A file, a list of files or a folder. Without it, the particles in the weather "
        "record are taken to be the town's.",
    )
