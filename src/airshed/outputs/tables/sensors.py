"""What summary.json says of a sensor survey."""

from typing import Any

from airshed.sensors.comparison import SensorComparison
from airshed.sensors.validation import scaled_model


def sensor_summary(survey: SensorComparison) -> dict[str, Any]:
    """The comparison, what the readings taught, and the check of the correction."""
    measured, check = survey.measured, survey.validation
    flagged = measured.sensors[measured.sensors["flag"] != ""]
    background_ug_m3, factor = scaled_model(survey.sensors.dropna(subset="measured_ug_m3"))
    return {
        "pollutant": measured.pollutant,
        "places": survey.places,
        "period": measured.period,
        "reference_factor": measured.factor,
        "flagged": dict(zip(flagged["name"], flagged["flag"], strict=True)),
        "unexplained": survey.unexplained,
        "rank_correlation": survey.rank_correlation,
        "basis": survey.basis,
        "in_season": measured.in_season,
        "informative": survey.informative,
        "share_of_doubt_removed": survey.narrowing,
        "model_power": survey.correction and survey.correction.power,
        "test": check
        and {
            "left_out_error_ug_m3": check.errors_ug_m3,
            "readings_deviation_ug_m3": check.spread_ug_m3,
            "readings_inside_interval": check.covered,
            "chance_if_shuffled": check.p_value,
            "background_ug_m3": float(background_ug_m3),
            "model_factor": float(factor),
        },
    }
