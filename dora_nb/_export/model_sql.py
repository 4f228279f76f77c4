"""A formula as one ``SELECT``.

A row's place in a term, such as the piece of a curve that it lies on, is found once. Each score
then picks its own numbers by that place.
"""

import itertools
import math
from collections.abc import Sequence

from dora_nb._base.errors import DoraError
from dora_nb._data.exact import as_float
from dora_nb._export.derived_sql import derived_sql
from dora_nb._export.formula import Amount, CaseList, Classes, Curve, Effect, Formula, Lookup, Term
from dora_nb._export.sql import float_text
from dora_nb._export.sql_dialects import Dialect, Join, Query, Step, case, to_float

# PostgreSQL takes an exponential that comes to 0 or to infinity for an error.
_LARGEST_EXPONENT = 300
# Databases allow somewhat more columns than this, and names of this many bytes.
_MOST_CLASSES, _LONGEST_NAME = 1_000, 63
# A CASE tries its labels one by one, so longer lists are joined. SQLite joins at most 64 tables.
_MOST_LABELS_IN_A_CASE, _MOST_JOINS = 30, 60


def model_sql(formula: Formula, table: Sequence[str], dialect: Dialect, prefix: str = "") -> str:
    """Return the query for a table, which is given by the parts of its name."""
    return _Writer(formula, dialect, prefix).query(".".join(map(dialect.name, table)))


class _Writer:
    """Writes one query. Each term gives an expression for each score, and adds what those need."""

    def __init__(self, formula: Formula, dialect: Dialect, prefix: str) -> None:
        self._formula, self._dialect, self._prefix = formula, dialect, prefix
        self._columns = [each.description for each in formula.inputs]
        self._operands = [dialect.operand(*pair) for pair in enumerate(self._columns)]
        self._joins: list[Join] = []
        self._places: dict[str, str] = {}
        self._ways: dict[str, str] = {}

    def query(self, table: str) -> str:
        sources, target = self._sources(), self._formula.target
        inputs = {self._operands[n]: self._input(n, sources) for n in range(len(self._columns))}
        intercept = [to_float(float_text(each)) for each in self._formula.intercept]
        by_score = zip(intercept, *map(self._term, self._formula.terms), strict=True)
        scores = {f'"dora score {n}"': "\n  + ".join(parts) for n, parts in enumerate(by_score, 1)}
        named = [{name: sql for sql, name in step.items()} for step in (self._places, self._ways)]
        steps: list[Step] = [step for step in (inputs, *named, scores) if step]
        if isinstance(target, Amount):
            results = {"prediction": self._amount(target, *scores)}
        else:
            steps += self._output_steps(list(scores))
            results = self._classes(target, list(steps[-1]))
        if any(len(name.encode()) > self._room() for name in results):
            raise DoraError(
                f"With the prefix {self._prefix!r}, a column's name would pass {_LONGEST_NAME} "
                "bytes, where a database may cut it off. Choose a shorter prefix."
            )
        results = {self._dialect.name(self._prefix + name): sql for name, sql in results.items()}
        is_wide = self._formula.is_of_wide_table
        return self._dialect.select(
            Query(table, [*sources.values()], self._joins, steps, results, is_wide)
        )

    def _sources(self) -> dict[int, str]:
        """Name the table too, or SQLite would take the name of a column that it lacks for text."""
        seen: dict[bytes, object] = {}
        own = {
            n: each.description for n, each in enumerate(self._formula.inputs) if not each.sources
        }
        for column in own.values():
            name = str(column.label).encode(errors="backslashreplace")
            other = seen.setdefault(
                name.lower() if self._dialect.folds_case else name, column.label
            )
            if other is not column.label:
                raise DoraError(
                    f"{self._dialect.title} cannot tell apart the columns {other!r} and "
                    f"{column.label!r}. Rename one, and explain the table again."
                )
        return {n: f"t.{self._dialect.name(column.label)}" for n, column in own.items()}

    def _input(self, place: int, sources: dict[int, str]) -> str:
        known, column = self._formula.inputs[place], self._columns[place]
        if known.sources:
            own = [self._formula.inputs[each] for each in known.sources]
            values = [
                self._dialect.typed(sources[n], self._formula.inputs[n]) for n in known.sources
            ]
            return derived_sql(known, own, values, self._dialect)
        typed = self._dialect.typed(sources[place], known)
        if known.unknown_is_last and (labels := self._dialect.labels(column.values, column)):
            listed = list(labels.values())
            return (
                f"CASE WHEN {typed} NOT IN ({', '.join(listed)}) THEN {listed[-1]} ELSE {typed} END"
            )
        return typed

    def _term(self, term: Term) -> list[str]:
        if isinstance(term, Curve):
            return self._curve(term)
        if isinstance(term, Lookup):
            return self._lookup(term)
        if isinstance(term, CaseList):
            inputs = self._formula.inputs
            conditions = [self._dialect.all_of(each.clauses, inputs) for each in term.cases]
            return self._first(conditions, [*(each.effect for each in term.cases), term.otherwise])
        factors = [self._term(factor)[0] for factor in term.factors]
        return [" * ".join([float_text(effect), *factors]) for effect in term.effect]

    def _first(self, conditions: Sequence[str], effects: Sequence[Effect]) -> list[str]:
        """Return the effect of the first condition that holds, or else the one more."""
        branches = [(condition, str(n)) for n, condition in enumerate(conditions, 1)]
        place = _name(self._places, "place", case(branches, str(len(effects))))
        return [self._dialect.pick(place, numbers) for numbers in zip(*effects, strict=True)]

    def _lookup(self, lookup: Lookup) -> list[str]:
        operand, nothing = self._operands[lookup.column], (0.0,) * len(lookup.missing)
        effects: dict[str, Effect] = {}  # Two labels, such as 1 and "1", may be written alike.
        written = self._dialect.labels(list(lookup.effects), self._columns[lookup.column])
        for value, label in written.items():
            effects.setdefault(label, lookup.effects[value])
        if len(effects) <= _MOST_LABELS_IN_A_CASE or len(self._joins) == _MOST_JOINS:
            conditions = [f"{operand} IS NULL", *(f"{operand} = {label}" for label in effects)]
            return self._first(conditions, [lookup.missing, *effects.values(), nothing])
        names = [f'"dora effect {len(self._joins) + 1}.{n + 1}"' for n in range(len(nothing))]
        rows = [(label, *map(float_text, effect)) for label, effect in effects.items()]
        self._joins.append(Join(operand, names, rows))
        return [
            case([(f"{operand} IS NULL", float_text(missing))], f"COALESCE({to_float(name)}, 0)")
            for name, missing in zip(names, lookup.missing, strict=True)
        ]

    def _curve(self, curve: Curve) -> list[str]:
        """The places are: a gap, below the knots, between each two, and from the last one on."""
        operand, pick = self._operands[curve.column], self._dialect.pick
        x = self._dialect.as_float(operand, self._columns[curve.column])
        knots = [as_float(knot) for knot in curve.knots]
        place = _name(self._places, "place", f"COALESCE({self._dialect.piece(x, knots)} + 2, 1)")
        widths = [right - left for left, right in itertools.pairwise(knots)]
        # How far a row is on its way to the next knot, from 0 to 1.
        share = f"({x} - {pick(place, [0, 0, *knots])}) / {pick(place, [1, 1, *widths, 1])}"
        is_between = f"{place} BETWEEN 3 AND {len(knots) + 1}"
        way = _name(self._ways, "way", case([(is_between, share)], "0"))
        lines = []
        for missing, heights in zip(curve.missing, zip(*curve.effects, strict=True), strict=True):
            rises = [end - start for start, end in itertools.pairwise(heights)]
            start, rise = (
                pick(place, [missing, heights[0], *heights]),
                pick(place, [0, 0, *rises, 0]),
            )
            lines.append(f"({start} + {way} * {rise})")
        return lines

    def _amount(self, target: Amount, score: str) -> str:
        amount = self._clipped(score, target.lowest_score, target.highest_score)
        if self._formula.link == "log":
            amount = f"EXP({amount})"
        if target.origin:
            amount = f"({amount} + {float_text(target.origin / target.unit)})"
        if target.unit != 1:
            amount = f"{amount} * {float_text(target.unit)}"
        if (place := self._formula.exposure) is None:
            return amount
        exposure = self._dialect.as_float(self._operands[place], self._columns[place])
        return case([(f"{exposure} >= 0", f"{amount} * {exposure}")], "NULL")

    def _output_steps(self, scores: list[str]) -> list[Step]:
        """Return the steps from the scores to the probability of each output."""
        if self._formula.link == "logit":
            (score,) = scores
            odds = f"EXP({self._clipped(score, -_LARGEST_EXPONENT, _LARGEST_EXPONENT)})"
            first, second = f"1 / (1 + {odds})", f"{odds} / (1 + {odds})"
            return [{'"dora output 1"': first, '"dora output 2"': second}]
        if self._formula.link == "cloglog":
            (score,) = scores
            log_hazard = self._clipped(score, -_LARGEST_EXPONENT, math.log(_LARGEST_EXPONENT))
            no_event = f"EXP(-EXP({log_hazard}))"
            return [{'"dora output 1"': no_event, '"dora output 2"': f"1 - {no_event}"}]
        top, greatest = '"dora top score"', self._dialect.greatest
        weights = {
            f'"dora weight {n}"': f"EXP({greatest}({score} - {top}, -{_LARGEST_EXPONENT}))"
            for n, score in enumerate(scores, 1)
        }
        total = " + ".join(weights)
        outputs = {f'"dora output {n}"': f"{each} / ({total})" for n, each in enumerate(weights, 1)}
        return [{top: f"{greatest}({', '.join(scores)})"}, weights, outputs]

    def _classes(self, target: Classes, outputs: list[str]) -> dict[str, str]:
        members = target.members
        if len(members) > _MOST_CLASSES:
            raise DoraError(
                f"The target has {len(members):,} classes, and a query has room for the "
                f"probabilities of {_MOST_CLASSES:,}. Merge the rare ones, and explain it again."
            )
        probabilities = [
            outputs[output] if share == 1 else f"{outputs[output]} * {float_text(share)}"
            for _, output, share in members
        ]
        # Of the classes that share an output, only the first of the commonest can be predicted.
        leader_of: dict[int, int] = {}
        for place in sorted(range(len(members)), key=lambda place: -members[place].share):
            leader_of.setdefault(members[place].output, place)
        leaders = sorted(leader_of.values())
        best = f"{self._dialect.greatest}({', '.join(probabilities[n] for n in leaders)})"
        values = self._dialect.classes([member.value for member in members])
        branches = [(f"{probabilities[n]} >= {best}", values[n]) for n in leaders[:-1]]
        named = dict(zip(self._class_names(target), probabilities, strict=True))
        prediction = case(branches, values[leaders[-1]]) if branches else values[leaders[-1]]
        return {"prediction": prediction, **named}

    def _class_names(self, target: Classes) -> list[str]:
        """Name the columns after the classes or, if a database could confuse those, number them."""
        names = [f"probability_{member.value}" for member in target.members]
        are_distinct = len({name.lower() for name in names}) == len(names)
        fit = all(name.isprintable() and len(name.encode()) <= self._room() for name in names)
        if not (are_distinct and fit):
            names = [f"probability_{number}" for number in range(1, len(names) + 1)]
        return names

    def _room(self) -> int:
        """Return how many bytes the prefix leaves for a name."""
        return _LONGEST_NAME - len(self._prefix.encode(errors="backslashreplace"))

    def _clipped(self, expression: str, low: float, high: float) -> str:
        at_least = f"{self._dialect.greatest}({expression}, {float_text(low)})"
        return f"{self._dialect.least}({at_least}, {float_text(high)})"


def _name(step: dict[str, str], word: str, expression: str) -> str:
    """Return the name under which a step computes an expression. Terms may share one."""
    return step.setdefault(expression, f'"dora {word} {len(step) + 1}"')
