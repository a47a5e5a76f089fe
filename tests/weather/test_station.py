"""A station with no position is judged by its name."""

import pytest

import airshed
from airshed.weather.station import warn_of_strange_name
from builders import noted
from studies import village


@pytest.mark.parametrize(
    ("station", "is_strange"),
    [
        ("Rangiora", True),
        ("Otaki EWS", False),
        ("AQ_Waitohu", False),
        ("CR1000", False),
        ("41234", False),
    ],
)
def test_a_name_that_shares_no_word_with_the_town_or_a_suburb(log, station, is_strange):
    warn_of_strange_name(station, "Ōtaki 2023", ["Waitohu Valley"])
    assert noted(log, "warning", "station_name_strange") == is_strange


@pytest.mark.filterwarnings("ignore::airshed.AirshedWarning")
def test_only_a_named_study_is_warned(tmp_path):
    study, changes = village(tmp_path), {"weather": {"station_name": "Rangiora"}}
    assert noted(airshed.run(study, changes), "warning", "station_name_strange", "Rangiora")
    assert not noted(
        airshed.run(study, changes | {"name": None}), "warning", "station_name_strange"
    )
