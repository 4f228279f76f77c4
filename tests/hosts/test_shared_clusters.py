"""A cluster that is not ours: it outlives the client, and its workers come, go and differ."""

import asyncio
import gc
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor, wait
from types import SimpleNamespace

import pandas as pd
import pytest
from distributed import Client, Future, LocalCluster

import dora_nb as dora
from dora_nb._api.facade import unwrap
from dora_nb._base import dask_client, dask_worker
from dora_nb._base.pools import Pool
from dora_nb._search.fast import cluster as search_cluster
from tests.oracle import AS_CODED, found, hard_table
from tests.results.tables import noise
from tests.widget.page import until

# Workers in the cluster's own process, so that they start at once, but reached over TCP.
LOOPBACK = {
    "n_workers": 1,
    "threads_per_worker": 1,
    "processes": False,
    "protocol": "tcp://",
    "host": "127.0.0.1",
    "dashboard_address": None,
    "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    "silence_logs": 50,
}
TABLE = noise(0, columns=6).assign(y=lambda frame: frame["c0"] + frame["c1"])
EVENTS = []
WORK = search_cluster._work


@pytest.fixture
def cluster(monkeypatch):
    EVENTS.clear()
    monkeypatch.setattr(dask_worker, "_built", {})
    with LocalCluster(**LOOPBACK) as cluster:
        yield cluster


@pytest.fixture
def client(cluster):
    with Client(cluster) as client:
        yield client


def resize(cluster, workers):
    """Unlike `scale`, this gives the workers that leave no time to hand their data on."""
    while len(cluster.workers) > workers:
        name, worker = cluster.workers.popitem()
        del cluster.worker_spec[name]
        cluster.sync(worker.close, executor_wait=False)
    cluster.scale(workers)
    until(lambda: len(cluster.scheduler.workers) == workers)


def traces(cluster):
    gc.collect()
    held = [key for worker in cluster.workers.values() for key in worker.data]
    plugins = [name for name in cluster.scheduler.worker_plugins if "dora" in name]
    return [*cluster.scheduler.tasks, *held, *plugins, *dask_worker._built]


def python(code):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-c", code], **pipes)


def note_warm_up():
    EVENTS.append("warm")


def slow_work(*arguments):
    time.sleep(0.1)
    return WORK(*arguments)


def add(shared, task, stop):
    return shared + task


def test_a_closed_client_leaves_nothing(cluster):
    with Client(cluster) as client:
        search = dora.Search(TABLE, "y", client=client)
        search.run(max_expansions=1)
        assert traces(cluster)
    until(lambda: not traces(cluster))
    with pytest.raises(dora.DoraError, match="client is closed"):
        search.run()


def test_a_killed_client_leaves_nothing(cluster):
    with python(
        "import distributed, dora_nb as dora\n"
        f"client = distributed.Client({cluster.scheduler_address!r})\n"
        "search = dora.Search(dora.datasets.monk(), 'holds', client=client)\n"
        "search.run(max_expansions=1); print('paused', flush=True); input()"
    ) as user:
        assert user.stdout.readline() == "paused\n"
        assert traces(cluster)
        user.kill()
    until(lambda: not traces(cluster))


def test_a_pool_warms_each_worker_once_uses_a_late_one_and_tidies_up(cluster, client):
    def late_one_has_worked():
        return len(cluster.workers) == 2 and all(
            worker.state.executed_count > 5 for worker in cluster.workers.values()
        )

    with Pool(100, threads=None, client=client, warm_up=note_warm_up) as pool:
        for task, total in pool.run(add, range(5000), per_slot=2, stop=late_one_has_worked):
            assert total == 100 + task
            if task == 3:
                resize(cluster, 2)
        assert late_one_has_worked() and pool.slots == 2
    assert len(EVENTS) in (2, 3)  # Dask may drop an idle worker's copy, and fetch it again.
    until(lambda: not traces(cluster))


def test_without_workers_the_limits_hold(cluster, client, monkeypatch):
    result = dora.discover(TABLE, "y", client=client)
    resize(cluster, 0)
    with pytest.warns(dora.DoraWarning, match="time limit"):
        assert not dora.discover(TABLE, "y", client=client, time_limit=0.1)
    with pytest.warns(dora.DoraWarning, match="did not finish"):
        assert dora.profile(TABLE, client=client, time_limit=0.1).to_frame()["score"].isna().all()
    monkeypatch.setattr(dask_client, "_WARN_AFTER_SECONDS", 0.0)
    with pytest.warns(dora.DoraWarning, match="no free worker") as caught:
        assert result.significance(stop=lambda: len(caught) > 0).cancelled


def test_a_profile_whose_workers_all_leave_ends_with_what_it_has(cluster, client, monkeypatch):
    monkeypatch.setattr("dora_nb._sets.profile_scheduler._GRACE_SECONDS", 0.0)
    clock = SimpleNamespace(now=0.0)
    monkeypatch.setattr("dora_nb._sets.profile_scheduler.monotonic", lambda: clock.now)

    def leave(done, total):
        resize(cluster, 0)
        threading.Timer(0.1, setattr, [clock, "now", 61.0]).start()

    with pytest.warns(dora.DoraWarning, match="did not finish"):
        assert dora.profile(TABLE, client=client, progress=leave).to_frame()["score"].count() == 1


@pytest.mark.filterwarnings("ignore:.*no free worker")
@pytest.mark.parametrize("job", ["significance", "profile"])
def test_the_first_worker_is_late_and_then_replaced(cluster, client, job):
    def work(result, client, progress):
        if job == "significance":
            return pd.DataFrame(result.significance(12, progress=progress).samples)
        return dora.profile(TABLE, client=client, progress=progress).to_frame()

    def replace(done, total):
        if done >= 2 and not EVENTS:
            EVENTS.append("replaced")
            resize(cluster, 0)
            resize(cluster, 1)

    on_cluster = dora.discover(TABLE, "y", client=client)
    resize(cluster, 0)
    threading.Timer(0.2, cluster.scale, [1]).start()
    outcome = work(on_cluster, client, replace)
    assert EVENTS
    pd.testing.assert_frame_equal(outcome, work(dora.discover(TABLE, "y"), None, False))


def test_a_workers_compiling_is_not_searching(client, monkeypatch):
    clock, seen = SimpleNamespace(ahead=0.0), threading.Event()
    update, problem, counter = dask_client.Remote._update, search_cluster.Problem, time.perf_counter

    def watch(self, census):
        update(self, census)
        if self._compiling:
            seen.set()

    def compile_for_an_hour(*arguments):
        assert seen.wait(60)
        clock.ahead = 3600.0
        return problem(*arguments)

    def now():
        return counter() + clock.ahead

    monkeypatch.setattr(dask_client.Remote, "_update", watch)
    monkeypatch.setattr(search_cluster, "Problem", compile_for_an_hour)
    monkeypatch.setattr(dask_client, "time", SimpleNamespace(monotonic=now, sleep=time.sleep))
    monkeypatch.setattr(time, "perf_counter", now)
    result = dora.discover(TABLE, "y", client=client, time_limit=600, progress=False)
    assert clock.ahead and result.certified_alpha == 1 and result.stats.seconds < 600


def test_workers_that_keep_dying_on_the_table_are_an_error(cluster, client, monkeypatch):
    def kill_whoever_sets_up():
        if any(key.startswith("dora_nb_set_up") for key in list(cluster.scheduler.tasks)):
            resize(cluster, 0)
            resize(cluster, 1)

    monkeypatch.setattr(dask_client, "_ATTEMPTS", 2)
    # Holding this lock keeps every worker from finishing its set-up.
    with dask_worker._building, pytest.raises(dora.DoraError, match="died"):
        dask_client.Remote(client, int).wait(60, kill_whoever_sets_up)


def test_a_worker_with_other_code_is_named_and_nothing_is_lost(cluster, client, monkeypatch):
    search = dora.Search(TABLE, "y", client=client)
    (address,) = cluster.scheduler.workers
    with monkeypatch.context() as patch:
        patch.setattr(dask_client, "release", lambda: dask_worker.Release(0, "dora_nb 99"))
        with pytest.raises(dora.DoraError, match=f"{address} has dora_nb .* has dora_nb 99"):
            search.run()
    assert list(search.run()) == list(dora.discover(TABLE, "y"))


def test_cancelled_work_is_one_error_and_then_goes_on(cluster, client, monkeypatch):
    monkeypatch.setattr(search_cluster, "_TASK_WORK", 1_000_000)
    monkeypatch.setattr(search_cluster, "_CLIENT_WORK", 1000)
    table = hard_table(rows=200, columns=12)
    search = dora.Search(table, "y", client=client, **AS_CODED)

    def cancel_two_tasks_at_once():
        if len(under_way := list(unwrap(search)._strategy._under_way)) == 2 and not EVENTS:
            client.cancel([Future(key, client) for key in list(client.futures)])
            wait(under_way)
            EVENTS.extend(filter(None, (each.exception() for each in under_way)))
        return False

    monkeypatch.setattr(search_cluster, "_work", slow_work)
    with pytest.raises(dora.DoraError, match="cancelled"):
        unwrap(search).run(stop=cancel_two_tasks_at_once)
    monkeypatch.setattr(search_cluster, "_work", WORK)
    assert found(search.run()) == found(dora.discover(table, "y", **AS_CODED))


def test_a_cluster_without_dora_nb_says_so_and_lives_on():
    with (
        python(
            "import sys, distributed; sys.modules['dora_nb'] = None\n"
            f"with distributed.LocalCluster(**{LOOPBACK}) as cluster:\n"
            "    print(cluster.scheduler_address, flush=True); sys.stdin.read()"
        ) as host,
        Client(host.stdout.readline().strip()) as client,
    ):
        for job in (dora.profile, lambda table, client: dora.discover(table, "y", client=client)):
            with pytest.raises(dora.DoraError, match="lacks dora_nb"):
                job(TABLE, client=client)
        assert client.submit(abs, -1).result() == 1


def test_an_asynchronous_client_is_refused(cluster):
    async def main():
        async with Client(cluster.scheduler_address, asynchronous=True) as client:
            with pytest.raises(dora.DoraError, match="asynchronous"):
                dora.discover(TABLE, "y", client=client)
            with pytest.raises(dora.DoraError, match="asynchronous"):
                dora.profile(TABLE, client=client)

    with ThreadPoolExecutor(1) as thread:  # Playwright may be running a loop in this one.
        thread.submit(asyncio.run, main()).result()
