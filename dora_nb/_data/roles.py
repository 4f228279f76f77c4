"""Which columns are inputs, which are targets, and which describe the rows."""

from typing import Any

import numpy as np
import pandas as pd

from dora_nb._base.errors import DoraError
from dora_nb._base.positions import Positions


def find_roles(
    positions: Positions, targets: Any, include: Any, exclude: Any, counts: int | None = None
) -> tuple[list[int], list[int]]:
    """Return the positions of the inputs and of the targets, which by default are the inputs.

    The column at the position `counts` is neither.
    """
    everything = range(len(positions.labels))
    chosen = everything if include is None else positions.find_all(include, "in include")
    left_out = {counts, *(() if exclude is None else positions.find_all(exclude, "in exclude"))}
    inputs = [position for position in chosen if position not in left_out]
    if targets is None:
        return inputs, inputs
    wanted = positions.find_all(targets, "in targets")
    if counts is not None and counts in wanted:
        raise DoraError(
            f"Column {positions.labels[counts]!r} is named in counts, so it cannot be a target too."
        )
    return inputs, wanted


def find_named(positions: Positions, option: str, given: Any) -> list[int]:
    """Return the positions of the columns that one of the `ROW_OPTIONS` names."""
    if given is None:
        return []
    is_array = isinstance(given, pd.Series | np.ndarray)
    if isinstance(given, pd.DataFrame) or (is_array and not all(x in positions for x in given)):
        raise DoraError(
            f"{option} takes the label of a column, not its values. Put them in the table, as in "
            f"data.assign(name=values), and pass {option}='name'."
        )
    found = positions.find_all(given, f"named in {option}")
    if option != "unit" and len(found) > 1:
        raise DoraError(f"{option} names one column, not {len(found)}. Combine them into one.")
    return found


def find_counts(positions: Positions, counts: Any) -> int | None:
    """Return the position of the column that ``counts`` names, if it names one."""
    return next(iter(find_named(positions, "counts", counts)), None)
