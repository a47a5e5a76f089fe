"""How the choice of site moves when an assumption is changed."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from airshed.agreement import correlation
from airshed.dispersion.model import Model
from airshed.dispersion.receptors import Case, Receptors
from airshed.glossary import POLLUTANTS
from airshed.reuse import recalled
from airshed.siting.doubts import winter_of
from airshed.siting.settings import Robustness
from airshed.weather.analysis import is_record
from airshed.weather.episodes import is_episode
from airshed.weather.settings import Episodes

TURN_DEG = 30

# By its code, each changed assumption's `test` and `case` in the tables. {} is its `detail`.
_LABELS = {
    "wind_below": ("Thresholds", "Wind below {} m/s"),
    "colder_than": ("Thresholds", "Colder than {} °C"),
    "one_winter": ("Winter", "{} alone"),
    "wind_turned": ("Stated wind", "Turned {}"),
    "half_speed": ("Stated wind", "Half the speed"),
    "twice_speed": ("Stated wind", "Twice the speed"),
    "rural_curves": ("Dispersion", "Rural curves"),
    "urban_curves": ("Dispersion", "Urban curves"),
    "plume_model": ("Dispersion", "The plume model"),
    "night_model": ("Dispersion", "The night model"),
    "no_plume_rise": ("Dispersion", "No assumed plume rise"),
    "pollutant": ("Pollutant", "{}"),
    "density_alone": ("Method", "Emission density alone"),
    "highest_day": ("Highest days", "The highest day"),
    "second_highest_day": ("Highest days", "The second-highest day"),
    "terrain": ("Terrain", "Slopes and drift"),
    "without_sensors": ("Sensors", "The model alone"),
}

Cases = Iterator[tuple[str, str, Case]]  # each change's code, its detail and its plumes


def labelled(table: pd.DataFrame) -> pd.DataFrame:
    """The table with `test` and `case` first, in place of `code` and `detail`."""
    labels = [
        (_LABELS[code][0], _LABELS[code][1].format(detail))
        for code, detail in zip(table["code"], table["detail"], strict=True)
    ]
    rest = table.drop(columns=["code", "detail"])
    return pd.DataFrame(labels, table.index, ["test", "case"]).join(rest)


def alternative_scores(
    model: Model, receptors: Receptors, episodes: Episodes
) -> tuple[np.ndarray, pd.DataFrame]:
    """The scores by (site, layer), and by site for each changed (`code`, `detail`, `hours`)."""
    cases = {
        (code, detail, case.chosen.sum()): case
        for code, detail, case in recalled(
            (_cases, model, episodes), lambda: [*_cases(model, episodes)]
        )
        if case.chosen.any()
    }
    per_kg, *changed = receptors.means([model.case(), *cases.values()])
    scores = {
        label: by_layer @ model.kg_per_day for label, by_layer in zip(cases, changed, strict=True)
    }
    for other, kg_per_day in _other_pollutants(model):
        scores["pollutant", POLLUTANTS[other], model.episode.sum()] = per_kg @ kg_per_day
    table = pd.DataFrame(scores).rename_axis(columns=["code", "detail", "hours"])
    return per_kg * model.kg_per_day, table


def compare_choices(
    alternatives: pd.DataFrame, places: pd.DataFrame, recorded: bool, robustness: Robustness
) -> pd.DataFrame:
    """For each case, the model's best site, and how its usual first site fares beside that.

    The order `holds` if the first site is near enough to that case's best to tie with it.
    """
    alternatives = alternatives.copy()
    alternatives["density_alone", "", 0] = places["local_density_kg_day_km2"]
    scores, sites = alternatives[places["contends"]].T, places[places["contends"]]
    first = sites["score_ug_m3"].idxmax()
    share = (scores[first] / scores.max(axis=1)).fillna(1)
    ranks, study_ranks = scores.rank(axis=1).to_numpy(), sites["score_ug_m3"].rank()
    first_ranks = scores.rank(axis=1, ascending=False, method="min")[first]
    table = pd.DataFrame(
        {
            "best_site": scores.idxmax(axis=1).map(sites["name"]),
            "first_site_rank": first_ranks.astype(int),
            "first_site_share": share,
            "holds": share >= 1 - robustness.tie_percent / 100,
            "rank_correlation": [correlation(pd.Series(row), study_ranks) for row in ranks],
        }
    )
    table = labelled(table.reset_index())
    return table.assign(hours=table["hours"].astype("Int64").where(recorded & (table["hours"] > 0)))


def _other_pollutants(model: Model) -> Iterator[tuple[str, np.ndarray]]:
    """Those whose totals are whole enough for a site to lead on, with each layer's kg/day."""
    allocation = model.gridded.allocation
    winter = allocation.kg_per_day.xs("winter", axis=1, level="period")
    # CO2 is in inventories, but no monitor is sited for it.
    for other, kg_per_day in winter.drop(columns=[model.pollutant, "co2"], errors="ignore").items():
        major = {"heating"} if other.startswith("pm") else {"heating", "traffic"}
        counted = set(allocation.layers.loc[kg_per_day.notna(), "sector"])
        if kg_per_day.any() and counted >= {*major, *model.sectors} - {"other"}:
            yield other, kg_per_day.fillna(0).to_numpy()


def _cases(model: Model, episodes: Episodes) -> Cases:
    hours, dispersion = model.hours, model.dispersion
    if is_record(hours):
        yield from _threshold_cases(model, episodes)
        yield from _winter_cases(model, episodes)
    else:
        for turn_deg, way in ((-TURN_DEG, "anticlockwise"), (TURN_DEG, "clockwise")):
            yield "wind_turned", f"{TURN_DEG}° {way}", model.case(turn_deg=turn_deg)
        for factor, code in ((0.5, "half_speed"), (2, "twice_speed")):
            scaled = hours.assign(wind_speed_ms=hours["wind_speed_ms"] * factor)
            yield code, "", replace(model, hours=scaled).case()
    curves = "rural" if dispersion.curves == "urban" else "urban"
    yield f"{curves}_curves", "", model.changed(curves=curves).case()
    other = "plume" if dispersion.night else "night"
    yield f"{other}_model", "", model.changed(model=other).case()
    if model.stacks_with_assumed_rise:
        yield "no_plume_rise", "", model.changed(exit_speed_ms=0).case()


def _threshold_cases(model: Model, episodes: Episodes) -> Cases:
    wind_ms, temperature_c = episodes.wind_below_ms, episodes.temperature_below_c
    for key, values, code in [
        ("wind_below_ms", (wind_ms / 2, wind_ms * 1.5), "wind_below"),
        ("temperature_below_c", (temperature_c - 5, temperature_c + 5), "colder_than"),
    ]:
        for value in values:
            chosen = is_episode(model.hours, episodes.model_copy(update={key: value}))
            yield code, f"{value:g}", model.case(chosen)


def _winter_cases(model: Model, episodes: Episodes) -> Cases:
    winter = winter_of(model.hours.index, episodes.months)
    if len(years := np.unique(winter[model.episode])) > 1:
        for year in years:
            yield "one_winter", str(year), model.case(model.episode & (winter == year))
