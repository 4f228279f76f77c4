"""`prepare`: from the user's table and options to a `CodedTable`."""

import dataclasses
import os
from collections.abc import Callable, Hashable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import pandas as pd

from dora_nb._base.errors import DoraError
from dora_nb._base.pools import usable_cores
from dora_nb._base.positions import Positions
from dora_nb._base.progress import is_shown, reporter
from dora_nb._data.binning import Binning, parse_binning
from dora_nb._data.coding import code_input, code_target, join
from dora_nb._data.column import Column
from dora_nb._data.frames import as_frame
from dora_nb._data.mdl import Supervisor
from dora_nb._data.origin import column_format, file_format
from dora_nb._data.table import CodedTable
from dora_nb._data.texts import as_ordered, spelt_out
from dora_nb._data.values import Values, rank_values

# Fewer cells than this are coded in a moment. A column costs as much as so many more rows.
_QUICK_CELLS, _COLUMN_ROWS = 1_000_000, 1_000
# A thread needs so many rows to pay. All threads together hold so many cells, at about 60 bytes.
_THREADED_ROWS, _THREADED_CELLS = 10_000, 20_000_000


def prepare(
    data: Any,
    target: Any,
    *,
    include: Any = None,
    exclude: Any = None,
    binning: Any = "auto",
    categorical: Any = None,
    threads: int | None = None,
) -> CodedTable:
    """Type, bin and code a table for a search. The options are those of `dora_nb.discover`."""
    source = os.fspath(data) if isinstance(data, str | os.PathLike) else None
    categorical = list(categorical) if isinstance(categorical, Iterator) else categorical
    frame = as_frame(data, categorical)
    if not len(frame) or not len(frame.columns):
        raise DoraError("The table has no rows. Check the filter or the file that it came from.")
    plan = _Plan(Positions(frame.columns.tolist()), target, include, exclude, binning, categorical)
    series = [column for _, column in frame.items()]
    decided = frame.attrs.get("reading")
    decided = decided if isinstance(decided, dict) and "columns" in decided else {}

    def described(column: Column, position: int, values: Values) -> Column:
        format = column_format(decided, column.label)
        is_chosen = position in plan.categorical or series[position].dtype == "category"
        spells = "" if is_chosen else spelt_out(values)
        return (
            dataclasses.replace(column, format=format, spells=spells)
            if format or spells
            else column
        )

    def coded(position: int) -> Column:
        values = plan.values(position, series[position])
        column = code_input(plan.labels[position], values, plan.binning(position), supervisor)
        return described(column, position, values)

    rows = np.arange(len(frame))
    targets = [plan.values(position, series[position]) for position in plan.targets]
    if any(values.missing for values in targets):
        rows = rows[np.all([values.ranks < len(values.distinct) for values in targets], axis=0)]
        if not len(rows):
            raise DoraError(f"The target {target!r} is missing in every row. Choose another.")
        series = [column.take(rows) for column in series]
        targets = [plan.values(position, series[position]) for position in plan.targets]
    parts = tuple(
        map(described, map(plan.code_target, plan.targets, targets), plan.targets, targets)
    )
    joint = join(parts)
    if joint.is_constant:
        raise DoraError(
            f"The target {joint.label!r} is constant: it is {joint.levels[0]!r} in all "
            f"{len(rows):,} rows, so there is nothing to explain. Choose a target that varies."
        )

    supervisor = Supervisor(joint.codes, joint.arity)
    inputs = _each_column(coded, plan.inputs, len(rows), threads or usable_cores())
    return CodedTable(
        inputs, parts, joint, rows, len(frame), plan.arguments, frame, source, file_format(decided)
    )


def _each_column(
    code: Callable[[int], Column], positions: list[int], n_rows: int, threads: int
) -> tuple[Column, ...]:
    """Code the columns in order. Ctrl-C waits for none but those that have begun."""
    if len(positions) * (n_rows + _COLUMN_ROWS) < _QUICK_CELLS:
        return tuple(map(code, positions))
    columns: list[Column] = []
    # Short columns are mostly Python's work, which threads cannot share.
    threads = min(threads, n_rows // _THREADED_ROWS, _THREADED_CELLS // n_rows)
    with (
        reporter(is_shown(), "Preparing", "column") as report,
        ThreadPoolExecutor(max(1, threads)) as pool,
    ):
        for column in (pool.map if threads > 1 else map)(code, positions):
            columns.append(column)
            report(len(columns), len(positions))
    return tuple(columns)


class _Plan:
    """The options, checked against the table's labels and turned into positions."""

    def __init__(
        self,
        positions: Positions,
        target: Any,
        include: Any,
        exclude: Any,
        binning: Any,
        categorical: Any,
    ) -> None:
        self.labels = positions.labels
        if isinstance(target, pd.Series | pd.DataFrame) or target is None:
            raise DoraError(
                "target must be the label of one of the table's columns, or a list of labels; "
                f"got {type(target).__name__}."
            )
        self.targets = positions.find_all(target, "the target")
        if not self.targets:
            raise DoraError("The list of target columns is empty. Name at least one.")
        given = {"include": include, "exclude": exclude, "categorical": categorical}
        found = {
            name: positions.find_all(labels, f"named in {name}")
            for name, labels in given.items()
            if labels is not None
        }
        chosen = set(found.get("include", range(len(self.labels))))
        self.inputs = sorted(chosen.difference(found.get("exclude", ()), self.targets))
        if not self.inputs:
            cause = "include and exclude leave" if found.keys() - {"categorical"} else "it has"
            raise DoraError(
                f"The table has no input columns: {cause} none besides the target. "
                "Give at least one column that might determine it."
            )
        self.categorical = set(found.get("categorical", ()))
        self.default, self.binnings = self._parse_binning(binning, positions)
        targets = self._named(self.targets)
        self.arguments = {
            "target": targets[0] if target in positions else targets,
            **{name: self._named(found[name]) if name in found else None for name in given},
            "binning": {self.labels[i]: own.plain() for i, own in self.binnings.items()}
            or self.default.plain(),
        }

    def _named(self, positions: list[int]) -> list[Hashable]:
        return [self.labels[position] for position in positions]

    def _parse_binning(
        self, binning: Any, positions: Positions
    ) -> tuple[Binning, dict[int, Binning]]:
        if not isinstance(binning, Mapping):
            default = parse_binning(binning, "binning")
            if default.method == "cuts":
                raise DoraError(
                    f"Cut points belong to a column: write binning={{'column': {binning!r}}}."
                )
            return default, {}
        binnings = {}
        for label, given in binning.items():
            position = positions.find(label, "named in binning")
            binnings[position] = parse_binning(given, f"binning for {label!r}")
            if position in self.categorical and binnings[position].method not in ("auto", "none"):
                raise DoraError(
                    f"Column {label!r} is named in both categorical and binning. Its numbers are "
                    "either labels or binned: take it out of one."
                )
        return Binning("auto"), binnings

    def binning(self, position: int) -> Binning:
        """Return the binning for an input."""
        return (
            Binning("none")
            if position in self.categorical
            else self.binnings.get(position, self.default)
        )

    def values(self, position: int, series: "pd.Series[Any]") -> Values:
        """Rank a column, as the type that the user chose for it, if they did."""
        label = self.labels[position]
        values = rank_values(label, series)
        if position in self.categorical:
            return values._replace(kind="category", has_ordered_labels=False)
        method = self.binnings[position].method if position in self.binnings else "auto"
        if values.can_be_binned or method in ("auto", "none") or not len(values.distinct):
            return values
        return as_ordered(label, values.with_encodable_text())

    def code_target(self, position: int, values: Values) -> Column:
        """Code a column of the target. A method for the whole table is meant for its inputs."""
        binning = self.binnings.get(position, Binning("auto"))
        return code_target(self.labels[position], values, binning, self.default.method == "none")
