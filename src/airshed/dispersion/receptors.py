"""Concentrations at a few points, for any grouping of hours."""

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np
import pandas as pd
import xarray as xr
from scipy import sparse

from airshed.dispersion.kernels import Plumes
from airshed.dispersion.shapes import distinct_shapes
from airshed.dispersion.surroundings import surroundings

_WEBS_AT_ONCE = 64  # bounds memory, whatever the number of sites and sources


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
    shapes, shape_of, scale = distinct_shapes(sources)
    keys = [(shape, release.height_m) for shape, release in zip(shape_of, releases, strict=True)]
    parts = []
    for webs in _in_batches(shapes, xy, plumes):
        responses = {key: plumes.response(key[1], webs[key[0]]) for key in set(keys)}
        sums = [weight @ responses[key] for weight, key in zip(weights, keys, strict=True)]
        parts.append(np.stack(sums, axis=-1))
    return np.concatenate(parts, axis=1) * scale


def mean_concentrations(
    sources: xr.DataArray, xy: np.ndarray, cases: Sequence[tuple[Plumes, np.ndarray]]
) -> np.ndarray:
    """Mean µg/m³ by (case, receptor, source), where a case is plumes and the hours to average."""
    releases = cases[0][0].releases(sources)
    kernels = {
        release: np.array([plumes.kernel(release, chosen).ravel() for plumes, chosen in cases])
        for release in set(releases)
    }
    shapes, shape_of, scale = distinct_shapes(sources)
    parts = [
        [
            kernels[release] @ webs[shape].reshape(webs.shape[1], -1).T
            for release, shape in zip(releases, shape_of, strict=True)
        ]
        for webs in _in_batches(shapes, xy, cases[0][0])
    ]
    return np.concatenate(parts, axis=2).transpose(1, 2, 0) * scale


def _in_batches(shapes: xr.DataArray, xy: np.ndarray, plumes: Plumes) -> Iterator[np.ndarray]:
    """Surroundings by (shape, receptor, ring, bearing), for some receptors at a time."""
    around = surroundings(shapes, xy, len(plumes.ranges_m))
    while batch := list(islice(around, max(1, _WEBS_AT_ONCE // len(shapes)))):
        yield np.stack(batch, axis=1)
