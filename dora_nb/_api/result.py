"""The best sets of a search at one moment, and what is proved about them."""

import warnings
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, overload

import numpy as np
import pandas as pd

from dora_nb._api.dependency import Dependency
from dora_nb._api.facade import Facade, unwrap
from dora_nb._api.finding import Finding, shows_progress
from dora_nb._api.permutation_tests import Significance
from dora_nb._api.result_data import ResultData
from dora_nb._base import wording
from dora_nb._base.checks import PathLike, duration, share, whole
from dora_nb._base.errors import DoraWarning
from dora_nb._base.output import CsvExport, write_text
from dora_nb._base.progress import Progress, reporter, status_line
from dora_nb._search.records import Stats
from dora_nb._sets.padding import pads
from dora_nb._sets.shuffling import IMPOSSIBLE
from dora_nb._sets.significance import default_budget, search_shuffles
from dora_nb._sets.sizes import best_by_size
from dora_nb._stats.null import MAX_PERMUTATIONS
from dora_nb._text.core import core_sentences
from dora_nb._text.headline import headline

if TYPE_CHECKING:
    from dora_nb._api.search import Search

_SHOWN_SETS = 50


class Result(Facade[ResultData], CsvExport, Sequence[Dependency]):
    """A sequence of `Dependency`, best first.

    It holds positive scores only, so it may be short or empty. It does not change when its
    search goes on.
    """

    def __init__(self, search: "Search", data: ResultData) -> None:
        self._search = search
        self._wrapped = data

    @property
    def search(self) -> "Search":
        """The search that gave this result. It can go on."""
        return self._search

    @property
    def certified_alpha(self) -> float:
        """The α proved: α times the score of any set left out is at most the k-th score."""
        return self._wrapped.snapshot.certified_alpha

    @property
    def certified_size(self) -> int:
        """The list is exact among all sets of up to this many columns: none is missing from it."""
        return self._wrapped.snapshot.certified_size

    @property
    def stats(self) -> Stats:
        """The work done: `evaluated`, `expanded`, `max_depth` and `seconds`."""
        return self._wrapped.snapshot.stats

    @property
    def notes(self) -> tuple[str, ...]:
        """What bears on reading the result, such as rows left out or a binned target."""
        return tuple(self._wrapped.table.notes)

    @property
    def summary(self) -> str:
        """What is proved, or why nothing was found, in plain words."""
        return self._wrapped.proof

    def finding(self, level: float = 0.05, seed: int = 0) -> Finding:
        """Tell the columns that really matter from those that ride along in the best sets.

        It works on an unfinished search too, and on a loaded one.

        Parameters
        ----------
        level
            On a target unrelated to the inputs, the finding is empty in all but at most about
            this share of runs.
        seed
            The same seed gives the same finding.

        Returns
        -------
        Finding
            With the `drivers`, the core `columns`, a `model` and a `summary` in words.
        """
        level, seed = share("level", level, "0.05 is usual."), whole("seed", seed, 0)
        with status_line(shows_progress(self._wrapped.table)):
            return Finding(self._wrapped.finding(level, seed), self)

    def by_size(self, time_limit: float | None = 5) -> pd.DataFrame:
        """Give the best set of at most 1, 2, … columns, up to the size of the best of all.

        Parameters
        ----------
        time_limit
            Seconds for all sizes together, the smallest first; None for no limit.

        Returns
        -------
        DataFrame
            A row per `size`: the `columns` (empty if no set beats chance), their `score`, and
            whether it is `proved` that none of that size does better.
        """
        data, seconds = self._wrapped, duration("time_limit", time_limit)
        found = best_by_size(data.table, data.options, data.snapshot, seconds)
        labels = [data.table.labels(each.best.columns) for each in found]
        return pd.DataFrame(
            {
                "size": pd.Series([each.size for each in found], dtype=int),
                "columns": pd.Series(labels, dtype=object),
                "score": pd.Series([each.best.score for each in found], dtype=float),
                "proved": pd.Series([each.proved for each in found], dtype=bool),
            }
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

        With `unit` or `order`, whole units or series are shuffled. Where that cannot be done, and
        with `exposure`, `duration` or `weights`, the p-value is NaN and the summary says why.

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
        data = self._wrapped
        permutations = whole("permutations", permutations, 1, MAX_PERMUTATIONS)
        seed, budget = whole("seed", seed, 0), default_budget(data.table)
        if max_expansions is not None:
            budget = whole("max_expansions", max_expansions, 1)
        with reporter(progress, "Shuffling", "search") as report:
            if not self:
                return Significance(np.empty(0), 0.0, 0.0, budget)
            observed, samples, interrupted, shuffling = search_shuffles(
                data.table,
                data.options,
                permutations=permutations,
                seed=seed,
                budget=budget,
                client=data.client,
                progress=report,
                stop=stop,
            )
        if interrupted:
            done = wording.counted(len(samples), "shuffle")
            warnings.warn(f"Interrupted: the p-value rests on {done}.", DoraWarning, stacklevel=2)
        best, given = data.snapshot.best[0].score, tuple(data.options.given or ())
        cancelled = len(samples) < permutations and shuffling not in IMPOSSIBLE
        return Significance(samples, observed, best, budget, cancelled, given, shuffling)

    def column_report(self) -> pd.DataFrame:
        """Give each column's type, bins and missing values, and why any was set aside."""
        return self._wrapped.table.full_report()

    def to_frame(self) -> pd.DataFrame:
        """Give the sets as a DataFrame.

        Returns
        -------
        DataFrame
            A row per set: `rank` (from 1), `columns` (a tuple), `size`, `score`, `raw`, `chance`,
            `adjusted`, and `pads`: the rank of a better set that this one only adds columns to.
        """
        padded = pads(found.columns for found in self._wrapped.snapshot.best)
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
                "pads": pd.Series([None if i is None else i + 1 for i in padded], dtype="Int64"),
            }
        )

    def _csv_frame(self) -> pd.DataFrame:
        frame = self.to_frame()
        frame["columns"] = [wording.names(found.columns) for found in self]
        return frame

    def to_html(
        self,
        path: PathLike | None = None,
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
            How many sets are shown in detail, in a closed appendix. Those that pad a better one are
            passed over.
        significance
            True to run `significance` and include it, or the outcome of an earlier run.
        """
        from dora_nb._report.page import report

        details = whole("details", details, 0)
        test = significance if isinstance(significance, Significance) else None
        if test is None and significance:
            test = self.significance()
        return write_text(report(self._wrapped, details, test), path)

    def __len__(self) -> int:
        return len(self._wrapped.snapshot.best)

    @overload
    def __getitem__(self, index: int) -> Dependency: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Dependency]: ...
    def __getitem__(self, index: int | slice) -> Dependency | Sequence[Dependency]:
        try:
            return self._wrapped.sets[index]
        except IndexError:
            held = wording.counted(len(self), "set")
            raise IndexError(f"The result holds {held}. {self.summary}") from None

    def _answer(self) -> list[str]:
        """Return the finding's headline and its core. Neither waits for a cross-validation."""
        found = unwrap(self.finding())
        return list(filter(None, [headline(found), core_sentences(found, beside_sets=True)]))

    def __repr__(self) -> str:
        return self._wrapped.words(_SHOWN_SETS).text(self._answer())

    def __str__(self) -> str:
        return wording.printable(repr(self))

    def _repr_html_(self) -> str:
        return self._wrapped.words(_SHOWN_SETS).html(self._answer())
