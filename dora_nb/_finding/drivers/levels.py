"""The levels in which a column is shown: its values, or a few ranges of them."""

import itertools
from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Ints
from dora_nb._data import Column
from dora_nb._finding.fine_bins import roughness
from dora_nb._sets.conditions import Condition, value_count
from dora_nb._stats.additive.model import AdditiveModel
from dora_nb._stats.additive.terms import ProductTerm, StepFactor, TableTerm

#: An ordered column with more values than this is shown in ranges.
MOST_VALUES = 12
#: A range has at least this number of rows, if the table allows it.
ROWS_PER_RANGE = 20
_MOST_RANGES = 8


class Levels(NamedTuple):
    """A condition for each level, and the level of each of the model's codes, the missing last."""

    conditions: list[Condition]
    of_code: Ints


def levels_of(column: Column, number: int, model: AdditiveModel) -> Levels:
    """Return the levels of a finely binned column, which has this number in the model."""
    of_code = _level_of_code(column, _steps(model, number))
    ends = np.flatnonzero(np.diff(of_code[: column.arity], append=-1)) + 1
    ranges = itertools.starmap(range, itertools.pairwise([0, *ends]))
    return Levels([Condition.of(column, codes) for codes in ranges], of_code)


def _level_of_code(column: Column, steps: list[int]) -> Ints:
    """Cut an ordered column at some steps, and then halve its largest range at a round number."""
    count = value_count(column)
    if not column.is_ordered or count <= MOST_VALUES or column.method == "cuts":
        return np.arange(count + 1)
    before = np.append(0, column.sizes[:count].cumsum())
    least = min(ROWS_PER_RANGE, before[-1] // 4)
    edges = [0, count]
    for edge in steps[: _MOST_RANGES // 2]:
        if np.abs(before[edges] - before[edge]).min() >= least:
            edges = sorted({*edges, edge})
    costs = roughness(column)
    while len(edges) <= _MOST_RANGES:
        best = 0.0, 0
        for start, stop in itertools.pairwise(edges):
            inner = np.arange(start + 1, stop)
            smaller = np.minimum(before[inner] - before[start], before[stop] - before[inner])
            if len(inner) and smaller.max() >= least:
                even = inner[smaller >= max(least, 0.6 * smaller.max())]
                best = max(best, (float(smaller.max()), int(even[costs[even - 1].argmin()])))
        if not best[1]:
            break
        edges = sorted([*edges, best[1]])
    return np.searchsorted(edges, np.arange(count + 1), "right") - 1


def _steps(model: AdditiveModel, number: int) -> list[int]:
    """Return the first narrow bin above each cut that an interaction makes in a column."""
    codings: list[Ints] = []
    for term in model.interactions:
        if isinstance(term, ProductTerm):
            steps = [f for f in term.factors if isinstance(f, StepFactor) and f.column == number]
            codings += [step.mask.astype(np.int64) for step in steps]
        elif isinstance(term, TableTerm) and number in term.columns:
            codings.append(term.bins[term.columns.index(number)])
    return [int(at) + 1 for codes in codings for at in np.flatnonzero(np.diff(codes[:-1]))]
