"""Settings of the spatial stage."""

from pydantic import Field

from airshed.settings import Section

HOTSPOT_PERCENT = 10.0  # the densest share of the study area, by default


class CensusRules(Section):
    """What is done to census counts before they are used. With all off, they stand as published."""

    cap_suppressed: bool = Field(True, title="Cap withheld counts")
    """Estimate no more than 5 for a withheld count of burners, as Stats NZ releases 6 or more."""
    allow_for_non_response: bool = Field(True, title="Allow for non-response")
    """Scale each area's counts up for the homes that did not answer."""
    shrink_sparse: bool = Field(True, title="Steady small counts")
    """Where counts are so small that rounding rules them, as for coal, move each towards the town's
    rate."""
