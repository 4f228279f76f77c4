"""The kernel: build a set's groups once, and screen every target against them.

Each measure is 1 − loss / scale. The scale follows from the groups' sizes, so the loss that a
target may have is known before any of its values is read, and most targets fail after a few rows.
A *spare* row is one after the first of its group. docs/dependencies.md has the proofs.

Rows may have `weights`, the cases that they stand for. Sizes are then numbers of cases. numba
compiles the kernel once for None and once for an array, so neither pays for the other.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.jit import inner, kernel, unsigned, wide
from dora_nb._search.minimal.options import MEASURES

#: The first pass over a target cuts a large group into pieces of this many rows, to stop sooner.
PIECE = 256
#: The scale of "adjusted" uses E itself for groups below this size, and a bound for the others.
SMALL = 32
_ADJUSTED = MEASURES.index("adjusted")


class Groups(NamedTuple):
    """The groups that may have spare rows. Group i is ``rows[starts[i]:starts[i + 1]]``."""

    rows: Ints
    starts: Ints


class Scratch(NamedTuple):
    """Working memory.

    Attributes
    ----------
    parent, child
        The groups of a set, and of that set with one more column.
    counts
        For each code, its rows in the present group. Every use leaves it all zero.
    seen
        The codes that occur in the present group.
    by_size
        For each size below `SMALL`, the number of groups.
    cases
        As `counts`, for the cases of each class, which may be beyond 32 bits.
    """

    parent: Groups
    child: Groups
    counts: Ints
    seen: Ints
    by_size: Ints
    cases: Ints


class Screen(NamedTuple):
    """What is asked of each target.

    Attributes
    ----------
    measure, allowed
        The place of the measure in `MEASURES`, and the share of the scale that may be lost.
    targets : (targets,)
        Their column numbers.
    rates : (targets,)
        The scale for each spare row or, for "adjusted", the target's entropy.
    small : (targets, SMALL)
        E(size), for "adjusted".
    logs : (rows + 1,)
        The logarithm of each number of rows.
    lone_from : (columns,)
        A row with this code or a later one agrees with no other, nor do its cases.
    n_cases
        The number of rows, or the total of their weights.
    """

    measure: int
    allowed: float
    targets: Ints
    rates: Floats
    small: Floats
    logs: Floats
    lone_from: Ints
    n_cases: int


class SiblingSets(NamedTuple):
    """The sets that add one of the columns `added` to `parent`, and what `scan` learns of them.

    Attributes
    ----------
    parent_groups : (sets,)
        The most groups that the set has without one of its columns.
    wanted : (sets, targets) of 0 and 1
        The targets to screen. Those that fail are cleared.
    groups : (sets,)
        Written: the set's number of groups.
    losses : (sets, targets, 2)
        Written for the targets that pass: the impurity and the exceptions.
    """

    parent: Ints
    added: Ints
    parent_groups: Ints
    wanted: NDArray[np.uint8]
    groups: Ints
    losses: Floats


def new_scratch(n_rows: int) -> Scratch:
    """Allocate working memory for a table of `n_rows`."""
    a, b, c, d, counts, seen = np.zeros((6, n_rows + 1), np.uint32)
    by_size, cases = np.zeros(SMALL, np.int64), np.zeros(n_rows + 1, np.int64)
    return Scratch(Groups(a, b), Groups(c, d), counts, seen, by_size, cases)


@kernel
def scan(
    codes: Ints, weights: Ints | None, screen: Screen, siblings: SiblingSets, scratch: Scratch
) -> None:
    """Count the groups of each set, and clear the targets that cannot reach the score."""
    n_rows, lone_from = codes.shape[1], screen.lone_from
    parent, child = scratch.parent, scratch.child
    for row in range(n_rows):
        parent.rows[row] = row
    parent.starts[0], parent.starts[1] = 0, n_rows
    n_parent = wide(1)
    least = wide(2 if weights is None else 1)  # One weighted row may hold several cases.
    for column in siblings.parent:
        n_parent = _split(parent, n_parent, codes[column], least, lone_from[column], child, scratch)
        parent, child = child, parent

    for index in range(len(siblings.added)):
        added = siblings.added[index]
        count = _split(parent, n_parent, codes[added], least, lone_from[added], child, scratch)
        spare, large_rows, large_entropy = _count_sizes(child, count, weights, screen, scratch)
        siblings.groups[index] = screen.n_cases - spare
        # A key, or a set with the same groups as one of its parents, is no minimal dependency.
        futile = spare == 0 or siblings.groups[index] == siblings.parent_groups[index]
        for place in range(len(screen.targets)):
            if futile or not siblings.wanted[index, place]:
                siblings.wanted[index, place] = 0
                continue
            scale = spare * screen.rates[place]
            if screen.measure == _ADJUSTED:
                scale = min(large_rows * screen.rates[place], large_entropy)
                for size in range(2, SMALL):
                    scale += scratch.by_size[size] * screen.small[place, size]
            target, limit = codes[screen.targets[place]], screen.allowed * scale
            # A quick pass in pieces, which can only understate the loss, and then the exact one.
            for piece in (wide(PIECE), n_rows):
                losses = _losses(child, count, piece, target, weights, limit, screen, scratch)
                if losses[screen.measure] > limit:
                    siblings.wanted[index, place] = 0
                    break
                siblings.losses[index, place, 0], siblings.losses[index, place, 1] = losses[1:]


@inner
def _split(
    groups: Groups,
    count: int,
    column: Ints,
    least: int,
    lone_from: int,
    parts: Groups,
    scratch: Scratch,
) -> int:
    """Split `count` groups by a column, and write the `parts` of `least` rows or more.

    Each group is sorted by counting. Returns the number of parts.
    """
    counts, seen = scratch.counts, scratch.seen
    n_parts = end = 0
    parts.starts[0] = 0
    for group in range(count):
        rows = groups.rows[groups.starts[group] : groups.starts[group + 1]]
        n_seen = 0
        for row in rows:
            code = unsigned(column[row])
            seen[n_seen] = code
            n_seen += counts[code] == 0
            counts[code] += 1
        for code in seen[:n_seen]:  # A count becomes the end of its part, or 0 for a lone row.
            size = wide(counts[code])
            counts[code] = 0
            if size >= least and code < lone_from:
                end += size
                n_parts += 1
                counts[code] = parts.starts[n_parts] = end
        for row in rows:
            code = unsigned(column[row])
            if counts[code]:
                counts[code] -= 1
                parts.rows[counts[code]] = row
        for code in seen[:n_seen]:
            counts[code] = 0
    return n_parts


@inner
def _log(size: int, weights: Ints | None, logs: Floats) -> float:
    if weights is not None and size >= len(logs):
        return math.log(size)
    return np.float64(logs[size])


@inner
def _entropy_part(cell: int, size: int, weights: Ints | None, logs: Floats) -> float:
    if weights is not None and size >= len(logs):  # Large logarithms would cancel.
        return cell * math.log1p((size - cell) / cell)
    return np.float64(cell * (logs[size] - logs[cell]))


@inner
def _size(rows: Ints, weights: Ints | None) -> int:
    if weights is None:
        return len(rows)
    size = 0
    for row in rows:
        size += weights[row]
    return size


@inner
def _count_sizes(
    groups: Groups, count: int, weights: Ints | None, screen: Screen, scratch: Scratch
) -> tuple[int, int, float]:
    """Count the small groups by size.

    Returns the spare rows of all groups, the rows of the large ones, and their Σ a log a.
    """
    by_size = scratch.by_size
    for size in range(SMALL):
        by_size[size] = 0
    spare, rows, entropy = 0, 0, 0.0
    for group in range(count):
        size = _size(groups.rows[groups.starts[group] : groups.starts[group + 1]], weights)
        spare += size - 1
        if size < SMALL:
            by_size[size] += 1
        else:
            rows += size
            entropy += size * _log(size, weights, screen.logs)
    return spare, rows, entropy


@inner
def _losses(
    groups: Groups,
    count: int,
    piece: int,
    target: Ints,
    weights: Ints | None,
    limit: float,
    screen: Screen,
    scratch: Scratch,
) -> tuple[float, float, float]:
    """Return the three measures' losses: the target's entropy, impurity and exceptions.

    Groups are cut into pieces of at most `piece` rows, and the sums stop as soon as the chosen
    measure's is above `limit`. No term is negative, and cutting a group raises no loss, so each
    true loss is at least what is returned.
    """
    counts, seen, logs = scratch.cases, scratch.seen, screen.logs
    entropy = impurity = exceptions = 0.0
    for group in range(count):
        start, end = wide(groups.starts[group]), wide(groups.starts[group + 1])
        while start < end:
            rows = groups.rows[start : min(start + piece, end)]
            start += len(rows)
            size = _size(rows, weights)
            n_seen, largest, unlike_pairs = 0, 0, 0.0
            for row in rows:
                code = unsigned(target[row])
                seen[n_seen] = code
                n_seen += counts[code] == 0
                counts[code] += 1 if weights is None else weights[row]
            for code in seen[:n_seen]:
                cell = wide(counts[code])
                counts[code] = 0
                entropy += _entropy_part(cell, size, weights, logs)
                unlike_pairs += float(cell) * (size - cell)
                largest = max(largest, cell)
            impurity += unlike_pairs / size
            exceptions += size - largest
            if (entropy, impurity, exceptions)[screen.measure] > limit:
                return entropy, impurity, exceptions
    return entropy, impurity, exceptions
