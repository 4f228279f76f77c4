"""The columns that a formula or a segment reads, and their values in a new table."""

import bisect
import math
import warnings
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dora_nb._base.arrays import Floats
from dora_nb._base.errors import DoraWarning
from dora_nb._base.wording import counted
from dora_nb._data import exact
from dora_nb._data.column import BINNABLE_KINDS
from dora_nb._data.derived import NONE_SET, PART_VALUES, part_numbers
from dora_nb._data.description import ColumnDescription
from dora_nb._data.matching import match, ordered_values
from dora_nb._data.new_rows import read_new
from dora_nb._io.options import ReadOptions

Mask = NDArray[np.bool_]


class Input(NamedTuple):
    """A column, with no row of it.

    Attributes
    ----------
    description
        It has no cuts. Its values are the labels that are known or, for a short list of numbers
        such as ratings, those numbers.
    unknown_is_last
        Whether it is a time that is written as labels. One that is unknown then counts as the last.
    sources, part
        For a derived input, the places of the earlier inputs that it comes from. It is that `part`
        of a date. With no part it has the value at the place of the first source that is set, or
        else the one after those.
    rare_share
        The share of the first table's rows whose label was too rare to be kept.
    """

    description: ColumnDescription
    unknown_is_last: bool = False
    sources: tuple[int, ...] = ()
    part: str = ""
    rare_share: float = 0.0

    @property
    def has_labels(self) -> bool:
        """Whether its values are told apart by name, and not by size."""
        return self.description.kind not in BINNABLE_KINDS


class NewLabels:
    """A new table's values of an input that has labels. An unknown one has the code −1."""

    def __init__(self, known: Input, series: "pd.Series[Any]") -> None:
        matched = match(known.description, series)
        self.values = known.description.values
        self.is_gap, self.is_unknown = matched.is_gap, matched.is_unknown & ~matched.is_gap
        instead = len(self.values) - 1 if known.unknown_is_last else -1
        self.codes = np.where(self.is_gap, -1, np.where(self.is_unknown, instead, matched.codes))
        self._code_of = {value: code for code, value in enumerate(self.values)}

    def is_among(self, values: Iterable[Any]) -> Mask:
        wanted = np.zeros(len(self.values) + 1, np.bool_)
        wanted[[self._code_of[value] for value in values]] = True
        return wanted[self.codes]


class NewAmounts:
    """A new table's numbers, dates or durations. They are compared with cuts without rounding."""

    def __init__(self, known: Input, series: "pd.Series[Any]") -> None:
        self._ranks: NDArray[Any] = np.empty(0, np.intp)
        self._distinct: NDArray[Any] = np.empty(0)
        if len(series):
            self._ranks, self._distinct = ordered_values(known.description, series)[:2]
        self.is_gap: Mask = self._ranks == len(self._distinct)
        self.is_unknown = np.zeros(len(series), np.bool_)
        if known.description.values:
            self.is_unknown = match(known.description, series).is_unknown & ~self.is_gap

    @cached_property
    def numbers(self) -> Floats:
        """Each row's value as a float, in seconds if it is a time; NaN for a gap."""
        points = exact.nearest_floats(self._distinct) if len(self._distinct) else np.empty(0)
        return np.asarray(np.append(points, np.nan)[self._ranks])

    def is_at_most(self, cut: exact.Cut) -> Mask:
        return self._ranks < exact.count_at_most(self._distinct, cut)

    def is_below(self, cut: exact.Cut) -> Mask:
        limit = exact.as_number(cut)
        if self._distinct.dtype.kind == "f":
            limit = exact.rounded_to(self._distinct.dtype, limit)
        return self._ranks < bisect.bisect_left(self._distinct, limit, key=exact.as_number)


NewColumn = NewLabels | NewAmounts


class NewTable(NamedTuple):
    """A new table, and its values of each input.

    `has_unknown` marks rows with an unknown value or an unexpected gap, of which `remarks` tell.
    """

    frame: pd.DataFrame
    columns: list[NewColumn]
    has_unknown: Mask
    remarks: list[str]

    def warn(self) -> None:
        """Give one warning for all columns. A public method calls this itself."""
        if self.remarks:
            warnings.warn(" ".join(self.remarks), DoraWarning, stacklevel=3)


def read_inputs(data: Any, inputs: Sequence[Input], options: ReadOptions | None = None) -> NewTable:
    """Take the inputs from a table or a file, and match their values."""
    frame, all_series = read_new(data, [x.description for x in inputs if not x.sources], options)
    own_series = iter(all_series)
    columns: list[NewColumn] = []
    has_unknown = np.zeros(len(frame), np.bool_)
    remarks: list[str] = []
    for known in inputs:
        series = _derived(known, inputs, columns) if known.sources else next(own_series)
        new = NewLabels(known, series) if known.has_labels else NewAmounts(known, series)
        columns.append(new)
        is_gap_known = known.description.has_gaps or known.sources  # Its source tells of a gap.
        has_unknown |= new.is_unknown if is_gap_known else new.is_unknown | new.is_gap
        remarks += _remarks(known, series, new)
    return NewTable(frame, columns, has_unknown, remarks)


def _derived(
    known: Input, inputs: Sequence[Input], columns: Sequence[NewColumn]
) -> "pd.Series[Any]":
    """Return the values of a derived input, given the columns of the inputs before it."""
    sources = [columns[place] for place in known.sources]
    values = np.full(len(sources[0].is_gap), None, object)
    if known.part:
        (dates,), zone = sources, inputs[known.sources[0]].description.zone
        assert isinstance(dates, NewAmounts)
        places = part_numbers(dates.numbers[~dates.is_gap], zone, known.part)
        values[~dates.is_gap] = np.array(PART_VALUES[known.part], object)[places]
        return pd.Series(values, dtype=object)
    values[:] = (*known.description.values, NONE_SET)[len(sources)]
    for source, value in reversed([*zip(sources, known.description.values, strict=False)]):
        is_set = source.is_among([True]) if isinstance(source, NewLabels) else source.numbers == 1
        values[is_set] = value
    return pd.Series(values, dtype=object)


def _remarks(known: Input, series: "pd.Series[Any]", new: NewColumn) -> list[str]:
    remarks, column = [], known.description
    of_all = f"of {counted(len(series), 'row')}, column {column.label!r}"
    # Labels that were too rare to be kept are unknown too, so about as many rows are no news.
    expected = known.rare_share * len(series)
    if len(rows := np.flatnonzero(new.is_unknown)) > expected + 3 * math.sqrt(expected):
        (example,) = series.iloc[rows[:1]].tolist()
        if not known.has_labels:
            instead = "It is placed by its size among the known values"
        elif known.unknown_is_last:
            instead = "The last known time stands in"
        else:
            instead = "It counts as none of the known values"
        remarks.append(
            f"In {len(rows):,} {of_all} has an unknown value, such as {_shown(example)}"
            f"{_lookalike(column, example)}. {instead}."
        )
    if not (column.has_gaps or known.sources) and (gaps := int(new.is_gap.sum())):
        remarks.append(f"In {gaps:,} {of_all} has a gap, and the first table had none there.")
    return remarks


def _shown(value: object) -> str:
    return repr(value[:60]) if isinstance(value, str) else str(value)


def _lookalike(column: ColumnDescription, value: object) -> str:
    """Point to a known label that differs from a value only in case or spacing."""
    wanted = str(value).casefold().split()
    alike = (each for each in column.values if str(each).casefold().split() == wanted)
    return next((f" ({_shown(each)} is known)" for each in alike), "")
