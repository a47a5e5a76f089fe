import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from airshed import notes

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=25,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def real_data():
    """The folder of real boundaries, counts, weather and reference results."""
    folder = os.environ.get("AIRSHED_TEST_DATA")
    if not folder:
        pytest.skip("set AIRSHED_TEST_DATA to the folder of real data")
    return Path(folder).resolve()


@pytest.fixture(autouse=True)
def log():
    """The notes and readings that the test's calls make."""
    with notes.collecting() as collected:
        yield collected
