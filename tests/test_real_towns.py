"""Whole studies of real towns, against measurements, published results and full models."""

from pathlib import Path

import geopandas as gpd
import pandas as pd
import pytest
import shapely

import airshed
import real_studies
from studies import write_study, write_totals

ROOT = Path(__file__).parents[1]


@pytest.fixture
def dargaville(real_data, tmp_path):
    return real_studies.dargaville(real_data, tmp_path)


@pytest.fixture
def rangiora(real_data, tmp_path):
    return real_studies.aermod_case(real_data, tmp_path)


def test_dargavilles_easterly_ranks_the_schools_as_its_report_did(dargaville):
    sites = airshed.run(dargaville).sites
    print(sites[["name", "score_ug_m3"]])
    assert sites["name"][0].startswith("St Joseph")
    assert sites["name"][1] == "Dargaville Intermediate"


def test_a_westerly_at_dargaville_does_not(dargaville):
    sites = airshed.run(dargaville, {"weather": {"stated": {"wind_from_deg": 270}}}).sites
    print(sites[["name", "score_ug_m3"]])
    assert sites["easting"].idxmax() == 0  # the school at the downwind end of the town
    assert not sites["name"][:2].str.startswith("St Joseph").any()


def test_the_plume_model_ranks_rangioras_places_as_aermod_does(rangiora, real_data):
    results = airshed.run(rangiora, {"dispersion": {"model": "plume"}})
    both = results.sites.merge(pd.read_csv(real_data / "reference/rangiora_aermod.csv"), on="name")
    columns = ["score_ug_m3", "local_density_kg_day_km2"]
    correlations = both[columns].corrwith(both["aermod_ug_m3"], method="spearman")
    first_share = both["aermod_ug_m3"][0] / both["aermod_ug_m3"].max()
    level = both["score_ug_m3"].mean() / both["aermod_ug_m3"].mean()
    print(correlations, f"first site {first_share:.3f}, level {level:.2f}", sep="\n")
    assert (len(both), results.weather["episode"].sum()) == (100, 156)
    assert correlations["score_ug_m3"] >= 0.97
    assert first_share >= 0.95


@pytest.mark.parametrize("town", ["dargaville", "rangiora"])
def test_scores_barely_move_with_the_cell_size(town, request):
    coarse, fine = (
        airshed.run(request.getfixturevalue(town), {"grid": {"cell_m": cell_m}}).sites
        for cell_m in (50, 25)
    )
    ratio = fine.set_index("name")["score_ug_m3"] / coarse.set_index("name")["score_ug_m3"]
    print(f"largest change {(ratio - 1).abs().max():.1%}, median {(ratio - 1).abs().median():.1%}")
    assert (ratio - 1).abs().max() < 0.05


def test_taupos_meshblocks_match_its_reports_appendix(real_data, tmp_path):
    counts = real_data / "meshblocks/taupo_mb_fuel_2006.csv"
    published = pd.read_csv(real_data / "reference/taupo_pm10_by_meshblock.csv", index_col=0)
    blocks = pd.read_csv(counts).query("in_taupo_urban_area_2013").drop_duplicates("MB2006")
    shapes = shapely.buffer(shapely.points(blocks[["x_nztm", "y_nztm"]].to_numpy()), 15)
    gpd.GeoDataFrame(blocks[["MB2006"]], geometry=shapes, crs=2193).to_file(tmp_path / "mb.gpkg")
    changes = {
        "areas": {"file": tmp_path / "mb.gpkg"},
        "census": {"file": counts, "id": "MB2006"},
        "allocation": dict.fromkeys(["traffic", "industry", "outdoor_burning"], "equal"),
    }
    areas = airshed.run(ROOT / "examples/taupo/study.toml", changes).areas
    ours = areas.set_index(areas["id"].astype(int))["pm10_kg_day"]
    both = published.join(ours.rename("ours"), how="inner")
    print(f"{len(both)} of {len(published)} meshblocks, r = {both.corr().iloc[0, 1]:.3f}")
    assert len(both) > 0.9 * len(published)
    assert both.corr().iloc[0, 1] >= 0.97


@pytest.mark.parametrize(("station", "daily_r"), [("rangiora", 0.72), ("glen_eden", 0.75)])
def test_modelled_hours_and_days_follow_measured_ones(station, daily_r, real_data, tmp_path):
    skill = airshed.run(getattr(real_studies, station)(real_data, tmp_path)).stages.station.skill
    print(skill)
    assert skill.loc["days", "count"] > 55
    assert skill.loc["hours", "r"] >= 0.65
    assert skill.loc["days", "r"] >= daily_r


def test_wainuiomata_ranks_places_as_calpuff_does(real_data, tmp_path):
    sites = airshed.run(real_studies.wainuiomata(real_data, tmp_path)).sites
    both = sites.merge(pd.read_csv(real_data / "reference/wainuiomata_calpuff.csv"), on="name")
    flat = both["score_ug_m3"].corr(both["flat_ug_m3"], "spearman")
    hilly = both["score_terrain_ug_m3"].corr(both["terrain_relative"], "spearman")
    print(f"flat {flat:.3f}, terrain {hilly:.3f}")
    assert len(both) == 150
    assert flat >= 0.93
    assert hilly >= 0.90


def test_wellingtons_traffic_stays_on_its_roads(real_data, tmp_path):
    write_totals(tmp_path, "heating,wood,pm10,100", "traffic,,pm10,50")
    roads = real_data / "roads/wellington_roads.gpkg"
    results = airshed.run(
        write_study(
            tmp_path,
            inventory={"totals": "totals.csv"},
            areas={"file": real_data / "meshblocks/wellington_city_mb2013_fuel_2013.gpkg"},
            roads={"file": roads},
        )
    )
    traffic = results.density.sel(pollutant="pm10", period="winter", sector="traffic")
    cells = traffic.to_series().loc[lambda density: density > 0].reset_index()
    centres = gpd.points_from_xy(cells["x"], cells["y"])
    _, distance_m = gpd.read_file(roads).sindex.nearest(centres, return_distance=True)
    assert distance_m.max() <= 25 * 2**0.5 + 0.01  # half the diagonal of a cell
    assert float(results.density.sum()) * 0.05**2 == pytest.approx(150, rel=1e-6)
    assert any(note.code == "suppressed" for note in results.notes)
