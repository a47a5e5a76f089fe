"""What the figures draw, and the tables behind them. Expected values are worked on paper."""

import pickle
from concurrent.futures import BrokenExecutor, Future
from dataclasses import replace
from io import BytesIO
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from matplotlib.image import imread

import airshed
import builders
from airshed.dispersion.station import StationComparison
from airshed.outputs.figures import weather
from airshed.outputs.figures.colours import DENSITY_RAMP, classes_for
from airshed.outputs.figures.drawing import Drawing
from airshed.outputs.figures.gallery import start_town_figures, start_weather_figures
from airshed.outputs.figures.roses import roses
from airshed.outputs.figures.scene import Scene
from airshed.outputs.figures.siting import mean_day_chart, station_chart
from airshed.outputs.wording.numbers import percent, rounded
from airshed.weather.roses import CALM, rose_table, speed_by_hour, temperature_by_wind
from studies import village, write_study, write_totals, write_weather


def test_a_rose_keeps_calms_apart_and_gaps_out():
    directions = [350, 360, 14.9, 15, 90, None, 200, None] * 3
    speeds = [1, 1, 3, 3, 0.5, 0, None, None] * 3
    table = rose_table(builders.hours(directions, speeds, days=1))
    expected = {"0°": 50, "30°": 100 / 6, "90°": 100 / 6, CALM: 100 / 6}
    assert table.sum(axis=1).loc[lambda total: total > 0].to_dict() == pytest.approx(expected)
    assert table.loc["90°", "0.5 to 1"] == pytest.approx(100 / 6)


def test_directions_in_steps_of_ten_degrees_give_an_even_rose():
    table = rose_table(builders.hours(np.tile(np.arange(10, 361, 10), 2), days=3))
    assert table.drop(CALM).sum(axis=1).tolist() == pytest.approx([100 / 12] * 12)


def test_the_petals_drawn_are_the_table():
    """windrose bins the hours itself, and so is an independent count."""
    hours = builders.mixed_hours(days=10)
    figure, table = roses({"All": hours})
    drawn = np.zeros((12, table.shape[1]))
    keyed = [patch.get_facecolor() for patch in figure.legends[0].get_patches()]
    for petal in figure.axes[0].patches:
        angles, radii = petal.get_xy().T
        bearing_deg = 90 - np.degrees(angles.min() + angles.max()) / 2
        drawn[round(bearing_deg / 30) % 12, keyed.index(petal.get_facecolor())] = np.ptp(radii)
    assert 100 * drawn / len(hours) == pytest.approx(table.loc["All"].drop(CALM).to_numpy())
    assert f"{hours['wind_from_deg'].isna().mean():.0%} calm" in figure.axes[0].get_title()


def test_means_by_hour_and_by_wind():
    hours = builders.hours(np.repeat([90, 270], 24), np.repeat([1, 3], 24), np.arange(48), days=2)
    assert speed_by_hour(hours)["winter"].tolist() == [2] * 24
    means_c = temperature_by_wind(hours).stack().dropna()
    assert means_c.to_dict() == {("90°", "1 to 2"): 11.5, ("270°", "2 to 4"): 35.5}


def test_nothing_runs_off_the_sides_of_a_picture(tmp_path):
    names = ["Little Littleville Civil Institute of Illustration", "Invented Intermediate"]
    results = airshed.run(village(tmp_path, names))
    pictures = start_town_figures(None, results, Scene.of(results))()
    pictures += start_weather_figures(None, results.stages.weather, results.study)()
    assert {"site_scores", "wind_roses"} <= {picture.name for picture in pictures}
    for picture in pictures:
        assert (imread(BytesIO(picture.png))[:, [0, -1]] == 1).all(), picture.name


def test_the_weather_is_drawn_elsewhere_unless_that_process_has_died(tmp_path, monkeypatch):
    write_weather(tmp_path)
    results = airshed.run(write_study(tmp_path, weather={"files": ["weather.csv"]}))
    drawn = [Drawing("rose", "rose", "A rose.", Figure(figsize=(1, 1)))]
    monkeypatch.setattr(weather, "drawings", lambda *arguments: drawn)
    done, died = Future(), Future()
    died.set_exception(BrokenExecutor())

    def submit(*task):
        work, *arguments = pickle.loads(pickle.dumps(task))
        done.set_result([replace(picture, name="elsewhere") for picture in work(*arguments)])
        return done

    def refuse(*task):
        raise BrokenExecutor

    for how, name in [(submit, "elsewhere"), (lambda *task: died, "rose"), (refuse, "rose")]:
        executor = SimpleNamespace(submit=how)
        (picture,) = start_weather_figures(executor, results.stages.weather, results.study)()
        assert picture.name == name


def test_a_figures_table_keeps_small_amounts(tmp_path):
    study = village(tmp_path, pollutant="bap", areas=None, weather=None, sites=None)
    write_totals(tmp_path, "heating,wood,bap,0.0024", "traffic,,bap,0.0001")
    airshed.write_results(airshed.run(study), tmp_path / "results")
    table = pd.read_csv(tmp_path / "results/figures/source_shares.csv")
    assert table["Winter day (kg/day)"].tolist() == [0.0024, 0.0001, 0.0025]


def test_one_extreme_cell_does_not_flatten_the_classes():
    classes = classes_for(np.r_[np.linspace(0, 79, 1000), 1e6], DENSITY_RAMP)
    assert classes.names[::7] == ["0 to 10", "70 or more"]
    assert classes.colours[::7] == [DENSITY_RAMP[0], DENSITY_RAMP[-1]]


def test_numbers_for_people():
    values = [1256.4, 89.84, 9.996, 0.04123, 0, pd.NA]
    assert list(map(rounded, values)) == ["1,256", "89.8", "10.0", "0.0412", "0", "–"]
    assert list(map(percent, [0, 0.001, 0.5, 0.999, 1])) == ["0%", "<1%", "50%", ">99%", "100%"]


def test_the_stations_night_is_in_one_piece_and_its_days_are_relative():
    times = builders.record(90, days=8).index
    measured = times.hour + 10.0 * times.day
    hours = pd.DataFrame({"modelled_ug_m3": measured / 4, "measured_ug_m3": measured}, times)
    station = StationComparison("pm10", hours, hours.resample("D").mean())
    drawn, modelled = (line.get_ydata() for line in mean_day_chart(station).axes[0].lines)
    assert drawn == pytest.approx(45 + np.r_[12:24, 0:12])  # the mean of days 1 to 8 is 4.5
    assert 4 * modelled == pytest.approx(drawn)
    for line in station_chart(station).axes[0].lines:
        assert line.get_ydata() == pytest.approx((11.5 + 10 * np.arange(1, 9)) / 56.5)
