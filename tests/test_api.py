"""The public API, which must keep working in every later release."""

import inspect

import geopandas as gpd
import pandas as pd
import pytest
import xarray as xr

import airshed
import builders
from airshed import notes
from studies import contents, village

# Arguments may be added at the end with defaults, but none may be renamed, moved or removed.
PROMISED = {
    "run": "study changes",
    "run_batch": "studies folder data_only executor progress",
    "write_results": "results folder data_only announce",
    "inventory_from_totals": "table name",
    "allocate": "inventory areas census rules roads homes empty_land",
    "grid_emissions": "allocation cell_m max_cells",
    "find_episodes": "hours latitude longitude episodes",
    "stated_hours": "wind episodes",
    "exposure_surface": "density hours hourly_shares dispersion",
    "rank_sites": "gridded hours sites options",
}


@pytest.mark.parametrize(("name", "arguments"), PROMISED.items())
def test_promised_arguments_stay(name, arguments):
    promised = arguments.split()
    assert list(inspect.signature(getattr(airshed, name)).parameters)[: len(promised)] == promised


def test_every_public_name_is_documented():
    assert all(getattr(airshed, name).__doc__ for name in airshed.__all__)


def test_run_returns_frames_and_arrays_and_writes_nothing(tmp_path):
    study = village(tmp_path)
    before = contents(tmp_path)
    results = airshed.run(study)
    assert all(isinstance(table, pd.DataFrame) for table in (results.inventory, results.weather))
    assert all(isinstance(layer, gpd.GeoDataFrame) for layer in (results.areas, results.sites))
    assert all(isinstance(grid, xr.DataArray) for grid in (results.density, results.exposure))
    assert contents(tmp_path) == before


def test_the_stages_by_hand_give_what_run_gives(tmp_path):
    expected = airshed.run(village(tmp_path)).sites
    inventory = airshed.inventory_from_totals(pd.read_csv(tmp_path / "totals.csv"))
    areas = gpd.read_file(tmp_path / "areas.gpkg").rename(columns={"wood_burner": "wood"})
    gridded = airshed.grid_emissions(airshed.allocate(inventory, areas))
    record = pd.read_csv(tmp_path / "weather.csv", index_col="time", parse_dates=True)
    hours = airshed.find_episodes(record, builders.LATITUDE, builders.LONGITUDE)
    sites = airshed.rank_sites(gridded, hours, gpd.read_file(tmp_path / "sites.gpkg")).sites
    assert sites["score_ug_m3"].tolist() == pytest.approx(expected["score_ug_m3"], rel=1e-3)


def test_changes_replace_keys_and_drop_sections(tmp_path):
    study = village(tmp_path, grid={"cell_m": 100, "hotspot_percent": 20})
    results = airshed.run(study, {"grid": {"cell_m": 25}, "sites": None})
    assert (results.study.grid.cell_m, results.study.grid.hotspot_percent) == (25, 20)
    assert results.sites["name"][0] == "Peak 1"
    with pytest.raises(airshed.InputError, match="Did you mean 'cell_m'"):
        airshed.run(study, {"grid": {"cellm": 25}})


def test_warnings_reach_a_python_caller(tmp_path):
    study = village(tmp_path, episodes={"temperature_below_c": 1})
    token = notes._current.set(None)  # as in a user's script, where nothing collects them
    try:
        with pytest.warns(airshed.AirshedWarning, match="another winter"):
            airshed.run(study)
    finally:
        notes._current.reset(token)


@pytest.mark.parametrize("zone", ["UTC", "+00:00", "Etc/UTC"])
def test_hours_are_in_the_towns_own_time_wherever_it_is(tmp_path, zone):
    study = village(tmp_path, weather={"files": ["weather.csv"], "timezone": zone}, sites=None)
    assert airshed.run(study).weather.index[0].utcoffset() == pd.Timedelta(hours=12)
    areas = gpd.read_file(tmp_path / "areas.gpkg")
    in_leeds = areas.translate(430e3 - builders.EAST, 433e3 - builders.NORTH)
    areas.set_geometry(in_leeds.set_crs(27700, allow_override=True)).to_file(
        tmp_path / "areas.gpkg"
    )
    assert airshed.run(study).weather.index[0].utcoffset() == pd.Timedelta(0)


def test_a_stations_lost_minus_sign_is_put_back(tmp_path):
    place = {"latitude": -builders.LATITUDE, "longitude": builders.LONGITUDE, "stamp": "start"}
    results = airshed.run(village(tmp_path, weather={"files": ["weather.csv"], **place}))
    assert builders.noted(results, "repaired", "latitude_sign", "-43.35")
    assert set(results.weather["season"]) == {"winter"}


def test_a_constraint_that_cannot_be_tested_is_a_warning(tmp_path):
    results = airshed.run(village(tmp_path, constraints={"from_stacks_m": 100}))
    assert builders.noted(results, "warning", "distance_not_tested")
