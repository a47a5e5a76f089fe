"""The model beside what was measured at the weather station."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely
from pyproj import Transformer

from airshed import notes
from airshed.agreement import correlation
from airshed.dispersion.kernels import Plumes
from airshed.dispersion.series import site_series
from airshed.dispersion.settings import Dispersion
from airshed.glossary import POLLUTANTS
from airshed.spatial.gridding import GriddedEmissions
from airshed.weather.settings import Episodes

FEWEST_DAYS = 7


@dataclass(frozen=True)
class StationComparison:
    """Daily means at the station, in the episode months.

    Attributes:
        days: `modelled_ug_m3` and `measured_ug_m3` by `date`, both over the same hours.
        correlation: Pearson's r between them.
        ratio: the modelled mean over the measured mean.
    """

    pollutant: str
    days: pd.DataFrame
    correlation: float
    ratio: float


def compare_with_station(
    gridded: GriddedEmissions,
    hours: pd.DataFrame,
    pollutant: str,
    position: tuple[float, float] | None,
    episodes: Episodes,
    dispersion: Dispersion,
) -> StationComparison | None:
    """Model the station's days. `position` is its (longitude, latitude), if that is known."""

    def skip(reason: str) -> None:
        name = POLLUTANTS[pollutant]
        notes.left_out("weather", f"Measured {name} was not compared with the model: {reason}.")

    if position is None:
        skip("the station's place is not known (set latitude and longitude under [weather])")
        return None
    if (pollutant, "winter") not in gridded.available:
        skip("the inventory does not have it")
        return None
    grid = gridded.grid
    xy = np.array([Transformer.from_crs(4326, grid.crs, always_xy=True).transform(*position)])
    if not shapely.contains_xy(shapely.box(*grid.bounds), *xy[0]):
        skip("the station is outside the study area")
        return None

    measured = f"{pollutant}_ug_m3"
    paired = hours[hours.index.month.isin(episodes.months)]
    paired = paired.dropna(subset=[measured, "wind_speed_ms"])
    modelled = pd.Series(dtype=float)
    if len(paired):
        plumes = Plumes.of(paired, grid, gridded.allocation.inventory.hourly_shares, dispersion)
        modelled = site_series(gridded.sources(pollutant), xy, plumes).days[0]
    if len(modelled) < FEWEST_DAYS:
        skip(f"it covers fewer than {FEWEST_DAYS} whole days in the episode months")
        return None
    days = modelled.rename_axis("date").to_frame("modelled_ug_m3")
    days["measured_ug_m3"] = paired[measured].groupby(paired.index.normalize()).mean()
    return StationComparison(
        pollutant,
        days,
        correlation(days["modelled_ug_m3"], days["measured_ug_m3"]),
        float(days["modelled_ug_m3"].mean() / days["measured_ug_m3"].mean()),
    )
