"""A figure as a picture that can stand alone, with its title, notice and credit."""

import io
import textwrap
from collections.abc import Iterable

from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from airshed.outputs.figures.style import INK, MUTED, NOTICE

_LEFT_IN = 0.08


def to_png(
    figure: Figure, title: str, notice: str | None, footnotes: Iterable[str | None]
) -> bytes:
    """Text goes above and below the figure as it stands, and the picture grows to hold it."""
    width_in, height_in = figure.get_size_inches()
    _fix_in_place(figure)

    def write(text: str, y_in: float, size_pt: float, colour: str, **style: str) -> float:
        lines = textwrap.wrap(text, int(width_in * (102 if "weight" in style else 126) / size_pt))
        place = (_LEFT_IN / width_in, y_in / height_in)
        figure.text(*place, "\n".join(lines), size=size_pt, color=colour).set(**style)
        return len(lines) * size_pt * 1.25 / 72 + 0.04

    top_in, bottom_in = height_in + 0.07, -0.03
    if notice:
        top_in += write(notice, top_in, 8, NOTICE, va="bottom")
    top_in += write(title, top_in, 10, INK, va="bottom", weight="bold")
    for footnote in filter(None, footnotes):
        bottom_in -= write(footnote, bottom_in, 7, MUTED, va="top")

    picture = io.BytesIO()
    page = Bbox.from_extents(0, bottom_in - 0.02, width_in, top_in + 0.03)
    quickly = {"compress_level": 3}
    figure.savefig(
        picture,
        format="png",
        dpi="figure",
        bbox_inches=page,
        metadata={"Title": title},
        pil_kwargs=quickly,
    )
    return picture.getvalue()


def _fix_in_place(figure: Figure) -> None:
    """Otherwise the layout and the legends would move out to the edges of the grown picture."""
    if engine := figure.get_layout_engine():
        engine.execute(figure)
        figure.set_layout_engine(None)
    for legend in figure.legends:
        legend.set_bbox_to_anchor((0, 0, 1, 1), figure.transFigure)
