"""The bound by prices against the oracle, with its kernels run as Python."""

import numpy as np
import pandas as pd
import pytest

from dora_nb._scoring.groups import label_groups, stack_codes
from dora_nb._scoring.score import Scorer
from dora_nb._search.fast.kernels import patterns, prices
from dora_nb._search.fast.kernels.items import root_items
from dora_nb._search.fast.kernels.screens import new_screens
from tests.oracle import Oracle, expected_entropy, flag_table, subsets, xlogx

# The kernels hash with products that wrap, which numpy reports when they run as Python.
pytestmark = pytest.mark.filterwarnings("ignore:overflow encountered")


class Node:
    """The node with the first columns as its set, reached from its parent as a dive would."""

    def __init__(self, frame, size):
        frame, n = frame.sort_values("y"), len(frame)
        self.oracle = Oracle(frame)
        self.set, self.tail = tuple(frame.columns[:size]), tuple(frame.columns[size:-1])
        coded = stack_codes([label_groups([frame[c].to_numpy()], n)[0] for c in frame], n)
        scorer = Scorer(coded.codes[-1])
        screens, tail = new_screens(scorer, coded), root_items(coded)[1][size - 1 :]
        splitter, self.prices = patterns.new_splitter(n), prices.new_prices(n)
        prices.tabulate(scorer.chance, self.prices)

        rows, parent, own = patterns.Pattern.zeros((3, n))
        patterns.load_patterns(coded.codes, tail, rows, splitter.digits)
        splitter.codes[:n], n_groups = label_groups(coded.codes[: size - 1], n)
        parent = parent[: patterns.split_patterns(rows, n_groups, -1, parent, splitter)[0]]
        patterns.read_column(parent, 1, splitter.codes)
        n_own, n_cells = patterns.split_patterns(parent, patterns.MOST_VALUES, ~1, own, splitter)
        self.patterns, self.cell_sizes = own[:n_own], np.diff(splitter.ends[1, : n_cells + 1])
        self.bound, _ = prices.bound_by_prices(
            own, splitter.ends, n_cells, screens.expected, screens.xlogx, self.prices
        )
        self.unspent = dict(zip(self.tail, self.prices.columns["unspent"][1:], strict=False))

    def gap(self):
        """The least by which the bound, less a set's unspent prices, exceeds that set's score."""
        return min(
            self.bound - sum(map(self.unspent.get, added)) - self.oracle.score(self.set + added)
            for added in [(), *subsets(self.tail)]
        )


@pytest.mark.parametrize("seed", range(60))
def test_no_set_below_a_node_scores_more(seed):
    rows, size = [12, 40, 150, 150][seed % 4], 1 + seed % 3
    frame = flag_table(seed, rows, size + 1 + seed % 6, [2, 2, 2, 3, 5][seed % 5], 2 + seed % 7)
    node = Node(frame, size)
    assert node.gap() >= 0
    assert min(node.unspent.values()) >= 0
    assert sorted(node.cell_sizes) == sorted(node.oracle.sizes((*node.set, "y")))
    assert len(node.patterns) <= 1.05 * len(frame.drop_duplicates())


@pytest.mark.parametrize("seed", range(12))
def test_it_holds_beyond_the_limits_of_its_tables_and_lists(seed, monkeypatch):
    limits = {"_LARGEST": 24, "_HEAVY": 3, "_MOST_PRICED": 5, "_MOST_CENTRES": 6, "_FARTHEST": 2}
    for name, limit in limits.items():
        monkeypatch.setattr(prices, name, limit)
    assert Node(flag_table(seed, 250, 4 + seed % 4, 2 + seed // 9), 1 + seed % 3).gap() >= 0


@pytest.mark.parametrize("seed", range(3))
def test_on_flags_it_closes_much_of_the_gap_that_reach_leaves(seed):
    node = Node(flag_table(seed, 300, 10), 4)
    oracle = node.oracle
    best = max(oracle.score(node.set + added) for added in [(), *subsets(node.tail)])
    reach = oracle.specialised(node.set) - oracle.overlap(node.set + node.tail)
    assert node.bound - best < 0.75 * (reach - best)


def test_a_pair_pays_the_lower_of_its_worth_and_the_price_of_parting_it():
    # Column b parts the two classes where a is 0, and splits a cell of two rows where a is 1.
    rows = [[0, 0, 0], [0, 1, 1], [1, 0, 0], [1, 1, 0], [2, 0, 1], [2, 0, 1]]
    node = Node(pd.DataFrame(rows, columns=["a", "b", "y"]), 1)
    price = expected_entropy(2, (3, 3)) / node.oracle.total
    worth = xlogx(2) / node.oracle.total - price
    assert node.bound == pytest.approx(2 * price - worth, abs=1e-8)
    assert node.unspent["b"] == pytest.approx(price - worth)


@pytest.mark.parametrize("classes", [(30, 30), (3, 57), (1, 9, 50), (2,) * 30])
def test_the_third_differences_of_t_are_not_positive(classes):
    t = [xlogx(size) - expected_entropy(size, classes) for size in range(61)]
    assert np.diff(t, 3).max() <= 1e-12
