"""Inputs that the search counts, but that a finding does not try as drivers."""

from typing import Literal

import numpy as np

from dora_nb._data import CodedTable, Column
from dora_nb._data.likely_counts import is_named_as_survey_weight
from dora_nb._search.records import ColumnSet

Reason = Literal["looks like a weight", "looks like free text"]

# Free text has this number of words in its usual label, and this share of distinct labels.
_WORDS, _DISTINCT = 5, 0.5


def passed_over(table: CodedTable, given: ColumnSet) -> dict[int, Reason]:
    """Return the survey weights and the free texts, unless the user said how to treat them."""
    binning, found = table.arguments["binning"], dict[int, Reason]()
    chosen = {*table.labels(given), *(table.arguments["categorical"] or ())}
    chosen.update(binning if isinstance(binning, dict) else ())
    for number in table.candidates:
        column = table.inputs[number]
        if column.label in chosen:
            continue
        if _is_weight(table, column):
            found[number] = "looks like a weight"
        elif _is_free_text(column):
            found[number] = "looks like free text"
    return found


def _is_weight(table: CodedTable, column: Column) -> bool:
    if column.kind != "number" or column.missing:
        return False
    return column.label == table.likely_weights or is_named_as_survey_weight(column.label)


def _is_free_text(column: Column) -> bool:
    """Such a column seems to matter only because a text that was posted twice has one target."""
    if column.kind != "category" or column.distinct < _DISTINCT * (column.n_cases - column.missing):
        return False
    labels = column.levels[: column.distinct : max(1, column.distinct // 200)]
    return bool(np.median([len(label.split()) for label in labels]) >= _WORDS)
