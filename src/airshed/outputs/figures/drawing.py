"""A figure with the words that go round it, and its making into a picture that can stand alone."""

import io
import textwrap
import zlib
from collections.abc import Iterable
from dataclasses import dataclass

import matplotlib
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from airshed.outputs.figures.gallery import Picture
from airshed.outputs.figures.style import INK, MUTED, NOTICE, STYLE, WIDTH_IN

_LEFT_IN = 0.08
_QUICKLY = {"compress_type": zlib.Z_RLE}  # flat colours lose nothing by the simplest compression


@dataclass(frozen=True)
class Drawing:
    """`name` is the stem of its files. Without a `figure` there was nothing to draw."""

    name: str
    title: str
    caption: str
    figure: Figure | None
    table: pd.DataFrame | None = None
    footnotes: tuple[str | None, ...] = ()


def new_chart(height_in: float) -> Figure:
    """An empty figure as wide as the page, which lays out its own parts."""
    return Figure(figsize=(WIDTH_IN, height_in), layout="constrained")


def pictures_of(drawings: Iterable[Drawing], whose: str, notice: str | None) -> list[Picture]:
    """Each title begins with `whose` figure it is. Pass a generator, so that it draws in style."""
    pictures = []
    with matplotlib.rc_context(STYLE):
        for drawn in drawings:
            if drawn.figure is not None:
                png = _png(drawn.figure, f"{whose}: {drawn.title}", notice, drawn.footnotes)
                pictures.append(Picture(drawn.name, png, drawn.caption, drawn.table))
    return pictures


def _png(figure: Figure, title: str, notice: str | None, footnotes: Iterable[str | None]) -> bytes:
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

    png = io.BytesIO()
    page = Bbox.from_extents(0, bottom_in - 0.02, width_in, top_in + 0.03)
    about = {"Title": title}
    figure.savefig(
        png, format="png", dpi="figure", bbox_inches=page, metadata=about, pil_kwargs=_QUICKLY
    )
    figure.texts.clear()  # a map may be drawn again in other colours
    return png.getvalue()


def _fix_in_place(figure: Figure) -> None:
    """Otherwise the layout and the legends would move out to the edges of the grown picture."""
    if engine := figure.get_layout_engine():
        engine.execute(figure)
        figure.set_layout_engine(None)
    for legend in figure.legends:
        legend.set_bbox_to_anchor((0, 0, 1, 1), figure.transFigure)
