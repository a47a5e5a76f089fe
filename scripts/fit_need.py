"""Fit winter PM2.5 to the wood burners near LAWA's monitors, and test it with each town left out.

python scripts/fit_need.py DATA_FOLDER [--write]

With --write, the fit replaces src/airshed/measurements/need.toml.
"""

import json
import sys
import warnings
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from airshed.errors import raise_all
from airshed.ledger import Ledger
from airshed.measurements import need
from airshed.measurements.compliance import WINTER, exceeds
from airshed.readers.study_file import validate
from airshed.spatial.census import counts_inside
from airshed.steps.inputs import read_town
from airshed.study import Study

MANY_HOMES = 500  # a round number near the median monitor
FEWEST_WINTER_DAYS = 240  # about two winters
DAYS_IN_WINTER = 123
BASINS = ("Arrowtown", "Clyde", "Cromwell", "Milton")
Z_90 = 1.645


def monitors(data: Path) -> pd.DataFrame:
    """Each monitor's town, burners within 1 km, winter PM2.5 and PM10 exceedances a winter."""
    keys = {
        "inventory": {"heating": {"kg_per_household": {"wood": 17}, "factors": "dargaville-2023"}},
        "areas": {"file": data / "national/sa1_2018_polygons.gpkg"},
        "census": {"file": data / "national/sa1_2018_heating_fuel_2006_2013_2018.csv"},
    }
    country = read_town(validate(Study, keys, None), Ledger(), problems := [])
    raise_all(problems)
    areas = country.areas
    counts = counts_inside(areas, country.census, country.census_rules, as_counted=True)[["wood"]]
    days = pd.read_csv(data / "monitors/lawa_daily_pm_2016-2022.csv.gz", parse_dates=["date"])
    table = days.groupby("site_name")[["town", "longitude", "latitude"]].first()
    points = gpd.GeoSeries.from_xy(table["longitude"], table["latitude"], crs=4326).to_crs(2193)
    table["homes"] = need.homes_within(areas, counts, points.to_numpy())["wood"].to_numpy()
    # LAWA gives suburbs as towns, and a city must be left out whole.
    nearest = areas.sindex.nearest(points, return_all=False)[1]
    table["urban_area"] = areas["UR2018_V1_00_NAME"].to_numpy()[nearest]
    winter = days[days["date"].dt.month.isin(WINTER)]
    pm25, pm10 = (
        winter[winter["indicator"] == name].groupby("site_name")["ug_m3"]
        for name in ("PM2.5", "PM10")
    )
    table["pm25"] = pm25.mean()[pm25.size() >= FEWEST_WINTER_DAYS]
    table["exceedances"] = pm10.agg(lambda ug_m3: exceeds(ug_m3, 50).mean() * DAYS_IN_WINTER)
    kinds = pd.read_csv(data / "sites/existing_monitors.csv", index_col="site_name")["site_type"]
    table["residential"] = kinds.reindex(table.index).fillna("Residential").str.contains("Resid")
    return table


def fit(table: pd.DataFrame) -> dict[str, Any]:
    """The line, its errors with each urban area left out, and how often PM10 is exceeded."""
    known = table.dropna(subset="pm25")
    slope, intercept = np.polyfit(known["homes"], known["pm25"], 1)
    predicted = pd.Series(np.nan, known.index)
    for town, own in known.groupby("urban_area"):
        others = known[known["urban_area"] != town]
        line = np.polyfit(others["homes"], others["pm25"], 1)
        predicted[own.index] = np.polyval(line, own["homes"])
    log_errors = np.log(known["pm25"] / predicted)
    half_range = Z_90 * np.sqrt((log_errors**2).mean())
    homely = table[table["residential"]].dropna(subset="exceedances")
    many, over = homely["homes"] > MANY_HOMES, homely["exceedances"] > 1
    basins = table[table["town"].isin(BASINS)]
    return {
        "intercept_ug_m3": round(intercept, 2),
        "ug_m3_per_home": round(slope, 5),
        "range_factor": round(np.exp(half_range), 2),
        "left_out_error_ug_m3": round(np.sqrt(((known["pm25"] - predicted) ** 2).mean()), 1),
        "left_out_r": round(predicted.corr(known["pm25"]), 2),
        "error_of_the_mean_ug_m3": round(known["pm25"].std(), 1),
        "inside_range": int((abs(log_errors) <= half_range).sum()),
        "towns": known["urban_area"].nunique(),
        "many_homes": MANY_HOMES,
        "breaching_with_many": [int((over & many).sum()), int(many.sum())],
        "breaching_with_few": [int((over & ~many).sum()), int((~many).sum())],
        "basins": list(BASINS),
        "basin_homes": basins["homes"].agg(["min", "max"]).round().astype(int).tolist(),
        "basin_exceedances": basins["exceedances"].agg(["min", "max"]).round().astype(int).tolist(),
        "monitors": [
            [_label(row.Index, row.town, known), round(row.homes), round(row.pm25, 1)]
            for row in known.sort_values("homes").itertuples()
        ],
    }


def _label(site: str, town: str, known: pd.DataFrame) -> str:
    """A town's name stands for its smokiest monitor, and any other goes by its own."""
    return town if known[known["town"] == town]["pm25"].idxmax() == site else site.split(" (")[0]


def main(data: Path, write: bool) -> None:
    warnings.simplefilter("ignore")
    lines = [
        "# Written by scripts/fit_need.py, from LAWA's daily PM10 and PM2.5 of 2016 to 2022 and",
        "# Stats NZ's 2018 census. Each monitor has its town, the homes with a wood burner within",
        "# 1 km, and its mean PM2.5 of May to August in µg/m³.",
        *(
            f"{key} = {json.dumps(value, ensure_ascii=False)}".replace("], [", "],\n    [")
            for key, value in fit(monitors(data)).items()
        ),
    ]
    print(text := "\n".join(lines))
    if write:
        Path(need.__file__).with_suffix(".toml").write_text(text + "\n", encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), "--write" in sys.argv)
