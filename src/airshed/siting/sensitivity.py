"""How the choice of site moves when an assumption is changed."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from airshed.agreement import correlation
from airshed.dispersion.kernels import Plumes
from airshed.dispersion.receptors import mean_concentrations
from airshed.dispersion.settings import Dispersion
from airshed.glossary import POLLUTANTS
from airshed.spatial.grid import Grid
from airshed.spatial.gridding import GriddedEmissions
from airshed.weather.analysis import is_record
from airshed.weather.episodes import is_episode
from airshed.weather.settings import Episodes

TURN_DEG = 30


class Case(NamedTuple):
    """One changed assumption, as plumes and the hours of them to average."""

    test: str
    case: str
    plumes: Plumes
    chosen: np.ndarray


def alternative_scores(
    gridded: GriddedEmissions, pollutant: str, xy: np.ndarray, plumes: Plumes, episodes: Episodes
) -> pd.DataFrame:
    """Scores with a row for each site and a column for each (`test`, `case`, `hours`)."""
    cases = [Case("", "", plumes, plumes.episode), *_cases(plumes, gridded.grid, episodes)]
    cases = [case for case in cases if case.chosen.any()]
    per_kg = mean_concentrations(gridded.unit_sources(), xy, [case[2:] for case in cases])
    winter = gridded.allocation.kg_per_day.xs("winter", axis=1, level="period").fillna(0)

    scores = {
        (case.test, case.case, case.chosen.sum()): by_layer @ winter[pollutant].to_numpy()
        for case, by_layer in zip(cases[1:], per_kg[1:], strict=True)
    }
    # CO2 is in inventories, but no monitor is sited for it.
    for other in winter.columns[winter.any()].drop([pollutant, "co2"], errors="ignore"):
        label = ("Pollutant", POLLUTANTS[other], plumes.episode.sum())
        scores[label] = per_kg[0] @ winter[other].to_numpy()
    return pd.DataFrame(scores).rename_axis(columns=["test", "case", "hours"])


def compare_choices(
    alternatives: pd.DataFrame, sites: pd.DataFrame, eligible: np.ndarray, tolerance: float
) -> pd.DataFrame:
    """For each case, the best eligible site, and how the study's first site fares beside it.

    The choice `holds` if the first site is within `tolerance` of that case's best.
    """
    scores, sites = alternatives[eligible].T, sites[eligible]
    first = sites["score_ug_m3"].idxmax()
    share = (scores[first] / scores.max(axis=1)).fillna(1)
    return pd.DataFrame(
        {
            "best_site": scores.idxmax(axis=1).map(sites["name"]),
            "first_site_rank": scores.rank(axis=1, ascending=False, method="min")[first].astype(
                int
            ),
            "first_site_share": share,
            "holds": share >= 1 - tolerance,
            "rank_correlation": [
                correlation(row.rank(), sites["score_ug_m3"].rank()) for _, row in scores.iterrows()
            ],
        }
    ).reset_index()


def _cases(plumes: Plumes, grid: Grid, episodes: Episodes) -> Iterator[Case]:
    hours, dispersion = plumes.hours[plumes.episode], plumes.dispersion

    def rerun(test: str, case: str, hours: pd.DataFrame, dispersion: Dispersion) -> Case:
        changed = Plumes.of(hours, grid, plumes.hourly_shares, dispersion)
        return Case(test, case, changed, changed.episode)

    if is_record(hours):
        yield from _threshold_cases(plumes, episodes)
        yield from _winter_cases(plumes, episodes)
    else:
        for turn_deg, way in ((-TURN_DEG, "anticlockwise"), (TURN_DEG, "clockwise")):
            turned = hours.assign(wind_from_deg=hours["wind_from_deg"] + turn_deg)
            yield rerun("Stated wind", f"Turned {TURN_DEG}° {way}", turned, dispersion)
        for factor, words in ((0.5, "Half the speed"), (2, "Twice the speed")):
            scaled = hours.assign(wind_speed_ms=hours["wind_speed_ms"] * factor)
            yield rerun("Stated wind", words, scaled, dispersion)
    curves = "rural" if dispersion.curves == "urban" else "urban"
    other = dispersion.model_copy(update={"curves": curves})
    yield rerun("Dispersion", f"{curves.capitalize()} curves", hours, other)


def _threshold_cases(plumes: Plumes, episodes: Episodes) -> Iterator[Case]:
    wind_ms, temperature_c = episodes.wind_below_ms, episodes.temperature_below_c
    for key, values, label in [
        ("wind_below_ms", (wind_ms / 2, wind_ms * 1.5), "Wind below {:g} m/s"),
        ("temperature_below_c", (temperature_c - 5, temperature_c + 5), "Colder than {:g} °C"),
    ]:
        for value in values:
            chosen = is_episode(plumes.hours, episodes.model_copy(update={key: value}))
            yield Case("Thresholds", label.format(value), plumes, chosen)


def _winter_cases(plumes: Plumes, episodes: Episodes) -> Iterator[Case]:
    times = plumes.hours.index
    spans_new_year = {12, 1} <= set(episodes.months) and 7 not in episodes.months
    winter = np.asarray(times.year - (spans_new_year & (times.month < 7)))
    if len(years := np.unique(winter[plumes.episode])) > 1:
        for year in years:
            yield Case("Winter", f"{year} alone", plumes, plumes.episode & (winter == year))
