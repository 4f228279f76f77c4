"""Python source that reproduces what an explorer shows."""

import ast
import dataclasses
import os
from collections.abc import Hashable

from dora_nb._data import CodedTable
from dora_nb._run import Search
from dora_nb._search.options import Options
from dora_nb._search.views import Snapshot
from dora_nb._widget.settings import labels

_DATA_DEFAULTS = {"include": None, "exclude": None, "binning": "auto", "categorical": None}


class Code:
    """Writes the calls for one search. Names go in by `repr`, so they stay data."""

    def __init__(self, search: Search) -> None:
        table = self._table = search._table
        self._places = {label: place for place, label in enumerate(labels(table))}
        self._first = f"df, {self._literal(table.arguments['target'])}"
        self._data_options = {
            name: f", {name}={self._literal(table.arguments[name])}"
            for name, default in _DATA_DEFAULTS.items()
            if table.arguments[name] != default
        }
        defaults = dataclasses.asdict(Options())
        self._search_options = "".join(self._data_options.values()) + "".join(
            f", {name}={value!r}"
            for name, value in dataclasses.asdict(search._options).items()
            if name != "alpha" and value != defaults[name]
        )

    def text(self, snapshot: Snapshot, chosen: tuple[Hashable, ...] | None) -> str:
        """Return the call for the search as far as it has come, and for the set chosen in it."""
        alpha = "" if snapshot.alpha == 1 else f", alpha={snapshot.alpha!r}"
        arguments = self._first + self._search_options + alpha
        lines = ["import dora_nb as dora", "", _loading(self._table)]
        if snapshot.done:
            lines.append(f"result = dora.discover({arguments}, time_limit=None)")
        else:
            lines.append(f"search = dora.Search({arguments})")
            lines.append(f"result = search.run(max_expansions={snapshot.stats.expanded})")
        if snapshot.certified_alpha < 1 and snapshot.best:
            lines.append("# Short of a proof, the sets found can differ with threads and pauses.")
        if chosen is not None:
            coding = "".join(self._data_options.get(n, "") for n in ("binning", "categorical"))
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
