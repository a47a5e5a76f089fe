"""What the monitors measured and whether the town needs one: a page, and an appendix."""

import pandas as pd

from airshed.errors import counted, listed
from airshed.glossary import MONTHS, POLLUTANTS, day_in_words
from airshed.measurements import years
from airshed.measurements.compliance import last_12_months, rounded
from airshed.measurements.need import BurnerEstimate, monitored_towns
from airshed.measurements.result import Measurements
from airshed.outputs.report.model import (
    Blocks,
    Bullets,
    Columns,
    Heading,
    Paragraph,
    Pictures,
    Table,
    column_table,
)
from airshed.outputs.wording.need import (
    BASINS,
    STATUSES,
    burners_in_words,
    may_be_a_basin,
    need_in_brief,
    other_findings,
    verdict_in_words,
)
from airshed.results import Stages

_MOST_MONITORS, _MOST_DAYS = 4, 30  # in a table of every year, and of the latest exceedances
_LEVEL, _DAY = "{:.1f}".format, lambda ug_m3: f"{rounded(ug_m3):.0f}"
_MONITOR_YEAR: Columns = {"name": ("Monitor", str), "year": ("Year", str)}
_CAPTURE: Columns = {"capture_percent": ("Data (%)", lambda percent: f"{percent // 1:.0f}")}
_HIGHEST: Columns = {
    "highest_ug_m3": ("Highest day", _DAY),
    "second_highest_ug_m3": ("Second highest", _DAY),
    "exceedances": ("Exceedances", str),
    "breaches": ("Breaches", str),
}
_MEANS: Columns = {"mean_ug_m3": ("Mean", _LEVEL), "winter_mean_ug_m3": ("Winter mean", _LEVEL)}


def measurements_summary(record: Measurements, pictures: Pictures) -> Blocks:
    """The rest of page one, for a study of the record alone."""
    yield Bullets(other_findings(record))
    yield pictures.get("calendar" if record.exceedances.empty else "exceedances_by_year")
    yield Paragraph("This paraphrases the regulations, and is not a legal finding.", "note")


def measurements_body(stages: Stages, pictures: Pictures) -> Blocks:
    """The finding, one table and one figure. Nothing if there are no grounds for one."""
    record, need = stages.record, stages.need
    if record is None:
        if need and need.burners:
            yield Heading("The need for a monitor")
            yield from _burners(need.burners, may_be_a_basin(stages), pictures)
        return
    yield Heading("What has been measured")
    if need and len(record.airsheds) > 1:
        yield Paragraph(f"{need_in_brief(stages)} {_rule(record)}")
        yield _airsheds(record)
    else:
        verdicts = [verdict_in_words(verdict, record) for verdict in record.verdicts]
        yield Paragraph(" ".join([_rule(record), *verdicts]))
        table = record.compliance.query("pollutant == @record.pollutant")
        table = table.tail(years.YEARS_JUDGED) if table["name"].nunique() == 1 else _latest(table)
        yield _years(table, record.pollutant, _CAPTURE | _MEANS | _HIGHEST)
        yield Paragraph(" ".join(other_findings(record)))
    if need and need.grounds == "burners" and need.burners:
        yield from _burners(need.burners, may_be_a_basin(stages), pictures)
    else:
        yield pictures.get("calendar" if record.exceedances.empty else "exceedances_by_year")


def measurements_appendix(stages: Stages, pictures: Pictures) -> Blocks:
    """Every year, the guidelines, the trends and the rules. Nothing without a record."""
    if (record := stages.record) is None:
        return
    yield Heading("The monitoring record")
    yield Paragraph(_method(record))
    yield pictures.get("exceedances_by_year")
    yield pictures.get("calendar")
    yield _latest_exceedances(record)
    yield Heading("Each year, and the guidelines", 2)
    yield Paragraph(
        "The World Health Organization's figures of 2021 are guidelines, not standards, and "
        "going over one is no breach. They allow three or four days a year over the daily figure. "
        f"The national guideline for a year's mean PM10 is {years.NATIONAL_ANNUAL_PM10_UG_M3} "
        "µg/m³."
    )
    for pollutant, table in record.compliance.groupby("pollutant"):
        daily, annual = years.WHO_DAILY_UG_M3[pollutant], years.WHO_ANNUAL_UG_M3[pollutant]
        guidelines: Columns = {
            "mean_ug_m3": ("Mean", _LEVEL),
            "mean_over_who_guideline": (
                f"Mean over WHO's {annual}",
                lambda over: "Yes" if over else "No",
            ),
            "days_over_who_guideline": (f"Days over WHO's {daily}", str),
        }
        table = table if table["name"].nunique() <= _MOST_MONITORS else _latest(table)
        highest = {key: _HIGHEST[key] for key in ("highest_ug_m3", "exceedances")}
        yield _years(table, pollutant, _CAPTURE | highest | guidelines)
    yield from _trends(record, pictures)


def _rule(record: Measurements) -> str:
    return " ".join(
        f"A day's mean {POLLUTANTS[pollutant]} over {rule.limit_ug_m3:g} µg/m³ is an exceedance. "
        f"An airshed is allowed {rule.allowed or 'none'} in any 12 months, and each further one is "
        "a breach."
        for pollutant, rule in record.rules.items()
    )


def _method(record: Measurements) -> str:
    winter = listed((list(MONTHS.values())[month - 1] for month in record.winter_months), 12)
    return (
        "A day runs from midnight to midnight in standard time, and needs 75% of its hours. It is "
        "rounded to a whole number, halves up, before it is set against the limit (Ministry for "
        "the Environment, 2009). A mean needs 75% of its days. A complete year also needs 75% of "
        f"its winter, which is {winter}. A record meets the standard only if its last "
        "12 months are complete and its last five years hold no breach. Exempted days are not "
        "counted as exceedances, but stay in the means and highest days. This report paraphrases "
        "the National Environmental Standards for Air Quality (2004), and is not a legal finding."
    )


def _latest(table: pd.DataFrame) -> pd.DataFrame:
    """Each monitor's last complete year or, failing one, its last."""
    return table.sort_values(["name", "complete", "year"]).groupby("name").tail(1)


def _years(table: pd.DataFrame, pollutant: str, columns: Columns) -> Table:
    names, label = table["name"].unique(), POLLUTANTS[pollutant]
    caption = f"{label} at {names[0] if len(names) == 1 else 'each monitor'}, in µg/m³."
    caption += " A year marked * is not complete." * (not table["complete"].all())
    table = table.assign(
        year=table["year"].astype(str) + table["complete"].map({True: "", False: "*"})
    )
    table = table.drop(columns=["name"] * (len(names) == 1)).dropna(axis="columns", how="all")
    return column_table(caption, table, _MONITOR_YEAR | columns)


def _airsheds(record: Measurements) -> Table:
    table = pd.DataFrame(map(vars, record.verdicts)).sort_values(
        "breaches", ascending=False, kind="stable"
    )
    table[["exceedances", "breaches"]] = (
        table[["exceedances", "breaches"]].astype("Int64").mask(table["status"] == "no_standard")
    )
    columns: Columns = {
        "airshed": ("Airshed", str),
        **({"pollutant": ("Of", POLLUTANTS.__getitem__)} if len(record.rules) > 1 else {}),
        "status": ("Standard", STATUSES.__getitem__),
        "last_day": ("Record ends", "{:%b %Y}".format),
        "exceedances": ("Exceedances", str),
        "breaches": ("Breaches", str),
        "last_breach": ("Last breach", "{:%b %Y}".format),
    }
    return column_table("Each airshed in the last five years of its record.", table, columns)


def _latest_exceedances(record: Measurements) -> Table | None:
    """With the time, place and extent that the notice of a breach must give."""
    days = record.exceedances.set_index("date").sort_index(kind="stable")
    days = last_12_months(days, record.days["date"].max()).reset_index()
    if days.empty or len(record.airsheds) > 1:
        return None
    counts = days["airshed_breach"].map({True: "Breach", False: "Permitted"})
    columns: Columns = {
        "date": ("Day", day_in_words),
        "name": ("Monitor", str),
        "pollutant": ("Of", POLLUTANTS.__getitem__),
        "ug_m3": ("µg/m³", _DAY),
        "counts": ("For the airshed", str),
    }
    which = f"The latest {_MOST_DAYS} of the {len(days)}" if len(days) > _MOST_DAYS else "The"
    days = days.assign(counts=counts.mask(days["exempt"], "Exempted")).tail(_MOST_DAYS)
    return column_table(f"{which} exceedances of the record's last 12 months.", days, columns)


def _trends(record: Measurements, pictures: Pictures) -> Blocks:
    lacking = record.trends[record.trends["ug_m3_per_year"].isna()]
    names = (f"{POLLUTANTS[row.pollutant]} at {row.name}" for row in lacking.itertuples())
    yield Heading("Trends", 2)
    yield Paragraph(
        "By LAWA's method (draft guidance, 2023), a trend is the Theil-Sen slope of monthly means "
        "with the seasons taken out. It covers up to ten years, of which six must be complete, and "
        "spans no known change of instrument that lacks a correction. Its interval is widened here "
        "because neighbouring months are alike."
        + f" There is not enough data for {listed(names, 4)}."
        * bool(len(lacking))
    )
    yield pictures.get("trend")
    if len(record.winters):
        yield Paragraph(
            "Cold, still winters are smokier. To allow for that, winter days were sorted into 15 "
            "classes by wind and temperature, and each winter was given the record's usual mix."
        )
        yield pictures.get("winters")


def _burners(burners: BurnerEstimate, basins: bool, pictures: Pictures) -> Blocks:
    fit = monitored_towns()
    (many, of_many), (few, of_few) = fit["breaching_with_many"], fit["breaching_with_few"]
    coal = burners.coal_homes_within_1_km
    yield Paragraph(
        f"{burners_in_words(burners)} The estimate is a line through {len(fit['monitors'])} "
        f"monitors. With each town left out in turn, its typical error was "
        f"{fit['left_out_error_ug_m3']} µg/m³."
        + f" It takes no account of the {counted(coal, 'home')} there with coal."
        * (coal > max(burners.wood_homes_within_1_km / 10, 10))
    )
    yield pictures.get("need")
    worse = "{} {} average {} to {} exceedances a winter with only {} to {} burners. ".format(
        BASINS, listed(fit["basins"]), *fit["basin_exceedances"], *fit["basin_homes"]
    )
    yield Paragraph(
        f"Breaches are harder to foresee. Of {of_many} monitors among homes with over "
        f"{fit['many_homes']} wood burners within 1 km, {many} average more than one PM10 "
        f"exceedance a winter. So do {few} of the {of_few} with fewer. {worse * basins}Only "
        "measurement can settle it."
    )
