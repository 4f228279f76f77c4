"""What a fitted model says of each column: its effects, in all rows or by another column."""

import numpy as np

from dora_nb._base.arrays import Floats
from dora_nb._base.caching import computed_once
from dora_nb._base.errors import DoraError
from dora_nb._finding.drivers.effects import Effects
from dora_nb._finding.drivers.levels import Levels, levels_of
from dora_nb._finding.drivers.model_data import ModelData
from dora_nb._search.records import ColumnSet, without
from dora_nb._sets.conditions import Condition
from dora_nb._stats.additive.confounders import with_confounders
from dora_nb._stats.additive.contributions import contribution
from dora_nb._stats.additive.fit import PRECISE
from dora_nb._stats.additive.model import AdditiveModel
from dora_nb._stats.additive.terms import MOST_LABELS, TableTerm

# Effects are given within at most this number of another column's values.
_MOST_GROUPS = 100
# An effect changes its sign if at least this share of the rows has the rarer one.
_MINORITY = 0.15


class Readout:
    """A model of the target in its own units. Each of its answers is computed once."""

    def __init__(self, data: ModelData, model: AdditiveModel) -> None:
        self.data, self.model = data, model
        self._contributions: dict[int, Floats] = {}
        self._effects: dict[int, Effects] = {}
        self._effects_by: dict[tuple[int, int], dict[Condition, Effects]] = {}

    def contribution(self, number: int) -> Floats:
        """Return what a column adds to the scores of each row of the model's sample."""
        if number not in self._contributions:
            self._contributions[number] = contribution(self.model, number)
        return self._contributions[number]

    def model_for(self, number: int) -> AdditiveModel:
        """Return the model that gives a column's effects: for a given one, with its confounders."""
        return self._with_confounders if number in self.data.given else self.model

    @property
    def confounders(self) -> ColumnSet:
        """The columns that only the given ones' comparisons hold equal."""
        return without(tuple(self._with_confounders.columns), *self.model.columns)

    @computed_once
    def _with_confounders(self) -> AdditiveModel:
        data, model = self.data, self.model
        if data.dependence.changes is not None:  # Any two series that wander would seem related.
            return model
        return with_confounders(
            model, [n for n in data.given if n in model.columns], data.candidates
        )

    def effects(self, number: int) -> Effects:
        """Return how a column acts. One that the model lacks gets an effect for each level."""
        if number not in self._effects:
            self._effects[number] = self._effects_in(self.model_for(number), number)
        return self._effects[number]

    def plain_effects(self, number: int) -> Effects:
        """Return how a given column acts with only the user's own columns held equal."""
        held = [self.model.main_terms[each] for each in self.data.held]
        return self._effects_in(self.data.base_rate().with_terms(held).tuned(PRECISE), number)

    def effects_by(self, number: int, by: int) -> dict[Condition, Effects]:
        """Return how a column acts within each level of another.

        Each pair of levels gets an effect of its own. So the rows decide whether the effects
        differ, and not the model's choice of terms.
        """
        if (number, by) not in self._effects_by:
            levels, groups = self._levels(number), self._levels(by)
            if len(groups.conditions) > _MOST_GROUPS:
                raise DoraError(
                    f"Column {self.data.columns[by].label!r} has {len(groups.conditions):,} "
                    f"values, and by takes at most {_MOST_GROUPS}. Merge them into fewer groups."
                )
            own, other = map(self.data.category_of, (number, by))
            model = self._with_table(self.model_for(number), {own: levels, other: groups})
            group_of_row = groups.of_code.astype(np.uint8).take(self.data.inputs.codes(other))
            self._effects_by[number, by] = {
                condition: Effects(self.data, model, own, levels, group_of_row == group)
                for group, condition in enumerate(groups.conditions)
            }
        return self._effects_by[number, by]

    def changes_sign(self, number: int) -> bool:
        """Tell whether a column of two values raises the scores of some rows, and lowers others."""
        sample = self.model.sample
        if sample.columns[number].n_values != 2 or len(self.model.fit.y) > 1:
            return False
        signs = np.sign(self.contribution(number)[0]) * np.array([-1, 1, 0])[sample.codes(number)]
        return bool(abs(sample.rows.mean(signs).item()) < 1 - 2 * _MINORITY)

    def _effects_in(self, model: AdditiveModel, number: int) -> Effects:
        own, levels = self.data.category_of(number), self._levels(number)
        if own not in model.columns:
            model = self._with_table(model, {own: levels})
        # A given column is the user's own question, and gets its answer however unsure.
        return Effects(self.data, model, own, levels, may_tie=number not in self.data.given)

    def _levels(self, number: int) -> Levels:
        """Return a column's levels. Those of a one-hot column part its category's codes in two."""
        data, own = self.data, self.data.category_of(number)
        levels = levels_of(data.columns[number], number, self.model)
        if own == number:
            return levels
        is_set = np.arange(data.columns[own].arity + 1) == data.sources(own).index(number)
        return levels._replace(of_code=is_set.astype(np.int64))

    def _with_table(self, model: AdditiveModel, levels: dict[int, Levels]) -> AdditiveModel:
        bins = [each.of_code for each in levels.values()]
        table = TableTerm.of(list(levels), bins, self.data.inputs, MOST_LABELS)
        return model.with_terms([table], shrunk=False).tuned(PRECISE)
