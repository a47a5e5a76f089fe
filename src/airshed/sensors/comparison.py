"""The model beside the sensors, and corrected by them."""

from dataclasses import dataclass
from typing import Literal

import geopandas as gpd
import numpy as np
import pandas as pd
import scipy
import shapely
import xarray as xr

from airshed import agreement, notes
from airshed.errors import counted
from airshed.sensors import checks
from airshed.sensors.correction import Correction, Modelled, Scores
from airshed.sensors.measure import Measured
from airshed.sensors.validation import FEWEST_PLACES, CrossValidation, cross_validate, scaled_model

ONE_PLACE_M = 30.0  # sensors this close are left out together, or each would give the other away
_FEWEST_FOR_A_MAP = 8  # places
_ENOUGH_NARROWING, _WITHOUT_A_PATTERN = 0.2, 0.5  # noise alone seems to remove about 0.2
_FLATTENED = 0.5  # a power of the score
_CONTRADICTING = -0.3  # a rank correlation
# One day's departure from a place's usual ratio to its town: the median of 22 pairs of winter
# records from council monitors (LAWA, 2016 to 2022).
_DAY_SD = 0.26
_LEFT_OUT = {
    "corrected": "left_out_ug_m3",
    "model": "left_out_model_ug_m3",
    "readings": "left_out_readings_ug_m3",
}


@dataclass(frozen=True)
class SensorComparison:
    """What a survey says of the model.

    Attributes:
        sensors: a point for each sensor, highest first, with the columns of sensors.csv.
        pollutant: the one that was modelled, which is the measured one if the inventory has it.
        places: how many distinct places have a sound sensor.
        correction, surface: None if no sound reading is from the episode months.
        narrowing: the share of the doubt about the smokier places that the readings remove.
        validation: the check of the correction, or None with too few places.
        unexplained: the sensors that were missed by far when they were left out.
    """

    measured: Measured
    sensors: gpd.GeoDataFrame
    pollutant: str
    places: int
    rank_correlation: float | None
    correction: Correction | None
    surface: xr.Dataset | None
    narrowing: float
    validation: CrossValidation | None
    unexplained: list[str]

    @property
    def basis(self) -> Literal["corrected", "model"]:
        """What the choice of site rests on."""
        return "corrected" if self.correction else "model"

    @property
    def informative(self) -> bool:
        """Whether the readings have taught enough that another survey is not the answer."""
        if self.validation is None or self.places < _FEWEST_FOR_A_MAP:
            return False
        enough = _ENOUGH_NARROWING if self.validation.has_pattern else _WITHOUT_A_PATTERN
        return self.narrowing >= enough

    @property
    def contradicts_model(self) -> bool:
        """Whether the readings tend to be lower where the model is higher."""
        return self.rank_correlation is not None and self.rank_correlation <= _CONTRADICTING

    @property
    def period(self) -> str:
        """The hours that the readings cover, in words that can follow "over"."""
        return self.measured.period or "the period of the survey"


def compare_with_sensors(
    measured: Measured,
    model: Modelled,
    surface: xr.DataArray,
    inside: np.ndarray,
    pollutant: str,
    error_percent: float = 20,
) -> SensorComparison:
    """Test and correct the model, which gives `surface` on a grid with cells `inside` the areas."""
    table = measured.sensors[~measured.sensors.geometry.isna()].copy()
    table["modelled_ug_m3"] = model(shapely.get_coordinates(table.geometry))
    sound = table.dropna(subset="measured_ug_m3")
    xy = shapely.get_coordinates(sound.geometry)
    places, place = scipy.sparse.csgraph.connected_components(
        scipy.spatial.distance.cdist(xy, xy) <= ONE_PLACE_M
    )

    correction = validation = None
    if places and measured.in_season:
        modelled, readings = Scores.of(model, surface, inside), sound["measured_ug_m3"].to_numpy()
        further_sd = _further_sd(sound, measured)
        correction = Correction.of(modelled, xy, readings, further_sd, error_percent)
        validation = cross_validate(correction, sound, place) if places >= FEWEST_PLACES else None
    for way, column in _LEFT_OUT.items():
        table[column] = validation.left_out[way] if validation else np.nan
    table["residual_ug_m3"] = _residuals(sound)

    degrees = table.geometry.to_crs(4326)
    table = table.assign(longitude=degrees.x, latitude=degrees.y)
    first, last = ["name", "measured_ug_m3"], ["hours", "flag", "geometry"]
    table = table.filter([*first, *table.columns.drop(first + last, errors="ignore"), *last])
    comparison = SensorComparison(
        measured=measured,
        sensors=table.sort_values("measured_ug_m3", ascending=False, ignore_index=True),
        pollutant=pollutant,
        places=places,
        rank_correlation=_rank_correlation(sound, place),
        correction=correction,
        surface=correction.surface() if correction else None,
        narrowing=correction.narrowing() if correction else 0.0,
        validation=validation,
        unexplained=checks.surprises(table) if validation else [],
    )
    _tell_of_doubt(comparison)
    return comparison


def _further_sd(sensors: pd.DataFrame, measured: Measured) -> np.ndarray:
    """Each sensor's stated uncertainty, with the doubt that comes of running for few days."""
    stated = sensors["name"].map(measured.uncertainty_percent).fillna(0) / 100
    days = sensors["hours"].clip(lower=1) / 24 if "hours" in sensors else np.inf
    return np.hypot(stated, _DAY_SD / np.sqrt(days)).to_numpy(float)


def _rank_correlation(sensors: pd.DataFrame, place: np.ndarray) -> float | None:
    ranks = sensors[["measured_ug_m3", "modelled_ug_m3"]].groupby(place).mean().rank()
    if len(ranks) < FEWEST_PLACES or ranks.nunique().min() < 2:
        return None
    return agreement.correlation(ranks["measured_ug_m3"], ranks["modelled_ug_m3"])


def _residuals(sensors: pd.DataFrame) -> pd.Series:
    if len(sensors) <= 2:  # a line fits any two
        return pd.Series(np.nan, sensors.index)
    background_ug_m3, factor = scaled_model(sensors)
    return sensors["measured_ug_m3"] - background_ug_m3 - factor * sensors["modelled_ug_m3"]


def _tell_of_doubt(survey: SensorComparison) -> None:
    elsewhere = "Elsewhere the map stays near the model's."
    if survey.correction and survey.correction.power < _FLATTENED:
        elsewhere = (
            "They do not bear out the model's contrasts, so elsewhere the map is much flatter "
            "than the model's, and its order of places means little."
        )
    no_pattern = survey.validation is not None and not survey.validation.has_pattern
    if not survey.measured.in_season:
        notes.warn(
            "sensors",
            "The readings are from outside the episode months, when smoke comes from other "
            "sources and lies in other places. They were compared with the model, and do not "
            "correct it. Survey again in the episode months.",
            code="sensors_out_of_season",
        )
    elif survey.contradicts_model:
        notes.warn(
            "sensors",
            "The sensors read lower where the model is higher (rank correlation "
            f"{survey.rank_correlation:.2f}), so away from them the ranking is unconfirmed. Check "
            "their positions, the wind and the inventory.",
            code="sensors_contradict_model",
        )
    elif no_pattern and survey.places >= _FEWEST_FOR_A_MAP:
        notes.warn(
            "sensors",
            "The differences among the sensors cannot be told from noise. Each reading counts at "
            f"its own site. {elsewhere} Check the sensors side by side, and check their positions.",
            code="sensors_no_pattern",
        )
    elif not survey.informative:
        notes.assumed(
            "sensors",
            f"Readings from {counted(survey.places, 'place')} say little about the rest of the "
            f"town. Each counts at its own site. {elsewhere}",
            code="sensors_say_little",
        )
