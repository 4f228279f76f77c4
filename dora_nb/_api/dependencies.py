"""Every minimal approximate functional dependency of a table."""

import operator
import warnings
from collections.abc import Hashable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, Literal, overload

import numpy as np
import pandas as pd

from dora_nb._api.dependency import Dependency
from dora_nb._api.facade import Facade
from dora_nb._base import wording
from dora_nb._base.checks import duration
from dora_nb._base.errors import DoraWarning
from dora_nb._base.output import CsvExport, set_cells
from dora_nb._base.progress import Progress, reporter
from dora_nb._data.options import refuse_unknown
from dora_nb._data.unbinned import UnbinnedTable
from dora_nb._dependencies.rules import CheckedTable
from dora_nb._dependencies.store import DependencyStore
from dora_nb._search.minimal.levels import Miner
from dora_nb._search.minimal.options import GapOptions, Threshold
from dora_nb._search.minimal.tasks import question_about
from dora_nb._search.options import Options
from dora_nb._text.dependencies_text import DependenciesText

if TYPE_CHECKING:
    import altair as alt

_SHOWN = 25


class Dependencies(Facade[DependencyStore], CsvExport, Sequence[Dependency]):
    """A sequence of `Dependency`, best first by the chosen measure.

    It holds every minimal dependency. Only its printed form and its chart gather them in families.

    Examples
    --------
    >>> import pandas as pd
    >>> import dora_nb as dora
    >>> old = pd.DataFrame({"zip": [1, 2, 3] * 10, "town": ["York", "York", "Bath"] * 10})
    >>> found = dora.dependencies(old)
    >>> new = pd.DataFrame({"zip": [1, 3, 4], "town": ["York", "York", "Hull"]})
    >>> found.check(new)
      columns target  held  broken  unseen
    0  (zip,)   town     1       1       1
    >>> found.violations(new)[["row", "column", "value", "suggested"]]
      row column value suggested
    0   1   town  York      Bath
    """

    def __init__(self, store: DependencyStore) -> None:
        self._wrapped = store

    @property
    def done(self) -> bool:
        """Whether the list is complete: neither the time limit nor Ctrl-C cut the search short."""
        return self._wrapped.done

    @property
    def certified_size(self) -> int:
        """No dependency or key of up to this many columns is missing."""
        return self._wrapped.certified_size

    @property
    def key_sets(self) -> tuple[tuple[Hashable, ...], ...]:
        """The minimal sets in which no two rows agree. They score 0, so they are not listed."""
        return tuple(map(self._wrapped.labels, self._wrapped.keys))

    @property
    def summary(self) -> str:
        """How many dependencies there are, and what is proved, in plain words."""
        return DependenciesText(self._wrapped).summary

    @property
    def notes(self) -> tuple[str, ...]:
        """The keys, near-keys, constant columns and what gaps hide, in sentences."""
        return DependenciesText(self._wrapped).notes

    def check(self, data: Any) -> pd.DataFrame:
        """Count the new rows in which each dependency still holds.

        Parameters
        ----------
        data : DataFrame or path
            Rows that have the columns of the dependencies, under the same labels.

        Returns
        -------
        DataFrame
            A row per dependency, in the order of the sequence: its `columns` and `target`, and
            the numbers of rows that are `held`, `broken` and `unseen`, as in `Dependency.check`.
        """
        columns, rules = self._wrapped.rules(np.arange(len(self)))
        return CheckedTable(data, columns).check(rules)

    def violations(self, data: Any = None) -> pd.DataFrame:
        """Give the values that break a dependency, the likeliest errors first.

        This is a list to review: a rare value that is true looks just like an error. The
        dependencies that are printed apart, as likely accidents, take no part. Nor does a row in a
        dependency in whose determining columns it has a gap.

        Parameters
        ----------
        data : DataFrame or path, optional
            New rows, to be held to the groups of the first table. By default, that table's own.

        Returns
        -------
        DataFrame
            A row per `value`, with its `row` (a label of the table's index) and `column`. The
            group that speaks most clearly against it gives the `suggested` value, the
            `determinant` columns, `support` (its rows) and `confidence` (the fraction of them with
            that value). `broken` counts the dependencies that the value breaks, and `upheld` those
            under which it is the commonest of its group, and not alone. `upheld` is at least 1
            for a value of the first table that breaks only tendencies: dependencies with too many
            exceptions, or too many alike, for those to be errors.
        """
        if data is None:
            return self._wrapped.violations()
        columns, rules = self._wrapped.rules(np.flatnonzero(~self._wrapped.apart))
        return CheckedTable(data, columns).violations(rules)

    def to_frame(self) -> pd.DataFrame:
        """Give a row per dependency, in the order of the sequence.

        Returns
        -------
        DataFrame
            `columns` (a tuple), `target` (a label), `size`, `score`, `raw`, `chance`, `adjusted`,
            `mu`, `g3`, the set's number of `groups`, and whether it is a `near_key`.
        """
        return self._wrapped.frame()

    def _csv_frame(self) -> pd.DataFrame:
        frame = self.to_frame()
        frame["columns"] = set_cells(frame["columns"])
        return frame

    def chart(self, *, theme: Literal["light", "dark"] = "light") -> "alt.TopLevelMixin":
        """Draw what determines what; see `dora_nb.charts.dependencies`."""
        from dora_nb import charts

        return charts.dependencies(self, theme=theme)

    def __len__(self) -> int:
        return len(self._wrapped)

    @overload
    def __getitem__(self, index: int) -> Dependency: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Dependency, ...]: ...
    def __getitem__(self, index: int | slice) -> Dependency | tuple[Dependency, ...]:
        if isinstance(index, slice):
            return tuple(self[each] for each in range(len(self))[index])
        if not -len(self) <= operator.index(index) < len(self):
            raise IndexError(f"There is no dependency {index}: the list holds {len(self):,}.")
        return Dependency(self._wrapped.scored(operator.index(index)))

    def __repr__(self) -> str:
        return DependenciesText(self._wrapped).text(_SHOWN)

    def __str__(self) -> str:
        return wording.printable(repr(self))

    def _repr_html_(self) -> str:
        return DependenciesText(self._wrapped).html(_SHOWN)


def dependencies(
    data: Any,
    *,
    min_score: float = Threshold.min_score,
    max_size: int | None = 2,
    measure: str = Threshold.measure,
    missing_equal: bool = GapOptions.missing_equal,
    targets: Any = None,
    include: Any = None,
    exclude: Any = None,
    counts: Any = None,
    time_limit: float | None = 60,
    threads: int | None = None,
    client: Any = None,
    progress: bool | Progress = True,
    **unknown: Any,
) -> Dependencies:
    """List, for every column, each set that reaches a score while none of its subsets does.

    Values are compared as they are, with no binning, and missing is a value. A set has at least
    one column. Constant columns are set aside.

    Parameters
    ----------
    data : DataFrame or path
        A pandas, polars or Arrow table, or a file that `read_table` reads.
    min_score
        In (0, 1]; 1 gives the exact dependencies.
    max_size
        The most columns in a set; None for no limit.
    measure : {"adjusted", "mu", "g3"}
        The member of `Dependency` that must reach `min_score`, and that orders the list.
    missing_equal
        With False, a row with a gap in a determining column agrees with no other row. A gap in
        the target is a value either way.
    targets : label or list of labels, optional
        The columns to be determined, one at a time. By default, all candidate columns.
    include, exclude, counts, threads
        As in `discover`.
    time_limit
        Seconds to search for at most; None for no limit. When it or Ctrl-C ends the work, the
        dependencies found so far are returned, with a warning. Each of them is minimal.
    client : dask.distributed.Client, optional
        Examine the sets on a cluster.
    progress : bool or callable
        Show a bar, or call ``progress(done, total)`` with the sets up to the size under way.

    Returns
    -------
    Dependencies

    Examples
    --------
    >>> import pandas as pd
    >>> import dora_nb as dora
    >>> table = pd.DataFrame({"zip": [1, 2, 3] * 10, "town": ["York", "York", "Bath"] * 10})
    >>> [(each.columns, each.target, each.g3) for each in dora.dependencies(table)]
    [(('zip',), ('town',), 1.0)]
    """
    refuse_unknown(unknown, dependencies)
    seconds = duration("time_limit", time_limit)
    threshold = Threshold(min_score=min_score, measure=measure)
    options = Options(max_size=max_size, threads=threads)
    gaps = GapOptions(missing_equal)
    table = UnbinnedTable(data, targets, include, exclude, counts, gaps.missing_equal)
    wanted = table.varying(table.targets)
    question = question_about(table.columns, table.determining, wanted, threshold)
    miner = Miner(question, table.varying(table.inputs), options.max_size)
    with reporter(progress, "Listing", "set") as report, suppress(KeyboardInterrupt):
        miner.run(seconds, options.threads, client, report)
    found = Dependencies(DependencyStore(table, miner, threshold, options.max_size))
    if not found.done:
        warnings.warn(found.summary, DoraWarning, stacklevel=2)
    return found
