"""Columns that give the target away. They may be derived from it, or be known only afterwards."""

import dataclasses
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._data import CodedTable, Column
from dora_nb._finding.cautions.column_kinds import looks_like_time
from dora_nb._finding.drivers.drivers import Drivers
from dora_nb._search.records import ColumnSet
from dora_nb._sets.scored_set import ScoredSet
from dora_nb._stats.contingency import Contingency
from dora_nb._stats.moments import magnitude
from dora_nb._stats.resampling import sample_rows

# A column gives the target away if it removes this share of the wrong guesses and of the entropy.
_GUESSES, _ENTROPY = 0.9, 0.7
# That is near certainly a leak if it takes away this share of them, and they are this many.
_NEARLY_ALL, _ENOUGH_GUESSES = 0.97, 100
# A formula leaves at most this share of the target's variance, which is rounding.
_ROUNDING = 2e-5
_FORMULA_ROWS, _MOST_TRIED, _ROWS_PER_COLUMN = 2_000, 150, 4
_CHECKED_DRIVERS = 5
# A column is a second duration if it equals the named one in this share of rows, beyond chance.
_SAME_DURATION = 0.25


class Leak(NamedTuple):
    """What was seen: that some columns give the target by a formula, or one by its values or gaps.

    With a duration, one may also be a copy of that, such as the time to another kind of event.

    Attributes
    ----------
    numbers
        The columns, the strongest first.
    right
        The share of the rows in which they give the target, or else its range or the duration.
    is_near_certain
        Whether hardly anything but a leak explains it.
    """

    numbers: ColumnSet
    how: Literal["formula", "values", "gaps", "duration"]
    right: float
    is_near_certain: bool


def likely_leak(core: ScoredSet, drivers: Drivers) -> Leak | None:
    """Return a formula for the target, or the first column that all but equals it."""
    if not drivers:
        return None
    table, data = core.table, drivers.data
    strongest = (each for n in drivers.numbers[:_CHECKED_DRIVERS] for each in data.sources(n))
    suspects = [n for n in dict.fromkeys([*core.strongest_first, *strongest]) if n != data.time]
    is_number = data.target.classes is None and table.measures.outcomes is None
    if (is_number or "exposure" in table.measures.named) and (numbers := _formula(drivers)):
        return Leak(numbers, "formula", 1.0, is_near_certain=True)
    if leak := _second_duration(drivers):
        return leak
    if (outcomes := table.measures.outcomes) is not None:  # Whether there was any event or claim.
        if outcomes.all():
            return None
        happened = Column(None, (outcomes > 0).astype(np.int32), 2, tuple, counts=table.counts)
        core = ScoredSet(dataclasses.replace(table, target=happened), ())
    leak = next(filter(None, (_by_one_column(core, number) for number in suspects)), None)
    if leak is None or (leak.how == "values" and _follows_the_clock(core)):
        return None
    # A number that only falls into the same few ranges as another may be a close relative of it.
    return leak._replace(is_near_certain=False) if is_number and leak.how == "values" else leak


def _second_duration(drivers: Drivers) -> Leak | None:
    data = drivers.data
    if (durations := data.table.measures.numbers("duration")) is None:
        return None
    rows, frequencies = data.inputs.table_rows(), data.inputs.rows.frequency
    for number in drivers.numbers[:_CHECKED_DRIVERS]:
        if data.columns[number].kind == "number" and data.model_columns[number].has_own_numbers:
            own, named = data.model_columns[number].numbers(rows), durations[rows]
            share = float(np.average(own == named, weights=frequencies))
            by_chance = np.mean(own == np.random.default_rng(0).permutation(named))
            if share - by_chance >= _SAME_DURATION:
                return Leak((number,), "duration", share, is_near_certain=True)
    return None


def _by_one_column(core: ScoredSet, number: int) -> Leak | None:
    table, column = core.table, core.table.inputs[number]
    guesses = table.n_cases - int(table.target.sizes.max())
    is_gap = np.arange(column.arity) == column.arity - 1
    if column.missing and (wrong := _wrong(core, column, is_gap.astype(np.intp))) is not None:
        return Leak((number,), "gaps", 1 - wrong / table.n_cases, is_near_certain=True)
    if (wrong := _wrong(core, column, _rare_as_one(column))) is None:
        return None
    is_sure = guesses >= _ENOUGH_GUESSES and wrong <= (1 - _NEARLY_ALL) * guesses
    return Leak((number,), "values", 1 - wrong / table.n_cases, is_sure)


def _follows_the_clock(core: ScoredSet) -> bool:
    """Such a target has a trend, and so has whatever else grows. The clock is known in advance."""
    table, steps = core.table, np.diff(core.table.target.codes)
    for column in table.inputs:
        if (
            looks_like_time(table, column)
            and _wrong(core, column, _rare_as_one(column)) is not None
        ):
            return True
    # The rows of a series come in its order, so nearly all neighbours lie in the same range.
    return table.target.method != "none" and bool(np.count_nonzero(steps) <= len(steps) / 10)


def _rare_as_one(column: Column) -> Ints:
    """Join the values that occur once. A code may be issued only to the rows of one class."""
    return np.where(column.sizes == 1, column.arity, np.arange(column.arity))


def _wrong(core: ScoredSet, whole: Column, value_of_code: Ints) -> int | None:
    """Return the rows that a column, with some codes joined, gets wrong; None if they are many."""
    table: CodedTable = core.table
    distinct, joined = np.unique(value_of_code, return_inverse=True)
    codes = whole.codes if len(distinct) == whole.arity else joined.astype(np.int32)[whole.codes]
    if core.scorer.scores([codes]).adjusted < _ENTROPY:
        return None
    column = Column(None, codes, len(distinct), tuple)
    counts = Contingency([column], table.target, core.scorer)
    # A row that is alone in its class and group could not have been guessed from the others.
    wrong = int(table.n_cases - counts.hits[counts.hits > 1].sum())
    return wrong if wrong <= (1 - _GUESSES) * (table.n_cases - counts.class_sizes.max()) else None


def _formula(drivers: Drivers) -> ColumnSet:
    """Return the fewest columns of which the target is a weighted sum, or a product of powers."""
    data = drivers.data
    rows = sample_rows(data.inputs.rows.count, _FORMULA_ROWS, seed=0)
    ranked = dict.fromkeys([*drivers.numbers, *data.strongest_alone()])
    tried = [
        number
        for number in ranked
        if data.columns[number].kind == "number" and data.model_columns[number].has_own_numbers
        if number in drivers.supports or not data.columns[number].missing
    ][: min(_MOST_TRIED, len(rows) // _ROWS_PER_COLUMN)]
    lines = [data.model_columns[number].numbers(rows) for number in tried]
    values = np.array([data.target.figure(None).of(data.y[0, rows]), *lines])
    values = values[:, np.isfinite(values).all(axis=0)]
    if not tried or values.shape[1] < _ROWS_PER_COLUMN * max(len(tried), 5):
        return ()
    places = _exact_terms(values, range(1, len(values)))
    is_positive = values.min(axis=1) > 0
    if not places and is_positive[0]:
        logs = np.log(np.where(is_positive[:, None], values, 1.0))
        places = _exact_terms(logs, np.flatnonzero(is_positive)[1:].tolist())
    return tuple(tried[place - 1] for place in places)


def _exact_terms(values: Floats, places: Sequence[int]) -> list[int]:
    """Return those of some lines that the first needs to be their weighted sum, or none."""
    scaled = np.array([line / magnitude(line) for line in values])
    centred = scaled - scaled.mean(axis=1, keepdims=True)
    centred /= np.linalg.norm(centred, axis=1, keepdims=True).clip(1e-300)
    products = centred @ centred.T

    def is_exact(some: list[int]) -> bool:
        weights = np.linalg.lstsq(products[np.ix_(some, some)], products[some, 0], 1e-12)[0]
        left = np.abs(centred[0] - weights @ centred[some])
        # A few huge values could make any fit look exact, so the usual row must be exact too.
        usual = np.median(np.abs(centred[0] - np.median(centred[0]))) or np.abs(centred[0]).mean()
        return bool(left @ left <= _ROUNDING and np.median(left) ** 2 <= _ROUNDING * usual**2)

    kept = list(places)
    if not kept or not centred[0].any() or not is_exact(kept):
        return []
    for place in reversed(places):
        if kept[1:] and is_exact(fewer := [each for each in kept if each != place]):
            kept = fewer
    return kept
