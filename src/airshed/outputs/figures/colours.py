"""Classes of value and their colours, shared by the figures, the web map and the QGIS styles."""

import math
from dataclasses import dataclass

import numpy as np

from airshed.weather.roses import class_names

# Each darkens steadily, so that it still reads in grey and to colour-blind readers.
DENSITY_RAMP = ("#fffbe0", "#fee391", "#fea94a", "#e8641b", "#a82b0b")
EXPOSURE_RAMP = ("#fffaf6", "#fcdfdb", "#f6abc0", "#dd74ae", "#a63c98")

_MOST_CLASSES = 10
_TOP_PERCENTILE = 99.5  # one stack's cell should not push the whole town into the lowest class


@dataclass(frozen=True)
class Classes:
    """The lower edge and the colour of each class. The last class has no upper edge."""

    edges: list[float]
    colours: list[str]

    @property
    def names(self) -> list[str]:
        return class_names(self.edges)


def classes_for(values: np.ndarray, ramp: tuple[str, ...]) -> Classes:
    """Equal classes with round edges, from zero up to near the highest of the values."""
    positive = values[values > 0]
    top = np.percentile(positive, _TOP_PERCENTILE) if positive.size else 1
    step = round_step(top / _MOST_CLASSES)
    edges = [float(f"{step * count:.6g}") for count in range(math.ceil(top / step))]
    stops = np.array([list(bytes.fromhex(colour[1:])) for colour in ramp])
    along = np.linspace(0, len(ramp) - 1, len(edges))
    mixed = np.column_stack([np.interp(along, range(len(ramp)), channel) for channel in stops.T])
    return Classes(edges, [f"#{row.tobytes().hex()}" for row in mixed.round().astype("uint8")])


def round_step(at_least: float) -> float:
    """The smallest of 1, 2, 2.5 and 5 times a power of ten that is at least this."""
    power = 10.0 ** math.floor(math.log10(at_least))
    return next(step * power for step in (1, 2, 2.5, 5, 10) if step * power >= at_least)
