"""From hours to days."""

import pandas as pd

from airshed.measurements.compliance import LEAST_CAPTURE

FAULTY_UG_M3 = -9.0


def daily_means(hourly_ug_m3: pd.Series) -> pd.Series:
    """Midnight to midnight, for days with 75% of their hours. Hours are stamped at their start.

    Hours of −9 µg/m³ or less are faults. Smaller negatives are noise about zero, and dropping
    them would bias the mean (LAWA's draft guidance on trends, 2023).
    """
    hours = hourly_ug_m3[hourly_ug_m3 > FAULTY_UG_M3]
    by_day = hours.groupby(hours.index.tz_localize(None).normalize())
    return by_day.mean()[by_day.count() >= LEAST_CAPTURE * 24].rename_axis("date")
