"""Copying the bundled example to a user's folder."""

import hashlib
from pathlib import Path

from airshed.errors import InputError

FILES = (
    "study.toml",
    "dargaville_totals.csv",
    "boundaries/invented_areas.geojson",
    "boundaries/invented_census.csv",
    "boundaries/invented_elevation.tif",
    "boundaries/invented_roads.geojson",
    "boundaries/invented_schools.geojson",
    "met/invented_weather.csv",
)
# How the checksums of earlier releases' copies begin. They are ours to replace.
_SUPERSEDED = ("52f1bbb94af3e21b", "0cb0302154e3b45a", "3f75e79d89e870b5", "da54130011950c72")


def write_demo_inputs(folder: Path) -> Path:
    """Write the example's inputs, and return its study file. A changed file is never replaced."""
    package = Path(__file__).resolve().parents[2]
    in_wheel, in_checkout = package / "demo", package.parents[1] / "data"
    source = in_wheel if in_wheel.is_dir() else in_checkout
    contents = {folder / name: (source / name).read_bytes() for name in FILES}
    try:
        for path, content in contents.items():
            if path.exists() and not _is_ours(path.read_bytes(), content):
                raise InputError(
                    "This file is already here and differs from the demo's, so it was left alone.",
                    f'To run your version, use: airshed run "{folder / "study.toml"}". For a fresh '
                    "demo, name another folder.",
                    path,
                )
        for path, content in contents.items():
            if not path.exists() or path.read_bytes() != content:
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(content)
    except OSError as error:
        raise InputError(
            f"The demo could not be written ({error.strerror}).",
            "Name a folder that you can write to, on a disk with space.",
            folder,
        ) from error
    return folder / "study.toml"


def _is_ours(found: bytes, content: bytes) -> bool:
    return found == content or hashlib.sha256(found).hexdigest().startswith(_SUPERSEDED)
