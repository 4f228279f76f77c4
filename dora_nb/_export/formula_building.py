"""From the drivers' fitted model, which speaks of codes, to a formula, which speaks of values."""

import contextlib
import dataclasses
import math
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from dora_nb._base.arrays import Floats
from dora_nb._data import CodedTable, exact, labels
from dora_nb._data.decoding import class_values
from dora_nb._data.derived import Derived
from dora_nb._data.description import describe
from dora_nb._data.exact import as_float
from dora_nb._data.measures import SECONDS_PER_DAY
from dora_nb._export import formula
from dora_nb._export.clauses import Clause, input_of, linked
from dora_nb._export.formula import Case, CaseList, Effect, Formula
from dora_nb._export.formula_inputs import Input, Mask
from dora_nb._finding.drivers.drivers import Drivers
from dora_nb._finding.drivers.model_data import ModelData
from dora_nb._sets.target import TargetClasses
from dora_nb._stats.additive import terms
from dora_nb._stats.additive.rows import LEAST_ROWS

# Besides those that its terms name, a formula knows at most this many labels of a column.
_MOST_KNOWN = 500
# Effects are given in the target's own units, unless those are so extreme that sums could overflow.
_LARGEST_UNIT = 1e100


def formula_of(drivers: Drivers) -> Formula:
    """Return the formula that predicts what the drivers' model does."""
    data, model = drivers.data, drivers.model
    measures = data.table.measures
    exposure = measures.named.get("exposure")
    coefficients, link = model.fit.coefficients.copy(), model.fit.family.link
    coefficients[:, 0] += model.shift
    target: formula.Amount | formula.Classes
    if data.target.classes is not None:
        target = _classes(data.table, data.target.classes)
    elif measures.classes:
        target = _event_classes(measures.classes)
    else:
        origin, unit = float(data.target.origin), float(data.target.unit)
        if exposure is not None and exposure.description.kind == "duration":
            unit /= SECONDS_PER_DAY
        target = formula.Amount(*model.score_range, origin, unit)
        if link == "identity" and 1 / _LARGEST_UNIT < unit < _LARGEST_UNIT:
            coefficients = coefficients * unit
            coefficients[:, 0] += origin
            target = formula.Amount(*(end * unit + origin for end in model.score_range))
    used = [n for n in dict.fromkeys([*drivers.numbers, *model.columns]) if n in model.columns]
    numbers = list(dict.fromkeys(each for n in used for each in (*data.sources(n), n)))
    columns = {number: _Column(data, number, place) for place, number in enumerate(numbers)}
    places = zip(model.terms, model.fit.design.places[1:], strict=True)
    built = [_term(term, coefficients[:, place], columns) for term, place in places]
    inputs = linked([column.as_input() for column in columns.values()])
    intercept = _effect(coefficients[:, 0])
    place = None
    if exposure is not None:
        place, inputs = len(inputs), (*inputs, Input(exposure.description))
    table = data.table
    is_wide = len(table.inputs if table.frame is None else table.frame.columns) > formula.WIDE_TABLE
    label = _as_saved(table.target.label)
    return Formula(label, target, link, inputs, intercept, (*built,), place, is_wide)


class _Column:
    """Turns one column's codes into values, and notes which labels were named.

    As in the model, the code after those of the values is that for missing.
    """

    def __init__(self, data: ModelData, number: int, place: int) -> None:
        self.place, self._column = place, data.columns[number]
        self._has_own_numbers = data.model_columns[number].has_own_numbers
        self._input = input_of(self._column, is_time=number == data.time)
        self._description = describe(self._column)
        self._sizes, self._n_rows = data.inputs.sizes(number)[:-1], data.inputs.sizes(number).sum()
        self._named: set[int] = set()
        self.has_labels, self.has_gaps = self._input.has_labels, self._description.has_gaps

    def as_input(self) -> Input:
        """Describe the column, without the rare labels that no term has named."""
        is_whole = isinstance(self._column.label, Derived) or self._column.kind == "boolean"
        if not self.has_labels or self._input.unknown_is_last or is_whole:
            return self._input
        commonest = np.argsort(-self._sizes, kind="stable")[:_MOST_KNOWN]
        known = self._named.union(commonest[self._sizes[commonest] >= LEAST_ROWS].tolist())
        description = dataclasses.replace(self._description, values=self._labels(sorted(known)))
        rare = np.delete(self._sizes, [*known]).sum() / self._n_rows
        return Input(description, rare_share=float(f"{rare:.3g}"))

    def step(self, mask: Mask) -> Clause:
        """Return the clause for one side of a rule. An unexpected gap goes with most rows."""
        clause = self.clause(mask, either_side=True)
        if self.has_gaps:
            return clause
        return clause._replace(
            or_missing=bool(self._sizes[mask[:-1]].sum() > self._sizes.sum() / 2)
        )

    def clause(self, mask: Mask, *, either_side: bool = False) -> Clause:
        """Return the clause for some codes. With `either_side`, it may name the other labels."""
        present, clause = mask[:-1], Clause(self.place, or_missing=bool(mask[-1]))
        if self.has_labels:
            negated = either_side and self._naming_cost(~present) < self._naming_cost(present)
            named = self._labels(np.flatnonzero(present != negated).tolist())
            return clause._replace(values=named, negated=negated)
        if not present.any():
            return clause._replace(negated=True)
        edges = np.flatnonzero(np.diff(present)).tolist()
        assert len(edges) <= 2, "The codes are a range, or all but a range."
        cuts: list[Any] = [self._cut_after(code) for code in edges]
        if len(cuts) == 2:
            return clause._replace(above=cuts[0], at_most=cuts[1], negated=bool(present[0]))
        if cuts:
            return (
                clause._replace(at_most=cuts[0]) if present[0] else clause._replace(above=cuts[0])
            )
        return clause

    def lookup(self, codes: list[int], effects: Floats, missing: Floats) -> formula.Lookup:
        by_label = dict(zip(self._labels(codes), map(_effect, effects), strict=True))
        return formula.Lookup(self.place, by_label, _effect(missing))

    def curve(self, knots: Floats, heights: Floats) -> formula.Factor:
        """Return a curve with these heights, of shape (scores, knots + 1), in terms of values."""
        missing = heights[:, -1]
        if self._has_own_numbers:
            effects = tuple(map(_effect, heights[:, :-1].T))
            values = tuple(map(self._value_at, knots.tolist()))
            return formula.Curve(self.place, values, effects, _effect(missing))
        codes = np.arange(len(self._sizes))
        by_code = np.transpose([np.interp(codes, knots, line[:-1]) for line in heights])
        if self.has_labels:
            return self.lookup(codes.tolist(), by_code, missing)
        if (bends := self._bends(knots)) is not None:
            values = tuple(self._values[code] for code in bends)
            effects = tuple(map(_effect, by_code[bends]))
            return formula.Curve(self.place, values, effects, _effect(missing))
        # The first case that holds counts, so each needs only its upper end.
        cuts = [*map(self._cut_after, codes[:-1].tolist()), None]
        cases = [
            Case((Clause(self.place, at_most=cut),), _effect(effect))
            for cut, effect in zip(cuts, by_code, strict=True)
        ]
        return CaseList(tuple(cases), _effect(missing))

    def _bends(self, knots: Floats) -> list[int] | None:
        """Return the codes at which a curve through the codes bends as a curve through the values.

        Those are its knots, and wherever the spacing of the values changes. Bins have no such
        curve, nor have values that floats cannot tell apart.
        """
        points = np.array([as_float(value) for value in self._values])
        if not len(points) or not np.isfinite(points).all() or (np.diff(points) <= 0).any():
            return None
        uneven = np.flatnonzero(np.diff(points, 2)) + 1
        return sorted({*uneven.tolist(), *knots.astype(np.int64).tolist()})

    @cached_property
    def _values(self) -> list[Any]:
        return self._description.typed_values()

    @cached_property
    def _cuts(self) -> list[Any]:
        return self._description.typed_cuts()

    def _cut_after(self, code: int) -> Any:
        """Between two values the cut is halfway, so that a new value goes with the nearer."""
        if self._description.cuts is not None:
            return self._cuts[code]
        low, high = (exact.as_number(value) for value in self._values[code : code + 2])
        if self._column.kind != "number":
            middle = (int(low) + int(high)) // 2
            whole = middle - middle % exact.NANOSECONDS["s"]
            time = whole if whole >= low else middle
            return exact.time_at(time, self._column.kind, self._column.zone)
        halfway = float(f"{float(low) / 2 + float(high) / 2:.12g}")
        return halfway if math.isfinite(halfway) and low < halfway < high else low

    def _value_at(self, point: float) -> exact.Cut:
        if self._column.kind == "number":
            return point
        nanoseconds = round(Fraction(repr(point)) * exact.NANOSECONDS["s"])
        return exact.time_at(nanoseconds, self._column.kind, self._column.zone)

    def _labels(self, codes: list[int]) -> tuple[Any, ...]:
        self._named.update(codes)
        return tuple(self._description.values[code] for code in codes)

    def _naming_cost(self, present: Mask) -> tuple[int, float]:
        """Rare labels stay unnamed if they can. Else an unknown one goes with most of the rows."""
        sizes = self._sizes[present]
        return int(np.count_nonzero(sizes < LEAST_ROWS)), float(sizes.sum())


def _term(term: terms.Term, coefficients: Floats, columns: dict[int, _Column]) -> formula.Term:
    """Collapse a term's features. The coefficients have the shape (scores, features)."""
    if isinstance(term, terms.CurveTerm):
        return columns[term.column].curve(term.knots, coefficients @ term.heights)
    if isinstance(term, terms.TableTerm):
        return _table(term, coefficients.T, [columns[number] for number in term.columns])
    clauses: list[Clause] = []
    factors: list[formula.Factor] = []
    for factor in term.factors:
        column = columns[factor.column]
        if isinstance(factor, terms.CurveTerm):
            factors.append(column.curve(factor.knots, factor.heights))
            continue
        clause = column.step(factor.mask)
        if factor.otherwise:
            factors.append(CaseList((Case((clause,), (1.0,)),), (float(factor.otherwise),)))
        else:
            clauses.append(clause)
    effect = _effect(coefficients[:, 0])
    if not factors:
        return CaseList((Case(tuple(clauses), effect),), (0.0,) * len(effect))
    if clauses:
        factors.insert(0, CaseList((Case(tuple(clauses), (1.0,)),), (0.0,)))
    return formula.Product(tuple(factors), effect)


def _table(term: terms.TableTerm, effects: Floats, columns: list[_Column]) -> formula.Term:
    nothing = np.zeros(effects.shape[1])
    if len(columns) == 1 and columns[0].has_labels:
        place_of_bin = np.full(term.bins[0].max() + 1, -1)
        place_of_bin[term.cells[:, 0]] = np.arange(len(term.cells))
        places = place_of_bin[term.bins[0]]
        codes = np.flatnonzero(places[:-1] >= 0)
        missing = effects[places[-1]] if columns[0].has_gaps and places[-1] >= 0 else nothing
        return columns[0].lookup(codes.tolist(), effects[places[codes]], missing)
    cases = []
    for cell, effect in zip(term.cells, effects, strict=True):
        clauses = []
        for column, bins, wanted in zip(columns, term.bins, cell, strict=True):
            mask = bins == wanted
            mask[-1] &= column.has_gaps
            clauses.append(column.clause(mask))
        cases.append(Case(tuple(clauses), _effect(effect)))
    return CaseList(tuple(cases), _effect(nothing))


def _classes(table: CodedTable, target: TargetClasses) -> formula.Classes:
    values = class_values(table)
    members = [
        formula.TargetClass(_as_saved(value), int(output), float(share))
        for value, output, share in zip(values, target.output_of, target.shares, strict=True)
    ]
    if not any(part.is_ordered for part in table.target_parts):
        with contextlib.suppress(TypeError):  # Values of several types keep the table's order.
            members = sorted(members, key=lambda member: member.value)
    zone = None
    if isinstance(values, pd.DatetimeIndex) and values.tz is not None:
        zone = str(exact.in_zone(pd.Timestamp(0), str(values.tz)).tz)
    return formula.Classes(tuple(members), zone)


def _event_classes(values: tuple[Any, ...]) -> formula.Classes:
    """Return the classes of a target whose second value is the event."""
    members = [formula.TargetClass(_as_saved(value), output) for output, value in enumerate(values)]
    with contextlib.suppress(TypeError):
        members = sorted(members, key=lambda member: member.value)
    return formula.Classes(tuple(members))


def _as_saved(value: Any) -> Any:
    """Return a value as a file gives it back, so that saving changes no answer."""
    return labels.from_json(labels.to_json(value))


def _effect(numbers: Iterable[float]) -> Effect:
    return tuple(map(float, numbers))
