"""Each column in turn as the target: what determines what in a whole table."""

import math
import warnings
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, Any, Literal

import pandas as pd

from dora_nb._api.facade import Facade
from dora_nb._base import markup, wording
from dora_nb._base.checks import duration
from dora_nb._base.errors import DoraError, DoraWarning
from dora_nb._base.output import CsvExport, set_cells
from dora_nb._base.positions import Positions
from dora_nb._base.progress import Progress, reporter
from dora_nb._data.counts import counted_rows
from dora_nb._data.frames import as_frame
from dora_nb._data.likely_counts import find_suspects
from dora_nb._data.options import refuse_unknown
from dora_nb._data.report import row_notes, suspect_notes
from dora_nb._data.roles import find_counts, find_roles
from dora_nb._data.sharing import SharedCoding
from dora_nb._data.uniqueness import unique_share
from dora_nb._search.options import Options
from dora_nb._sets.profile_scheduler import BestSet, ProfileScheduler
from dora_nb._text.profile_text import privacy_warning, proof_sentence, target_note

if TYPE_CHECKING:
    import altair as alt

_SHOWN = 60


class Profile(Facade[list[BestSet]], CsvExport):
    """The best set of columns for each target, the best explained target first.

    Examples
    --------
    >>> import pandas as pd
    >>> import dora_nb as dora
    >>> table = pd.DataFrame({"zip": [1, 2, 3] * 10, "town": ["York", "York", "Bath"] * 10})
    >>> dora.profile(table).to_frame()[["target", "columns"]]
      target  columns
    0   town   (zip,)
    1    zip  (town,)
    """

    def __init__(self, best_sets: Iterable[BestSet], notes: Iterable[str] = ()) -> None:
        self._notes = tuple(notes)
        self._wrapped = sorted(
            best_sets, key=lambda found: 1 if math.isnan(found.score) else -round(found.score, 12)
        )

    @property
    def summary(self) -> str:
        """What is proved, and the share of rows that the columns single out, in plain words."""
        return " ".join([proof_sentence(self._wrapped), *self._notes])

    def to_frame(self) -> pd.DataFrame:
        """Give the profile as a DataFrame.

        Returns
        -------
        DataFrame
            A row per `target`: its best `columns` (a tuple, empty if no set beats chance), their
            `score`, `raw` and `chance` (NaN for a target that was not searched),
            `certified_alpha` and a `note`.
        """
        fields = ["target", "columns", "score", "raw", "chance", "certified_alpha"]
        frame = pd.DataFrame(
            {
                field: pd.Series(
                    [getattr(found, field) for found in self._wrapped],
                    dtype=object if field == "target" else None,
                )
                for field in fields
            }
        )
        return frame.assign(note=[target_note(found) for found in self._wrapped])

    def _csv_frame(self) -> pd.DataFrame:
        frame = self.to_frame()
        frame["columns"] = set_cells(frame["columns"])
        return frame

    def chart(self, *, theme: Literal["light", "dark"] = "light") -> "alt.TopLevelMixin":
        """Draw the map of what determines what; see `dora_nb.charts.profile`."""
        from dora_nb import charts

        return charts.profile(self, theme=theme)

    def _lines(self) -> list[list[str]]:
        return [
            [
                "" if math.isnan(found.score) else f"{found.score:.4f}",
                "" if math.isnan(found.score) else wording.at_least(found.certified_alpha),
                wording.one_line(found.target),
                wording.names(found.columns) if found.columns else "",
                wording.one_line(target_note(found)),
            ]
            for found in self._wrapped[:_SHOWN]
        ]

    def _remarks(self) -> list[str]:
        more = len(self._wrapped) - _SHOWN
        rest = [f"… and {more:,} more; to_frame() has them all."] if more > 0 else []
        return [*rest, proof_sentence(self._wrapped), *self._notes]

    def __repr__(self) -> str:
        lines = []
        for score, alpha, text, columns, note in self._lines():
            if columns:
                text += f" ← {columns}"
            if note:
                text += f"  ({note})"
            lines.append([score, alpha, text])
        table = wording.text_table(["score", "alpha", "target ← its best set"], lines)
        return "\n".join([table, *map(wording.wrapped, self._remarks())])

    def __str__(self) -> str:
        return wording.printable(repr(self))

    def _repr_html_(self) -> str:
        header = ["target", "its best set", "reliable score (F̂₀)", "proved α", "note"]
        rows = [[*line[2:4], *line[:2], line[4]] for line in self._lines()]
        table = markup.table(header, rows, figures=(2, 3))
        return markup.for_notebook(table, *map(markup.paragraph, self._remarks()))


def profile(
    data: Any,
    *,
    targets: Any = None,
    include: Any = None,
    exclude: Any = None,
    max_size: int | None = None,
    binning: Any = "auto",
    categorical: Any = None,
    counts: Any = None,
    time_limit: float | None = 60,
    threads: int | None = None,
    client: Any = None,
    progress: bool | Progress = True,
    **unknown: Any,
) -> Profile:
    """Find, for each column in turn, the set of other columns that best determines it.

    Parameters
    ----------
    data : DataFrame or path
        A pandas, polars or Arrow table, or a file that `read_table` reads.
    targets : label or list of labels, optional
        The columns to explain, one at a time. By default, all candidate columns.
    include, exclude, max_size, binning, categorical, counts, threads
        As in `discover`.
    time_limit
        Seconds for all targets together; None for no limit. When it or Ctrl-C ends the work,
        the best found so far is returned, with a warning.
    client : dask.distributed.Client, optional
        Search the targets on a cluster, one to each worker thread.
    progress : bool or callable
        Show a bar, or call ``progress(done, total)``.

    Returns
    -------
    Profile

    Examples
    --------
    Can a private column be rebuilt from the public ones?

    >>> import pandas as pd
    >>> import dora_nb as dora
    >>> table = pd.DataFrame({"age": range(20, 60), "sex": [*"ffmm"] * 10, "ill": [0, 1] * 20})
    >>> print(dora.profile(table, targets="ill").summary)  # doctest: +ELLIPSIS
    Every set ... 100% of the rows are unique on the 2 columns used besides the target. ...
    """
    refuse_unknown(unknown, profile)
    seconds = duration("time_limit", time_limit)
    options = Options(k=1, max_size=max_size, threads=threads)
    categorical = list(categorical) if isinstance(categorical, Iterator) else categorical
    frame = as_frame(data, categorical)
    positions = Positions(frame.columns.tolist())
    coding: dict[str, Any] = {"include": include, "exclude": exclude, "categorical": categorical}
    for name, given in coding.items():
        if given is not None:
            coding[name] = [positions.labels[i] for i in positions.find_all(given, f"in {name}")]
    counts_at = find_counts(positions, counts)
    inputs, wanted = find_roles(positions, targets, coding["include"], coding["exclude"], counts_at)
    kept = counted_rows(frame, counts_at)
    coding["counts"] = None if counts_at is None else positions.labels[counts_at]
    if not wanted:
        raise DoraError("There is no column to profile. Check targets, include and exclude.")

    scheduler = ProfileScheduler([positions.labels[i] for i in wanted])
    shared = SharedCoding(frame, coding | {"binning": binning})
    with reporter(progress, "Profiling", "target") as report, suppress(KeyboardInterrupt):
        scheduler.run(shared, options, seconds=seconds, client=client, progress=report)
    if not all(best.settled for best in scheduler.best_sets):
        warnings.warn(proof_sentence(scheduler.best_sets), DoraWarning, stacklevel=2)

    notes = row_notes(None, None, coding["counts"], kept.total)
    if counts_at is None:
        notes += suspect_notes(*find_suspects(frame, ()))
    others = sorted(set(inputs) - set(wanted))
    used = others or inputs
    share = unique_share(frame, used, kept)
    notes.append(privacy_warning(share, len(used), len(wanted) if others else 0))
    return Profile(scheduler.best_sets, notes)
