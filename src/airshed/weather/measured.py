"""What particle measurements at the weather station say about the episode thresholds."""

from itertools import product

import numpy as np
import pandas as pd

from airshed import notes
from airshed.glossary import POLLUTANTS
from airshed.weather.episodes import in_season
from airshed.weather.settings import Episodes

HIGH_SHARE = 0.1
FEWEST_HOURS = 100
_WINDS_MS = (0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 4.0)
_TEMPERATURES_C = (0.0, 2.5, 5.0, 7.5, 10.0, 12.5, 15.0)


def measured_pollutant(hours: pd.DataFrame, preferred: str) -> str | None:
    """The particle size that the record measures, the preferred one if there is a choice."""
    for pollutant in (preferred, "pm10", "pm25"):
        if f"{pollutant}_ug_m3" in hours and hours[f"{pollutant}_ug_m3"].notna().any():
            return pollutant
    return None


def peirce_skill_score(forecast: np.ndarray, observed: np.ndarray) -> float:
    """The hit rate less the false alarm rate: 1 if perfect, and 0 if no better than chance.

    Peirce (1884), Science 4, 453-454. It is also called the Hanssen-Kuipers discriminant.
    """
    return forecast[observed].mean() - forecast[~observed].mean()


def threshold_skill(hours: pd.DataFrame, pollutant: str, episodes: Episodes) -> pd.DataFrame | None:
    """How well each pair of thresholds picks out the highest tenth of measured hours; best first.

    `skill` is the Peirce skill score. `in_use` is the study's pair.
    """
    column = f"{pollutant}_ug_m3"
    season = hours[in_season(hours, episodes)]
    season = season.dropna(subset=[column, "wind_speed_ms", "temperature_c"])
    high_ug_m3 = season[column].quantile(1 - HIGH_SHARE)
    high = (season[column] > high_ug_m3).to_numpy()
    if len(season) < FEWEST_HOURS or not high.any():
        notes.left_out(
            "weather",
            f"There is too little measured {POLLUTANTS[pollutant]} in the episode months to test "
            "the thresholds against it.",
        )
        return None

    in_use = (episodes.wind_below_ms, episodes.temperature_below_c)
    wind_ms, temperature_c = season[["wind_speed_ms", "temperature_c"]].to_numpy().T
    rows = []
    for pair in dict.fromkeys([in_use, *product(_WINDS_MS, _TEMPERATURES_C)]):
        chosen = (wind_ms < pair[0]) & (temperature_c < pair[1])
        rows.append(
            {
                "wind_below_ms": pair[0],
                "temperature_below_c": pair[1],
                "hours": chosen.sum(),
                "high_above_ug_m3": high_ug_m3,
                "high_hours_caught": chosen[high].mean(),
                "other_hours_caught": chosen[~high].mean(),
                "skill": peirce_skill_score(chosen, high),
                "in_use": pair == in_use,
            }
        )
    return pd.DataFrame(rows).sort_values(
        "skill", ascending=False, kind="stable", ignore_index=True
    )
