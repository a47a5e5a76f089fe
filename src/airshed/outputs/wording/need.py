"""What the record shows, and whether the town needs a monitor."""

from collections import Counter

import numpy as np
import pandas as pd
import shapely

from airshed.errors import counted, listed
from airshed.glossary import POLLUTANTS, day_in_words
from airshed.measurements.compliance import Rule, rounded
from airshed.measurements.need import CLOSE, BurnerEstimate, monitored_towns
from airshed.measurements.result import Measurements
from airshed.measurements.years import WHO_ANNUAL_UG_M3, Verdict
from airshed.results import Stages
from airshed.weather.station import centre_of

ANSWERS = {
    "yes": "Yes",
    "likely": "Probably",
    "possible": "Possibly",
    "unlikely": "Probably not",
    "unknown": "This study cannot say",
}
STATUSES = {
    "breached": "Breached",
    "met": "Met",
    "not_enough_data": "Not enough data",
    "no_standard": "PM10 not measured",
}
_MOST_TRENDS = _MOST_AIRSHEDS = 3
_MILD_NORTH = shapely.box(172, -37, 176, -34)  # Northland and Auckland, in degrees
BASINS = "A town in a cold inland basin can have much worse air than its burners suggest."


def need_question(stages: Stages) -> str:
    """What `need_in_brief` answers."""
    several = stages.record and len(stages.record.airsheds) > 1
    return "Is the standard met?" if several else "Does the town need a monitor?"


def need_in_brief(stages: Stages) -> str:
    """The answer and its grounds, for page one. Blank if the study does not ask."""
    need, record = stages.need, stages.record
    if need is None:
        return ""
    if record and len(record.airsheds) > _MOST_AIRSHEDS:
        return _tally(record)
    if record and len(record.airsheds) > 1:
        return " ".join(
            f"{one.airshed}: {verdict_in_words(one, record)}" for one in record.verdicts
        )
    parts = [f"{ANSWERS[need.answer]}."]
    if record and need.verdict:
        parts.append(verdict_in_words(need.verdict, record))
    elif need.grounds == "none":
        parts.append("That takes a monitor's record, or the census's wood burners in New Zealand.")
    if need.grounds == "burners" and need.burners:
        parts[0] = f"{ANSWERS[need.answer]}, going by its burners and not by measurement."
        parts += [burners_in_words(need.burners), _breaching_alike(need.burners)]
        parts += [BASINS] * may_be_a_basin(stages)
    return " ".join(parts)


def may_be_a_basin(stages: Stages) -> bool:
    """Whether the town is outside Auckland and Northland, where all land is near a mild sea."""
    areas = stages.town.areas
    return areas is None or not shapely.contains_xy(_MILD_NORTH, *centre_of(areas))


def verdict_in_words(verdict: Verdict, record: Measurements) -> str:
    """One airshed against the standard."""
    label, rule = POLLUTANTS[verdict.pollutant], record.rules.get(verdict.pollutant)
    period = f"from {day_in_words(verdict.first_day)} to {day_in_words(verdict.last_day)}"
    standard = f"The daily {label} {'standard' if verdict.pollutant == 'pm10' else 'limit'}"
    if verdict.status == "no_standard":
        return "Only PM2.5 was measured, and the standard is for PM10."
    if verdict.last_breach:
        opening = standard if rule else "PM2.5 alone shows that the daily PM10 standard"
        own = record.compliance.query(
            "airshed == @verdict.airshed and year >= @verdict.first_day.year"
        )
        names = own.loc[own["exceedances"].fillna(0) > 0, "name"].unique()
        together = (
            f" That counts {listed(names, 3)} together, taking them to share one managed area."
            * (len(names) > 1)
        )
        text = (
            f"{opening} was breached on {counted(verdict.breaches, 'day')} {period}, most recently "
            f"on {day_in_words(verdict.last_breach)}.{together}"
        )
        if not verdict.latest_is_complete:
            return f"{text} There is not enough data for a full count, so there may have been more."
        return text + " Its last 12 months had no exceedance." * (not verdict.latest_exceedances)
    if verdict.status == "not_enough_data" or rule is None:
        seen = (
            counted(verdict.exceedances, "exceedance") if verdict.exceedances else "no exceedance"
        )
        return (
            f"There is not enough data to judge the standard: the record has {seen} in "
            f"{counted(verdict.valid_days, 'day')} {period}, but too few of its last 12 months or "
            "of their winter."
        )
    level = rounded(verdict.deciding_ug_m3 or 0)
    narrowly = ", but narrowly" * bool((verdict.deciding_ug_m3 or 0) >= CLOSE * rule.limit_ug_m3)
    return (
        f"{standard} was met where it was measured{narrowly}. The record has "
        f"{counted(verdict.complete_years, 'complete year')} {period}, and the "
        f"{deciding_in_words(rule)} of any 12 months was at most {level:.0f} µg/m³, against a "
        f"limit of {rule.limit_ug_m3:g}."
    )


def deciding_in_words(rule: Rule) -> str:
    """The day that must be within the limit."""
    rank = {0: "highest", 1: "second-highest", 2: "third-highest", 3: "fourth-highest"}
    return f"{rank.get(rule.allowed, 'highest unexcused')} day"


def _breaching_alike(burners: BurnerEstimate) -> str:
    """The standard is for days of PM10, so a winter's mean PM2.5 does not say enough."""
    fit = monitored_towns()
    side = "many" if burners.wood_homes_within_1_km > fit["many_homes"] else "few"
    breaching, monitors = fit[f"breaching_with_{side}"]
    return (
        f"Of {monitors} monitors with {'over' if side == 'many' else 'up to'} {fit['many_homes']} "
        f"such homes nearby, {breaching} exceed the PM10 limit over once in an average winter."
    )


def most_alike(homes: int) -> list[tuple[str, int, float]]:
    """The two monitors with the nearest count of burners: their towns, counts and winter PM2.5."""
    return sorted(monitored_towns()["monitors"], key=lambda monitor: abs(monitor[1] - homes))[:2]


def burners_in_words(burners: BurnerEstimate) -> str:
    """The town beside the monitored towns that are most like it."""
    homes, monitors = burners.wood_homes_within_1_km, monitored_towns()["monitors"]
    towns = listed(dict.fromkeys(town for town, _, _ in most_alike(homes)))
    beside = f"about as many as round the monitors in {towns}"
    if homes > 1.1 * monitors[-1][1]:
        beside = "more than round any monitor that it was compared with"
    return (
        f"Up to {round(homes, -1 if homes > 100 else 0):,} homes with wood burners lie within 1 km "
        f"in the densest neighbourhood, {beside}. That suggests a winter mean for the finer "
        "particles (PM2.5) of "
        f"about {burners.winter_pm25_ug_m3:.0f} µg/m³, probably between {burners.low_ug_m3:.0f} "
        f"and {burners.high_ug_m3:.0f}."
    )


def other_findings(record: Measurements) -> list[str]:
    """The trends, and the latest annual means beside the WHO's guidelines."""
    trends = record.trends.query("pollutant == @record.pollutant")
    found = trends.dropna(subset="ug_m3_per_year")
    of_both_sizes = record.trends.dropna(subset="ug_m3_per_year")
    told = of_both_sizes if len(found) and len(of_both_sizes) <= _MOST_TRENDS else found
    findings = [_trend(row) for _, row in (told if len(told) else trends[:1]).iterrows()]
    if len(found) > _MOST_TRENDS:
        slopes = found.loc[found["significant"], "ug_m3_per_year"]
        findings = [
            f"Of {len(found)} monitors with enough years for a trend, {(slopes < 0).sum()} show a "
            f"clear fall in {POLLUTANTS[record.pollutant]} and {(slopes > 0).sum()} a clear rise."
        ]
    for pollutant, years in record.compliance.dropna(subset="mean_ug_m3").groupby("pollutant"):
        worst = years.sort_values(["year", "mean_ug_m3"]).iloc[-1]
        several = (years["year"] == worst["year"]).sum() > 1
        highest, at = ("highest ", f", at {worst['name']},") if several else ("", "")
        findings.append(
            f"In {worst['year']} the {highest}mean {POLLUTANTS[pollutant]}{at} was "
            f"{worst['mean_ug_m3']:.1f} µg/m³, "
            f"{'over' if worst['mean_over_who_guideline'] else 'within'} the World Health "
            f"Organization's guideline of {WHO_ANNUAL_UG_M3[pollutant]}."
        )
    return findings


def _trend(row: pd.Series) -> str:
    subject = f"{POLLUTANTS[row['pollutant']]} at {row['name']}"
    if pd.isna(row["ug_m3_per_year"]):
        return f"There is not enough data for a trend in {subject}, which takes six complete years."
    years, slope = f"{row['first_year']} to {row['last_year']}", row["ug_m3_per_year"]
    interval = (
        f"95% interval {signed(row['low_ug_m3_per_year'])} to {signed(row['high_ug_m3_per_year'])}"
    )
    text = f"From {years}, {subject} shows no clear trend ({interval} µg/m³ a year)."
    if row["significant"]:
        way = "fell" if slope < 0 else "rose"
        least, most = sorted(row[["low_ug_m3_per_year", "high_ug_m3_per_year"]] * np.sign(slope))
        text = (
            f"From {years}, {subject} {way} by {abs(slope):.2f} µg/m³ a year (95% interval "
            f"{least:z.2f} to {most:.2f})."
        )
    return text + " A step in the readings makes that doubtful." * bool(row["suspected_step"])


def signed(value: float) -> str:
    """As in −0.35."""
    return f"{value:+z.2f}".replace("-", "−")


def _tally(record: Measurements) -> str:
    others = record.rules.keys() - {record.pollutant}  # PM2.5 with no limit stands in for PM10
    verdicts = [one for one in record.verdicts if one.pollutant not in others]
    counts, total = Counter(verdict.status for verdict in verdicts), len(record.airsheds)
    text = (
        f"Of {total} airsheds, {counts['breached']} breached the daily standard in the last five "
        f"years of their records, and {counts['met']} met it."
    )
    rest = total - counts["breached"] - counts["met"]
    return text + f" There is not enough data to judge the other {rest}." * bool(rest)
