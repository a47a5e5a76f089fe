"""CSV files that open safely in a spreadsheet."""

import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

_FORMULA_STARTS = tuple("=+-@\t\r")
_QUOTED = re.compile('[",\r\n]')
_NOT_PLAIN = r"^\W|" + _QUOTED.pattern
_DIGITS = 10


def write_csv(table: pd.DataFrame, path: Path) -> None:
    """Write a table without its index or geometry.

    Text that a spreadsheet would run as a formula gets a leading apostrophe. A file with macrons
    or other non-ASCII text gets a byte-order mark, without which Excel garbles them.
    """
    table = pd.DataFrame(table).drop(columns="geometry") if "geometry" in table else table
    # Arrow makes the text of a long table ten times faster than pandas does.
    columns = [_fields(values) for _, values in table.items()]
    rows = pc.binary_join_element_wise(*columns, ",", null_handling="replace")
    header = _texts(map(str, table.columns)).to_pylist()
    text = "\n".join([",".join(header), *rows.to_pylist(), ""])
    path.write_bytes(text.encode("utf-8" if text.isascii() else "utf-8-sig"))


def _fields(values: pd.Series) -> pa.Array:
    """A column as it is to be written. Truth is `true` or `false`, and a gap is null."""
    if values.dtype == object:
        values = values.convert_dtypes()
    if pd.api.types.is_float_dtype(values):
        numbers = _without_noise(values.to_numpy(float, na_value=np.nan))
        return pa.array(numbers, from_pandas=True).cast(pa.string())
    if pd.api.types.is_numeric_dtype(values):
        return pa.array(values).cast(pa.string())
    if isinstance(values.dtype, pd.StringDtype):
        texts = pa.array(values, pa.string())
        if not pc.any(pc.match_substring_regex(texts, _NOT_PLAIN)).as_py():
            return texts
    codes, distinct = pd.factorize(values)  # a long column has few distinct words
    return _texts(map(str, distinct.tolist())).take(pa.array(codes, mask=codes < 0))


def _texts(texts: Iterable[str]) -> pa.Array:
    safe = ("'" + text if text.startswith(_FORMULA_STARTS) else text for text in texts)
    quoted = [
        '"' + text.replace('"', '""') + '"' if _QUOTED.search(text) else text for text in safe
    ]
    return pa.array(quoted, pa.string())


def _without_noise(values: np.ndarray) -> np.ndarray:
    """Ten significant digits, so that 0.1 + 0.2 is written as 0.3."""
    size = np.floor(np.log10(np.abs(np.where(values != 0, values, 1))))
    scale = 10.0 ** (_DIGITS - 1 - size).clip(0, 22)  # larger powers of ten are not exact
    return (values * scale).round() / scale
