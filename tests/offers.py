"""What airshed offers to programs, as plain data that two releases can be compared by."""

import inspect
import json
import zipfile
from typing import get_args

import pandas as pd
import pyogrio
import rasterio
import typer.main
import xarray as xr
from pydantic import BaseModel
from python_calamine import CalamineWorkbook

import airshed
from airshed import cli
from airshed.study import Study


def signatures():
    """For each public name, its parameters in order, as "name" or "name=default"."""
    offered = {}
    for name in airshed.__all__:
        thing = getattr(airshed, name)
        if inspect.isclass(thing) and issubclass(thing, BaseModel):
            offered[name] = ["*", *study_keys(thing)]
        elif thing is not airshed.AirshedWarning:
            offered[name] = list(_parameters(thing))
    return offered


def commands():
    """For each command, its arguments and options."""
    return {
        name: [
            f"{'/'.join(option.opts)}{'' if option.required else '?'}" for option in command.params
        ]
        for name, command in typer.main.get_command(cli.app).commands.items()
    }


def study_keys(annotation=Study, prefix=""):
    """Every key, dotted, with its default if that is a plain value."""
    for inner in get_args(annotation):
        yield from study_keys(inner, prefix)
    if inspect.isclass(annotation) and issubclass(annotation, BaseModel):
        for key, field in annotation.model_fields.items():
            plain = isinstance(field.default, str | int | float | list)
            yield f"{prefix}{key}={field.default!r}" if plain else prefix + key
            yield from study_keys(field.annotation, f"{prefix}{key}.")


def outputs(folder):
    """Each file in a results folder, with the names by which a script reaches into it."""
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): list(_names_in(path)) for path in files}


def _parameters(function):
    starred = False
    for parameter in inspect.signature(function).parameters.values():
        if parameter.kind is parameter.KEYWORD_ONLY and not starred:
            starred = True
            yield "*"
        if parameter.default is parameter.empty:
            yield parameter.name
        else:
            plain = isinstance(parameter.default, str | int | float | None)
            yield f"{parameter.name}={parameter.default!r}" if plain else f"{parameter.name}=..."


def _names_in(path):
    match path.suffix:
        case ".csv":
            yield from pd.read_csv(path, nrows=0, encoding="utf-8-sig").columns
        case ".geojson" | ".gpkg":
            for layer, _ in pyogrio.list_layers(path):
                table = f"{layer}." * (path.suffix == ".gpkg")
                yield from (table + name for name in pyogrio.read_info(path, layer=layer)["fields"])
        case ".tif":
            with rasterio.open(path) as raster:
                yield from (f"{n}: {band}" for n, band in enumerate(raster.descriptions, 1))
        case ".nc":
            with xr.open_dataset(path) as data:
                yield from (f"{name}{data[name].dims}" for name in data.variables)
                yield from (f"index {name}" for name in data.indexes)
        case ".xlsx":
            yield from CalamineWorkbook.from_path(path).sheet_names
        case ".docx":
            assert zipfile.is_zipfile(path)
        case ".json" if path.name == "summary.json":
            for key, value in json.loads(path.read_text(encoding="utf-8")).items():
                yield key
                if key in ("siting", "episodes") and value:
                    yield from (f"{key}.{inner}" for inner in value)
