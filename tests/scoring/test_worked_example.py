"""The table of eight rows in docs/kernels.md, run through the kernels as Python."""

import numpy as np
import pytest

from dora_nb._scoring.groups import stack_codes
from dora_nb._scoring.score import Scorer
from dora_nb._search.fast.kernels import atoms, bitsets, cell_chunks, planes, regroup, tallies
from dora_nb._search.fast.kernels.items import (
    CHUNK,
    CLASS,
    GROUP,
    KEY,
    WEIGHT,
    pack_keys,
    root_items,
)
from dora_nb._search.fast.kernels.node import PathNode
from dora_nb._search.fast.kernels.screens import new_screens
from dora_nb._search.fast.kernels.simd import BLOCK, LANES, lane_of

pytestmark = pytest.mark.filterwarnings("ignore:overflow encountered")

A = np.array([0, 0, 1, 2, 0, 0, 1, 2], np.uint32)
B = np.array([0, 0, 0, 1, 1, 0, 1, 1])
C = np.array([0, 0, 1, 0, 0, 1, 1, 0])
Y = np.array([0, 0, 0, 0, 1, 1, 1, 1])


def bits(numbers, width):
    """Write each number's bits as the page does, the lowest first."""
    return [f"{number:0{width}b}"[::-1] for number in numbers]


class Example:
    """The node {a} with the tail b, c, as a view of the root and with items of its own."""

    def __init__(self):
        coded = stack_codes([A, B, C, Y], 8)
        self.scorer = Scorer(Y)
        self.screens = new_screens(self.scorer, coded)
        self.root, tail = root_items(coded)
        self.tail, self.order = tail[1:], np.array([1, 0])
        self.chunks = cell_chunks.new_cell_chunks(8)
        self.sorter, self.items = regroup.new_sorter(8), np.zeros_like(self.root)
        found = atoms.new_atoms(8, 1)
        n_pairs = atoms.find_duplicates(self.root, A, 8, self.tail, found)
        atoms.sum_atoms(self.root, 8, n_pairs, self.screens, found)
        count = regroup.sort_by_code(self.root, found.weights, A, 3, self.sorter, self.items)
        self.kept = regroup.drop_finished_groups(
            self.items, count, True, self.screens, found, self.sorter
        )

    def pack_keys(self):
        buffer = np.empty_like(self.root)
        pack_keys(self.root, self.sorter.source[:5], self.items, self.tail, self.order, buffer)
        cell_chunks.number_chunks(self.items, 5)


@pytest.fixture
def example():
    return Example()


def test_the_exact_sums(example):
    scorer = example.scorer
    assert scorer.expected([2, 3]) == pytest.approx([0.792, 1.637], abs=5e-4)
    assert scorer.total == pytest.approx(5.545, abs=5e-4)
    assert scorer.scores([A, B]).score * scorer.total == pytest.approx(-0.867, abs=5e-4)
    assert scorer.scores([A, B, C]).score * scorer.total == pytest.approx(0.198, abs=5e-4)


def test_the_view(example):
    root, chunks, counted = example.root, example.chunks, tallies.new_tallies(8)
    keys = ["1001010", "1001010", "0101001", "0010110", "1000110", "1001001", "0100101", "0010110"]
    assert bits(root[KEY], 7) == keys
    cell_chunks.cut_chunks(root, np.zeros(8, np.uint32), 1, chunks)
    tallies.load_weights(root, 8, counted)
    tallies.assign_tallies(A, 3, chunks, counted)
    tallies.count_word(root, 8, 0, 3, chunks, counted)
    counts = counted.counts.reshape(-1, LANES)[:6, [lane_of(bit) for bit in range(3, 7)]]
    assert counts[:3].tolist() == [[2, 0, 2, 0], [1, 0, 0, 1], [0, 1, 1, 0]]
    assert counts[3:].tolist() == [[1, 1, 1, 1], [0, 1, 0, 1], [0, 1, 1, 0]]


def test_the_items(example):
    example.pack_keys()
    assert (example.kept.n_items, example.kept.n_rows) == (5, 6)
    assert example.kept.score * example.scorer.total == pytest.approx(-0.594, abs=5e-4)
    items = example.items[:, :5]
    assert items[GROUP].tolist() == [1, 1, 1, 2, 2]
    assert items[CLASS].tolist() == [0, 1, 1, 0, 1]
    assert items[WEIGHT].tolist() == [2, 1, 1, 1, 1]
    assert items[CHUNK].tolist() == [0, 1, 1, 2, 3]
    assert bits(items[KEY], 4) == ["1010", "0110", "1001", "1001", "0101"]


def test_the_bitsets(example):
    laid = bitsets.new_bitsets(8, 3, 2, 2**20)
    n_rows = bitsets.lay_out(example.items, 5, laid, example.sorter)
    bitsets.fill_bitsets(example.root, n_rows, example.tail, example.order, laid, example.sorter)
    bitsets.add_column(laid, 0, example.tail[0].bitset, 1)
    node, child = laid.same_group.reshape(-1, BLOCK)[:2, :6]
    assert bits(node, 3) == ["000", "100", "110", "111", "000", "100"]
    assert bits(child, 3) == ["000", "100", "000", "011", "000", "000"]
    assert bits(laid.same_value[:6], 3) == ["000", "100", "000", "100", "000", "000"]


def test_the_planes(example):
    example.pack_keys()
    laid, node = planes.new_planes(64, 1, 2**20), PathNode.zeros(1)[0]
    cell_chunks.cut_chunks(example.items, np.zeros(5, np.uint32), 1, example.chunks)
    node.n_cells, laid.n_planes[0] = planes.plan_blocks(example.chunks, laid), 64
    planes.fill_planes(example.items, node.n_cells, laid)
    assert [bits(block[:4], 2) for block in laid.words[:256].reshape(4, 64)] == [
        ["11", "00", "11", "00"],
        ["01", "10", "10", "01"],
        ["10", "00", "00", "10"],
        ["00", "10", "00", "10"],
    ]
    node.finished_score, leaves = example.kept.score, example.tail[1:]
    planes.screen_by_planes(laid, node, example.tail[0], leaves, example.screens.fixed)
    assert leaves[0].score * example.scorer.total == pytest.approx(0.198, abs=5e-4)
