import pytest

from downloads.conftest import invented_world
from mirror import Mirror
from served import Served
from studies import village


@pytest.fixture(scope="session")
def served(tmp_path_factory):
    """The page, in a folder that has a neighbour, downloading only from this computer."""
    root = tmp_path_factory.mktemp("app") / "chosen"
    with Mirror(invented_world()) as mirror:
        server = Served(root, AIRSHED_MIRROR=mirror.url)
        server.mirror = mirror
        yield server
        server.close()
        mirror.shutdown()


@pytest.fixture
def study(served, tmp_path):
    """The name of a village's study that no other test has."""
    village(served.root / tmp_path.name)
    return f"{tmp_path.name}/study.toml"
