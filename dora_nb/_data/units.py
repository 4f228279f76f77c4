"""The options ``unit`` and ``order``: which rows belong together, and which came first."""

import dataclasses
from collections.abc import Hashable, Sequence
from functools import partial

import numpy as np

from dora_nb._base.errors import DoraError
from dora_nb._base.wording import counted
from dora_nb._data.coding import join, kept_apart, with_lone_gaps
from dora_nb._data.column import Column
from dora_nb._data.counts import KeptRows
from dora_nb._data.texts import as_ordered
from dora_nb._data.values import Values


def code_unit(labels: Sequence[Hashable], parts: Sequence[Values]) -> Column:
    """Return a column with one code for each unit.

    A row with a gap in any of the parts is a unit of its own, and `missing` counts those rows.
    """
    joint = join([kept_apart(label, values) for label, values in zip(labels, parts, strict=True)])
    has_gap = np.any([values.ranks == len(values.distinct) for values in parts], axis=0)
    if has_gap.all():
        raise DoraError(f"The unit {joint.label!r} is missing in every row. Choose another.")
    unit = with_lone_gaps(joint, has_gap)
    missing = int(has_gap.sum())
    return dataclasses.replace(
        unit,
        # Units are numbered, so that a checkpoint does not hold their names.
        name_levels=partial(_numbered_units, unit.arity),
        kind="category",
        distinct=unit.arity - missing,
        missing=missing,
        zone=None,
        has_ordered_labels=False,
        categories=None,
        before_gaps_were_recoded=None,
    )


def code_order(label: Hashable, values: Values, kept: KeptRows) -> Column:
    """Return a column in which each distinct time has a code of its own, the earliest first."""
    if values.kind == "category" and not values.has_ordered_labels and len(values.distinct):
        try:
            values = as_ordered(label, values.with_encodable_text())
        except DoraError as error:
            raise DoraError(
                f"Column {label!r} cannot put the rows in time: it holds text, such as "
                f"{values.distinct[0]!r}, which has no order. Convert it to dates or numbers, or "
                "to pandas.Categorical(values, categories=[first, ..., last], ordered=True)."
            ) from error
    values = kept.counted(values)
    if values.missing:
        raise DoraError(
            f"The order {label!r} is missing in {counted(values.missing, 'row')}, and a row with "
            "no time has no place in a series. Fill in those times, or drop those rows."
        )
    if len(values.distinct) == 1:
        raise DoraError(f"The order {label!r} is the same in every row. Choose one that varies.")
    column = kept_apart(label, values)
    return column if column.is_ordered else dataclasses.replace(column, has_ordered_labels=True)


def _numbered_units(count: int) -> tuple[str, ...]:
    return tuple(f"unit {number}" for number in range(1, count + 1))
