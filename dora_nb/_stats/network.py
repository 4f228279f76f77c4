"""The Bayesian network that describes a few columns in the fewest nats, found exactly.

A column's code length given its parents is Σ over their groups of entropy + `regret` (Silander et
al.'s factorised NML). The best network follows by dynamic programming over the subsets of columns
(Silander and Myllymäki, UAI 2006). A set of columns is a bit mask here.
"""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.jit import kernel, unsigned
from dora_nb._scoring.groups import Coded, Labeller, label_rows, new_labeller
from dora_nb._scoring.regret import regret

MOST_PARENTS = 3
# Rows with counts may fill more cells than there are rows. They get room for up to this number.
_COUNTED_CELLS = 1 << 18


class CodeLengths:
    """The code lengths of some columns, given any of them. Each row may have a count."""

    def __init__(self, coded: Coded, counts: Ints | None = None) -> None:
        n = coded.codes.shape[1]
        self.coded, self._labeller = coded, new_labeller(n)
        self._counts = np.ones(n, np.int64) if counts is None else counts
        room = min(2 << int(self._counts.sum()).bit_length(), _COUNTED_CELLS)
        self._sizes = np.zeros((2, max(room, len(self._labeller.slots))), np.int64)
        self._arities, self._arity_of = np.unique(coded.arity, return_inverse=True)

    def given(self, parents: Sequence[int]) -> Floats:
        """Return every column's code length given these parents; a parent's own is infinite."""
        by_groups, by_cells = self._sums(parents, 0)
        return by_groups - by_cells

    def families(self) -> dict[int, Floats]:
        """Return `given` for all sets of up to `MOST_PARENTS`, counting each set's cells once."""
        count, lengths, by_cells = len(self.coded.arity), {}, {}
        for size in range(MOST_PARENTS + 1):
            for parents in itertools.combinations(range(count), size):
                mask = sum(1 << each for each in parents)
                lengths[mask], sums = self._sums(parents, first := mask.bit_length())
                by_cells.update({mask | 1 << v: sums[v] for v in range(first, count)})
        for mask, row in lengths.items():
            row -= [by_cells[mask | 1 << v] for v in range(count)]
        return lengths

    def _sums(self, parents: Sequence[int], first: int) -> tuple[Floats, Floats]:
        """Return Σ L + regret over the groups, and Σ L over the cells from column `first` on."""
        by_cells, own = np.zeros(len(self.coded.arity)), np.array(parents, np.int64)
        groups = _count(self.coded, own, first, self._labeller, self._counts, self._sizes, by_cells)
        sizes, times = np.unique(self._sizes[0, :groups], return_counts=True)
        by_groups = (sizes * np.log(sizes) + regret(sizes, self._arities[:, None])) @ times
        by_groups = by_groups[self._arity_of]
        by_groups[own] = np.inf
        return by_groups, by_cells


def best_network(code: CodeLengths, edge_cost: float) -> list[int]:
    """Return each column's parents."""
    count = len(code.coded.arity)
    lengths = {mask: row + edge_cost * mask.bit_count() for mask, row in code.families().items()}
    # within[v, S]: the shortest code for column v with parents among S.
    within = np.full((count, 1 << count), np.inf)
    for parents, row in lengths.items():
        within[:, parents] = row
    for bit in range(count):
        halves = within.reshape(count, -1, 2, 1 << bit)
        np.minimum(halves[:, :, 1], halves[:, :, 0], out=halves[:, :, 1])
    total, last = np.zeros(1 << count), np.zeros(1 << count, np.int64)
    _order_subsets(within, total, last)

    network, left = [0] * count, (1 << count) - 1
    while left:
        column = int(last[left])
        left ^= 1 << column
        best = within[column, left]
        network[column] = next(p for p in lengths if not p & ~left and lengths[p][column] == best)
    return network


@kernel
def _count(
    coded: Coded,
    parents: Ints,
    first: int,
    labeller: Labeller,
    counts: Ints,
    sizes: Ints,
    sums: Floats,
) -> int:
    """Write the sizes of the parents' groups to `sizes[0]`, and return their number.

    For each column, `sums` gets Σ L(size) over the cells that it makes of those groups.
    """
    groups = label_rows(coded, parents, labeller)
    labels, by_group, by_cell = labeller.labels, sizes[0], sizes[1]
    by_group[:groups] = 0
    for row in range(len(labels)):
        by_group[labels[row]] += counts[row]
    for column in range(first, len(coded.arity)):
        arity, codes = coded.arity[column], coded.codes[column]
        if groups * arity > len(by_cell):  # Cells of hardly a row each could never pay for a code.
            continue
        by_cell[: groups * arity] = 0
        for row in range(len(labels)):
            by_cell[unsigned(labels[row] * arity + codes[row])] += counts[row]
        for size in by_cell[: groups * arity]:
            if size > 1:
                sums[column] += size * math.log(size)
    return groups


@kernel
def _order_subsets(within: Floats, total: Floats, last: Ints) -> None:
    """For each subset, write its shortest code, and the column that comes last in it."""
    for subset in range(1, len(total)):
        total[subset] = np.inf
        for column in range(len(within)):
            rest = subset & ~(1 << column)
            if rest != subset and total[rest] + within[column, rest] < total[subset]:
                total[subset], last[subset] = total[rest] + within[column, rest], column
