"""The section that sets the options side by side."""

from collections.abc import Mapping

from airshed.errors import capitalised, counted, listed
from airshed.glossary import POLLUTANTS, SECTORS, compass_word
from airshed.outputs.report.model import Blocks, Heading, Paragraph, Pictures, Table
from airshed.outputs.wording.numbers import metres, percent, position
from airshed.outputs.wording.options import (
    RANGE,
    is_judged,
    mention,
    option_name,
    options_in_words,
    options_of,
    range_in_words,
)
from airshed.outputs.wording.verdict import subject, way_from
from airshed.siting.constraints import Constraints
from airshed.siting.decision import KEEP_ABOVE, LIKELY, Place
from airshed.siting.result import Siting

_VISIBLY_HIGHER = 1.05
_FED_SHARE = 0.15  # of a score, for the densest emissions to be worth a mention


def options_table(siting: Siting) -> Table | None:
    """The one table of the options, which the summary shows."""
    if siting.decision.choice is None:
        return None
    table = options_in_words(siting).drop(columns=RANGE)  # which needs a paragraph to explain
    caption = "The options. The score is the model's, and the chance allows for its error."
    if any(place.kind == "peak" for place in options_of(siting)):
        caption += " A new site could be anywhere in the zone, so its chance is a typical one."
    return Table(caption, list(table), table.to_numpy().tolist(), numeric=[2, 3])


def options_section(siting: Siting, pictures: Pictures, see: Mapping[str, str]) -> Blocks:
    """How the options were found, where each is, and the rule that chose among them."""
    decision, label = siting.decision, POLLUTANTS[siting.options.pollutant]
    yield Heading("The options")
    corrected = " It is then corrected by the sensors." * (decision.basis != "model")
    yield Paragraph(
        f"A place's score is the {label} that the model expects there, averaged over the cold, "
        f"still hours.{corrected} The standard applies where people are, so the peak was sought "
        f"only among homes. {_passed_over(siting)}{_rules(siting.options.constraints)}".rstrip()
    )
    yield Paragraph(_candidates(siting, see["ranking"]))
    if decision.choice is None:
        return
    yield Table(
        f"Where each option is. Positions are in {siting.places.crs.name}.",
        ["Option", "Where", "From the peak", "Position"],
        [_where(place, decision.worst) for place in options_of(siting)],
    )
    yield Paragraph(_rule(siting), label="The rule.")
    yield Paragraph(_ranges(siting), label="If the peak is misplaced.")
    yield Paragraph(_what_feeds(siting, decision.choice), label="The smoke.")
    if not siting.gazetteer.streets.empty:  # without their names it adds nothing to the main map
        yield pictures.get("first_site")
    yield Paragraph(
        f"No map shows trees, buildings, chimneys or power. {see['visit']} is a form for the visit "
        "that should check them.",
        label="On the ground.",
    )


def _candidates(siting: Siting, appendix: str) -> str:
    if siting.proposed:
        text = "No sites were listed, so high points of the map stand in for them."
    else:
        grounds = " Each is scored at the smokiest spot in its grounds, away from the fence."
        text = f"The study lists {counted(len(siting.sites), 'possible site')} in the area."
        text += grounds * bool(len(siting.grounds))
    options = ["the best site", "a new site in the zone where the score is good enough"]
    if (fallback := siting.decision.fallback) and fallback.row not in siting.option_rows:
        options.insert(1, "its fallback")
    if siting.monitors is not None:
        options.insert(
            0, "each existing monitor" if len(siting.monitors) > 1 else "the existing monitor"
        )
    text += f" The options are {listed(options)}."
    for place in options_of(siting):
        if place.host and place.host != siting.decision.site:
            text += (
                f" {place.host} is not a separate option, since a monitor stands in its grounds."
            )
    if siting.monitors is not None and len(siting.monitors) > 1:
        text += (
            " The advice is about the one monitor that is best placed for winter smoke. The others "
            "may be there for other sources, such as industry, and are left as they are."
        )
    return f"{text} {appendix} ranks all the sites."


def _where(place: Place, peak: Place) -> list[str]:
    where = f"{place.spot} of the grounds, {place.place}" if place.spot else place.place
    where += f". It is {place.fails}" * bool(place.fails)
    if place.kind == "peak":
        where = f"the peak is {where}"
    return [
        option_name(place),
        capitalised(where),
        way_from(peak, place) if place.point.distance(peak.point) >= 1 else "At the peak",
        position(place.point),
    ]


def _rule(siting: Siting) -> str:
    keep = (
        f"The best-placed monitor is kept unless its chance of being good enough is under "
        f"{KEEP_ABOVE:.0%}, because a move interrupts its record. "
    )
    return (
        f"Each option is compared with the town's peak, and not with the other options. "
        f"{keep * (siting.monitors is not None)}A listed site is taken if its chance of being good "
        f"enough is {LIKELY:.0%} or more. Otherwise a new site should be sought in the zone. These "
        "marks are judgements, and are not set by the regulations."
    )


def _ranges(siting: Siting) -> str:
    judged = (place for place in options_of(siting) if is_judged(place, siting.decision))
    ranges = listed(f"{range_in_words(place)} at {mention(place)}" for place in judged)
    return (
        "The town's true worst neighbourhood may be one that the model does not expect. Taking "
        f"its air as 100%, we are 80% sure that the air is {ranges}."
    )


def _what_feeds(siting: Siting, choice: Place) -> str:
    at = siting.places.loc[choice.row]
    shares = at.filter([f"share_{sector}" for sector in SECTORS]).astype(float)
    sector = SECTORS[shares.idxmax().removeprefix("share_")].lower()
    what = subject(siting.decision, peak="the peak")
    text = f"At {what}, {percent(shares.max())} of the modelled score is from {sector}."
    if len(shares) == 1:
        text = f"The score counts only {sector}."
    if at["hotspot_share"] >= _FED_SHARE:
        text += (
            f" The town's densest emissions supply {percent(at['hotspot_share'])} of the score at "
            f"{what}, typically from {metres(at['hotspot_distance_m'])} to the "
            f"{compass_word(at['hotspot_bearing_deg'])}."
        )
    return text


def _passed_over(siting: Siting) -> str:
    """A reader will ask why the darkest ground on the map was not taken."""
    higher = siting.air.deciding.surface.max().item() > _VISIBLY_HIGHER * siting.highest_ug_m3
    return "Some ground scores higher still, but it has few homes or is ruled out. " * higher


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
    return f"A monitor had to be {listed(rules)}." if rules else ""
