"""A fitted model in terms of values: all that predicting needs, and no row of the table.

A row's *scores* are the intercept plus each term. There is one score, or with more than two classes
one for each class. An *effect* is what a term adds to them, and so has a number for each score.
The terms' `scores` have the shape (rows, scores).
"""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from dora_nb._base.arrays import Floats
from dora_nb._base.errors import DoraError
from dora_nb._base.wording import counted, encodable
from dora_nb._data.exact import Cut, as_float
from dora_nb._export.clauses import Clause, all_hold
from dora_nb._export.formula_inputs import (
    Input,
    NewAmounts,
    NewColumn,
    NewLabels,
    NewTable,
)
from dora_nb._stats.additive.families import FAMILIES, Link
from dora_nb._stats.moments import magnitude

Effect = tuple[float, ...]
#: A table with more columns than this is *wide*. SQLite needs a plainer query for it.
WIDE_TABLE = 500


class Curve(NamedTuple):
    """An effect at each knot, which is straight between them and flat outside them."""

    column: int
    knots: tuple[Cut, ...]
    effects: tuple[Effect, ...]
    missing: Effect

    def scores(self, columns: Sequence[NewColumn]) -> Floats:
        new = columns[self.column]
        assert isinstance(new, NewAmounts)
        knots = np.array([as_float(knot) for knot in self.knots])
        unit, numbers = magnitude(knots), new.numbers.clip(knots[0], knots[-1])
        # A slope could overflow between close knots, but the share of the way to the next cannot.
        left = (knots.searchsorted(numbers, "right") - 1).clip(0, len(knots) - 1)
        widths, effects = np.diff(knots / unit, append=np.inf)[left], np.array(self.effects)
        way = numbers / unit - knots[left] / unit
        np.divide(way, widths, out=way, where=widths > 0)
        lines = effects[left] + way[:, None] * np.diff(effects, axis=0, append=effects[-1:])[left]
        return np.where(new.is_gap[:, None], self.missing, lines)


class Lookup(NamedTuple):
    """An effect for each of some labels. Any other label adds nothing."""

    column: int
    effects: Mapping[Any, Effect]
    missing: Effect

    def scores(self, columns: Sequence[NewColumn]) -> Floats:
        new, nothing = columns[self.column], (0.0,) * len(self.missing)
        assert isinstance(new, NewLabels)
        by_code = np.array([*(self.effects.get(value, nothing) for value in new.values), nothing])
        return np.where(new.is_gap[:, None], self.missing, by_code[new.codes])


class Case(NamedTuple):
    clauses: tuple[Clause, ...]
    effect: Effect


class CaseList(NamedTuple):
    """The effect of the first case whose clauses all hold. With one case, it is a rule."""

    cases: tuple[Case, ...]
    otherwise: Effect

    def scores(self, columns: Sequence[NewColumn]) -> Floats:
        scores = np.tile(self.otherwise, (len(columns[0].is_gap), 1))
        for case in reversed(self.cases):
            scores[all_hold(case.clauses, columns)] = case.effect
        return scores


Factor = Curve | Lookup | CaseList


class Product(NamedTuple):
    """An effect times some factors, each of which gives one number."""

    factors: tuple[Factor, ...]
    effect: Effect

    def scores(self, columns: Sequence[NewColumn]) -> Floats:
        product = np.prod([factor.scores(columns) for factor in self.factors], axis=0)
        return np.asarray(product * np.array(self.effect))


Term = Factor | Product


class Amount(NamedTuple):
    """A numeric target: `origin` + `unit` × the linked score, which is first kept in its range.

    If the formula has an exposure, that is the rate.
    """

    lowest_score: float
    highest_score: float
    origin: float = 0.0
    unit: float = 1.0


class TargetClass(NamedTuple):
    """A class has a `share` of the probability of one output. Only rare classes share one.

    Each score has an output. A single score has two, and gives the chance of the second.
    """

    value: Any
    output: int
    share: float = 1.0


class Classes(NamedTuple):
    """A target of classes, and their time zone if they are dates that have one."""

    members: tuple[TargetClass, ...]
    zone: str | None = None


class Formula(NamedTuple):
    """Inputs, the terms that turn them into scores, and the link from those to the target.

    `exposure` is the place of an input by which an amount is multiplied, if there is one.
    """

    label: Hashable
    target: Amount | Classes
    link: Link
    inputs: tuple[Input, ...]
    intercept: Effect
    terms: tuple[Term, ...]
    exposure: int | None = None
    is_of_wide_table: bool = False

    def predictions(self, new: NewTable) -> "pd.Series[Any]":
        """Return each row's number, or its likeliest class."""
        target, scores = self.target, self._scores(new)
        if isinstance(target, Classes):
            likeliest = self.probabilities(new).to_numpy().argmax(axis=1)
            return pd.Series(self._classes().take(likeliest), new.frame.index, name=self.label)
        scores = scores.clip(target.lowest_score, target.highest_score)
        (linked,) = FAMILIES[self.link].predictions(scores)
        numbers = (linked + target.origin / target.unit) * target.unit
        if self.exposure is not None:
            numbers = numbers * self._exposures(new, self.exposure)
        return pd.Series(numbers, new.frame.index, name=self.label)

    def probabilities(self, new: NewTable) -> pd.DataFrame:
        """Return a column for each class."""
        assert isinstance(self.target, Classes)
        outputs = FAMILIES[self.link].predictions(self._scores(new))
        if self.link != "softmax":
            outputs = np.concatenate([1 - outputs, outputs])
        _, places, shares = zip(*self.target.members, strict=True)
        return pd.DataFrame(outputs[list(places)].T * shares, new.frame.index, self._classes())

    def _exposures(self, new: NewTable, place: int) -> Floats:
        """Return each row's exposure, in seconds if it is a time span; NaN for a gap."""
        column = new.columns[place]
        assert isinstance(column, NewAmounts)
        if negative := int(np.count_nonzero(column.numbers < 0)):
            raise DoraError(
                f"The exposure {self.inputs[place].description.label!r} is below 0 in "
                f"{counted(negative, 'row')}. Correct it, or drop those rows."
            )
        return column.numbers

    def _scores(self, new: NewTable) -> Floats:
        """Return the scores in the shape that a link takes: (scores, rows)."""
        scores = np.tile(self.intercept, (len(new.frame), 1))
        for term in self.terms:
            scores += term.scores(new.columns)
        return scores.T

    def _classes(self) -> "pd.Index[Any]":
        assert isinstance(self.target, Classes)
        values = [member.value for member in self.target.members]
        if self.target.zone is not None:
            return pd.to_datetime(values, utc=True).tz_convert(self.target.zone).rename(self.label)
        # pandas would put text into Arrow, which cannot hold a lone surrogate.
        fits_arrow = all(encodable(each) == each for each in values if isinstance(each, str))
        dtype = None if fits_arrow else object
        return pd.Index(values, dtype=dtype, tupleize_cols=False, name=self.label)
