"""Python source that reproduces what an explorer shows."""

import ast
import os

from dora_nb._api.dependency import Dependency
from dora_nb._api.facade import unwrap
from dora_nb._api.search import Search
from dora_nb._base.wording import one_line
from dora_nb._data.options import ROW_AND_EVENT_OPTIONS, CodingOptions
from dora_nb._finding.finding import FindingData
from dora_nb._search.records import Snapshot
from dora_nb._widget.choices import SET_TABS
from dora_nb._widget.detail_job import GROUPS
from dora_nb._widget.messages import Choices
from dora_nb._widget.method_cuts import MethodCuts
from dora_nb._widget.pictures_job import shown_driver
from dora_nb._widget.settings import labels
from dora_nb._widget.upload import Upload
from dora_nb.charts._effects import has_classes
from dora_nb.charts._focus import MEAN, class_of, focus

# A search lists no set that scores 0, or within rounding of it.
_LEAST_LISTED = 1e-9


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

    def of_answer(
        self,
        snapshot: Snapshot,
        chosen: Dependency | None,
        finding: FindingData | None,
        choices: Choices,
    ) -> str:
        """Return the calls for the Answer view: the finding, its segments and its charts."""
        lines = self._searching(snapshot, chosen)
        if finding is not None:
            code = self._code(choices)
            (driver,) = finding.names([shown_driver(finding, choices["driver"])])
            effects = f"finding, {self._literal(driver)}"
            if has_classes(finding):
                effects += f", {self._value(code)}"
            if choices["by"] is not None and choices["by"] in finding.drivers.numbers:
                effects += f", by={self._literal(finding.names([choices['by']])[0])}"
            # With an exposure or a duration, the segments are of no one value.
            segments = self._value(code) if self._table.measures.outcomes is None else ""
            lines.append(f"print(finding.segments({segments}))")
            charts = f"dora.charts.drivers(finding) & dora.charts.effects({effects})"
            if finding.core:
                lines.append(f"tree = {self._tree('finding.dependency', code)}")
            lines.append(f"{charts} & tree" if finding.core else charts)
        return "\n".join(lines)

    def of_set(self, snapshot: Snapshot, selected: Dependency | None, choices: Choices) -> str:
        """Return the calls for the Search view: the best sets, and the selected set's tab."""
        lines = [*self._searching(snapshot, selected), "print(result.by_size())"]
        if selected is not None and choices["tab"] in SET_TABS:
            lines.append(self._chart(choices))
        elif choices["tab"] == "forecast":
            lines.append("dora.charts.forecast(result.search)")
        return "\n".join(lines)

    def _searching(self, snapshot: Snapshot, selected: Dependency | None) -> list[str]:
        """Return the calls for the search as far as it has come, its finding, and a set."""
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
        lines += ["finding = result.finding()", "print(finding.summary)"]
        return lines if selected is None else [*lines, self._scoring(selected)]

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
        """Return the call for the selected set."""
        options = self._written("binning")
        columns = self._literal(list(chosen.columns))
        lacked = [name for name in self._table.row_options if name != "counts"]
        if lacked and chosen.score > _LEAST_LISTED:
            # `score` takes no such option, so this is a search that allows only this one set.
            options += self._written("include", "exclude", "categorical", *ROW_AND_EVENT_OPTIONS)
            only = f"given={columns}, max_size={len(chosen.columns)}"
            return f"selected = dora.discover({self._first}, {only}{options})[0]"
        options += self._written("categorical", "counts")
        call = f"selected = dora.score({self._first}, {columns}{options})"
        remark = (
            f"# score knows no {' or '.join(lacked)}, so its figures can differ from the page's."
        )
        return f"{remark}\n{call}" if lacked else call

    def _written(self, *names: str) -> str:
        return "".join(self._options.get(name, "") for name in names)

    def _code(self, choices: Choices) -> int:
        return self._default_code if choices["code"] is None else choices["code"]

    def _value(self, code: int) -> str:
        return f"value={self._table.target.levels[class_of(self._table, code)]!r}"

    def _tree(self, subject: str, code: int) -> str:
        arguments = subject if code == MEAN else f"{subject}, {self._value(code)}"
        return f"dora.charts.rates({arguments})"

    def _chart(self, choices: Choices) -> str:
        code = self._code(choices)
        value = self._value(code)
        paging = f"{value}, sort={choices['sort']!r}, max_groups={GROUPS}, page={choices['page']}"
        return {
            "picture": f"print(selected.segments({value}, k=2))\n{self._tree('selected', code)}",
            "table": f"dora.charts.contingency(selected, {paging})",
            "rule": f"print(selected.exceptions())\ndora.charts.rule(selected, {paging})",
            "chance": "dora.charts.null(selected)",
            "columns": "dora.charts.contributions(selected) & dora.charts.additions(selected)",
        }[choices["tab"]]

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
        # A label such as a date, whose repr would need imports. A derived one is found by its name.
        if self._table.frame is not None and value in self._places:
            return f"df.columns[{self._places[value]}]"
        return repr(str(value))
