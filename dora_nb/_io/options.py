"""The options of `read_table`. None stands for "detect it"."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from dora_nb._base.errors import DoraError
from dora_nb._base.options import Declared, option


def _must_be(expected: str, valid: Callable[[Any], object]) -> Callable[[str, Any], Any]:
    def check(name: str, value: Any) -> Any:
        if value is not None and not valid(value):
            raise DoraError(f"{name} must be {expected}; got {value!r}.")
        return value

    return check


def _separator(name: str, value: Any) -> Any:
    check = _must_be(
        "one character, such as ';'",
        lambda given: isinstance(given, str) and re.fullmatch(r'[^"\r\n\0]', given),
    )
    return check(name, "\t" if value in ("\\t", "tab") else value)


def _cells(_name: str, value: Any) -> tuple[str, ...]:
    several = isinstance(value, Iterable) and not isinstance(value, str)
    return tuple(str(cell).strip() for cell in (value if several else [value]))


@dataclass(frozen=True)
class ReadOptions(Declared):
    """What the user says of a file."""

    sheet: str | int | None = option(None, "word", "a workbook's sheet")
    encoding: str | None = option(
        None,
        "word",
        "such as cp1251",
        _must_be("a name, such as 'cp1252'", lambda given: isinstance(given, str)),
    )
    separator: str | None = option(None, "word", "between cells; write tab for a tab", _separator)
    decimal: str | None = option(
        None,
        "word",
        "the decimal mark, a point or a comma",
        _must_be("'.' or ','", lambda given: given in (".", ",")),
    )
    header: int | None = option(
        None,
        "count",
        "the line of the column names; 0 if none",
        _must_be("a line from 1, or 0 for none", lambda n: isinstance(n, int) and n >= 0),
    )
    dayfirst: bool | None = option(
        None,
        "switch",
        "is 01/02/2024 in February?",
        _must_be("True or False", lambda given: isinstance(given, bool)),
    )
    missing: Any = option(
        (), "words", "a cell that means missing, besides empty ones and ?; may be repeated", _cells
    )
