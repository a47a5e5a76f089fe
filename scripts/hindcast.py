"""Print the hindcasts in docs/validation.md: old inventories projected into measured years.

python scripts/hindcast.py DATA_FOLDER

Nothing here is fitted. Every run has the same scenario and background.
"""

import sys
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd

import airshed
from airshed.inventory.settings import Uncertainty
from airshed.measurements.compliance import Rule
from airshed.projection.outlook import outlook
from airshed.projection.record import measured_years, rollback_from
from airshed.projection.result import Projection

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT / "tests"))
from real_studies import COUNTS, POLYGONS  # noqa: E402
from studies import write_study  # noqa: E402

LAWA = "monitors/lawa_daily_pm_2016-2022.csv.gz"
RICHMOND = "monitors/richmond_daily_2006-2023.csv.gz"
SHARED = {
    "to_year": 2023,
    "background_ug_m3": 9,
    "scenarios": {"Turnover": {"burner_life_years": 20, "catch_up_years": 10}},
}
RULE = Rule(50, 1)
TAUPO_2008_UG_M3 = 76  # the highest day, in Environment Waikato's technical report 2009/04


def main(data: Path) -> None:
    warnings.simplefilter("ignore")
    lawa = pd.read_csv(data / LAWA, parse_dates=["date"]).query("indicator == 'PM10'")
    taupo(data, lawa.query("town == 'Taupo'").set_index("date")["ug_m3"])
    with TemporaryDirectory() as folder:
        richmond(data, Path(folder))
    others = lawa[~lawa["town"].isin(["Taupo", "Richmond"])].groupby("lawa_site_id")
    monitors = [rows.groupby("date")["ug_m3"].max().dropna() for _, rows in others]
    chances(monitors, winter_spread(monitors))


def taupo(data: Path, daily: pd.Series) -> None:
    """The town's own inventory of 2009."""
    print("Taupō, the highest day")
    start = {"base_year": 2009, "measured_ug_m3": TAUPO_2008_UG_M3}
    compare(
        ROOT / "examples/taupo/study.toml",
        town(data, "Taupo") | {"projection": SHARED | start},
        old_burner="Post 2004 wood burner",
        measured=daily.groupby(daily.index.year).max(),
        periods=[(2016, 2020), (2021, 2022)],
    )


def richmond(data: Path, folder: Path) -> None:
    """The homes of the 2006 census, with Upper Hutt's burners of that year."""
    daily = pd.read_csv(data / RICHMOND, parse_dates=["date"], index_col="date")["pm10"].dropna()
    second = daily.groupby(daily.index.year).apply(lambda year: year.nlargest(2).iloc[-1])
    start = {"base_year": 2006, "measured_ug_m3": round(second.loc[2006:2008].mean())}
    heating = {
        "kg_per_household": {"wood": 20, "coal": 10},
        "factors": "wainuiomata-upper-hutt-2006",
    }
    study = write_study(folder, name="Richmond", inventory={"heating": heating})
    keys = town(data, "Richmond") | {"projection": SHARED | start}
    keys["census"]["year"] = 2006
    print(f"Richmond, the second-highest day, from {start['measured_ug_m3']}")
    compare(
        study, keys, "Post 2001 wood burner", second, [(2011, 2015), (2016, 2020), (2021, 2023)]
    )


def town(data: Path, name: str) -> dict[str, Any]:
    areas = {"file": str(data / POLYGONS), "where": {"UR2018_V1_00_NAME": name}}
    return {"areas": areas, "census": {"file": str(data / COUNTS)}, "grid": {"cell_m": 200}}


def project(study: Path, keys: dict[str, Any], **changes: Any) -> Projection:
    results = airshed.run(study, keys | {"projection": keys["projection"] | changes})
    assert results.stages.projection
    return results.stages.projection


def compare(
    study: Path,
    keys: dict[str, Any],
    old_burner: str,
    measured: pd.Series,
    periods: list[tuple[int, int]],
) -> None:
    """The mean of each period's years, as each default is added."""
    steps: dict[str, dict[str, Any]] = {
        "The inventory's newest burner": {"leaving_percent_per_year": 0, "new_burner": old_burner},
        "A lawful burner": {"leaving_percent_per_year": 0},
        "+ the census rate": {},
    }
    rows = {}
    for step, changes in steps.items():
        projection = project(study, keys, **changes)
        years = projection.years.set_index("year")
        rows[step] = years["ug_m3"]
    rows |= {"  95% range, low": years["low_ug_m3"], "  high": years["high_ug_m3"]}
    table = pd.DataFrame(rows | {"Measured": measured})
    means = {f"{first}-{last}": table.loc[first:last].mean() for first, last in periods}
    print(pd.DataFrame(means).round().astype(int), projection.leaving.in_words, "", sep="\n")


def winter_spread(monitors: list[pd.Series]) -> float:
    """The scatter of each monitor's deciding day round its own exponential trend."""
    spreads = []
    for daily in monitors:
        years = measured_years(daily, RULE)
        logs = np.log(years.loc[years["complete"], "ug_m3"])
        if len(logs) >= 6:
            trend = np.polynomial.Polynomial.fit(logs.index, logs, 1)(logs.index.to_numpy())
            spreads.append(100 * np.expm1(np.std(logs - trend, ddof=2)))
    low, median, high = np.percentile(spreads, [25, 50, 75])
    print(
        f"Winters vary by {median:.1f}% (quartiles {low:.0f}, {high:.0f}; {len(spreads)} monitors)"
    )
    return round(median)


def chances(monitors: list[pd.Series], spread_percent: float) -> None:
    """The chance of meeting the standard next year, with steady emissions, and what happened."""
    rows = []
    for daily in monitors:
        record = measured_years(daily, RULE)
        for year in record.index[record["complete"]]:
            if year >= 2018 and year + 1 in record.index:
                steady = pd.DataFrame([[1.0, 1.0]], [("traffic", "")], [year, year + 1])
                known = record.loc[:year]
                rollback = rollback_from(daily[: str(year)], known, RULE, year, 0)
                _, outcome = outlook(steady, rollback, known, Uncertainty(), spread_percent)
                rows.append((outcome["chance_met"], not record["breach"][year + 1]))
    years = pd.DataFrame(rows, columns=["said", "met"])
    bands = years.groupby(pd.cut(years["said"], [0, 0.1, 0.5, 0.9, 1], include_lowest=True))
    print(bands.mean().round(2).assign(years=bands.size()))


if __name__ == "__main__":
    main(Path(sys.argv[1]).absolute())
