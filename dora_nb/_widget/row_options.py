"""The options that say what a row stands for: as the page shows them, and as changes to them."""

from collections.abc import Hashable
from typing import Any

from dora_nb._base.errors import DoraError
from dora_nb._data import CodedTable
from dora_nb._data.options import ROW_OPTIONS
from dora_nb._search.engine import Engine
from dora_nb._stats.contingency import default_class
from dora_nb._widget.messages import Event
from dora_nb.charts._labels import shortened

#: What the page calls the column that each option names.
ROLES = {
    "unit": "the unit",
    "order": "the time order",
    "counts": "the counts",
    "exposure": "the exposure",
    "duration": "the duration",
    "weights": "the weights",
}
#: The change that drops the options which belong to one target.
WITHOUT_BASELINE = dict.fromkeys(["exposure", "duration", "event", "horizon"])


def named(table: CodedTable) -> dict[str, list[Hashable]]:
    """Return the columns that each option names."""
    return {name: list(table.named_columns.get(name, ())) for name in ROW_OPTIONS}


def event(table: CodedTable) -> Event | None:
    """Return how a duration is read, if one is named."""
    if not (classes := table.measures.classes):
        return None
    other, chosen = (shortened(each, 60) for each in classes)
    return {"value": chosen, "other": other, "horizon": table.measures.horizon}


def released(table: CodedTable, label: Hashable) -> dict[str, Any]:
    """Return the change that takes a column out of the option that names it, if one does."""
    changes: dict[str, Any] = {}
    for name, labels in named(table).items():
        if label in labels:
            changes |= _naming(table, name, [each for each in labels if each != label])
    return changes


def with_named(engine: Engine, name: str, columns: list[Hashable]) -> dict[str, Any]:
    """Return the change that names a column, or with an empty list none, in one of the options."""
    if name not in ROW_OPTIONS:
        raise DoraError(f"The page sent {name!r}, which is no option for rows. Reload it.")
    naming = _naming(engine.table, name, columns)
    if not columns:
        return naming
    given = [label for label in engine.options.given or () if label not in columns]
    return released(engine.table, columns[0]) | naming | {"given": given or None}


def with_other_event(table: CodedTable) -> dict[str, Any]:
    """Return the change that makes the target's other value the event."""
    if not table.measures.classes:
        raise DoraError("There is an event only with a duration. Name that first.")
    return {"event": table.measures.classes[0]}


def _naming(table: CodedTable, name: str, columns: list[Hashable]) -> dict[str, Any]:
    if name != "duration":
        return {name: columns or None}
    if not columns:
        return {"duration": None, "event": None, "horizon": None}
    changes: dict[str, Any] = {"duration": columns, "horizon": None}
    if not table.measures.classes and table.target.kind not in ("boolean", "number"):
        # Python would ask. The page takes the value that it shows, names it, and offers the other.
        changes["event"] = table.target.levels[default_class(table.target.sizes)]
    return changes
