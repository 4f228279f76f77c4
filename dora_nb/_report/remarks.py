"""What a reader should know about a finding, in words that ask nobody to call Python."""

import math
from collections.abc import Hashable, Iterator, Sequence
from typing import Any

import pandas as pd

from dora_nb._base.errors import DoraError
from dora_nb._base.wording import counted, joined, one_line, percent
from dora_nb._data import CodedTable
from dora_nb._data.report import measure_notes, row_notes, table_notes
from dora_nb._data.values import rank_values
from dora_nb._search.options import Options
from dora_nb._text import figures

_ROWS_TRIED = 10_000
_FIGURES = {
    "r2": "Variance explained (R²)",
    "typical_error": "Average error",
    "explained_uncertainty": "Uncertainty removed",
    "auc": "Pairs of rows ranked rightly (AUC)",
    "average_precision": "Average precision",
    "accuracy": "Values predicted rightly",
    "concordance": "Pairs whose first event is told rightly (concordance)",
}


def limits(table: CodedTable, options: Options) -> list[str]:
    """Say how the rows were counted, what was left out, and how the search was limited."""
    notes = table_notes(table.inputs, table.target_parts, table.target, table.n_without_target)
    sentences = [
        *row_notes(table.unit, table.order, table.arguments.get("counts"), table.rows_given),
        *measure_notes(table.measures, table.target),
        *(one_line(note).partition(" To bin such a column, ")[0] for note in notes),
        *_choices_of_columns(table),
        *_limits_of_the_search(options),
    ]
    return list(filter(None, sentences))


def _choices_of_columns(table: CodedTable) -> Iterator[str]:
    arguments = table.arguments
    if table.frame is not None:
        named = [label for labels in table.named_columns.values() for label in labels]
        used = {column.label for column in (*table.inputs, *table.target_parts)}.union(named)
        left_out = [(label, each) for label, each in table.frame.items() if label not in used]
        nested = [label for label, each in left_out if not _can_be_searched(label, each)]
        if chosen := [label for label, _ in left_out if label not in nested]:
            yield f"Left out by choice: {joined(chosen, 30)}."
        if nested:
            yield nested_note(nested)
    elif arguments["include"] is not None:  # A loaded search does not know the other columns.
        yield f"Only these columns were used: {joined(arguments['include'], 30)}."
    elif arguments["exclude"]:
        yield f"Left out by choice: {joined(arguments['exclude'], 30)}."
    if arguments["categorical"]:
        yield f"Treated as labels: {joined(arguments['categorical'], 30)}."
    for column in table.inputs:
        if column.method == "cuts":
            cuts = joined(column.cut_texts) or "no point"
            yield f"{one_line(column.label)} was cut by choice at {cuts}."


def nested_note(labels: Sequence[Hashable]) -> str:
    """Say that some columns are left out because they cannot be coded."""
    return f"Left out, as lists and other nested values cannot be searched: {joined(labels, 30)}."


def _can_be_searched(label: Hashable, column: "pd.Series[Any]") -> bool:
    try:
        rank_values(label, column.dropna().head(_ROWS_TRIED))
    except DoraError:
        return False
    return True


def _limits_of_the_search(options: Options) -> Iterator[str]:
    if options.given:
        yield f"Always kept, and allowed for: {joined(options.given, 30)}."
    if options.max_size is not None:
        yield f"The core was limited to {counted(options.max_size, 'column')}."
    if options.strategy == "beam":
        yield "The search for the core was a quick one, which proves nothing about what it missed."


def performance_cells(performance: dict[str, float]) -> list[list[str]]:
    """Return a line for each figure: its name in words, its value and that of a plain guess."""
    lines = []
    for key, name in _FIGURES.items():
        pair = [performance.get(each, math.nan) for each in (key, f"baseline_{key}")]
        if all(map(math.isfinite, pair)):
            texts = figures.numbers(pair) if key == "typical_error" else map(percent, pair)
            lines.append([name, *texts])
    return lines
