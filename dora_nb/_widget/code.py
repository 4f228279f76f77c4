"""Python source that reproduces what an explorer shows."""

import ast
import os
from collections.abc import Hashable

from dora_nb._api.facade import unwrap
from dora_nb._api.search import Search
from dora_nb._data import CodedTable
from dora_nb._data.options import CodingOptions
from dora_nb._search.records import Snapshot
from dora_nb._widget.detail_job import GROUPS, View
from dora_nb._widget.settings import labels
from dora_nb.charts._focus import MEAN, class_of, has_mean


class CodeWriter:
    """Writes the calls for one search. Names are written by `repr`, so they cannot run as code."""

    def __init__(self, search: Search, loading: str) -> None:
        table = self._table = unwrap(search).table
        self._loading = f"df = {loading}" if loading else _loading(table)
        self._usual = MEAN if has_mean(table) else None
        self._places = {label: place for place, label in enumerate(labels(table))}
        self._first = f"df, {self._literal(table.arguments['target'])}"
        coding = CodingOptions(**{name: table.arguments[name] for name in CodingOptions.declared()})
        self._options = {
            name: f", {name}={self._literal(value)}"
            for name, value in (coding.changed() | unwrap(search).options.changed()).items()
            if name != "alpha"
        }

    def text(
        self, snapshot: Snapshot, chosen: tuple[Hashable, ...] | None, view: View | None
    ) -> str:
        """Return the calls for the search as far as it has come, its finding and the detail panel.

        `view` is None if there is neither a chosen set nor a core to look at.
        """
        alpha = "" if snapshot.alpha == 1 else f", alpha={snapshot.alpha!r}"
        arguments = self._first + "".join(self._options.values()) + alpha
        lines = ["import dora_nb as dora", "", self._loading]
        if snapshot.done:
            lines.append(f"result = dora.discover({arguments}, time_limit=None)")
        else:
            lines.append(f"search = dora.Search({arguments})")
            lines.append(f"result = search.run(max_expansions={snapshot.stats.expanded})")
        if snapshot.certified_alpha < 1 and snapshot.best:
            lines.append("# Short of a proof, the sets found can differ with threads and pauses.")
        lines += ["finding = result.finding()", "print(finding.summary)", "print(result.by_size())"]
        if chosen is not None:
            coding = "".join(self._options.get(n, "") for n in ("binning", "categorical"))
            columns = self._literal(list(chosen))
            lines.append(f"selected = dora.score({self._first}, {columns}{coding})")
        if view is not None:
            lines.append(self._chart("finding.dependency" if chosen is None else "selected", view))
        return "\n".join(lines)

    def _chart(self, subject: str, view: View) -> str:
        value, code = "", self._usual if view.code is None else view.code
        if code is not None and (code != MEAN or view.tab != "picture"):
            value = f", value={self._table.target.levels[class_of(self._table, code)]!r}"
        paging = f"{value}, sort={view.sort!r}, max_groups={GROUPS}, page={view.page}"
        return {
            "picture": f"dora.charts.rates({subject}{value})",
            "table": f"print({subject}.segments(k=2{value}))\n"
            f"dora.charts.contingency({subject}{paging})",
            "rule": f"dora.charts.rule({subject}{paging})",
            "chance": f"dora.charts.null({subject})",
            "columns": f"dora.charts.contributions({subject}) & dora.charts.additions({subject})",
        }[view.tab]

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
