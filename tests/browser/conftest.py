import pytest

from tests.browser.hosts import Jupyter, Lab, chromium
from tests.support import program

PRELUDE = """
import threading
import dora_nb as dora
from tests.widget import thrift
from tests.widget.tables import admissions, birds, endless, hostile, noise, panel, walks
thrift.start()
boards = dora.datasets.tic_tac_toe()
"""


@pytest.fixture(scope="package")
def browser():
    with chromium(program("chromium", "chromium-browser", "google-chrome")) as browser:
        yield browser


@pytest.fixture(scope="package")
def server(browser, tmp_path_factory):
    with Jupyter.start(tmp_path_factory.mktemp("jupyter")) as server:
        yield server


@pytest.fixture(scope="package")
def shared_lab(browser, server):
    lab = Lab(browser, server)
    lab.python(first=PRELUDE)
    yield lab
    lab.close()


@pytest.fixture
def lab(shared_lab):
    """One notebook and kernel serve all tests. Each leaves no explorer and has met no error."""
    yield shared_lab
    shared_lab.python("[each.close() for each in dora.explorers()]")
    shared_lab.command("notebook:clear-all-cell-outputs")
    errors, refused = shared_lab.errors[:], shared_lab.refused[:]
    del shared_lab.errors[:], shared_lab.refused[:]
    assert (errors, refused) == ([], [])
