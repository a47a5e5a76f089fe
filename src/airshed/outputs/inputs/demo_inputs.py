"""Copying the bundled example to a user's folder."""

from pathlib import Path

from airshed.errors import InputError

FILES = (
    "study.toml",
    "dargaville_totals.csv",
    "boundaries/invented_areas.geojson",
    "boundaries/invented_census.csv",
    "boundaries/invented_roads.geojson",
    "boundaries/invented_schools.geojson",
    "met/invented_weather.csv",
)


def write_demo_inputs(folder: Path) -> Path:
    """Write the example's inputs, and return its study file. A changed file is never replaced."""
    package = Path(__file__).resolve().parents[2]
    in_wheel, in_checkout = package / "demo", package.parents[1] / "data"
    source = in_wheel if in_wheel.is_dir() else in_checkout
    contents = {folder / name: (source / name).read_bytes() for name in FILES}
    try:
        for path, content in contents.items():
            if path.exists() and path.read_bytes() != content:
                raise InputError(
                    "This file is already here and differs from the demo's, so it was left alone.",
                    f'To run your version, use: airshed run "{folder / "study.toml"}". For a fresh '
                    "demo, name another folder.",
                    path,
                )
        for path, content in contents.items():
            if not path.exists():
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(content)
    except OSError as error:
        raise InputError(
            f"The demo could not be written ({error.strerror}).",
            "Name a folder that you can write to, on a disk with space.",
            folder,
        ) from error
    return folder / "study.toml"
