"""A binning method that is chosen in the page, applied as cut points.

The finding cuts anew every column that has no cut points. A method that was only passed on would
change the best sets, but nothing in the finding's tree or effects.
"""

from collections.abc import Hashable
from typing import Any

from dora_nb._data import CodedTable, Column
from dora_nb._data.recoding import recoded
from dora_nb._widget.typed_cuts import Cut, as_cut

METHODS = ("quantile", "uniform", "mdl")


def cut_points(column: Column) -> list[Cut]:
    """Return a column's cuts as the option `binning` takes them."""
    return [as_cut(text) if column.kind == "number" else text for text in column.cut_texts]


class MethodCuts:
    """Remembers which method gave which cuts, so that the page can go on naming it."""

    def __init__(self) -> None:
        self._methods: dict[Hashable, str] = {}

    def fixed(self, table: CodedTable, label: Hashable, changes: dict[str, Any]) -> dict[str, Any]:
        """Return changes to the binning, with one input's method replaced by the cuts it gives."""
        binning = changes.get("binning")
        method = binning.get(label) if isinstance(binning, dict) else None
        is_input = any(column.label == label for column in table.inputs)
        if method not in METHODS or not is_input or table.frame is None:
            return changes
        (column,) = recoded(table, changes | {"include": [label], "exclude": None}).inputs
        if not column.cuts:
            return changes
        self._methods[_key(table, column)] = method
        return changes | {"binning": changes["binning"] | {label: cut_points(column)}}

    def method(self, table: CodedTable, column: Column) -> str | None:
        """Return the method that gave a column its cut points, if one did."""
        return self._methods.get(_key(table, column))


def _key(table: CodedTable, column: Column) -> Hashable:
    """The target is part of it, because MDL's cuts are those for one target."""
    return table.target_labels, tuple(table.target.cut_texts), column.label, tuple(column.cut_texts)
