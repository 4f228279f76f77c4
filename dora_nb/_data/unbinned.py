"""The table that `dependencies` searches: coded once for all targets, with nothing binned."""

import dataclasses
from typing import Any

from dora_nb._base.errors import DoraError
from dora_nb._base.positions import Positions
from dora_nb._data.coding import kept_apart, with_lone_gaps
from dora_nb._data.column import Column
from dora_nb._data.counts import counted_rows
from dora_nb._data.frames import as_frame
from dora_nb._data.likely_counts import Suspects, find_suspects
from dora_nb._data.options import CodingOptions
from dora_nb._data.origin import facts_of, with_origin
from dora_nb._data.roles import find_counts, find_roles
from dora_nb._data.table import CodedTable
from dora_nb._data.values import rank_values


class UnbinnedTable:
    """The chosen columns of a frame, in its order. Column numbers index `columns`.

    Each value has a code of its own, and so has "missing", in targets too.

    Attributes
    ----------
    inputs, targets
        The numbers of the columns that may determine, and of those to be determined.
    determining
        The columns as they are coded when they determine another. They are `columns`, unless
        `missing_equal` is false: then each gap has a code of its own.
    counts, suspects
        The label named in ``counts``, or else those that look like a count or a weight.
    n_cases
        The number of rows, or the total of their counts.
    """

    def __init__(
        self,
        data: Any,
        targets: Any,
        include: Any,
        exclude: Any,
        counts: Any = None,
        missing_equal: bool = True,
    ) -> None:
        self.frame = as_frame(data)
        if not len(self.frame):
            raise DoraError(
                "The table has no rows. Check the filter or the file that it came from."
            )
        positions = Positions(self.frame.columns.tolist())
        counts_at = find_counts(positions, counts)
        inputs, wanted = map(set, find_roles(positions, targets, include, exclude, counts_at))
        chosen = sorted(inputs | wanted)
        if not inputs or not wanted or len(chosen) < 2:
            raise DoraError(
                "A dependency takes two columns: a target, and another that may determine it. "
                "Check the table, and targets, include and exclude."
            )
        self.inputs = [number for number, at in enumerate(chosen) if at in inputs]
        self.targets = [number for number, at in enumerate(chosen) if at in wanted]
        self.counts = None if counts_at is None else positions.labels[counts_at]
        self.suspects = find_suspects(self.frame, ()) if counts_at is None else Suspects()
        kept = counted_rows(self.frame, counts_at)
        if not missing_equal:
            advice = "Leave missing_equal at True, or drop those rows."
            kept = kept.with_single_cases(self.frame, sorted(inputs), len(chosen), advice)
        self.n_cases, self._kept = kept.total, kept
        self.columns = []
        for position in chosen:
            label, series = positions.labels[position], kept.of(self.frame.iloc[:, position])
            column = kept_apart(label, kept.counted(rank_values(label, series)))
            self.columns.append(with_origin(column, facts_of(self.frame)))
        self.missing_equal = missing_equal
        self.determining = self.columns if missing_equal else self.with_lone_gaps()

    def varying(self, numbers: list[int]) -> list[int]:
        """Return those of some columns that are not constant."""
        return [number for number in numbers if not self.columns[number].is_constant]

    def with_lone_gaps(self) -> list[Column]:
        """Return `columns`, but with a code of its own for each gap in an input."""
        columns = list(self.columns)
        for number in self.inputs:
            if (column := columns[number]).missing and not column.is_constant:
                columns[number] = with_lone_gaps(column, column.codes == column.arity - 1)
        return columns

    def table(self, target: int) -> CodedTable:
        """Return the table for one target. It shares these codes, and keeps every row."""
        column = self.columns[target]
        if column.missing:  # Missing is a class like any other, so the classes have no mean.
            column = dataclasses.replace(
                column,
                missing=0,
                distinct=column.arity,
                kind="category",
                has_ordered_labels=False,
                categories=None,
                before_gaps_were_recoded=column,
            )
        inputs = tuple(self.determining[number] for number in self.inputs if number != target)
        include = [each.label for each in inputs]
        options = CodingOptions(include=include, binning="none", counts=self.counts)
        arguments = {"target": column.label, **options.values()}
        return CodedTable(
            inputs,
            (column,),
            column,
            self._kept.positions,
            self.n_cases,
            arguments,
            self.frame,
            gap_is_a_class=True,
            counts=self._kept.counts,
        )
