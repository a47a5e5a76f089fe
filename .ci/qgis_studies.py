"""Two more studies beside the demo in the given folder, for .ci/qgis. All in them is invented."""

import sys
from pathlib import Path

import geopandas as gpd
import pandas as pd
import tomlkit

folder = Path(sys.argv[1])
study = tomlkit.parse((folder / "study.toml").read_text(encoding="utf-8")).unwrap()
emissions = {key: study[key] for key in ("format", "inventory", "areas", "census")}
(folder / "emissions.toml").write_text(tomlkit.dumps(emissions), encoding="utf-8")

areas = gpd.read_file(folder / "results/airshed.gpkg", layer="areas")
homes = areas.nsmallest(len(areas) // 2, "area_km2").sample(12, random_state=1).centroid
places = homes.get_coordinates().set_axis(["easting", "northing"], axis=1)
rising_eastwards = 15 + places["easting"].rank()
readings = places.assign(name=[f"Sensor {n}" for n in range(12)], pm25_ug_m3=rising_eastwards)
readings.to_csv(folder / "readings.csv", index=False)
names = ['St Mary\'s <b>&</b> "Ōtautahi"', "[% 1 + 1 %]"]
pd.DataFrame(places[:2] + 30).assign(name=names).to_csv(folder / "monitors.csv", index=False)

del study["projection"]
study |= {
    "name": 'Tūrangi <b>&</b> "east"',
    "sensors": {"file": "readings.csv"},
    "survey": {"sensors": 8},
    "monitors": {"file": "monitors.csv"},
    "report": {"credit": "</rights> & [% 1 + 1 %]"},
}
(folder / "surveyed.toml").write_text(tomlkit.dumps(study), encoding="utf-8")
