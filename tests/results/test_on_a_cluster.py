import asyncio
import time

import pandas as pd
import pytest
from dask.distributed import Client, LocalCluster

import dora_nb as dora
from dora_nb._base.dask_client import Remote
from dora_nb._data import CodedTable
from tests.results.tables import noise


@pytest.fixture(scope="module")
def client():
    """Workers in this process, so that they share its compiled kernels, but reached over TCP."""
    settings = {"host": "127.0.0.1", "protocol": "tcp://", "processes": False}
    # Even with no dashboard the scheduler serves HTTP: keep that on a free loopback port.
    quiet = {"dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **settings, **quiet) as cluster,
        Client(cluster) as client,
    ):
        yield client


def tasks_run(client):
    return sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values())


def test_significance_equals_the_local_one_and_sends_the_table_once(client, monkeypatch):
    frame = noise(0, columns=6)
    local = dora.discover(frame, "y").significance(40, seed=2)
    result = dora.discover(frame, "y", client=client)

    pickled, pickle = [], CodedTable.__getstate__
    monkeypatch.setattr(CodedTable, "__getstate__", lambda t: pickled.append(1) or pickle(t))
    before = tasks_run(client)
    remote = result.significance(40, seed=2)
    assert (list(remote.samples), remote.p_value) == (list(local.samples), local.p_value)
    assert tasks_run(client) - before >= 41
    assert 1 <= len(pickled) <= 4

    calls = []
    stopped = result.significance(
        10**6, progress=lambda *c: calls.append(c), stop=lambda: calls[9:]
    )
    assert stopped.cancelled and len(stopped.samples) < 100


def test_profile_equals_the_local_one(client):
    frame = noise(1).assign(copy=lambda f: f["c0"] + f["c1"], same=0)
    before = tasks_run(client)
    remote = dora.profile(frame, client=client).to_frame()
    pd.testing.assert_frame_equal(remote, dora.profile(frame).to_frame())
    assert tasks_run(client) - before >= len(frame.columns)


def test_cancelling_a_call_whose_result_is_on_its_way_spares_other_results(client, monkeypatch):
    """Dask fetches the results that are ready in one request, which must outlive the call."""
    remote = Remote(client, list)
    assert remote.wait(60)
    while remote.threads() < 2:
        time.sleep(0.01)
    gate = asyncio.Semaphore(0)
    monkeypatch.setattr(client, "_gather_semaphore", gate)
    unwanted, wanted = *remote.submit(len, [()]), *remote.submit(repr, [()])
    deadline = time.monotonic() + 60
    while len(client._gather_keys or ()) < 2:
        assert time.monotonic() < deadline
        time.sleep(0.01)
    unwanted.cancel()
    client.sync(asyncio.sleep, 0.05)
    client.loop.add_callback(gate.release)
    assert wanted.result(60) == "[]"
    assert client.submit(abs, -1).result(60) == 1
    remote.release()
