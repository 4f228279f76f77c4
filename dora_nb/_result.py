"""The best sets of a search at one moment, and what is proved about them."""

import html
import os
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, overload

import pandas as pd

from dora_nb._dependency import Dependency
from dora_nb._inference import wording
from dora_nb._inference.progress import Progress, reporter
from dora_nb._inference.significance import Significance, search_adjusted_test
from dora_nb._output import write_text
from dora_nb._scoring.score import Scorer
from dora_nb._search.options import whole
from dora_nb._search.views import ColumnSet, Snapshot, Stats

if TYPE_CHECKING:
    from dora_nb._run import Search

_SHOWN_SETS = 50
_SHOWN_COLUMNS = 100


class Result(Sequence[Dependency]):
    """A sequence of `Dependency`, best first.

    It holds positive scores only, so it may be short or empty. It does not change when its
    search goes on.
    """

    def __init__(self, search: "Search", snapshot: Snapshot) -> None:
        self._search = search
        self._snapshot = snapshot
        self._table = search._table
        self._options = search._options
        self._known_sets: tuple[Dependency, ...] | None = None

    @property
    def search(self) -> "Search":
        """The search that gave this result. It can go on."""
        return self._search

    @property
    def certified_alpha(self) -> float:
        """The α proved: α times the score of any set left out is at most the k-th score."""
        return self._snapshot.certified_alpha

    @property
    def stats(self) -> Stats:
        """The work done: `evaluated`, `expanded`, `max_depth` and `seconds`."""
        return self._snapshot.stats

    @property
    def notes(self) -> tuple[str, ...]:
        """What bears on reading the result, such as rows left out or a binned target."""
        return tuple(self._table.notes)

    @property
    def summary(self) -> str:
        """What is proved, or why nothing was found, in plain words."""
        state, limit = self._snapshot, self._options.max_size
        scope = "" if limit is None else f" of at most {wording.counted(limit, 'column')}"
        ceiling = wording.at_most(max(state.kth_score, state.highest_bound))
        if not self._table.candidates:
            return "Nothing found: there is no column to search. The column report says why."
        if state.certified_alpha >= 1:
            if not self:
                return f"Nothing found: it is proved that no set{scope} does better than chance."
            if len(self) < self._options.k:
                return f"Proved exact: no other set{scope} does better than chance."
            return f"Proved exact: no other set{scope} scores higher than those listed."

        if self._options.strategy == "beam":
            way_on = 'Beam search is a heuristic; strategy="fast" can prove the best.'
        elif state.done:
            way_on = "For the exact answer, set the search's alpha to 1 and run it again."
        else:
            way_on = "The search can go on."
        if not self:
            return f"Nothing found so far: no set{scope} can score above {ceiling}. {way_on}"
        return (
            f"Proved to α = {wording.at_least(state.certified_alpha)}: "
            f"no other set{scope} can score above {ceiling}. {way_on}"
        )

    def significance(
        self,
        permutations: int = 199,
        seed: int = 0,
        *,
        max_expansions: int | None = None,
        progress: bool | Progress = True,
        stop: Callable[[], bool] | None = None,
    ) -> Significance:
        """Test whether a search would find as much in noise.

        The target is shuffled, the inputs are binned again and a short search is run, many
        times; the real data gets the same short search. The work is spread over the search's
        threads or its Dask client, and the outcome depends on neither, nor on the clock.

        Parameters
        ----------
        permutations
            How many shuffles. The p-value is at least 1 / (`permutations` + 1).
        seed
            The same seed gives the same outcome.
        max_expansions
            The budget of each search; by default, it follows from the table's shape. The test
            is valid at any budget.
        progress : bool or callable
            Show a bar, or call ``progress(done, total)``.
        stop
            Called many times a second. Once it returns True, or on Ctrl-C, the test ends with
            the shuffles done so far.

        Returns
        -------
        Significance
            With `p_value`, which is 1.0 for an empty result, and a `summary` in words.
        """
        with reporter(progress, "Shuffling", "search") as report:
            return search_adjusted_test(
                self._table,
                self._options,
                self._snapshot.best[0].score if self else 0.0,
                permutations=permutations,
                seed=seed,
                max_expansions=max_expansions,
                client=self._search._client,
                progress=report,
                stop=stop,
            )

    def column_report(self) -> pd.DataFrame:
        """Give each column's type, bins and missing values, and why any was set aside."""
        return self._table.report()

    def to_frame(self) -> pd.DataFrame:
        """Give the sets as a DataFrame.

        Returns
        -------
        DataFrame
            A row per set: `rank` (from 1), `columns` (a tuple), `size`, `score`, `raw`, `chance`,
            `adjusted`, and `pads`: the rank of a better set that this one only adds columns to.
        """
        figures = {
            name: pd.Series([getattr(found, name) for found in self], dtype=float)
            for name in ("score", "raw", "chance", "adjusted")
        }
        return pd.DataFrame(
            {
                "rank": range(1, len(self) + 1),
                "columns": pd.Series([found.columns for found in self], dtype=object),
                "size": pd.Series([len(found.columns) for found in self], dtype=int),
                **figures,
                "pads": pd.Series(
                    [None if i is None else i + 1 for i in self._pads()], dtype="Int64"
                ),
            }
        )

    @overload
    def to_csv(self, path: None = None) -> str: ...
    @overload
    def to_csv(self, path: str | os.PathLike[str]) -> None: ...
    def to_csv(self, path: str | os.PathLike[str] | None = None) -> str | None:
        """Write `to_frame` as CSV or, with no path, return the text.

        A name that a spreadsheet would run as a formula gets a leading apostrophe.
        """
        frame = self.to_frame()
        frame["columns"] = [wording.names(found.columns) for found in self]
        return write_text(wording.spreadsheet_csv(frame), path)

    def to_html(
        self,
        path: str | os.PathLike[str] | None = None,
        *,
        details: int = 3,
        significance: bool | Significance = False,
    ) -> str | None:
        """Write a report as one HTML file that needs no network or, with no path, return it.

        Parameters
        ----------
        path
            The file to write.
        details
            How many sets get a drill-down. Sets that pad a better one are passed over.
        significance
            True to run `significance` and include it, or the outcome of an earlier run.
        """
        from dora_nb._report import report

        details = whole("details", details, 0)
        test = significance if isinstance(significance, Significance) else None
        if test is None and significance:
            test = self.significance()
        return write_text(report(self, details, test), path)

    def __len__(self) -> int:
        return len(self._snapshot.best)

    @overload
    def __getitem__(self, index: int) -> Dependency: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Dependency]: ...
    def __getitem__(self, index: int | slice) -> Dependency | Sequence[Dependency]:
        if self._known_sets is None:
            scorer = Scorer(self._table.target.codes) if self else None
            self._known_sets = tuple(
                Dependency(self._table, found.columns, scorer) for found in self._snapshot.best
            )
        try:
            return self._known_sets[index]
        except IndexError:
            held = wording.counted(len(self), "set")
            raise IndexError(f"The result holds {held}. {self.summary}") from None

    def _pads(self, limit: int | None = None) -> list[int | None]:
        """For each set, the index of the best set ranked above it that it contains, if any."""
        return padded([found.columns for found in self._snapshot.best[:limit]])

    @property
    def _heading(self) -> str:
        table = self._table
        return (
            f"What determines {wording.names(table.target_labels)}? "
            f"({wording.counted(table.n_rows, 'row')}, "
            f"{wording.counted(len(table.candidates), 'candidate column')})"
        )

    def _lines(self, limit: int | None) -> list[list[str]]:
        """Return rank, the three scores and the names, as text, for the first sets."""
        return [
            [
                str(rank),
                *(f"{x:z.4f}" for x in (found.score, found.raw, found.chance)),
                wording.names(found.columns) + ("" if pads is None else f"  (pads #{pads + 1})"),
            ]
            for rank, found, pads in zip(
                range(1, len(self) + 1), self[:limit], self._pads(limit), strict=False
            )
        ]

    def _remarks(self, limit: int | None) -> list[str]:
        """Return the sentences that go under the table of sets."""
        remarks = []
        if limit is not None and len(self) > limit:
            remarks.append(f"… and {len(self) - limit:,} more; to_frame() has them all.")
        remarks.append(self.summary)
        if any(pads is not None for pads in self._pads(limit)):
            remarks.append("A set that pads a better one adds columns to it and gains nothing.")
        return remarks + [wording.one_line(note) for note in self.notes]

    def _text(self, limit: int | None = None) -> str:
        header = ["#", "score", "raw", "chance", "columns"]
        table = [wording.text_table(header, self._lines(limit))] if self else []
        return "\n".join([self._heading, *table, *self._remarks(limit)])

    def _sets_html(self, limit: int | None) -> str:
        header = ["#", "columns", "reliable score (F̂₀)", "raw (F̂)", "expected by chance (b̂₀)"]
        rows = [[line[0], line[-1], *line[1:-1]] for line in self._lines(limit)]
        return wording.html_table(header, rows, figures=(0, 2, 3, 4)) if self else ""

    def __repr__(self) -> str:
        return self._text(_SHOWN_SETS)

    def _repr_html_(self) -> str:
        report = self.column_report()
        more = len(report) - _SHOWN_COLUMNS
        return wording.notebook_html(
            f"<p><strong>{html.escape(self._heading)}</strong></p>",
            self._sets_html(_SHOWN_SETS),
            *map(wording.paragraph, self._remarks(_SHOWN_SETS)),
            "<details><summary>Column report</summary>",
            wording.frame_html(report.iloc[:_SHOWN_COLUMNS]),
            wording.paragraph(f"… and {more:,} more; see column_report().") if more > 0 else "",
            "</details>",
        )


def padded(sets: Sequence[ColumnSet]) -> list[int | None]:
    """For each of some ranked sets, give the index of the first earlier set that it contains."""
    cores: list[tuple[int, frozenset[int]]] = []  # The first set contained never pads another.
    pads: list[int | None] = []
    for index, columns in enumerate(map(frozenset, sets)):
        pads.append(next((i for i, core in cores if core < columns), None))
        if pads[-1] is None:
            cores.append((index, columns))
    return pads
