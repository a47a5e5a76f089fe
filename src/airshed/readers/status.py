"""Rows of a register that say that their school, monitor or factory is not operating."""

import pandas as pd

from airshed import notes
from airshed.errors import listed
from airshed.readers.tables import fitting

_NOT_OPERATING = (
    r"(?i)\W*(closed|ceased|decommissioned|demolished|disestablished|inactive|retired|surrendered"
    r"|expired|lapsed|cancelled|terminated|withdrawn|not (operating|in use))\b"
)


def warn_of_closed(rows: pd.DataFrame, names: pd.Series, file: str, topic: notes.Topic) -> None:
    """`names` are of the rows in use. None is dropped: a factory may outlast its consent."""
    for heading in fitting(rows.columns, ".*status|.*lifecycle"):
        status = rows[heading].astype("str").loc[names.index]
        if (closed := status.str.match(_NOT_OPERATING, na=False)).any():
            cases = dict.fromkeys(map("{} ({})".format, names[closed], status[closed]))
            notes.warn(
                topic,
                f"{file} marks {listed(cases)} as not operating, under '{heading}', but they were "
                "used. If that is wrong, delete their rows.",
                code="marked_closed",
            )
