"""A term with one of its columns replaced by another that says nearly the same.

A near-copy of a driver may come into the model through an interaction that the driver would have
served as well. It is a driver only if it adds something beside that substitute.
"""

from collections.abc import Callable, Sequence

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._stats.additive.terms import Curve, Factor, Input, Inputs, Product, Step, Table
from dora_nb._stats.splitting import split_orders

# A substitute accounts for this share of the variance of what it replaces.
_ALIKE = 0.8


def substitute(
    term: Product | Table,
    column: int,
    others: Sequence[int],
    inputs: Inputs,
    main_term: Callable[[int], Curve | Table],
) -> Product | Table | None:
    """Return a term with the most similar of some other columns in place of one, if any is."""
    if isinstance(term, Product):
        factors = list(term.factors)
        for index, factor in enumerate(factors):
            if factor.column == column:
                mimic = _mimic(factor, others, inputs, main_term)
                if mimic is None:
                    return None
                factors[index] = mimic
        return Product.of(factors)
    place = term.columns.index(column)
    codes = term.bins[place][inputs[column].codes]
    most_wrong = (1 - _ALIKE) / 2 * (1 - np.bincount(codes).max() / len(codes))
    for other in others:
        if other not in term.columns:
            bins = _commonest(codes, inputs[other])
            if np.mean(bins[inputs[other].codes] != codes) < most_wrong:
                columns, all_bins = list(term.columns), list(term.bins)
                columns[place], all_bins[place] = other, bins
                return Table.of(columns, all_bins, inputs)
    return None


def _mimic(
    factor: Factor, others: Sequence[int], inputs: Inputs, main_term: Callable[[int], Curve | Table]
) -> Factor | None:
    wanted, best, most_alike = factor.values(inputs)[0], None, _ALIKE
    wanted = wanted - wanted.mean()
    for other in others:
        main = main_term(other)
        rivals: list[Factor] = [*_best_steps(other, inputs[other], wanted)]
        if isinstance(main, Curve) and isinstance(factor, Curve):
            rivals += Curve.slopes(main, inputs)
        for rival in rivals:
            values = rival.values(inputs)[0]
            covariance = float(wanted @ values)
            alike = covariance**2 / max(len(values) * values.var() * (wanted @ wanted), 1e-300)
            if alike > most_alike:
                if isinstance(rival, Step):
                    otherwise = factor.otherwise if isinstance(factor, Step) else -1.0
                    rival = Step.of(other, rival.mask if covariance > 0 else ~rival.mask, otherwise)
                best, most_alike = rival, alike
    return best


def _best_steps(column: int, own: Input, centred: Floats) -> list[Step]:
    """Return the split of a column that parts some centred values best, for each of its orders."""
    sums, sizes, steps = own.sums(centred), own.sums(), []
    for order in split_orders(sums, sizes, is_ordered=own.numbers is not None):
        first, rows = sums[order].cumsum()[:-1], sizes[order].cumsum()[:-1]
        if len(first):
            mask = np.zeros(len(sizes), np.bool_)
            mask[order[: (first**2 / (rows * (sizes.sum() - rows)).clip(1)).argmax() + 1]] = True
            steps.append(Step.of(column, mask))
    return steps


def _commonest(codes: Ints, other: Input) -> Ints:
    """Return the commonest of some codes among the rows of each of another column's codes."""
    width = int(codes.max()) + 1
    cells = np.bincount(other.codes * width + codes, minlength=(other.n_values + 1) * width)
    return np.asarray(cells.reshape(-1, width).argmax(axis=1))
