"""Conditions in words."""

import math
from collections.abc import Iterable

import numpy as np

from dora_nb._base.wording import one_line, quoted
from dora_nb._sets.conditions import Condition


def all_of(conditions: Iterable[Condition]) -> str:
    """Return "age is above 60 and plan is basic"."""
    parts = [condition_words(condition) for condition in conditions]
    # Commas show that an "or" stays within its own column.
    return (", and " if any(" or " in part for part in parts[:-1]) else " and ").join(parts)


def condition_words(condition: Condition, most_values: int | None = None) -> str:
    """Return "age is above 60". Of a longer set, name `most_values` − 1 and count the others."""
    return f"{one_line(condition.column.label)} is {value_words(condition, most_values)}"


def value_words(condition: Condition, most_values: int | None = None) -> str:
    """Return what follows the column's name and "is": "above 60", "basic or pro", "missing"."""
    column = condition.column
    if not condition.codes:
        return "missing"
    if condition.reads_not_missing:
        return "not missing"
    if column.method != "none":
        words = _bins(condition)
    elif column.is_ordered and len(condition.codes) > 1:
        words = _ordered_values(condition)
    elif condition.excluded:
        words = "other than " + " or ".join(quoted(column.levels[c]) for c in condition.excluded)
        return f"{words}, or missing" if condition.or_missing else words
    else:
        words = _listed_values(condition, most_values)
    return f"{words} or missing" if condition.or_missing else words


def whole_ends(condition: Condition) -> tuple[int, int] | None:
    """Return the first and the last whole number in some bins, if their column has no others."""
    column, codes = condition.column, condition.codes
    if column.kind != "number" or column.scale is None or column.needs_exact_values:
        return None
    points = column.scale.points
    # The first points rule out most columns, without a pass over them all.
    if np.isinf(points[[0, -1]]).any() or any((some % 1).any() for some in (points[:9], points)):
        return None
    first = math.floor(column.cuts[codes[0] - 1]) + 1 if condition.has_lower_end else points[0]
    return int(first), math.floor(column.cuts[codes[-1]] if condition.has_upper_end else points[-1])


def _bins(condition: Condition) -> str:
    column, codes = condition.column, condition.codes
    if condition.has_lower_end and condition.has_upper_end and (whole := whole_ends(condition)):
        return str(whole[0]) if whole[0] == whole[1] else f"from {whole[0]} to {whole[1]}"
    above, at_most = ("after", "no later than") if column.kind == "date" else ("above", "at most")
    ends = []
    if condition.has_lower_end:
        ends.append(f"{above} {column.cut_texts[codes[0] - 1]}")
    if condition.has_upper_end:
        ends.append(f"{at_most} {column.cut_texts[codes[-1]]}")
    return " but ".join(ends) or "not missing"


def _ordered_values(condition: Condition) -> str:
    levels = condition.column.levels
    least, most = one_line(levels[condition.codes[0]]), one_line(levels[condition.codes[-1]])
    if not condition.has_lower_end:
        return f"at most {most}"
    if not condition.has_upper_end:
        return f"at least {least}"
    return f"from {least} to {most}"


def _listed_values(condition: Condition, most_values: int | None) -> str:
    word = quoted if condition.codes[1:] else one_line  # In a list, show where each label ends.
    names = [word(condition.column.levels[code]) for code in condition.codes[:most_values]]
    if len(condition.codes) > len(names):
        names[-1] = f"{len(condition.codes) - len(names) + 1:,} others"
    return " or ".join(names)
