"""One layer of a dataset, from which only the wanted columns or features need be read."""

import io
import re
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import shapely
from pyproj import CRS

from airshed.errors import InputError, listed, suggest
from airshed.glossary import Bounds, fold
from airshed.readers.files import check_rows, check_size
from airshed.readers.layers.files import TEXT_FORMATS, Dataset, find_datasets, opening, text_of
from airshed.spatial.shapes import DIMENSIONS, KIND_WORDS, Kind, no_shapes

_SAMPLE_SIZE = 200
_FEATURE = re.compile(r'"geometry"\s*:|<Placemark|featureMember>\s*<[^g/]')
_ROW_NUMBERS = ("", "fid", "ogcfid", "objectid")


class _Whole:
    """A layer in a format with no index. Like `_Indexed`, it numbers features as a GIS does."""

    def __init__(self, format: str, frame: gpd.GeoDataFrame) -> None:
        self.format, self.crs, self.count, self._frame = format, frame.crs, len(frame), frame
        self.columns = list(frame.columns.drop(frame.active_geometry_name))

    def attributes(self, columns: list[str]) -> pd.DataFrame:
        """Some columns of every feature."""
        return self._frame[columns]

    def sample(self) -> np.ndarray:
        """The shapes of the first features."""
        return self._frame.geometry.to_numpy()[:_SAMPLE_SIZE]

    def features(self, wanted: pd.Index | None, bounds: Bounds | None) -> gpd.GeoDataFrame:
        """The wanted features. Those that are clear of `bounds` need not be among them."""
        return self._frame if wanted is None else self._frame.loc[wanted]


class _Indexed:
    """Features are picked by their numbers, so that no filter is ever written in SQL."""

    def __init__(self, dataset: Dataset, layer: str) -> None:
        options: dict[str, Any] = {"layer": layer, "encoding": dataset.encoding}
        self._read = partial(_read_frame, dataset.address, fid_as_index=True, **options)
        info = _call(pyogrio.read_info, dataset.address, force_feature_count=True, **options)
        self.format, self.count = dataset.format, info["features"]
        self.crs = CRS(info["crs"]) if info["crs"] else None
        self.columns = list(info["fields"])
        key = info["fid_column"] or ""  # a table's key can be the areas' code
        self._key = None if fold(key) in _ROW_NUMBERS or key in self.columns else key
        self.columns += [self._key] if self._key else []

    def attributes(self, columns: list[str]) -> pd.DataFrame:
        return self._keyed(self._read(columns=columns, read_geometry=False))

    def sample(self) -> np.ndarray:
        return self._read(columns=[], max_features=_SAMPLE_SIZE).geometry.to_numpy()

    def features(self, wanted: pd.Index | None, bounds: Bounds | None) -> gpd.GeoDataFrame:
        if wanted is not None and bounds is None:
            return self._keyed(self._read(fids=wanted.to_numpy()))
        frame = self._keyed(self._read(bbox=bounds).sort_index())
        return frame if wanted is None else frame[frame.index.isin(wanted)]

    def _keyed(self, frame: pd.DataFrame) -> pd.DataFrame:
        return frame.assign(**{self._key: frame.index}) if self._key else frame


Source = _Whole | _Indexed
Layers = dict[str, Callable[[], Source]]


def find_layers(path: Path) -> Layers:
    """A way to open each layer in a file, a zip file or a folder. A table has none."""
    layers: Layers = {}
    datasets = find_datasets(path)
    with opening(path):
        for dataset in datasets:
            for layer, opener in _layers(path, dataset).items():
                layers[f"{dataset.name}/{layer}" if layer in layers else layer] = opener
        if datasets and not layers:
            raise no_shapes()
    return layers


def choose_layer(layers: Layers, name: str | None, kind: Kind) -> str:
    """The named layer, or else the only one of the right kind."""
    names = list(layers)
    if name is not None:
        names = [name] if name in layers else [n for n in layers if fold(n) == fold(name)]
        if not names:
            cause = f"There is no layer named '{name}'."
            raise InputError(cause, suggest(name, layers), code="unknown_layer")
    elif len(names) > 1:
        names = [n for n in names if dimensions_in(layers[n]()) & {*DIMENSIONS[kind]}]
    if not names:
        cause = f"None of the layers ({listed(layers)}) has {KIND_WORDS[kind]}."
        raise InputError(cause, "Name another file.", code="wrong_shapes")
    if len(names) > 1:
        raise InputError(
            f"Several layers have {KIND_WORDS[kind]}: {listed(names, most=20)}.",
            f'Choose one with the key layer, as in layer = "{names[0]}".',
            code="several_layers",
        )
    return names[0]


def dimensions_in(source: Source) -> set[int]:
    """0, 1 and 2, as far as a layer starts with points, lines and polygons."""
    return {*shapely.get_dimensions(source.sample())} - {-1} if source.count else set()


def _layers(path: Path, dataset: Dataset) -> Layers:
    if dataset.format == "GeoParquet":
        return {dataset.name: partial(_parquet, path, dataset)}
    if dataset.format not in TEXT_FORMATS:
        return {name: partial(_Indexed, dataset, name) for name in _names(dataset.address)}
    text = text_of(path, dataset)  # it has no index, and so is read whole
    check_rows(path, len(_FEATURE.findall(text)))
    content = text.encode()

    def read(layer: str | None) -> Source:
        return _Whole(dataset.format, _read_frame(content, layer=layer))

    if dataset.format == "GeoJSON":  # it has one layer, and listing it would parse all of it
        return {dataset.name: partial(read, None)}
    return {name: partial(read, name) for name in _names(content)}


def _names(source: str | bytes) -> list[str]:
    with warnings.catch_warnings(action="ignore"):
        return [name for name, shape_type in pyogrio.list_layers(source) if shape_type]


def _parquet(path: Path, dataset: Dataset) -> Source:
    """pyogrio's GDAL has no Parquet driver."""
    import pyarrow.parquet

    content = io.BytesIO(dataset.read(-1))
    about = pyarrow.parquet.read_metadata(content)
    size = sum(about.row_group(at).total_byte_size for at in range(about.num_row_groups))
    check_size(path, size)
    check_rows(path, about.num_rows)
    if b"geo" not in (about.metadata or {}):
        raise no_shapes()
    frame = gpd.read_parquet(content)
    return _Whole(dataset.format, frame.reset_index(drop=frame.index.name in (None, *frame)))


def _call(read: Callable[..., Any], source: str | bytes, **options: Any) -> Any:
    # GDAL warns of faults in shapes and names, which are found again and told in plainer words.
    with warnings.catch_warnings(action="ignore"):
        try:
            return read(source, **options)
        except UnicodeDecodeError:
            return read(source, **options | {"encoding": "cp1252"})


_read_frame = partial(_call, pyogrio.read_dataframe, on_invalid="fix", datetime_as_string=True)
