"""The model beside what was measured at the weather station."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import shapely

from airshed import notes
from airshed.agreement import correlation
from airshed.dispersion.model import Model
from airshed.dispersion.series import FEWEST_HOURS_IN_A_DAY
from airshed.glossary import POLLUTANTS
from airshed.weather.station import point_of

FEWEST_DAYS = 7


@dataclass(frozen=True)
class StationComparison:
    """`modelled_ug_m3` beside `measured_ug_m3` at the station, in the episode months.

    Attributes:
        hours: by `time`, the hours that have both.
        days: by `date`, the means of those hours, for the days that have enough.
    """

    pollutant: str
    hours: pd.DataFrame
    days: pd.DataFrame

    @property
    def mean_day(self) -> pd.DataFrame:
        """The means by `hour` of the day."""
        return self.hours.groupby(self.hours.index.hour.rename("hour")).mean()

    @property
    def skill(self) -> pd.DataFrame:
        """For "hours" and "days": `count`, `r`, `bias_ug_m3`, `ratio`, `within_factor_of_two`."""
        return pd.DataFrame([_skill(self.hours), _skill(self.days)], ["hours", "days"])

    @property
    def correlation(self) -> float:
        """Pearson's r between the days."""
        return float(self.skill.loc["days", "r"])

    @property
    def ratio(self) -> float:
        """The days' modelled mean over their measured mean."""
        return float(self.skill.loc["days", "ratio"])


def compare_with_station(
    model: Model, pollutant: str, position: tuple[float, float] | None
) -> StationComparison | None:
    """Model the station's hours. `position` is its (longitude, latitude), if that is known."""

    def skip(reason: str) -> None:
        name = POLLUTANTS[pollutant]
        text = f"Measured {name} was not compared with the model: {reason}."
        notes.left_out("weather", text, code="station_not_compared")

    if position is None:
        skip("the station's place is not known (set latitude and longitude under [weather])")
        return None
    if (pollutant, "winter") not in model.gridded.available:
        skip("the inventory does not have it")
        return None
    grid = model.gridded.grid
    xy = shapely.get_coordinates(point_of(position, grid.crs))
    if not shapely.contains_xy(shapely.box(*grid.bounds), *xy[0]):
        skip("the station is outside the study area")
        return None

    if pollutant != model.pollutant:
        model = replace(model, pollutant=pollutant)
    both = {
        "modelled_ug_m3": model.hourly(xy)[0],
        "measured_ug_m3": model.hours[f"{pollutant}_ug_m3"],
    }
    hours = pd.DataFrame(both).dropna().rename_axis("time")
    by_day = hours.groupby(hours.index.normalize().rename("date"))
    days = by_day.mean()[by_day.size() >= FEWEST_HOURS_IN_A_DAY]
    if len(days) < FEWEST_DAYS:
        skip(f"it covers fewer than {FEWEST_DAYS} whole days in the episode months")
        return None
    return StationComparison(pollutant, hours, days)


def _skill(pairs: pd.DataFrame) -> dict[str, float]:
    modelled, measured = pairs["modelled_ug_m3"], pairs["measured_ug_m3"]
    return {
        "count": len(pairs),
        "r": correlation(modelled, measured),
        "bias_ug_m3": modelled.mean() - measured.mean(),
        "ratio": modelled.mean() / measured.mean() if measured.mean() > 0 else np.nan,
        "within_factor_of_two": modelled.between(measured / 2, measured * 2).mean(),
    }
