"""What a sensor survey comes to, in a sentence or two."""

from airshed.errors import counted, listed
from airshed.glossary import POLLUTANTS
from airshed.sensors.comparison import SensorComparison


def sensors_in_brief(survey: SensorComparison) -> str:
    """For page one: where the sensors read highest, and what they do to the model."""
    sound = survey.sensors.dropna(subset="measured_ug_m3")
    first = sound.iloc[0]
    reading = f"{first['measured_ug_m3']:.1f} µg/m³ of {POLLUTANTS[survey.measured.pollutant]}"
    if survey.correction is None:
        outcome = "The readings are from outside the smoky months, so they correct nothing."
    elif survey.contradicts_model:
        outcome = "The readings correct the model, and tend to be low where it is high."
    elif survey.informative:
        outcome = "The readings correct the model."
    else:
        outcome = (
            "Each reading corrects the model at its own site, but they say little about the rest "
            "of the town."
        )
    if survey.unexplained:
        outcome += f" Nothing explains the reading at {listed(survey.unexplained)}."
    return (
        f"Of {counted(len(sound), 'sensor')}, {first['name']} read highest, at {reading}. {outcome}"
    )
