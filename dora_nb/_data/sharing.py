"""`prepare` for one target after another, without ranking the same columns again."""

import dataclasses
import threading
from collections.abc import Hashable, Iterable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from dora_nb._base.arrays import Ints
from dora_nb._base.positions import Positions
from dora_nb._data.coding import rebin
from dora_nb._data.column import Column
from dora_nb._data.mdl import BinningTarget
from dora_nb._data.preparation import prepare
from dora_nb._data.roles import find_roles
from dora_nb._data.table import CodedTable


class SharedCoding:
    """Codes one frame for many targets, each exactly as `prepare` would. It is thread-safe.

    An input depends on the target in two ways only: through supervised cuts, which `rebin` makes
    anew, and through the rows left out where the target is missing. Fewer rows can change how
    numbers are treated, so for such a target only columns of text are shared.
    """

    def __init__(self, frame: pd.DataFrame, options: dict[str, Any]) -> None:
        self._frame, self._options = frame, options
        self._positions = Positions(frame.columns.tolist())
        inputs, _ = find_roles(self._positions, None, options["include"], options["exclude"])
        self._inputs = sorted(inputs)
        self._known: dict[int, Column] = {}  # Columns coded in all rows, by position.
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._frame, self._options)

    def table(self, target: Hashable) -> CodedTable:
        """Return the table coded for a target."""
        if self._options.get("counts") is not None:  # Such a frame is seldom long.
            return prepare(self._frame, [target], **self._options)
        position = self._positions.find(target, "the target")
        inputs = [each for each in self._inputs if each != position]
        if self._frame.iloc[:, position].hasnans:
            return self._table_reusing(target, inputs, self._known_text_columns(inputs))
        with self._lock:  # Other threads wait for the first coding, and do not repeat it.
            shared = {i: self._known[i] for i in inputs if i in self._known}
            if len(shared) < len(inputs):
                table = self._table_reusing(target, inputs, shared)
                if table.n_rows == len(self._frame):
                    self._known.update(zip(inputs, table.inputs, strict=True))
                return table
        return self._table_reusing(target, inputs, shared)

    def _known_text_columns(self, positions: Iterable[int]) -> dict[int, Column]:
        """Return those of these columns that are already coded, and hold nothing but text."""
        return {
            i: self._known[i]
            for i in positions
            if i in self._known
            and self._known[i].kind == "category"
            and pd.api.types.is_string_dtype(self._frame.iloc[:, i])
        }

    def _table_reusing(
        self, target: Hashable, inputs: list[int], shared: dict[int, Column]
    ) -> CodedTable:
        """Return the table for a target, coding only the inputs that are not in `shared`."""
        # `prepare` refuses a table without inputs, so it gets one even if all are shared.
        fresh = [i for i in inputs if i not in shared] or inputs[:1]
        include = [self._positions.labels[i] for i in fresh]
        options: dict[str, Any] = self._options | {"include": include}
        table = prepare(self._frame, [target], **options)
        has_all_rows = table.n_rows == len(self._frame)
        if not has_all_rows and len(texts := self._known_text_columns(shared)) < len(shared):
            # The target turned out to have gaps after all, as when blank text is read as numbers.
            return self._table_reusing(target, inputs, texts)
        binning_target = BinningTarget(table.target.codes, table.target.arity)
        columns = dict(zip(fresh, table.inputs, strict=True))
        for i in shared.keys() - columns.keys():
            known = shared[i]
            columns[i] = (
                rebin(known, binning_target) if has_all_rows else _select_rows(known, table.rows)
            )
        arguments = table.arguments | {"include": self._options["include"]}
        return dataclasses.replace(
            table, inputs=tuple(columns[i] for i in inputs), arguments=arguments
        )


def _select_rows(column: Column, rows: Ints) -> Column:
    """Return a column of text reduced to some rows, without the levels that no longer occur."""
    codes = column.codes[rows]
    counts = np.bincount(codes, minlength=column.arity)
    used, missing = np.flatnonzero(counts), int(counts[-1]) if column.missing else 0
    return dataclasses.replace(
        column,
        codes=((counts > 0).cumsum() - 1).astype(np.int32)[codes],
        arity=len(used),
        name_levels=partial(_some_levels, column, used),
        distinct=len(used) - (missing > 0),
        missing=missing,
        categories=None,
        is_filled_elsewhere=missing == len(rows) and column.distinct > 0,
    )


def _some_levels(column: Column, used: Ints) -> tuple[str, ...]:
    return tuple(column.levels[code] for code in used.tolist())
