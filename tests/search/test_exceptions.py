"""Whatever interrupts a search, and wherever, it proves nothing false and can go on."""

import random
import signal
import sys

import pytest

import dora_nb as dora
from dora_nb._search.state import State
from tests.oracle import AS_CODED, Oracle, found, hard_table
from tests.search.guarantee import assert_guarantee

TABLE = hard_table(rows=120, columns=6)
ORACLE = Oracle(TABLE)


class Struck(BaseException):
    pass


def run_struck(search, line):
    """Raise once this thread has run `line` lines of our code. Return how many it ran."""
    count = 0

    def trace(frame, event, _):
        nonlocal count
        count += event == "line"
        if count == line:
            raise Struck
        return trace if frame.f_globals["__name__"].startswith("dora_nb.") else None

    sys.settrace(trace)
    try:
        search.run(max_expansions=3)
        search.alpha = 1.0
        search.run()
    except Struck:
        pass
    finally:
        sys.settrace(None)
    return count


@pytest.mark.parametrize("memory", [2**30, 800])
@pytest.mark.parametrize("strategy", ["fast", "paper", "beam"])
def test_an_exception_at_any_line(strategy, memory, tiny_tasks, ctrl_c_enabled):
    def new_search():
        options = {"k": 3, "strategy": strategy, "beam_width": 20, "memory": memory, "threads": 2}
        return dora.Search(TABLE, "y", alpha=0.5, **options, **AS_CODED)

    new_search().run()
    ranking, lines = ORACLE.ranking(), run_struck(new_search(), -1)
    for line in random.Random(0).sample(range(1, lines), 20 if strategy == "beam" else 100):
        search = new_search()
        run_struck(search, line)
        assert_guarantee(search, ORACLE, ranking)
        search.alpha = 1.0
        assert found(search.run()) == ranking[:3], line
        assert search.result.certified_alpha == 1.0


@pytest.mark.parametrize("raises", [True, False])
def test_a_hosts_own_handler_is_called_between_changes(raises, monkeypatch, ctrl_c_enabled):
    settle, settling, calls = State.settle, [], []

    def host(*_):
        calls.append(bool(settling))
        if raises:
            raise Struck

    def interrupted(*arguments):
        settling.append(True)
        if not calls:
            signal.raise_signal(signal.SIGINT)
        settle(*arguments)
        settling.clear()

    monkeypatch.setattr(State, "settle", interrupted)
    signal.signal(signal.SIGINT, host)
    search = dora.Search(TABLE, "y", strategy="paper", **AS_CODED)
    if raises:
        with pytest.raises(Struck):
            search.run()
        assert search.result.stats.expanded == 1
    assert found(search.run()) == ORACLE.ranking()[:10]
    assert calls == [False]
    assert signal.getsignal(signal.SIGINT) is host
