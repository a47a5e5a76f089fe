"""What the measurements stage gives."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from airshed.measurements.compliance import Rule
from airshed.measurements.years import Verdict


@dataclass(frozen=True)
class Measurements:
    """The monitors' records against the rules. Each table is long, and written as it stands.

    Attributes:
        days: `airshed`, `name`, `pollutant`, `date`, `ug_m3` and `exempt` of each valid day.
        rules: by pollutant, for those that have a daily standard.
        compliance: by monitor, pollutant and year. `airshed_years` is by airshed.
        verdicts: for each airshed and pollutant with a standard.
        trend_months: the deseasonalised monthly means behind `trends`, and their lines.
        winters: winter means, adjusted for the weather. Empty without it.
        steps: `name`, `pollutant`, `date` and `marked`, which is false if only suspected.
        place_unknown: whether they are a weather station's, only assumed to be in the town.
    """

    days: pd.DataFrame
    rules: Mapping[str, Rule]
    winter_months: list[int]
    compliance: pd.DataFrame
    airshed_years: pd.DataFrame
    exceedances: pd.DataFrame
    verdicts: list[Verdict]
    trends: pd.DataFrame
    trend_months: pd.DataFrame
    winters: pd.DataFrame
    steps: pd.DataFrame
    place_unknown: bool = False

    @property
    def airsheds(self) -> list[str]:
        return list(self.airshed_years["airshed"].unique())

    @property
    def pollutant(self) -> str:
        """The one to show first: PM2.5 only if it has a limit of its own or is all there is."""
        measured = set(self.compliance["pollutant"])
        return "pm25" if "pm25" in measured & set(self.rules) or "pm10" not in measured else "pm10"


def highest_each_day(days: pd.DataFrame) -> pd.Series:
    """Exceedances are counted for the airshed, where a day counts once and an exempt one never."""
    return days[~days["exempt"]].groupby("date")["ug_m3"].max()
