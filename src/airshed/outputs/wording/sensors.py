"""What a sensor survey comes to, in a sentence or two."""

from airshed.errors import counted, listed
from airshed.glossary import POLLUTANTS
from airshed.sensors.comparison import SensorComparison


def sensors_in_brief(survey: SensorComparison) -> str:
    """For page one: where the sensors read highest, and what the choice of site rests on."""
    sound = survey.sensors.dropna(subset="measured_ug_m3")
    first, contest = sound.iloc[0], survey.contest
    reading = f"{first['measured_ug_m3']:.1f} µg/m³ of {POLLUTANTS[survey.measured.pollutant]}"
    if contest is None:
        outcome = "There are too few to correct the model."
    elif not contest.has_pattern:
        outcome = "Their differences could be noise, so they neither confirm nor correct the model."
    elif contest.contradicts_model and contest.winner == "model":
        outcome = "They contradict the model, but are too few to take its place."
    else:
        outcome = {
            "model": "The choice rests on the model, as no correction did better.",
            "corrected": "The choice rests on the model as they correct it.",
            "readings": "The choice rests on them alone, as the model added nothing to them.",
        }[contest.winner]
    if survey.unexplained:
        outcome += f" Nothing explains the reading at {listed(survey.unexplained)}."
    return (
        f"Of {counted(len(sound), 'sensor')}, {first['name']} read highest, at {reading}. {outcome}"
    )
