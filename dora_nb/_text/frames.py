"""A contingency table, its rule, exceptions, neighbours and segments as DataFrames."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.wording import dtype_for
from dora_nb._data import CodedTable
from dora_nb._data.counts import first_copies
from dora_nb._data.decoding import class_values, target_numbers
from dora_nb._finding.segments.of_a_set import Segment
from dora_nb._sets.neighbours import scores_with, scores_without
from dora_nb._sets.scored_set import ScoredSet
from dora_nb._stats.contingency import Contingency
from dora_nb._stats.moments import mean
from dora_nb._text.conditions import all_of
from dora_nb._text.table_page import (
    Page,
    Sort,
    class_labels,
    group_values,
    level_names,
    remainder,
    sorted_groups,
)

_DENSE_CELLS = 2_000_000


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
    groups = sorted_groups(contingency, sort)
    sizes, hits = contingency.sizes[groups], contingency.hits[groups]
    return pd.DataFrame(
        {
            "predicted": level_names(contingency.target, contingency.predicted[groups]),
            "support": sizes,
            "confidence": hits / sizes,
            "exceptions": sizes - hits,
            "share": contingency.shares[groups],
        },
        index=_group_index(contingency, groups),
    )


def exception_frame(contingency: Contingency, table: CodedTable) -> pd.DataFrame:
    """Return the rows that break the rule: as given or, failing the frame, as coded.

    With ``counts``, a row is listed once, with its count.
    """
    rows = first_copies(table.rows, contingency.exceptions())
    positions = np.asarray(table.rows)[rows]
    if table.frame is not None:
        return table.frame.take(positions)
    columns = [*table.inputs, table.target]
    frame = pd.DataFrame(
        {i: level_names(column, column.codes[rows]) for i, column in enumerate(columns)},
        index=positions,
    )
    labels = [column.label for column in columns]
    if (counts := table.row_options.get("counts")) is not None:
        frame[len(labels)] = table.counts_as_given()[positions]
        labels.append(counts)
    frame.columns = pd.Index(labels, dtype=dtype_for(labels), tupleize_cols=False)
    return frame


def _group_index(
    contingency: Contingency, groups: Ints, extra: Sequence[str] = ()
) -> "pd.Index[Any]":
    first, *others = group_values(contingency, groups) or [["all rows"]]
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


def segment_frame(
    table: CodedTable, segments: Sequence[Segment], masses: Ints | Floats | None
) -> pd.DataFrame:
    """Return a row for each segment, with the target's mean in it if that is a number.

    `masses` say what each row of the table counts for in that mean.
    """
    rows = [[all_of(each.conditions), each.rows, each.rate, each.lift] for each in segments]
    frame = pd.DataFrame(rows, columns=["condition", "rows", "rate", "lift"])
    values = class_values(table).take([each.code for each in segments]).tolist()
    frame.insert(0, "value", pd.Series(values, dtype=dtype_for(values)))
    if (numbers := target_numbers(table)) is not None:
        inside = (each.holds() for each in segments)
        frame["mean"] = [mean(numbers[i], None if masses is None else masses[i]) for i in inside]
    return frame


def contributions_frame(scored: ScoredSet) -> pd.DataFrame:
    """Return the score without each column, the most missed first."""
    pairs = scores_without(scored)
    losses = [scored.scores.score - score for _, score in pairs]
    return _ranked(pairs, "score_without", losses, "loss")


def additions_frame(scored: ScoredSet) -> pd.DataFrame:
    """Return the score with each of the other columns added, the best first."""
    pairs = scores_with(scored)
    gains = [score - scored.scores.score for _, score in pairs]
    return _ranked(pairs, "score_with", gains, "gain")


def _ranked(
    pairs: list[tuple[Hashable, float]], score_name: str, changes: list[float], change_name: str
) -> pd.DataFrame:
    change = np.where(np.abs(changes) < 1e-12, 0.0, changes)
    frame = pd.DataFrame(
        {
            "column": pd.Series([label for label, _ in pairs], dtype=object),
            score_name: np.array([score for _, score in pairs]),
            change_name: change,
        }
    )
    return frame.take(np.argsort(-change.round(12), kind="stable")).reset_index(drop=True)
