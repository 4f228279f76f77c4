"""The kernel: build a set's groups once, and screen every target against them.

Each measure is 1 − loss / scale. The scale follows from the groups' sizes, so the loss that a
target may have is known before any of its values is read.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.jit import inner, kernel, unsigned, wide

#: The first pass over a target takes a large group in pieces of so many rows.
PIECE = 256
#: The scale of "adjusted" uses E itself for groups below this size, and a bound for the others.
SMALL = 32


class Groups(NamedTuple):
    """The groups of two rows or more. Group i is ``rows[starts[i]:starts[i + 1]]``."""

    rows: Ints
    starts: Ints


class Scratch(NamedTuple):
    """Working memory. `counts` is by code and is left zero; `seen` lists a group's codes."""

    parent: Groups
    child: Groups
    counts: Ints
    seen: Ints
    by_size: Ints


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
    """

    measure: int
    allowed: float
    targets: Ints
    rates: Floats
    small: Floats
    logs: Floats


class Brood(NamedTuple):
    """The sets that add one of the columns `added` to `parent`, and what `scan` learns of them.

    Attributes
    ----------
    finest : (sets,)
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
    finest: Ints
    wanted: NDArray[np.uint8]
    groups: Ints
    losses: Floats


def new_scratch(n_rows: int) -> Scratch:
    """Allocate working memory for a table of `n_rows`."""
    a, b, c, d, counts, seen = np.zeros((6, n_rows + 1), np.uint32)
    return Scratch(Groups(a, b), Groups(c, d), counts, seen, np.zeros(SMALL, np.int64))


@kernel
def scan(codes: Ints, screen: Screen, brood: Brood, scratch: Scratch) -> None:
    """Count the groups of each set, and clear the targets that cannot reach the score."""
    n_rows = codes.shape[1]
    parent, child = scratch.parent, scratch.child
    for row in range(n_rows):
        parent.rows[row] = row
    parent.starts[0], parent.starts[1] = 0, n_rows
    n_parent = wide(1)
    for column in brood.parent:
        n_parent = _split(parent, n_parent, codes[column], child, scratch)
        parent, child = child, parent

    for index in range(len(brood.added)):
        count = _split(parent, n_parent, codes[brood.added[index]], child, scratch)
        spare = wide(child.starts[count]) - count
        brood.groups[index] = n_rows - spare
        futile = spare == 0 or n_rows - spare == brood.finest[index]
        large_rows, large_entropy = _tally(child, count, screen.logs, scratch.by_size)
        for place in range(len(screen.targets)):
            if futile or not brood.wanted[index, place]:
                brood.wanted[index, place] = 0
                continue
            scale = spare * screen.rates[place]
            if screen.measure == 0:
                scale = min(large_rows * screen.rates[place], large_entropy)
                for size in range(2, SMALL):
                    scale += scratch.by_size[size] * screen.small[place, size]
            target, limit = codes[screen.targets[place]], screen.allowed * scale
            for piece in (wide(PIECE), n_rows):
                losses = _losses(child, count, piece, target, limit, screen, scratch)
                if losses[screen.measure] > limit:
                    brood.wanted[index, place] = 0
                    break
                brood.losses[index, place, 0], brood.losses[index, place, 1] = losses[1:]


@inner
def _split(groups: Groups, count: int, column: Ints, parts: Groups, scratch: Scratch) -> int:
    """Split `count` groups by a column into `parts`, and return how many those are."""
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
            if size > 1:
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
def _tally(groups: Groups, count: int, logs: Floats, by_size: Ints) -> tuple[int, float]:
    """Count the small groups by size. Return the rows of the others, and their Σ a log a."""
    for size in range(SMALL):
        by_size[size] = 0
    rows, entropy = 0, 0.0
    for group in range(count):
        size = wide(groups.starts[group + 1]) - wide(groups.starts[group])
        if size < SMALL:
            by_size[size] += 1
        else:
            rows += size
            entropy += size * logs[size]
    return rows, entropy


@inner
def _losses(
    groups: Groups,
    count: int,
    piece: int,
    target: Ints,
    limit: float,
    screen: Screen,
    scratch: Scratch,
) -> tuple[float, float, float]:
    """Sum the entropy, impurity and exceptions of the groups, until the measure's passes `limit`.

    No term is negative, and cutting a group into pieces raises no loss, so the whole loss is at
    least what is returned.
    """
    counts, seen, logs = scratch.counts, scratch.seen, screen.logs
    entropy = impurity = exceptions = 0.0
    for group in range(count):
        start, end = wide(groups.starts[group]), wide(groups.starts[group + 1])
        while start < end:
            size = min(piece, end - start)
            n_seen = squares = largest = 0
            for row in groups.rows[start : start + size]:
                code = unsigned(target[row])
                seen[n_seen] = code
                n_seen += counts[code] == 0
                counts[code] += 1
            start += size
            for code in seen[:n_seen]:
                cell = wide(counts[code])
                counts[code] = 0
                entropy += cell * (logs[size] - logs[cell])
                squares += cell * cell
                largest = max(largest, cell)
            impurity += (size * size - squares) / size
            exceptions += size - largest
            if (entropy, impurity, exceptions)[screen.measure] > limit:
                return entropy, impurity, exceptions
    return entropy, impurity, exceptions
