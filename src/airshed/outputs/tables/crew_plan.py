"""survey_plan.csv, the field crew's copy of a survey's plan."""

import pandas as pd

_DECIMALS = {"longitude": 5, "latitude": 5, "easting": 0, "northing": 0}  # about a metre
_TO_FILL_IN = ("host", "serial_number", "start_date", "end_date")


def crew_plan(plan: pd.DataFrame) -> pd.DataFrame:
    """The plan with numbers that can be read out, and blanks for what the crew records."""
    scores = [float(f"{score:.3g}") for score in plan["modelled_ug_m3"]]
    return plan.round(_DECIMALS).assign(modelled_ug_m3=scores, **dict.fromkeys(_TO_FILL_IN, ""))
