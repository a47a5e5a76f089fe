"""Print the table in docs/validation.md: what each part of the night model adds.

python scripts/compare_models.py DATA_FOLDER
"""

import sys
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd
import shapely

import airshed
from airshed.dispersion.hills import VENTILATION, Hills
from airshed.dispersion.model import Model
from airshed.dispersion.station import compare_with_station
from airshed.results import Weather
from airshed.siting.result import Siting

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
import real_studies

NO_LAYER, NO_COLD, NO_LINGERING = (
    {"layer_depth_m": 10_000},
    {"heating_below_c": -50},
    {"half_life_hours": 0},
)
NO_SPREAD = {"spread_ms": 0}
PARTS: dict[str, dict[str, Any]] = {
    "The plume model": {"model": "plume"},
    "A longer night and a smooth day": NO_LAYER | NO_COLD | NO_LINGERING,
    "+ burning that follows the cold": NO_LAYER | NO_LINGERING,
    "+ smoke that lingers": NO_LAYER | NO_SPREAD,
    "+ the shallow layer": NO_SPREAD,
    "+ lingering smoke spreads: the night model": {},
}
REFERENCES = {
    "aermod_case": ("rangiora_aermod.csv", "aermod_ug_m3"),
    "wainuiomata": ("wainuiomata_calpuff.csv", "flat_ug_m3"),
}


def main(data: Path) -> None:
    warnings.simplefilter("ignore")
    for name in ("rangiora", "glen_eden", *REFERENCES):
        with TemporaryDirectory() as folder:
            stages = airshed.run(getattr(real_studies, name)(data, Path(folder))).stages
        siting, weather = stages.siting, stages.weather
        assert siting
        assert weather
        print(f"\n{name}")
        for part, settings in PARTS.items():
            dispersion = airshed.Dispersion(**settings)
            model = Model.of(
                *(siting.model.gridded, siting.options.pollutant, weather.hours),
                *(dispersion, siting.options.episodes.months),
            )
            figures = (
                in_space(model, siting, data, name)
                if name in REFERENCES
                else in_time(model, weather)
            )
            print(f"  {part:40}", figures)


def in_time(model: Model, weather: Weather) -> str:
    station = compare_with_station(model, "pm25", weather.station)
    assert station
    return "; ".join(
        f"{row.count} {row.Index}: r {row.r:.3f}, ratio {row.ratio:.2f}, "
        f"within a factor of two {row.within_factor_of_two:.0%}"
        for row in station.skill.itertuples()
    )


def in_space(model: Model, siting: Siting, data: Path, name: str) -> str:
    file, column = REFERENCES[name]
    both = siting.sites.merge(pd.read_csv(data / "reference" / file), on="name")
    xy = shapely.get_coordinates(both.geometry)
    scores, theirs = pd.Series(model.scores(xy)), both[column]
    text = (
        f"rank correlation {scores.corr(theirs, 'spearman'):.3f}, ratio "
        f"{scores.mean() / theirs.mean():.2f}, "
        f"first site {theirs[scores.idxmax()] / theirs.max():.0%}"
    )
    if siting.air.hilly:
        hills = Hills.of(model, siting.air.hilly.hills.terrain, siting.lived)
        hilly = hills.describe(model.receptors(xy))["score_terrain_ug_m3"]
        ventilated = scores / (1 + VENTILATION * hills.terrain.mean_slope(xy))
        for part, values in {"flat": scores, "ventilated": ventilated, "drifting": hilly}.items():
            text += f"; {part} {values.corr(both['terrain_relative'], 'spearman'):.3f}"
    return text


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
