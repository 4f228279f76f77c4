"""Applies a binning method that was chosen in the page as cut points.

The finding keeps cut points, but cuts a column anew if only a method was named for it. So a method
would change nothing in the tree or the effects.
"""

from collections.abc import Hashable
from typing import Any

from dora_nb._base.positions import Positions
from dora_nb._data import CodedTable, Column
from dora_nb._data.options import ROW_OPTIONS
from dora_nb._data.recoding import recoded
from dora_nb._widget.typed_cuts import Cut, as_cut

METHODS = ("quantile", "uniform", "mdl")


class MethodCuts:
    """Remembers which entries of the option `binning` stand for a method, through all restarts."""

    def __init__(self) -> None:
        self._methods: dict[tuple[Hashable, str], str] = {}

    def choose(self, label: Hashable, treatment: str) -> None:
        """Note a choice in the page. If it is a method, `applied` will turn it into cut points."""
        if treatment in METHODS:
            self._methods[label, repr(treatment)] = treatment

    def methods(self, binning: Any) -> dict[Hashable, str]:
        """Return the columns whose entry in `binning` stands for a method, with that method."""
        entries = binning.items() if isinstance(binning, dict) else ()
        keys = [(label, repr(rule)) for label, rule in entries]
        return {key[0]: self._methods[key] for key in keys if key in self._methods}

    def as_methods(self, table: CodedTable) -> dict[str, Any]:
        """Return the change that names the methods in place of their cut points."""
        binning = table.arguments["binning"]
        methods = self.methods(binning)
        return {"binning": binning | methods} if methods else {}

    def applied(self, table: CodedTable, changes: dict[str, Any]) -> dict[str, Any]:
        """Return a restart's changes, with the cuts that each method gives on the new table."""
        binning = changes.get("binning", table.arguments["binning"])
        methods = self.methods(binning)
        recoding = {name: changes[name] for name in changes.keys() & table.arguments.keys()}
        if not (methods and recoding) or table.frame is None:
            return changes
        targets = _named(table, changes, "target")
        taken = targets + _named(table, changes, *ROW_OPTIONS)
        # MDL cuts a column against the target, so one that becomes the target loses its cuts.
        lost = [each for each in targets if methods.get(each) == "mdl" and binning[each] != "mdl"]
        binning = {label: rule for label, rule in (binning | methods).items() if label not in lost}
        if inputs := [label for label in methods if label not in taken]:
            only = {"binning": binning, "include": inputs, "exclude": None}
            for column in recoded(table, recoding | only).inputs:
                if column.cuts:
                    cuts = binning[column.label] = _cut_points(column)
                    self._methods[column.label, repr(cuts)] = methods[column.label]
        return changes | {"binning": binning or "auto"}


def _named(table: CodedTable, changes: dict[str, Any], *options: str) -> list[Hashable]:
    """Return the columns that some options name once the changes are made."""
    assert table.frame is not None
    positions, arguments = Positions(table.frame.columns.tolist()), table.arguments | changes
    return [
        positions.labels[position]
        for option in options
        if arguments.get(option) is not None
        for position in positions.find_all(arguments[option], f"named in {option}")
    ]


def _cut_points(column: Column) -> list[Cut]:
    """Return a column's cuts as the option `binning` takes them."""
    return [as_cut(text) if column.kind == "number" else text for text in column.cut_texts]
