import gc
import os
import shutil
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from airshed import notes
from studies import command

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=25,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
settings.load_profile("seeded")

# The workers inherit this. Each has a core, so threads for matrices would only spin against them.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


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


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The folder of the demo's results."""
    folder = tmp_path_factory.mktemp("demo")
    finished = command("demo", folder)
    assert finished.status == 0, finished.err
    return folder / "results"


@pytest.fixture(scope="module")
def browser():
    """Chromium, Chrome or Edge, from AIRSHED_TEST_BROWSER or the PATH."""
    names = [os.environ.get("AIRSHED_TEST_BROWSER"), "chromium", "google-chrome", "msedge"]
    program = next(filter(None, map(shutil.which, filter(None, names))), None)
    if program is None:
        pytest.skip("install Chromium, or set AIRSHED_TEST_BROWSER to Chrome or Edge")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


def pytest_collection_finish():
    """Spend less of the run in searching the libraries for garbage, as the command does."""
    gc.freeze()
    gc.set_threshold(20_000)


def pytest_sessionfinish(session):
    """Where everything should run, as in CI, a skip is a failure."""
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("AIRSHED_TEST_NO_SKIPS") and reporter and reporter.stats.get("skipped"):
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
