"""Tell the user what was done to each column, and what that means for the result."""

from collections import defaultdict
from collections.abc import Hashable, Sequence

import numpy as np
import pandas as pd

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.wording import counted, joined, near_duplicates, some
from dora_nb._data import exact
from dora_nb._data.baseline import AGAINST_BASELINE
from dora_nb._data.column import Column
from dora_nb._data.measures import Measures
from dora_nb._io.limits import FEW_VALUES

_BINNED_HOW = {
    "cuts": "at the given cuts",
    "quantile": "by quantiles",
    "uniform": "by equal widths",
}
_ROLE_NOTES = {
    "unit": "rows that agree on it are one unit",
    "order": "puts rows in time",
    "counts": "each row stands for that many cases",
    "exposure": "the target's rate is per unit of it",
    "duration": "how long each row was watched",
    "weights": "weights the finding's figures",
}
_FILLED_ELSEWHERE = "filled only where the target is missing"
_WAY_OUT = "give it a rule in binning, such as 'quantile' (in the explorer: Treat as numbers)"


def column_report(
    inputs: Sequence[Column],
    targets: Sequence[Column],
    file: str,
    named: Sequence[dict[str, object]] = (),
) -> pd.DataFrame:
    """Return a row for each column, and then the `named_rows`; docs/data.md explains the fields."""
    rows = [_row(column, is_target=False) for column in inputs]
    rows += [_row(column, is_target=True) for column in targets]
    rows += named
    report = pd.DataFrame([{k: v for k, v in row.items() if k != "column"} for row in rows])
    report.insert(0, "column", pd.Series([row["column"] for row in rows], dtype=object))
    if file:
        report["format"] = [column.format for column in (*inputs, *targets)] + [""] * len(named)
        report["file"] = file
    return report


def named_rows(
    unit: Column | None,
    order: Column | None,
    counts: tuple[Hashable, Ints] | None,
    measures: Measures,
) -> list[dict[str, object]]:
    """Return the report's rows for the columns that describe the table's rows.

    `counts` has the label of that column, and its values.
    """
    rows = [
        _row(column, is_target=False) | {"role": role, "note": _ROLE_NOTES[role]}
        for role, column in (("unit", unit), ("order", order))
        if column is not None
    ]
    if counts is not None:
        label, values = counts
        rows.append(_row_of_numbers(label, "counts", "number", values[values > 0]))
    for role, (description, numbers) in measures.named.items():
        rows.append(_row_of_numbers(description.label, role, description.kind, numbers))
    return rows


def _row_of_numbers(
    label: Hashable, role: str, kind: str, numbers: Ints | Floats
) -> dict[str, object]:
    distinct = len(np.unique(numbers))
    return {
        "column": label,
        "role": role,
        "type": kind,
        "distinct": distinct,
        "missing": 0,
        "binning": "none",
        "levels": distinct,
        "cuts": (),
        "note": _ROLE_NOTES[role],
    }


def row_notes(
    unit: Column | None, order: Column | None, counts: Hashable | None, total: int
) -> list[str]:
    """Say what ``unit``, ``order`` and ``counts`` made of the rows."""
    notes = []
    if counts is not None:
        notes.append(f"Each row counts as often as {counts!r} says: {total:,} rows in all.")
    if unit is not None:
        labels = unit.label if isinstance(unit.label, tuple) else (unit.label,)
        note = (
            f"Rows that agree on {joined(map(repr, labels))} are one unit: "
            f"{counted(unit.arity, 'unit')} in all."
        )
        if unit.missing:
            note += f" A row with a gap there is a unit of its own ({unit.missing:,} of them)."
        notes.append(note)
    if order is not None:
        rows = "The rows" if unit is None else "Each unit's rows"
        notes.append(f"{rows} are put in time by {order.label!r}.")
    return notes


def measure_notes(measures: Measures, target: Column) -> list[str]:
    """Say what the search looks at under ``exposure``, ``duration`` and ``weights``."""
    notes, labels = [], {name: each.label for name, each in measures.named.items()}
    classes = f"in {target.arity} classes: {some(target.levels)}"
    if "exposure" in labels:
        notes.append(
            f"The finding is about {target.label!r} per {labels['exposure']!r}. The search "
            f"compares each row with what one rate for all rows would give, {classes}."
        )
    if "duration" in labels:
        notes.append(
            f"The finding is about the chance that {target.label!r} is {measures.classes[1]!r} by "
            f"{labels['duration']!r} = {measures.horizon:,.6g}. The search compares each row with "
            f"what one hazard for all rows would give, {classes}."
        )
    if "weights" in labels:
        notes.append(
            f"The finding is weighted by {labels['weights']!r}. The search counts each row once."
        )
    if measures.left_out:
        rows = "1 row was" if measures.left_out == 1 else f"{measures.left_out:,} rows were"
        zero = " or ".join(repr(label) for name, label in labels.items() if name != "duration")
        notes.append(f"{rows} left out because {zero} is 0.")
    return notes


def suspect_notes(counts: Hashable | None, weights: Hashable | None) -> list[str]:
    """Point out the columns that look like a count of rows, or like a survey weight."""
    notes = []
    if counts is not None:
        notes.append(
            f"Column {counts!r} looks like a count, but each row was counted once. If a row "
            f"stands for that many cases, pass counts={counts!r}."
        )
    if weights is not None:
        notes.append(
            f"Column {weights!r} looks like a survey weight. No row was weighted, so the figures "
            f"describe the sample and not its population. To weight them, pass weights={weights!r}."
        )
    return notes


def table_notes(
    inputs: Sequence[Column], targets: Sequence[Column], target: Column, left_out: int
) -> tuple[str, ...]:
    """Return what changes how any result on this table is read."""
    notes = []
    if left_out:
        rows = "1 row was" if left_out == 1 else f"{left_out:,} rows were"
        notes.append(f"{rows} left out because the target is missing.")
    for part in targets:
        if part.method not in ("none", AGAINST_BASELINE):
            how = _BINNED_HOW.get(part.method, f"by {part.method}")
            notes.append(
                f"For the search, the target {part.label!r} was binned {how} "
                f"into {part.arity} classes: {some(part.levels)}."
            )
    for what in ("numbers", "dates"):
        texts = [c for c in (*inputs, *targets) if c.spells == what and c.distinct > FEW_VALUES]
        if texts:
            notes.append(
                f"{what.title()} held as text count as unrelated labels: "
                f"{some([repr(column.label) for column in texts])}. To bin such a column, "
                f"{_WAY_OUT}."
            )
    if target.is_identifier:
        notes.append(
            "No dependency can be found: the target has a value of its own in every row, like an "
            "identifier, so any columns explain it exactly as well as they would by chance."
        )
        return tuple(notes)
    reasons = defaultdict(list)
    for column in inputs:
        if reason := _why_set_aside(column):
            reasons[reason].append(repr(column.label))
    notes += [f"Set aside ({reason}): {some(labels)}." for reason, labels in reasons.items()]
    if sum(map(len, reasons.values())) == len(inputs):
        notes.append("No dependency can be found: every input column was set aside.")
    return tuple(notes)


def carrying_notes(
    inputs: Sequence[Column], targets: Sequence[Hashable], unit: list[Hashable] | None
) -> list[str]:
    """Say how to fill columns that stand on other rows than the target, as with repeated forms."""
    if not any(column.is_filled_elsewhere for column in inputs):
        return []
    where = "" if unit else " (unit names the column that says whose row it is)"
    return [
        f"If a column that is {_FILLED_ELSEWHERE} describes a unit, such as a patient, copy its "
        f"first value to all the unit's rows{where}: "
        f"empty = table.columns[table.dropna(subset={list(targets)!r}).isna().all()]; "
        f"table[empty] = table.groupby({unit or 'unit'})[empty].transform('first')"
    ]


def _why_set_aside(column: Column) -> str:
    """Return why an input is not searched, or "" if it is."""
    if not column.distinct:
        return _FILLED_ELSEWHERE if column.is_filled_elsewhere else "all values missing"
    if column.is_constant:
        if column.distinct == 1:
            return "constant"
        return "left uncut by MDL" if column.method == "mdl" else "constant after binning"
    return "identifier" if column.is_identifier else ""


def _row(column: Column, is_target: bool) -> dict[str, object]:
    reason = "" if is_target else _why_set_aside(column)
    role = "set aside" if reason else "input"
    return {
        "column": column.label,
        "role": "target" if is_target else role,
        "type": column.kind,
        "distinct": column.distinct,
        "missing": column.missing,
        "binning": column.method,
        "levels": column.arity,
        "cuts": _reported_cuts(column),
        "note": _note(column, reason, is_target),
    }


def _reported_cuts(column: Column) -> tuple[exact.Cut, ...]:
    """Return the cuts unrounded or, where a float would put a value on the wrong side, as named."""
    if column.needs_exact_values:
        return tuple(exact.parse_value(text, column.kind, column.zone) for text in column.cut_texts)
    if column.kind == "number":
        return column.cuts
    microseconds = (round(cut * 1e6) for cut in column.cuts)
    return tuple(exact.time_at(1000 * count, column.kind, column.zone) for count in microseconds)


def _note(column: Column, reason: str, is_target: bool) -> str:
    if column.spells:
        note = f"{column.spells} held as text: to bin it, {_WAY_OUT}"
        return f"{reason}: {note}" if reason else note
    if reason == "identifier":
        way_out = "; name it in binning to use it as a number" if column.kind == "number" else ""
        return f"identifier: a value of its own in every row{way_out}"
    if reason == "left uncut by MDL":
        return f"{reason}: on its own it says too little about the target; 'auto' would keep it"
    if reason:
        return reason
    if column.method == "mdl" and not column.cuts:
        return "left uncut by MDL: only whether it is missing is used"
    if column.method != "none":
        return f"binned into {column.arity} classes" if is_target else ""
    if column.kind == "number":
        return "each number is a class" if is_target else "each number is kept apart"
    if column.kind == "category" and (alike := near_duplicates(column.levels)):
        return f"labels that differ only in case or spacing are kept apart: {alike}"
    return ""
