import re

import pytest

from airshed.errors import InputError
from airshed.inventory.compute import compute_inventory
from airshed.readers.inventory import read_activity
from airshed.readers.study_file import read_study


@pytest.fixture
def activity(tmp_path):
    """Read a study's text. Each keyword is a CSV file, with | between its lines."""

    def read(study, **tables):
        for name, text in tables.items():
            lines = re.sub(r"\s*\|\s*", "\n", text.strip())
            (tmp_path / f"{name}.csv").write_text(lines + "\n", encoding="utf-8")
        (tmp_path / "study.toml").write_text(study, encoding="utf-8")
        return read_activity(read_study(tmp_path / "study.toml").inventory)

    return read


@pytest.fixture
def compute(activity):
    """As `activity`, and work out the inventory of a place called Town."""

    def run(study, homes=None, roads=None, **tables):
        return compute_inventory(activity(study, **tables), name="Town", homes=homes, roads=roads)

    return run


@pytest.fixture
def refusal(compute):
    """As `compute`, for input that must be refused. Returns the message."""

    def run(study, **arguments):
        with pytest.raises(InputError) as caught:
            compute(study, **arguments)
        return str(caught.value)

    return run


@pytest.fixture
def refuses(compute):
    """As `refusal`, but checks the problem, and returns it.

    `expected` is its code, file and place, and then any names that it must tell.
    """

    def check(expected, study, **arguments):
        with pytest.raises(InputError) as caught:
            compute(study, **arguments)
        problem = caught.value.problems[0]
        assert (problem.code, problem.file and problem.file.name, problem.place) == expected[:3]
        assert all(fact in f"{problem.cause} {problem.remedy}" for fact in expected[3:])
        return problem

    return check


@pytest.fixture(scope="session")
def kg():
    """The sum of an inventory's matching rows, by default winter PM10. None if there are none."""

    def add_up(inventory, **wanted):
        rows = inventory.emissions
        for column, value in ({"pollutant": "pm10", "period": "winter"} | wanted).items():
            rows = rows[rows[column] == value]
        return rows["kg_per_day"].sum() if len(rows) else None

    return add_up
