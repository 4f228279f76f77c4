"""Undo `model_json`. Nothing in the text is run, and every part of it is checked."""

import itertools
import math
from collections.abc import Collection, Sequence
from typing import Any, get_args

import numpy as np
import pandas as pd

from dora_nb._base.errors import DoraError
from dora_nb._base.versioned_json import parse_versioned
from dora_nb._data import exact, labels
from dora_nb._data.derived import DATE_PARTS
from dora_nb._data.description import ColumnDescription
from dora_nb._data.exact import as_float
from dora_nb._export.clauses import Clause
from dora_nb._export.formula import (
    Amount,
    Case,
    CaseList,
    Classes,
    Curve,
    Effect,
    Factor,
    Formula,
    Lookup,
    Product,
    TargetClass,
    Term,
)
from dora_nb._export.formula_inputs import Input
from dora_nb._export.model_json import FORMAT, VERSION
from dora_nb._stats.additive.families import Link

_MALFORMED = (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError)
# No fitted model comes near this score, and floats leave ample room above it.
_LARGEST_SCORE = 1e250


def load_formula(text: str | bytes, name: str) -> Formula:
    """Return the formula in some JSON, or raise a `DoraError` that starts with its `name`."""
    advice = "Give what Model.to_json or --save wrote."
    content = parse_versioned(
        text, name, kind=("format", FORMAT), newest=VERSION, what="model", advice=advice
    )
    try:
        return _formula(content)
    except _MALFORMED as error:
        raise DoraError(f"{name} is a damaged model: {error}. Save it again.") from error


def _formula(content: dict[str, Any]) -> Formula:
    _fields(
        content,
        "the model",
        "format version target link inputs intercept terms",
        "exposure wide_table",
    )
    link, intercept = content["link"], content["intercept"]
    _need(link in get_args(Link), f"there is no link {link!r}")
    width = len(_items(intercept, "the intercept", least=2)) if link == "softmax" else 1
    if link in ("identity", "log"):
        target: Amount | Classes = _amount(content["target"])
    else:
        target = _classes(content["target"], max(width, 2))
    inputs: tuple[Input, ...] = ()
    for facts in _items(content["inputs"], "the inputs", least=0):
        inputs += (_input(facts, inputs),)
    reader = _TermReader(inputs)
    terms = []
    for number, facts in enumerate(_items(content["terms"], "the terms", least=0), 1):
        try:
            terms.append(reader.term(facts, width))
        except _MALFORMED as error:
            raise ValueError(f"in term {number}, {error}") from error
    label = _value(content["target"]["label"])
    intercept = _effect(intercept, width)
    largest = max(map(abs, intercept)) + sum(map(_largest, terms))
    _need(largest < _LARGEST_SCORE, "its effects are too large to add up")
    if isinstance(target, Amount):
        for end in (target.lowest_score, target.highest_score):
            with np.errstate(over="ignore"):
                linked = float(np.exp(end)) if link == "log" else end
            amount = (linked + target.origin / target.unit) * target.unit
            _need(math.isfinite(amount), "the target's range is too large for a number")
    exposure = None
    if "exposure" in content:
        exposure = reader.place_of(content["exposure"])
        is_amount = inputs[exposure].description.kind in ("number", "duration")
        _need(
            isinstance(target, Amount) and is_amount, "an exposure and its target must be numbers"
        )
    is_wide = _switch(content, "wide_table")
    return Formula(label, target, link, inputs, intercept, tuple(terms), exposure, is_wide)


def _largest(term: Term) -> float:
    """Return a bound on the size of a term's effect, and of any part of a product."""
    if isinstance(term, Product):
        return math.prod(map(_largest, term.factors), start=max(1.0, *map(abs, term.effect)))
    if isinstance(term, CaseList):
        effects = [*(case.effect for case in term.cases), term.otherwise]
    else:
        listed = term.effects if isinstance(term, Curve) else term.effects.values()
        effects = [*listed, term.missing]
    return max(1.0, *(abs(number) for effect in effects for number in effect))


def _amount(facts: Any) -> Amount:
    _fields(facts, "the target", "label lowest_score highest_score origin unit")
    amount = Amount(*(_number(facts[name]) for name in Amount._fields))
    _need(amount.lowest_score <= amount.highest_score, "the lowest score is above the highest")
    _need(amount.unit > 0, "the target's unit is not above 0")
    return amount


def _classes(facts: Any, n_outputs: int) -> Classes:
    _fields(facts, "the target", "label classes", "zone")
    members, totals = [], [0.0] * n_outputs
    for each in _items(facts["classes"], "the classes"):
        _fields(each, "a class", "value output share")
        output, share = each["output"], _number(each["share"])
        _need(type(output) is int and 0 <= output < n_outputs, f"there is no output {output!r}")
        _need(share > 0, "a class's share is not above 0")
        members.append(TargetClass(_value(each["value"]), output, share))
        totals[output] += share
    _need(all(math.isclose(total, 1) for total in totals), "an output's shares do not add up to 1")
    _distinct([member.value for member in members], "a class")
    if (zone := facts.get("zone")) is not None:
        are_dates = all(isinstance(member.value, pd.Timestamp) for member in members)
        _need(isinstance(zone, str) and are_dates, "the target's zone is wrong")
        zone = str(exact.in_zone(pd.Timestamp(0), zone).tz)
    return Classes(tuple(members), zone)


def _input(facts: Any, earlier: Sequence[Input]) -> Input:
    _need(isinstance(facts, dict), "an input must be an object")
    unknown_is_last = _switch(facts, "unknown_is_last")
    facts.pop("unknown_is_last", None)
    sources, part = facts.pop("from", None), facts.pop("part", "")
    rare_share = _number(facts.pop("rare_share", 0))
    _need(0 <= rare_share <= 1, "an input's rare_share is not from 0 to 1")
    known = Input(ColumnDescription.from_json(facts), unknown_is_last, rare_share=rare_share)
    if sources is not None or part:
        known = _derived(known, _items(sources, "an input's sources"), part, earlier)
    description = known.description
    _distinct(description.values, f"a value of {description.label!r}")
    _need(description.cuts is None, f"the input {description.label!r} has cuts")
    if description.kind == "boolean":
        are_switches = all(isinstance(value, bool) for value in description.values)
        _need(are_switches, f"the values of {description.label!r} are not true or false")
    if unknown_is_last:
        _need(known.has_labels and bool(description.values), "a time has no last label")
    return known


def _derived(known: Input, labels: list[Any], part: Any, earlier: Sequence[Input]) -> Input:
    places = {each.description.label: at for at, each in enumerate(earlier) if not each.sources}
    _need(all(_value(label) in places for label in labels), "an input's source is not before it")
    sources = tuple(places[_value(label)] for label in labels)
    kinds, values = [earlier[at].description.kind for at in sources], known.description.values
    if part:
        _need(part in DATE_PARTS and kinds == ["date"], f"{part!r} is no part of its source")
    else:
        are_flags = all(
            each.kind == "number" or (each.kind == "boolean" and True in each.values)
            for each in (earlier[at].description for at in sources)
        )
        _need(are_flags and len(values) >= len(sources), "a one-hot input is wrong")
    are_texts = known.description.kind == "category" and all(type(x) is str for x in values)
    _need(are_texts, "a derived input's values must be text")
    return known._replace(sources=sources, part=part)


class _TermReader:
    """Reads terms, which may name only the inputs and their known labels."""

    def __init__(self, inputs: Sequence[Input]) -> None:
        _distinct([each.description.label for each in inputs], "an input")
        self._inputs = inputs
        self._places = {each.description.label: place for place, each in enumerate(inputs)}
        self._known = [set(each.description.values) for each in inputs]

    def term(self, facts: Any, width: int) -> Term:
        if not isinstance(facts, dict) or facts.get("type") != "product":
            return self._factor(facts, width)
        _fields(facts, "a product", "type effect factors")
        factors = tuple(self._factor(each, 1) for each in _items(facts["factors"], "the factors"))
        return Product(factors, _effect(facts["effect"], width))

    def _factor(self, facts: Any, width: int) -> Factor:
        _need(isinstance(facts, dict), "a term must be an object")
        readers = {"curve": self._curve, "lookup": self._lookup, "cases": self._cases}
        _need(facts.get("type") in list(readers), f"the type {facts.get('type')!r} is unknown")
        return readers[facts["type"]](facts, width)

    def _curve(self, facts: Any, width: int) -> Factor:
        _fields(facts, "a curve", "type column points missing")
        column = self.place_of(facts["column"])
        _need(not self._inputs[column].has_labels, "a curve is drawn through labels")
        points = _pairs(facts["points"], "the points", least=1)
        knots = tuple(self._cut(knot, column) for knot, _ in points)
        numbers = [-math.inf, *map(as_float, knots), math.inf]
        _need(all(a < b for a, b in itertools.pairwise(numbers)), "the points are out of order")
        effects = tuple(_effect(effect, width) for _, effect in points)
        return Curve(column, knots, effects, _effect(facts["missing"], width))

    def _lookup(self, facts: Any, width: int) -> Factor:
        _fields(facts, "a lookup", "type column effects missing")
        column, pairs = (
            self.place_of(facts["column"]),
            _pairs(facts["effects"], "the effects", least=0),
        )
        _need(self._inputs[column].has_labels, "a lookup's column has no labels")
        values = self._labels([value for value, _ in pairs], column)
        effects = dict(zip(values, (_effect(effect, width) for _, effect in pairs), strict=True))
        return Lookup(column, effects, _effect(facts["missing"], width))

    def _cases(self, facts: Any, width: int) -> Factor:
        _fields(facts, "a list of cases", "type cases otherwise")
        cases = []
        for each in _items(facts["cases"], "the cases"):
            _fields(each, "a case", "if then")
            clauses = tuple(map(self._clause, _items(each["if"], "a case's conditions")))
            cases.append(Case(clauses, _effect(each["then"], width)))
        return CaseList(tuple(cases), _effect(facts["otherwise"], width))

    def _clause(self, facts: Any) -> Clause:
        _fields(facts, "a condition", "column", "in above at_most not or_missing")
        column = self.place_of(facts["column"])
        negated, or_missing = _switch(facts, "not"), _switch(facts, "or_missing")
        clause = Clause(column, negated=negated, or_missing=or_missing)
        if self._inputs[column].has_labels:
            _fields(facts, "a condition on labels", "column in", "not or_missing")
            values = _items(facts["in"], "a condition's labels", least=0)
            return clause._replace(values=self._labels(values, column))
        _fields(facts, "a range", "column", "above at_most not or_missing")
        above, at_most = (
            self._cut(facts[name], column) if name in facts else None
            for name in ("above", "at_most")
        )
        if above is not None and at_most is not None:
            _need(exact.as_number(above) < exact.as_number(at_most), "a range is empty")
        return clause._replace(above=above, at_most=at_most)

    def place_of(self, encoded_label: Any) -> int:
        label = _value(encoded_label)
        _need(label in self._places, f"the column {label!r} is not among the inputs")
        return self._places[label]

    def _labels(self, encoded: list[Any], column: int) -> tuple[Any, ...]:
        values = tuple(map(_value, encoded))
        _distinct(values, "a label")
        for value in values:
            _need(value in self._known[column], f"{value!r} is not among its input's values")
        return values

    def _cut(self, encoded: Any, column: int) -> exact.Cut:
        description = self._inputs[column].description
        if isinstance(encoded, str):
            cut = exact.parse_value(encoded, description.kind, description.zone)
            _need(not pd.isna(as_float(cut)), f"{encoded!r} is no {description.kind}")
            return cut
        _need(description.kind == "number", f"{encoded!r} is no {description.kind}")
        number = _number(encoded)
        return encoded if isinstance(encoded, int) else number


def _effect(encoded: Any, width: int) -> Effect:
    if width == 1:
        return (_number(encoded),)
    _need(isinstance(encoded, list) and len(encoded) == width, f"an effect needs {width} numbers")
    return tuple(map(_number, encoded))


def _number(encoded: Any) -> float:
    is_number = type(encoded) in (int, float) and math.isfinite(encoded)
    _need(is_number, f"{encoded!r:.60} is not a finite number")
    return float(encoded)


def _value(encoded: Any) -> Any:
    try:
        value = labels.from_json(encoded)
        hash(value)
    except _MALFORMED as error:
        raise ValueError(f"{encoded!r:.60} is no label") from error
    return value


def _switch(facts: dict[str, Any], name: str) -> bool:
    _need(isinstance(facts.get(name, False), bool), f"{name!r} must be true or false")
    return bool(facts.get(name))


def _items(encoded: Any, what: str, least: int = 1) -> list[Any]:
    _need(isinstance(encoded, list), f"{what} must be a list")
    _need(len(encoded) >= least, f"{what} must be a list of at least {least}")
    return list(encoded)


def _pairs(encoded: Any, what: str, least: int) -> list[Any]:
    pairs = _items(encoded, what, least)
    _need(all(isinstance(p, list) and len(p) == 2 for p in pairs), f"{what} must be pairs")
    return pairs


def _fields(facts: Any, what: str, required: str, optional: str = "") -> None:
    """Check that an object has just the fields whose names are given, with spaces between them."""
    _need(isinstance(facts, dict), f"{what} must be an object")
    for name in required.split():
        _need(name in facts, f"{what} lacks {name!r}")
    for name in facts:
        _need(name in f"{required} {optional}".split(), f"{what} has the unknown field {name!r}")


def _distinct(values: Collection[Any], what: str) -> None:
    _need(len(set(values)) == len(values), f"{what} is listed twice")


def _need(holds: bool, problem: str) -> None:
    if not holds:
        raise ValueError(problem)
