"""Chooses the view that an explorer opens on, from the table alone and before any search."""

import math

import numpy as np

from dora_nb._api.facade import unwrap
from dora_nb._api.search import Search
from dora_nb._data import Column
from dora_nb._search.engine import Engine
from dora_nb._search.frontier import count_sets
from dora_nb._widget.messages import View

# The rows, summed over the sets that are scored, that each exact strategy needs a few seconds for.
_WORK_TO_WATCH = {"fast": 4e9, "paper": 5e7}


def opening_view(search: Search, *, is_slowed: bool) -> View:
    """Return "search" if there will be something to watch.

    `is_slowed` is true if the search opens paused, or at a pace.
    """
    engine = unwrap(search)
    if search.done:
        return "answer"
    is_long = _likely_work(engine) >= _WORK_TO_WATCH.get(engine.options.strategy, math.inf)
    return "search" if is_slowed or is_long else "answer"


def _likely_work(engine: Engine) -> int:
    """Count the rows of all sets that are too small to be pruned.

    The bounds begin to prune at about the size at which a set's groups hold one row of each class.
    """
    table, state = engine.table, engine.state
    entropy = np.mean([_entropy(table.inputs[number]) for number in state.candidates])
    size = round(math.log(table.n_cases / table.target.arity) / entropy) if entropy else 0
    size = min(max(size, 1), state.max_size - len(state.given))
    return table.n_rows * count_sets(state.root.tail.bit_count(), size)


def _entropy(column: Column) -> float:
    shares = column.sizes[column.sizes > 0] / column.sizes.sum()
    return float(-shares @ np.log(shares))
