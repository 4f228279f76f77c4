"""The coded table: all that a search, a checkpoint or a cluster worker needs of the data."""

import dataclasses
import hashlib
import json
from collections.abc import Hashable, Iterable, Mapping
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dora_nb._base.arrays import Ints
from dora_nb._base.errors import DoraError
from dora_nb._base.positions import Positions
from dora_nb._data import storage
from dora_nb._data.coding import rebin, with_rows
from dora_nb._data.column import Column
from dora_nb._data.description import ColumnDescription, describe
from dora_nb._data.labels import to_json
from dora_nb._data.mdl import BinningTarget
from dora_nb._data.measures import Measures
from dora_nb._data.options import ROW_OPTIONS
from dora_nb._data.report import (
    carrying_notes,
    column_report,
    measure_notes,
    named_rows,
    row_notes,
    suspect_notes,
    table_notes,
)
from dora_nb._scoring.counting import count_codes


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class CodedTable:
    """A table's inputs and target as integer codes.

    Attributes
    ----------
    inputs : tuple of Column
        Every column selected, in the table's order, set-aside ones too. Column numbers index this.
    target_parts : tuple of Column
        The target's columns, one by one.
    target : Column
        The target; a joint target is one column. With an exposure or a duration, its classes say
        what the baseline leaves unexplained, and `measures` has the user's own target.
    rows : ndarray of int, shape (n_rows,)
        The positions in `frame` of the rows kept, in order. Only a row whose cases differ from
        each other is repeated: see `KeptRows.with_single_cases`.
    rows_given : int
        The number of rows before those with a missing target were left out. With ``counts``,
        their total.
    arguments : dict
        ``target`` and each of the `CodingOptions`, in built-in types. ``unit`` is a list of labels,
        the other `ROW_OPTIONS` are labels, and each is None if it was not named.
    frame : DataFrame or None
        The table as given. It is not saved.
    source : str or None
        The path that the table was read from.
    file : str
        How that file was read: its format, encoding, separator and header.
    unit : Column or None
        One code for each unit. A row with a gap is a unit of its own, and ``unit.missing`` counts
        such rows. The label is a tuple if several columns were named.
    order : Column or None
        One code for each distinct time, the earliest first. It has no gaps.
    likely_counts, likely_weights : hashable or None
        The label of a column that looks like a count of rows, or like a survey weight.
    gap_is_a_class : bool
        Whether a row with a missing target is kept, as in `dependencies`. It is not saved.
    counts : ndarray of int64 or None, shape (n_rows,)
        How many cases each row stands for, 1 or more. None if each stands for one. Each column
        and scale of the table has the same array.
    measures : Measures
        Each row's exposure, duration and weight, as far as they were named.
    passed_over : tuple of int
        Inputs that are no `candidates`, although they vary. It is not saved.
    """

    inputs: tuple[Column, ...]
    target_parts: tuple[Column, ...]
    target: Column
    rows: Ints
    rows_given: int
    arguments: dict[str, Any]
    frame: pd.DataFrame | None = None
    source: str | None = None
    file: str = ""
    unit: Column | None = None
    order: Column | None = None
    likely_counts: Hashable | None = None
    likely_weights: Hashable | None = None
    gap_is_a_class: bool = False
    counts: Ints | None = None
    measures: Measures = dataclasses.field(default_factory=Measures)
    passed_over: tuple[int, ...] = ()

    @property
    def n_rows(self) -> int:
        """The number of rows kept: the length of every array of codes."""
        return len(self.rows)

    @cached_property
    def n_cases(self) -> int:
        """The total of the counts, or else `n_rows`. Users see this as the number of rows."""
        return self.n_rows if self.counts is None else int(self.counts.sum())

    @property
    def target_labels(self) -> tuple[Hashable, ...]:
        """The labels of the target's columns."""
        return tuple(part.label for part in self.target_parts)

    @cached_property
    def candidates(self) -> tuple[int, ...]:
        """The numbers of the inputs worth searching. Constants and identifiers score 0."""
        if self.target.is_identifier:  # Then every set scores 0.
            return ()
        varying = (i for i, column in enumerate(self.inputs) if 1 < column.arity < self.n_cases)
        return tuple(number for number in varying if number not in self.passed_over)

    @property
    def n_without_target(self) -> int:
        """The number of cases that were left out because their target is missing."""
        return self.rows_given - self.n_cases - self.measures.left_out

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What a reader of any result on this table should know, in sentences."""
        return (
            *row_notes(self.unit, self.order, self.arguments.get("counts"), self.rows_given),
            *measure_notes(self.measures, self.target),
            *suspect_notes(self.likely_counts, self.likely_weights),
            *table_notes(self.inputs, self.target_parts, self.target, self.n_without_target),
            *carrying_notes(self.inputs, self.target_labels, self.arguments.get("unit")),
        )

    @property
    def row_options(self) -> dict[str, Any]:
        """Those of the `ROW_OPTIONS` that were named."""
        named = {name: self.arguments.get(name) for name in ROW_OPTIONS}
        return {name: value for name, value in named.items() if value is not None}

    @property
    def named_columns(self) -> dict[str, list[Hashable]]:
        """The labels of the columns that each of those names."""
        return {name: x if name == "unit" else [x] for name, x in self.row_options.items()}

    @cached_property
    def _positions(self) -> Positions:
        return Positions(column.label for column in self.inputs)

    def numbers(self, labels: Any) -> tuple[int, ...]:
        """Return the sorted column numbers of one label or several."""
        listed = self._positions.listed(labels)
        targets = Positions(self.target_labels)
        for label in listed:
            if label in targets:
                raise DoraError(f"Column {label!r} is the target, so it cannot be an input too.")
            for name, named in self.named_columns.items():
                if label in Positions(named):
                    raise DoraError(
                        f"Column {label!r} is named in {name}, so it cannot be an input too. "
                        "To use it as both, copy it under another name."
                    )
        return tuple(sorted(self._positions.find_all(listed, "among the inputs")))

    def labels(self, numbers: Iterable[int]) -> tuple[Hashable, ...]:
        """Return the labels of these column numbers."""
        return tuple(self.inputs[number].label for number in numbers)

    def description(self, column: Column) -> ColumnDescription:
        """Describe an input or a part of the target, for the matching of new values."""
        has_lone_gaps = column.before_gaps_were_recoded is not None and column is not self.target
        return describe(column, gaps_are_known=not has_lone_gaps)

    def report(self) -> pd.DataFrame:
        """Return the column report: one row for each input and each column of the target."""
        return column_report(self.inputs, self.target_parts, self.file)

    def full_report(self) -> pd.DataFrame:
        """Return `report`, followed by a row for each of the `named_columns`."""
        label = self.arguments.get("counts")
        counts = None if label is None else (label, self.counts_as_given())
        named = named_rows(self.unit, self.order, counts, self.measures)
        return column_report(self.inputs, self.target_parts, self.file, named)

    def counts_as_given(self) -> Ints:
        """Return the count of each row of the frame, up to the last one kept. Others have 0."""
        return count_codes(self.rows, 0, self.counts)

    def permuted(self, order: NDArray[np.integer[Any]]) -> Self:
        """Return the table that `prepare` would give if row i had the target of row order[i]."""
        target, *parts = (
            dataclasses.replace(column, codes=column.codes[order])
            for column in (self.target, *self.target_parts)
        )
        return self._with_target(target, parts)

    def dealt(self, rows: Ints, sources: Ints, counts: Ints) -> Self:
        """Return `permuted` for a table with counts, where a row's cases get different targets.

        For each i, ``counts[i]`` cases of row ``rows[i]`` get the target of row ``sources[i]``.
        """
        table = self._laid_out(rows, sources, counts)
        return table._with_target(table.target, table.target_parts)  # noqa: SLF001

    def repeated(self) -> Self:
        """Return the table with a row for each case, and so without counts."""
        rows = np.arange(self.n_rows).repeat(1 if self.counts is None else self.counts)
        return self._laid_out(rows, rows, None)

    def _laid_out(self, rows: Ints, sources: Ints, counts: Ints | None) -> Self:
        target, *parts = (with_rows(c, sources, counts) for c in (self.target, *self.target_parts))
        unit, order = (c and with_rows(c, rows, counts) for c in (self.unit, self.order))
        return dataclasses.replace(
            self,
            inputs=tuple(with_rows(column, rows, counts) for column in self.inputs),
            target_parts=tuple(parts),
            target=target,
            rows=self.rows[rows],
            unit=unit,
            order=order,
            counts=counts,
            measures=self.measures.in_rows(rows),
        )

    def _with_target(self, target: Column, parts: Iterable[Column]) -> Self:
        binning_target = BinningTarget(target.codes, target.arity, self.counts)
        inputs = tuple(rebin(column, binning_target) for column in self.inputs)
        return dataclasses.replace(
            self, inputs=inputs, target_parts=tuple(parts), target=target, frame=None
        )

    def fingerprint(self) -> str:
        """Return a digest that is equal for tables with the same labels, codes and candidates."""
        return self._fingerprint

    @cached_property
    def _fingerprint(self) -> str:
        labels = to_json([self.labels(range(len(self.inputs))), self.target_labels])
        digest = hashlib.sha256(json.dumps([labels, self.candidates, self.n_rows]).encode())
        for column in (*self.inputs, self.target):
            digest.update(column.codes.astype("<i4").tobytes())
        for name, named in (("unit", self.unit), ("order", self.order)):
            if named is not None:
                digest.update(name.encode() + named.codes.astype("<i4").tobytes())
        if self.counts is not None:
            digest.update(b"counts" + self.counts.astype("<i8").tobytes())
        for name, numbers in storage.measure_arrays(self.measures).items():
            digest.update(name.encode() + numbers.astype("<f8").tobytes())
        return digest.hexdigest()

    def to_arrays(self) -> tuple[dict[str, Any], dict[str, NDArray[Any]]]:
        """Return the table, without its frame, as JSON-safe facts and plain arrays."""
        return storage.pack(self._stored())

    @classmethod
    def from_arrays(cls, meta: Any, arrays: Mapping[str, NDArray[Any]]) -> Self:
        """Undo `to_arrays`, checking every type, shape and index."""
        return cls(**storage.unpack(meta, arrays)._asdict())

    def _stored(self) -> storage.Stored:
        return storage.Stored(*(getattr(self, name) for name in storage.Stored._fields))

    def __repr__(self) -> str:
        return f"<CodedTable: {self.n_rows} rows, {len(self.inputs)} inputs>"
