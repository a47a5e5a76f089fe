"""CSV files that open safely in a spreadsheet."""

from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

_FORMULA_START = r"^([=+\-@\t\r])"
_DIGITS = 10


def write_csv(table: pd.DataFrame, path: Path) -> None:
    """Write a table without its index or geometry.

    Text that a spreadsheet would run as a formula gets a leading apostrophe. A file with macrons
    or other non-ASCII text gets a byte-order mark, without which Excel garbles them.
    """
    table = pd.DataFrame(table).drop(columns="geometry", errors="ignore")
    # Arrow makes the text of a long table ten times faster than pandas does.
    columns = [_fields(values) for _, values in table.items()]
    rows = pc.binary_join_element_wise(*columns, ",", null_handling="replace")
    header = ",".join(_fields(table.columns.to_series().astype("str")).to_pylist())
    text = "\n".join([header, *rows.to_pylist(), ""])
    path.write_bytes(text.encode("utf-8" if text.isascii() else "utf-8-sig"))


def _fields(values: pd.Series) -> pa.Array:
    """A column as it is to be written. Truth is `true` or `false`, and a gap is null."""
    if values.dtype == object:
        values = values.convert_dtypes()
    if pd.api.types.is_float_dtype(values):
        values = _without_noise(values)
    if pd.api.types.is_numeric_dtype(values):
        return pa.array(values).cast(pa.string())
    text = pa.array(values.astype("str")).cast(pa.string())
    text = pc.replace_substring_regex(text, _FORMULA_START, r"'\1")
    quoted = pc.binary_join_element_wise('"', pc.replace_substring(text, '"', '""'), '"', "")
    return pc.if_else(pc.match_substring_regex(text, '[",\r\n]'), quoted, text)


def _without_noise(values: pd.Series) -> pd.Series:
    """Ten significant digits, so that 0.1 + 0.2 is written as 0.3."""
    size = np.floor(np.log10(values.abs().where(values != 0, 1)))
    scale = 10.0 ** (_DIGITS - 1 - size).clip(0, 22)  # larger powers of ten are not exact
    return (values * scale).round() / scale
