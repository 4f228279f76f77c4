"""Code a table again, with some of its options changed."""

import dataclasses
from typing import Any

from dora_nb._base.errors import DoraError
from dora_nb._base.positions import Positions
from dora_nb._data.preparation import prepare
from dora_nb._data.table import CodedTable


def recoded(table: CodedTable, changes: dict[str, Any]) -> CodedTable:
    """Return a table's frame coded with other options."""
    return dataclasses.replace(
        prepare(table.frame, **table.arguments | changes), source=table.source
    )


def with_inputs(table: CodedTable, given: Any) -> CodedTable:
    """Return a table whose inputs hold the given columns, although `include` may not name them."""
    if given is None or table.frame is None:
        return table
    positions = Positions(table.frame.columns.tolist())
    labels = [positions.labels[i] for i in positions.find_all(given, "named in given")]
    for label in labels:
        if label in (table.arguments["exclude"] or ()):
            raise DoraError(f"Column {label!r} is named in both given and exclude. Choose one.")
    include = table.arguments["include"]
    if include is None or all(label in include for label in labels):
        return table
    return recoded(table, {"include": [*include, *labels]})
