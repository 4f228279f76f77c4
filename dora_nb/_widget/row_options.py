"""The options unit, order and counts: as the page shows them, and as changes to a search."""

from collections.abc import Hashable
from typing import Any

from dora_nb._base.errors import DoraError
from dora_nb._data import CodedTable
from dora_nb._data.options import ROW_OPTIONS
from dora_nb._search.engine import Engine

#: What the page calls the column that each option names.
ROLES = {"unit": "the unit", "order": "the time order", "counts": "the counts"}


def named(table: CodedTable) -> dict[str, list[Hashable]]:
    """Return the columns that each option names."""
    found: dict[str, list[Hashable]] = {name: [] for name in ROW_OPTIONS}
    for name, value in table.row_options.items():
        found[name] = list(value) if name == "unit" else [value]
    return found


def released(table: CodedTable, label: Hashable) -> dict[str, Any]:
    """Return the change that takes a column out of the option that names it, if one does."""
    return {
        name: [each for each in labels if each != label] or None
        for name, labels in named(table).items()
        if label in labels
    }


def with_named(engine: Engine, name: str, columns: list[Hashable]) -> dict[str, Any]:
    """Return the change that names a column, or with an empty list none, in one of the options."""
    if name not in ROW_OPTIONS:
        raise DoraError(f"The page sent {name!r}, which is no option for rows. Reload it.")
    if not columns:
        return {name: None}
    given = [label for label in engine.options.given or () if label not in columns]
    return released(engine.table, columns[0]) | {name: columns, "given": given or None}
