"""Numbers as people and spreadsheets write them."""

from typing import Literal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

DecimalMark = Literal[".", ","]

NO_VALUE = frozenset(
    {"", "-", "--", "---", "–", "—", ".", "..", "...", "na", "n/a", "n.a.", "#n/a", "nan"}
    | {"null", "none", "missing", "no data", "nodata"}
)
ERROR_CELLS = frozenset(
    {"#div/0!", "#ref!", "#value!", "#name?", "#num!", "#null!", "#spill!", "#calc!"}
    | {"#uncalculated!"}  # ours, for a formula that was saved with no result
)

_PLAIN = r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?"
TWO_READINGS = r"[-+]?[1-9]\d{0,2}[.,]\d{3}"  # as 1,234 and 1.234 have
_WRITTEN_WITH: dict[DecimalMark, str] = {
    ".": rf"{_PLAIN}|[-+]?[1-9]\d{{0,2}}(,\d{{3}})+(\.\d*)?",
    ",": r"[-+]?(\d+,?\d*|,\d+)([eE][-+]?\d+)?|[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?",
}


def parse_plain(text: pd.Series) -> pd.Series | None:
    """The numbers if every cell is blank or written as a program writes it, which is quick."""
    cells = pa.array(text)
    try:
        values = pc.cast(pc.if_else(pc.equal(cells, ""), None, cells), pa.float64())
    except pa.ArrowInvalid:
        return None
    if not pc.all(pc.is_finite(values), min_count=0).as_py():
        return None
    return pd.Series(values.to_numpy(zero_copy_only=False), text.index, name=text.name)


def tidy(text: pd.Series) -> pd.Series:
    """Use plain digits and minus signs, and close up thousands parted by spaces or apostrophes."""
    odd = text.str.contains("[^-0-9.,]")
    if not odd.any():
        return text
    mended = text[odd].str.normalize("NFKC").str.replace(r"^[−–](\d)", r"-\1", regex=True)
    grouped = mended.str.fullmatch(r"[-+]?\d{1,3}([ '’]\d{3})+([.,]\d+)?")
    return text.mask(odd, mended.mask(grouped, mended.str.replace("[ '’]", "", regex=True)))


def without_point_zero(text: pd.Series) -> pd.Series:
    """'12' for '12.0', which is how a code or a year comes back from a column of floats."""
    return text.str.replace(r"^(-?\d+)\.0+$", r"\1", regex=True)


def marks_shown(text: pd.Series) -> set[DecimalMark]:
    """The decimal marks that some cell proves to be in use."""
    marked = text[text.str.contains("[.,]")]
    point, comma = (marked.str.fullmatch(_WRITTEN_WITH[mark]) for mark in (".", ","))
    proof: dict[DecimalMark, pd.Series] = {".": point & ~comma, ",": comma & ~point}
    return {mark for mark, cells in proof.items() if cells.any()}


def parse(text: pd.Series, mark: DecimalMark) -> pd.Series:
    """The numbers, with NaN for anything else. `mark` settles cells that have two readings."""
    values = np.full(len(text), np.nan)
    waiting = text.str.fullmatch("[-+0-9.,eE]+").to_numpy(copy=True)
    marks: tuple[DecimalMark, ...] = (".", ",") if mark == "." else (",", ".")
    for decimal in marks:
        if not waiting.any():
            break
        fits = waiting & text.str.fullmatch(_WRITTEN_WITH[decimal]).to_numpy()
        plain = text[fits].str.replace("," if decimal == "." else ".", "").str.replace(",", ".")
        values[fits] = pc.cast(pa.array(plain), pa.float64()).to_numpy()
        waiting &= ~fits
    return pd.Series(np.where(np.isfinite(values), values, np.nan), text.index, name=text.name)
