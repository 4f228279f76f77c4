"""The options of `read_table`. None stands for "detect it"."""

import numbers
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any

from dora_nb._base.checks import one_of
from dora_nb._base.errors import DoraError
from dora_nb._base.options import Declared, option
from dora_nb._io.limits import MAX_ROWS

TYPES = ("text", "category", "number", "date")


def _must_be(expected: str, valid: Callable[[Any], object]) -> Callable[[str, Any], Any]:
    """Make a check that lets None and valid values through."""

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
    """Return one value, or a list of them, as the text of cells."""
    several = isinstance(value, Iterable) and not isinstance(value, str)
    return tuple(str(cell).strip() for cell in (value if several else [value]))


def _lines(name: str, value: Any, otherwise: str = "") -> tuple[int, ...]:
    """Read a list of lines, or the command's "2,5-7"."""
    given = value
    if isinstance(value, str) and re.fullmatch(r"(\d{1,9}(-\d{1,9})?(, ?|$))+", value):
        spans = re.findall(r"(\d+)-?(\d*)", value)
        given = (n for a, b in spans for n in range(int(a), int(b or a) + 1) or [0])
    lines = list(islice(given, MAX_ROWS)) if isinstance(given, Iterable) else [None]
    if not all(isinstance(line, numbers.Integral) and int(line) > 0 for line in lines):
        raise DoraError(
            f"{name} must be {otherwise}a list of lines, counted from 1, such as [1, 2]; "
            f"got {value!r}."
        )
    return tuple(sorted(set(map(int, lines))))  # type: ignore[arg-type]


def _header(name: str, value: Any) -> Any:
    """Return the lines of the header, which may be none. 0 is kept, since it may be a mistake."""
    if value is None:
        return None
    if value is False or (isinstance(value, str) and value.lower() == "none"):
        return ()
    if isinstance(value, numbers.Integral | str) and value in (0, "0"):
        return 0
    given = [value] if isinstance(value, numbers.Integral) else value
    return _lines(name, given, "'none', a line or ")


def _types(name: str, value: Any) -> dict[str, str]:
    if isinstance(value, list) and all("=" in str(pair) for pair in value):  # From the command.
        value = dict(str(pair).rsplit("=", 1) for pair in value)
    if not isinstance(value, Mapping | None):
        raise DoraError(
            f"{name} must give columns their types, as in {{'zip': 'text'}} or --types zip=text; "
            f"got {value!r}."
        )
    return {
        label: kind if isinstance(kind, str) and "%" in kind else one_of("type", kind, TYPES)
        for label, kind in (value or {}).items()
    }


@dataclass(frozen=True)
class ReadOptions(Declared):
    """The options that the user gave for a file. `read_table` describes them."""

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
    header: Any = option(
        None, "word", "the line of the column names, from 1; several, as in 1,2; or none", _header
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
    skip: Any = option((), "word", "the lines to leave out, as in 2,5-7", _lines)
    types: Any = option(
        None,
        "words",
        f"COLUMN=TYPE, with {', '.join(TYPES)} or a date's pattern; may be repeated",
        _types,
    )
