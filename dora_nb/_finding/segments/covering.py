"""Segments over all columns that cover a class: each is chosen for the rows that the earlier leave.

A segment is worth the log-likelihood that its rows gain by a rate of their own, less the nats that
it takes to name its conditions. A beam search finds the best, and then moves each of its cuts.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dora_nb._base.arrays import Floats, Ints
from dora_nb._finding.drivers.model_data import ModelData
from dora_nb._finding.fine_bins import roughness
from dora_nb._finding.segments.of_a_set import MOST_CONDITIONS, Segment, surprise
from dora_nb._sets.conditions import Condition
from dora_nb._stats.additive.terms import log_splits
from dora_nb._stats.splitting import split_orders
from dora_nb._stats.tails import log_sign_flip_tail

Mask = NDArray[np.bool_]
#: By column, which of its narrow bins a segment takes. The last entry is for missing values.
Box = Mapping[int, Mask]

#: A segment has at least so many rows or, in a small table, a fifth of them.
LEAST_ROWS = 20
_BEAM, _MOST_COLUMNS = 4, 80
# A condition on a category names up to so many values, or all but a few.
_MOST_VALUES, _MOST_EXCLUDED = 6, 3
# What a digit more in a cut costs, as a share of the nats that it takes to write.
_ROUGHNESS = 0.5
# What it costs, in nats, to add "or missing" to a range, and to write a letter of a value.
_OR_MISSING, _LETTER = 3.0, 0.05


class _Found(NamedTuple):
    worth: float
    box: Box


class Coverer:
    """Finds, in the model's rows, the segments of one class of the target, or of a run of them."""

    def __init__(self, data: ModelData, drivers: Sequence[int], codes: range, level: float) -> None:
        self._data, self._codes, self._log_level = data, codes, math.log(level)
        self._is_hit = np.isin(data.table.target.codes[data.rows], codes).astype(np.float64)
        self._rows = np.arange(len(data.rows))
        self._rate = float(self._is_hit.mean())
        if data.sample.is_for_cell is not None:
            self._rate = float(self._is_hit[~data.sample.is_for_cell].mean())
            if data.sample.offsets is not None:  # Those rows' classes are in other proportions.
                self._rows = self._rows[~data.sample.is_for_cell]
        strongest = data.strongest_alone(self._is_hit[None], _MOST_COLUMNS)
        self._columns = list(dict.fromkeys([*drivers, *strongest]))
        self._least_rows = min(LEAST_ROWS, len(data.rows) // 5)
        self._roughness = {n: _ROUGHNESS * roughness(data.columns[n]) for n in self._columns}

    def segments(self, k: int, starts: Sequence[Segment]) -> Iterator[Segment]:
        """Yield up to k segments.

        `starts` are tried too. They may hold columns that matter only together, which a beam
        search would miss.
        """
        left = self._rows
        boxes = [self._as_box(start) for start in starts]
        for _ in range(k if 0 < self._rate < 1 else 0):
            tried = [self._found(box, left) for box in boxes]
            tried = sorted([*tried, *self._beam(left)], key=lambda each: -each.worth)[:_BEAM]
            moved = [self._moved(each, left) for each in tried if each.worth > -math.inf]
            best = max(moved, key=lambda each: each.worth, default=None)
            if best is None or not self._is_real(best, left):
                return
            yield self._as_segment(best)
            left = np.setdiff1d(left, self._inside(best.box, left), assume_unique=True)

    def _beam(self, left: Ints) -> Iterator[_Found]:
        beam = [_Found(-math.inf, {})]
        for _ in range(MOST_CONDITIONS + 1):  # A range takes two steps.
            grown: dict[frozenset[int], _Found] = {}
            for old in beam:
                rows = self._inside(old.box, left)
                is_full = len(old.box) == MOST_CONDITIONS
                for column in old.box if is_full else self._columns:
                    new = self._narrowed(old.box, column, rows)
                    rival = grown.get(frozenset(new.box), old)
                    if new.worth > max(old.worth, rival.worth) + 1e-9:
                        grown[frozenset(new.box)] = new
            beam = sorted(grown.values(), key=lambda each: -each.worth)[:_BEAM]
            yield from beam

    def _moved(self, found: _Found, left: Ints) -> _Found:
        """Take each condition away and choose it again, or leave it away, while that gains."""
        for column in [*found.box] * 2:
            rest = {other: mask for other, mask in found.box.items() if other != column}
            one_end = self._narrowed(rest, column, self._inside(rest, left))
            both_ends = self._narrowed(one_end.box, column, self._inside(one_end.box, left))
            found = max(found, self._found(rest, left), one_end, both_ends, key=lambda f: f.worth)
        return found

    def _narrowed(self, box: Box, column: int, rows: Ints) -> _Found:
        """Return the best box that keeps only some of a column's values among these rows."""
        own, best = self._data.inputs[column], _Found(-math.inf, box)
        codes, is_ordered = own.codes[rows], own.numbers is not None
        sizes = np.bincount(codes, minlength=own.n_values + 1).astype(np.float64)
        hits = np.bincount(codes, self._is_hit[rows], len(sizes))
        # Each value is drawn toward the average, so that a lucky rare one does not come first.
        lifted = hits - hits.sum() / max(len(rows), 1) * sizes
        orders = split_orders(lifted, np.where(sizes > 0, sizes + 5, 0), is_ordered=is_ordered)
        for order in [*orders, *(each[::-1] for each in orders if is_ordered)]:
            worths = self._gain(hits[order].cumsum()[:-1], sizes[order].cumsum()[:-1])
            worths -= self._cut_costs(column, order)
            if len(worths) and worths.max() > -math.inf:
                mask = np.zeros(len(sizes), np.bool_)
                mask[order[: worths.argmax() + 1]] = True
                narrower = {**box, column: mask & box.get(column, True)}
                worth = float(self._gain(hits[mask].sum(), sizes[mask].sum())) - self._cost(
                    narrower
                )
                best = max(best, _Found(worth, narrower), key=lambda each: each.worth)
        return best

    def _gain(self, hits: Floats, rows: Floats) -> Floats:
        counts = (rows >= self._least_rows) & (hits > self._rate * rows)
        return np.where(counts, surprise(hits, rows, self._rate), -math.inf)

    def _cut_costs(self, column: int, order: Ints) -> Floats:
        """Return what it costs to name each beginning of an order of a column's codes."""
        own = self._data.inputs[column]
        if own.numbers is not None:
            cuts = np.minimum(order[:-1], order[1:])
            next_to_missing = np.maximum(order[:-1], order[1:]) == own.n_values
            return np.where(next_to_missing, 0, np.append(self._roughness[column], 0)[cuts])
        taken = np.arange(1, len(order))
        costs = np.log((own.n_values + 1 - taken).clip(1) / taken).cumsum()
        return np.where(
            (taken <= _MOST_VALUES) | (own.n_values - taken <= _MOST_EXCLUDED), costs, np.inf
        )

    def _cost(self, box: Box) -> float:
        total = len(box) * math.log(2 * len(self._data.table.candidates))
        for column, mask in box.items():
            own = self._data.inputs[column]
            if own.numbers is None:
                total += log_splits(own, mask) + _LETTER * self._letters(column, mask)
            else:
                cuts = np.flatnonzero(np.diff(mask[:-1]))
                total += len(cuts) * log_splits(own, mask) + self._roughness[column][cuts].sum()
                total += _OR_MISSING if len(cuts) and mask[-1] else 0.0
        return total

    def _letters(self, column: int, mask: Mask) -> int:
        """Return the length of the names of the values on the smaller side of a split."""
        names = self._data.columns[column].levels
        side = min(mask[: len(names)], ~mask[: len(names)], key=np.count_nonzero)
        return sum(len(names[code]) for code in np.flatnonzero(side))

    def _found(self, box: Box, left: Ints) -> _Found:
        rows = self._inside(box, left)
        gain = (
            float(self._gain(self._is_hit[rows].sum(), np.asarray(len(rows), np.float64)))
            if box
            else -math.inf
        )
        return _Found(gain - self._cost(box), box)

    def _inside(self, box: Box, rows: Ints) -> Ints:
        for column, mask in box.items():
            rows = rows[mask[self._data.inputs[column].codes[rows]]]
        return rows

    def _is_real(self, found: _Found, left: Ints) -> bool:
        """A worth of w nats has a p-value of at most exp(−w), if the rows are independent."""
        clusters, changes = self._data.dependence
        if found.worth < -self._log_level or clusters is None:
            return found.worth >= -self._log_level
        inside = np.zeros(len(self._is_hit))
        inside[self._inside(found.box, left)] = 1
        pair = np.array([inside - inside.mean(), self._is_hit - self._rate])
        if changes is not None:
            pair = pair[:, changes[1]] - pair[:, changes[0]]
        by_cluster = np.bincount(clusters, pair[0] * pair[1]).astype(np.float64)
        log_p = log_sign_flip_tail(by_cluster[:, None])
        return log_p + self._cost(found.box) / 2 <= self._log_level

    def _as_box(self, segment: Segment) -> Box:
        box, labels = {}, [column.label for column in self._data.table.inputs]
        for condition in segment.conditions:
            column = next(n for n, label in enumerate(labels) if label is condition.column.label)
            if column in self._columns:
                box[column] = np.zeros(self._data.inputs[column].n_values + 1, np.bool_)
                box[column][self._data.columns[column].codes[condition.holds()]] = True
        return box

    def _as_segment(self, found: _Found) -> Segment:
        """Count a box in all the table's rows, with its conditions in the order of the drivers."""
        conditions = []
        for number in sorted(found.box, key=self._columns.index):
            column = self._data.columns[number]
            conditions.append(
                Condition.of(column, np.flatnonzero(found.box[number][: column.arity]))
            )
        segment = Segment(tuple(conditions), self._codes[-1], 0, 0, found.worth)
        codes = self._data.table.target.codes[segment.holds()]
        is_hit = (codes >= self._codes[0]) & (codes <= self._codes[-1])
        return segment._replace(rows=len(codes), hits=int(np.count_nonzero(is_hit)))
