"""The table that `dependencies` searches: coded once for all targets, with nothing binned."""

import dataclasses
from typing import Any

import numpy as np

from dora_nb._base.errors import DoraError
from dora_nb._base.positions import Positions
from dora_nb._data.binning import Binning
from dora_nb._data.coding import code_target
from dora_nb._data.frames import as_frame
from dora_nb._data.roles import find_roles
from dora_nb._data.table import CodedTable
from dora_nb._data.values import rank_values


class UnbinnedTable:
    """The chosen columns of a frame, in its order. Column numbers index `columns`.

    Each value has a code of its own, and so has "missing", in targets too.

    Attributes
    ----------
    inputs, targets
        The numbers of the columns that may determine, and of those to be determined.
    """

    def __init__(self, data: Any, targets: Any, include: Any, exclude: Any) -> None:
        self.frame = as_frame(data)
        self.n_rows = len(self.frame)
        if not self.n_rows:
            raise DoraError(
                "The table has no rows. Check the filter or the file that it came from."
            )
        positions = Positions(self.frame.columns.tolist())
        inputs, wanted = map(set, find_roles(positions, targets, include, exclude))
        chosen = sorted(inputs | wanted)
        if not inputs or not wanted or len(chosen) < 2:
            raise DoraError(
                "A dependency takes two columns: a target, and another that may determine it. "
                "Check the table, and targets, include and exclude."
            )
        self.inputs = [number for number, at in enumerate(chosen) if at in inputs]
        self.targets = [number for number, at in enumerate(chosen) if at in wanted]
        labelled = ((positions.labels[at], self.frame.iloc[:, at]) for at in chosen)
        self.columns = [
            code_target(label, rank_values(label, series), Binning("none"), True)
            for label, series in labelled
        ]
        self._rows = np.arange(self.n_rows)

    def table(self, target: int) -> CodedTable:
        """Return the table for one target. It shares these codes, and keeps every row."""
        column = self.columns[target]
        if column.missing:  # Missing is a class like any other, so the classes have no mean.
            column = dataclasses.replace(
                column, missing=0, distinct=column.arity, kind="category", has_ordered_labels=False
            )
        inputs = tuple(self.columns[number] for number in self.inputs if number != target)
        arguments = {
            "target": column.label,
            "include": [each.label for each in inputs],
            "exclude": None,
            "categorical": None,
            "binning": "none",
        }
        return CodedTable(inputs, (column,), column, self._rows, self.n_rows, arguments, self.frame)
