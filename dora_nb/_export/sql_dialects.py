"""Where the databases differ: their types, and how a query hides the columns that it works with.

A model's query first brings each input into a known type, under a name of its own. Then come
*steps*, each of which adds columns that it computes from the earlier ones.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd

from dora_nb._base.wording import encodable
from dora_nb._data import exact
from dora_nb._data.description import ColumnDescription
from dora_nb._export.formula_inputs import Input
from dora_nb._export.sql import StandardSql, holds_text, microseconds

#: Expressions, by the quoted names that they get.
Step = Mapping[str, str]


class Query(NamedTuple):
    """A table, the columns that are read from it, the steps, and the columns that are added."""

    table: str
    sources: Sequence[str]
    steps: Sequence[Step]
    results: Step


class Dialect(StandardSql):
    """A database's own SQL. Its conditions speak of the inputs as the first step typed them."""

    greatest, least = "GREATEST", "LEAST"
    #: Whether two names that differ only in case are one.
    folds_case = True
    #: What ends a step, so that the database does not copy its expressions into the next one.
    fence = ""
    _zero_character = "chr(0)"

    def can_write(self, text: str) -> bool:
        return encodable(text) == text

    def text(self, text: str) -> str:
        if "\0" not in text or not self.can_write(text):
            return super().text(text)
        return "(" + f" || {self._zero_character} || ".join(map(self.text, text.split("\0"))) + ")"

    def operand(self, place: int, column: ColumnDescription) -> str:
        return f'"dora input {place + 1}"'

    def labels(self, values: Sequence[Any], column: ColumnDescription) -> dict[Any, str]:
        """Leave out the labels that the database cannot hold, since no row there has them."""
        return super().labels([each for each in values if self.can_write(str(each))], column)

    def cut(self, cut: exact.Cut, operator: str) -> str:
        if isinstance(cut, pd.Timedelta):
            return str(microseconds(cut))
        if isinstance(cut, pd.Timestamp):
            held = cut.replace(nanosecond=0) if cut.nanosecond else cut
            return f"{_timestamp_type(cut.tz is not None)} '{held}'"
        return super().cut(cut, operator)

    def classes(self, values: Sequence[Any]) -> list[str]:
        """Write the values that a prediction can take."""
        return self.values(values)

    def typed(self, source: str, known: Input) -> str:
        """Return an input in the type that `cut` and `labels` write. Durations are microseconds."""
        column = known.description
        if column.kind == "date":
            return self._date(source, has_zone=column.zone is not None)
        if column.kind == "duration":
            return self._duration(source)
        if column.kind == "number":
            return self._number(source)
        if holds_text(column.values):
            return self._text(source)
        if column.values and isinstance(column.values[0], pd.Timestamp):
            return self._date(source, has_zone=column.values[0].tz is not None)
        return source

    def as_float(self, operand: str, column: ColumnDescription) -> str:
        """Return a typed input as a float; in seconds, if it is a time."""
        if column.kind == "date":
            return to_float(f"EXTRACT(EPOCH FROM {operand})")
        return to_float(operand) if column.kind == "number" else f"{to_float(operand)} / 1e6"

    def select(self, query: Query) -> str:
        """Return the table's own columns, and the results. The table is called `t`."""
        raise NotImplementedError

    def _date(self, source: str, *, has_zone: bool) -> str:
        return f"CAST({source} AS {_timestamp_type(has_zone)})"

    def _duration(self, source: str) -> str:
        return f"ROUND(EXTRACT(EPOCH FROM {source}) * 1000000)"

    def _number(self, source: str) -> str:
        """To pandas NaN is a gap, but to these databases it is above all numbers."""
        return f"CASE WHEN {to_float(source)} <> {to_float(self.text('NaN'))} THEN {source} END"

    def _text(self, source: str) -> str:
        return f"CAST({source} AS TEXT)"

    def _nested(self, first: str, steps: Sequence[Step]) -> str:
        """Return a subquery with the columns of a first query and of each later step."""
        query = first
        for step in steps:
            query = _select(["*", *_named(step)], f"{_subquery(query + self.fence)} AS step")
        return _subquery(query + self.fence)


class DuckDb(Dialect):
    title = "DuckDB"

    def select(self, query: Query) -> str:
        first = _select(["*", *_named(query.steps[0])], f"{query.table} AS t")
        hidden = ", ".join(name for step in query.steps for name in step)
        source = f"{self._nested(first, query.steps[1:])} AS model"
        return _select([f"* EXCLUDE ({hidden})", *_named(query.results)], source)


class PostgreSql(Dialect):
    title, folds_case, fence = "PostgreSQL", False, "\nOFFSET 0"

    def can_write(self, text: str) -> bool:
        return StandardSql.can_write(self, text)

    def text(self, text: str) -> str:
        """In an escape string, a backslash means the same under all of the server's settings."""
        quoted = super().text(text)
        return "E" + quoted.replace("\\", "\\\\") if "\\" in text else quoted

    def select(self, query: Query) -> str:
        model = self._nested(_select(_named(query.steps[0])), query.steps[1:])
        source = f"{query.table} AS t\nCROSS JOIN LATERAL {model} AS model"
        return _select(["t.*", *_named(query.results)], source)


class SqLite(Dialect):
    """Dates are ISO 8601 text, and durations are seconds. Both are typed as microseconds."""

    title, greatest, least, fence = "SQLite", "MAX", "MIN", "\nLIMIT -1 OFFSET 0"
    _zero_character = "char(0)"

    def cut(self, cut: exact.Cut, operator: str) -> str:
        if isinstance(cut, pd.Timestamp):
            return str(microseconds(cut))
        return super().cut(cut, operator)

    def classes(self, values: Sequence[Any]) -> list[str]:
        return self.values([str(v) if isinstance(v, pd.Timestamp) else v for v in values])

    def as_float(self, operand: str, column: ColumnDescription) -> str:
        return to_float(operand) if column.kind == "number" else f"{operand} / 1e6"

    def select(self, query: Query) -> str:
        """SQLite can neither hide a column nor join laterally, so it joins on the inputs."""
        keys = {f'"dora key {n}"': f"{s} COLLATE BINARY" for n, s in enumerate(query.sources, 1)}
        columns = [*_named(keys), *_named(query.steps[0])]
        first = _select(columns, f"{query.table} AS t", "SELECT DISTINCT")
        same = " AND ".join(f"model.{name} IS {source}" for name, source in keys.items())
        model = self._nested(first, query.steps[1:])
        source = f"{query.table} AS t\nLEFT JOIN {model} AS model ON {same or 1}"
        return _select(["t.*", *_named(query.results)], source)

    def _date(self, source: str, *, has_zone: bool) -> str:
        # strftime rounds to milliseconds, so the fraction of a second is read apart.
        rest = f"substr({source}, 20)"
        whole = f"strftime('%s', substr({source}, 1, 19) || ltrim({rest}, '.0123456789'))"
        fraction = f"CASE WHEN {rest} GLOB '.*' THEN ROUND({to_float(rest)} * 1e6) ELSE 0 END"
        return f"{whole} * 1000000 + CAST({fraction} AS INTEGER)"

    def _duration(self, source: str) -> str:
        return f"ROUND({source} * 1e6)"

    def _number(self, source: str) -> str:
        return f"CAST({source} AS NUMERIC)"

    def _text(self, source: str) -> str:
        return f"CAST({source} AS TEXT) COLLATE BINARY"


DIALECTS: dict[str, Dialect] = {
    "duckdb": DuckDb(),
    "sqlite": SqLite(),
    "postgres": PostgreSql(),
    "postgresql": PostgreSql(),
}


def to_float(expression: str) -> str:
    return f"CAST({expression} AS DOUBLE PRECISION)"


def _timestamp_type(has_zone: bool) -> str:
    return "TIMESTAMPTZ" if has_zone else "TIMESTAMP"


def _named(step: Step) -> list[str]:
    return [f"{expression} AS {name}" for name, expression in step.items()]


def _select(columns: Sequence[str], source: str = "", verb: str = "SELECT") -> str:
    query = f"{verb}\n  " + ",\n  ".join(columns)
    return f"{query}\nFROM {source}" if source else query


def _subquery(query: str) -> str:
    """It is not indented, since a line break in it may belong to a name or a value."""
    return f"(\n{query}\n)"
