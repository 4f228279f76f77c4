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
    monkeypatch.setattr(strategy, "_NODES_PER_TASK", 2)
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


def test_tasks_grow_with_the_workers_and_all_get_one_in_a_few_batches():
    budgets = []
    for workers in (100, 300):
        dask = ImaginedDask(workers, COST, slower=10_000)
        with imagined(dask):
            engine = unwrap(dora.Search(hard_table(columns=60), "y", client=object(), **AS_CODED))
            engine.run(stop=lambda dask=dask: dask.n_tasks > dask.threads())
            budgets.append(engine._strategy._workers.budgets[1])
        assert dask.n_batches <= 6
    assert budgets[1] == pytest.approx(3 * budgets[0], rel=0.001)


def test_a_loan_is_dealt_so_that_each_hand_has_a_high_node():
    frontier = Frontier(Node(1.0, 0, 1), 99, 2**30)
    frontier.add([Node(0.9 - n / 10, n + 1, 1) for n in range(6)], 0.0, 0.0)
    hands = frontier.deal(frontier.take(0.0, 5), 2)
    assert [[node.members for node in hand] for hand in hands] == [[0, 2, 4], [1, 3]]
    assert (len(frontier), frontier.count_free(0.0), frontier.count_free(0.45)) == (7, 2, 1)
    frontier.settle(hands[0], [], 0.0, 0.0)
    assert (len(frontier), frontier.highest_bound) == (4, 0.9)
