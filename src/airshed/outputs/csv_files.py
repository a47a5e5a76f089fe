"""CSV files that open safely in a spreadsheet."""

from pathlib import Path

import pandas as pd

_FORMULA_START = r"^([=+\-@\t\r])"


def write_csv(table: pd.DataFrame, path: Path) -> None:
    """Write a table without its index or geometry.

    Text that a spreadsheet would run as a formula gets a leading apostrophe. A file with macrons
    or other non-ASCII text gets a byte-order mark, without which Excel garbles them.
    """
    table = pd.DataFrame(table).drop(columns="geometry", errors="ignore")
    for name, values in table.items():
        if pd.api.types.is_bool_dtype(values):
            table[name] = values.map({True: "true", False: "false"})
        elif pd.api.types.is_string_dtype(values.dtype):
            table[name] = values.astype("str").str.replace(_FORMULA_START, r"'\1", regex=True)
    text = table.to_csv(index=False, lineterminator="\n", float_format="%.10g")
    path.write_bytes(text.encode("utf-8" if text.isascii() else "utf-8-sig"))
