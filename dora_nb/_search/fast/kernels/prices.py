"""The bound by prices: a column that parts two classes also splits cells, which costs chance.

Each column of the tail gets a *price*, the least that it takes off Σ_cells E. Each *pair* of
similar patterns of different classes gets a *worth*, the least overlap that it adds while no column
parts it. So a set below the node pays for each pair in one way or the other. "Prices" in
docs/method.md has the proof, which holds for any choice of pairs and pivots. The choices here only
make the bound tight.

A pair joins a *leaf* to a *centre*. No leaf is in two pairs. A centre with its leaves is a *star*.
"""

from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.jit import inline, inner, unsigned, wide
from dora_nb._scoring.chance import Chance, expected_entropy
from dora_nb._search.fast.kernels.patterns import MOST_COLUMNS, Patterns, differences
from dora_nb._search.fast.kernels.records import Int32, Record, Records
from dora_nb._search.fast.kernels.simd import count_bits, lowest_bit

# The tables hold sizes up to this. A larger cell adds to no price, and each side of a star counts
# with at most half as many rows.
_LARGEST = 2048
# Patterns of more rows than this are priced as if they had this many.
_HEAVY = 16
# Only this many patterns of a cell are used for prices, and of a group as centres.
_MOST_PRICED, _MOST_CENTRES = 40, 256
# Patterns that differ in more columns than this make no pair, as they would use up too many prices.
_FARTHEST = 7
# This share of L(n) covers the rounding errors of the tables and the sums.
_MARGIN = 1e-9
_ALL_COLUMNS = (1 << MOST_COLUMNS) - 1
# The low bits of a number that is compared with others hold the place to which it belongs.
_PLACES = 256

# The rows of `Prices.by_size`, and of `Prices.lists`.
_E, _T, _LEAST_COST = range(3)
_FIRST_PAIR, _FIRST_CELL, _CROWDING, _PER_ROW, _VECTORS = range(5)


class ColumnPrice(Record):
    """The price of one column.

    Attributes
    ----------
    unspent
        The price; and in the end, what the pairs have left of it.
    demand
        The worth of the pairs that the column parts, each shared among all columns that part it.
    supply, per_pivot
        How well the price covers the demand, with the column's bit in the low `_PLACES`; and how
        much that rises each time the column is a pivot.
    """

    unspent: float
    demand: float
    supply: int
    per_pivot: int


class Pair(Record):
    """What is known of one pattern as the leaf of a pair, or as the centre of a star.

    Attributes
    ----------
    columns, worth, centre
        For a leaf: the mask of the columns that part its pair, the pair's worth, and its centre.
    next
        For a leaf: that of the next pair at the same distance, or −1.
    joined
        For a centre: the rows of those of its leaves that have a worth so far.
    """

    columns: int
    worth: float
    centre: Int32
    next: Int32
    joined: int


class Prices(NamedTuple):
    """The tables and the working memory of `bound_by_prices`. Values are shares of n·Ĥ(Y).

    Attributes
    ----------
    by_size : (3, sizes)
        E, T, and the least *cost* E(a + b) − E(a) − E(b) of cutting up to that many rows in two.
    by_weights
        At [a, b], the least cost of a cut into at least a rows and at least b, where a ≥ b.
    columns
        One for each `pattern_bit`.
    pairs, next_cell : (rows,)
        One for each pattern; and for each cell, the next with equally many patterns, or −1.
    lists
        Short lists: where the chains of pairs and of cells start, how crowded each centre of one
        group is and how much each further row adds to that, and the vectors of one cell.
    """

    by_size: Floats
    by_weights: Floats
    columns: Records[ColumnPrice]
    pairs: Records[Pair]
    next_cell: Ints
    lists: Ints


def new_prices(n_rows: int) -> Prices:
    """Allocate for up to `n_rows` patterns. The tables are filled when they are first needed."""
    return Prices(
        by_size=np.zeros((3, min(n_rows, _LARGEST) + 1)),
        by_weights=np.empty((_HEAVY + 2, _HEAVY + 2)),
        columns=ColumnPrice.zeros(MOST_COLUMNS),
        pairs=Pair.empty(n_rows),
        next_cell=np.empty(n_rows, np.int32),
        lists=np.empty((5, _MOST_CENTRES), np.int64),
    )


@inner
def tabulate(chance: Chance, prices: Prices) -> int:
    """Fill in `by_size` and `by_weights`, unless that has been done. Returns the work."""
    by_size, by_weights = prices.by_size, prices.by_weights
    expected, largest = by_size[_E], by_size.shape[1] - 1
    if expected[largest]:
        return 0
    for one in range(_HEAVY + 2):
        for other in range(_HEAVY + 2):
            by_weights[one, other] = np.inf
    total, least = expected_entropy(chance, len(chance.logs) - 1), np.inf
    for size in range(2, largest + 1):
        expected[size] = expected_entropy(chance, size) / total
        by_size[_T, size] = size * chance.logs[size] / total - expected[size]
        for part in range(1, size // 2 + 1):
            cost = expected[size] - expected[size - part] - expected[part]
            heavier, lighter = min(size - part, _HEAVY), min(part, _HEAVY)
            by_weights[heavier, lighter] = min(by_weights[heavier, lighter], cost)
            least = min(least, cost)
        by_size[_LEAST_COST, size] = least
    for one in range(_HEAVY, 0, -1):
        for other in range(_HEAVY, 0, -1):
            larger = min(by_weights[one + 1, other], by_weights[one, other + 1])
            by_weights[one, other] = min(by_weights[one, other], larger)
    return wide(largest * largest)


@inner
def bound_by_prices(
    patterns: Patterns, ends: Ints, n_cells: int, expected: Floats, xlogx: Floats, prices: Prices
) -> tuple[float, int]:
    """After `tabulate`, return a bound on a node and all sets below it, and the work done.

    `ends` are those of the cells, from `split_patterns`. `expected` and `xlogx` are the screens'.
    """
    lists, pattern_ends, row_ends = prices.lists, ends[0], ends[1]
    for index in range(_MOST_PRICED + 1):
        lists[_FIRST_PAIR, index] = lists[_FIRST_CELL, index] = -1

    # Sum the specialisation bound. Cells with equally many patterns are chained, to be priced in a
    # row, so that the loops over their patterns branch predictably.
    bound = _MARGIN * xlogx[len(xlogx) - 1]
    for cell in range(n_cells):
        size = unsigned(row_ends[cell + 1] - row_ends[cell])
        count = min(wide(pattern_ends[cell + 1] - pattern_ends[cell]), _MOST_PRICED)
        chain = unsigned(count * (size <= _LARGEST))
        prices.next_cell[cell], lists[_FIRST_CELL, chain] = lists[_FIRST_CELL, chain], cell
        bound += expected[size]

    # Neighbouring cells of one group are paired. That with more patterns gives the leaves.
    work = cell = 0
    while cell + 1 < n_cells:
        start, middle = wide(pattern_ends[cell]), wide(pattern_ends[cell + 1])
        stop, cell = wide(pattern_ends[cell + 2]), cell + 1
        if patterns[start].group == patterns[middle].group:
            centres, leaves = (start, middle), (middle, stop)
            if middle - start > stop - middle:
                centres, leaves = leaves, centres
            work += _make_pairs(patterns, centres, leaves, prices)
            cell += 1
    _value_pairs(patterns, prices)

    for count in range(_MOST_PRICED, 1, -1):
        cell = lists[_FIRST_CELL, count]
        while cell >= 0:
            start, size = pattern_ends[cell], row_ends[cell + 1] - row_ends[cell]
            work += _price_cell(patterns[start : start + count], wide(size), prices)
            cell = wide(prices.next_cell[cell])
    return bound - _pay_pairs(prices), work + 20 * wide(pattern_ends[n_cells])


@inline
def _make_pairs(
    patterns: Patterns, centres: tuple[int, int], leaves: tuple[int, int], prices: Prices
) -> int:
    """Pair each pattern in the range `leaves` with one in the range `centres`. Returns the work.

    A leaf takes the nearest centre. But a centre seems farther the more rows have joined it for
    each of its own, since a further leaf is then worth less. Pairs are chained by their distance.
    """
    lists, pairs, first = prices.lists, prices.pairs, centres[0]
    n_centres = min(_MOST_CENTRES, centres[1] - first)
    for index in range(n_centres):  # The crowding is 1 + (joined rows + 2) / (4·own rows).
        per_row = wide(np.uint32(1 << 12) // unsigned(patterns[unsigned(first + index)].rows))
        lists[_PER_ROW, index] = per_row * _PLACES
        lists[_CROWDING, index] = ((4 << 12) + 2 * per_row) * _PLACES
        pairs[unsigned(first + index)].joined = 0
    for at in range(leaves[0], leaves[1]):
        leaf, nearest = patterns[unsigned(at)], 1 << 62
        for index in range(n_centres):
            distance = count_bits(differences(leaf, patterns[unsigned(first + index)]))
            nearest = min(nearest, distance * lists[_CROWDING, index] + index)
        chosen = unsigned(nearest & _PLACES - 1)
        columns = differences(leaf, patterns[unsigned(first + chosen)])
        chain = unsigned(min(count_bits(columns), _FARTHEST + 1))  # The last chain is never read.
        pair = pairs[unsigned(at)]
        pair.columns, pair.centre, pair.next = columns, first + chosen, lists[_FIRST_PAIR, chain]
        lists[_FIRST_PAIR, chain] = at
        lists[_CROWDING, chosen] += lists[_PER_ROW, chosen] * leaf.rows * (chain <= _FARTHEST)
    return n_centres * (leaves[1] - leaves[0])


@inline
def _value_pairs(patterns: Patterns, prices: Prices) -> None:
    """Give each pair, nearest first, what it adds to its star's overlap; and start the prices."""
    pairs, t = prices.pairs, prices.by_size[_T]
    for bit in range(MOST_COLUMNS):
        prices.columns[bit].demand = 1e-3 * t[2]
    for distance in range(_FARTHEST + 1):
        leaf, share = prices.lists[_FIRST_PAIR, distance], 1 / max(1, distance)
        while leaf >= 0:
            pair = pairs[unsigned(leaf)]
            centre = unsigned(pair.centre)
            own, before = min(patterns[centre].rows, _LARGEST // 2), pairs[centre].joined
            after = min(before + patterns[unsigned(leaf)].rows, _LARGEST // 2)
            worth = t[unsigned(own + after)] - t[unsigned(after)]
            worth -= t[unsigned(own + before)] - t[unsigned(before)]
            pair.worth, pairs[centre].joined, columns = worth, after, pair.columns
            for _ in range(distance):
                prices.columns[unsigned(lowest_bit(columns))].demand += worth * share
                columns &= columns - 1
            leaf = wide(pair.next)
    for bit in range(MOST_COLUMNS):
        column = prices.columns[bit]
        column.per_pivot = wide(1e6 * t[2] / column.demand) * _PLACES
        column.supply, column.unspent = column.per_pivot + bit, 0.0


@inline
def _price_cell(cell: Patterns, size: int, prices: Prices) -> int:
    """Add to the prices of some columns that split a cell independently. Returns the work.

    Each pattern's *vector* has a bit for each column in which it differs from the heaviest pattern,
    and its own weight above those. This is Gaussian elimination on the vectors over GF(2), heaviest
    first. A vector's pivot is that of its columns whose demand is least covered.
    """
    vectors, heaviest, count, work = prices.lists[_VECTORS], 0, len(cell), 0
    for index in range(count):
        heaviest = max(heaviest, min(wide(cell[index].rows), _HEAVY) * _PLACES + index)
    first, leading = cell[unsigned(heaviest & _PLACES - 1)], 0
    for index in range(count):
        columns = differences(cell[index], first)
        vectors[index] = min(wide(cell[index].rows), _HEAVY) << MOST_COLUMNS | columns
        leading = max(leading, vectors[index] * (columns != 0))

    least_cost = prices.by_size[_LEAST_COST, size]
    by_weight = prices.by_weights[unsigned(heaviest) // _PLACES]
    while leading:
        columns = others = leading & _ALL_COLUMNS
        lowest = 1 << 62
        while others:
            lowest = min(lowest, prices.columns[unsigned(lowest_bit(others))].supply)
            others &= others - 1
        pivot = unsigned(lowest & _PLACES - 1)
        column = prices.columns[pivot]
        column.unspent += max(least_cost, by_weight[unsigned(leading >> MOST_COLUMNS)])
        column.supply += column.per_pivot
        work, n_before = work + count, count
        leading = count = 0
        for index in range(n_before):  # Vectors that become 0 are dropped.
            vector = vectors[index] ^ columns & -(vectors[index] >> wide(pivot) & 1)
            vectors[unsigned(count)], is_kept = vector, wide(vector & _ALL_COLUMNS != 0)
            count, leading = count + is_kept, max(leading, vector & -is_kept)
    return work


@inline
def _pay_pairs(prices: Prices) -> float:
    """Have each pair, nearest first, take the same from the price of each column that parts it.

    It takes as much as they all have left, up to its worth. Returns the sum over the pairs.
    """
    total = 0.0
    for distance in range(_FARTHEST + 1):
        leaf = prices.lists[_FIRST_PAIR, distance]
        while leaf >= 0:
            pair = prices.pairs[unsigned(leaf)]
            paid, columns = pair.worth, pair.columns
            for _ in range(distance):
                paid = min(paid, prices.columns[unsigned(lowest_bit(columns))].unspent)
                columns &= columns - 1
            columns = pair.columns
            for _ in range(distance):
                prices.columns[unsigned(lowest_bit(columns))].unspent -= paid
                columns &= columns - 1
            total += paid
            leaf = wide(pair.next)
    return total
