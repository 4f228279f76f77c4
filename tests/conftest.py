import gc

import pytest


def pytest_collection_finish():
    """Spare the garbage collector the modules and the tests, which stay to the end."""
    gc.freeze()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Under xdist, keep tests that share a costly fixture in one worker.

    All browser tests share one Jupyter server; elsewhere a module is the unit.
    """
    for item in items:
        if not item.get_closest_marker("xdist_group"):
            folder = item.path.parent.name
            group = folder if folder == "browser" else f"{folder}-{item.path.stem}"
            item.add_marker(pytest.mark.xdist_group(group))
