"""The section on how firm the ranking is."""

import math

import pandas as pd

from airshed.dispersion.station import StationComparison
from airshed.errors import listed
from airshed.glossary import POLLUTANTS
from airshed.outputs.report.model import Blocks, Heading, Paragraph, Pictures, column_table
from airshed.outputs.report.ranking import SITE, SITES_SHOWN
from airshed.outputs.wording.numbers import BLANK, rounded
from airshed.outputs.wording.verdict import chance
from airshed.siting.ranking import Siting
from airshed.siting.settings import Robustness
from airshed.study import Study


def robustness_section(
    siting: Siting, station: StationComparison | None, study: Study, pictures: Pictures
) -> Blocks:
    """Resampling, changed assumptions, and the model beside measurements."""
    yield Heading("Robustness")
    if len(siting.rivals) == 1:
        yield Paragraph("With only one site to choose, there is no order to test.")
    else:
        yield from _resampling(siting.sites, study.robustness)
        yield from _assumptions(siting, study.robustness)
    if station is not None:
        yield Heading("Beside measurements", 2)
        yield Paragraph(_agreement(station))
        yield pictures.get("station_days")


def _resampling(sites: pd.DataFrame, robustness: Robustness) -> Blocks:
    if "p_best" not in sites:
        yield Paragraph("A stated wind has no nights to resample, so no probabilities are given.")
        return
    tied = sites.loc[sites["tied_with_first"], "name"]
    yield Paragraph(
        f"The ranking was repeated {robustness.draws:,} times. Each time whole nights were drawn "
        "from the record with replacement, census counts were moved within their rounding, and "
        f"each sector's total within its uncertainty. A lead of under {robustness.tie_percent:g}% "
        "is less than the model can resolve, so sites that near share first place. A site is tied "
        "if its score is that near the first site's, or is higher in at least one repeat in "
        "twenty. "
        + (f"{listed(tied)} cannot be told apart." if len(tied) else "No site ties with the first.")
    )
    leading = sites.head(SITES_SHOWN)
    scores = zip(leading["score_low_ug_m3"], leading["score_high_ug_m3"], strict=True)
    ranks = zip(leading["rank_best"], leading["rank_worst"], strict=True)
    yield column_table(
        "The chance of being first, and 90% intervals. Sector totals move all sites together, so "
        "intervals of score can overlap even where the order is sure.",
        leading.assign(
            scores=[f"{rounded(low)} to {rounded(high)}" for low, high in scores],
            ranks=[_span(*pair) for pair in ranks],
            p_best=leading["p_best"].where(leading["rank_best"].notna()),
        ),
        SITE
        | {
            "p_best": ("Chance of being first", lambda p: BLANK if pd.isna(p) else chance(p)),
            "scores": ("Score (µg/m³)", str),
            "ranks": ("Rank could be", str),
        },
    )


def _span(best: int, worst: int) -> str:
    return BLANK if pd.isna(best) else f"{best}" if best == worst else f"{best} to {worst}"


def _assumptions(siting: Siting, robustness: Robustness) -> Blocks:
    first = siting.sites["name"][0]
    yield Heading("Changing the assumptions", 2)
    yield Paragraph(
        f"The sites were ranked again with one thing changed at a time. The choice holds where "
        f"{first} is within {robustness.tie_percent:g}% of that case's best site. The last row "
        "ignores the wind, as a choice made from a density map does."
    )
    yield column_table(
        f"How {first} fares under other assumptions.",
        siting.sensitivity.assign(case=lambda table: table["test"] + ": " + table["case"]),
        {
            "case": ("Change", str),
            "best_site": ("Best site then", str),
            "first_site_rank": ("Rank of the choice", str),
            "first_site_share": ("Its share of the best", _rounded_down),
            "holds": ("Holds", lambda holds: "yes" if holds else "no"),
        },
    )


def _rounded_down(share: float) -> str:
    """So that 94.9% is not shown as 95% beside a rule of 5%."""
    return f"{math.floor(100 * share + 1e-9)}%"


def _agreement(station: StationComparison) -> str:
    r = station.correlation
    fit = "could not be correlated" if pd.isna(r) else f"have a correlation of {r:.2f}"
    return (
        f"Over {len(station.days):,} days at the weather station, modelled and measured daily "
        f"{POLLUTANTS[station.pollutant]} {fit}, and the model's mean is {station.ratio:.2f} times "
        "the measured one. The measurements include sea salt, dust and whatever else the inventory "
        "leaves out. This tests how the model follows the weather at one place, and not how it "
        "ranks places."
    )
