"""The drivers: the columns that tell something about the target beside all the other drivers.

An additive model carries the many small effects, and the exact search looks for the sets that the
model misses. docs/method.md, "The drivers", gives the method.
"""

import functools
import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Floats
from dora_nb._base.blas import on_one_thread
from dora_nb._finding.drivers.missed_sets import missed_sets
from dora_nb._finding.drivers.model_data import ModelData
from dora_nb._scoring.score import Scorer
from dora_nb._search.records import ColumnSet, without
from dora_nb._sets.scored_set import ScoredSet
from dora_nb._sets.target import ClassTarget
from dora_nb._stats.additive.contributions import contribution, shares
from dora_nb._stats.additive.model import AdditiveModel
from dora_nb._stats.additive.selection import Selector
from dora_nb._stats.additive.term_test import Support
from dora_nb._stats.additive.terms import Table, Term


class Selection(NamedTuple):
    """The terms that passed their tests, and each driver's support beside all the others."""

    model: AdditiveModel
    supports: Mapping[int, Support]


def select_drivers(
    data: ModelData, tables: Sequence[Table], level: float, *, search: bool = True
) -> Selection:
    """Select the drivers. `tables` are tried as terms, and with `search` those of missed sets."""
    tester = data.tester(data.dependence)
    selector = Selector(data.model_for_tests(data.dependence), data.candidates, tester, level)
    supports = selector.select(tables, functools.partial(missed_sets, data) if search else None)
    # A given column is in the model whatever it adds, and is a driver only if it adds something.
    for number in set(data.held).intersection(data.given):
        support = tester.column(number, selector.model)
        if support.log_p <= math.log(level):
            supports[number] = support
    return Selection(selector.model, supports)


def with_core_as_drivers(
    data: ModelData, selection: Selection, core: ScoredSet, p_value: float
) -> Selection:
    """Make a core's columns drivers. Its own test passed, where the model's did not or cannot."""
    model = selection.model
    numbers = without(core.strongest_first, *data.given) or data.held
    terms: list[Term] = [model.main_term(n) for n in numbers if n not in model.columns]
    if numbers[1:]:
        terms.append(data.as_table(core.table, numbers))
    support = Support(math.log(max(p_value, 1e-300)), max(core.scores.score, 0.0))
    return Selection(
        model.with_terms(terms), {**selection.supports, **dict.fromkeys(numbers, support)}
    )


class Drivers:
    """The drivers and the model of their effects.

    Attributes
    ----------
    numbers, shares
        The drivers, strongest first, and the share of each in what the model explains.
    tested, model
        The model that the tests used, and the one that predicts the target in its own units.
    contributions
        By driver, what it adds to each row's scores.
    """

    def __init__(self, data: ModelData, selection: Selection) -> None:
        self.data, self.tested, self.supports = data, selection.model, selection.supports
        self.model = data.model_for_predictions(self.tested) if self.supports else data.base_rate()
        self.contributions: dict[int, Floats] = {
            number: contribution(self.model, number) for number in sorted(self.supports)
        }
        found = shares(self.model, list(self.contributions.values()))
        self.shares = dict(zip(self.contributions, map(float, found), strict=True))
        self.numbers: ColumnSet = tuple(sorted(self.shares, key=lambda n: -self.shares[n]))

    def __bool__(self) -> bool:
        return bool(self.supports)

    @on_one_thread()
    def alone(self, number: int) -> float:
        """Return the share of the variance, or of the uncertainty, that a column explains alone."""
        if self.data.sample.weights is not None:  # Only beside the other drivers is that fair.
            return _alone_in_all_rows(self.data, number)
        terms = [term for term in self.model.terms if term.columns == (number,)]
        fit = self.data.base_rate().with_terms(terms).tuned().fit
        # Akaike's correction: each parameter gains this much on the rows that it was fitted to.
        by_chance = float(fit.freedom[1:].sum()) * max(1, len(fit.y) - 1) * fit.dispersion / 2
        return float(np.clip(1 - (fit.loss + by_chance) / fit.null_loss, 0, 1))

    def together_with(self, number: int) -> ColumnSet:
        """Return the columns that share an interaction with a driver, the strongest first."""
        partners = {column for term in self.model.terms_with(number) for column in term.columns}
        ranked = dict.fromkeys([*self.numbers, *self.data.given])
        return tuple(other for other in ranked if other in partners and other != number)


def _alone_in_all_rows(data: ModelData, number: int) -> float:
    """Return what a column's narrow bins explain, less what chance would."""
    column, target = data.columns[number], data.target
    if isinstance(target, ClassTarget):
        outputs = target.output_of.astype(np.int32)[target.codes]
        return max(0.0, Scorer(outputs).scores([column.codes]).score)
    y = target.in_model_units(slice(None))
    between = np.square(data.sums(number, None) / column.sizes - y.mean()) @ column.sizes
    left = (1 - between / (len(y) * y.var())) * (len(y) - 1) / max(1, len(y) - column.arity)
    return float(np.clip(1 - left, 0, 1))
