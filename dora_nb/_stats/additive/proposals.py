"""Propose what a model may be missing: steps, rules and interactions.

All here is a quick guess from the residuals, on a long table from those of a sample.
`selection.py` tests each proposal properly, on all rows.
"""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from dora_nb._base.arrays import Floats
from dora_nb._stats.additive.model import AdditiveModel
from dora_nb._stats.additive.rows import LEAST_ROWS
from dora_nb._stats.additive.screening import Leftover
from dora_nb._stats.additive.terms import (
    Factor,
    ProductTerm,
    StepFactor,
    TableTerm,
    log_splits,
)
from dora_nb._stats.splitting import best_contrast

MOST_FACTORS = 4
# Pairs are screened with steps at these quantiles, and for this number of a category's values.
_QUANTILES, _COMMON_VALUES = (0.07, 0.25, 0.5, 0.75, 0.93), 6
# A guess is followed up if its χ² statistic is at least this; in a round, this number of them.
_PROMISING, _GUESSES = 7.0, 12
# The screen writes out the factors' values for this number of rows at a time.
_SCREENED_ROWS = 2048


class Proposer:
    """Proposes products for one table. `look_at` tells it what the model gets wrong."""

    def __init__(self, model: AdditiveModel) -> None:
        self._all_rows, self._inputs, self._main_terms = (
            model.inputs,
            model.sample,
            model.main_terms,
        )
        self._factors: dict[int, list[Factor]] = {}

    def look_at(self, leftover: Leftover) -> None:
        _, self._residuals, self._variances = leftover

    def steps(self, columns: Sequence[int]) -> Iterator[ProductTerm]:
        """Yield the best threshold of each ordered column, for a jump that a curve smooths over."""
        for column in columns:
            own = self._inputs.columns[column]
            if own.is_ordered and own.n_values > 4:
                found = [self._best_step(column, [], k) for k in range(len(self._residuals))]
                gain, step = max(found, key=lambda each: each[0])
                if step is not None and gain > 1:
                    yield ProductTerm((step,))

    def interactions(
        self, drivers: Sequence[int], others: Sequence[int], known: Sequence[ProductTerm]
    ) -> Iterator[list[ProductTerm]]:
        """Yield a driver's factor, or a known product, times a factor of one more column.

        Each item holds the variants of one guess, of which the best is to be kept.
        """
        if not drivers:
            return
        factors = [each for column in (*drivers, *others) for each in self._screened(column)]
        n_own = sum(len(self._screened(column)) for column in drivers)
        longer = list(dict.fromkeys(each for product in known for each in _parents(product)))
        parents = [ProductTerm((factor,)) for factor in factors[:n_own]] + longer
        statistics, outputs = self._screen([*drivers, *others], n_own, longer)

        tried: set[frozenset[int]] = set()
        for flat in np.argsort(-statistics, axis=None)[: 60 * _GUESSES]:
            at = np.unravel_index(flat, statistics.shape)
            if statistics[at] < _PROMISING or len(tried) == _GUESSES:
                break
            parent, factor = parents[at[0]], factors[at[1]]
            key = frozenset([*parent.columns, factor.column])
            if factor.column not in parent.columns and key not in tried:
                tried.add(key)
                yield self.variants([*parent.factors, factor], int(outputs[at]))

    def from_table(self, table: TableTerm) -> Iterator[list[ProductTerm]]:
        """Yield the rule for a table's most surprising cell, and the parity of its steps."""
        features = table.features(self._inputs)
        noise = features.sums(self._variances).clip(1e-300)
        surprise = np.square(features.sums(self._residuals)) / noise
        output, cell = np.unravel_index(surprise.argmax(), surprise.shape)
        sides = zip(table.columns, table.bins, table.cells[cell], strict=True)
        steps = [StepFactor.of(column, bins == code) for column, bins, code in sides]
        if len(steps) <= MOST_FACTORS:
            yield [ProductTerm.of(self._polished(steps, int(output)))]
            signed = [replace(step, otherwise=-1.0) for step in steps]
            yield [ProductTerm.of(self._polished(signed, int(output)))]

    def variants(self, factors: Sequence[Factor], output: int) -> list[ProductTerm]:
        """Return a product with its steps moved to their best places, then facing either way."""
        is_pair = len(factors) == 2
        polished = self._polished(_signed(factors) if is_pair else factors, output)
        choices: list[list[Factor]] = []
        for index, factor in enumerate(polished):
            if isinstance(factor, StepFactor) and (is_pair or index == len(polished) - 1):
                plain = replace(factor, otherwise=0.0)
                choices.append([plain, plain.flipped()])
            else:
                choices.append([factor])
        each_variant = [polished, *itertools.product(*choices), _signed(polished)]
        return list(dict.fromkeys(map(ProductTerm.of, each_variant)))

    def moved(self, product: ProductTerm, output: int) -> ProductTerm:
        """Return a product with each step moved to its best place, given the others."""
        return ProductTerm.of(self._polished(product.factors, output))

    def _polished(self, factors: Sequence[Factor], output: int) -> list[Factor]:
        factors, settled = list(factors), set[int]()
        for index in [*reversed(range(len(factors)))] * 2:
            old = factors[index]
            if not isinstance(old, StepFactor) or index in settled:
                continue
            _, step = self._best_step(old.column, [*factors[:index], *factors[index + 1 :]], output)
            if step is not None:
                sizes = self._inputs.sizes(old.column)
                agreement = sizes @ (step.mask * (old.mask - sizes @ old.mask / sizes.sum()))
                step = replace(step if agreement >= 0 else step.flipped(), otherwise=old.otherwise)
                if step != old:  # The other steps may now have better places.
                    factors[index], settled = step, set()
            settled.add(index)
        return factors

    def _best_step(
        self, column: int, rest: Sequence[Factor], output: int
    ) -> tuple[float, StepFactor | None]:
        """Return the χ² and the split of a column across which `rest` acts most differently."""
        inputs, own = self._inputs, self._inputs.columns[column]
        values = ProductTerm(tuple(rest)).features(inputs).values()[0]
        lines = np.empty((3, len(values)))
        np.multiply(values * values, self._variances[output], lines[0])
        np.multiply(values, self._residuals[output], lines[1])
        np.multiply(values != 0, inputs.frequencies()[0], lines[2])
        weights, totals, rows = inputs.sums(column, lines)
        split = best_contrast(weights, totals, rows, LEAST_ROWS, is_ordered=own.is_ordered)
        if split is None:
            return 0.0, None
        # Categories can be grouped in very many ways.
        gain = split.worth - (0 if own.is_ordered else 2 * log_splits(own, split.mask))
        return (gain, StepFactor.of(column, split.mask)) if gain > 0 else (0.0, None)

    def _screen(
        self, columns: Sequence[int], n_own: int, longer: Sequence[ProductTerm]
    ) -> tuple[Floats, Floats]:
        """Return the χ² of each parent times each factor, and the output in which it is highest.

        The parents are the first `n_own` of the columns' factors, and then the `longer` products.
        Each factor is centred within its parent's rows, which takes out most of what the model
        has already. So are the parents that are single factors.
        """
        inputs, outputs = self._inputs, len(self._residuals)
        # Every variance is scaled alike, so that float32 can hold it.
        unit = float(self._variances.mean())
        all_residuals = (self._residuals / np.sqrt(unit)).astype(np.float32)
        all_variances = (self._variances / unit).astype(np.float32)
        tables = [np.concatenate([f.by_code for f in self._screened(c)]) for c in columns]
        weights = [inputs.sums(column, self._variances) for column in columns]
        centres = np.hstack(
            [w @ t.T / w.sum() * outputs for w, t in zip(weights, tables, strict=True)]
        )
        by_code = [np.ascontiguousarray(table.T, np.float32) for table in tables]
        longer_values = np.empty((len(longer), inputs.rows.count), np.float32)
        for line, product in zip(longer_values, longer, strict=True):
            line[:] = product.features(inputs).values()[0]

        n_factors = centres.shape[1]
        # A step is its own square, so only the slopes need theirs.
        (slopes,) = np.nonzero(
            np.hstack([(table * table != table).any(axis=1) for table in tables])
        )
        signal = np.zeros((outputs, n_own + len(longer), n_factors + 1))
        noise = np.zeros((outputs, n_own + len(longer), n_factors + 1 + len(slopes)))
        for start in range(0, inputs.rows.count, _SCREENED_ROWS):
            rows = slice(start, start + _SCREENED_ROWS)
            each = [t.take(inputs.codes(c)[rows], 0) for c, t in zip(columns, by_code, strict=True)]
            factors = np.hstack([np.ones((len(each[0]), 1), np.float32), *each])
            with_squares = np.hstack([factors, np.square(factors[:, 1 + slopes])])
            for output in range(outputs):
                centred = factors[:, 1 : n_own + 1] - centres[output, :n_own].astype(np.float32)
                parents = np.vstack([centred.T, longer_values[:, rows]])
                signal[output] += (parents * all_residuals[output, rows]) @ factors
                noise[output] += (np.square(parents) * all_variances[output, rows]) @ with_squares
        totals = noise[:, :, :1].clip(1e-12)
        means = noise[:, :, 1 : n_factors + 1] / totals
        sums = signal[:, :, 1:] - means * signal[:, :, :1]
        squares = noise[:, :, 1 : n_factors + 1].copy()
        squares[:, :, slopes] = noise[:, :, n_factors + 1 :]
        spread = squares - totals * np.square(means)
        # One case's worth of variance keeps tiny cells from looking promising.
        one_case = inputs.rows.count / inputs.rows.n_cases
        statistics = np.square(sums) / (spread.clip(0) + one_case + 1e-4 * totals)
        return statistics.max(axis=0), statistics.argmax(axis=0)

    def _screened(self, column: int) -> list[Factor]:
        """Return the few factors that stand for a column in the screen."""
        if column not in self._factors:
            sizes = self._all_rows.sizes(column)
            codes = np.arange(len(sizes))
            factors: list[Factor] = [*self._main_terms.slopes(column)]
            if factors:
                below = sizes[:-1].cumsum() / sizes[:-1].sum()
                lasts = np.unique(below.searchsorted(_QUANTILES).clip(max=len(sizes) - 3))
                factors += [StepFactor.of(column, codes <= last) for last in lasts]
                singled_out = codes[-1:][sizes[-1:] >= LEAST_ROWS]
            else:
                count = min(_COMMON_VALUES, np.count_nonzero(sizes))
                singled_out = np.argsort(-sizes, kind="stable")[: 1 if count == 2 else count]
            self._factors[column] = factors + [
                StepFactor.of(column, codes == c) for c in singled_out
            ]
        return self._factors[column]


def _signed(factors: Sequence[Factor]) -> list[Factor]:
    """Return the factors with each step going from −1 to 1."""
    return [replace(f, otherwise=-1.0) if isinstance(f, StepFactor) else f for f in factors]


def _parents(product: ProductTerm) -> Iterator[ProductTerm]:
    """Yield the products that one more factor could narrow: this one, and a rule's siblings."""
    if not 1 < len(product.factors) < MOST_FACTORS:
        return
    yield product
    for index, factor in enumerate(product.factors):
        if isinstance(factor, StepFactor) and factor.otherwise == 0:
            factors = [*product.factors[:index], factor.flipped(), *product.factors[index + 1 :]]
            yield ProductTerm(tuple(factors))
