"""Each layer as QGIS is to know it: its place in the legend, its classes and its words."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import geopandas as gpd

from airshed.glossary import POLLUTANTS
from airshed.outputs.figures.colours import DENSITY_RAMP, Classes, classes_for
from airshed.outputs.figures.surfaces import Surface
from airshed.outputs.tables.dictionary import meaning_of

Tables = Mapping[str, gpd.GeoDataFrame]

GEOPACKAGE = "airshed.gpkg"


@dataclass(frozen=True)
class Layer:
    """`look` picks a part of look.xml. Only a vector layer has a `table`, and a raster's
    `scale` and `smooth` are its surface's."""

    look: str
    group: str
    title: str
    abstract: str
    file: str = GEOPACKAGE
    table: str = ""
    shown: bool = True
    aliases: Mapping[str, str] = field(default_factory=dict)
    classes: Classes | None = None
    units: str = "kg/km²/day"
    scale: float = 1.0
    smooth: bool = False

    @property
    def id(self) -> str:
        return f"airshed_layer_{self.look if self.table else Path(self.file).stem}"


def table_layers(tables: Tables, pollutant: str) -> Iterator[Layer]:
    """The GeoPackage's layers from the top down. Areas are classed by the pollutant's density."""
    density = f"{pollutant}_kg_day_km2"
    for look, entry in _settings()["layers"].items():
        if (table := tables.get(name := entry.get("table", look))) is None:
            continue
        source = f"{GEOPACKAGE}:{name}"
        aliases = {column: alias(column) for column in table if column != "geometry"}
        lines = (f"{words}: {meaning_of(source, column)}" for column, words in aliases.items())
        abstract = "\n".join([meaning_of(source), "", *lines]).strip()
        classes = classes_for(table[density].to_numpy(), DENSITY_RAMP) if density in table else None
        yield Layer(
            look, **entry | {"table": name}, abstract=abstract, aliases=aliases, classes=classes
        )


def raster_layer(surface: Surface, shown: bool = True) -> Layer:
    """A GeoTIFF in the classes of its printed map."""
    file = f"{surface.raster or surface.name}.tif"
    abstract = meaning_of(file)
    if surface.smooth:
        abstract += f" In the key, the peak of {100 * surface.scale:.3g} µg/m³ is 100%."
    group = "Scores" if surface.smooth else "Emissions"
    drawn = {name: getattr(surface, name) for name in ("classes", "units", "scale", "smooth")}
    return Layer("raster", group, surface.title, abstract, file, shown=shown, **drawn)


@cache
def alias(column: str) -> str:
    """A column's name in words: 'pm25_kg_day_heating' is 'PM2.5 (kg/day) heating'."""
    for part, words in (_settings()["words"] | POLLUTANTS).items():
        column = re.sub(rf"(?<![^_]){part}(?![^_])", words, column)
    return column[0].upper() + column[1:].replace("_", " ")


@cache
def _settings() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
