"""What a reader should weigh against the answer: its weakest point, and the cautions."""

from collections.abc import Iterator

import pandas as pd

from airshed.errors import listed
from airshed.measurements.years import YEARS_JUDGED
from airshed.notes import Note, warnings_among
from airshed.outputs.wording.numbers import percent, sentences
from airshed.outputs.wording.options import chance_in_words, mention
from airshed.outputs.wording.verdict import subject
from airshed.results import Stages
from airshed.siting.decision import KEEP_ABOVE, Place
from airshed.siting.result import Siting

_CLEARLY_LOWER = 0.03
# These forms of the model follow measurements less well, so they weigh less.
_OTHER_MODELS = ["rural_curves", "urban_curves", "plume_model", "night_model", "no_plume_rise"]
_DOUBTS = {  # the gravest first
    "coarse_areas": "The census areas are too large to show where in the town the smoke is made.",
    "faulty_vane": "The record's wind directions seem false, so the smoke's drift is unknown.",
    "stated_wind": "The wind was assumed, not measured. Another wind would put the peak elsewhere.",
    "far_station": "The wind was not measured in the town, whose own night winds may differ.",
    "hilly": "The town is hilly, and the model cannot see where cold air pools.",
    "short_record": "The weather record is short, and other winter months could move the peak.",
}
_CAUTIONS_SHOWN = 3
_CAUTIONS = {  # by a warning's code, the gravest first
    "no_site_allowed": "No listed site meets the study's constraints.",
    "worst_air_excluded": "The town's worst air is on land that the study rules out.",
    "source_lacks_pollutant": "Some sources have no figure for this pollutant, and are left out.",
    "pollutants_lie_apart": "The sensors cannot see a source that makes some places much worse.",
    "unusual_emission": "Some emissions are far from what is usual for a town of this size.",
    "unusual_town_fuel": "The fuel that homes burn is far from what is usual.",
    "unlike_census": "The inventory and the census disagree on how many homes have fires.",
    "speed_temperature_swapped": "The weather's speeds and temperatures may have been swapped.",
    "zone_against_sun": "The weather record's clock may be wrong, so its nights may be days.",
    "hours_from_zero": "The times in one record may all be an hour early.",
    "old_record": "The monitoring record is old, and may not describe today's air.",
    "monitor_beyond_edge": "A monitor beyond the edge of the study area was taken as the town's.",
    "site_astray": "A listed site seems to be in the wrong place, and was not considered.",
    "two_towns": "The study area may take in two separate towns.",
    "monitors_outside": "A monitor outside the study area was not considered.",
    "sites_outside": "At least one listed site is outside the study area, and was not considered.",
    "sensors_no_pattern": "The differences among the sensors may be no more than noise.",
    "sensor_flagged": "The readings of at least one sensor could not be used.",
    "instrument_step": "A monitor's instrument seems to have changed, so its trend may be false.",
    "borrowed_mix": "The projection takes its mix of old and new burners from another town.",
}
# The summary says these in its own words.
_SAID_ALREADY = {"terrain_disagrees", "monitor_fails_constraint", "sensors_contradict_model"}
_TOPICS = {
    "inventory": "the emissions",
    "areas": "the map layers",
    "census": "the census counts",
    "weather": "the weather record",
    "terrain": "the elevation data",
    "sites": "the sites",
    "sensors": "the sensors",
    "measurements": "the monitoring record",
}


def weakest_point(stages: Stages, siting: Siting, trials: pd.DataFrame) -> str:
    """The one finding that a reader should weigh against the choice."""
    choice = siting.decision.choice
    return next(_weak_points(stages, siting, choice, trials[choice.row])) if choice else ""


def _weak_points(stages: Stages, siting: Siting, choice: Place, shares: pd.Series) -> Iterator[str]:
    """The gravest first. `shares` are the choice's, in each trial."""
    decision, least = siting.decision, siting.options.robustness.good_enough_share
    what = subject(decision, peak="today's peak")
    doubts = [text for code, text in _DOUBTS.items() if code in decision.doubts]
    if siting.air.doubts.grave:
        yield from doubts
    if stages.sensors and stages.sensors.correction and stages.sensors.contradicts_model:
        yield "The sensors read lower where the model is higher, so the map is unsure elsewhere."
    yield from _against_the_record(stages, siting)
    if round(choice.share_of_worst, 2) < least:
        why = "is chosen only because the peak may be elsewhere"
        if choice.kind == "monitor":
            why = "is kept only because it has not been shown to be poor"
        yield f"{what.capitalize()} scores under the {least:.0%} that is good enough, and {why}."
    shares = shares.sort_values()
    failing = shares[(shares.round(2) < least) & (shares < choice.share_of_worst - _CLEARLY_LOWER)]
    falls = pd.Series(
        [
            f"{case}, {what} falls to {percent(share)} of the peak, which is not good enough."
            for (_, case), share in failing.items()
        ],
        failing.index,
    )
    weighty = (failing < least - _CLEARLY_LOWER) & ~failing.index.isin(_OTHER_MODELS, level=0)
    yield from falls[weighty]
    if (near := decision.fallback) and choice.kind == "peak" and near.chance >= KEEP_ABOVE:
        chance = chance_in_words(near.chance)
        yield f"The chance that {mention(near)} is good enough after all is {chance}."
    yield from doubts
    yield from falls
    if decision.basis == "model":
        yield "No survey of sensors has checked the model's pattern across this town."
    yield "The survey covers only the places and the weeks that it sampled."


def _against_the_record(stages: Stages, siting: Siting) -> Iterator[str]:
    """A monitor that the model passes over may have measured the town's worst days all the same."""
    record, choice = stages.record, siting.decision.choice
    if record is None or choice is None or siting.monitors is None:
        return
    years = record.compliance.query("pollutant == @record.pollutant and complete")
    counts = years.pivot(index="year", columns="name", values="exceedances")
    kept = choice.name if choice.kind == "monitor" else None
    for monitor in siting.monitors.itertuples():
        pair = list(dict.fromkeys(filter(None, [monitor.name, kept])))
        both = counts.reindex(columns=pair).dropna().tail(YEARS_JUDGED)
        own, other = int(both[monitor.name].sum()), int(both[kept].sum()) if kept else 0
        if own > max(other, len(both)):
            when = "from {} to {}" if len(both) > 1 else "in {}"
            days = record.exceedances.query(
                "name == @monitor.name and pollutant == @record.pollutant and not exempt"
            )["date"]
            days = days[days.dt.year.isin(both.index)]
            outside = (~days.dt.month.isin(record.winter_months)).sum()
            other_seasons = f" Of its {own}, {outside} were not in winter." * bool(outside > 1)
            beside = f", against {other} at '{kept}'," * bool(kept)
            yield (
                f"The '{monitor.name}' monitor was over the limit on {own} days "
                f"{when.format(*both.index[[0, -1]])}{beside} though it scores "
                f"{percent(monitor.share_of_highest)} of the peak.{other_seasons} The model covers "
                "only the study's sources in cold, still hours. That monitor is still needed, and "
                "the cause of its high days should be looked into."
            )


def cautions(notes: list[Note], appendix: str) -> str:
    """What the run's warnings mean for a reader or, failing that, what they are about."""
    warnings = [note for note in warnings_among(notes) if note.code not in _SAID_ALREADY]
    if not warnings:
        return ""
    codes = {note.code for note in warnings}
    told = [code for code in _CAUTIONS if code in codes][:_CAUTIONS_SHOWN]
    others = (_TOPICS.get(note.topic, "the study") for note in warnings if note.code not in told)
    topics = listed(dict.fromkeys(others))
    rest = f"There is {'also ' * bool(told)}reason to check {topics} before relying on this report."
    said = (_CAUTIONS[code] for code in told)
    return sentences(*said, topics and rest, f"{appendix} has the details.")
