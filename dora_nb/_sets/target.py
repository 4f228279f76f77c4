"""The target as the model takes it: classes, or numbers in their own units."""

from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._data import CodedTable
from dora_nb._data.decoding import target_numbers
from dora_nb._io.limits import FEW_VALUES
from dora_nb._stats.additive.likelihoods import LIKELIHOODS, Likelihood
from dora_nb._stats.additive.terms import LEAST_ROWS
from dora_nb._stats.moments import magnitude

# Of more classes than this, all but the commonest share one output of the model. To count as
# common, a class needs this share of the rows.
_MOST_OUTPUTS, _COMMON = 30, 0.005
# Whole numbers are a rating, and no codes, if there are so many, heaped this much around one.
_LEAST_RATINGS, _HEAPED = 5, 4
_SKEWED = 1.0


class ClassTarget(NamedTuple):
    """Each row's class; and for each class, its rows and the model's output that stands for it."""

    codes: Ints
    sizes: Ints
    output_of: Ints

    @property
    def likelihood(self) -> Likelihood:
        return LIKELIHOODS["logit" if self.output_of.max() == 1 else "softmax"]

    @property
    def n_outputs(self) -> int:
        return 1 if self.output_of.max() == 1 else int(self.output_of.max()) + 1

    @property
    def class_shares(self) -> Floats:
        """Each class's share of the rows of its output; 1 unless it shares that with others."""
        return np.asarray(self.sizes / np.bincount(self.output_of, self.sizes)[self.output_of])

    @property
    def is_too_fine(self) -> bool:
        """Whether most rows have a class that is too rare for an output of its own."""
        return bool(self.sizes[self.class_shares < 1].sum() > len(self.codes) / 2)

    def outputs(self, rows: Ints) -> Floats:
        """Return an indicator of each output; of two, only that of the second."""
        wanted = np.arange(self.n_outputs) if self.n_outputs > 1 else np.array([1])
        return np.asarray(self.output_of[self.codes[rows]] == wanted[:, None], np.float64)

    def for_each_output(self, predictions: Floats) -> Floats:
        """Return predicted probabilities with a line for each output, also if there are two."""
        return (
            np.concatenate([1 - predictions, predictions]) if len(predictions) == 1 else predictions
        )

    def likeliest(self, probabilities: Floats) -> Ints:
        """Return each row's likeliest class, given the probability of each output."""
        shares = self.class_shares
        by_output = np.lexsort((-shares, self.output_of))
        leaders = by_output[np.unique(self.output_of[by_output], return_index=True)[1]]
        return np.asarray(leaders[(probabilities * shares[leaders, None]).argmax(axis=0)])


class NumberTarget(NamedTuple):
    """Each row's number. The model is fitted to (number − `origin`) / `unit`."""

    numbers: Floats
    origin: float
    unit: float

    @property
    def likelihood(self) -> Likelihood:
        return LIKELIHOODS["identity"]

    @property
    def n_outputs(self) -> int:
        return 1

    @property
    def is_too_fine(self) -> bool:
        return False

    def in_model_units(self, rows: Ints | slice) -> Floats:
        return self.numbers[rows] / self.unit - self.origin / self.unit

    def outputs(self, rows: Ints) -> Floats:
        """Return the target in the model's units, with any wild outlier drawn in."""
        y = self.in_model_units(rows)
        low, high = np.quantile(y, [0.01, 0.99])
        if low < high:
            y = y.clip(low - 3 * (high - low), high + 3 * (high - low))
        return np.asarray(y[None])

    def in_own_units(self, predictions: Floats) -> Floats:
        return (predictions + self.origin / self.unit) * self.unit


Target = ClassTarget | NumberTarget


def model_target(table: CodedTable) -> Target:
    """Return a table's target. Numbers that look like codes of classes are classes."""
    numbers, sizes = target_numbers(table), table.target.sizes
    if numbers is not None and np.isfinite(numbers).all() and _is_amount(table, numbers, sizes):
        unit, least = magnitude(numbers), float(numbers.min())
        # Amounts keep their zero, on which a logarithm depends, unless all lie far from it.
        is_offset = least < 0 or least > 0.99 * numbers.max()
        if is_offset:
            unit *= magnitude(numbers / unit - least / unit) / 2
        return NumberTarget(numbers, least if is_offset else 0.0, unit)
    commonest_first = np.argsort(-sizes, kind="stable")
    least = LEAST_ROWS if len(sizes) <= _MOST_OUTPUTS else max(LEAST_ROWS, _COMMON * table.n_rows)
    count = int(np.clip(np.count_nonzero(sizes >= least), 1, _MOST_OUTPUTS - 1))
    if count + 1 >= len(sizes):
        return ClassTarget(table.target.codes, sizes, np.arange(len(sizes)))
    output_of = np.full(len(sizes), count)
    output_of[commonest_first[:count]] = np.arange(count)
    return ClassTarget(table.target.codes, sizes, output_of)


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


def log_scale(y: Floats) -> Floats | None:
    """Return the logarithm of an amount, shifted if it has zeros; None if it is not skewed."""
    centred = y - y.mean()
    if np.mean(centred**3) < _SKEWED * np.mean(centred**2) ** 1.5 or not centred.any():
        return None
    shift = 0.0 if y.min() > 0 else float(np.quantile(y[y > 0], 0.25))
    return np.log(y + shift)
