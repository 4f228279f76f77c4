"""Python source that reproduces what an explorer shows."""

import ast
import os
from collections.abc import Hashable

from dora_nb._api.inside import inside
from dora_nb._api.search import Search
from dora_nb._data import CodedTable
from dora_nb._data.options import CodingOptions
from dora_nb._search.records import Snapshot
from dora_nb._widget.settings import labels


class Code:
    """Writes the calls for one search. Names go in by `repr`, so they stay data."""

    def __init__(self, search: Search) -> None:
        table = self._table = inside(search).table
        self._places = {label: place for place, label in enumerate(labels(table))}
        self._first = f"df, {self._literal(table.arguments['target'])}"
        coding = CodingOptions(**{name: table.arguments[name] for name in CodingOptions.declared()})
        self._options = {
            name: f", {name}={self._literal(value)}"
            for name, value in (coding.changed() | inside(search).options.changed()).items()
            if name != "alpha"
        }

    def text(self, snapshot: Snapshot, chosen: tuple[Hashable, ...] | None) -> str:
        """Return the call for the search as far as it has come, and for the set chosen in it."""
        alpha = "" if snapshot.alpha == 1 else f", alpha={snapshot.alpha!r}"
        arguments = self._first + "".join(self._options.values()) + alpha
        lines = ["import dora_nb as dora", "", _loading(self._table)]
        if snapshot.done:
            lines.append(f"result = dora.discover({arguments}, time_limit=None)")
        else:
            lines.append(f"search = dora.Search({arguments})")
            lines.append(f"result = search.run(max_expansions={snapshot.stats.expanded})")
        if snapshot.certified_alpha < 1 and snapshot.best:
            lines.append("# Short of a proof, the sets found can differ with threads and pauses.")
        if chosen is not None:
            coding = "".join(self._options.get(n, "") for n in ("binning", "categorical"))
            columns = self._literal(list(chosen))
            lines.append(f"selected = dora.score({self._first}, {columns}{coding})")
        return "\n".join(lines)

    def _literal(self, value: object) -> str:
        if isinstance(value, list):
            return f"[{', '.join(map(self._literal, value))}]"
        if isinstance(value, dict):
            pairs = (f"{self._literal(key)}: {self._literal(item)}" for key, item in value.items())
            return f"{{{', '.join(pairs)}}}"
        try:
            if ast.literal_eval(repr(value)) == value:
                return repr(value)
        except (ValueError, SyntaxError):
            pass
        # A label such as a date, whose repr would need imports.
        if self._table.frame is not None and value in self._places:
            return f"df.columns[{self._places[value]}]"
        return repr(str(value))


def _loading(table: CodedTable) -> str:
    if table.source is None:
        return "# df is the table that was explored."
    return f"df = dora.read_table({os.fspath(table.source)!r})"
