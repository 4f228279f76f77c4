import contextlib
import gc
import os
import signal
import time

import dask
import pytest
from distributed import Client, LocalCluster

import dora_nb as dora
from dora_nb._api.facade import unwrap
from dora_nb._search.fast import cluster, strategy
from tests.oracle import AS_CODED, Oracle, found, hard_table
from tests.widget.page import until

TABLE = hard_table(rows=1000, columns=21)


@pytest.fixture(scope="module")
def expected():
    return found(dora.discover(TABLE, "y", time_limit=None, **AS_CODED))


@pytest.fixture(scope="module")
def client(expected):
    options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    with (
        dask.config.set({"distributed.worker.profile.enabled": False}),  # It samples every 10 ms.
        LocalCluster(n_workers=2, threads_per_worker=1, **options) as local,
        Client(local) as open,
    ):
        yield open


@pytest.fixture(autouse=True)
def small_tasks(monkeypatch):
    monkeypatch.setattr(cluster, "_TASK_WORK", 10_000_000)
    monkeypatch.setattr(cluster, "_SECONDS_PER_WORK", 5e-8)


def tasks_done(client):
    return client.run(lambda dask_worker: dask_worker.state.executed_count)


def test_given_and_padded(client):
    frame, options = hard_table(columns=11), {"given": ["x3"], "padded": False}
    result = dora.discover(frame, "y", client=client, **options, **AS_CODED)
    assert found(result) == Oracle(frame).ranking(**options)[:10]
    here = dora.discover(frame, "y", **options, **AS_CODED)
    assert list(result.significance(2).samples) == list(here.significance(2).samples)


def test_pause_alpha_steps_and_checkpoints(client, expected, tmp_path):
    search = dora.Search(TABLE, "y", alpha=0.6, client=client, **AS_CODED)
    assert search.run().certified_alpha >= 0.6
    search.alpha = 1.0
    before = search.result.stats.expanded
    unwrap(search).run(stop=lambda engine=search._wrapped: engine.state.expanded > before)
    assert not search.done
    search.save(tmp_path / "paused.dora")
    assert next(search.steps()).children
    before = search.result.stats.expanded
    assert search.run(max_expansions=77).stats.expanded == before + 77
    assert found(search.run()) == expected
    assert found(dora.Search.load(tmp_path / "paused.dora").run()) == expected

    until(lambda: not any(client.has_what().values()))  # The search is done, and still alive.


@pytest.mark.parametrize("interrupt", [False, True])
def test_a_stop_halts_the_workers_and_keeps_their_work(client, monkeypatch, interrupt):
    """These tasks would take an hour. Only the halt can bring their reports."""
    monkeypatch.setattr(cluster, "_TASK_WORK", 10**13)
    monkeypatch.setattr(strategy, "_HALT_SECONDS", 60)
    search = dora.Search(hard_table(rows=1000, columns=70), "y", client=client, **AS_CODED)
    engine, sent = unwrap(search), []

    def stop():
        if any(task.proves for task in engine._strategy._under_way.values()):
            sent.append((time.monotonic(), engine.state.expanded))
        if (is_time := bool(sent) and time.monotonic() > sent[0][0] + 1) and interrupt:
            raise KeyboardInterrupt
        return is_time

    with pytest.raises(KeyboardInterrupt) if interrupt else contextlib.nullcontext():
        engine.run(stop=stop)
    assert not engine._strategy._under_way
    assert engine.state.expanded > sent[-1][1]
    assert search.forecast(1)["seconds"][0] > 0


def test_a_paused_search_takes_its_table_along_when_it_goes(client):
    search = dora.Search(TABLE, "y", client=client, **AS_CODED)
    search.run(max_expansions=50)
    assert any(client.has_what().values())
    del search
    gc.collect()
    until(lambda: not any(client.has_what().values()))


def test_the_explorer_runs_on_it(client, expected):
    explorer = dora.explore(TABLE, "y", client=client, **AS_CODED)
    explorer.wait()
    assert found(explorer.result) == expected
    explorer.close()


def test_workers_are_killed_and_others_join(client, expected):
    search, doomed = dora.Search(TABLE, "y", client=client, **AS_CODED), client.run(os.getpid)
    first = set(doomed)

    def kill_one_and_await_its_successor():
        if doomed and search.result.stats.expanded > 2000:
            known = set(client.nthreads())
            os.kill(doomed.popitem()[1], signal.SIGKILL)
            for _ in range(1200):  # Its nanny starts a new worker.
                if set(client.nthreads()) - known:
                    break
                time.sleep(0.05)
        return False

    unwrap(search).run(stop=kill_one_and_await_its_successor)
    assert found(search.result) == expected
    assert search.result.certified_alpha == 1.0
    assert not first & set(tasks_done(client))
    assert sum(tasks_done(client).values()) > 0


def test_only_the_fast_strategy_takes_a_client(client):
    with pytest.raises(dora.DoraError, match='strategy="fast"'):
        dora.Search(TABLE, "y", strategy="paper", client=client)
