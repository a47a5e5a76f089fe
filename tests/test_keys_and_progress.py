"""Notes and errors say which key they concern, and a run says how far it has got."""

import pickle

import pytest

import airshed
from airshed import notes, progress
from airshed.errors import InputError, SeveralInputErrors
from studies import contents, village


def test_the_innermost_key_wins_and_a_notes_own_beats_both():
    with notes.collecting() as log, notes.concerning("inventory"):
        notes.warn("inventory", "One.")
        with notes.concerning("inventory.heating"):
            notes.warn("inventory", "Two.", code="two")
            notes.warn("inventory", "Three.", key="census.wood")
            notes.warn("inventory", "One.")
    assert [(note.key, note.code) for note in log.notes] == [
        ("inventory", None),
        ("inventory.heating", "two"),
        ("census.wood", None),
    ]


def test_a_name_is_replaced_in_a_notes_advice_too(log):
    notes.warn("sensors", "Kauri St 2 is low.", advice="Move Kauri St.")
    notes.rename("sensors", {"Kauri St": "A", "Kauri St 2": "B"})
    assert [(note.finding, note.advice) for note in log.notes] == [("B is low.", "Move A.")]


def test_errors_keep_their_keys_between_processes():
    errors = [InputError("A.", "B.", code="a"), InputError("C.", "D.", place="[grid] cell_m")]
    with pytest.raises(InputError) as caught, notes.concerning("sites"):
        raise SeveralInputErrors(errors)
    problems = pickle.loads(pickle.dumps(caught.value)).problems
    assert [(one.key, one.code) for one in problems] == [("sites", "a"), ("grid.cell_m", None)]


def test_a_readers_problem_has_its_sections_key(tmp_path):
    study = village(tmp_path, sites={"file": "no.csv"}, weather={"files": ["none.csv"]})
    with pytest.raises(InputError) as caught:
        airshed.run(study)
    assert [problem.key.split(".")[0] for problem in caught.value.problems] == ["sites", "weather"]


def test_progress_only_goes_forward_and_a_listener_can_stop_the_writing(tmp_path):
    events, words = [], []
    with progress.listening(events.append):
        results = airshed.run(village(tmp_path))
    shares = [event.share for event in events]
    assert shares == sorted(set(shares))
    assert {"inputs", "maps", "weather", "siting"} <= {event.stage for event in events}

    airshed.write_results(results, tmp_path / "out", data_only=True, announce=words.append)
    assert words == ["Writing tables and GIS files"]
    before = contents(tmp_path / "out")

    def cancel(event):
        if event.stage == "figures":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), progress.listening(cancel):
        airshed.write_results(results, tmp_path / "out")
    assert contents(tmp_path / "out") == before
