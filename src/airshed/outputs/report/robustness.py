"""The section on how firm the ranking is."""

import pandas as pd

from airshed.dispersion.station import StationComparison
from airshed.glossary import POLLUTANTS
from airshed.outputs.report.model import Blocks, Heading, Paragraph, Pictures, column_table
from airshed.outputs.report.ranking import SITE, SITES_SHOWN
from airshed.outputs.wording.numbers import BLANK, percent, percent_down, rounded
from airshed.outputs.wording.verdict import doubts_in_words
from airshed.siting.decision import Decision
from airshed.siting.result import Siting
from airshed.siting.settings import Robustness


def robustness_section(
    siting: Siting, station: StationComparison | None, pictures: Pictures
) -> Blocks:
    """The model's error, resampling, changed assumptions, and the model beside measurements."""
    robustness = siting.options.robustness
    yield Heading("How sure the answer is")
    yield from _confidence(siting.decision, robustness)
    if siting.places["contends"].sum() == 1:
        yield Paragraph("With only one site to choose, there is no order to test.")
    else:
        yield from _resampling(siting.sites, robustness)
        yield from _assumptions(siting)
    if station is not None:
        yield from _beside_measurements(station, pictures)


def _confidence(decision: Decision, robustness: Robustness) -> Blocks:
    if decision.confidence is None:
        return
    yield Paragraph(
        f"The town's air was drawn {robustness.draws:,} times, each time with its own errors. A "
        "place's chance is the share of draws in which it came within "
        f"{robustness.margin_percent:g}% of the peak."
    )
    if decision.doubts:
        yield Paragraph(
            f"The errors were widened because {doubts_in_words(decision)}. How much each such "
            "doubt adds is a judgement, not a measurement."
        )


def _resampling(sites: pd.DataFrame, robustness: Robustness) -> Blocks:
    if "p_best" not in sites:
        return  # a stated wind has no nights to resample
    yield Heading("If the model were exact", 2)
    tied = sites.loc[sites["tied_with_first"], "name"]
    yield Paragraph(
        "This test leaves out the model's own error, and so looks surer than the answer is. "
        f"The ranking was repeated {robustness.draws:,} times. Each time whole nights were drawn "
        "from the record with replacement, census counts were moved within their rounding, and "
        f"each sector's total within its uncertainty. A lead of under {robustness.tie_percent:g}% "
        "is less than the model can resolve, so sites that near share first place. A site is tied "
        "if its score is that near the first site's, or is higher in at least one repeat in "
        "twenty. "
        + (f"{len(tied)} sites are tied." if len(tied) else "No site ties with the first.")
    )
    leading = sites.head(SITES_SHOWN)
    scores = zip(leading["score_low_ug_m3"], leading["score_high_ug_m3"], strict=True)
    ranks = zip(leading["rank_best"], leading["rank_worst"], strict=True)
    yield column_table(
        "How often each site came first, and 90% intervals. Sector totals move all sites together, "
        "so intervals of score can overlap even where the order is sure.",
        leading.assign(
            scores=[f"{rounded(low)} to {rounded(high)}" for low, high in scores],
            ranks=[_span(*pair) for pair in ranks],
            p_best=leading["p_best"].where(leading["rank_best"].notna()),
        ),
        SITE
        | {
            "p_best": ("Came first", percent),
            "scores": ("Score (µg/m³)", str),
            "ranks": ("Rank could be", str),
        },
    )


def _span(best: int, worst: int) -> str:
    return BLANK if pd.isna(best) else f"{best}" if best == worst else f"{best} to {worst}"


def _assumptions(siting: Siting) -> Blocks:
    first, cases = siting.sites["name"][0], siting.sensitivity
    yield Heading("Changing the assumptions", 2)
    yield Paragraph(
        "The sites were ranked again with one thing changed at a time. The order holds where the "
        f"first site, {first}, is within {siting.options.robustness.tie_percent:g}% of that case's "
        "best. The last row ignores the wind, as a choice made from a density map does. A "
        "pollutant whose total is partial is left out."
    )
    yield column_table(
        "How the first site fares under other assumptions.",
        cases.assign(
            case=cases["test"] + ": " + cases["case"],
            best_site=cases["best_site"].mask(cases["first_site_rank"] == 1, "The same"),
        ),
        {
            "case": ("Change", str),
            "best_site": ("Best site then", str),
            "first_site_rank": ("Rank of the first site", str),
            "first_site_share": ("Its share of the best", percent_down),
            "holds": ("Holds", lambda holds: "yes" if holds else "no"),
        },
    )


def _beside_measurements(station: StationComparison, pictures: Pictures) -> Blocks:
    label = POLLUTANTS[station.pollutant]
    yield Heading("Beside measurements", 2)
    yield Paragraph(
        f"The model was run for the weather station, and set beside the {label} measured there. A "
        "correlation of 1 would mean that they rise and fall together exactly. The measurements "
        "include sea salt, dust and whatever else the inventory leaves out. This tests how the "
        "model follows the weather at one place, and not how it ranks places."
    )
    yield column_table(
        f"Modelled against measured {label}.",
        station.skill.assign(by=["Hour by hour", "Day by day"]),
        {
            "by": ("Compared", str),
            "count": ("Number", "{:,.0f}".format),
            "r": ("Correlation", "{:.2f}".format),
            "ratio": ("Modelled mean, of measured", percent),
            "bias_ug_m3": ("Bias (µg/m³)", "{:+.1f}".format),
            "within_factor_of_two": ("Within a factor of two", percent),
        },
    )
    yield pictures.get("station_mean_day")
    yield pictures.get("station_days")
