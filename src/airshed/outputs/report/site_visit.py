"""The form to take to the favoured site and its fallback."""

import pandas as pd

from airshed.outputs.report.model import Blocks, Heading, text_table
from airshed.outputs.wording.numbers import metres, position
from airshed.outputs.wording.options import option_name
from airshed.siting.result import Siting
from airshed.siting.settings import Standard


def site_visit_appendix(siting: Siting, standard: Standard) -> Blocks:
    """A column for the choice and for its fallback, with what the maps already show."""
    if siting.decision.choice is None:
        return
    places = list(filter(None, [siting.decision.choice, siting.decision.fallback]))
    # What is near the peak says nothing of a site that is yet to be found.
    known = [pd.Series() if at.kind == "peak" else siting.places.loc[at.row] for at in places]

    def found(column: str) -> list[str]:
        return [f"Nearest on the map: {metres(at[column])}" if column in at else "" for at in known]

    checks = {
        f"Inlet {standard.inlet_lowest_m:g} to {standard.inlet_highest_m:g} m above ground": "",
        f"{standard.clear_sky_deg:g}° of clear sky above the inlet": "",
        f"{standard.free_airflow_deg:g}° of free airflow around the inlet": "",
        f"At least {standard.from_trees_m:g} m from the drip line of trees": "",
        f"At least {standard.from_roads_m:g} m from roads": "road_distance_m",
        "No chimney, boiler or other source close by": "stack_distance_m",
        "No slope or hollow that would steer smoke away from the site": "",
        "Power, security, access and the owner's consent": "",
    }
    yield Heading("The site visit")
    yield text_table(
        "What only a visit can settle. The figures follow the usual guidance for a neighbourhood "
        "site (Ministry for the Environment, 2009); confirm them against AS/NZS 3580.1.1. "
        f"Positions are in {siting.sites.crs.name}.",
        ["Check", *map(option_name, places)],
        [
            [
                "Position to start from",
                *(position(at.point) for at in places),
            ],
            *([check, *found(column)] for check, column in checks.items()),
        ],
        "form",
    )
