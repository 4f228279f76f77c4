"""Each screening kernel against the oracle: never below the truth, and close to it."""

import functools

import numpy as np
import pytest

from dora_nb._scoring.groups import label_groups, stack_codes
from dora_nb._scoring.score import Scorer
from dora_nb._search.fast.kernels import atoms, cell_chunks, planes, regroup, sieve, sweeps, tallies
from dora_nb._search.fast.kernels import bitsets as bits
from dora_nb._search.fast.kernels.children import NodeRows, screen_children
from dora_nb._search.fast.kernels.items import (
    GROUP,
    KEY,
    WEIGHT,
    most_words,
    pack_keys,
    read_codes,
    root_items,
)
from dora_nb._search.fast.kernels.node import PathNode, TailColumn
from dora_nb._search.fast.kernels.screens import EXACT, new_screens
from tests.oracle import Oracle, hard_table, random_table, subsets


def assert_just_above(screened, truth):
    assert truth - 1e-12 <= screened <= truth + 1e-3


@functools.cache
def table(seed):
    """Return a table's oracle, its codes and its screens, which the tests share and only read."""
    if seed < 3:  # Cells, ranks and at last merged weights that do not fit a byte.
        frame = hard_table(rows=[1300, 1300, 1700][seed], columns=4 - seed // 2 * 2, seed=seed)
    else:
        frame = random_table(seed, most_columns=6)
    frame, n = frame.sort_values("y"), len(frame)
    coded = stack_codes([label_groups([frame[c].to_numpy()], n)[0] for c in frame], n)
    return Oracle(frame), coded, new_screens(Scorer(coded.codes[-1]), coded)


class Node:
    """The child of the root that adds the first column, built by the kernels, run as Python."""

    def __init__(self, seed):
        self.oracle, coded, self.screens = table(seed)
        n = self.oracle.n
        self.root, tail = root_items(coded)
        n_words, self.arity = most_words(tail), int(tail[0].arity)
        self.sorter, found = regroup.new_sorter(n), atoms.new_atoms(16 * n, n_words)
        self.chunks = cell_chunks.new_cell_chunks(2 * n)
        self.tallies = tallies.new_tallies(32 * n)
        self.bitsets = bits.new_bitsets(n, len(tail), 4, 2**22)
        self.codes, self.tail = np.empty(n, np.uint32), tail[1:]
        self.labels = tuple(f"x{column}" for column in self.tail["column"])
        self.order = np.arange(len(self.tail), dtype=np.int32)[::-1]

        read_codes(self.root[KEY], n, tail[0], self.codes)
        n_pairs = atoms.find_duplicates(self.root, self.codes, 16 * n, self.tail, found)
        self.entropy, self.overlap = atoms.sum_atoms(self.root, n, n_pairs, self.screens, found)
        self.items = np.zeros((KEY + n_words, n), np.uint32)
        count = regroup.sort_by_code(
            self.root, found.weights[:n], self.codes, self.arity, self.sorter, self.items
        )
        self.regrouped = regroup.drop_finished_groups(
            self.items, count, True, self.screens, found, self.sorter
        )
        self.record = PathNode.zeros(1)[0]
        self.tail["specialisation"], self.tail["monotone"], self.tail["splits"] = 2, 2, True

    def screen_view(self, cutoff=-9):
        """Each form returns the entropy and the overlap of the groups that it has left out."""
        if max(self.arity, *self.tail["arity"], 0) > 32:
            return self.screen_items(cutoff)
        record, n = self.record, self.oracle.n
        record.n_items, record.n_rows, record.arity = n, n, self.arity
        record.entropy, record.overlap = self.entropy, self.overlap
        self._tally(NodeRows(self.root, self.codes, self.arity, False), cutoff)
        return 0.0, 0.0

    def screen_items(self, cutoff=-9):
        source = self.sorter.source[: self.regrouped.n_items]
        pack_keys(self.root, source, self.items, self.tail, self.order, np.empty_like(self.items))
        cell_chunks.number_chunks(self.items, len(source))
        gone = self._take_own_items()
        self._tally(NodeRows(self.items, 0 * source, 1, False), cutoff)
        return gone

    def screen_bits(self, cutoff=-9, exactly=True):
        n_rows = bits.lay_out(self.items, self.regrouped.n_items, self.bitsets, self.sorter)
        bits.fill_bitsets(self.root, n_rows, self.tail, self.order, self.bitsets, self.sorter)
        unswept = self.tail[:1].copy()[0] if len(self.tail) else None
        gone = self._take_own_items()
        sweeps.screen_by_bitsets(
            self.bitsets, self.record, cutoff, exactly, unswept, self.tail, self.screens
        )
        return gone

    def _take_own_items(self):
        record, regrouped = self.record, self.regrouped
        record.n_items, record.n_rows, record.arity = regrouped.n_items, regrouped.n_rows, 1
        record.entropy = self.entropy - regrouped.entropy
        record.overlap = self.overlap - regrouped.overlap
        record.finished_score = regrouped.score
        return regrouped.entropy, regrouped.overlap

    def _tally(self, view, cutoff):
        """With a cutoff, only the sieve counts, as no child passes."""
        laid = self.chunks, self.tallies
        cell_chunks.cut_chunks(view.items, 0 * view.codes, 1, self.chunks)
        tallies.load_weights(view.items, len(view.codes), self.tallies)
        tallies.assign_tallies(view.codes, view.arity, *laid)
        if cutoff > 0:
            own = sieve.new_sieve(np.empty((8, self.oracle.n), np.uint32))
            sieve.sift_children(view, self.record, self.tail, self.screens, *laid, own)
        screen_children(view, self.record, self.tail, cutoff, self.screens.fixed, *laid)


@pytest.fixture(params=range(25))
def node(request):
    with np.errstate(over="ignore"):
        yield Node(request.param)


def test_both_reach_bounds_hold_for_every_set_between_two_others(node):
    oracle = node.oracle
    for largest in subsets(("x0", *node.labels[:4])):
        for between in subsets(largest):
            for smallest in [(), *subsets(between)]:
                by_entropy = oracle.monotone(smallest) - oracle.entropy(largest)
                by_overlap = oracle.specialised(smallest) - oracle.overlap(largest)
                assert oracle.score(between) <= min(by_entropy, by_overlap) + 1e-12


def test_duplicates_give_most_of_the_entropy_and_the_overlap_of_the_atoms(node):
    oracle, regrouped, columns = node.oracle, node.regrouped, ("x0", *node.labels)
    assert 0.95 * oracle.entropy(columns) - 1e-4 <= node.entropy <= oracle.entropy(columns) + 1e-12
    assert 0.95 * oracle.overlap(columns) - 1e-3 <= node.overlap <= oracle.overlap(columns) + 1e-12
    assert node.items[WEIGHT, : regrouped.n_items].sum() == regrouped.n_rows
    best = max(oracle.score(("x0", *added)) for added in subsets(node.labels))
    ceiling = min(
        oracle.monotone(("x0",)) - node.entropy, oracle.specialised(("x0",)) - node.overlap
    )
    assert best - 1e-12 <= regrouped.score + regrouped.bound + node.screens.slack <= ceiling + 1e-3


@pytest.mark.filterwarnings("ignore:overflow encountered")
def test_items_whose_groups_and_codes_hash_alike_are_no_duplicates():
    items, found = np.zeros((KEY + 1, 3), np.uint32), atoms.new_atoms(3, 1)
    items[GROUP], codes = [0, 1, 1], np.array([1 << 16, 0, 0], np.uint32)
    n_pairs = atoms.find_duplicates(items, codes, 3, TailColumn.zeros(0), found)
    assert (found.differences[:n_pairs] == 0).tolist() == [False, True]


def test_the_chunks_of_a_view_make_its_cells_and_groups(node):
    laid = cell_chunks.new_cell_chunks(node.arity * node.oracle.n)
    cell_chunks.cut_chunks(node.root, node.codes, node.arity, laid)
    rows = np.diff(laid.rows_before[: laid.totals[cell_chunks.N_CHUNKS] + 1])
    assert rows.tolist() == np.bincount(laid.of_item[: node.oracle.n]).tolist()
    assert rows.max() <= 255
    for kind, columns in enumerate([("x0", "y"), ("x0",)]):
        sizes = [rows[a : b + 1].sum() for a, b in laid.spans[kind, : laid.totals[kind]]]
        assert sorted(sizes) == sorted(size for size in node.oracle.sizes(columns) if size > 1)


@pytest.mark.parametrize("form", ["view", "items", "bits"])
def test_children_are_screened_from_above(node, form):
    oracle, (entropy, overlap) = node.oracle, getattr(node, f"screen_{form}")()
    for label, child in zip(node.labels, node.tail, strict=True):
        columns, others = ("x0", label), [other for other in node.labels if other != label]
        assert_just_above(child.score, oracle.score(columns))
        assert_just_above(child.specialisation + overlap, oracle.specialised(columns))
        if form != "bits":
            assert_just_above(child.monotone + entropy, oracle.monotone(columns))
        best = max(oracle.score((*columns, *added)) for added in [(), *subsets(others)])
        assert best - 1e-12 <= child.bound <= oracle.specialised(columns) + 1e-3
        assert child.splits == (len(oracle.sizes(columns)) > len(oracle.sizes(("x0",))))


@pytest.mark.parametrize("form", ["view", "items"])
def test_the_sieve_bounds_the_specialisation_bound(node, form):
    oracle, screens, (_, overlap) = node.oracle, node.screens, getattr(node, f"screen_{form}")(9)
    for label, child in zip(node.labels, node.tail, strict=True):
        assert oracle.specialised(("x0", label)) - 1e-12 <= child.specialisation + overlap
        if node.record.n_items == oracle.n <= 255 and child.arity <= 32:
            sizes = np.array(oracle.sizes(("x0", label, "y")))
            line = screens.expected[2] + screens.slope * (sizes[sizes > 1] - 2)
            assert child.specialisation == pytest.approx(line.sum())


def test_no_column_adds_more_than_its_information(node):
    for members in subsets(("x0", *node.labels)):
        for label, information in zip(node.labels, node.screens.information[1:], strict=False):
            gain = node.oracle.score(tuple({*members, label})) - node.oracle.score(members)
            assert gain <= information + 1e-12


def test_a_sweep_over_cells_that_ends_early_still_bounds_its_child(node):
    node.screen_bits()
    for index, label in enumerate(node.labels):
        bits.add_column(node.bitsets, 0, node.tail["bitset"][index], 1)
        tail = node.tail.copy()
        node.record.bits_depth = 1
        sweeps.screen_by_bitsets(
            node.bitsets, node.record, 9.0, False, node.tail[index], tail, node.screens
        )
        for other, child in zip(node.labels, tail, strict=True):
            assert node.oracle.score(("x0", label, other)) - 1e-12 <= child.bound < 9


def test_planes_screen_each_grandchild(node):
    node.screen_items()
    record, laid = PathNode.zeros(1)[0], planes.new_planes(8 * node.oracle.n, 8, 2**24)
    record.n_items, record.finished_score = node.regrouped.n_items, node.regrouped.score
    record.n_cells = planes.plan_blocks(node.chunks, laid)
    laid.n_planes[0] = (node.tail["first_bit"].max(initial=0) // 64 + 1) * 64
    planes.fill_planes(node.items, record.n_cells, laid)
    narrow = node.tail[node.tail["arity"] <= 32]
    for child in narrow:
        leaves = narrow.copy()
        planes.screen_by_planes(laid, record, child, leaves, node.screens.fixed)
        for leaf in leaves:
            columns = {"x0", f"x{child.column}", f"x{leaf.column}"}
            assert_just_above(leaf.score, node.oracle.score(tuple(sorted(columns))))


@pytest.mark.parametrize("share", [0.02, 0.3, 0.9])
def test_a_sweep_over_groups_that_ends_early_still_bounds_the_score(node, share):
    first = ("x0", node.labels[0])
    cutoff = node.oracle.specialised(first) - node.regrouped.overlap
    cutoff -= share * (cutoff - node.oracle.score(first))
    node.overlap = node.regrouped.overlap
    node.screen_bits(cutoff, exactly=False)
    for label, child in zip(node.labels, node.tail, strict=True):
        score = node.oracle.score(("x0", label))
        assert score - 1e-12 <= child.score <= max(cutoff, score + 1e-3)


def test_bitsets_bound_the_overlap_of_each_suffix(node):
    node.screen_bits()
    # The bound gives up two units for each row of a block, and the steps may be rounded by two.
    rounding = 4 * sweeps.BLOCK * node.bitsets.totals[sweeps.GROUPS] * node.screens.steps.unit
    rounding += 2 * node.screens.slack
    for position in range(len(node.tail)):
        truth = node.oracle.overlap(("x0", *node.labels[position:])) - node.regrouped.overlap
        weigh = functools.partial(sweeps.overlap_of_atoms, node.bitsets, 0, node.tail[position:])
        assert truth - rounding <= weigh(9.0, node.screens) <= truth + 1e-12
        assert truth / 3 - rounding <= weigh(truth / 3, node.screens) <= truth + 1e-12


@pytest.mark.parametrize(
    "classes", [(1, 2999), (1500, 1500), (10,) * 90, (1, 1), (2,) + (1,) * 900]
)
def test_tables_err_in_the_safe_direction(classes):
    scorer = Scorer(np.repeat(np.arange(len(classes)), classes))
    sizes = np.arange(sum(classes) + 1)
    screens = new_screens(scorer, stack_codes([sizes[1:] % 2], sum(classes)))
    fixed, steps = screens.fixed, screens.steps
    expected = scorer.expected(sizes) / scorer.total
    assert (screens.expected >= expected).all()
    assert (screens.expected - expected <= sizes / sizes[-1] * screens.slack).all()
    assert screens.expected[: EXACT + 1] == pytest.approx(expected[: EXACT + 1], rel=1e-10)
    assert (expected[2:] <= screens.expected[2] + screens.slope * sizes[:-2]).all()
    low, high = fixed.small.reshape(2, 2, 2, 32)[..., :16].astype(np.int64).transpose(2, 0, 1, 3)
    small = ((low + 256 * high) * fixed.factors[:, None]).sum(axis=1)
    for table in (fixed.table, small):
        own = sizes[: table.shape[1]]
        by_l, by_t = table[:, own] % 2**32 * fixed.low_unit
        assert ((table[:, own] >> 32) * fixed.high_unit >= expected[own]).all()
        assert (by_l >= screens.xlogx[own] - 1e-13).all()
        assert (by_t <= (screens.xlogx - expected)[own] + 1e-13).all()
    by_t, by_e = np.pad(steps.table.cumsum(1), ((0, 0), (1, 0)))[:, sizes] * steps.unit
    assert (steps.table >= 0).all()
    assert (by_t <= screens.xlogx - expected + 1e-13).all()
    assert (by_t + by_e >= screens.xlogx - 1e-13).all()
    assert (np.diff(screens.xlogx - expected, 2) >= -1e-13).all()  # T is convex.
