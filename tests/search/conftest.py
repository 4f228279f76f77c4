import signal

import pytest

from dora_nb._search.engine import warm_up
from dora_nb._search.fast import schedule
from dora_nb._search.fast import strategy as fast


@pytest.fixture(autouse=True)
def compiled():
    """Else a small table would be searched by Algorithm 1, whatever the strategy."""
    warm_up()


@pytest.fixture
def tiny_tasks(monkeypatch):
    """Give small tables what large ones get: threads, dives cut short, deepening, collapses."""
    monkeypatch.setattr(fast, "_INLINE_WORK", 0)
    monkeypatch.setattr(fast, "_task_work", lambda n_rows: 40 * n_rows)
    monkeypatch.setattr(schedule, "_DEEPENING_FROM", 0)
    monkeypatch.setattr(schedule, "_DEEPENING_FROM_EXPANDED", 0)
    monkeypatch.setattr(schedule, "_SIZE_LIMITED_FROM", 0)
    monkeypatch.setattr(schedule, "_LEAST_LEFT", 2)


@pytest.fixture
def ctrl_c_enabled():
    """A process that was started in the background ignores the signal."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)
