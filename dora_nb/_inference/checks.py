"""Checks of the numbers that users pass to the drill-down and the tests."""

import math
from numbers import Integral, Real

from dora_nb._errors import DoraError


def whole_number(name: str, value: object, low: int, high: int | None = None) -> int:
    """Return `value` as an int, or raise an error that gives the range."""
    if isinstance(value, Integral) and not isinstance(value, bool):
        number = int(value)
        if low <= number and (high is None or number <= high):
            return number
    allowed = f"of {low:,} or more" if high is None else f"from {low:,} to {high:,}"
    raise DoraError(f"{name} must be a whole number {allowed}, not {value!r}.")


def seconds_or_none(name: str, value: object) -> float:
    """Return a time limit in seconds; None is an infinite one."""
    if value is None:
        return math.inf
    if isinstance(value, Real) and not isinstance(value, bool) and float(value) > 0:
        return float(value)
    raise DoraError(f"{name} must be a positive number of seconds, or None, not {value!r}.")
