"""Checks of arguments. Each takes the argument's name and value, and returns it in a plain type."""

import math
import numbers
import os
from collections.abc import Sequence
from typing import Any

from dora_nb._base.errors import DoraError, suggest

PathLike = str | os.PathLike[str]


def whole(name: str, value: Any, low: int, high: int | None = None) -> int:
    """Return a whole number in a range."""
    fits = _is_number(value) and value % 1 == 0
    if not fits or value < low or (high is not None and value > high):
        span = f"of at least {low}" if high is None else f"from {low} to {high:,}"
        raise DoraError(f"{name} must be a whole number {span}, not {value!r}.")
    return int(value)


def whole_or_none(name: str, value: Any, low: int, high: int | None = None) -> int | None:
    """Return a whole number in a range, or None."""
    return None if value is None else whole(name, value, low, high)


def share(name: str, value: Any, hint: str = "") -> float:
    """Return a number in (0, 1]."""
    if not _is_number(value) or not 0 < float(value) <= 1:
        raise DoraError(f"{name} must be a number in (0, 1], not {value!r}. {hint}".rstrip())
    return float(value)


def duration(name: str, value: Any) -> float:
    """Return seconds; None stands for no limit."""
    if value is None:
        return math.inf
    if not _is_number(value) or not float(value) >= 0:
        raise DoraError(f"{name} must be a number of seconds, 0 or more, or None, not {value!r}.")
    return float(value)


def switch(name: str, value: Any) -> bool:
    """Return True or False."""
    if value not in (True, False):
        raise DoraError(f"{name} must be True or False, not {value!r}.")
    return bool(value)


def one_of(name: str, value: Any, choices: Sequence[str]) -> str:
    """Return one of some words."""
    if not isinstance(value, str) or value not in choices:
        raise DoraError(f"There is no {name} {value!r}. {suggest(value, choices)}")
    return value


def _is_number(value: object) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)
