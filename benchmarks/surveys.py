"""An invented survey of sensors, with a winter of one-minute readings."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd

LAYOUTS = {"long": "one long table", "wide": "one wide table", "files": "a file each"}
MINUTES = pd.date_range("2019-05-01", "2019-08-31 23:59", freq="min")


def write_survey(folder: Path, points: gpd.GeoSeries, layout: str) -> dict[str, Path | str]:
    """Write the readings into a new folder, and return the [sensors] section that reads them."""
    folder.mkdir()
    random = np.random.default_rng(0)
    names = pd.Index([f"Sensor {number}" for number in range(len(points))], name="name")
    degrees = points.to_crs(4326).get_coordinates().round(6).to_numpy()
    places = pd.DataFrame(degrees, names, ["longitude", "latitude"])
    places.to_csv(positions := folder / "places.csv")

    smokiness = np.repeat(random.lognormal(0, 0.7, len(MINUTES) // 60), 60)
    levels = 15 + 3 * (points.x - points.x.mean()).to_numpy() / points.x.std()
    values = smokiness[:, None] * levels * random.gamma(8, 1 / 8, (len(MINUTES), len(points)))
    times = pd.Index(MINUTES.strftime("%Y-%m-%d %H:%M:%S"), name="time")
    wide = pd.DataFrame(values.round(1), times, list(names))

    file = folder / "readings.csv"
    if layout == "wide":
        wide.to_csv(file)
        return {"file": file, "positions": positions, "pollutant": "pm25"}
    if layout == "long":
        for name in names:
            table = wide[name].to_frame("pm25_ug_m3")
            table = table.assign(name=name, **places.loc[name].astype(str))
            table.to_csv(file, mode="a", header=name == names[0])
        return {"file": file}
    (files := folder / "readings").mkdir()
    for name in names:
        wide[name].to_frame("pm25_ug_m3").to_csv(files / f"{name}.csv")
    return {"file": files, "positions": positions}
