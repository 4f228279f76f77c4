"""Python source that reproduces what an explorer shows."""

import ast
import os

from dora_nb._api.dependency import Dependency
from dora_nb._api.facade import unwrap
from dora_nb._api.search import Search
from dora_nb._base.wording import one_line
from dora_nb._data.options import ROW_OPTIONS, CodingOptions
from dora_nb._search.records import Snapshot
from dora_nb._widget.detail_job import GROUPS, View
from dora_nb._widget.method_cuts import MethodCuts
from dora_nb._widget.settings import labels
from dora_nb._widget.upload import Upload
from dora_nb.charts._focus import MEAN, class_of, focus

# A search lists no set that scores 0, or within rounding of it.
_LEAST_LISTED = 1e-9
_SINGLE_ROWS = "# score knows no unit or order: unlike the page's, its null() shuffles single rows."


class CodeWriter:
    """Writes the calls for one search. Names are written by `repr`, so they cannot run as code."""

    def __init__(
        self, search: Search, origin: str | Upload | None, method_cuts: MethodCuts
    ) -> None:
        table = self._table = unwrap(search).table
        self._origin = origin
        binning = table.arguments["binning"]
        self._notes = [
            f"# {method!r} gave the cuts of {one_line(label)}. The finding keeps cut points."
            for label, method in method_cuts.methods(binning).items()
            if isinstance(binning[label], list)
        ]
        self._default_code = focus(table, None).code
        self._places = {label: place for place, label in enumerate(labels(table))}
        self._first = f"df, {self._literal(table.arguments['target'])}"
        coding = CodingOptions(**{name: table.arguments[name] for name in CodingOptions.declared()})
        self._options = {
            name: f", {name}={self._literal(value)}"
            for name, value in (coding.changed() | unwrap(search).options.changed()).items()
            if name != "alpha"
        }

    def text(self, snapshot: Snapshot, chosen: Dependency | None, view: View | None) -> str:
        """Return the calls for the search as far as it has come, its finding and the detail panel.

        `chosen` is None in the finding's own two tabs, and `view` if there is no set to look at.
        """
        alpha = "" if snapshot.alpha == 1 else f", alpha={snapshot.alpha!r}"
        arguments = self._first + "".join(self._options.values()) + alpha
        lines = ["import dora_nb as dora", "", self._loading(), *self._notes]
        if snapshot.done:
            lines.append(f"result = dora.discover({arguments}, time_limit=None)")
        else:
            lines.append(f"search = dora.Search({arguments})")
            lines.append(f"result = search.run(max_expansions={snapshot.stats.expanded})")
        if snapshot.certified_alpha < 1 and snapshot.best:
            lines.append("# Short of a proof, the sets found can differ with threads and pauses.")
        lines += ["finding = result.finding()", "print(finding.summary)", "print(result.by_size())"]
        if chosen is not None:
            lines.append(self._scoring(chosen))
        if view is not None:
            subject = "finding.dependency" if chosen is None else "selected"
            is_drivers = view.tab == "drivers"
            lines.append(self._drivers_chart(view) if is_drivers else self._chart(subject, view))
        return "\n".join(lines)

    def _loading(self) -> str:
        if isinstance(self._origin, Upload):
            return self._origin.loading_code()
        if self._origin is not None:
            return f"df = dora.datasets.{self._origin}()"
        table = self._table
        if table.source is None or table.frame is None:
            return "# df is the table that was explored."
        # `categorical` keeps a file's cells as they are written, so that 007 and 7 stay apart.
        formats = table.frame.attrs.get("reading", {}).get("columns", {})
        types = {label: "category" for label, format in formats.items() if format == "category"}
        option = f", types={self._literal(types)}" if types else ""
        return f"df = dora.read_table({os.fspath(table.source)!r}{option})"

    def _scoring(self, chosen: Dependency) -> str:
        """Return the call for the set in the detail panel."""
        options = self._written("binning")
        columns = self._literal(list(chosen.columns))
        has_cases = self._table.unit is not None or self._table.order is not None
        if has_cases and chosen.score > _LEAST_LISTED:
            # `score` takes no unit or order, so this is a search that allows only this one set.
            options += self._written("include", "exclude", "categorical", *ROW_OPTIONS)
            only = f"given={columns}, max_size={len(chosen.columns)}"
            return f"selected = dora.discover({self._first}, {only}{options})[0]"
        options += self._written("categorical", "counts")
        call = f"selected = dora.score({self._first}, {columns}{options})"
        return f"{_SINGLE_ROWS}\n{call}" if has_cases else call

    def _written(self, *names: str) -> str:
        return "".join(self._options.get(name, "") for name in names)

    def _drivers_chart(self, view: View) -> str:
        assert view.driver is not None
        arguments = self._literal(self._table.inputs[view.driver].label)
        if view.code is not None and view.code != MEAN:
            arguments += f", value={self._table.target.levels[view.code]!r}"
        return f"dora.charts.drivers(finding) & dora.charts.effects(finding, {arguments})"

    def _chart(self, subject: str, view: View) -> str:
        code = self._default_code if view.code is None else view.code
        value = f"value={self._table.target.levels[class_of(self._table, code)]!r}"
        segments = f"finding.segments({value})"
        if subject == "selected":
            segments = f"selected.segments({value}, k=2)"
        followed = subject if code == MEAN else f"{subject}, {value}"
        paging = f", {value}, sort={view.sort!r}, max_groups={GROUPS}, page={view.page}"
        return {
            "picture": f"print({segments})\ndora.charts.rates({followed})",
            "table": f"dora.charts.contingency({subject}{paging})",
            "rule": f"print({subject}.exceptions())\ndora.charts.rule({subject}{paging})",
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
