"""A condition on one column: the part that segments and the branches of a tree are made of.

`_text/conditions.py` puts one into words.
"""

from collections.abc import Iterable
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from dora_nb._base.arrays import Ints
from dora_nb._data import Column
from dora_nb._data.derived import Derived

_SHORT_LIST = 3


class Condition(NamedTuple):
    """A column lies in a range, or has one of a set of values.

    Attributes
    ----------
    column
        The column, with the bins that `codes` refer to.
    codes
        The codes of the values that meet the condition. For an ordered column they are a range
        without holes, in rising order. For any other but a derived one, the commonest comes first.
    or_missing
        Whether a row without a value meets it too. With no `codes`, only such rows do.
    """

    column: Column
    codes: tuple[int, ...]
    or_missing: bool = False

    @classmethod
    def of(cls, column: Column, codes: Iterable[int]) -> Self:
        """Return the narrowest condition that these codes meet. One may be that for missing."""
        wanted = sorted({int(code) for code in codes})
        present = [code for code in wanted if code < value_count(column)]
        or_missing = len(present) < len(wanted)
        if present and column.is_ordered:
            present = list(range(present[0], present[-1] + 1))
        elif len(present) > 1 and not isinstance(column.label, Derived):
            present.sort(key=lambda code: -column.sizes[code])
        return cls(column, tuple(present), or_missing)

    @property
    def takes_every_value(self) -> bool:
        """Whether only a missing value can fail it."""
        return len(self.codes) == value_count(self.column)

    @property
    def reads_not_missing(self) -> bool:
        """Whether it takes every value of several. A column's only value is named instead."""
        return self.takes_every_value and len(self.codes) > 1

    @property
    def excluded(self) -> tuple[int, ...]:
        """For a long set that is shorter said the other way round, the values that fail it.

        Such a condition reads "other than …", and is met by values that the table never had.
        """
        others = value_count(self.column) - len(self.codes)
        if self.column.is_ordered or len(self.codes) <= max(_SHORT_LIST, others):
            return ()
        return (
            tuple(sorted(set(range(value_count(self.column))).difference(self.codes)))
            if others <= _SHORT_LIST
            else ()
        )

    @property
    def has_lower_end(self) -> bool:
        """For a range: whether some values lie below it."""
        return self.codes[0] > 0

    @property
    def has_upper_end(self) -> bool:
        """For a range: whether some values lie above it."""
        return self.codes[-1] < value_count(self.column) - 1

    def holds(self, codes: Ints | None = None) -> NDArray[np.bool_]:
        """Tell which of some codes of the column meet it; by default, which of its own rows."""
        meets = np.zeros(self.column.arity, np.bool_)
        meets[list(self.codes)] = True
        meets[value_count(self.column) :] = self.or_missing
        return meets[self.column.codes if codes is None else codes]


def all_hold(conditions: Iterable[Condition]) -> NDArray[np.bool_]:
    """Tell which rows of a table meet all of some conditions."""
    return np.asarray(np.all([condition.holds() for condition in conditions], axis=0))


def value_count(column: Column) -> int:
    """Return the number of a column's codes, leaving out that for missing."""
    return column.arity - (column.missing > 0)
