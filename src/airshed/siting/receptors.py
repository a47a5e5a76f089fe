"""Concentrations at a few points, for any grouping of hours."""

from collections.abc import Sequence
from itertools import islice

import numpy as np
import pandas as pd
import xarray as xr
from scipy import sparse

from airshed.siting.kernels import Plumes
from airshed.siting.surroundings import surroundings

_WEBS_AT_ONCE = 128  # bounds memory, whatever the number of sites and sources


def grouping(labels: pd.Index, chosen: np.ndarray) -> tuple[pd.Index, sparse.csr_array]:
    """The distinct labels of the chosen hours, and the matrix that sums those hours by label."""
    group, names = labels[chosen].factorize(sort=True)
    entries = (np.ones(len(group)), (group, np.flatnonzero(chosen)))
    return names, sparse.csr_array(entries, shape=(len(names), len(labels)))


def summed_concentrations(
    sources: xr.DataArray, xy: np.ndarray, plumes: Plumes, groups: sparse.csr_array
) -> np.ndarray:
    """Hourly µg/m³ summed over each group of hours, by (group, receptor, source)."""
    releases = plumes.releases(sources)
    weights = [plumes.weights(release, groups) for release in releases]
    around = surroundings(sources, xy, len(plumes.ranges_m))
    parts = []
    while batch := list(islice(around, max(1, _WEBS_AT_ONCE // len(sources)))):
        by_source = [
            weight @ plumes.response(release, webs)
            for release, weight, webs in zip(releases, weights, np.stack(batch, 1), strict=True)
        ]
        parts.append(np.stack(by_source, axis=-1))
    return np.concatenate(parts, axis=1)


def mean_concentrations(
    sources: xr.DataArray, xy: np.ndarray, cases: Sequence[tuple[Plumes, np.ndarray]]
) -> np.ndarray:
    """Mean µg/m³ by (case, receptor, source), where a case is plumes and the hours to average."""
    releases = cases[0][0].releases(sources)
    kernels = {
        release: np.array([plumes.kernel(release, chosen).ravel() for plumes, chosen in cases])
        for release in set(releases)
    }
    means = [
        [kernels[release] @ web.ravel() for release, web in zip(releases, webs, strict=True)]
        for webs in surroundings(sources, xy, len(cases[0][0].ranges_m))
    ]
    return np.array(means).transpose(2, 0, 1)
