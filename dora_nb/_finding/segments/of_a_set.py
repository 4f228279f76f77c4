"""Segments of one set: short conditions on its columns under which a class is most or least common.

A segment is worth the log-likelihood that its rows gain by a rate of their own, less the nats that
it takes to name each of its conditions. A beam search finds the best.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dora_nb._base.arrays import Floats, Ints
from dora_nb._data import Column
from dora_nb._sets.conditions import Condition, all_hold, value_count
from dora_nb._sets.scored_set import ScoredSet

MOST_CONDITIONS = 3
_LEAST_BEAM, _MOST_CLASSES = 10, 50
# A segment is left out if it and a better one have this share of their rows in common.
_SAME_ROWS = 0.7
# More numbers than this that are kept apart are no scale, and get no ranges.
_MOST_ORDERED = 64


class Segment(NamedTuple):
    """The rows that meet some conditions, and how common the class with this code is in them.

    `lift` is their `rate` over that of all rows, and `covered` their share of the class.
    """

    conditions: tuple[Condition, ...]
    code: int
    rows: int
    worth: float
    rate: float
    lift: float
    covered: float

    def holds(self) -> NDArray[np.bool_]:
        """Tell which rows of the table lie in the segment."""
        return all_hold(self.conditions)


class _Range(NamedTuple):
    """The column at a place in the set has a code from `low` to `high`."""

    place: int
    low: int
    high: int


class _Candidate(NamedTuple):
    """A segment while it is searched for. `groups` marks the groups that lie in it."""

    worth: float
    ranges: tuple[_Range, ...]
    groups: NDArray[np.bool_]
    rows: int
    hits: int


class Segmenter:
    """Finds the segments of one set of columns."""

    def __init__(self, scored: ScoredSet) -> None:
        self._table = scored.contingency
        self._codes = self._table.codes()
        self._ranges = [_possible_ranges(column) for column in self._table.columns]
        self._condition_cost = math.log(max(2, sum(len(low) for low, _ in self._ranges)))
        self._strength = [scored.strongest_first.index(number) for number in scored.numbers]

    def best(self, code: int, k: int, *, most: bool) -> list[Segment]:
        """Return up to k unlike segments in which a class is most, or least, common."""
        hits, width = self._table.counts(code), max(_LEAST_BEAM, 2 * k)
        beam = [_Candidate(-math.inf, (), np.ones(len(hits), np.bool_), 0, 0)]
        found: list[_Candidate] = []
        for _ in range(MOST_CONDITIONS):
            grown = {
                new.ranges: new for old in beam for new in self._narrowed(old, hits, most, width)
            }
            beam = sorted(grown.values(), key=lambda each: -each.worth)[:width]
            found += [each for each in beam if each.worth > -math.inf]
        chosen: list[_Candidate] = []
        for candidate in sorted(found, key=lambda each: -round(each.worth, 9)):
            if len(chosen) < k and not any(self._alike(candidate, other) for other in chosen):
                chosen.append(candidate)
        return [self._segment(candidate, code) for candidate in chosen]

    def _segment(self, candidate: _Candidate, code: int) -> Segment:
        conditions = tuple(
            Condition.of(self._table.columns[place], range(low, high + 1))
            for place, low, high in sorted(candidate.ranges, key=lambda r: self._strength[r.place])
        )
        rows, sizes = candidate.rows, self._table.class_sizes
        covered = candidate.hits / int(sizes[code])
        lift = covered * int(sizes.sum()) / rows
        return Segment(
            conditions, code, rows, candidate.worth, candidate.hits / rows, lift, covered
        )

    def _narrowed(
        self, old: _Candidate, hits: Ints, most: bool, width: int
    ) -> Iterator[_Candidate]:
        """Yield the best segments that add one condition to `old`."""
        sizes, used = self._table.sizes, {each.place for each in old.ranges}
        n, all_hits = float(sizes.sum()), float(hits.sum())
        for place, (codes, (low, high)) in enumerate(zip(self._codes, self._ranges, strict=True)):
            if place in used:
                continue
            running = [np.bincount(codes + 1, each * old.groups).cumsum() for each in (sizes, hits)]
            rows, own = (below[high + 1] - below[low] for below in running)
            worth = surprise(own, rows, all_hits / n) - self._condition_cost * (len(used) + 1)
            excess = own * n - all_hits * rows
            leans = excess > 0 if most else excess < 0
            # Two columns may matter only together, so a first condition is kept whatever its worth.
            hopeful = leans & (worth > old.worth) if used else (rows > 0) & (rows < n)
            worth = np.where(leans, worth, -math.inf)
            for at in np.flatnonzero(hopeful)[np.argsort(-worth[hopeful], kind="stable")[:width]]:
                ranges = tuple(sorted([*old.ranges, _Range(place, int(low[at]), int(high[at]))]))
                groups = old.groups & (codes >= low[at]) & (codes <= high[at])
                yield _Candidate(float(worth[at]), ranges, groups, int(rows[at]), int(own[at]))

    def _alike(self, one: _Candidate, other: _Candidate) -> bool:
        shared = self._table.sizes @ (one.groups & other.groups)
        return bool(shared >= _SAME_ROWS * (one.rows + other.rows - shared))


def default_classes(class_sizes: Ints) -> list[int]:
    """Return the rarer of two classes, or else each, the commonest first."""
    by_size: list[int] = np.argsort(-class_sizes, kind="stable").tolist()
    return by_size[1:] if len(by_size) == 2 else by_size[:_MOST_CLASSES]


def surprise(hits: Floats | Ints, rows: Floats | Ints, rate: float) -> Floats:
    """Return the log-likelihood that some rows gain by their own rate of hits, over `rate`."""
    misses, counted = rows - hits, np.maximum(rows, 1e-9)
    for_hits = hits * np.log(np.maximum(hits, 1e-9) / (rate * counted))
    return np.asarray(for_hits + misses * np.log(np.maximum(misses, 1e-9) / ((1 - rate) * counted)))


def _possible_ranges(column: Column) -> tuple[Ints, Ints]:
    """Return the first and last code of each range: any one value, and runs of ordered ones."""
    present = value_count(column)
    if not column.is_ordered or present > _MOST_ORDERED:
        return np.arange(column.arity), np.arange(column.arity)
    low, high = np.triu_indices(present)
    missing = np.arange(present, column.arity)
    narrow_first = np.argsort(high - low, kind="stable")
    return np.append(low[narrow_first], missing), np.append(high[narrow_first], missing)
