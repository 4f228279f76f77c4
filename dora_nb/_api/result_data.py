"""The best sets of a search at one moment, in words."""

import functools
from collections.abc import Iterable
from typing import Any

from dora_nb._api.dependency import Dependency
from dora_nb._api.finding import Finding, Statement
from dora_nb._base import markup, wording
from dora_nb._finding.finding import find
from dora_nb._finding.scored_set import ScoredSet
from dora_nb._scoring.score import Scorer
from dora_nb._search.engine import Engine
from dora_nb._search.records import ColumnSet, Snapshot
from dora_nb._text.summary import Summary

# Testing a table of this many cells takes about a second. A column costs as much as so many more.
_QUICK_CELLS, _COLUMN_CELLS = 2_000_000, 5_000

# By column, the sets that go on with it; at None, the index of the set that ends here.
_Trie = dict[int | None, Any]


class ResultData:
    """What a `Result` holds. It does not change when the search goes on."""

    def __init__(self, engine: Engine, snapshot: Snapshot | None = None) -> None:
        self.table, self.options = engine.table, engine.options
        self.client: Any = engine.client
        self.snapshot = snapshot or engine.snapshot()
        self._findings: dict[tuple[float, int], Finding] = {}
        self._sets: tuple[Dependency, ...] | None = None

    @property
    def sets(self) -> tuple[Dependency, ...]:
        """The sets, best first."""
        if self._sets is None:
            best = self.snapshot.best
            scorer = Scorer(self.table.target.codes) if best else None
            self._sets = tuple(Dependency(ScoredSet(self.table, s.columns, scorer)) for s in best)
        return self._sets

    def finding(self, level: float = 0.05, seed: int = 0) -> Finding:
        """Return what is real among the sets."""
        if (level, seed) not in self._findings:
            conclusion = find(self.table, self.options, self.snapshot, level, seed)
            summary = Summary(conclusion, self.snapshot, level)
            self._findings[level, seed] = Finding(Statement(conclusion, summary))
        return self._findings[level, seed]

    @property
    def lead(self) -> str:
        """The finding's summary if that is known or quick to get, or else how to get it."""
        table = self.table
        cells = sum(
            _COLUMN_CELLS + max(table.n_rows, c.arity * table.target.arity) for c in table.inputs
        )
        if cells > _QUICK_CELLS and (0.05, 0) not in self._findings:
            return "On a table this large, call finding() to learn which of these columns are real."
        return self.finding().summary

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"client": None, "_sets": None, "_findings": {}}

    def pads(self, limit: int | None = None) -> list[int | None]:
        """Return `pads` of the first sets."""
        return pads(found.columns for found in self.snapshot.best[:limit])

    @property
    def question(self) -> str:
        return f"What determines {wording.names(self.table.target_labels)}?"

    @property
    def size(self) -> str:
        candidates = wording.counted(len(self.table.candidates), "candidate column")
        return f"{wording.counted(self.table.n_rows, 'row')}, {candidates}"

    @property
    def proof(self) -> str:
        """What is proved, or why nothing was found."""
        now, limit = self.snapshot, self.options.max_size
        scope = "" if limit is None else f" of at most {wording.counted(limit, 'column')}"
        if self.options.given:
            scope += f" with {wording.joined(self.options.given)}"
        if not self.options.padded:
            scope += " that needs all its columns"
        ceiling = wording.at_most(max(now.kth_score, now.highest_bound))
        if not self.table.candidates:
            return "Nothing found: there is no column to search. The column report says why."
        if now.certified_alpha >= 1:
            if not now.best:
                return f"Nothing found: it is proved that no set{scope} does better than chance."
            if len(now.best) < self.options.k:
                return f"Proved exact: no other set{scope} does better than chance."
            return f"Proved exact: no other set{scope} scores higher than those listed."

        if self.options.strategy == "beam":
            way_on = 'Beam search is a heuristic; strategy="fast" can prove the best.'
        elif now.done:
            way_on = "For the exact answer, set the search's alpha to 1 and run it again."
        else:
            way_on = "The search can go on."
        if now.certified_size > len(self.options.given or ()):
            size = wording.counted(now.certified_size, "column")
            way_on = f"The list is exact among all sets of up to {size}. {way_on}"
        if not now.best:
            return f"Nothing found so far: no set{scope} can score above {ceiling}. {way_on}"
        return (
            f"Proved to α = {wording.at_least(now.certified_alpha)}: "
            f"no other set{scope} can score above {ceiling}. {way_on}"
        )

    def remarks(self, limit: int | None) -> list[str]:
        """Return the sentences that go under the table of sets."""
        remarks = []
        if limit is not None and (more := len(self.snapshot.best) - limit) > 0:
            remarks.append(f"… and {more:,} more; to_frame() has them all.")
        remarks.append(self.proof)
        if any(index is not None for index in self.pads(limit)):
            remarks.append("A set that pads a better one adds columns to it and gains nothing.")
        return remarks + [wording.one_line(note) for note in self.table.notes]

    def text(self, limit: int | None = None) -> str:
        """Return the question, its answer, the first sets and the remarks, for a terminal."""
        header = ["#", "score", "raw", "chance", "columns"]
        table = [wording.text_table(header, self._lines(limit))] if self.sets else []
        heading = [f"{self.question} ({self.size})", wording.wrapped(self.lead), ""]
        return "\n".join([*heading, *table, *self.remarks(limit)])

    def sets_html(self, limit: int | None) -> str:
        """Return the first sets as an HTML table."""
        header = ["#", "columns", "reliable score (F̂₀)", "raw (F̂)", "expected by chance (b̂₀)"]
        rows = [[line[0], line[-1], *line[1:-1]] for line in self._lines(limit)]
        return markup.table(header, rows, figures=(0, 2, 3, 4)) if rows else ""

    def _lines(self, limit: int | None) -> list[list[str]]:
        """Return rank, the three scores and the names, as text, for the first sets."""
        ranked = enumerate(zip(self.sets[:limit], self.pads(limit), strict=True), 1)
        return [
            [
                str(rank),
                *(f"{x:z.4f}" for x in (found.score, found.raw, found.chance)),
                wording.names(found.columns) + ("" if index is None else f"  (pads #{index + 1})"),
            ]
            for rank, (found, index) in ranked
        ]


def pads(sets: Iterable[ColumnSet]) -> list[int | None]:
    """For each of some ranked sets, give the index of the first earlier set that it contains."""
    # A trie of the sets that pad none: the first set contained is always one of those.
    trie: _Trie = {}
    indices: list[int | None] = []
    for index, columns in enumerate(sets):
        reached = [trie]
        for column in columns:
            reached += [node[column] for node in reached if column in node]
        indices.append(min((node[None] for node in reached if None in node), default=None))
        if indices[-1] is None:
            functools.reduce(lambda node, c: node.setdefault(c, {}), columns, trie)[None] = index
    return indices
