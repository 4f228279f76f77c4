"""Guesses at what a column stands for: the time, or the unit that several rows belong to."""

import re

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._data import CodedTable, Column
from dora_nb._data.decoding import scale_of

_TIME_WORDS = frozenset(
    [
        "date",
        "datetime",
        "day",
        "hour",
        "month",
        "period",
        "quarter",
        "season",
        "t",
        "time",
        "timestamp",
        "wave",
        "week",
        "year",
        "yr",
    ]
)
_UNIT_WORDS = frozenset(
    [
        "account",
        "animal",
        "client",
        "customer",
        "firm",
        "household",
        "id",
        "individual",
        "machine",
        "nr",
        "participant",
        "patient",
        "person",
        "player",
        "respondent",
        "subj",
        "subject",
        "unit",
        "user",
    ]
)
_LEAST_UNITS, _SOME_UNITS, _MANY_UNITS = 5, 8, 20
_LEAST_TIMES = 12
# Units have about this many rows at least; unless they are named or equal, this many at most.
_LEAST_ROWS_EACH, _MOST_ROWS_EACH = 1.5, 100
# Sizes are equal if this share of the units has the commonest size.
_EQUAL = 0.7


def looks_like_time(table: CodedTable, column: Column) -> bool:
    """Tell whether a column is a date, is named as a time, or counts up in even steps."""
    if column.kind == "date" or _words(column) & _TIME_WORDS:
        return True
    scale = scale_of(table, column) if column.method != "none" else None
    if scale is None or len(scale.points) < _LEAST_TIMES or np.isinf(scale.points[[0, -1]]).any():
        return False
    # The first points rule out most columns, without a pass over them all.
    is_even = _are_evenly_spaced(scale.points[:_LEAST_TIMES]) and _are_evenly_spaced(scale.points)
    return is_even and _are_equal(np.bincount(scale.ranks, table.counts))


def _are_evenly_spaced(points: Floats) -> bool:
    steps = np.diff(points / 2)
    return bool(np.ptp(steps) <= 1e-6 * steps.max())


def likely_units(table: CodedTable, column: Column) -> Ints | None:
    """Return each row's unit, if a column looks as if it named people, shops or machines.

    Its values repeat, and besides it is named like an identifier, or its values all have as many
    rows, or they are many and either stand together or fix the target or two other columns.
    """
    rows_each = (table.n_cases - column.missing) / max(column.distinct, 1)
    if column.distinct < _LEAST_UNITS or rows_each < _LEAST_ROWS_EACH:
        return None
    if column.kind not in ("category", "number") or column.has_ordered_labels:
        return None
    if _words(column) & _TIME_WORDS or column.missing > table.n_cases / 10:
        return None
    codes = column.codes
    if column.method != "none":
        scale = scale_of(table, column)
        if scale is None or (scale.points != np.rint(scale.points)).any():
            return None
        codes = scale.ranks
    if _is_named_as_unit(column):
        return codes
    sizes = column.sizes if codes is column.codes else np.bincount(codes, table.counts)
    if column.distinct >= _SOME_UNITS and _are_equal(sizes) and np.median(sizes) > 1:
        return codes
    if column.distinct < _MANY_UNITS or rows_each > _MOST_ROWS_EACH:
        return None
    runs = np.count_nonzero(np.diff(codes)) + 1
    stand_together = column.kind == "category" and runs <= 1.1 * column.distinct
    fixed = sum(_is_fixed_by(other, codes) for other in table.inputs if other is not column)
    return codes if stand_together or fixed > 1 or _is_fixed_by(table.target, codes) else None


def _words(column: Column) -> set[str]:
    return set(word_list(column))


def word_list(column: Column) -> list[str]:
    """Return the words of a column's name, in lower case."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(column.label))
    return re.findall(r"[a-z]+", spaced.lower())


def _is_named_as_unit(column: Column) -> bool:
    """Tell names such as customer, store_id and patient no from customer_age and unit_price."""
    words = word_list(column)
    if words[1:] and words[-1] in ("no", "number", "code", "name"):
        words.pop()
    return (
        bool(words) and words[-1] in _UNIT_WORDS and (len(words) == 1 or words[-1] in ("id", "nr"))
    )


def _are_equal(sizes: Ints | Floats) -> bool:
    return bool(np.unique(sizes, return_counts=True)[1].max() >= _EQUAL * len(sizes))


def _is_fixed_by(column: Column, units: Ints) -> bool:
    """Tell whether a column has one value in each unit, and is more than a coarser copy of it."""
    value_of_unit = np.zeros(units.max() + 1, column.codes.dtype)
    value_of_unit[units] = column.codes
    if (value_of_unit[units] != column.codes).any():
        return False
    return bool(np.count_nonzero(np.diff(value_of_unit)) >= 2 * column.arity)
