"""The section that ranks the sites and says why."""

import pandas as pd

from airshed.errors import counted, listed
from airshed.glossary import POLLUTANTS, SECTORS, compass_word
from airshed.outputs.report.model import (
    Blocks,
    Columns,
    Heading,
    Paragraph,
    Pictures,
    column_table,
)
from airshed.outputs.report.site_visit import site_visit_section
from airshed.outputs.wording.numbers import bearing, metres, percent, rounded
from airshed.siting.constraints import Constraints
from airshed.siting.network import CAUGHT_SHARE
from airshed.siting.result import Siting
from airshed.siting.settings import Selection
from airshed.siting.upwind import LOCAL_RADIUS_M
from airshed.study import Study

SITES_SHOWN = 12
SITE: Columns = {"rank": ("Rank", str), "name": ("Site", str)}


def ranking_section(siting: Siting, study: Study, pictures: Pictures) -> Blocks:
    """The scores, the reasons for them, the regulation's tests and what is left to check."""
    sites, label = siting.sites, POLLUTANTS[study.pollutant]
    leading = sites.head(SITES_SHOWN)
    rest = f" of the first {SITES_SHOWN} sites"
    yield Heading("Where the air is worst")
    yield Paragraph(_worst_place(siting, label))
    yield Paragraph(f"{_what_was_ranked(siting)} {_rules(siting.options.constraints)}")
    remarks = leading.apply(_remark, axis=1)
    table = leading.assign(place=leading.apply(_where, axis=1))
    yield column_table(
        f"The ranking{rest * (len(sites) > SITES_SHOWN)}. All are in sites.csv, with coordinates.",
        table.assign(remark=remarks) if remarks.any() else table,
        SITE
        | {
            "place": ("Where", str),
            "score_ug_m3": ("Score (µg/m³)", rounded),
            "share_of_highest": ("Of the worst place", percent),
            "remark": ("Remark", str),
        },
    )
    yield pictures.get(f"exposure_{study.pollutant}")  # if the corrected map took page one
    yield Paragraph(_what_feeds(sites.iloc[0]))
    yield pictures.get("site_scores")
    yield column_table(
        f"What feeds each site. Local density is the mean within {LOCAL_RADIUS_M:g} m. The "
        "hotspots' direction and distance are weighted by what each cell gives the site.",
        leading,
        SITE
        | {
            "local_density_kg_day_km2": ("Local density (kg/km²/day)", rounded),
            "density_rank": ("Rank on density alone", str),
            "hotspot_share": ("Score from hotspots", percent),
            "hotspot_bearing_deg": ("Their direction", bearing),
            "hotspot_distance_m": ("Their distance", metres),
        },
    )
    yield pictures.get("first_site")
    if "highest_day_ug_m3" in sites:
        yield from _daily_tests(leading)
    if not sites["meets_constraints"].all():
        yield from _constraints(sites[~sites["meets_constraints"]])
    if siting.monitors is not None:
        yield from _monitors(siting.monitors)
    if siting.network is not None and len(siting.network) > 1:
        yield from _network(siting.network, study.selection)
    yield from site_visit_section(siting, study.standard)


def _worst_place(siting: Siting, label: str) -> str:
    text = (
        f"A score is the modelled {label} in µg/m³, averaged over the cold, still hours. The "
        "standard applies where people are likely to be exposed, so the worst place was sought "
        "only among homes and on the candidates' grounds, and within any constraints."
    )
    if siting.decision.worst is None:
        return f"{text} The constraints leave no such place."
    worst, stack = siting.highest_place, siting.decision.stack
    text += (
        f" It is {siting.gazetteer.block(worst)} ({worst.x:.0f} E, {worst.y:.0f} N), and scores "
        f"{rounded(siting.highest_ug_m3)}."
    )
    if siting.decision.basis != "model":
        return f"{text} This section is the model alone, before the sensors corrected it."
    return text + f" The stack at {stack} makes it the worst." * bool(stack)


def _where(site: pd.Series) -> str:
    where = f"{site['spot']}, {site['place']}" if site.get("spot") else site["place"]
    return where[:1].upper() + where[1:]


def _what_feeds(first: pd.Series) -> str:
    shares = first.filter([f"share_{sector}" for sector in SECTORS]).astype(float)
    sector = SECTORS[shares.idxmax().removeprefix("share_")].lower()
    share = "all" if shares.max() > 1 - 1e-9 else percent(shares.max())
    text = f"The first site gets {share} of its score from {sector}."
    if first["hotspot_share"] >= 0.05:
        text += (
            f" The hotspots supply {percent(first['hotspot_share'])} of it, typically from "
            f"{metres(first['hotspot_distance_m'])} to the "
            f"{compass_word(first['hotspot_bearing_deg'])}."
        )
    return text


def _what_was_ranked(siting: Siting) -> str:
    count = len(siting.sites)
    if siting.proposed:
        return f"With no list of candidates, {counted(count, 'peak')} among the homes stood in."
    grounds = " A site with grounds was scored at their worst spot that has room for a monitor."
    return (
        f"The study scored {counted(count, 'candidate site')}.{grounds * bool(len(siting.grounds))}"
    )


def _rules(constraints: Constraints) -> str:
    rules = [
        f"more than {limit_m:g} m from {what}"
        for what, layer, limit_m in [
            ("a mapped road", constraints.roads, constraints.from_roads_m),
            ("an industrial source", constraints.stacks, constraints.from_stacks_m),
        ]
        if layer is not None and limit_m
    ]
    rules += ["off excluded land"] * (constraints.excluded_land is not None)
    return f"A site had to be {listed(rules)}." if rules else "No siting constraint was applied."


def _remark(site: pd.Series) -> str:
    remarks = {"tied": site["tied_with_first"], "fails a constraint": not site["meets_constraints"]}
    return listed(remark for remark, applies in remarks.items() if applies)


def _daily_tests(sites: pd.DataFrame) -> Blocks:
    """Never in µg/m³, which a reader would set beside the standard."""
    days = sites[["highest_day_ug_m3", "second_highest_day_ug_m3"]]
    yield Heading("The highest days", 2)
    yield Paragraph(
        "The regulation asks where days are highest, and where they are most often high. So each "
        "winter day with a wind record was modelled from midnight to midnight. The model cannot "
        "say whether a day would exceed the standard, and each site is given only as a share of "
        "the first."
    )
    yield column_table(
        "Modelled days, relative to the first site's.",
        sites.assign(**days / days.iloc[0]),
        SITE
        | {
            "highest_day_ug_m3": ("Highest day", percent),
            "second_highest_day_ug_m3": ("Second-highest day", percent),
            "share_of_days_worst": ("Cold, still days as the worst site", percent),
        },
    )


def _constraints(failing: pd.DataFrame) -> Blocks:
    yield Heading("Sites that fail a constraint", 2)
    yield column_table(
        f"{counted(len(failing), 'site')} that cannot be used as given, the most exposed first.",
        failing.head(SITES_SHOWN),
        SITE | {"score_ug_m3": ("Score (µg/m³)", rounded), "reason": ("Reason", str)},
    )


def _monitors(monitors: pd.DataFrame) -> Blocks:
    yield Heading("Existing monitors", 2)
    yield column_table(
        "How near each monitor comes to the worst place.",
        monitors,
        {
            "name": ("Monitor", str),
            "place": ("Where", str),
            "score_ug_m3": ("Score (µg/m³)", rounded),
            "share_of_highest": ("Of the worst place", percent),
            "distance_to_highest_m": ("Distance from it", metres),
        },
    )


def _network(network: pd.DataFrame, selection: Selection) -> Blocks:
    caught = network["nights_caught"]
    yield Heading("If there is more than one monitor", 2)
    yield Paragraph(
        f"A site catches a night if it has at least {CAUGHT_SHARE:.0%} of that night's worst "
        f"site's concentration. The first site alone catches {percent(caught.iloc[0])} of nights. "
        f"Together, these {len(network)} catch {percent(caught.iloc[-1])}. They are at least "
        f"{selection.apart_m:g} m apart."
    )
    yield column_table(
        "Sites to add in turn. Each row counts the rows above it too.",
        network,
        SITE
        | {
            "nights_caught": ("Nights caught", percent),
            "mean_share_of_peak": ("Mean share of the night's peak", percent),
        },
    )
