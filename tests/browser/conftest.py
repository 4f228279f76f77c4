import pytest

from tests.browser.hosts import Jupyter, Lab, chromium
from tests.support import program

PRELUDE = """
import threading
from unittest import mock
import dora_nb as dora
from tests.widget import thrift
from tests.widget.tables import admissions, birds, endless, hostile, noise, panel, patients, walks
thrift.start(for_a_page=True)
boards = dora.datasets.tic_tac_toe()
"""
# The pages live too briefly to repay V8's optimising compilers, or its threads for garbage.
THRIFTY = [
    "--js-flags=--no-turbofan --no-maglev --single-threaded-gc --min-semi-space-size=64",
    "--disable-smooth-scrolling",
    "--force-prefers-reduced-motion",
]


@pytest.fixture(scope="package")
def browser():
    with chromium(program("chromium", "chromium-browser", "google-chrome"), *THRIFTY) as browser:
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


@pytest.fixture
def laptop(lab):
    """JupyterLab as it opens at 1,366 × 768, with its file browser."""
    size = lab.page.viewport_size
    lab.as_on_a_laptop()
    yield lab
    lab.page.evaluate("jupyterapp.shell.collapseLeft()")
    lab.page.set_viewport_size(size)


def patched(lab, patch):
    lab.python(first=f"{patch}.start()")
    yield
    lab.python(first=f"{patch}.stop()")


@pytest.fixture
def no_finding(lab):
    """For a test of the search alone, which would end before it reads the page's finding."""
    yield from patched(lab, "thrift.NO_FINDING")


@pytest.fixture
def full_rate(lab):
    """For a test of clicks between frames, which then come as often as they do for a user."""
    yield from patched(lab, "thrift.FULL_RATE")
