"""What is real in a result."""

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from dora_nb._api.dependency import Dependency
from dora_nb._api.facade import Facade
from dora_nb._api.model import Model
from dora_nb._base import table_sizes, wording
from dora_nb._base.caching import computed_once
from dora_nb._base.checks import whole
from dora_nb._base.errors import DoraError
from dora_nb._base.progress import is_shown, status_line, still_working
from dora_nb._data import CodedTable
from dora_nb._data.decoding import find_class
from dora_nb._export.clauses import all_hold, segment_clauses
from dora_nb._export.formula_building import formula_of
from dora_nb._export.formula_inputs import read_inputs
from dora_nb._export.sql import segment_sql
from dora_nb._finding.finding import FindingData
from dora_nb._finding.segments.of_a_set import Segment
from dora_nb._text import finding_frames, frames
from dora_nb._text.cautions import cautions
from dora_nb._text.quantity import Quantity
from dora_nb._text.summary import Summary

if TYPE_CHECKING:
    from dora_nb._api.result import Result


def shows_progress(table: CodedTable) -> bool:
    """Tell whether the work on a table's finding gets a status line."""
    return table.n_rows >= table_sizes.PROGRESS_ROWS and bool(is_shown())


class Finding(Facade[FindingData]):
    """The columns that really determine the target, how each acts, and how well they predict.

    `explain` and `Result.finding` make these. A *driver* is a column that tells something about
    the target beside all the other drivers. The *core* is the one set whose contingency table
    tells most. If nothing is significant, ``bool(finding)`` is False.

    Examples
    --------
    >>> import dora_nb as dora
    >>> finding = dora.explain(dora.datasets.monk(), "holds")
    >>> sorted(finding.drivers()["column"])
    ['A1', 'A2', 'A5']
    """

    def __init__(self, found: FindingData, result: "Result") -> None:
        self._wrapped, self._result = found, result
        self._shows_progress = shows_progress(found.table)

    @property
    def result(self) -> "Result":
        """The best sets that the finding rests on. ``result.search.run()`` goes on searching."""
        return self._result

    @property
    def columns(self) -> tuple[Hashable, ...]:
        """The core, strongest first: a best set less every column that could be chance.

        It is empty if nothing is real, or only a part of the `order`. Otherwise it holds
        the search's given columns.
        """
        return self._wrapped.table.labels(self._wrapped.core)

    @property
    def related(self) -> tuple[Hashable, ...]:
        """Every column that tells something about the target which the others do not.

        This estimates the target's Markov blanket from contingency tables. It is empty if the
        core is.
        """
        return self._wrapped.table.labels(self._wrapped.related)

    @property
    def dependency(self) -> Dependency | None:
        """The core, with its numeric columns cut anew; None if it is empty."""
        return Dependency(self._wrapped.scored) if self._wrapped.core else None

    @property
    def summary(self) -> str:
        """The finding as text: a headline, a line for each main driver, and how sure it is."""
        return self._summary.text

    @property
    def cautions(self) -> tuple[str, ...]:
        """A sentence for each sign that the rows need an option, such as `unit` or `duration`."""
        return tuple(caution.text for caution in cautions(self._wrapped))

    @property
    def performance(self) -> dict[str, float]:
        """How well the drivers predict rows left out, by five-fold cross-validation.

        For numbers: `r2`, and `typical_error`, the mean absolute error. For classes:
        `explained_uncertainty`, the share of the log loss removed, `auc`, `average_precision` and
        `accuracy`; a rating has both kinds. With `exposure`, those of numbers are for the rate.
        With `duration`: `concordance`. Each has a twin such as `baseline_auc`, for always guessing
        the average.
        """
        return dict(self._wrapped.performance)

    @property
    def model(self) -> Model:
        """The drivers' fitted effects, for new rows. With no driver it gives the base rate.

        Examples
        --------
        >>> import dora_nb as dora
        >>> table = dora.datasets.monk()
        >>> len(dora.explain(table, "holds").model.predict(table.head(3)))
        3
        """
        return self._model

    def drivers(self) -> pd.DataFrame:
        """Give the drivers, strongest first.

        Returns
        -------
        DataFrame
            A row per `column`, and none if nothing is real: its `share` of what the model
            explains; the share of the target's variance or uncertainty that it explains `alone`;
            its `effect` in a few words; the columns that it acts `together_with`; and its
            `p_value` beside the other drivers, adjusted for the number of candidates. That of
            a `given` column is of one planned test, with no adjustment. `alike` are the columns
            that the rows cannot tell from it, and `stability` is the share of the folds that chose
            it or one of those. A one-hot set is one driver, whose columns have equal shares here.
        """
        return finding_frames.driver_frame(self._wrapped)

    def effects(
        self, column: Hashable, by: Hashable | None = None, part: str | None = None
    ) -> pd.DataFrame:
        """Give the target's rate, or its mean, at each value or range of a column.

        Parameters
        ----------
        column
            A driver, or any other input. For a `given` one, confounders are held equal too.
        by
            Another input. The effects are then given within each of its values or ranges, which is
            in the frame's `by`.
        part : {"weekday", "month", "hour"}, optional
            For a date, the `order` too: give its effects by that part of it.

        Returns
        -------
        DataFrame
            A row per `level`, with its `rows`. `observed` is the mean in those rows, or the rate
            of the rarer of two classes. `adjusted` is what the model predicts on average if every
            row is given that level and keeps its other drivers, with a 95 % interval from `low` to
            `high`; NaN for a level with fewer than four rows, or if it contradicts `observed` and
            no rows bear it out. With more than two classes, each level has a row per `value`.
            `difference` and `ratio` compare `adjusted` with that of the first level that has one,
            and each has an interval from `_low` to `_high`. With a `duration`, `ratio` is the
            hazard ratio. It is NaN if the target can be negative.

        Examples
        --------
        >>> import dora_nb as dora
        >>> finding = dora.explain(dora.datasets.tic_tac_toe(), "x_wins")
        >>> finding.effects("centre")[["level", "rows", "observed"]].round(2)
          level  rows  observed
        0     b   160      0.30
        1     o   340      0.56
        2     x   458      0.20
        """
        return finding_frames.effect_frame(
            self._wrapped, *self._wrapped.numbers_of(column, by, part)
        )

    def segments(self, value: Any = None, k: int = 5) -> pd.DataFrame:
        """Give short conditions, on any columns, that between them cover a value of the target.

        Each is the best for the rows that the earlier ones leave, so a second cause is listed and
        not a variation of the first. The list ends where the next could be chance.

        Parameters
        ----------
        value
            A value of the target, or the name of one of its bins. By default the rarer of two,
            or else each (the 50 commonest, if there are more). With `exposure` or `duration` it is
            left out: the segments are then those where the rate, or the event's chance, is high.
        k
            The most conditions for each value.

        Returns
        -------
        DataFrame
            As `Dependency.segments` gives, in the order of choice, with `covered`, the share of
            the value's rows that meet the condition, and `sql`, the condition for a ``WHERE``. All
            figures count every row that meets it, so segments may overlap.
        """
        segments = self._segments(value, k)
        table, rows = self._wrapped.table, self._wrapped.drivers.data.inputs.rows
        frame = frames.segment_frame(table, segments, rows.mass)
        if table.measures.outcomes is not None:
            event = table.measures.classes[1:] or (None,)
            frame["value"] = pd.Series(event * len(frame), dtype=wording.dtype_for(event))
        frame["covered"] = np.array([each.covered for each in segments], float)
        inputs, clauses = segment_clauses(segments)
        frame["sql"] = pd.Series([segment_sql(each, inputs) for each in clauses], dtype=object)
        return frame

    def in_segments(self, data: Any, value: Any = None, k: int = 5) -> pd.DataFrame:
        """Tell which rows of a table meet each of the `segments`.

        A condition means what it says, so "at least 4" holds for a 7 that the first table lacked.
        Values are matched, and unknown ones reported, as in `Model.predict`.

        Parameters
        ----------
        data : DataFrame or path
            Rows that have the segments' columns, under the same labels.
        value, k
            As in `segments`.

        Returns
        -------
        DataFrame
            Of booleans, with the index of `data`. Its columns are the index of `segments`.

        Examples
        --------
        >>> import dora_nb as dora
        >>> table = dora.datasets.monk()
        >>> finding = dora.explain(table, "holds")
        >>> inside = finding.in_segments(table, True)
        >>> inside.sum().tolist() == finding.segments(True)["rows"].tolist()
        True
        """
        inputs, clauses = segment_clauses(self._segments(value, k))
        new = read_inputs(data, inputs)
        new.warn()
        inside = np.zeros((len(new.frame), len(clauses)), np.bool_)
        for place, each in enumerate(clauses):
            inside[:, place] = all_hold(each, new.columns)
        return pd.DataFrame(inside, new.frame.index)

    def to_frame(self) -> pd.DataFrame:
        """Give the verdict on each candidate column, the core first.

        Returns
        -------
        DataFrame
            `column`; its `verdict`: "in the core", "adds more", "can stand in for" a named column,
            "covered by the drivers", "too few rows to tell", "no evidence" or, for one that was not
            tried, "looks like a weight" or "looks like free text"; its `gain`, the share of the
            target's uncertainty that it adds; and the `p_value` of that gain, adjusted for the
            number of candidates. A driver's is the one that `drivers` gives.
            `alone` is what it explains with no other column, and
            `q_value` the false discovery rate at which that is significant.
        """
        return finding_frames.verdict_frame(self._wrapped)

    def _segments(self, value: Any, k: int) -> list[Segment]:
        found, k = self._wrapped, whole("k", k, 1)
        if found.table.measures.outcomes is not None:
            if value is not None and value not in found.table.measures.classes[1:]:
                name = Quantity(found.table, None).name
                raise DoraError(f"The segments are those where {name} is high. Give no value.")
            codes = [0]
        elif value is None:
            codes = sorted(found.default_codes)
        else:
            codes = [find_class(found.table, value)]
        return [segment for code in codes for segment in found.segments(code, k)]

    @computed_once
    def _model(self) -> Model:
        return Model(formula_of(self._wrapped.drivers))

    @computed_once
    def _summary(self) -> Summary:
        with status_line(self._shows_progress):
            still_working("Measuring the effects")
            return Summary(self._wrapped, self._wrapped.performance)

    def __bool__(self) -> bool:
        return bool(self._wrapped.drivers)

    def __repr__(self) -> str:
        return self._summary.for_terminal()

    def __str__(self) -> str:
        return wording.printable(repr(self))

    def _repr_html_(self) -> str:
        return self._summary.html()
