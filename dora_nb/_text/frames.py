"""A contingency table, its rule, its exceptions and its segments as DataFrames."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from dora_nb._base.arrays import Ints
from dora_nb._base.wording import counted
from dora_nb._data import CodedTable
from dora_nb._data.decoding import class_values, find_class, target_numbers
from dora_nb._finding.scored_set import ScoredSet
from dora_nb._finding.segments import Segmenter, default_classes
from dora_nb._stats.contingency import Contingency, Page, Sort, readable

_DENSE_CELLS = 2_000_000


def class_labels(contingency: Contingency, page: Page) -> list[str]:
    """Return one line of text for each column of a page."""
    return readable(contingency.target, page.classes) + remainder(page.other_classes, "value")


def table_frame(contingency: Contingency, page: Page, *, margins: bool) -> pd.DataFrame:
    """Return a page's counts, in sparse columns if there are too many cells to hold."""
    height, width = len(page.sizes), len(page.class_sizes)
    rows, columns, counts = page.cell_row, page.cell_column, page.cell_count
    extra_rows = remainder(page.other_groups, "group")
    header = class_labels(contingency, page)
    if margins:
        rows = np.append(rows, np.full(width, height))
        columns = np.append(columns, np.arange(width))
        counts = np.append(counts, page.class_sizes)
        height += 1
        extra_rows.append("(all)")
        header += ["(all)", "(share)"]

    if height * width <= _DENSE_CELLS:
        dense = np.zeros((height, width), np.int64)
        dense[rows, columns] = counts
        frame = pd.DataFrame(dense)
    else:
        frame = _sparse_frame(rows, columns, counts, height)
    if margins:
        totals = {
            width: np.append(page.sizes, page.sizes.sum()),
            width + 1: np.append(page.shares, page.shares.sum()),
        }
        frame = pd.concat([frame, pd.DataFrame(totals)], axis=1)
    frame.index = _group_index(contingency, page.groups, extra_rows)
    frame.columns = pd.Index(header, name=contingency.target.label)
    return frame


def rule_frame(contingency: Contingency, sort: Sort) -> pd.DataFrame:
    """Return each group's commonest class, with the evidence for it."""
    groups = contingency.ordered(sort)
    sizes, hits = contingency.sizes[groups], contingency.hits[groups]
    return pd.DataFrame(
        {
            "predicted": readable(contingency.target, contingency.predicted[groups]),
            "support": sizes,
            "confidence": hits / sizes,
            "exceptions": sizes - hits,
            "share": contingency.shares[groups],
        },
        index=_group_index(contingency, groups),
    )


def exception_frame(contingency: Contingency, table: CodedTable) -> pd.DataFrame:
    """Return the rows that break the rule: as given or, failing the frame, as coded."""
    rows = contingency.exceptions()
    positions = np.asarray(table.rows)[rows]
    if table.frame is not None:
        return table.frame.take(positions)
    columns = [*table.inputs, table.target]
    frame = pd.DataFrame(
        {i: readable(column, column.codes[rows]) for i, column in enumerate(columns)},
        index=positions,
    )
    frame.columns = pd.Index([column.label for column in columns], tupleize_cols=False)
    return frame


def remainder(number: int, noun: str) -> list[str]:
    """Return the label of the row or column that the rest is folded into, if there is one."""
    return [f"({counted(number, 'other ' + noun)})"] if number else []


def _group_index(
    contingency: Contingency, groups: Ints, extra: Sequence[str] = ()
) -> "pd.Index[Any]":
    first, *others = contingency.values(groups) or [["all rows"]]
    labels = [column.label for column in contingency.columns]
    if not others:
        return pd.Index([*first, *extra], name=labels[0] if labels else None)
    blanks = [""] * len(extra)
    return pd.MultiIndex.from_arrays(
        [[*first, *extra], *(values + blanks for values in others)], names=labels
    )


def _sparse_frame(rows: Ints, columns: Ints, counts: Ints, height: int) -> pd.DataFrame:
    """Build from the occupied cells alone, which pandas' own constructors need scipy for."""
    order = np.lexsort((rows, columns))
    by_column = np.split(order, np.flatnonzero(np.diff(columns[order])) + 1)
    arrays = (_sparse_column(counts[cells], rows[cells], height) for cells in by_column)
    return pd.DataFrame(dict(enumerate(arrays)), copy=False)


def _sparse_column(counts: Ints, rows: Ints, height: int) -> Any:
    array: Any = pd.arrays.SparseArray
    if hasattr(array, "from_indices"):  # Recent pandas, which deprecates the other way.
        return array.from_indices(counts, rows, height, fill_value=0)
    index = type(array([0]).sp_index)
    return array(counts, sparse_index=index(height, rows), fill_value=0)


def segment_frame(scored: ScoredSet, value: Any, k: int) -> pd.DataFrame:
    """Return the segments of one value of the target, or of its `default_classes` if None."""
    table, contingency = scored.table, scored.contingency
    classes, numbers = class_values(table), target_numbers(table)
    segmenter, rows = Segmenter(contingency), []
    labels = sorted(default_classes(contingency)) if value is None else [find_class(table, value)]
    for label in labels:
        found = [each for most in (True, False) for each in segmenter.best(label, k, most=most)]
        for segment in sorted(found, key=lambda each: -each.hits / each.rows):
            rate = segment.hits / segment.rows
            lift = rate * table.n_rows / contingency.class_sizes[label]
            inside = segment.groups[contingency.group]
            mean = [] if numbers is None else [numbers[inside].mean()]
            words = segmenter.words(segment, scored.strongest_first)
            rows.append([classes[label], words, segment.rows, rate, lift, *mean])
    names = ["value", "condition", "rows", "rate", "lift", *["mean"] * (numbers is not None)]
    return pd.DataFrame(rows, columns=names)
