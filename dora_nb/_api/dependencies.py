"""Every minimal approximate functional dependency of a table."""

import operator
import warnings
from collections.abc import Hashable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, Literal, overload

import pandas as pd

from dora_nb._api.dependency import Dependency
from dora_nb._api.facade import Facade
from dora_nb._base import wording
from dora_nb._base.checks import duration
from dora_nb._base.errors import DoraWarning
from dora_nb._base.output import CsvExport, set_cells
from dora_nb._base.progress import Progress, reporter
from dora_nb._data.unbinned import UnbinnedTable
from dora_nb._finding.dependency_store import DependencyStore
from dora_nb._scoring.groups import stack_codes
from dora_nb._search.minimal.levels import Miner
from dora_nb._search.minimal.options import Threshold
from dora_nb._search.minimal.tasks import Question
from dora_nb._search.options import Options
from dora_nb._text.dependencies_text import DependenciesText

if TYPE_CHECKING:
    import altair as alt

_SHOWN = 25


class Dependencies(Facade[DependencyStore], CsvExport, Sequence[Dependency]):
    """A sequence of `Dependency`, best first by the chosen measure.

    It holds every minimal dependency. Only its printed form and its chart gather them in families.
    """

    def __init__(self, catalogue: DependencyStore) -> None:
        self._wrapped = catalogue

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
        """The keys, near-keys and constant columns, in sentences."""
        return DependenciesText(self._wrapped).notes

    def violations(self) -> pd.DataFrame:
        """Give the values that break a dependency, the likeliest errors first.

        The dependencies that are printed apart, as likely accidents, take no part.

        Returns
        -------
        DataFrame
            A row per `value`, with its `row` (a label of the table's index) and `column`. The
            group that speaks most clearly against it gives the `suggested` value, the
            `determinant` columns, `support` (its rows) and `confidence` (the fraction of them with
            that value). `broken` counts the dependencies that the value breaks, and `upheld` those
            under which it is the commonest of its group, and not alone.
        """
        return self._wrapped.violations()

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
    targets: Any = None,
    include: Any = None,
    exclude: Any = None,
    counts: Any = None,
    time_limit: float | None = 60,
    threads: int | None = None,
    client: Any = None,
    progress: bool | Progress = True,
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
    """
    seconds = duration("time_limit", time_limit)
    threshold = Threshold(min_score=min_score, measure=measure)
    options = Options(max_size=max_size, threads=threads)
    table = UnbinnedTable(data, targets, include, exclude, counts)
    coded = stack_codes([column.codes for column in table.columns], table.n_rows)
    inputs, wanted = (
        [number for number in numbers if not table.columns[number].is_constant]
        for numbers in (table.inputs, table.targets)
    )
    miner = Miner(Question(coded, wanted, threshold), inputs, options.max_size)
    with reporter(progress, "Listing", "set") as report, suppress(KeyboardInterrupt):
        miner.run(seconds, options.threads, client, report)
    found = Dependencies(DependencyStore(table, miner, threshold, options.max_size))
    if not found.done:
        warnings.warn(found.summary, DoraWarning, stacklevel=2)
    return found
