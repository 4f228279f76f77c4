"""From codes back to the values that they stand for, and from new values to codes."""

import contextlib
from typing import Any

import numpy as np
import pandas as pd

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.errors import DoraError, suggest
from dora_nb._base.positions import Positions
from dora_nb._base.wording import dtype_for
from dora_nb._data import exact
from dora_nb._data.column import Column, Scale
from dora_nb._data.levels import plain_text
from dora_nb._data.table import CodedTable
from dora_nb._data.texts import as_ordered
from dora_nb._data.values import Values, rank_values


def original(
    table: CodedTable, column: Column, rows: Ints | None = None
) -> "pd.Series[Any] | None":
    """Return a column as given, in the rows kept or in some of them. A loaded search has none."""
    if table.frame is None:
        return None
    position = Positions(table.frame.columns.tolist()).find(column.label, "in the table")
    return table.frame.iloc[:, position].take(table.rows if rows is None else table.rows[rows])


def scale_of(table: CodedTable, column: Column) -> Scale | None:
    """Return the values of a binned column, if they were kept or the frame is at hand."""
    if column.scale is not None or (series := original(table, column)) is None:
        return column.scale
    values = _rank_as_binned(column, series)
    return Scale(values.ranks, values.points(), table.counts)


def level_values(table: CodedTable, column: Column) -> list[Any]:
    """Return the value of each code but that for missing. A bin's value is its name."""
    names = list(column.levels[: column.arity - (column.missing > 0)])
    if column.method != "none":
        return names
    rows = np.empty(column.arity, np.intp)
    rows[column.codes] = np.arange(len(column.codes))
    if (series := original(table, column, rows[: len(names)])) is not None:
        return series.tolist()
    if column.categories is not None:
        return column.categories()
    if column.kind == "boolean":
        return [name == "True" for name in names]
    if column.kind != "category":
        with contextlib.suppress(ValueError):  # A name that was quoted or numbered stays a name.
            return [exact.parse_value(name, column.kind, column.zone) for name in names]
    return names


def class_values(table: CodedTable) -> "pd.Index[Any]":
    """Return the value of each of the target's classes; a tuple for a joint target."""
    rows = np.empty(table.target.arity, np.intp)
    rows[table.target.codes] = np.arange(table.n_rows)
    parts = []
    for part in table.target_parts:
        values = level_values(table, part)
        parts.append([values[code] for code in part.codes[rows]])
    classes = parts[0] if len(parts) == 1 else list(zip(*parts, strict=True))
    return pd.Index(classes, dtype=dtype_for(classes), tupleize_cols=False, name=table.target.label)


def find_class(table: CodedTable, value: object) -> int:
    """Return the code of one of the target's values, given as itself or by its name."""
    classes = class_values(table).tolist()
    if value in classes:
        return classes.index(value)
    if plain_text(value) in table.target.levels:
        return table.target.levels.index(plain_text(value))
    raise DoraError(f"The target has no value {value!r}. {suggest(value, classes)}")


def _rank_as_binned(column: Column, series: "pd.Series[Any]") -> Values:
    """Rank values as numbers, dates or durations, whichever the binned column holds."""
    values = rank_values(column.label, series)
    if values.kind == column.kind or not len(values.distinct):
        return values
    if not values.can_be_binned:
        values = as_ordered(column.label, values.with_encodable_text())
    if len(values.distinct) and values.kind != column.kind:
        raise DoraError(
            f"Column {column.label!r} was binned as {column.kind}s, but now holds {values.kind}s."
        )
    return values


def target_numbers(table: CodedTable) -> Floats | None:
    """Return the target's value in each row, if it is one column of numbers that are known."""
    target = table.target
    if target.kind != "number":
        return None
    if (series := original(table, target)) is not None:
        values = _rank_as_binned(target, series)
        return exact.nearest_floats(values.distinct)[values.ranks]
    if target.method != "none":
        return None
    return np.array(level_values(table, target), np.float64)[target.codes]
