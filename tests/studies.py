"""Small invented studies on disk, and a way to run the command on them."""

import json
import sys
from contextlib import redirect_stderr, redirect_stdout
from io import StringIO
from types import SimpleNamespace
from unittest import mock

import builders
from airshed import cli, notes


def write_study(folder, file="study.toml", **keys):
    """A study file. A dictionary is a section, and a section that is None is left out."""
    lines = [f"{key} = {_toml(value)}" for key, value in keys.items() if value is not None]
    path = folder / file
    path.write_text("\n".join(["format = 1", *lines]), encoding="utf-8")
    return path


def village(folder, site_names=("West", "East"), **changes):
    """Four blocks of homes in a row under an easterly, with a site near each end."""
    folder.mkdir(parents=True, exist_ok=True)
    corners = [(x, 0) for x in range(0, 800, 200)]
    ids = ["7000001", "7000002", "7000003", "7000004"]
    areas = builders.squares(*corners, side=200, SA12018_V1_00=ids, wood_burner=[9, 30, 30, 9])
    areas.to_file(folder / "areas.gpkg")
    places = [(100 + 600 * n / (len(site_names) - 1), 100) for n in range(len(site_names))]
    builders.points(**dict(zip(site_names, places, strict=True))).to_file(folder / "sites.gpkg")
    write_weather(folder)
    write_totals(folder, "heating,wood,pm10,10")
    keys = {
        "name": "Village",
        "inventory": {"totals": "totals.csv"},
        "areas": {"file": "areas.gpkg"},
        "weather": {"files": ["weather.csv"], "stamp": "start"},
        "sites": {"file": "sites.gpkg"},
    }
    return write_study(folder, **keys | changes)


def write_totals(folder, *rows, file="totals.csv"):
    text = "\n".join(["sector,fuel,pollutant,kg_per_day", *rows])
    (folder / file).write_text(text, encoding="utf-8")


def write_weather(folder):
    with notes.collecting():
        builders.mixed_hours(days=20).iloc[:, :3].to_csv(folder / "weather.csv")


def command(*arguments):
    """Run `airshed` in this process. Line breaks in what it prints become spaces."""
    out, err, status = StringIO(), StringIO(), 0
    argv = ["airshed", *map(str, arguments)]
    with mock.patch.object(sys, "argv", argv), redirect_stdout(out), redirect_stderr(err):
        try:
            cli.main()
        except SystemExit as stop:
            status = stop.code
    return SimpleNamespace(status=status, out=" ".join(out.getvalue().split()), err=err.getvalue())


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def _toml(value):
    if isinstance(value, dict):
        pairs = (f"{json.dumps(key)} = {_toml(item)}" for key, item in value.items())
        return "{ " + ", ".join(pairs) + " }"
    return json.dumps(value, default=str, ensure_ascii=False)
