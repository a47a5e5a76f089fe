"""Settings of the spatial stage."""

from typing import TYPE_CHECKING, Self

from airshed.settings import Section

if TYPE_CHECKING:
    import pandas as pd

HOTSPOT_PERCENT = 10.0  # the densest share of the study area, by default


class CensusRules(Section):
    """What is done to census counts before they are used. With all off, they stand as published."""

    cap_suppressed: bool = True
    allow_for_non_response: bool = True
    shrink_sparse: bool = True

    @classmethod
    def of(cls, census: "pd.DataFrame") -> Self:
        """The rules travel in the counts' `attrs`, so that every stage reads the same census."""
        return cls(**{key: census.attrs[key] for key in cls.model_fields if key in census.attrs})
