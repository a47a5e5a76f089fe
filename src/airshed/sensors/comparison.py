"""The model beside the sensors, and corrected by them if that is shown to help."""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
import scipy
import shapely
import xarray as xr

from airshed import agreement, notes
from airshed.errors import counted
from airshed.sensors import checks
from airshed.sensors.correction import (
    FEWEST_PLACES,
    Contest,
    Correction,
    Modelled,
    correct,
    hold_contest,
)
from airshed.sensors.measure import Measured
from airshed.siting.decision import Basis

ONE_PLACE_M = 30.0  # sensors this close are left out together, or each would give the other away
_FEWEST_TO_RANK = 4


@dataclass(frozen=True)
class SensorComparison:
    """What a survey says of the model.

    Attributes:
        sensors: a point for each sensor, highest first, with the columns of sensors.csv.
        pollutant: the one that was modelled, which is the measured one if the inventory has it.
        places: how many distinct places have a sound sensor.
        contest: the test of the correction, or None with too few places.
        unexplained: the sensors that were missed by far when they were left out.
        correction, surface: the winner of the contest, or None if the model stands.
    """

    measured: Measured
    sensors: gpd.GeoDataFrame
    pollutant: str
    places: int
    rank_correlation: float | None
    contest: Contest | None
    unexplained: list[str]
    correction: Correction | None
    surface: xr.Dataset | None

    @property
    def basis(self) -> Basis:
        """What the choice of site should rest on."""
        return self.contest.winner if self.contest else "model"

    @property
    def bears_out_model(self) -> bool:
        """Whether the readings have the model's own pattern, and nothing that it misses."""
        if self.contest is None or self.basis != "model" or self.unexplained:
            return False
        return self.contest.has_pattern and not self.contest.contradicts_model


def compare_with_sensors(
    measured: Measured, model: Modelled, surface: xr.DataArray, inside: np.ndarray, pollutant: str
) -> SensorComparison:
    """Test the model, which gives `surface` on a grid whose cells `inside` are in the areas."""
    table = measured.sensors[~measured.sensors.geometry.isna()].copy()
    table["modelled_ug_m3"] = model(shapely.get_coordinates(table.geometry))
    sound = table.dropna(subset="measured_ug_m3")
    place, xy, measured_ug_m3 = _by_place(sound)
    modelled_ug_m3 = model(xy)

    correlation = contest = correction = None
    if len(xy) >= _FEWEST_TO_RANK and np.ptp(measured_ug_m3) > 0 and np.ptp(modelled_ug_m3) > 0:
        ranks = (pd.Series(values).rank() for values in (measured_ug_m3, modelled_ug_m3))
        correlation = agreement.correlation(*ranks)
    table["left_out_ug_m3"] = np.nan
    if len(xy) >= FEWEST_PLACES and len(np.unique(modelled_ug_m3.round(6))) > 2:
        contest = hold_contest(xy, measured_ug_m3, modelled_ug_m3)
        left_out = contest.left_out.iloc[place].set_axis(sound.index)
        table["left_out_ug_m3"] = left_out["corrected"]
        table["left_out_model_ug_m3"] = left_out["model"]
        table["left_out_readings_ug_m3"] = left_out["readings"]
        if contest.winner != "model":
            correction = correct(
                xy, measured_ug_m3, model if contest.winner == "corrected" else None
            )
    table["residual_ug_m3"] = _residuals(sound)
    _tell_of_doubt(len(xy), correlation, contest)

    degrees = table.geometry.to_crs(4326)
    table = table.assign(longitude=degrees.x, latitude=degrees.y)
    first, last = ["name", "measured_ug_m3"], ["hours", "flag", "geometry"]
    table = table.filter([*first, *table.columns.drop(first + last, errors="ignore"), *last])
    return SensorComparison(
        measured=measured,
        sensors=table.sort_values("measured_ug_m3", ascending=False, ignore_index=True),
        pollutant=pollutant,
        places=len(xy),
        rank_correlation=correlation,
        contest=contest,
        unexplained=checks.surprises(table) if contest and contest.has_pattern else [],
        correction=correction,
        surface=correction.surface(surface, inside) if correction else None,
    )


def scaled_model(sensors: pd.DataFrame) -> tuple[float, float]:
    """The background and the factor that fit the model to the sensors. The factor is 0 or more."""
    measured, modelled = sensors["measured_ug_m3"], sensors["modelled_ug_m3"]
    factor = max(measured.cov(modelled) / modelled.var(), 0) if modelled.var() > 0 else 0.0
    return measured.mean() - factor * modelled.mean(), factor


def _residuals(sensors: pd.DataFrame) -> pd.Series:
    background_ug_m3, factor = scaled_model(sensors)
    residuals = sensors["measured_ug_m3"] - background_ug_m3 - factor * sensors["modelled_ug_m3"]
    return residuals.where(np.full(len(sensors), len(sensors) > 2))  # a line fits any two


def _by_place(sensors: gpd.GeoDataFrame) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The number of each sensor's place, and each place's position and mean reading."""
    xy = shapely.get_coordinates(sensors.geometry)
    place = scipy.sparse.csgraph.connected_components(
        scipy.spatial.distance.cdist(xy, xy) <= ONE_PLACE_M
    )[1]
    means = pd.DataFrame(np.column_stack([xy, sensors["measured_ug_m3"]])).groupby(place).mean()
    return place, means.to_numpy()[:, :2], means.to_numpy()[:, 2]


def _tell_of_doubt(places: int, correlation: float | None, contest: Contest | None) -> None:
    if contest is None:
        notes.assumed(
            "sensors",
            f"The sensors were compared with the model and do not correct it. That takes "
            f"{FEWEST_PLACES} places that differ in the model, and there are sound readings from "
            f"{counted(places, 'place')}.",
        )
        if correlation is not None and correlation <= 0:
            notes.warn(
                "sensors",
                "The sensors do not rank their places as the model does (rank correlation "
                f"{correlation:.2f}). Treat the ranking as unconfirmed.",
            )
    elif not contest.has_pattern:
        notes.warn(
            "sensors",
            "The differences among the sensors cannot be told from noise, so they neither confirm "
            "nor correct the model. Check the sensors side by side, and check their positions.",
        )
    elif contest.contradicts_model and contest.winner == "model":
        notes.warn(
            "sensors",
            "The sensors read lower where the model is higher, so the ranking is in doubt. They "
            "are too few to be mapped on their own. Check their positions, and the wind.",
        )
