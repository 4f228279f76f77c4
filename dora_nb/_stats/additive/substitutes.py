"""A term with one of its columns replaced by another that says nearly the same.

A near-copy of a driver may come into the model through an interaction that the driver would have
served as well. It is a driver only if it adds something beside that substitute.
"""

from collections.abc import Sequence

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._stats.additive.inputs import Inputs
from dora_nb._stats.additive.main_terms import MainTerms
from dora_nb._stats.additive.rows import LEAST_ROWS
from dora_nb._stats.additive.terms import (
    CurveTerm,
    Factor,
    ProductTerm,
    StepFactor,
    TableTerm,
)
from dora_nb._stats.splitting import best_contrast

# A substitute accounts for this share of the variance of what it replaces.
_ALIKE = 0.8


def substitute(
    term: ProductTerm | TableTerm,
    column: int,
    others: Sequence[int],
    inputs: Inputs,
    main_terms: MainTerms,
) -> ProductTerm | TableTerm | None:
    """Return a term with the most similar of some other columns in place of one, if any is."""
    if isinstance(term, ProductTerm):
        factors = list(term.factors)
        for index, factor in enumerate(factors):
            if factor.column == column:
                mimic = _mimic(factor, others, inputs, main_terms)
                if mimic is None:
                    return None
                factors[index] = mimic
        return ProductTerm.of(factors)
    place, rows = term.columns.index(column), inputs.rows
    codes = term.bins[place][inputs.codes(column)]
    most_wrong = (1 - _ALIKE) / 2 * (rows.total_mass - np.bincount(codes, rows.mass).max())
    for other in others:
        if other not in term.columns:
            bins = _likeliest(codes, other, inputs)
            if rows.total((bins[inputs.codes(other)] != codes).astype(np.float64)) < most_wrong:
                columns, all_bins = list(term.columns), list(term.bins)
                columns[place], all_bins[place] = other, bins
                return TableTerm.of(columns, all_bins, inputs)
    return None


def _mimic(
    factor: Factor, others: Sequence[int], inputs: Inputs, main_terms: MainTerms
) -> Factor | None:
    wanted = ProductTerm((factor,)).features(inputs).values()
    wanted = wanted - inputs.rows.mean(wanted)
    weighted = inputs.rows.weighted(wanted)
    best, most_explained = None, _ALIKE * float(np.vdot(weighted, wanted))
    for other in others:
        totals, masses = inputs.sums(other, weighted)[0], inputs.masses(other)
        if totals @ (totals / masses.clip(1e-300)) <= most_explained:  # No function of it is alike.
            continue
        rivals: list[Factor] = [*main_terms.slopes(other)] if isinstance(factor, CurveTerm) else []
        is_ordered = inputs.columns[other].is_ordered
        if split := best_contrast(
            masses, totals, inputs.sizes(other), LEAST_ROWS, is_ordered=is_ordered
        ):
            mask = split.mask if totals @ split.mask > 0 else ~split.mask
            otherwise = factor.otherwise if isinstance(factor, StepFactor) else -1.0
            rivals.append(StepFactor.of(other, mask, otherwise))
        for rival in rivals:
            if (explained := _explained(rival.by_code[0], totals, masses)) > most_explained:
                best, most_explained = rival, explained
    return best


def _explained(by_code: Floats, totals: Floats, masses: Floats) -> float:
    """Return the sum of squares that a function of the codes explains of some centred values."""
    centred = by_code - masses @ by_code / masses.sum()
    return float(totals @ centred) ** 2 / max(float(masses @ np.square(centred)), 1e-300)


def _likeliest(codes: Ints, other: int, inputs: Inputs) -> Ints:
    """Return, for each of another column's codes, the commonest of some codes among its rows.

    An ordered column's bins must be ranges. So they take the codes in turn, in the order of their
    rows' mean place, and each gets as many rows as its code has.
    """
    own, mass = inputs.codes(other).astype(np.int64), inputs.rows.mass
    width, count = int(codes.max()) + 1, inputs.columns[other].n_values
    keys, places = np.unique(own * width + codes, return_inverse=True)
    sizes, bins = np.bincount(places, mass), np.zeros(count + 1, np.int64)
    own, codes = np.divmod(keys, width)
    commonest_last = sizes.argsort(kind="stable")
    bins[own[commonest_last]] = codes[commonest_last]
    if inputs.columns[other].is_ordered:
        sizes = sizes * (own < count)
        code_sizes, bin_sizes = np.bincount(codes, sizes), np.bincount(own, sizes, count + 1)
        in_turn = np.argsort(np.bincount(codes, sizes * own) / code_sizes.clip(1e-300))
        middles = (bin_sizes.cumsum() - bin_sizes / 2)[:count]
        bins[:count] = in_turn[code_sizes[in_turn].cumsum()[:-1].searchsorted(middles, "right")]
    return bins
