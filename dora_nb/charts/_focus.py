"""What a chart follows across a set's groups: the rate of one class, or a numeric target's mean."""

import weakref
from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Floats
from dora_nb._base.wording import names
from dora_nb._data import CodedTable, Column
from dora_nb._data.decoding import target_numbers
from dora_nb._sets.conditions import Condition
from dora_nb._stats.contingency import default_class
from dora_nb._text.brief import brief_level
from dora_nb.charts._labels import shortened

#: Used in place of a class's code to ask for the target's mean.
MEAN = -1

# Reading a target's numbers sorts its whole column, and every view of the explorer needs them.
_numbers: weakref.WeakKeyDictionary[Column, Floats | None] = weakref.WeakKeyDictionary()


class Focus(NamedTuple):
    """A class or `MEAN`, its name, and each row's value: 1 or 0 for a class, else its number."""

    code: int
    name: str
    values: Floats


def _target_numbers(table: CodedTable) -> Floats | None:
    if table.frame is None:
        return target_numbers(table)
    if table.target not in _numbers:
        _numbers[table.target] = target_numbers(table)
    return _numbers[table.target]


def has_mean(table: CodedTable) -> bool:
    """Tell whether the target is numbers that were cut into classes, and are still known."""
    numbers = None if table.target.method == "none" else _target_numbers(table)
    return numbers is not None and bool(np.isfinite(numbers).all())


def focus(table: CodedTable, code: int | None) -> Focus:
    """Follow a class; by default the mean, the rarer of two classes, or the commonest of more.

    With an exposure or a duration, the default is the class of the rows that have more than
    expected.
    """
    if code is None and table.measures.outcomes is not None:
        code = table.target.arity - 1
    elif code is None:
        code = MEAN if has_mean(table) else default_class(table.target.sizes)
    if code == MEAN:
        return Focus(code, focus_name(table, code), np.asarray(_target_numbers(table)))
    return Focus(code, focus_name(table, code), (table.target.codes == code).astype(np.float64))


def focus_name(table: CodedTable, code: int) -> str:
    """Return "churn is Yes" or "average price"."""
    target = shortened(names(table.target_labels), 60)
    if code == MEAN:
        return f"average {target}"
    value = table.target.levels[code]
    if table.target.cuts and table.measures.outcomes is None:
        value = brief_level(Condition(table.target, (code,)))
    return f"{target} is {shortened(value, 60)}"


def class_of(table: CodedTable, code: int) -> int:
    """Return the class to count where a mean cannot be shown: the highest."""
    return table.target.arity - 1 if code == MEAN else code
