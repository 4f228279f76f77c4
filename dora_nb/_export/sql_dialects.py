"""Where the databases differ: their types, and how a query hides the columns that it works with.

A model's query first brings each input into a known type, under a name of its own. Then it
joins any long lists of labels. Then come *steps*, each of which adds columns that it computes from
the earlier ones.
"""

import sqlite3
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd

from dora_nb._base.wording import encodable
from dora_nb._data import exact
from dora_nb._data.description import ColumnDescription
from dora_nb._export.formula import WIDE_TABLE
from dora_nb._export.formula_inputs import Input
from dora_nb._export.sql import (
    PART_FIELDS,
    StandardSql,
    float_text,
    holds_text,
    microseconds,
    to_interval,
)

#: Expressions, by the quoted names that they get.
Step = Mapping[str, str]
# SQLite's estimate of a longer VALUES overflows, and it then scans the list for each row. So a list
# is written in parts, and its LIMIT tells the true length.
_LIST_ROWS = 10_000


class Join(NamedTuple):
    """Rows of constants. The one that starts with an operand's value adds its other columns."""

    operand: str
    names: Sequence[str]
    rows: Sequence[Sequence[str]]


class Query(NamedTuple):
    """A table, the columns that are read from it, the work on them, and the columns that are added.

    The first step gives the inputs. The joins come after it.
    """

    table: str
    sources: Sequence[str]
    joins: Sequence[Join]
    steps: Sequence[Step]
    results: Step
    is_for_wide_table: bool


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
            return self._duration(source, column)
        if column.kind == "boolean":
            return self._boolean(source)
        if column.kind != "number" and holds_text(column.values):
            return _without(
                list(map(self.text, self._gap_texts(column))), self._text(source, column)
            )
        if column.values and isinstance(column.values[0], pd.Timestamp):
            return self._date(source, has_zone=column.values[0].tz is not None)
        if column.kind == "number":
            source = self._number(source)
        elif column.values and isinstance(column.values[0], bool):
            return self._boolean(source)
        else:
            source = self._numeric_label(source)
        return _without([self.cut(number, "=") for number in column.gap_numbers()], source)

    def piece(self, x: str, knots: Sequence[float]) -> str:
        """Return how many of some increasing knots are at most x; NULL for NULL."""
        branches = [(f"{x} >= {float_text(knot)}", str(n)) for n, knot in enumerate(knots, 1)]
        return case([*reversed(branches), (f"{x} IS NOT NULL", "0")], "NULL")

    def pick(self, place: str, numbers: Sequence[float]) -> str:
        """Return the number at a place, which is counted from 1."""
        lines = (f"WHEN {n} THEN {float_text(number)}" for n, number in enumerate(numbers, 1))
        return f"CASE {place} {' '.join(lines)} END"

    def stairs(self, x: str, knots: Sequence[float], numbers: Sequence[float]) -> str:
        """Return the first number below the first knot, and from each knot on the next number."""
        below = [f"{x} < {float_text(knot)}" for knot in knots]
        *lower, last = map(float_text, numbers)
        return case(list(zip(below, lower, strict=True)), last)

    def as_float(self, operand: str, column: ColumnDescription) -> str:
        """Return a typed input as a float; in seconds, if it is a time."""
        if column.kind == "date":
            return to_float(f"EXTRACT(EPOCH FROM {operand})")
        return to_float(operand) if column.kind == "number" else f"{to_float(operand)} / 1e6"

    def date_part(self, part: str, seconds: str) -> str:
        """Return the place in `PART_VALUES` of a time, which is given in seconds since 1970."""
        days = f"CAST(FLOOR(({seconds}) / 86400) AS INTEGER)"
        if part == "hour":
            return f"CAST(FLOOR(({seconds}) / 3600) AS BIGINT) - 24 * {days}"
        return f"CAST(EXTRACT({PART_FIELDS[part]} FROM DATE '1970-01-01' + {days}) AS INTEGER) - 1"

    def select(self, query: Query) -> str:
        """Return the table's own columns, and the results. The table is called `t`.

        If the table has a column with a result's name, that name must not give the old values.
        """
        raise NotImplementedError

    def _date(self, source: str, *, has_zone: bool) -> str:
        return f"CAST({source} AS {_timestamp_type(has_zone)})"

    def _duration(self, source: str, column: ColumnDescription) -> str:
        """A year has 360 days when intervals are compared, but 5¼ more in their EPOCH."""
        interval = to_interval(source)
        seconds = f"EXTRACT(EPOCH FROM {interval}) - 453600 * EXTRACT(YEAR FROM {interval})"
        return f"ROUND(({seconds}) * 1000000)"

    def _number(self, source: str) -> str:
        """To pandas NaN is a gap, but to these databases it is above all numbers."""
        return f"CASE WHEN {to_float(source)} <> {to_float(self.text('NaN'))} THEN {source} END"

    def _numeric_label(self, source: str) -> str:
        return source

    def _boolean(self, source: str) -> str:
        return source

    def _text(self, source: str, column: ColumnDescription) -> str:
        return f"CAST({source} AS TEXT)"

    def _gap_texts(self, column: ColumnDescription) -> list[str]:
        return [text for text in column.gap_texts() if self.can_write(text)]

    def _comparable(self, operand: str, column: ColumnDescription) -> str:
        return operand

    def _nested(self, first: str, steps: Sequence[Step]) -> str:
        """Return a subquery with the columns of a first query and of each later step."""
        query = first
        for step in steps:
            query = _select(["*", *_named(step)], f"{_subquery(query + self.fence)} AS step")
        return _subquery(query + self.fence)

    def _worked_out(self, inputs: str, query: Query) -> str:
        """Return a subquery with the columns of `inputs`, the joins and the later steps."""
        if query.joins:
            source = f"{_subquery(inputs + self.fence)} AS inputs{_joined(query.joins)}"
            inputs = _select(["inputs.*", *_joined_names(query.joins)], source)
        return self._nested(inputs, query.steps[1:])


class DuckDb(Dialect):
    title = "DuckDB"

    def select(self, query: Query) -> str:
        # The results' names are taken first, so a column of the table with such a name is renamed.
        taken = dict.fromkeys(query.results, "NULL")
        inputs = _select([*_named(taken), "*", *_named(query.steps[0])], f"{query.table} AS t")
        hidden = [*taken, *_joined_names(query.joins), *(n for step in query.steps for n in step)]
        source = f"{self._worked_out(inputs, query)} AS model"
        return _select([f"* EXCLUDE ({', '.join(hidden)})", *_named(query.results)], source)

    def _text(self, source: str, column: ColumnDescription) -> str:
        return f'CAST({source} AS TEXT) COLLATE "C"'


class PostgreSql(Dialect):
    """Its JIT compiles each operator of a costly query. So numbers are kept in arrays."""

    title, folds_case, fence = "PostgreSQL", False, "\nOFFSET 0"

    def can_write(self, text: str) -> bool:
        return StandardSql.can_write(self, text)

    def text(self, text: str) -> str:
        """In an escape string, a backslash means the same under all of the server's settings."""
        quoted = super().text(text)
        return "E" + quoted.replace("\\", "\\\\") if "\\" in text else quoted

    def piece(self, x: str, knots: Sequence[float]) -> str:
        return f"width_bucket({x}, {_array(knots)})"

    def pick(self, place: str, numbers: Sequence[float]) -> str:
        return f"({_array(numbers)})[{place}]"

    def stairs(self, x: str, knots: Sequence[float], numbers: Sequence[float]) -> str:
        return self.pick(f"{self.piece(x, knots)} + 1", numbers)

    def select(self, query: Query) -> str:
        """A lateral subquery runs once for each row, so the joins stay outside."""
        inputs, *steps = query.steps
        source = f"{query.table} AS t"
        if steps:
            first = _subquery(_select(_named(inputs)) + self.fence)
            source += f"\nCROSS JOIN LATERAL {first} AS inputs{_joined(query.joins)}"
        first_step, *later = steps or [inputs]
        results = _select(
            _named(query.results), f"{self._nested(_select(_named(first_step)), later)} AS step"
        )
        source += f"\nCROSS JOIN LATERAL {_subquery(results)} AS model"
        return _with_results(query, source)

    def _text(self, source: str, column: ColumnDescription) -> str:
        """A cast takes the padding off a CHAR(n), but a driver does not, and nor does concat."""
        if any(str(label).endswith(" ") for label in column.values):
            return f"CASE WHEN {source} IS NOT NULL THEN concat({source}) END"
        return super()._text(source, column)


class SqLite(Dialect):
    """Dates are ISO 8601 text, and durations are seconds or h:mm:ss. Both become microseconds.

    Any column may hold text, as after ``.import``. Text that is not of the input's type is a gap.
    """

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

    def date_part(self, part: str, seconds: str) -> str:
        code = {"weekday": "w", "month": "m", "hour": "H"}[part]
        number = f"CAST(strftime('%{code}', FLOOR({seconds}), 'unixepoch') AS INTEGER)"
        return {"weekday": f"({number} + 6) % 7", "month": f"{number} - 1", "hour": number}[part]

    def select(self, query: Query) -> str:
        """SQLite can neither hide a column nor join laterally, so it joins on the inputs."""
        keys = {f'"dora key {n}"': f"{s} COLLATE BINARY" for n, s in enumerate(query.sources, 1)}
        columns = [*_named(keys), *_named(query.steps[0])]
        first = _select(columns, f"{query.table} AS t", "SELECT DISTINCT")
        same = " AND ".join(f"model.{name} IS {source}" for name, source in keys.items())
        results = _select([*keys, *_named(query.results)], self._worked_out(first, query))
        joined = f"LEFT JOIN {_subquery(results + self.fence)} AS model ON {same or 1}"
        source = f"{query.table} AS t\n{joined}"
        # RIGHT JOIN came in 3.39, and a NATURAL one compares at most 1,000 columns.
        is_wide = query.is_for_wide_table or len(query.results) > WIDE_TABLE
        if is_wide or sqlite3.sqlite_version_info < (3, 39):
            return _with_results(query, source)
        # Of two columns with one name, the first keeps it. So the results come first here.
        rows = _select([*(f"model.{name}" for name in query.results), "t.*"], source)
        # This join takes its rows from the right, and the order of its columns from the left.
        names = _named(dict.fromkeys(query.results, "NULL"))
        no_rows = _select(["*", *names], f"{query.table} LIMIT 0")
        return f"SELECT * FROM {_subquery(no_rows)} NATURAL RIGHT JOIN {_subquery(rows)}"

    def _date(self, source: str, *, has_zone: bool) -> str:
        # strftime rounds to milliseconds, so the fraction of a second is read apart.
        rest = f"substr({source}, 20)"
        whole = f"strftime('%s', substr({source}, 1, 19) || ltrim({rest}, '.0123456789'))"
        fraction = f"CASE WHEN {rest} GLOB '.*' THEN ROUND({to_float(rest)} * 1e6) ELSE 0 END"
        return f"{whole} * 1000000 + CAST({fraction} AS INTEGER)"

    def _duration(self, source: str, column: ColumnDescription) -> str:
        unsigned, rest = f"ltrim({source}, '-')", f"substr({source}, instr({source}, ':') + 1)"
        # As a number, text counts up to its first colon.
        two_fields = f"{unsigned} * 60 + {rest}"
        three_fields = f"({two_fields}) * 60 + substr({rest}, 4)"
        if "[h:]" not in column.format:
            two_fields = f"({two_fields}) * 60"
        sign = f"CASE WHEN {source} GLOB '-*' THEN -1 ELSE 1 END"
        branches = [
            (f"{source} GLOB '*[0-9]:[0-5][0-9]:[0-5][0-9]*'", f"{sign} * ({three_fields})"),
            (f"{source} GLOB '*[0-9]:[0-5][0-9]*'", f"{sign} * ({two_fields})"),
        ]
        return f"ROUND({case(branches, self._number(source))} * 1e6)"

    def _number(self, source: str) -> str:
        """A cast makes 0 of any text, but only a number's text equals its cast. <0.3 is 0.3."""
        bare = f"rtrim(ltrim({source}, '<>=≤≥ '), '+')"
        casts = [(text, f"CAST({text} AS NUMERIC)") for text in (source, bare)]
        return case([(f"{number} = {text}", number) for text, number in casts], "NULL")

    def _numeric_label(self, source: str) -> str:
        """Other text is an unknown label."""
        number = f"CAST({source} AS NUMERIC)"
        return f"CASE WHEN {number} = {source} THEN {number} ELSE NULLIF({source}, '') END"

    def _boolean(self, source: str) -> str:
        words = f"CASE lower({source}) WHEN 'true' THEN 1 WHEN 'false' THEN 0"
        return f"{words} ELSE {self._numeric_label(source)} END"

    def _text(self, source: str, column: ColumnDescription) -> str:
        return f"CAST({source} AS TEXT) COLLATE BINARY"


DIALECTS: dict[str, Dialect] = {
    "duckdb": DuckDb(),
    "sqlite": SqLite(),
    "postgres": PostgreSql(),
    "postgresql": PostgreSql(),
}


def to_float(expression: str) -> str:
    return f"CAST({expression} AS DOUBLE PRECISION)"


def case(branches: Sequence[tuple[str, str]], otherwise: str) -> str:
    """Return the value of the first branch whose condition holds."""
    lines = [f"WHEN {condition} THEN {value}" for condition, value in branches]
    return "\n    ".join(["CASE", *lines, f"ELSE {otherwise}"]) + "\n  END"


def _with_results(query: Query, source: str) -> str:
    """Return the table's columns and the results, which `source` has under their own names.

    No column can be left out of t.*. Named without their table, the results at least clash.
    """
    hint = "/* If ambiguous, set to_sql's prefix. */"
    return _select(["t.*", *(f"{name} {hint}" for name in query.results)], source)


def _without(gaps: Sequence[str], value: str) -> str:
    return f"CASE WHEN {value} NOT IN ({', '.join(gaps)}) THEN {value} END" if gaps else value


def _array(numbers: Sequence[float]) -> str:
    return f"CAST('{{{', '.join(map(repr, map(float, numbers)))}}}' AS DOUBLE PRECISION[])"


def _joined(joins: Sequence[Join]) -> str:
    """Return the joins to a subquery called `inputs`. Only WITH names columns in all databases."""
    text = ""
    for number, (operand, names, rows) in enumerate(joins, 1):
        lines = [f"({', '.join(row)})" for row in rows]
        parts = (",\n".join(lines[at : at + _LIST_ROWS]) for at in range(0, len(rows), _LIST_ROWS))
        values = "\nUNION ALL ".join(f"SELECT * FROM (VALUES\n{part}) AS part" for part in parts)
        listed = f'WITH list("dora label", {", ".join(names)}) AS ({values} LIMIT {len(rows)})'
        text += f"\nLEFT JOIN ({listed}\nSELECT * FROM list) AS list{number}"
        text += f' ON list{number}."dora label" = inputs.{operand}'
    return text


def _joined_names(joins: Sequence[Join]) -> list[str]:
    return [name for join in joins for name in join.names]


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
