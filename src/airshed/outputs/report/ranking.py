"""The appendix that ranks every site."""

import pandas as pd

from airshed.errors import capitalised, listed
from airshed.outputs.report.model import Blocks, Columns, Heading, Paragraph, column_table
from airshed.outputs.wording.numbers import percent
from airshed.outputs.wording.options import CHANCE, SHARE, chance_in_words
from airshed.siting.result import Siting

SITES_SHOWN = 40


def ranking_appendix(siting: Siting) -> Blocks:
    """The sites in order, on the same scale as the options."""
    sites = siting.sites.head(SITES_SHOWN)
    first = f"The first {SITES_SHOWN} of {len(siting.sites):,} sites" * (
        len(siting.sites) > SITES_SHOWN
    )
    yield Heading("The ranking of the sites")
    yield Paragraph(
        "The sites are in order of score. A site near the peak can have a better chance than one "
        "that scores a little more farther off, because the model's errors are alike for places "
        "that are close together. The file sites.csv has every site, with its coordinates and its "
        "score in µg/m³."
    )
    spots = " Each is scored at the smokiest spot in its grounds." * bool(len(siting.grounds))
    hosts = set(siting.places["host"])
    table = sites.assign(
        place=sites["place"].str[:1].str.upper() + sites["place"].str[1:],
        chance_good_enough=sites["chance_good_enough"].where(sites["meets_constraints"]),
        remark=sites.apply(_remark, axis=1, args=(siting, hosts)),
    )
    columns: Columns = {
        "rank": ("Rank", str),
        "name": ("Site", str),
        "place": ("Where", str),
        "share_of_highest": (SHARE, percent),
        "chance_good_enough": (CHANCE, chance_in_words),
        "model_rank": ("Rank by the model alone", str),
    }
    columns |= {"remark": ("Remark", str)} if table["remark"].any() else {}
    yield column_table(f"{first or 'The sites'}, best first.{spots}", table, columns)


def _remark(site: pd.Series, siting: Siting, hosts: set[str]) -> str:
    decision = siting.decision
    remarks = {
        "favoured" if decision.action == "survey_first" else "recommended": site["chosen"],
        "the fallback": decision.fallback and decision.fallback.name == site["name"],
        "has an existing monitor": site["name"] in hosts,
        f"ruled out: {site['reason']}": not site["meets_constraints"],
    }
    text = listed(remark for remark, applies in remarks.items() if applies)
    return capitalised(text)
