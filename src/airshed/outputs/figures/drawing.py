"""A figure that is drawn, with the words that go round it."""

from dataclasses import dataclass

import pandas as pd
from matplotlib.figure import Figure


@dataclass(frozen=True)
class Drawing:
    """`name` is the stem of its files. Without a `figure` there was nothing to draw.

    `of_the_town` puts the study's name before the title. A weather station may be in another town.
    """

    name: str
    title: str
    caption: str
    figure: Figure | None
    table: pd.DataFrame | None = None
    footnotes: tuple[str | None, ...] = ()
    of_the_town: bool = True
