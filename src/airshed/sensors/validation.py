"""Checks of the correction, which the report shows. The correction is used whatever they find."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from airshed.sensors.correction import Z_90, Correction

FEWEST_PLACES = 4
_MOST_P_VALUE = 0.05
_SHUFFLES = 199


@dataclass(frozen=True)
class CrossValidation:
    """Each place's sensors predicted from the rest, in three ways.

    Attributes:
        left_out: µg/m³ for each sensor. `model` is from a background and the scaled model,
            `readings` from kriging with no model, and `corrected` from the correction.
        errors_ug_m3: each way's root mean square error.
        spread_ug_m3: the readings' standard deviation.
        covered: how many readings are inside the correction's 90% interval for them.
        p_value: how often the readings are as likely when they are shuffled among the places.
    """

    left_out: pd.DataFrame
    errors_ug_m3: dict[str, float]
    spread_ug_m3: float
    covered: int
    p_value: float

    @property
    def has_pattern(self) -> bool:
        """Whether the readings follow the model or their neighbours more than noise would."""
        return self.p_value <= _MOST_P_VALUE


def cross_validate(
    correction: Correction, sensors: pd.DataFrame, place: np.ndarray
) -> CrossValidation:
    """Leave-one-out, by `place`, which is a number for each sensor."""
    kriging, measured = correction.kriging, sensors["measured_ug_m3"]
    groups = [np.flatnonzero(place == number) for number in np.unique(place)]
    mean, deviation = kriging.leave_one_out(groups)
    no_model = replace(kriging, scores=np.zeros(len(place)))
    by_line = pd.Series(np.nan, sensors.index)
    for group in groups:
        background_ug_m3, factor = scaled_model(sensors.drop(sensors.index[group]))
        by_line.iloc[group] = background_ug_m3 + factor * sensors["modelled_ug_m3"].iloc[group]
    left_out = by_line.clip(lower=0).to_frame("model")
    left_out["readings"] = correction.ug_m3(no_model.leave_one_out(groups)[0])
    left_out["corrected"] = correction.ug_m3(mean)
    return CrossValidation(
        left_out=left_out,
        errors_ug_m3=((left_out.sub(measured, axis=0) ** 2).mean() ** 0.5).to_dict(),
        spread_ug_m3=float(measured.std()),
        covered=int((abs(kriging.readings - mean) <= Z_90 * deviation).sum()),
        p_value=_permutation_p_value(correction, place),
    )


def scaled_model(sensors: pd.DataFrame) -> tuple[float, float]:
    """The background and the factor that fit the model to the sensors. The factor is 0 or more."""
    measured, modelled = sensors["measured_ug_m3"], sensors["modelled_ug_m3"]
    factor = max(measured.cov(modelled) / modelled.var(), 0) if modelled.var() > 0 else 0.0
    return measured.mean() - factor * modelled.mean(), factor


def _permutation_p_value(correction: Correction, place: np.ndarray) -> float:
    """Places swap their means, so that sensors side by side cannot vouch for each other."""
    kriging, random = correction.kriging, np.random.default_rng(0)
    means = np.bincount(place, kriging.readings) / np.bincount(place)
    orders = [means, *(random.permutation(means) for _ in range(_SHUFFLES))]
    evidence = np.array([kriging.log_evidence(order[place]) for order in orders])
    return float((evidence >= evidence[0] - 1e-6).mean())
