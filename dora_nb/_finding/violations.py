"""The values that break dependencies, and what their groups suggest instead."""

from collections.abc import Hashable, Iterable

import numpy as np
import pandas as pd

from dora_nb._data.decoding import class_values, original
from dora_nb._finding.scored_set import ScoredSet

_FIELDS = {
    "row": object,
    "column": object,
    "value": object,
    "suggested": object,
    "determinant": object,
    "support": np.int64,
    "confidence": np.float64,
    "broken": np.int64,
    "upheld": np.int64,
}


def violation_frame(by_target: Iterable[Iterable[ScoredSet]]) -> pd.DataFrame:
    """Return a row for each value that breaks a rule, the likeliest errors first.

    Each item holds one or more sets for one target, the best first.
    """
    frames = [frame for frame in map(_of_target, by_target) if len(frame)]
    if not frames:
        return pd.DataFrame({name: pd.Series(dtype=kind) for name, kind in _FIELDS.items()})
    found = pd.concat(frames)
    doubt = found["upheld"] / (found["broken"] + found["upheld"])
    order = np.lexsort((-found["lead"], doubt))
    return found.take(order)[list(_FIELDS)].reset_index(drop=True)


def _of_target(sets: Iterable[ScoredSet]) -> pd.DataFrame:
    """Give each row the suggestion of the group in which it *leads* the row's value the most.

    The lead is the difference in rows over the group's rows + 2, so a small group counts less.
    """
    labels: list[tuple[Hashable, ...]] = []
    for scored in sets:
        table, groups = scored.table, scored.contingency
        if not labels:
            lead = np.full(table.n_rows, -1.0)
            source, suggested, support, hits, broken, upheld = np.zeros((6, table.n_rows), np.int64)
        classes, group = table.target, groups.group
        cells = groups.cell_group * classes.arity + groups.cell_class
        alike = groups.cell_count[cells.searchsorted(group * classes.arity + classes.codes)]
        breaks = classes.codes != groups.predicted[group]
        broken += breaks
        upheld += ~breaks & (alike > 1)
        margin = (groups.hits[group] - alike) / (groups.sizes[group] + 2)
        rows = np.flatnonzero(breaks & (margin > lead))
        lead[rows], source[rows] = margin[rows], len(labels)
        suggested[rows] = groups.predicted[group[rows]]
        support[rows], hits[rows] = groups.sizes[group[rows]], groups.hits[group[rows]]
        labels.append(scored.labels)

    rows, values = np.flatnonzero(broken), class_values(table)
    given = original(table, table.target) if len(table.target_parts) == 1 else None
    index = pd.Index(table.rows) if table.frame is None else table.frame.index.take(table.rows)
    fields = {
        "row": index.take(rows).tolist(),
        "column": [table.target.label] * len(rows),
        "value": (values.take(classes.codes[rows]) if given is None else given.take(rows)).tolist(),
        "suggested": values.take(suggested[rows]).tolist(),
        "determinant": [labels[number] for number in source[rows]],
        "support": support[rows],
        "confidence": hits[rows] / support[rows],
        "broken": broken[rows],
        "upheld": upheld[rows],
    }
    typed = {name: pd.Series(fields[name], dtype=kind) for name, kind in _FIELDS.items()}
    return pd.DataFrame(typed | {"lead": pd.Series(lead[rows])})
