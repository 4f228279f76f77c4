"""Segments over all columns that cover a class: each is chosen for the rows that the earlier leave.

A segment is worth the log-likelihood that its rows gain by a rate of their own, less the nats that
it takes to name its conditions. A beam search finds the best, and then moves each of its cuts.
"""

import functools
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dora_nb._base.arrays import Floats, Ints
from dora_nb._finding.drivers.model_data import ModelData
from dora_nb._finding.fine_bins import roughness
from dora_nb._finding.segments.of_a_set import MOST_CONDITIONS, Segment
from dora_nb._finding.segments.tally import Tally
from dora_nb._sets.conditions import Condition, all_hold
from dora_nb._stats.additive.histograms import histograms
from dora_nb._stats.additive.terms import log_splits
from dora_nb._stats.splitting import best_split
from dora_nb._stats.tails import log_sign_flip_tail

Mask = NDArray[np.bool_]
#: By column, which of its narrow bins a segment takes. The last entry is for missing values.
Box = Mapping[int, Mask]

#: A segment has at least this many rows or, in a small table, a fifth of them.
LEAST_ROWS = 20
_BEAM, _MOST_COLUMNS = 4, 80
# A condition on a category names up to this many values, or all but a few.
_MOST_VALUES, _MOST_EXCLUDED = 6, 3
# What a digit more in a cut costs, as a share of the nats that it takes to write.
_ROUGHNESS = 0.5
# What it costs, in nats, to add "or missing" to a range, and to write a letter of a value.
_OR_MISSING, _LETTER = 3.0, 0.05


class _Found(NamedTuple):
    worth: float
    box: Box


class Coverer:
    """Finds the segments of one class of the target, of a run of them, or of its `Tally`.

    In a long table it looks at the model's sample, and counts what it finds in all rows.
    """

    def __init__(self, data: ModelData, drivers: Sequence[int], codes: range, level: float) -> None:
        self._data, self._codes, self._log_level = data, codes, math.log(level)
        self._inputs = sample = data.sample
        tally = self._tally = Tally.of(data, codes)
        hits, chances = tally.hits[sample.positions], tally.chances[sample.positions]
        self._rate = sample.rows.total(hits) / max(sample.rows.total(chances), 1e-300)
        residuals = hits - self._rate * chances
        self._varies = bool(residuals.any())
        # A row counts for as many cases as would give the same evidence.
        noise = sample.rows.inflation(residuals)
        if not tally.is_of_classes:  # Amounts vary more than a Poisson count does.
            noise *= sample.rows.total(np.square(residuals)) / max(sample.rows.total(hits), 1e-300)
        cases = sample.rows.masses() / max(noise, 1e-300)
        influence = data.inputs.rows.influence
        sizes = sample.rows.masses() / (1.0 if influence is None else influence[sample.positions])
        self._sums = np.array([cases * chances, cases * hits, sizes])
        strongest = data.strongest_alone(tally.residuals()[None])[:_MOST_COLUMNS]
        # A condition names the table's own columns, so a one-hot set stands as those.
        own = (self._named_by(number) for number in (*drivers, *strongest))
        self._columns = list(dict.fromkeys(number for each in own for number in each))
        self._least_rows = min(LEAST_ROWS, data.table.n_cases // 5)
        self._roughness = {n: _ROUGHNESS * roughness(data.columns[n]) for n in self._columns}

    def _named_by(self, number: int) -> Sequence[int]:
        sources = self._data.sources(number)
        return sources if sources[1:] else [number]

    def segments(self, k: int, starts: Sequence[Segment]) -> list[Segment]:
        """Return up to k segments.

        `starts` are tried too. They may hold columns that matter only together, which a beam
        search would miss.
        """
        left: Ints = np.arange(self._inputs.rows.count)
        boxes, chosen = [self._as_box(start) for start in starts], list[Segment]()
        for _ in range(k if self._varies else 0):
            tried = [self._found(box, left) for box in boxes]
            tried = sorted([*tried, *self._beam(left)], key=lambda each: -each.worth)[:_BEAM]
            moved = [self._moved(each, left) for each in tried if each.worth > -math.inf]
            best = max(moved, key=lambda each: each.worth, default=None)
            if best is None or not self._is_real(best, chosen):
                break
            # By the horizon, rows with many events may show no more than others, or nothing yet.
            if (segment := self._as_segment(best)).lift > 1:
                chosen.append(segment)
            left = np.setdiff1d(left, self._inside(best.box, left), assume_unique=True)
        return chosen

    def _beam(self, left: Ints) -> Iterator[_Found]:
        beam = [_Found(-math.inf, {})]
        for _ in range(MOST_CONDITIONS + 1):  # A range takes two steps.
            grown: dict[frozenset[int], _Found] = {}
            for old in beam:
                rows = self._inside(old.box, left)
                values = self._sums.take(rows, axis=1)
                is_full = len(old.box) == MOST_CONDITIONS
                for column in old.box if is_full else self._columns:
                    new = self._narrowed(old.box, column, rows, values)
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

    def _narrowed(self, box: Box, column: int, rows: Ints, values: Floats | None = None) -> _Found:
        """Return the best box that keeps only some of a column's values among these rows.

        `values` are the chances, the hits and the sizes of those rows, if they are at hand.
        """
        own = self._inputs.columns[column]
        values = self._sums.take(rows, axis=1) if values is None else values
        chances, hits, _ = sums = histograms(
            self._inputs.codes(column).take(rows), own.n_values + 1, values
        )
        # Each value is drawn toward the average, so that a lucky rare one does not come first.
        lift = (hits - hits.sum() / max(chances.sum(), 1e-300) * chances) / (chances + 5)
        worth = functools.partial(self._worth_of_beginnings, column)
        split = best_split(sums, worth, None if own.is_ordered else lift, from_both_ends=True)
        if split is None:
            return _Found(-math.inf, box)
        narrower = {**box, column: split.mask & box.get(column, True)}
        return _Found(float(self._gain(sums @ split.mask)) - self._cost(narrower), narrower)

    def _worth_of_beginnings(self, column: int, sums: Floats, order: Ints) -> Floats:
        return self._gain(sums) - self._cut_costs(column, order)

    def _gain(self, sums: Floats) -> Floats:
        chances, hits, rows = sums
        counts = (rows > self._least_rows - 1e-6) & (hits > self._rate * chances)
        return np.where(counts, self._tally.surprise(hits, chances, self._rate), -math.inf)

    def _cut_costs(self, column: int, order: Ints) -> Floats:
        """Return what it costs to name each beginning of an order of a column's codes."""
        own = self._inputs.columns[column]
        if own.is_ordered:
            cuts = np.minimum(order[:-1], order[1:])
            next_to_missing = np.maximum(order[:-1], order[1:]) == own.n_values
            costs = np.append(self._roughness[column], 0)[cuts]
            # "Or missing" is named too, unless missing is all there is.
            return np.where(next_to_missing, 0, costs + _OR_MISSING * (order[0] == own.n_values))
        taken = np.arange(1, len(order))
        costs = np.log((own.n_values + 1 - taken).clip(1) / taken).cumsum()
        return np.where(
            (taken <= _MOST_VALUES) | (own.n_values - taken <= _MOST_EXCLUDED), costs, np.inf
        )

    def _cost(self, box: Box) -> float:
        total = len(box) * math.log(2 * len(self._data.table.candidates))
        for column, mask in box.items():
            own = self._inputs.columns[column]
            if not own.is_ordered:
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
        sums = self._sums[:, self._inside(box, left)].sum(axis=1)
        return _Found(float(self._gain(sums)) - self._cost(box) if box else -math.inf, box)

    def _inside(self, box: Box, rows: Ints) -> Ints:
        for column, mask in box.items():
            rows = rows.compress(mask.take(self._inputs.codes(column).take(rows)))
        return rows

    def _is_real(self, found: _Found, chosen: Sequence[Segment]) -> bool:
        """A worth of w nats has a p-value of at most exp(−w), if the rows are independent.

        Where they are not, or a few may count for very much, the clusters or rows must also agree.
        """
        rows, (clusters, changes, *_) = self._data.inputs.rows, self._data.dependence
        if found.worth < -self._log_level or (clusters is None and rows.influence is None):
            return found.worth >= -self._log_level
        inside = all_hold(self._conditions(found.box))
        for earlier in chosen:
            inside &= ~earlier.holds()
        pair = np.array([inside, self._tally.residuals()], np.float64)
        pair -= rows.mean(pair)
        if changes is None:
            products = rows.weighted(pair[0] * pair[1])
        else:
            products = np.prod(pair[:, changes[1]] - pair[:, changes[0]], axis=0)
        by_cluster = products if clusters is None else np.bincount(clusters, products)
        log_p = log_sign_flip_tail(by_cluster[:, None].astype(np.float64))
        return log_p + self._cost(found.box) / 2 <= self._log_level

    def _as_box(self, segment: Segment) -> Box:
        box, labels = {}, [column.label for column in self._data.table.inputs]
        for condition in segment.conditions:
            column = next(n for n, label in enumerate(labels) if label is condition.column.label)
            if column in self._columns:
                box[column] = condition.holds(self._data.coarse_codes(column, condition.column))
                box[column][-1] = condition.or_missing
        return box

    def _conditions(self, box: Box) -> tuple[Condition, ...]:
        """Return a box's conditions, in the order of the drivers."""
        columns = {n: self._data.columns[n] for n in sorted(box, key=self._columns.index)}
        return tuple(
            Condition.of(column, np.flatnonzero(box[number][: column.arity]))
            for number, column in columns.items()
        )

    def _as_segment(self, found: _Found) -> Segment:
        """Count a box in all the table's rows."""
        conditions, counts = self._conditions(found.box), self._data.table.counts
        inside = all_hold(conditions)
        rows = int(inside.sum() if counts is None else counts[inside].sum())
        return Segment(conditions, self._codes[-1], rows, found.worth, *self._tally.figures(inside))
