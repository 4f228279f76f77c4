"""Each screening kernel against the oracle: never below the truth, and close to it."""

import numpy as np
import pytest

from dora_nb._scoring.groups import label_groups, stack_codes
from dora_nb._scoring.score import Scorer
from dora_nb._search.fast.dive.memory import LEVEL
from dora_nb._search.fast.kernels import bitsets as bits
from dora_nb._search.fast.kernels import planes, sweeps
from dora_nb._search.fast.kernels.children import new_counter, screen_children
from dora_nb._search.fast.kernels.items import (
    KEY,
    WEIGHT,
    mask_alive,
    pack_keys,
    read_codes,
    root_items,
)
from dora_nb._search.fast.kernels.regroup import new_sorter, regroup, sort_groups
from dora_nb._search.fast.kernels.screens import FIXED_E, FIXED_L, FIXED_T, new_screens
from tests.oracle import Oracle, hard_table, random_table, subsets


def assert_just_above(screened, truth):
    assert truth - 1e-12 <= screened <= truth + 1e-3


class Node:
    """The child of the root that adds the first column, built by the kernels, run as Python."""

    def __init__(self, seed):
        if seed < 2:  # Groups whose ranks do not fit a byte.
            frame = hard_table(rows=1300, columns=4, seed=seed).sort_values("y")
        else:
            frame = random_table(seed, most_columns=6).sort_values("y")
        self.oracle, n = Oracle(frame), len(frame)
        coded = stack_codes([label_groups([frame[c].to_numpy()], n)[0] for c in frame], n)
        self.screens = new_screens(Scorer(coded.codes[-1]))
        root, tail = root_items(coded)
        self.sorter, self.counter = new_sorter(n, len(root)), new_counter(n, len(root))
        self.bitsets = bits.new_bitsets(n, len(tail), 4, 2**22)

        first = tail[tail["column"].argmin()]
        first["alive"] = False
        read_codes(root[KEY + first["place"] // 32], n, first, self.sorter.codes)
        n_words = mask_alive(tail, self.sorter.masks)
        n_groups = sort_groups(root, n, int(first["arity"]), self.sorter)
        self.items, self.tail = np.zeros_like(root), tail.copy()
        self.sums = regroup(
            root, n_groups, n_words, self.screens, self.sorter, self.items, self.counter.by_reach
        )
        source = self.sorter.source[: self.sums.n_items]
        length = pack_keys(root, tail, source, self.items, self.tail, self.sorter.hashes)
        self.tail = self.tail[:length]
        self.labels = tuple(f"x{column}" for column in self.tail["column"])

    def screen_items(self):
        sums = self.sums
        screen_children(
            self.items, sums, sums.settled, self.tail, self.screens, self.counter, self.sorter
        )

    def screen_bits(self, cutoff=-9):
        n_rows = bits.lay_out(self.items, self.sums.n_items, self.bitsets, self.sorter)
        bits.fill_bitsets(self.items, n_rows, self.tail, self.bitsets, self.sorter)
        sums, unswept = self.sums, self.tail[:1].copy()[0] if len(self.tail) else None
        sweeps.screen_by_bits(
            self.bitsets, 0, sums.settled, sums.entropy, cutoff, unswept, self.tail, self.screens
        )


@pytest.fixture(params=range(25))
def node(request):
    with np.errstate(over="ignore"):
        yield Node(request.param)


def test_regroup_finds_the_atoms(node):
    oracle, sums = node.oracle, node.sums
    everything = ("x0", *node.labels)
    assert sums.entropy + sums.settled_entropy == pytest.approx(oracle.entropy(everything))
    assert node.items[WEIGHT, : sums.n_items].sum() == sums.n_rows
    best = max(oracle.score(("x0", *added)) for added in subsets(node.labels))
    reach = oracle.monotone(("x0",)) - oracle.entropy(everything)
    ceiling = min(reach, oracle.specialised(("x0",)))
    assert best - 1e-12 <= sums.settled + sums.bound <= ceiling + 1e-3


@pytest.mark.parametrize("form", ["items", "bits"])
def test_children_are_screened_from_above(node, form):
    oracle = node.oracle
    getattr(node, f"screen_{form}")()
    for label, child in zip(node.labels, node.tail, strict=True):
        columns, others = ("x0", label), [other for other in node.labels if other != label]
        assert_just_above(child["score"], oracle.score(columns))
        assert_just_above(child["monotone"] + node.sums.settled_entropy, oracle.monotone(columns))
        best = max(oracle.score((*columns, *added)) for added in [(), *subsets(others)])
        assert best - 1e-12 <= child["bound"] <= oracle.specialised(columns) + 1e-3
        assert child["splits"] == (len(oracle.sizes(columns)) > len(oracle.sizes(("x0",))))


def test_a_sweep_that_ends_early_still_bounds_its_child(node):
    node.screen_bits()
    for index, label in enumerate(node.labels):
        sweeps.add_column(node.bitsets, 0, node.tail["slot"][index], 1)
        tail = node.tail.copy()
        sweeps.screen_by_bits(
            node.bitsets, 1, node.sums.settled, 0.0, 9.0, node.tail[index], tail, node.screens
        )
        for other, child in zip(node.labels, tail, strict=True):
            assert node.oracle.score(("x0", label, other)) - 1e-12 <= child["bound"] < 9


def test_planes_screen_each_grandchild(node):
    level, tail = np.zeros(1, LEVEL)[0], node.tail
    level["n_items"], level["settled"] = node.sums.n_items, node.sums.settled
    laid = planes.new_planes(8 * node.oracle.n, len(node.items), 2**24)
    level["n_cells"] = planes.count_cells(node.items, level["n_items"], laid)
    planes.fill_planes(node.items, level, tail, laid)
    for index in np.flatnonzero(tail["arity"] <= 32):
        leaves = tail[index:].copy()
        planes.screen_by_planes(laid, level, tail, index, leaves, node.screens)
        for label, leaf in zip(node.labels[index:], leaves, strict=True):
            truth = node.oracle.score(("x0", node.labels[index], label))
            assert_just_above(leaf["score"], truth if leaf["arity"] <= 32 else 2.0)


def test_backward_pass_bounds_the_entropy_of_each_suffix(node):
    node.screen_bits()
    # With a floor of 9, every entropy is of use, and the pass does not end early.
    order = np.arange(len(node.tail), dtype=np.int32)
    sweeps.fill_entropies(node.bitsets, 0, node.tail, order, 0.0, 9.0, node.screens)
    for position in order[:-1]:
        truth = node.oracle.entropy(("x0", *node.labels[position:])) - node.sums.settled_entropy
        assert_just_above(truth, node.tail["entropy"][position])


@pytest.mark.parametrize(
    "classes", [(1, 2999), (1500, 1500), (10,) * 90, (1, 1), (2,) + (1,) * 900]
)
def test_tables_err_in_the_safe_direction(classes):
    scorer = Scorer(np.repeat(np.arange(len(classes)), classes))
    screens, sizes = new_screens(scorer), np.arange(sum(classes) + 1)
    expected, fixed = scorer.expected(sizes) / scorer.total, screens.fixed[:, sizes]
    assert (screens.expected >= expected).all()
    assert (screens.steps >= 0).all()  # The bitsets add two tables in the halves of one integer.
    (by_l, by_t), by_e = (screens.steps % 2**32).cumsum(1), (screens.steps[0] >> 32).cumsum()
    assert (by_e * screens.step_unit >= expected[1:]).all()
    assert (by_l * screens.step_unit >= screens.xlogx[1:] - 1e-13).all()
    assert (by_t * screens.step_unit <= (screens.xlogx - expected)[1:] + 1e-13).all()
    assert (fixed[FIXED_E] * screens.expected_unit >= expected).all()
    assert (fixed[FIXED_L] * screens.xlogx_unit >= screens.xlogx - 1e-13).all()
    assert (fixed[FIXED_T] * screens.xlogx_unit <= screens.xlogx - expected + 1e-13).all()
