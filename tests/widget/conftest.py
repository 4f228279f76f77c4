import pytest

import dora_nb as dora
from dora_nb._widget.finding_job import FindingJob
from tests.widget import thrift


@pytest.fixture(scope="session")
def boards():
    return dora.datasets.tic_tac_toe()


@pytest.fixture
def no_finding(monkeypatch):
    """For a test of the search alone, which would end before it reads the page's finding."""
    monkeypatch.setattr(FindingJob, "follow", lambda *_, **__: None)


@pytest.fixture(autouse=True)
def thrifty_explorers():
    patches = thrift.start()
    yield
    for explorer in dora.explorers():
        explorer.close()
    for patch in patches:
        patch.stop()
