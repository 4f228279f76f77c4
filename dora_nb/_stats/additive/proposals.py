"""Propose what a model may be missing: columns, steps, rules and interactions.

All here is a quick guess from the residuals. `selection.py` tests each proposal properly.
"""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from dora_nb._base.arrays import Floats
from dora_nb._stats.additive.model import AdditiveModel
from dora_nb._stats.additive.terms import (
    LEAST_ROWS,
    Curve,
    Factor,
    Product,
    Step,
    Table,
    log_splits,
)
from dora_nb._stats.splitting import split_orders
from dora_nb._stats.tails import log_chi_squared_tail

MOST_FACTORS = 4
# Pairs are screened with steps at these quantiles, and for so many of a category's values.
_QUANTILES, _COMMON_VALUES = (0.07, 0.25, 0.5, 0.75, 0.93), 6
# A guess is followed up if its χ² statistic is at least this.
_PROMISING = 7.0
# In a round, so many columns outside the model are tested, and so many interactions.
_TESTED_COLUMNS, _GUESSES = 60, 12


def most_promising(model: AdditiveModel, columns: list[int]) -> list[int]:
    """Return some columns or, of very many, those that follow a model's residuals most."""
    if len(columns) <= _TESTED_COLUMNS or model.changes is not None:
        return columns
    residuals, variances = model.fit.residuals, model.fit.variances

    def log_p(column: int) -> float:
        own = model.inputs[column]
        sums, noise = (np.array([own.sums(row) for row in each]) for each in (residuals, variances))
        if own.numbers is not None:  # Narrow bins would spread the signal too thinly.
            starts = np.unique(np.linspace(0, own.n_values, 5, dtype=int))
            sums, noise = (np.add.reduceat(each, starts, axis=1) for each in (sums, noise))
        statistic = float((np.square(sums) / noise.clip(1e-300)).sum())
        return log_chi_squared_tail(statistic, int(np.count_nonzero(noise)) - len(noise))

    return sorted(sorted(columns, key=log_p)[:_TESTED_COLUMNS])


class Proposer:
    """Proposes products for one table. `look_at` tells it what the model gets wrong."""

    def __init__(self, model: AdditiveModel) -> None:
        self._inputs, self._main_term = model.inputs, model.main_term
        self._factors: dict[int, tuple[list[Factor], Floats]] = {}

    def look_at(self, residuals: Floats, variances: Floats) -> None:
        """Take a model's residuals and their variances, each of shape (outputs, rows)."""
        self._residuals, self._variances = residuals, variances

    def steps(self, columns: Sequence[int]) -> Iterator[Product]:
        """Yield the best threshold of each ordered column, for a jump that a curve smooths over."""
        ones = np.ones(self._residuals.shape[1])
        for column in columns:
            if self._inputs[column].numbers is not None and self._inputs[column].n_values > 4:
                found = [self._best_step(column, ones, k) for k in range(len(self._residuals))]
                gain, step = max(found, key=lambda each: each[0])
                if step is not None and gain > 1:
                    yield Product((step,))

    def interactions(
        self, drivers: Sequence[int], others: Sequence[int], known: Sequence[Product]
    ) -> Iterator[list[Product]]:
        """Yield a driver's factor, or a known product, times a factor of one more column.

        Each item holds the variants of one guess, of which the best is to be kept.
        """
        if not drivers:
            return
        factors = [each for column in (*drivers, *others) for each in self._screened(column)[0]]
        values = np.concatenate([self._screened(column)[1] for column in (*drivers, *others)])
        n_own = sum(len(self._screened(column)[0]) for column in drivers)
        longer = [each for product in known for each in _parents(product)]
        parents = [Product((factor,)) for factor in factors[:n_own]] + longer
        parent_values = [values[:n_own], *(each.values(self._inputs) for each in longer)]
        statistics, outputs = self._screen(
            np.concatenate(parent_values, dtype=np.float32), values, n_own
        )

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

    def from_table(self, table: Table) -> Iterator[list[Product]]:
        """Yield the rule for a table's most surprising cell, and the parity of its steps."""
        features = table.features(self._inputs)
        surprise = np.square(features.sums(self._residuals)) / features.sums(self._variances)
        output, cell = np.unravel_index(surprise.argmax(), surprise.shape)
        sides = zip(table.columns, table.bins, table.cells[cell], strict=True)
        steps = [Step.of(column, bins == code) for column, bins, code in sides]
        if len(steps) <= MOST_FACTORS:
            yield [Product.of(self._polished(steps, int(output)))]
            signed = [replace(step, otherwise=-1.0) for step in steps]
            yield [Product.of(self._polished(signed, int(output)))]

    def variants(self, factors: Sequence[Factor], output: int) -> list[Product]:
        """Return a product with its steps moved to their best places, facing either way."""
        is_pair = len(factors) == 2
        start = [
            replace(f, otherwise=-1.0) if is_pair and isinstance(f, Step) else f for f in factors
        ]
        polished = self._polished(start, output)
        choices: list[list[Factor]] = []
        for index, factor in enumerate(polished):
            if isinstance(factor, Step) and (is_pair or index == len(polished) - 1):
                plain = replace(factor, otherwise=0.0)
                choices.append([plain, plain.flipped()])
            else:
                choices.append([factor])
        signed = [replace(f, otherwise=-1.0) if isinstance(f, Step) else f for f in polished]
        return list(dict.fromkeys(map(Product.of, [*itertools.product(*choices), signed])))

    def moved(self, product: Product, output: int) -> Product:
        """Return a product with each step moved to its best place, given the others."""
        return Product.of(self._polished(product.factors, output))

    def _polished(self, factors: Sequence[Factor], output: int) -> list[Factor]:
        factors = list(factors)
        values = [factor.values(self._inputs)[0] for factor in factors]
        for index in [*reversed(range(len(factors)))] * 2:
            old = factors[index]
            if not isinstance(old, Step) or self._inputs[old.column].n_values < 2:
                continue
            rest = np.prod([np.ones(len(values[0])), *values[:index], *values[index + 1 :]], axis=0)
            _, step = self._best_step(old.column, rest, output)
            if step is not None:
                step = replace(step, otherwise=old.otherwise)
                if np.corrcoef(step.values(self._inputs)[0], values[index])[0, 1] < 0:
                    step = step.flipped()
                factors[index], values[index] = step, step.values(self._inputs)[0]
        return factors

    def _best_step(self, column: int, rest: Floats, output: int) -> tuple[float, Step | None]:
        """Return the χ² and the split of a column across which `rest` acts most differently."""
        own = self._inputs[column]
        sums = own.sums(rest * self._residuals[output])
        weights = own.sums(rest * rest * self._variances[output])
        rows = own.sums(np.abs(np.sign(rest)))
        best: tuple[float, Step | None] = 0.0, None
        for order in split_orders(sums, weights, is_ordered=own.numbers is not None):
            first, weight, count = (each[order].cumsum()[:-1] for each in (sums, weights, rows))
            usable = (count >= LEAST_ROWS) & (rows.sum() - count >= LEAST_ROWS)
            if not usable.any():
                continue
            share = weight / weights.sum()
            gains = np.square(first - share * sums.sum()) / (weight * (1 - share)).clip(1e-12)
            at = int(np.where(usable, gains, -1).argmax())
            mask = np.zeros(own.n_values + 1, np.bool_)
            mask[order[: at + 1]] = True
            gain = float(gains[at])
            if own.numbers is None:  # Categories can be grouped in very many ways.
                gain -= 2 * log_splits(own, mask)
            if gain > best[0]:
                best = gain, Step.of(column, mask)
        return best

    def _screen(self, parents: Floats, factors: Floats, n_own: int) -> tuple[Floats, Floats]:
        """Return the χ² of each parent times each factor, and the output in which it is highest.

        Each factor is centred within its parent's rows, which takes out most of what the model
        has already. So are the first `n_own` parents, which are single factors themselves.
        """
        best, outputs = np.zeros((2, len(parents), len(factors)))
        squares = np.square(factors)
        for output in range(len(self._residuals)):
            residuals = self._residuals[output].astype(np.float32)
            variances = self._variances[output].astype(np.float32)
            centred = parents.copy()
            centred[:n_own] -= (parents[:n_own] @ variances / variances.sum())[:, None]
            signal, noise = centred * residuals, np.square(centred) * variances
            totals = noise.sum(axis=1, keepdims=True).clip(1e-12)
            means = noise @ factors.T / totals
            sums = signal @ factors.T - means * signal.sum(axis=1, keepdims=True)
            spread = noise @ squares.T - totals * np.square(means)
            # A few rows' worth of variance keeps tiny cells from looking promising.
            statistics = np.square(sums) / (spread.clip(0) + variances.mean() + 1e-4 * totals)
            outputs[statistics > best] = output
            best = np.maximum(best, statistics)
        return best, outputs

    def _screened(self, column: int) -> tuple[list[Factor], Floats]:
        """Return the few factors that stand for a column in the screen, and their values."""
        if column not in self._factors:
            own, main = self._inputs[column], self._main_term(column)
            sizes, codes = own.sums(), np.arange(own.n_values + 1)
            factors: list[Factor] = []
            if isinstance(main, Curve):
                factors += Curve.slopes(main, self._inputs)
                below = sizes[:-1].cumsum() / sizes[:-1].sum()
                lasts = np.unique(below.searchsorted(_QUANTILES).clip(max=own.n_values - 2))
                factors += [Step.of(column, codes <= last) for last in lasts]
                singled_out = codes[-1:][sizes[-1:] >= LEAST_ROWS]
            else:
                count = min(_COMMON_VALUES, np.count_nonzero(sizes))
                singled_out = np.argsort(-sizes, kind="stable")[: 1 if count == 2 else count]
            factors += [Step.of(column, codes == code) for code in singled_out]
            values = [factor.values(self._inputs) for factor in factors]
            self._factors[column] = factors, np.concatenate(values, dtype=np.float32)
        return self._factors[column]


def _parents(product: Product) -> Iterator[Product]:
    """Yield the products that one more factor could narrow: this one, and a rule's siblings."""
    if not 1 < len(product.factors) < MOST_FACTORS:
        return
    yield product
    for index, factor in enumerate(product.factors):
        if isinstance(factor, Step) and factor.otherwise == 0:
            factors = [*product.factors[:index], factor.flipped(), *product.factors[index + 1 :]]
            yield Product(tuple(factors))
