"""Time a whole run on fifty sensors with a winter of one-minute readings, in three layouts.

python benchmarks/sensors.py DATA_FOLDER [long] [wide] [files]
"""

import sys
import tempfile
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
from measuring import command

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests"))
from studies import write_study  # noqa: E402

SENSORS = 50
MINUTES = pd.date_range("2019-05-01", "2019-08-31 23:59", freq="min")
TARGET_S, TARGET_GIB = 20, 2


def write_survey(folder: Path, town: Path, layout: str) -> dict[str, str]:
    """Invented readings, and the [sensors] section that reads them."""
    random = np.random.default_rng(0)
    points = gpd.read_file(town).sample(SENSORS, random_state=0).representative_point()
    names = [f"Sensor {number}" for number in range(SENSORS)]
    places = (
        points.to_crs(4326).get_coordinates().round(6).set_axis(["longitude", "latitude"], axis=1)
    )
    places = places.set_axis(pd.Index(names, name="name"))
    places.to_csv(folder / "places.csv")
    smokiness = np.repeat(random.lognormal(0, 0.7, len(MINUTES) // 60), 60)
    levels = 15 + 3 * (points.x - points.x.mean()).to_numpy() / points.x.std()
    values = (smokiness[:, None] * levels * random.gamma(8, 1 / 8, (len(MINUTES), SENSORS))).round(
        1
    )
    wide = pd.DataFrame(values, pd.Index(MINUTES.strftime("%Y-%m-%d %H:%M:%S"), name="time"), names)
    if layout == "wide":
        wide.to_csv(folder / "readings.csv")
        return {"file": "readings.csv", "positions": "places.csv", "pollutant": "pm25"}
    (folder / "readings").mkdir()
    for number, name in enumerate(names):
        table = wide[name].to_frame("pm25_ug_m3")
        if layout == "files":
            table.to_csv(folder / f"readings/{name}.csv")
        else:
            table = table.assign(name=name, **places.loc[name].astype(str))
            table.to_csv(folder / "readings.csv", mode="a", header=number == 0)
    return (
        {"file": "readings", "positions": "places.csv"}
        if layout == "files"
        else {"file": "readings.csv"}
    )


def main(data: Path, layouts: list[str]) -> None:
    town = data / "towns/rangiora_sa1_2018.gpkg"
    weather = {"files": [data / "weather/auckland_glen_eden_2016-2021.csv.gz"]}
    weather |= {"timezone": "+12:00", "overrule_timezone": True}
    for layout in layouts:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            study = write_study(
                folder,
                inventory={"totals": ROOT / "data/dargaville_totals.csv"},
                areas={"file": town},
                weather=weather,
                sites={"file": data / "sites/schools_directory.csv"},
                sensors=write_survey(folder, town, layout),
            )
            seconds, gib = command("run", study, repeats=1)
        met = "met" if seconds < TARGET_S and gib < TARGET_GIB else "missed"
        print(
            f"{SENSORS * len(MINUTES):,} readings, {layout}: {seconds:.1f} s, {gib:.2f} GiB, {met}"
        )


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), sys.argv[2:] or ["long", "wide", "files"])
