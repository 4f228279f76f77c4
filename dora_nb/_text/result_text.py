"""The best sets of a search at one moment, and what is proved about them, in words."""

import html
from collections.abc import Sequence

from dora_nb._base import markup, wording
from dora_nb._data import CodedTable
from dora_nb._search.options import Options
from dora_nb._search.records import Snapshot
from dora_nb._sets.padding import pads
from dora_nb._sets.scored_set import ScoredSet

_SHOWN_COLUMNS = 100


def proof(table: CodedTable, options: Options, now: Snapshot) -> str:
    """Say what is proved, or why nothing was found."""
    if not table.candidates:
        return "Nothing found: there is no column to search. The column report says why."
    scope = _scope(options)
    if now.certified_alpha >= 1:
        if not now.best:
            return f"Nothing found: it is proved that no set{scope} does better than chance."
        if len(now.best) < options.k:
            return f"Proved exact: no other set{scope} does better than chance."
        return f"Proved exact: no other set{scope} scores higher than those listed."

    if options.strategy == "beam":
        way_on = 'Beam search is a heuristic; strategy="fast" can prove the best.'
    elif now.done:
        way_on = "For the exact answer, set the search's alpha to 1 and run it again."
    else:
        way_on = "The search can go on."
    if now.certified_size > len(options.given or ()):
        size = wording.counted(now.certified_size, "column")
        way_on = f"The list is exact among all sets of up to {size}. {way_on}"
    ceiling = wording.at_most(max(now.kth_score, now.highest_bound))
    if not now.best:
        return f"Nothing found so far: no set{scope} can score above {ceiling}. {way_on}"
    return (
        f"Proved to α = {wording.at_least(now.certified_alpha)}: "
        f"no other set{scope} can score above {ceiling}. {way_on}"
    )


def _scope(options: Options) -> str:
    """Return the words after "no set" that limit it to the sets which the options allow."""
    scope = ""
    if options.max_size is not None:
        scope += f" of at most {wording.counted(options.max_size, 'column')}"
    if options.given:
        scope += f" with {wording.joined(options.given)}"
    if not options.padded:
        scope += " that needs all its columns"
    return scope


class ResultText:
    """Lays out a result, with its first `limit` sets, for a terminal or a page."""

    def __init__(
        self, table: CodedTable, sets: Sequence[ScoredSet], proved: str, limit: int | None = None
    ) -> None:
        self._table, self._proved = table, proved
        self._sets = sets[:limit]
        self._hidden = len(sets) - len(self._sets)
        self._pads = pads(each.numbers for each in self._sets)

    @property
    def question(self) -> str:
        return f"What determines {wording.names(self._table.target_labels).removesuffix('?')}?"

    @property
    def size(self) -> str:
        candidates = wording.counted(len(self._table.candidates), "candidate column")
        return f"{wording.counted(self._table.n_cases, 'row')}, {candidates}"

    def text(self, answer: Sequence[str]) -> str:
        """Return the question, the sentences of its answer, the sets and the remarks."""
        lines = [f"{self.question} ({self.size})", *map(wording.wrapped, answer), ""]
        if self._sets:
            header = ["#", "score", "raw", "chance", "columns"]
            lines.append(wording.text_table(header, self._cells()))
        return "\n".join(lines + self._remarks())

    def html(self, answer: Sequence[str]) -> str:
        """Return the same for a notebook, with the column report."""
        report = self._table.full_report()
        more = len(report) - _SHOWN_COLUMNS
        return markup.for_notebook(
            f"<p><strong>{html.escape(self.question)} ({self.size})</strong></p>",
            *map(markup.paragraph, answer),
            self.sets_html(),
            *map(markup.paragraph, self._remarks()),
            "<details><summary>Column report</summary>",
            markup.frame(report.iloc[:_SHOWN_COLUMNS]),
            markup.paragraph(f"… and {more:,} more; see column_report().") if more > 0 else "",
            "</details>",
        )

    def sets_html(self) -> str:
        """Return the sets as an HTML table."""
        header = ["#", "columns", "reliable score (F̂₀)", "raw (F̂)", "expected by chance (b̂₀)"]
        rows = [[rank, names, *scores] for rank, *scores, names in self._cells()]
        return markup.table(header, rows, figures=(0, 2, 3, 4)) if rows else ""

    def _remarks(self) -> list[str]:
        """Return the sentences that go under the table of sets."""
        remarks = []
        if self._hidden:
            remarks.append(f"… and {self._hidden:,} more; to_frame() has them all.")
        remarks.append(self._proved)
        if any(index is not None for index in self._pads):
            remarks.append("A set that pads a better one adds columns to it and gains nothing.")
        return remarks + [wording.one_line(note) for note in self._table.notes]

    def _cells(self) -> list[list[str]]:
        """Return each set's rank, three scores and names, as text."""
        rows = []
        for rank, (found, padded) in enumerate(zip(self._sets, self._pads, strict=True), 1):
            scores = found.scores.score, found.scores.raw, found.scores.chance
            names = wording.names(found.labels)
            if padded is not None:
                names += f"  (pads #{padded + 1})"
            rows.append([str(rank), *(f"{score:z.4f}" for score in scores), names])
        return rows
