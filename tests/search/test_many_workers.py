"""The cluster's code for many workers, on the imagined ones of the benchmark."""

import pytest

import dora_nb as dora
from benchmarks.simulated_cluster import DaskCost, ImaginedDask, imagined
from dora_nb._api.facade import unwrap
from dora_nb._search.fast import strategy
from dora_nb._search.frontier import Frontier
from dora_nb._search.sets import Node
from tests.oracle import AS_CODED, Oracle, found, hard_table
from tests.search.guarantee import assert_guarantee

COST = DaskCost(0.01, 0.001)


@pytest.mark.parametrize("workers", [3, 40])
def test_each_pause_keeps_the_guarantee_and_the_end_is_exact(workers, tiny_tasks, monkeypatch):
    monkeypatch.setattr(strategy, "_HALT_SECONDS", 0)  # Tasks stay out over the pauses.
    frame = hard_table(rows=150, columns=10)
    oracle, dask = Oracle(frame), ImaginedDask(workers, COST, slower=3000)
    ranking = oracle.ranking()
    with imagined(dask):
        search = dora.Search(frame, "y", client=object(), **AS_CODED)
        while not search.done:
            unwrap(search).run(stop=lambda before=dask.n_tasks: dask.n_tasks > before)
            assert_guarantee(search, oracle, ranking)
    assert found(search.result) == ranking[:10] and dask.task_seconds["dive"] > 0


def plan(workers, work_left):
    with imagined(ImaginedDask(workers, COST, slower=1)):
        engine = unwrap(dora.Search(hard_table(), "y", client=object(), **AS_CODED))
    return engine._strategy._workers.plan(lambda: work_left)


def test_a_long_search_fills_a_cluster_with_tasks_that_grow_with_it():
    small, large = plan(100, 1e15), plan(300, 1e15)
    assert small.slots > 100 and large.slots > 300
    assert large.most_work == pytest.approx(3 * small.most_work)


def test_a_short_search_sends_no_more_tasks_to_a_larger_cluster():
    assert plan(300, 1e10) == plan(3000, 1e10)
    slots, _, most_work = plan(300, 1e10)
    assert slots < 300 and slots * most_work <= 1e10


def test_a_long_search_soon_reaches_all_workers():
    dask = ImaginedDask(300, COST, slower=10)
    with imagined(dask):
        engine = unwrap(dora.Search(hard_table(columns=60), "y", client=object(), **AS_CODED))
        engine.run(stop=lambda: all(dask._called_at) or dask.n_batches > 60)
    assert all(dask._called_at)


def test_a_loan_is_dealt_so_that_each_hand_has_a_high_node():
    frontier = Frontier(Node(1.0, 0, 1), 99, 2**30)
    frontier.add([Node(0.9 - n / 10, n + 1, 1) for n in range(6)], 0.0, 0.0)
    hands = frontier.deal(frontier.take(0.0, 5), 2)
    assert [[node.members for node in hand] for hand in hands] == [[0, 2, 4], [1, 3]]
    assert (len(frontier), frontier.count_free(0.0), frontier.count_free(0.45)) == (7, 2, 1)
    frontier.settle(hands[0], [], 0.0, 0.0)
    assert (len(frontier), frontier.highest_bound) == (4, 0.9)
