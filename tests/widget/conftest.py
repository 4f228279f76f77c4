import pytest

import dora_nb as dora
from tests.widget import thrift


@pytest.fixture(scope="session")
def boards():
    return dora.datasets.tic_tac_toe()


@pytest.fixture
def no_finding():
    """For a test of the search alone, which would end before it reads the page's finding."""
    thrift.NO_FINDING.start()
    yield
    thrift.NO_FINDING.stop()


@pytest.fixture(autouse=True)
def thrifty_explorers():
    patches = thrift.start()
    yield
    for explorer in dora.explorers():
        explorer.close()
    for patch in patches:
        patch.stop()
