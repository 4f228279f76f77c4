"""Short conditions on a set's columns under which a class is most and least common.

A condition is worth the log-likelihood that its rows gain by a rate of their own, less the
nats that it takes to name each of its clauses. A beam search finds the best.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.wording import one_line
from dora_nb._data import Column
from dora_nb._search.records import ColumnSet
from dora_nb._stats.contingency import Contingency

_MOST_CLAUSES, _LEAST_BEAM, _MOST_CLASSES = 3, 10, 50
# A segment is left out if it and a better one have this share of their rows in common.
_SAME_ROWS = 0.7
# More numbers than this that are kept apart are no scale, and get no ranges.
_MOST_ORDERED = 64


class Clause(NamedTuple):
    """One of the set's columns, by its place, has a code from `low` to `high`."""

    place: int
    low: int
    high: int


class Segment(NamedTuple):
    """A condition: which groups meet it, their rows, and how many of those have the class."""

    worth: float
    clauses: tuple[Clause, ...]
    groups: NDArray[np.bool_]
    rows: int
    hits: int


class Segmenter:
    """Finds the segments of one contingency table."""

    def __init__(self, contingency: Contingency) -> None:
        self._table = contingency
        self._codes = contingency.codes()
        self._ranges = [_ranges(column) for column in contingency.columns]
        self._clause_cost = math.log(max(2, sum(len(low) for low, _ in self._ranges)))

    def best(self, label: int, k: int, *, most: bool) -> list[Segment]:
        """Return up to k unlike segments in which a class is most, or least, common."""
        hits, width = self._table.counts(label), max(_LEAST_BEAM, 2 * k)
        beam = [Segment(-math.inf, (), np.ones(len(hits), np.bool_), 0, 0)]
        found: list[Segment] = []
        for _ in range(_MOST_CLAUSES):
            grown = {s.clauses: s for old in beam for s in self._narrowed(old, hits, most, width)}
            beam = sorted(grown.values(), key=lambda segment: -segment.worth)[:width]
            found += [segment for segment in beam if segment.worth > -math.inf]
        chosen: list[Segment] = []
        for segment in sorted(found, key=lambda segment: -round(segment.worth, 9)):
            if len(chosen) < k and not any(self._alike(segment, other) for other in chosen):
                chosen.append(segment)
        return chosen

    def words(self, segment: Segment, order: ColumnSet) -> str:
        """Return a condition as a phrase, with the set's columns in the order of these numbers."""
        clauses = sorted(segment.clauses, key=lambda each: order.index(sorted(order)[each.place]))
        columns = self._table.columns
        return " and ".join(clause_words(columns[at], low, high) for at, low, high in clauses)

    def _narrowed(self, old: Segment, hits: Ints, most: bool, width: int) -> Iterator[Segment]:
        """Yield the best conditions that add a clause to one."""
        sizes, used = self._table.sizes, {clause.place for clause in old.clauses}
        n, all_hits = sizes.sum(), hits.sum()
        for place, (codes, (low, high)) in enumerate(zip(self._codes, self._ranges, strict=True)):
            if place in used:
                continue
            inside = [np.bincount(codes + 1, each * old.groups).cumsum() for each in (sizes, hits)]
            rows, own = (below[high + 1] - below[low] for below in inside)
            gain = _surprise(own, rows, all_hits / n)
            worth = gain - self._clause_cost * (len(used) + 1)
            leans = (own * n - all_hits * rows) * (1 if most else -1) > 0
            # Two columns may matter only together, so a first clause is kept whatever it is worth.
            hopeful = leans & (worth > old.worth) if used else (rows > 0) & (rows < n)
            worth = np.where(leans, worth, -math.inf)
            for at in np.flatnonzero(hopeful)[np.argsort(-worth[hopeful], kind="stable")[:width]]:
                clauses = tuple(sorted([*old.clauses, Clause(place, int(low[at]), int(high[at]))]))
                groups = old.groups & (codes >= low[at]) & (codes <= high[at])
                yield Segment(float(worth[at]), clauses, groups, int(rows[at]), int(own[at]))

    def _alike(self, one: Segment, other: Segment) -> bool:
        shared = self._table.sizes @ (one.groups & other.groups)
        return bool(shared >= _SAME_ROWS * (one.rows + other.rows - shared))


def default_classes(contingency: Contingency) -> list[int]:
    """Return the rarer of two classes, or else each, the commonest first."""
    by_size: list[int] = np.argsort(-contingency.class_sizes, kind="stable").tolist()
    return by_size[1:] if len(by_size) == 2 else by_size[:_MOST_CLASSES]


def _surprise(hits: Ints, rows: Ints, rate: float) -> Floats:
    """Return the rows times the divergence of their rate from the table's."""
    seen, expected = np.array([hits, rows - hits]), np.outer([rate, 1 - rate], rows.clip(1))
    return np.asarray((seen * np.log(seen.clip(1) / expected)).sum(axis=0))


def _ranges(column: Column) -> tuple[Ints, Ints]:
    """Return the ranges of codes that a clause may name: any value, and runs of ordered ones."""
    present = column.arity - (column.missing > 0)
    if column.kind in ("category", "boolean") or present > _MOST_ORDERED:
        return np.arange(column.arity), np.arange(column.arity)
    low, high = np.triu_indices(present)
    gap = np.arange(present, column.arity)
    narrow_first = np.argsort(high - low, kind="stable")
    return np.append(low[narrow_first], gap), np.append(high[narrow_first], gap)


def clause_words(column: Column, low: int, high: int) -> str:
    """Say that a column has a code from `low` to `high`."""
    name, last = one_line(column.label), column.arity - (column.missing > 0) - 1
    if low > last:
        return f"{name} is missing"
    if (low, high) == (0, last) and column.missing:
        return f"{name} is not missing"
    if column.method == "none":
        least, most = (one_line(column.levels[code]) for code in (low, high))
        if low == high:
            return f"{name} is {least}"
        if low == 0 or high == last:
            return f"{name} is {f'at most {most}' if low == 0 else f'at least {least}'}"
        return f"{name} is from {least} to {most}"
    # A loaded search knows how short its cuts may be written only from the names of its bins.
    edges = [level.removeprefix("≤ ").rpartition(", ")[2].rstrip("]") for level in column.levels]
    over, under = ("after", "no later than") if column.kind == "date" else ("above", "at most")
    if low == 0 or high == last:
        return f"{name} is {f'{under} {edges[high]}' if low == 0 else f'{over} {edges[low - 1]}'}"
    return f"{name} is {over} {edges[low - 1]} but {under} {edges[high]}"
