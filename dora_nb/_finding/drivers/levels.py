"""The levels in which a column is shown: its values, or a few ranges of them."""

import itertools
from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Ints
from dora_nb._data import Column
from dora_nb._data.derived import Derived
from dora_nb._finding.fine_bins import roughness
from dora_nb._sets.conditions import Condition, value_count
from dora_nb._stats.additive.model import AdditiveModel
from dora_nb._stats.additive.terms import CurveTerm, ProductTerm, StepFactor, TableTerm

#: An ordered column with more values than this is shown in ranges.
MOST_VALUES = 12
#: A range has at least this number of rows, if the table allows it.
ROWS_PER_RANGE = 20
_MOST_RANGES = 8
# A curve's end gets a range of its own if it turns back there by this share of the curve's height,
_TURN = 0.15
# not counting this share of the rows at each end.
_TAIL = 0.01


class Levels(NamedTuple):
    """A condition for each level, and the level of each of the model's codes, the missing last."""

    conditions: list[Condition]
    of_code: Ints


def levels_of(column: Column, number: int, model: AdditiveModel) -> Levels:
    """Return the levels of a finely binned column, which has this number in the model."""
    of_code = _level_of_code(column, [*_turns(model, number), *_steps(model, number)])
    ends = np.flatnonzero(np.diff(of_code[: column.arity], append=-1)) + 1
    ranges = itertools.starmap(range, itertools.pairwise([0, *ends]))
    return Levels([Condition.of(column, codes) for codes in ranges], of_code)


def _level_of_code(column: Column, steps: list[int]) -> Ints:
    """Cut an ordered column at some steps, and then halve its largest range at a round number."""
    count = value_count(column)
    is_few = count <= MOST_VALUES or isinstance(column.label, Derived)
    if not column.is_ordered or is_few or column.method == "cuts":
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


def _turns(model: AdditiveModel, number: int) -> list[int]:
    """Return a cut near each end at which a curve turns back. Even ranges could hide that."""
    curves = [t for t in model.terms_with(number) if isinstance(t, CurveTerm)]
    if not curves or len(model.fit.y) > 1:
        return []
    up_to = model.inputs.sizes(number)[:-1].cumsum()
    first, last = up_to.searchsorted(np.array([_TAIL, 1 - _TAIL]) * up_to[-1])
    heights = (model.coefficients(curves[0]) @ curves[0].by_code)[0, first : last + 1]
    rising, cuts = heights * np.sign(heights[-1] - heights[0]), []
    if rising.max() - rising[-1] > _TURN * np.ptp(rising):
        cuts.append(np.flatnonzero(rising >= (rising.max() + rising[-1]) / 2)[-1] + 1)
    if rising[0] - rising.min() > _TURN * np.ptp(rising):
        cuts.append(np.flatnonzero(rising <= (rising.min() + rising[0]) / 2)[0])
    return [int(first + cut) for cut in cuts]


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
