"""What summary.json says of a sensor survey."""

from typing import Any

from airshed.sensors.comparison import SensorComparison


def sensor_summary(survey: SensorComparison) -> dict[str, Any]:
    """The comparison, the test of the correction, and which of them the decision rests on."""
    measured, contest = survey.measured, survey.contest
    flagged = measured.sensors[measured.sensors["flag"] != ""]
    return {
        "pollutant": measured.pollutant,
        "places": survey.places,
        "period": measured.period,
        "reference_factor": measured.factor,
        "flagged": dict(zip(flagged["name"], flagged["flag"], strict=True)),
        "unexplained": survey.unexplained,
        "rank_correlation": survey.rank_correlation,
        "basis": survey.basis,
        "test": contest
        and {
            "left_out_error_ug_m3": contest.errors_ug_m3,
            "readings_deviation_ug_m3": contest.spread_ug_m3,
            "chance_if_shuffled": contest.chance,
            "background_ug_m3": contest.background_ug_m3,
            "model_factor": contest.model_factor,
        },
    }
