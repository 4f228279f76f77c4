"""Give new values the codes that a described column gave its own, and tell of those unknown."""

import contextlib
import datetime
import warnings
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dora_nb._base.arrays import Ints
from dora_nb._base.errors import DoraError, DoraWarning
from dora_nb._base.wording import counted, encodable
from dora_nb._data import exact
from dora_nb._data.column import BINNABLE_KINDS
from dora_nb._data.cut_writing import full_text
from dora_nb._data.description import ColumnDescription
from dora_nb._data.levels import plain_values
from dora_nb._data.spelling import with_text_read
from dora_nb._data.values import Values, rank_values

_UNUSED = "There the column is not used"


class Matched(NamedTuple):
    """New values as codes.

    Attributes
    ----------
    codes : ndarray of int, shape (n_rows,)
        −1 for a value that has none.
    is_unknown : ndarray of bool, shape (n_rows,)
        Whether the first table lacked the value. Such a row may still have the nearest one's code.
    is_gap : ndarray of bool, shape (n_rows,)
        Whether the row has no value.
    remark : str
        A sentence with the number of unknown rows and an example; empty if there are none.
    """

    codes: Ints
    is_unknown: NDArray[np.bool_]
    is_gap: NDArray[np.bool_]
    remark: str = ""


def match(column: ColumnDescription, series: "pd.Series[Any]", *, nearest: bool = False) -> Matched:
    """Code new values. With `nearest`, an unknown number or time gets the nearest one's code."""
    if not len(series):
        return Matched(np.empty(0, np.int64), np.empty(0, np.bool_), np.empty(0, np.bool_))
    series = with_text_read(column, series)
    known: Ints
    guessed: Ints
    if column.cuts is not None:
        values = ordered_values(column, series)
        counts = [exact.count_at_most(values.distinct, cut) for cut in column.typed_cuts()]
        known = guessed = np.searchsorted(counts, np.arange(len(values.distinct)), "right")
    else:
        values = rank_values(column.label, series)
        if values.kind == column.kind == "date":
            values = _in_zone_of(column, values)
        known = guessed = _look_up(column, series, values)
        if nearest and column.kind in BINNABLE_KINDS and values.kind == column.kind:
            guessed = np.where(known < 0, _nearest(column, values), known)
    gap_code = column.n_present if column.has_gaps else -1
    codes = np.append(guessed, gap_code).astype(np.int64)[values.ranks]
    is_unknown = np.append(known < 0, gap_code < 0)[values.ranks]
    is_gap = values.ranks == len(values.distinct)
    matched = Matched(codes, is_unknown, is_gap)
    return matched._replace(remark=_remark(column, series, matched))


def warn_of_unknown(matches: Sequence[Matched], *more: str) -> None:
    """Give one warning for the unknown values of all columns, and any `more` sentences."""
    if remarks := [text for text in (*(each.remark for each in matches), *more) if text]:
        warnings.warn(" ".join(remarks), DoraWarning, stacklevel=4)


def new_groups_remark(
    columns: Sequence[ColumnDescription],
    series: Sequence["pd.Series[Any]"],
    is_new_group: NDArray[np.bool_],
) -> str:
    """Return a sentence on the rows whose values are all known, but never occurred together."""
    rows = np.flatnonzero(is_new_group)
    if not len(rows):
        return ""
    example = ", ".join(
        f"{column.label!r} = {_shown(values.iloc[rows[:1]].tolist()[0])}"
        for column, values in zip(columns, series, strict=True)
    )
    return (
        f"In {len(rows):,} of {counted(len(is_new_group), 'row')}, the values form a group that "
        f"the first table lacked, such as {example}. There fewer columns are used."
    )


def ordered_values(column: ColumnDescription, series: "pd.Series[Any]") -> Values:
    """Rank new values as the numbers, dates or durations that a column holds, or refuse them.

    The series must have rows, and must have passed `with_text_read`, as those of `read_new` have.
    """
    values = rank_values(column.label, series)
    if not len(values.distinct):
        return values
    if values.kind == "category":
        stray = next((x for x in values.distinct if isinstance(x, str)), values.distinct[0])
        raise DoraError(
            f"Column {column.label!r} cannot be binned: in the new rows it holds {stray!r}, which "
            f"is not a {column.kind} as the first table wrote them. Correct it, or make it missing."
        )
    if values.kind != column.kind:
        raise DoraError(
            f"Column {column.label!r} was binned as {column.kind}s, but now holds {values.kind}s."
        )
    if column.may_be_float32 and values.distinct.dtype == np.float64 and not values.is_whole:
        with np.errstate(over="ignore"):
            narrow = values.distinct.astype(np.float32)
        if (narrow == values.distinct).all():
            return values._replace(distinct=narrow)
    return _in_zone_of(column, values) if column.kind == "date" else values


def _in_zone_of(column: ColumnDescription, values: Values) -> Values:
    """Take dates by their clock time, with a warning, if only one of the tables has a time zone."""
    if (column.zone is None) == (values.zone is None):
        return values
    dates = pd.DatetimeIndex(values.distinct)
    zone = exact.in_zone(pd.Timestamp(0), column.zone or values.zone).tz
    if column.zone is None:
        dates = dates.tz_localize("UTC").tz_convert(zone).tz_localize(None)
        change = f"has the time zone {values.zone}, and had none in the first table"
    else:
        in_summer = np.ones(len(dates), np.bool_)
        dates = dates.tz_localize(zone, ambiguous=in_summer, nonexistent="shift_forward")
        change = f"has no time zone, and had {column.zone} in the first table"
    warnings.warn(
        f"Column {column.label!r} {change}. Its times were taken as the clock there showed them.",
        DoraWarning,
        stacklevel=2,
    )
    # Around a change of the clocks, the order may change and two times may become one.
    again = rank_values(column.label, pd.Series(dates))
    ranks = np.append(again.ranks, np.int32(len(again.distinct)))[values.ranks]
    return again._replace(ranks=ranks, missing=values.missing)


def _look_up(column: ColumnDescription, series: "pd.Series[Any]", values: Values) -> Ints:
    """Return the code of each distinct new value, or −1.

    A value is looked up as itself, and then as text. Labels that differ in case stay different, as
    they did in the first table.
    """
    known = column.typed_values()
    by_value = {value: code for code, value in enumerate(known)}
    new = plain_values(values.distinct, values.zone)
    codes = np.array([by_value.get(value, -1) for value in new], np.int64)
    if (codes >= 0).all() or values.kind == column.kind == "date":
        return codes
    by_text = {_as_text(value): code for code, value in enumerate(known)}
    if values.distinct.dtype == np.float32:  # The first table may have had more digits.
        by_text = _by_float32_text(known) | by_text
    first_rows = np.unique(values.ranks, return_index=True)[1][: len(new)]
    given = series.take(first_rows).tolist()  # A period or a time of day is ranked as another type.
    for rank in np.flatnonzero(codes < 0).tolist():
        texts = [_as_text(new[rank]), *_other_texts(column, given[rank])]
        codes[rank] = next((by_text[text] for text in texts if text in by_text), -1)
    return codes


def _as_text(value: object) -> str:
    """Write 1, 1.0 and "1" alike: a gap turns whole numbers into floats, and a file into text."""
    if isinstance(value, datetime.datetime):
        with contextlib.suppress(ValueError):
            return full_text(pd.Timestamp(value))
    return str(value).removesuffix(".0") if isinstance(value, float) else encodable(str(value))


def _other_texts(column: ColumnDescription, value: object) -> list[str]:
    """Return the other ways in which the first table may have held a value."""
    texts = [encodable(str(value))]
    if isinstance(value, str) and column.format:  # The reader of files trims every cell.
        texts.append(value.strip())
    if isinstance(value, float) and abs(value) < 2**24 and float(np.float32(value)) == value:
        texts.append(str(np.float32(value)))
    return texts


def _by_float32_text(known: list[Any]) -> dict[str, int]:
    """Return the code of each known float by its text as a float32; −1 if two share that."""
    codes: dict[str, int] = {}
    for code, value in enumerate(known):
        if isinstance(value, float) and abs(value) < 2**24:
            text = _as_text(float(str(np.float32(value))))
            codes[text] = -1 if text in codes else code
    return codes


def _nearest(column: ColumnDescription, values: Values) -> Ints:
    """Return the code of the known value nearest to each distinct new one; the lower in a tie."""
    unit = 1 if column.kind == "number" else exact.NANOSECONDS["s"]
    known = np.array([float(exact.as_number(value)) / unit for value in column.typed_values()])
    with np.errstate(invalid="ignore"):
        middles = known[:-1] / 2 + known[1:] / 2
    return np.asarray(middles.searchsorted(exact.nearest_floats(values.distinct)))


def _remark(column: ColumnDescription, series: "pd.Series[Any]", matched: Matched) -> str:
    sentences = []
    of_all = f"of {counted(len(series), 'row')}, column {column.label!r}"
    if len(rows := np.flatnonzero(matched.is_unknown & ~matched.is_gap)):
        (example,) = series.iloc[rows[:1]].tolist()
        instead = "The nearest known value stands in" if matched.codes[rows[0]] >= 0 else _UNUSED
        sentences.append(
            f"In {len(rows):,} {of_all} has a value that the first table lacked, such as "
            f"{_shown(example)}{_lookalike(column, example)}. {instead}."
        )
    if gaps := int((matched.is_unknown & matched.is_gap).sum()):
        sentences.append(f"In {gaps:,} {of_all} has a gap, which matches nothing. {_UNUSED}.")
    return " ".join(sentences)


def _shown(value: object) -> str:
    return repr(value[:60]) if isinstance(value, str) else _as_text(value)


def _lookalike(column: ColumnDescription, value: object) -> str:
    """Point to a known label that differs from a value only in case or spacing."""

    def squeezed(label: object) -> str:
        return "".join(str(label).casefold().split())

    alike = (each for each in column.values if squeezed(each) == squeezed(value))
    return next((f" (it had {_shown(each)})" for each in alike), "")
