"""Numbers and dates that a frame holds as text: notice them, and convert them on request."""

import math
import re
import warnings
from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from dora_nb._base.errors import DoraError, DoraWarning
from dora_nb._data.values import Values, rank_values
from dora_nb._io.cells import DistinctCells, TextColumn, text_array, valid_text, with_gaps
from dora_nb._io.dates import is_date
from dora_nb._io.numerals import NO_VALUE, NumberTexts, is_number
from dora_nb._io.options import ReadOptions
from dora_nb._io.reading import Reading
from dora_nb._io.strays import is_plain_word, without_bound
from dora_nb._io.type_inference import ColumnTyper, TypedColumn

_SAMPLE_SIZE = 50
# The share of a column's labels that must be numbers or dates, for a note and for binning.
_NOTED_SHARE, _BINNED_SHARE = 0.9, 0.7
_MOST_TRIALS = 5_000


def spelt_out(values: Values) -> str:
    """Return "numbers" or "dates" if nearly all of a column's labels are such, and else ""."""
    if values.kind != "category" or len(values.distinct) < 3:
        return ""
    sample = values.distinct[:: math.ceil(len(values.distinct) / _SAMPLE_SIZE)]
    cells = [
        text for cell in sample if (text := valid_text(str(cell)).strip()).lower() not in NO_VALUE
    ]
    limits = list(map(without_bound, cells))
    if not cells or 2 * sum(map(str.__eq__, cells, limits)) <= len(cells):  # Such as <18, <65, 65+.
        return ""
    numbers, least = NumberTexts(limits), _NOTED_SHARE * len(cells)
    if numbers.decimal_marks() or sum(map(is_number, limits)) >= least:
        if numbers.code or (numbers.has_trailing_minus and numbers.may_be_grades):
            return ""
        what = "numbers"
    elif sum(map(is_date, limits)) >= least:
        what = "dates"
    else:
        return ""
    # A note will say to bin the column, so that must work.
    return what if numbers.decimal_marks() or _misfits(limits, _NOTED_SHARE) is not None else ""


def as_ordered(label: Hashable, values: Values) -> Values:
    """Turn a column's labels into numbers or dates, so that it can be binned."""
    texts = [valid_text(str(value)) for value in values.distinct]
    labels = [t if isinstance(v, str) else v for t, v in zip(texts, values.distinct, strict=True)]
    distinct: Any = pd.to_numeric(pd.Series(labels, dtype=object), errors="coerce")
    if distinct.hasnans:
        distinct = _read_as_cells(label, texts)
    elif distinct.dtype.kind not in "iu":
        distinct = distinct.astype(np.float64)
    present = values.ranks < len(distinct)
    return rank_values(label, with_gaps(distinct.array.take(values.ranks[present]), present))


def format_of(label: Hashable, series: "pd.Series[Any]") -> str:
    """Say how a column of text writes its numbers or dates, as the reader of files would."""
    texts = (value for value in rank_values(label, series).distinct if isinstance(value, str))
    typed = _measurements(str(label), list(map(valid_text, texts)), Reading("", ReadOptions()))
    return "" if typed is None else typed.format


def _read_as_cells(label: Hashable, texts: list[str]) -> "pd.Series[Any]":
    """Read labels as a file's cells would be read, blank ones as missing."""
    reading = Reading("", ReadOptions())
    if (typed := _measurements(str(label), texts, reading)) is None:
        filled = [text.strip() for text in texts if reading.has_value(text.strip())] or texts
        stray = next((c for c in filled if not is_number(c) and not is_date(c)), filled[0])
        raise DoraError(
            f"Column {label!r} cannot be binned: it holds {stray!r}, which is not a number, "
            "nor a date like its others. Correct such values, or leave it out of binning."
        )
    for message in reading.warnings:
        # The rest counts labels as rows, or names options of read_table.
        doubt = re.split(r" \(rows in all|\. (?=[A-Z])", message)[0]
        warnings.warn(
            f"{doubt[0].upper()}{doubt[1:]}. Convert it yourself to be sure.", DoraWarning, 3
        )
    return typed.values


def _measurements(name: str, texts: list[str], reading: Reading) -> TypedColumn | None:
    """Read labels as numbers or else as times, and a few that are neither as missing."""
    cells = _cells(name, texts)
    reading.missing |= {cell for cell in cells.distinct if cell.lower() in NO_VALUE}
    filled = [cell for cell in cells.distinct if cell not in reading.missing]
    if typed := _all_measurements(cells, reading):
        if typed.values.dtype.kind in "if" and NumberTexts(filled).has_trailing_minus:
            reading.warn(f"in column {name!r}, a minus after a number was read as its sign")
        return typed
    limits = {cell: without_bound(cell) for cell in filled}
    if (misfits := _misfits(list(dict.fromkeys(limits.values())), _BINNED_SHARE)) is None:
        return None
    strays = {c: "" if x in misfits else x for c, x in limits.items() if x in misfits or x != c}
    typers = (ColumnTyper(cells, reading, kind, file_marks=set()) for kind in ("number", None))
    return next(filter(None, (typer.fit_without(strays) for typer in typers)), None)


def _all_measurements(cells: DistinctCells, reading: Reading) -> TypedColumn | None:
    for kind in ("number", None):
        trial = reading.with_own_warnings()
        typed = ColumnTyper(cells, trial, kind, file_marks=set()).fit_all()
        if typed and typed.values.dtype.kind in "ifmM":
            reading.warnings += trial.warnings
            return typed
    return None


def _misfits(cells: list[str], least_share: float) -> set[str] | None:
    """Return the cells without which the others are measurements; None if they are too many.

    A part of the cells that does not fit is halved, down to single cells. Each part is read with
    a few cells that are known to fit, so that all agree in their notation.
    """
    misfits = set(filter(is_plain_word, cells))
    others = [cell for cell in cells if cell not in misfits]
    most, reading = (1 - least_share) * len(cells) + 1e-9, Reading("", ReadOptions())
    # A stray cell is less likely in the middle of the sorted labels than at their ends.
    parts, fitting = [others[len(others) // 2 :] + others[: len(others) // 2]], list[str]()
    for _ in range(_MOST_TRIALS):
        if len(misfits) > most or not others or not parts:
            break
        part = parts.pop()
        if _all_measurements(_cells("", fitting + part), reading):
            fitting = (fitting + part[:: math.ceil(len(part) / 10)])[:_SAMPLE_SIZE]
        elif len(part) == 1:
            misfits.update(part)
        else:
            parts += [part[len(part) // 2 :], part[: len(part) // 2]]
    return None if parts or len(misfits) > most else misfits


def _cells(name: str, texts: list[str]) -> DistinctCells:
    return DistinctCells(TextColumn(name, text_array(texts), np.zeros(len(texts), np.int64)))
