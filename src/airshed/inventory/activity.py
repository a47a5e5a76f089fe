"""Everything that an inventory is computed from, free of any file."""

from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True)
class Activity:
    """A study's activity data. It can be pickled, and used for many towns."""

    totals: pd.DataFrame | None = None

    @property
    def needs_census(self) -> frozenset[str]:
        """Which of "wood", "coal" and "households" the calculation takes from the census."""
        return frozenset()
