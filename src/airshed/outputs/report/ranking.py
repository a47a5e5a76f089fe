"""The section that ranks the sites and says why."""

import pandas as pd

from airshed.errors import counted, listed
from airshed.glossary import POLLUTANTS
from airshed.outputs.report.model import (
    Blocks,
    Heading,
    Paragraph,
    Pictures,
    column_table,
    text_table,
)
from airshed.outputs.wording.numbers import bearing, metres, percent, rounded
from airshed.outputs.wording.verdict import site_label
from airshed.siting.constraints import Constraints
from airshed.siting.network import CAUGHT_SHARE
from airshed.siting.ranking import Siting
from airshed.siting.settings import Selection, Standard
from airshed.siting.upwind import LOCAL_RADIUS_M
from airshed.study import Study

SITES_SHOWN = 12
_SITES_TO_VISIT = 3
SITE = {"rank": ("Rank", str), "name": ("Site", str)}


def ranking_section(
    siting: Siting, monitors: pd.DataFrame | None, study: Study, pictures: Pictures
) -> Blocks:
    """The scores, the reasons for them, the regulation's tests and what is left to check."""
    sites, label = siting.sites, POLLUTANTS[study.pollutant]
    leading = sites.head(SITES_SHOWN)
    rest = f" The first {SITES_SHOWN} are shown here, and all are in sites.csv."
    yield Heading("Ranking")
    yield Paragraph(
        "Regulation 15 of the National Environmental Standards for Air Quality (2004) asks for a "
        "monitor where concentrations are likely to be highest, or exceedances most frequent. "
        f"{_what_was_ranked(siting)} A score is the modelled {label} in µg/m³, averaged over the "
        f"episode hours. The most exposed place anywhere in the areas scores "
        f"{rounded(siting.highest_ug_m3)}, at {siting.highest_place.x:.0f} E, "
        f"{siting.highest_place.y:.0f} N. {_rules(siting.options.constraints)}"
    )
    remarks = leading.apply(_remark, axis=1)
    yield column_table(
        f"The ranking, with coordinates in {sites.crs.name}.{rest * (len(sites) > SITES_SHOWN)}",
        leading.assign(name=leading.apply(site_label, axis=1), remark=remarks),
        SITE
        | {
            "score_ug_m3": ("Score (µg/m³)", rounded),
            "share_of_highest": ("Of most exposed place", percent),
            "easting": ("Easting", "{:.0f}".format),
            "northing": ("Northing", "{:.0f}".format),
        }
        | ({"remark": ("Remark", str)} if remarks.any() else {}),
    )
    yield pictures.get("site_scores")
    yield pictures.get("first_site")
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
    if "highest_day_ug_m3" in sites:
        yield from _daily_tests(leading)
    if not sites["meets_constraints"].all():
        yield from _constraints(sites[~sites["meets_constraints"]])
    if monitors is not None:
        yield from _monitors(monitors, sites.iloc[0])
    if siting.network is not None and len(siting.network) > 1:
        yield from _network(siting.network, study.selection)
    yield from _site_visit(sites[sites["tied_with_first"] | (sites["rank"] == 1)], study.standard)


def _what_was_ranked(siting: Siting) -> str:
    count = len(siting.sites)
    if siting.proposed:
        return f"With no list of candidates, {counted(count, 'peak')} of exposure stood in."
    grounds = " A site with grounds was scored at the most exposed spot allowed in them."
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


def _monitors(monitors: pd.DataFrame, first: pd.Series) -> Blocks:
    best = monitors.iloc[0]
    yield Heading("Existing monitors", 2)
    yield Paragraph(
        f"The monitor '{best['name']}' has {percent(best['share_of_highest'])} of the score of the "
        f"most exposed place, against {percent(first['share_of_highest'])} at {first['name']}."
    )
    yield column_table(
        "How near each monitor comes to the most exposed place.",
        monitors,
        {
            "name": ("Monitor", str),
            "score_ug_m3": ("Score (µg/m³)", rounded),
            "share_of_highest": ("Of most exposed place", percent),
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


def _site_visit(leaders: pd.DataFrame, standard: Standard) -> Blocks:
    leaders = leaders.head(_SITES_TO_VISIT)

    def found(column: str) -> list[str]:
        if column not in leaders:
            return [""] * len(leaders)
        return [f"Nearest on the map: {metres(distance_m)}" for distance_m in leaders[column]]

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
        "site; confirm them against AS/NZS 3580.1.1.",
        ["Check", *leaders["name"]],
        ([check, *found(column)] for check, column in checks.items()),
        "form",
    )
