"""The kinds of term that a model is the sum of. Each turns some inputs into features."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from dora_nb._base.arrays import Floats, Ints
from dora_nb._stats.additive.design import Design
from dora_nb._stats.moments import magnitude

#: A value, or a cell of a table, needs so many rows to get an effect of its own.
LEAST_ROWS = 4
# A category has an effect for at most so many values, and so many for all outputs together.
_MOST_LEVELS, _MOST_COEFFICIENTS = 500, 3_000
_LEAST_KNOTS, _MOST_KNOTS = 5, 11
# Neighbouring cuts give nearly the same test, so all of a column's count as at most so many.
_DISTINCT_CUTS = 12


class Input(NamedTuple):
    """A column as the model sees it.

    Attributes
    ----------
    codes : (rows,)
        Each row's category, or its narrow bin. Missing values have the code `n_values`.
    numbers : (rows,) or None
        For an ordered column, each row's place on its scale, and NaN if it is missing.
    """

    codes: Ints
    n_values: int
    numbers: Floats | None

    def in_rows(self, rows: Ints) -> Self:
        numbers = None if self.numbers is None else self.numbers[rows]
        return self._replace(codes=self.codes[rows], numbers=numbers)

    def sums(self, weights: Floats | None = None) -> Floats:
        """Return the rows, or the sum of their weights, for each code."""
        return np.bincount(self.codes, weights, self.n_values + 1).astype(np.float64)


Inputs = Sequence[Input]


@dataclass(frozen=True, eq=False)
class Curve:
    """Functions of an ordered column that are straight between knots and flat outside them.

    `heights` has a line for each function, with its value at each knot and last where the column
    is missing. The first `n_trends` functions rise over the whole range; each other is one bend.
    """

    column: int
    knots: Floats
    heights: Floats
    n_trends: int = 1

    @property
    def columns(self) -> tuple[int, ...]:
        return (self.column,)

    @property
    def groups(self) -> Ints:
        return (np.arange(len(self.heights)) >= self.n_trends).astype(np.int64)

    def values(self, inputs: Inputs) -> Floats:
        numbers, last = inputs[self.column].numbers, len(self.knots) - 1
        assert numbers is not None
        unit = magnitude(self.knots)
        places = np.interp(numbers / unit, self.knots / unit, np.arange(last + 1.0))
        places[np.isnan(numbers)] = last + 1
        below = np.minimum(places.astype(np.intp), last)
        rises = np.diff(self.heights, axis=1).take(below, axis=1)
        return np.asarray(self.heights.take(below, axis=1) + rises * (places - below))

    def features(self, inputs: Inputs) -> Design:
        return Design(self.values(inputs))

    @classmethod
    def slopes(cls, main: "Curve", inputs: Inputs) -> list["Curve"]:
        """Return the two rising functions that may be factors of a product.

        They are the column's rank, and its value with the outer hundredths drawn in.
        """
        numbers = np.asarray(inputs[main.column].numbers)
        finite = numbers[np.isfinite(numbers)]
        slopes = [cls(main.column, main.knots, main.heights[:1])]
        ends = np.quantile(finite, [0.01, 0.99], method="nearest")
        if ends[0] < ends[1]:
            inside = finite.clip(*ends) / magnitude(ends)
            heights = (ends / magnitude(ends) - inside.mean()) / inside.std()
            slopes.append(cls(main.column, ends, np.append(heights, 0.0)[None]))
        return slopes


@dataclass(frozen=True)
class Step:
    """A function of one column that is 1 for some codes, and `otherwise` for the rest.

    `members` has a byte for each code. For an ordered column they are a range, and perhaps missing.
    """

    column: int
    members: bytes
    otherwise: float = 0.0

    @classmethod
    def of(cls, column: int, mask: NDArray[np.bool_], otherwise: float = 0.0) -> Self:
        return cls(column, mask.tobytes(), otherwise)

    @property
    def mask(self) -> NDArray[np.bool_]:
        return np.frombuffer(self.members, np.bool_)

    def values(self, inputs: Inputs) -> Floats:
        return np.where(self.mask, 1.0, self.otherwise)[inputs[self.column].codes][None]

    def flipped(self) -> "Step":
        return replace(self, members=(~self.mask).tobytes())


Factor = Curve | Step


@dataclass(frozen=True)
class Product:
    """One feature: the product of functions of different columns. Of steps alone, it is a rule."""

    factors: tuple[Factor, ...]

    @classmethod
    def of(cls, factors: Sequence[Factor]) -> Self:
        return cls(tuple(sorted(factors, key=lambda factor: factor.column)))

    @property
    def columns(self) -> tuple[int, ...]:
        return tuple(dict.fromkeys(factor.column for factor in self.factors))

    @property
    def groups(self) -> Ints:
        return np.zeros(1, np.int64)

    def values(self, inputs: Inputs) -> Floats:
        product = np.ones((1, len(inputs[0].codes)))
        for factor in self.factors:
            product *= factor.values(inputs)
        return product

    def features(self, inputs: Inputs) -> Design:
        return Design(self.values(inputs))

    def without(self, column: int, inputs: Inputs) -> "Product":
        return Product(tuple(factor for factor in self.factors if factor.column != column))

    def log_choices(self, inputs: Inputs) -> float:
        """Return the log of the number of products like this one that the same columns allow."""
        total = 0.0
        for factor in self.factors:
            if isinstance(factor, Curve):
                total += math.log(2)
            else:
                total += log_splits(inputs[factor.column], factor.mask)
        return total + (len(self.factors) - 1) * math.log(2)


@dataclass(frozen=True, eq=False)
class Table:
    """An indicator for each common combination of some columns' values; of one, for each value.

    `bins` gives each column a coarser code for each of its codes, and `cells` has a line of those
    for each indicator.
    """

    columns: tuple[int, ...]
    bins: tuple[Ints, ...]
    cells: Ints

    @classmethod
    def of(
        cls, columns: Sequence[int], bins: Sequence[Ints], inputs: Inputs, most: int = _MOST_LEVELS
    ) -> Self:
        """Return the table of the commonest cells, at most so many."""
        empty = cls(tuple(columns), tuple(bins), np.empty((0, len(columns)), np.int64))
        keys, sizes = np.unique(empty._keys(inputs), return_counts=True)
        common = np.sort(np.argsort(-sizes, kind="stable")[:most])
        common = common[sizes[common] >= min(LEAST_ROWS, sizes.max())]
        return replace(empty, cells=np.stack(np.unravel_index(keys[common], empty._shape), axis=1))

    @property
    def groups(self) -> Ints:
        return np.zeros(len(self.cells), np.int64)

    def features(self, inputs: Inputs) -> Design:
        keys, known = self._keys(inputs), np.ravel_multi_index(tuple(self.cells.T), self._shape)
        places = known.searchsorted(keys).clip(max=len(known) - 1)
        return Design.indicators(np.where(known[places] == keys, places, -1), len(known))

    def without(self, column: int, inputs: Inputs) -> "Table | Product":
        kept = [place for place, each in enumerate(self.columns) if each != column]
        if not kept:
            return Product(())
        return Table.of([self.columns[i] for i in kept], [self.bins[i] for i in kept], inputs)

    def log_choices(self, inputs: Inputs) -> float:
        """Return the log of the number of ways in which its ordered columns could have been cut."""
        total = 0.0
        for column, bins in zip(self.columns, self.bins, strict=True):
            if inputs[column].numbers is not None:
                places = inputs[column].n_values - 1
                cuts = np.count_nonzero(np.diff(bins[:-1]))
                total += min(cuts * math.log(_DISTINCT_CUTS), math.log(math.comb(places, cuts)))
        return total

    @cached_property
    def _shape(self) -> tuple[int, ...]:
        return tuple(int(bins.max()) + 1 for bins in self.bins)

    def _keys(self, inputs: Inputs) -> Ints:
        codes = [bins[inputs[c].codes] for c, bins in zip(self.columns, self.bins, strict=True)]
        return np.asarray(np.ravel_multi_index(codes, self._shape))


Term = Curve | Product | Table


def main_term(column: int, inputs: Inputs, outputs: int) -> Curve | Table:
    """Return the term for what a column does on its own: a curve, or an effect for each value."""
    own = inputs[column]
    present = np.empty(0) if own.numbers is None else np.sort(own.numbers[~np.isnan(own.numbers)])
    finite = present[np.isfinite(present)]
    knots = np.unique(finite)
    count = int(np.clip(math.sqrt(len(finite)) / 3, _LEAST_KNOTS, _MOST_KNOTS))
    if len(knots) > count:
        # Where most rows share one value, the quantiles of the rows alone would all fall on it.
        shares = np.linspace(0, 1, count)
        if len(finite) >= 500:  # Long tails get a bend of their own.
            shares = np.append(shares, [0.02, 0.98])
        by_rows = np.unique(np.quantile(finite, shares, method="nearest"))
        shares = np.linspace(0, 1, max(count - len(by_rows), 0) + 2)
        knots = np.union1d(by_rows, np.quantile(knots, shares, method="nearest"))
        knots = _spaced(knots, finite)
    if len(knots) < 2 or own.n_values < 3:
        most = min(_MOST_LEVELS, _MOST_COEFFICIENTS // outputs)
        return Table.of([column], [np.arange(own.n_values + 1)], inputs, most)

    ranks = (present.searchsorted(knots, "left") + present.searchsorted(knots, "right")) / 2
    unit = magnitude(knots)
    scaled = knots / unit
    trends = [
        (ranks - len(present) / 2) / (len(present) / math.sqrt(12)),
        (scaled - np.mean(finite / unit)) / np.std(finite / unit),
    ]
    heights = [np.append(trend, 0.0) for trend in trends]
    if len(present) < len(own.codes):
        heights.append(np.append(np.zeros(len(knots)), 2.0))
    n_trends = len(heights)
    for index in range(1, len(knots)):
        above = 1 - (ranks[index - 1] + ranks[index]) / (2 * len(present))
        heights.append(np.append((np.arange(len(knots)) >= index) - above, 0.0))
    return Curve(column, knots, np.array(heights), n_trends)


def _spaced(knots: Floats, ordered: Floats) -> Floats:
    """Drop the inner knots that would let a curve bend to fewer than `LEAST_ROWS` rows."""
    kept, up_to = [0], ordered.searchsorted(knots, "right")
    for index in range(1, len(knots) - 1):
        if min(up_to[index] - up_to[kept[-1]], len(ordered) - up_to[index]) >= LEAST_ROWS:
            kept.append(index)
    return knots[[*kept, len(knots) - 1]]


def log_splits(column: Input, mask: NDArray[np.bool_]) -> float:
    """Return the log of the number of ways like `mask` to part a column's values in two."""
    if column.numbers is not None:
        return math.log(min(max(column.n_values - 1, 1), _DISTINCT_CUTS))
    size = int(min(mask.sum(), (~mask).sum()))
    return math.log(math.comb(max(column.n_values, size), size)) if column.n_values > 2 else 0.0
