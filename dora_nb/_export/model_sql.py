"""A formula as one ``SELECT``."""

import itertools
from collections.abc import Sequence

from dora_nb._base.errors import DoraError
from dora_nb._data.exact import as_float
from dora_nb._export.formula import Amount, Cases, Classes, Curve, Formula, Lookup, Term
from dora_nb._export.sql import float_text
from dora_nb._export.sql_dialects import Dialect, Query, Step, to_float

# PostgreSQL takes an exponential that comes to 0 or to infinity for an error.
_LARGEST_EXPONENT = 300
# Databases allow somewhat more columns than this, and names of so many bytes.
_MOST_CLASSES, _LONGEST_NAME = 1_000, 63


def model_sql(formula: Formula, table: Sequence[str], dialect: Dialect) -> str:
    """Return the query for a table, which is given by the parts of its name."""
    return _Writer(formula, dialect).query(".".join(map(dialect.name, table)))


class _Writer:
    def __init__(self, formula: Formula, dialect: Dialect) -> None:
        self._formula, self._dialect = formula, dialect
        self._columns = [each.description for each in formula.inputs]
        self._operands = [dialect.operand(*pair) for pair in enumerate(self._columns)]

    def query(self, table: str) -> str:
        sources, target = self._sources(), self._formula.target
        inputs = {self._operands[n]: self._input(n, source) for n, source in enumerate(sources)}
        scores = {
            f'"dora score {score + 1}"': self._score(score)
            for score in range(len(self._formula.intercept))
        }
        steps: list[Step] = [inputs, scores] if inputs else [scores]
        if isinstance(target, Amount):
            results = {"prediction": self._amount(target, *scores)}
        else:
            steps += self._output_steps(list(scores))
            results = self._classes(target, list(steps[-1]))
        return self._dialect.select(Query(table, sources, steps, results))

    def _sources(self) -> list[str]:
        """Name the table too, or SQLite would take the name of a column that it lacks for text."""
        seen: dict[bytes, object] = {}
        for column in self._columns:
            name = str(column.label).encode(errors="backslashreplace")
            other = seen.setdefault(
                name.lower() if self._dialect.folds_case else name, column.label
            )
            if other is not column.label:
                raise DoraError(
                    f"{self._dialect.title} cannot tell apart the columns {other!r} and "
                    f"{column.label!r}. Rename one, and explain the table again."
                )
        return [f"t.{self._dialect.name(column.label)}" for column in self._columns]

    def _input(self, place: int, source: str) -> str:
        known, column = self._formula.inputs[place], self._columns[place]
        typed = self._dialect.typed(source, known)
        if known.unknown_is_last and (labels := self._dialect.labels(column.values, column)):
            listed = list(labels.values())
            return (
                f"CASE WHEN {typed} NOT IN ({', '.join(listed)}) THEN {listed[-1]} ELSE {typed} END"
            )
        return typed

    def _score(self, score: int) -> str:
        parts = [self._term(term, score) for term in self._formula.terms]
        return "\n  + ".join([to_float(float_text(self._formula.intercept[score])), *parts])

    def _term(self, term: Term, score: int) -> str:
        if isinstance(term, Curve):
            return self._curve(term, score)
        if isinstance(term, Lookup):
            operand = self._operands[term.column]
            labels = self._dialect.labels(list(term.effects), self._columns[term.column])
            branches = [(f"{operand} IS NULL", float_text(term.missing[score]))]
            for value, label in labels.items():
                branches.append((f"{operand} = {label}", float_text(term.effects[value][score])))
            return _case(branches, float_text(0))
        if isinstance(term, Cases):
            branches = [
                (self._dialect.all_of(clauses, self._formula.inputs), float_text(effect[score]))
                for clauses, effect in term.cases
            ]
            return _case(branches, float_text(term.otherwise[score]))
        factors = [self._term(factor, 0) for factor in term.factors]
        return " * ".join([float_text(term.effect[score]), *factors])

    def _curve(self, curve: Curve, score: int) -> str:
        operand = self._operands[curve.column]
        x = self._dialect.as_float(operand, self._columns[curve.column])
        points = [(as_float(k), e[score]) for k, e in zip(curve.knots, curve.effects, strict=True)]
        branches = [
            (f"{operand} IS NULL", float_text(curve.missing[score])),
            (f"{x} <= {float_text(points[0][0])}", float_text(points[0][1])),
        ]
        for (left, start), (right, end) in itertools.pairwise(points):
            way = f"({x} - {float_text(left)}) / {float_text(right - left)}"
            line = f"{float_text(start)} + {way} * {float_text(end - start)}"
            branches.append((f"{x} <= {float_text(right)}", line))
        return _case(branches, float_text(points[-1][1]))

    def _amount(self, target: Amount, score: str) -> str:
        amount = self._clipped(score, target.lowest_score, target.highest_score)
        if self._formula.link == "log":
            amount = f"EXP({amount})"
        if target.origin:
            amount = f"({amount} + {float_text(target.origin / target.unit)})"
        return amount if target.unit == 1 else f"{amount} * {float_text(target.unit)}"

    def _output_steps(self, scores: list[str]) -> list[Step]:
        """Return the steps from the scores to the probability of each output."""
        if self._formula.link == "logit":
            (score,) = scores
            odds = f"EXP({self._clipped(score, -_LARGEST_EXPONENT, _LARGEST_EXPONENT)})"
            first, second = f"1 / (1 + {odds})", f"{odds} / (1 + {odds})"
            return [{'"dora output 1"': first, '"dora output 2"': second}]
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
        return {"prediction": _case(branches, values[leaders[-1]]), **named}

    def _class_names(self, target: Classes) -> list[str]:
        """Name the columns after the classes or, if a database could confuse those, number them."""
        names = [f"probability_{member.value}" for member in target.members]
        are_distinct = len({name.lower() for name in names}) == len(names)
        fit = all(name.isprintable() and len(name.encode()) <= _LONGEST_NAME for name in names)
        if not (are_distinct and fit):
            names = [f"probability_{number}" for number in range(1, len(names) + 1)]
        return [self._dialect.name(name) for name in names]

    def _clipped(self, expression: str, low: float, high: float) -> str:
        at_least = f"{self._dialect.greatest}({expression}, {float_text(low)})"
        return f"{self._dialect.least}({at_least}, {float_text(high)})"


def _case(branches: Sequence[tuple[str, str]], otherwise: str) -> str:
    lines = [f"WHEN {condition} THEN {value}" for condition, value in branches]
    return "\n    ".join(["CASE", *lines, f"ELSE {otherwise}"]) + "\n  END"
