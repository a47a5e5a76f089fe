"""The form to take to the favoured site and its equals."""

import pandas as pd

from airshed.outputs.report.model import Blocks, Heading, text_table
from airshed.outputs.wording.numbers import metres
from airshed.siting.result import Siting
from airshed.siting.settings import Standard

_SITES_TO_VISIT = 3


def site_visit_section(siting: Siting, standard: Standard) -> Blocks:
    """A column for each place that the decision favours, with what the maps already show."""
    decision = siting.decision
    if decision.choice is None:
        return
    names = [decision.site or "The site that is found"]
    known, points = [pd.Series()], [decision.choice.point]
    if decision.leaning == "establish":
        rivals = siting.sites.drop_duplicates("name").set_index("name", drop=False)
        known = [rivals.loc[name] for name in [decision.site, *decision.equals][:_SITES_TO_VISIT]]
        names = [site["name"] for site in known]
        points = [site["geometry"] for site in known]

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
    yield Heading("Still to check on site", 2)
    yield text_table(
        "What only a visit can settle. The figures follow the usual guidance for a neighbourhood "
        "site; confirm them against AS/NZS 3580.1.1. "
        f"Positions are in {siting.sites.crs.name}.",
        ["Check", *names],
        [
            ["Position to start from", *(f"{at.x:.0f} E, {at.y:.0f} N" for at in points)],
            *([check, *found(column)] for check, column in checks.items()),
        ],
        "form",
    )
