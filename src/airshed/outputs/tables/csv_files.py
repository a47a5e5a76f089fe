"""CSV files that open safely in a spreadsheet."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

_FORMULA_STARTS = tuple("=+-@\t\r")
_QUOTED = re.compile('[",\r\n]')
_DIGITS = 10


def write_csv(table: pd.DataFrame, path: Path) -> None:
    """Write a table without its index or geometry.

    Text that a spreadsheet would run as a formula gets a leading apostrophe. A file with macrons
    or other non-ASCII text gets a byte-order mark, without which Excel garbles them.
    """
    # Arrow makes the text of a long table ten times faster than pandas does.
    columns = [_fields(values) for name, values in table.items() if name != "geometry"]
    header = ",".join(_escaped(str(name)) for name in table if name != "geometry")
    rows = pc.binary_join_element_wise(*columns, ",", null_handling="replace")
    lines = pa.concat_arrays([pa.array([header]), rows, pa.array([""])])
    text = pc.binary_join(pa.ListArray.from_arrays([0, len(lines)], lines), "\n")[0].as_py()
    path.write_bytes(text.encode("utf-8" if text.isascii() else "utf-8-sig"))


def _fields(values: pd.Series) -> pa.Array:
    """A column as it is to be written. Truth is `true` or `false`, and a gap is null."""
    if values.dtype == object:
        values = values.convert_dtypes()
    if isinstance(values.dtype, pd.DatetimeTZDtype):
        return _stamps(pd.DatetimeIndex(values))
    codes, distinct = values.factorize()  # a long column has few distinct values
    if values.dtype.kind == "f":
        texts = pa.array(_without_noise(np.asarray(distinct, float))).cast(pa.string())
    elif values.dtype.kind in "biu":
        texts = pa.array(np.asarray(distinct)).cast(pa.string())
    else:  # days are written with no time
        texts = pa.array(map(_escaped, distinct.astype(str)), pa.string())
    return texts.take(pa.array(codes, mask=codes < 0))


def _stamps(times: pd.DatetimeIndex) -> pa.Array:
    """ISO 8601 to the minute. Times are in standard time, whose offset is the same all year."""
    clock = times.tz_localize(None)
    offset = times[0].isoformat().removeprefix(clock[0].isoformat())
    stamps = pa.array(clock.as_unit("s")).cast(pa.string())  # as in 2023-07-01 18:00:00
    return pc.binary_replace_slice(pc.binary_replace_slice(stamps, 16, 19, offset), 10, 11, "T")


def _escaped(text: str) -> str:
    text = "'" + text if text.startswith(_FORMULA_STARTS) else text
    return '"' + text.replace('"', '""') + '"' if _QUOTED.search(text) else text


def _without_noise(values: np.ndarray) -> np.ndarray:
    """Ten significant digits, so that 0.1 + 0.2 is written as 0.3."""
    size = np.floor(np.log10(np.abs(np.where(values != 0, values, 1))))
    scale = 10.0 ** (_DIGITS - 1 - size).clip(0, 22)  # larger powers of ten are not exact
    return (values * scale).round() / scale + 0.0  # which turns -0 into 0
