"""Names, values and conditions as SQL. Whatever a name or a value holds, it stays text."""

import datetime
import decimal
import math
import sys
from collections.abc import Hashable, Sequence
from typing import Any

import pandas as pd

from dora_nb._base.errors import DoraError
from dora_nb._base.wording import encodable
from dora_nb._data import exact
from dora_nb._data.cut_writing import full_text
from dora_nb._data.derived import PART_VALUES
from dora_nb._data.description import ColumnDescription
from dora_nb._export.clauses import Clause
from dora_nb._export.formula_inputs import Input

# Up to this length, a number in decimal notation becomes the same float in every database.
_SHORT_NUMBER = 15
#: What EXTRACT calls each part of a date. All but the hour count from 1.
PART_FIELDS = {"weekday": "ISODOW", "month": "MONTH", "hour": "HOUR"}


class StandardSql:
    """What DuckDB, SQLite and PostgreSQL all run. It compares a table's columns as they are."""

    title = "SQL"

    def name(self, label: Hashable) -> str:
        text = str(label)
        if not text or not _is_plain(text):
            raise DoraError(f"{self.title} cannot write the name {label!r}. Rename it.")
        return '"' + text.replace('"', '""') + '"'

    def can_write(self, text: str) -> bool:
        return _is_plain(text)

    def text(self, text: str) -> str:
        if not self.can_write(text):
            raise DoraError(f"{self.title} cannot write the text {text!r}. Replace it.")
        return "'" + text.replace("'", "''") + "'"

    def values(self, values: Sequence[Any]) -> list[str]:
        """Write the values of one column. If their types are mixed, the column holds text."""
        if holds_text(values):
            return [self._as_text(value) for value in values]
        return [str(v).upper() if isinstance(v, bool) else self.cut(v, "=") for v in values]

    def cut(self, cut: exact.Cut, operator: str) -> str:
        """Write what a column is compared with."""
        if isinstance(cut, pd.Timedelta):
            return f"INTERVAL '{decimal.Decimal(microseconds(cut)).scaleb(-6):f}' SECOND"
        if isinstance(cut, pd.Timestamp):
            # SQLite compares dates as text, where 2024-01-31 is less than 2024-01-31 00:00:00.
            return self.text(full_text(cut) if operator == ">=" else str(cut))
        text = full_text(cut)
        return float_text(cut) if isinstance(cut, float) and len(text) > _SHORT_NUMBER else text

    def all_of(self, clauses: Sequence[Clause], inputs: Sequence[Input]) -> str:
        """Return the condition for a ``WHERE``. It is true just where every clause holds."""
        return " AND ".join(self._clause(clause, inputs[clause.column]) for clause in clauses)

    def operand(self, place: int, column: ColumnDescription) -> str:
        """Return the SQL for an input's value."""
        return self.name(column.label)

    def labels(self, values: Sequence[Any], column: ColumnDescription) -> dict[Any, str]:
        """Write some of a column's labels, by value."""
        if holds_text(column.values):
            return {value: self._as_text(value) for value in values}
        return dict(zip(values, self.values(values), strict=True))

    def _as_text(self, value: Any) -> str:
        if isinstance(value, bytes):
            raise DoraError(f"{self.title} cannot write the bytes {value!r}. Decode them.")
        return self.text(str(value))

    def _clause(self, clause: Clause, known: Input) -> str:
        operand = self.operand(clause.column, known.description)
        if known.has_labels:
            labels = list(self.labels(clause.values, known.description).values())
            test = _membership(operand, labels, negated=clause.negated)
        else:
            test = self._range(self._comparable(operand, known.description), clause)
        return _with_gaps(test, operand, or_missing=clause.or_missing)

    def _comparable(self, operand: str, column: ColumnDescription) -> str:
        """Return an operand in the type that `cut` writes."""
        return to_interval(operand) if column.kind == "duration" else operand

    def _range(self, operand: str, clause: Clause) -> str | bool:
        """Return the test of a value that is not missing, or the answer if all get the same."""
        only = clause.at_least
        if isinstance(only, int | float) and only == clause.at_most and math.isfinite(only):
            tests = [f"{operand} = {self.cut(only, '=')}"]
        else:
            ends = ((">", clause.above), (">=", clause.at_least), ("<=", clause.at_most))
            tests = [self._compared(operand, sign, cut) for sign, cut in ends if cut is not None]
        if not tests:
            return not clause.negated
        return f"NOT ({' AND '.join(tests)})" if clause.negated else " AND ".join(tests)

    def _compared(self, operand: str, operator: str, cut: exact.Cut) -> str:
        if not isinstance(cut, float) or math.isfinite(cut):
            return f"{operand} {operator} {self.cut(cut, operator)}"
        # SQL has no word for infinity, which is all that lies beyond the largest float.
        largest = float_text(math.copysign(sys.float_info.max, cut))
        instead = {">=": ">"} if cut > 0 else {">": ">=", "<=": "<"}
        if operator in instead:
            return f"{operand} {instead[operator]} {largest}"
        return f"{operand} {'<>' if operator == '>' else '='} {operand}"


def segment_sql(clauses: Sequence[Clause], inputs: Sequence[Input]) -> str | None:
    """Return a segment's condition; None if it has a name or a text that SQL cannot write."""
    try:
        return " AND ".join(_segment_clause(clause, inputs) for clause in clauses)
    except DoraError:
        return None


def _segment_clause(clause: Clause, inputs: Sequence[Input]) -> str:
    known, sql = inputs[clause.column], StandardSql()
    if not known.part:
        return sql.all_of([clause], inputs)
    date, first = sql.name(inputs[known.sources[0]].description.label), int(known.part != "hour")
    numbers = [str(PART_VALUES[known.part].index(value) + first) for value in clause.values]
    test = _membership(
        f"EXTRACT({PART_FIELDS[known.part]} FROM {date})", numbers, negated=clause.negated
    )
    return _with_gaps(test, date, or_missing=clause.or_missing)


def _with_gaps(test: str | bool, operand: str, *, or_missing: bool) -> str:
    """Complete the test of a value that is not missing, which may be the answer for all of them."""
    if test is True:
        return "1 = 1" if or_missing else f"{operand} IS NOT NULL"
    if test is False:
        return f"{operand} IS NULL" if or_missing else "1 = 0"
    return f"({test} OR {operand} IS NULL)" if or_missing else test


def holds_text(values: Sequence[Any]) -> bool:
    """Tell whether a database would hold these labels as text, for lack of one type for all."""

    def is_number(value: Any) -> bool:
        is_real = isinstance(value, int | float | decimal.Decimal) and not isinstance(value, bool)
        return is_real and abs(value) != math.inf

    return not (
        all(isinstance(value, bool) for value in values)
        or all(map(is_number, values))
        or all(isinstance(value, pd.Timestamp) for value in values)
    )


def float_text(number: float) -> str:
    """Write a float with an exponent, without which DuckDB would take it for a decimal."""
    text = repr(float(number))
    return text if "e" in text else f"{text.removesuffix('.0')}e0"


def to_interval(expression: str) -> str:
    """Convert an INTERVAL or a TIME. DuckDB can convert the latter only by way of text."""
    return f"CAST(CAST({expression} AS TEXT) AS INTERVAL)"


def microseconds(time: datetime.datetime | datetime.timedelta) -> int:
    """Return a duration, or the time since 1970, rounded down to what databases hold."""
    return int(exact.as_number(time)) // exact.NANOSECONDS["us"]


def _membership(operand: str, labels: list[str], *, negated: bool) -> str | bool:
    if not labels:
        return negated
    if len(labels) == 1:
        return f"{operand} {'<>' if negated else '='} {labels[0]}"
    return f"{operand} {'NOT IN' if negated else 'IN'} ({', '.join(labels)})"


def _is_plain(text: str) -> bool:
    """Tell whether text has neither a zero character nor a lone surrogate."""
    return "\0" not in text and encodable(text) == text
