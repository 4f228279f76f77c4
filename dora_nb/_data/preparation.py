"""`prepare`: from the user's table and options to a `CodedTable`."""

import contextlib
import dataclasses
import os
from collections.abc import Callable, Hashable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextvars import ContextVar
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from dora_nb._base import table_sizes
from dora_nb._base.errors import DoraError
from dora_nb._base.pools import usable_cores
from dora_nb._base.positions import Positions
from dora_nb._base.progress import is_shown, reporter
from dora_nb._base.wording import joined
from dora_nb._data.baseline import baseline_classes
from dora_nb._data.binning import Binning, parse_binning
from dora_nb._data.coding import code_input, code_target, join, with_deferred_scale
from dora_nb._data.column import Column
from dora_nb._data.counts import KeptRows, counted_rows
from dora_nb._data.frames import as_frame
from dora_nb._data.likely_counts import Suspects, find_suspects
from dora_nb._data.mdl import BinningTarget
from dora_nb._data.measures import MEASURES, as_horizon, read_measure, refuse_clashes, with_target
from dora_nb._data.origin import facts_of, file_format, with_origin
from dora_nb._data.roles import find_named
from dora_nb._data.table import CodedTable
from dora_nb._data.texts import as_ordered, format_of, spelt_out
from dora_nb._data.units import code_order, code_unit
from dora_nb._data.values import Values, rank_values

# A table with fewer cells than this is coded at once, with no threads and no progress bar.
_QUICK_CELLS = 1_000_000
# The fixed cost of coding a column, expressed as a number of rows.
_COLUMN_ROWS = 1_000
# One thread is started for each multiple of this number of rows.
_THREADED_ROWS = 10_000
# The most cells that all threads may work on at a time. Each takes about 60 bytes meanwhile.
_THREADED_CELLS = 20_000_000

_keeps_values = ContextVar("keeps_values", default=False)


@contextlib.contextmanager
def keeping_values() -> Iterator[None]:
    """Let even a long table keep its binned columns' values, for a finding that follows at once."""
    token = _keeps_values.set(True)
    try:
        yield
    finally:
        _keeps_values.reset(token)


def prepare(
    data: Any,
    target: Any,
    *,
    include: Any = None,
    exclude: Any = None,
    binning: Any = "auto",
    categorical: Any = None,
    unit: Any = None,
    order: Any = None,
    counts: Any = None,
    exposure: Any = None,
    duration: Any = None,
    event: Any = None,
    horizon: Any = None,
    weights: Any = None,
    threads: int | None = None,
) -> CodedTable:
    """Type, bin and code a table for a search. The options are those of `dora_nb.discover`."""
    source = os.fspath(data) if isinstance(data, str | os.PathLike) else None
    categorical = list(categorical) if isinstance(categorical, Iterator) else categorical
    frame = as_frame(data, categorical)
    if not len(frame) or not len(frame.columns):
        raise DoraError("The table has no rows. Check the filter or the file that it came from.")
    positions = Positions(frame.columns.tolist())
    row_options = {"unit": unit, "order": order, "counts": counts}
    row_options |= {"exposure": exposure, "duration": duration, "weights": weights}
    options = _CheckedOptions(
        positions, target, include, exclude, binning, categorical, row_options
    )
    named, horizon = options.named, as_horizon("horizon", horizon)
    arguments = options.arguments | {"event": event, "horizon": horizon}
    refuse_clashes(arguments, len(options.targets))
    n_coded = len(options.inputs) + len(options.targets) + len(named["unit"] + named["order"])
    kept = counted_rows(frame, next(iter(named["counts"]), None))
    kept = kept.with_single_cases(frame, named["unit"], n_coded, "Fill in or drop their units.")
    rows_given = kept.total
    series = [column for _, column in frame.items()]
    file_facts, keeps_values = facts_of(frame), _keeps_values.get()

    def described(column: Column, position: int, values: Values) -> Column:
        """Add how the column was written in its file, and whether it is text that holds numbers."""
        was_text = position in options.binnings and series[position].dtype.kind in "OU"
        format = (
            format_of(column.label, series[position]) if was_text and values.can_be_binned else ""
        )
        is_declared_category = (
            position in options.categorical or series[position].dtype == "category"
        )
        spells = "" if is_declared_category else spelt_out(values)
        return dataclasses.replace(with_origin(column, file_facts, format), spells=spells)

    def coded(position: int) -> Column:
        rank = partial(options.values_in, kept, position, series[position])
        values = rank()
        column = code_input(
            options.labels[position], values, options.binning(position), binning_target
        )
        if len(rows) > table_sizes.KEPT_VALUES_ROWS and not keeps_values:
            column = with_deferred_scale(column, rank)
        if not column.distinct and without_target.total:
            is_filled = bool(without_target.of(series[position]).notna().any())
            column = dataclasses.replace(column, is_filled_elsewhere=is_filled)
        return described(column, position, values)

    def ranked(position: int) -> Values:
        """Rank a column as it is, whatever `binning` and `categorical` say of it."""
        return kept.counted(rank_values(options.labels[position], kept.of(series[position])))

    targets = [options.values(position, kept.of(series[position])) for position in options.targets]
    without_target = KeptRows(np.empty(0, np.intp))
    if any(values.missing for values in targets):
        has_target = np.all([each.ranks < len(each.distinct) for each in targets], axis=0)
        kept, without_target = kept.where(has_target), kept.where(~has_target)
        if not kept.total:
            raise DoraError(f"The target {target!r} is missing in every row. Choose another.")
        targets = [options.values(at, kept.of(series[at])) for at in options.targets]
    targets = [kept.counted(values) for values in targets]
    measured = {
        name: read_measure(name, options.labels[at], kept.of(series[at]), file_facts)
        for name in MEASURES
        for at in named[name]
    }
    target_label = options.labels[options.targets[0]]
    measures, is_kept = with_target(measured, target_label, targets[0], event, horizon)
    if measures.left_out:
        kept = kept.where(is_kept)
        targets = [options.values_in(kept, at, series[at]) for at in options.targets]
    if event is not None:
        arguments["event"] = measures.classes[1]
    rows = kept.positions
    if measures.outcomes is None:
        parts = tuple(
            described(options.code_target(position, values), position, values)
            for position, values in zip(options.targets, targets, strict=True)
        )
    else:
        parts = (baseline_classes(target_label, measures, kept.counts),)
    joint = join(parts)
    if joint.is_constant:
        raise DoraError(
            f"The target {joint.label!r} is constant: it is {joint.levels[0]!r} in all "
            f"{kept.total:,} rows, so there is nothing to explain. Choose a target that varies."
        )

    unit_column = order_column = None
    if named["unit"]:
        unit_column = code_unit(options.arguments["unit"], [ranked(at) for at in named["unit"]])
    if named["order"]:
        order_column = code_order(options.arguments["order"], ranked(named["order"][0]), kept)
    suspects = Suspects()
    if not (named["counts"] or named["weights"]):
        taken = [*options.targets, *(at for each in named.values() for at in each)]
        suspects = find_suspects(frame, taken)
        if named["exposure"]:  # It goes with no counts.
            suspects = suspects._replace(counts=None)

    binning_target = BinningTarget(joint.codes, joint.arity, kept.counts)
    inputs = _code_columns(coded, options.inputs, len(rows), threads or usable_cores())
    return CodedTable(
        inputs,
        parts,
        joint,
        rows,
        rows_given,
        arguments,
        frame,
        source,
        file_format(file_facts),
        unit_column,
        order_column,
        *suspects,
        counts=kept.counts,
        measures=measures,
    )


def _code_columns(
    code: Callable[[int], Column], positions: list[int], n_rows: int, threads: int
) -> tuple[Column, ...]:
    """Code the columns in order. Ctrl-C does not wait for those that have begun."""
    if len(positions) * (n_rows + _COLUMN_ROWS) < _QUICK_CELLS:
        return tuple(map(code, positions))
    columns: list[Column] = []
    # Short columns are mostly Python's work, which threads cannot share.
    threads = min(threads, n_rows // _THREADED_ROWS, _THREADED_CELLS // n_rows)
    pool = ThreadPoolExecutor(max(1, threads))
    try:
        with reporter(is_shown(), "Preparing", "column") as report:
            is_long = n_rows >= 2 * _THREADED_ROWS
            for column in pool.map(code, positions) if is_long else map(code, positions):
                columns.append(column)
                report(len(columns), len(positions))
    finally:
        pool.shutdown(wait=len(columns) == len(positions), cancel_futures=True)
    return tuple(columns)


class _CheckedOptions:
    """The options, checked against the table's labels and turned into positions."""

    def __init__(
        self,
        positions: Positions,
        target: Any,
        include: Any,
        exclude: Any,
        binning: Any,
        categorical: Any,
        row_options: dict[str, Any],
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
        self.named = {name: find_named(positions, name, x) for name, x in row_options.items()}
        self._refuse_two_roles()
        left_out = (found.get("exclude", ()), self.targets, *self.named.values())
        self.inputs = sorted(chosen.difference(*left_out))
        if not self.inputs:
            roles = joined(["the target", *(f"the {name}" for name, x in self.named.items() if x)])
            cause = "include and exclude leave" if found.keys() - {"categorical"} else "it has"
            raise DoraError(
                f"The table has no input columns: {cause} none besides {roles}. "
                "Give at least one column that might determine it."
            )
        self.categorical = set(found.get("categorical", ()))
        self.default, self.binnings = self._parse_binning(binning, positions)
        targets = self._named(self.targets)
        self.arguments: dict[str, Any] = {
            "target": targets[0] if target in positions else targets,
            **{name: self._named(found[name]) if name in found else None for name in given},
            "binning": {self.labels[i]: own.plain() for i, own in self.binnings.items()}
            or self.default.plain(),
            **{name: next(iter(self._named(each)), None) for name, each in self.named.items()},
            "unit": self._named(self.named["unit"]) or None,
        }

    def _refuse_two_roles(self) -> None:
        roles = dict.fromkeys(self.targets, "the target")
        for name, positions in self.named.items():
            for position in positions:
                if position in roles:
                    raise DoraError(
                        f"Column {self.labels[position]!r} is {roles[position]}, so it cannot be "
                        f"named in {name} too."
                    )
                roles[position] = f"named in {name}"

    def _named(self, positions: list[int]) -> list[Hashable]:
        return [self.labels[position] for position in positions]

    def _parse_binning(
        self, binning: Any, positions: Positions
    ) -> tuple[Binning, dict[int, Binning]]:
        """Return the binning for the whole table, and those for single columns by position."""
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
        if position in self.categorical:
            return Binning("none")
        return self.binnings.get(position, self.default)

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

    def values_in(self, kept: KeptRows, position: int, series: "pd.Series[Any]") -> Values:
        """Return `values` for the rows that are kept, with their counts."""
        return kept.counted(self.values(position, kept.of(series)))

    def code_target(self, position: int, values: Values) -> Column:
        """Code a column of the target. A method for the whole table is meant for its inputs."""
        binning = self.binnings.get(position, Binning("auto"))
        return code_target(self.labels[position], values, binning, self.default.method == "none")
