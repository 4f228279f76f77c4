"""The dependencies on one column that a list lacks only because its gaps count as a value."""

import math

import numpy as np

from dora_nb._data.unbinned import UnbinnedTable
from dora_nb._search.minimal.levels import Miner
from dora_nb._search.minimal.options import Threshold
from dora_nb._search.minimal.tasks import Hits, question_about

# Fewer rows than this, beyond the first of each group, may well agree by accident.
_LEAST_SPARE_ROWS = 10


def hidden_by_gaps(
    table: UnbinnedTable, listed: Hits, threshold: Threshold
) -> list[tuple[int, int]]:
    """Return each column and target that ``missing_equal=False`` would add, the best first."""
    columns = table.columns
    with_gaps = [number for number in table.varying(table.inputs) if columns[number].missing]
    if not table.missing_equal or not with_gaps:
        return []
    question = question_about(
        columns, table.with_lone_gaps(), table.varying(table.targets), threshold
    )
    miner = Miner(question, with_gaps, max_size=1)
    miner.run(math.inf, 1, None, lambda _done, _total: None)
    is_single = (listed.sets >= 0).sum(axis=1) == 1
    known = set(zip(listed.sets[is_single, 0], listed.targets[is_single], strict=True))

    hidden, hits = [], miner.hits()
    for (number,), target, groups in zip(hits.sets, hits.targets, hits.groups, strict=True):
        column, spare_rows = columns[number], table.n_cases - groups
        is_tested = spare_rows >= max(_LEAST_SPARE_ROWS, 0.1 * (table.n_cases - column.missing))
        if is_tested and (number, target) not in known:
            has_value = column.codes < column.arity - 1
            counts = None if column.counts is None else column.counts[has_value]
            class_sizes = np.bincount(columns[target].codes[has_value], counts)
            if class_sizes.sum() - class_sizes.max() >= _LEAST_SPARE_ROWS:
                hidden.append((int(number), int(target)))
    return hidden
