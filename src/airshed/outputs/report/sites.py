"""The appendices on the sites: their ranking, and a form to take to the favoured ones."""

import pandas as pd

from airshed.errors import capitalised, listed
from airshed.outputs.report.model import Blocks, Columns, Heading, Paragraph, Table, column_table
from airshed.outputs.wording.numbers import metres, percent, position
from airshed.outputs.wording.options import CHANCE, SHARE, chance_in_words, option_name
from airshed.siting.result import Siting
from airshed.siting.settings import Standard

_SITES_SHOWN = 40


def ranking_appendix(siting: Siting) -> Blocks:
    """The sites in order, on the same scale as the options."""
    sites, count = siting.sites.head(_SITES_SHOWN), len(siting.sites)
    which = f"The first {len(sites)} of {count:,} sites" if count > len(sites) else "The sites"
    yield Heading("The ranking of the sites")
    yield Paragraph(
        "The sites are in order of score, with any that are ruled out last. A site near the peak "
        "can have a better chance than one that scores a little more farther off, because the "
        "model's errors are alike for places that are close together. The file sites.csv has every "
        "site, with its coordinates and its score in µg/m³."
    )
    spots = " Each is scored at the smokiest spot in its grounds." * bool(len(siting.grounds))
    table = sites.assign(
        chance_good_enough=sites["chance_good_enough"].where(sites["meets_constraints"]),
        remark=sites.apply(_remark, axis=1, args=(siting,)),
    )
    columns: Columns = {
        "rank": ("Rank", str),
        "name": ("Site", str),
        "place": ("Where", capitalised),
        "share_of_highest": (SHARE, percent),
        "chance_good_enough": (CHANCE, chance_in_words),
        "model_rank": ("Rank by the model alone", str),
    }
    columns |= {"remark": ("Remark", str)} if table["remark"].any() else {}
    yield column_table(f"{which}, best first.{spots}", table, columns)


def _remark(site: pd.Series, siting: Siting) -> str:
    decision, fallback = siting.decision, siting.decision.fallback
    remarks = {
        "favoured" if decision.action == "survey_first" else "recommended": site["chosen"],
        "the fallback": fallback and (fallback.kind, fallback.name) == ("site", site["name"]),
        "tied for first": site["tied_with_first"],
        "has an existing monitor": site["name"] in set(siting.places["host"]),
        f"ruled out: {site['reason']}": not site["meets_constraints"],
    }
    return capitalised(listed(remark for remark, applies in remarks.items() if applies))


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
    yield Table(
        "What only a visit can settle. The figures follow the usual guidance for a neighbourhood "
        "site (Ministry for the Environment, 2009); confirm them against AS/NZS 3580.1.1. "
        f"Positions are in {siting.sites.crs.name}.",
        ["Check", *map(option_name, places)],
        [
            ["Position to start from", *(position(at.point) for at in places)],
            *([check, *found(column)] for check, column in checks.items()),
        ],
        style="form",
    )
