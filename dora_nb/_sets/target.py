"""The target as the model takes it: classes, or numbers in their own units."""

from typing import Any, NamedTuple

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._data import CodedTable
from dora_nb._data.decoding import target_numbers
from dora_nb._io.limits import FEW_VALUES
from dora_nb._stats.additive.families import (
    AMOUNT,
    EVENTS,
    MANY_CLASSES,
    NUMBER,
    TWO_CLASSES,
    Family,
)
from dora_nb._stats.additive.rows import LEAST_ROWS
from dora_nb._stats.contingency import default_class
from dora_nb._stats.moments import magnitude

# Of more classes than this, all but the commonest share one output of the model. To count as
# common, a class needs this share of the rows.
_MOST_OUTPUTS, _COMMON = 30, 0.005
# Whole numbers are a rating, and no codes, if there are this many, heaped this much around one.
_LEAST_RATINGS, _HEAPED = 5, 4
# Classes may be the steps of a rating if there are at least this many.
_LEAST_STEPS = 4


class Figure(NamedTuple):
    """A mean in the target's own units, or a class's rate: (an output + `shift`) × `factor`."""

    output: int
    shift: float
    factor: float

    def of(self, values: Floats) -> Floats:
        """Return the figure, given values of its output."""
        return (values + self.shift) * self.factor


class TargetClasses(NamedTuple):
    """Each row's class; and for each class, its rows and the model's output that stands for it.

    With weights, `sizes` are their sums. Of two outputs, the model has only the second.
    """

    codes: Ints
    sizes: Ints
    output_of: Ints

    @property
    def shares(self) -> Floats:
        """Each class's share of the rows of its output; 1 unless it shares that with others."""
        return np.asarray(self.sizes / np.bincount(self.output_of, self.sizes)[self.output_of])


class Target(NamedTuple):
    """What the model is fitted to, and how its predictions are read.

    A class's *code* is that in the table. Where one is asked for, None stands for the mean.

    Attributes
    ----------
    y : (outputs, rows)
        An indicator of each output, in a byte; or (number − `origin`) / `unit`. With an exposure
        the number is the rate, and with a duration it is 1 for an event.
    classes
        None for numbers.
    """

    family: Family
    y: Floats
    classes: TargetClasses | None = None
    origin: float = 0.0
    unit: float = 1.0

    @property
    def is_too_fine(self) -> bool:
        """Whether most rows have a class that is too rare for an output of its own."""
        if self.classes is None:
            return False
        return bool(self.classes.sizes @ (self.classes.shares < 1) > self.classes.sizes.sum() / 2)

    @property
    def can_be_negative(self) -> bool:
        return self.family.least == -np.inf

    @property
    def followed(self) -> list[int | None]:
        """What a finding can follow: the mean, the rarer of two classes, or each modelled class."""
        if self.classes is None:
            return [None]
        if len(self.classes.sizes) == 2:
            return [default_class(self.classes.sizes)]
        return list(np.flatnonzero(self.classes.shares == 1).tolist()) or [0]

    def figure(self, code: int | None) -> Figure:
        if self.classes is None:
            return Figure(0, self.origin / self.unit, self.unit)
        output, share = int(self.classes.output_of[code]), float(self.classes.shares[code])
        if len(self.y) > 1:
            return Figure(output, 0.0, share)
        return Figure(0, 0.0, share) if output else Figure(0, -1.0, -share)

    def observed(self, code: int | None) -> tuple[Floats, Figure]:
        """Return a line of values, and how a mean of those gives the observed figure."""
        if self.classes is None:
            return self.y, self.figure(None)
        return (self.classes.codes == code).astype(np.float64)[None], Figure(0, 0.0, 1.0)


def model_target(table: CodedTable) -> Target:
    """Return a table's target. Numbers that look like codes of classes are classes."""
    if (outcomes := table.measures.outcomes) is not None:
        if (exposures := table.measures.numbers("exposure")) is None:
            return Target(EVENTS, outcomes[None])
        unit = magnitude(rates := outcomes / exposures)
        return Target(AMOUNT, rates[None] / unit, unit=unit)
    numbers, sizes = target_numbers(table), table.target.sizes
    if numbers is not None and np.isfinite(numbers).all() and _is_amount(table, numbers, sizes):
        return _number_target(numbers)
    commonest_first = np.argsort(-sizes, kind="stable")
    least = LEAST_ROWS if len(sizes) <= _MOST_OUTPUTS else max(LEAST_ROWS, _COMMON * table.n_cases)
    count = int(np.clip(np.count_nonzero(sizes >= least), 1, _MOST_OUTPUTS - 1))
    output_of = np.arange(len(sizes))
    if count + 1 < len(sizes):
        output_of[:] = count
        output_of[commonest_first[:count]] = np.arange(count)
    if (weights := table.measures.numbers("weights")) is not None:
        sizes = np.bincount(table.target.codes, weights / weights.max())
    has_two = output_of.max() == 1
    indicators: Any = np.eye(output_of.max() + 1, dtype=np.uint8)[int(has_two) :, output_of]
    return Target(
        TWO_CLASSES if has_two else MANY_CLASSES,
        indicators.take(table.target.codes, axis=1),
        TargetClasses(table.target.codes, sizes, output_of),
    )


def as_rating(table: CodedTable) -> Target | None:
    """Return a target of classes as a number, if its values count up as those of a rating do."""
    target = table.target
    if target.method != "none" or not _LEAST_STEPS <= target.arity <= FEW_VALUES:
        return None
    numbers = target_numbers(table)
    if numbers is None or np.isinf(numbers).any():
        return None
    return _number_target(numbers) if (numbers - numbers.min() == target.codes).all() else None


def _number_target(numbers: Floats) -> Target:
    unit, least, origin = magnitude(numbers), float(numbers.min()), 0.0
    # Amounts keep their zero, on which a logarithm depends, unless all lie far from it.
    if least < 0 or least > 0.99 * numbers.max():
        origin, unit = least, unit / 2 * magnitude(numbers / unit - least / unit)
    family = NUMBER if least < 0 else NUMBER._replace(least=-origin / unit)
    return Target(family, (numbers / unit - origin / unit)[None], None, origin, unit)


def _is_amount(table: CodedTable, numbers: Floats, sizes: Ints) -> bool:
    if table.target.method != "none":
        return table.target.method != "cuts" or table.target.distinct > 2
    if len(sizes) == 2:
        return False
    if len(sizes) > FEW_VALUES or (numbers != np.rint(numbers)).any():
        return True
    if numbers.min() > 1 and np.ptp(numbers) == len(sizes) - 1:  # Codes would start at 0 or 1.
        return True
    # Going away from the commonest value, the counts of a rating fall, but for chance.
    peak, roots = int(sizes.argmax()), np.sqrt(sizes)
    falls = (np.diff(roots[peak:]) < 2).all() and (np.diff(roots[: peak + 1]) > -2).all()
    return len(sizes) >= _LEAST_RATINGS and bool(falls and sizes.max() >= _HEAPED * sizes.min())
