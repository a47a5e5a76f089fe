"""Invent the measurements of examples/siting: python scripts/make_example.py

Nothing made here is real. The monitor's days follow the demo's weather, and the sensors' means
follow the model, each with random scatter.
"""

from pathlib import Path

import numpy as np
import pandas as pd

import airshed

ROOT = Path(__file__).parents[1]
EXAMPLE = ROOT / "examples/siting"
SEED = 2023
SENSORS = 12


def monitor_days(random: np.random.Generator) -> pd.DataFrame:
    """Sea salt and dust, with more smoke for each cold, still hour of the day."""
    hours = pd.read_csv(ROOT / "data/met/invented_weather.csv", index_col="time", parse_dates=True)
    is_smoky = (hours["wind_speed_ms"] < 2) & (hours["temperature_c"] < 10)
    smoky_hours = is_smoky.resample("D").sum().rename_axis("date")
    ug_m3 = (9 + 2.0 * smoky_hours) * random.lognormal(0, 0.2, len(smoky_hours))
    return pd.DataFrame({"name": "Invented Depot", "pm10_ug_m3": ug_m3.round(1)})


def sensor_means(random: np.random.Generator) -> pd.DataFrame:
    """A winter's mean at each place of the study's own plan."""
    results = airshed.run(EXAMPLE / "study.toml", {"survey": {"sensors": SENSORS}})
    places = results.survey_plan.geometry
    at = {"x": places.x.to_xarray(), "y": places.y.to_xarray()}
    scores = results.exposure.sel(at, method="nearest").to_numpy()
    degrees = places.to_crs(4326)
    return pd.DataFrame(
        {
            "name": [f"Sensor {number + 1}" for number in range(SENSORS)],
            "longitude": degrees.x.round(5),
            "latitude": degrees.y.round(5),
            "pm25_ug_m3": ((2 + 3 * scores) * random.lognormal(0, 0.12, SENSORS)).round(1),
        }
    )


if __name__ == "__main__":
    random = np.random.default_rng(SEED)
    monitor_days(random).to_csv(EXAMPLE / "daily.csv", lineterminator="\n")
    sensor_means(random).to_csv(EXAMPLE / "readings.csv", index=False, lineterminator="\n")
