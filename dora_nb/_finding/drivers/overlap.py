"""Whether any rows bear out an adjusted figure.

That figure gives every row one level of a column. If the rows which really have that level lie
only at one end of another driver, it is mostly about rows that do not occur.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dora_nb._base.arrays import Floats, Ints
from dora_nb._stats.additive.contributions import contribution
from dora_nb._stats.additive.model import AdditiveModel

# Another column's contribution is cut into this number of strata.
_STRATA = 5
# A level occurs in a stratum if it has this share of the rows that chance would give it there,
_LEAST_SHARE = 0.05
# and this number of them, or else a quarter as many as chance would give it.
_LEAST_ROWS = 5
# A level is borne out if it occurs in strata that hold this share of the table.
_ENOUGH = 0.7


class Tie(NamedTuple):
    """The column that another cannot be told apart from, and that other's levels it affects."""

    number: int
    levels: NDArray[np.bool_]


def tie_of(model: AdditiveModel, number: int, level_of_code: Ints, doubted: Ints) -> Tie | None:
    """Return the column that leaves one of some doubted levels least borne out, if one does."""
    levels = level_of_code[model.sample.codes(number)]
    # Rows count by how much a change of their score matters, so a rare event's few risky rows do.
    rows, fit, n_levels = model.sample.rows, model.fit, int(level_of_code.max()) + 1
    variances = fit.family.variances(fit.outcome.predictions_at(model.places))
    matters = rows.weighted(variances.sum(axis=0))
    covered = {}
    for other in model.columns:
        # An interaction of the two would sort the rows by this column's own levels.
        if terms := [term for term in model.terms_with(other) if number not in term.columns]:
            part = contribution(model, other, terms)
            covered[other] = _covered(rows.frequency, matters, levels, n_levels, part)
    worst = min(covered, key=lambda other: covered[other][doubted].min(), default=None)
    if worst is None or covered[worst][doubted].min() >= _ENOUGH:
        return None
    return Tie(worst, covered[worst] < _ENOUGH)


def _covered(
    cases: Floats | None, matters: Floats, levels: Ints, n_levels: int, part: Floats
) -> Floats:
    """Return for each level the share of `matters` in those strata of `part` where it occurs."""
    line = part[np.argmax(part.std(axis=1))]
    ranks = np.unique(line.round(9), return_inverse=True)[1]
    of_value = np.bincount(ranks, matters) / matters.sum()
    strata = (
        ((of_value.cumsum() - of_value / 2) * _STRATA).astype(np.intp).clip(max=_STRATA - 1)[ranks]
    )
    counts = np.bincount(levels * _STRATA + strata, cases, n_levels * _STRATA).reshape(-1, _STRATA)
    expected = counts.sum(axis=1, keepdims=True) * counts.sum(axis=0) / counts.sum()
    occurs = counts >= np.maximum(_LEAST_SHARE * expected, np.minimum(_LEAST_ROWS, expected / 4))
    return np.asarray(occurs @ np.bincount(strata, matters, _STRATA) / matters.sum())
