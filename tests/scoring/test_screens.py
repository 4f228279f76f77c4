"""Each screening kernel against the oracle: never below the truth, and close to it."""

import numpy as np
import pytest

from dora_nb._scoring.groups import label_groups, stack_codes
from dora_nb._scoring.score import Scorer
from dora_nb._search.fast.dive.memory import LEVEL
from dora_nb._search.fast.kernels import atoms, pieces, planes, regroup, sweeps, tallies
from dora_nb._search.fast.kernels import bitsets as bits
from dora_nb._search.fast.kernels.children import Rows, screen_children
from dora_nb._search.fast.kernels.items import (
    KEY,
    WEIGHT,
    most_words,
    pack_keys,
    read_codes,
    root_items,
)
from dora_nb._search.fast.kernels.screens import new_screens
from tests.oracle import Oracle, hard_table, random_table, subsets


def assert_just_above(screened, truth):
    assert truth - 1e-12 <= screened <= truth + 1e-3


class Node:
    """The child of the root that adds the first column, built by the kernels, run as Python."""

    def __init__(self, seed):
        if seed < 3:  # Cells, ranks and at last merged weights that do not fit a byte.
            frame = hard_table(rows=[1300, 1300, 1700][seed], columns=4 - seed // 2 * 2, seed=seed)
        else:
            frame = random_table(seed, most_columns=6)
        frame = frame.sort_values("y")
        self.oracle, n = Oracle(frame), len(frame)
        coded = stack_codes([label_groups([frame[c].to_numpy()], n)[0] for c in frame], n)
        self.screens = new_screens(Scorer(coded.codes[-1]), coded)
        self.root, tail = root_items(coded)
        n_words, self.arity = most_words(tail), int(tail[0]["arity"])
        self.sorter, twins = regroup.new_sorter(n), atoms.new_atoms(16 * n, n_words)
        self.pieces, self.tallies = pieces.new_pieces(2 * n), tallies.new_tallies(32 * n)
        self.bitsets = bits.new_bitsets(n, len(tail), 4, 2**22)
        self.codes, self.tail = np.empty(n, np.uint32), tail[1:]
        self.labels = tuple(f"x{column}" for column in self.tail["column"])
        self.order = np.arange(len(self.tail), dtype=np.int32)[::-1]

        read_codes(self.root[KEY], n, tail[0], self.codes)
        n_pairs = atoms.find_twins(self.root, self.codes, 16 * n, self.tail, twins)
        self.entropy = atoms.weigh_twins(self.root, n, n_pairs, self.screens.xlogx, twins)
        self.items = np.zeros((KEY + n_words, n), np.uint32)
        count = regroup.split(
            self.root, twins.weights[:n], self.codes, self.arity, self.sorter, self.items
        )
        self.left = regroup.settle(
            self.items, count, True, self.screens.expected, twins, self.sorter
        )

    def screen_view(self, cutoff=-9):
        if max(self.arity, *self.tail["arity"], 0) > 32:
            return self.screen_items(cutoff)
        view = Rows(self.root, self.codes, self.arity, 0.0, self.entropy, False)
        self._tally(view, self.arity, cutoff)
        return 0.0

    def screen_items(self, cutoff=-9):
        left = self.left
        source = self.sorter.source[: left.n_items]
        pack_keys(self.root, source, self.items, self.tail, self.order, np.empty_like(self.items))
        pieces.number_pieces(self.items, left.n_items)
        view = Rows(self.items, 0 * source, 1, left.score, self.entropy - left.entropy, False)
        self._tally(view, 1, cutoff)
        return left.entropy

    def screen_bits(self, cutoff=-9):
        left, steps = self.left, self.screens.steps
        n_rows = bits.lay_out(self.items, left.n_items, self.bitsets, self.sorter)
        bits.fill_bitsets(self.root, n_rows, self.tail, self.order, self.bitsets, self.sorter)
        unswept = self.tail[:1].copy()[0] if len(self.tail) else None
        entropy = self.entropy - left.entropy
        sweeps.screen_by_bits(
            self.bitsets, 0, left.score, entropy, cutoff, unswept, self.tail, steps
        )
        return left.entropy

    def _tally(self, view, arity, cutoff):
        pieces.cut_pieces(view.items, 0 * view.codes, 1, self.pieces)
        tallies.place_items(view.items, view.codes, arity, self.pieces, self.tallies)
        screen_children(view, self.tail, arity, cutoff, self.screens, self.pieces, self.tallies)


@pytest.fixture(params=range(25))
def node(request):
    with np.errstate(over="ignore"):
        yield Node(request.param)


def test_twins_give_most_of_the_entropy_of_the_atoms(node):
    oracle, left = node.oracle, node.left
    truth = oracle.entropy(("x0", *node.labels))
    assert 0.95 * truth - 1e-12 <= node.entropy <= truth + 1e-12
    assert node.items[WEIGHT, : left.n_items].sum() == left.n_rows
    best = max(oracle.score(("x0", *added)) for added in subsets(node.labels))
    ceiling = min(oracle.monotone(("x0",)) - node.entropy, oracle.specialised(("x0",)))
    assert best - 1e-12 <= left.score + left.bound <= ceiling + 1e-3


def test_the_pieces_of_a_view_make_its_cells_and_groups(node):
    laid = pieces.new_pieces(node.arity * node.oracle.n)
    pieces.cut_pieces(node.root, node.codes, node.arity, laid)
    rows = np.diff(laid.rows_before[: laid.extent[pieces.N_PIECES] + 1])
    assert rows.tolist() == np.bincount(laid.of_item[: node.oracle.n]).tolist()
    assert rows.max() <= 255
    for kind, columns in enumerate([("x0", "y"), ("x0",)]):
        sizes = [rows[a : b + 1].sum() for a, b in laid.spans[kind, : laid.extent[kind]]]
        assert sorted(sizes) == sorted(size for size in node.oracle.sizes(columns) if size > 1)


@pytest.mark.parametrize("form", ["view", "items", "bits"])
def test_children_are_screened_from_above(node, form):
    oracle, settled_entropy = node.oracle, getattr(node, f"screen_{form}")()
    for label, child in zip(node.labels, node.tail, strict=True):
        columns, others = ("x0", label), [other for other in node.labels if other != label]
        assert_just_above(child["score"], oracle.score(columns))
        assert_just_above(child["monotone"] + settled_entropy, oracle.monotone(columns))
        best = max(oracle.score((*columns, *added)) for added in [(), *subsets(others)])
        assert best - 1e-12 <= child["bound"] <= oracle.specialised(columns) + 1e-3
        assert child["splits"] == (len(oracle.sizes(columns)) > len(oracle.sizes(("x0",))))


def test_shortfalls_bound_the_specialisation_bound(node):
    node.screen_view(cutoff=9)
    is_view = max(node.arity, *node.tail["arity"], 0) <= 32
    for label, child in zip(node.labels if is_view else (), node.tail, strict=False):
        assert node.oracle.specialised(("x0", label)) - 1e-12 <= child["bound"]
        assert child["bound"] <= 1 + 1e-9 or not tallies.LOOK_UP_LIMIT


def test_no_column_adds_more_than_its_information(node):
    for members in subsets(("x0", *node.labels)):
        for label, information in zip(node.labels, node.screens.information[1:], strict=False):
            gain = node.oracle.score(tuple({*members, label})) - node.oracle.score(members)
            assert gain <= information + 1e-12


def test_a_sweep_that_ends_early_still_bounds_its_child(node):
    node.screen_bits()
    for index, label in enumerate(node.labels):
        sweeps.add_column(node.bitsets, 0, node.tail["slot"][index], 1)
        tail = node.tail.copy()
        sweeps.screen_by_bits(
            node.bitsets, 1, node.left.score, 0.0, 9.0, node.tail[index], tail, node.screens.steps
        )
        for other, child in zip(node.labels, tail, strict=True):
            assert node.oracle.score(("x0", label, other)) - 1e-12 <= child["bound"] < 9


def test_planes_screen_each_grandchild(node):
    node.screen_items()
    level, laid = np.zeros(1, LEVEL)[0], planes.new_planes(8 * node.oracle.n, 8, 2**24)
    level["n_items"], level["settled"] = node.left.n_items, node.left.score
    level["n_cells"] = planes.count_cells(node.items, level["n_items"], laid)
    laid.extent[0] = (node.tail["place"].max(initial=0) // 64 + 1) * 64
    planes.fill_planes(node.items, level, laid)
    narrow = node.tail[node.tail["arity"] <= 32]
    for child in narrow:
        leaves = narrow.copy()
        planes.screen_by_planes(laid, level, child, leaves, node.screens.fixed)
        for leaf in leaves:
            columns = {"x0", f"x{child['column']}", f"x{leaf['column']}"}
            assert_just_above(leaf["score"], node.oracle.score(tuple(sorted(columns))))


def test_backward_pass_bounds_the_entropy_of_each_suffix(node):
    node.screen_bits()
    # With a floor of 9, every entropy is of use, and the pass does not end early.
    order = np.arange(len(node.tail), dtype=np.int32)
    sweeps.fill_entropies(node.bitsets, 0, node.tail, order, 0.0, 9.0, node.screens.steps)
    for position in order[:-1]:
        truth = node.oracle.entropy(("x0", *node.labels[position:])) - node.left.entropy
        assert_just_above(truth, node.tail["entropy"][position])


@pytest.mark.parametrize(
    "classes", [(1, 2999), (1500, 1500), (10,) * 90, (1, 1), (2,) + (1,) * 900]
)
def test_tables_err_in_the_safe_direction(classes):
    scorer = Scorer(np.repeat(np.arange(len(classes)), classes))
    sizes = np.arange(sum(classes) + 1)
    screens = new_screens(scorer, stack_codes([sizes[1:] % 2], sum(classes)))
    fixed, steps, shortfalls = screens.fixed, screens.steps, screens.shortfalls
    expected = scorer.expected(sizes) / scorer.total
    assert (screens.expected >= expected).all()
    assert (steps.table >= 0).all()  # Two tables are added in the halves of one integer.
    summed = np.pad(steps.table.astype(object).cumsum(1), ((0, 0), (1, 0)))
    low, high = fixed.small.reshape(2, 2, 2, 32)[..., :16].astype(np.int64).transpose(2, 0, 1, 3)
    small = ((low + 256 * high) * fixed.factors[:, None]).sum(axis=1)
    units = fixed.low_unit, fixed.high_unit
    for table, (low_unit, high_unit) in [
        (fixed.table, units),
        (small, units),
        (summed, [steps.unit] * 2),
    ]:
        own = sizes[: table.shape[1]]
        (by_l, by_t), by_e = table[:, own] % 2**32 * low_unit, (table[:, own] >> 32) * high_unit
        assert (by_e >= expected[own]).all()
        assert (by_l >= screens.xlogx[own] - 1e-13).all()
        assert (by_t <= (screens.xlogx - expected)[own] + 1e-13).all()
    for digits, table in enumerate(shortfalls.tables.reshape(-1, 32)):
        own = sizes[: 2**digits]
        short = table[own.clip(0, 15)] * shortfalls.unit
        assert (own * shortfalls.per_row - short >= expected[own]).all()
