"""Values and ranges in as few words as a table or a headline has room for."""

import decimal
from collections.abc import Hashable, Iterable

from dora_nb._base.wording import joined, one_line, quoted
from dora_nb._data import Column
from dora_nb._sets.conditions import Condition, value_count
from dora_nb._text.conditions import value_words, whole_ends

# Numbers get a comma between thousands if their column reaches this, and so holds no years.
_NO_YEAR = 3_000
_DIGITS = 5
# A label says what it is about, without its column's name, if it has this number of letters,
_TELLING = 5
# unless it starts like an answer to a question.
_ANSWERS = (
    "true",
    "false",
    "yes",
    "no",
    "none",
    "other",
    "unknown",
    "missing",
    "low",
    "high",
    "medium",
)


def brief_level(level: Condition) -> str:
    """Return "up to 5", "6 to 12", "over 70", "7" or "Fiber optic"."""
    column = level.column
    if not column.is_ordered or _is_about_gaps(level):
        return value_words(level)
    words = _values(level) if column.method == "none" else _range(level)
    return f"{words} or missing" if level.or_missing else words


def brief_conditions(conditions: Iterable[Condition]) -> str:
    """Return "Fiber optic, tenure up to 5, smoker = yes"."""
    parts = []
    for condition in conditions:
        name, words = quoted(condition.column.label), brief_level(condition)
        is_range = condition.column.is_ordered and not _is_one_value(condition)
        if is_range or condition.excluded or _is_about_gaps(condition):
            parts.append(f"{name} {words}")
        else:
            parts.append(words if _says_enough(condition) else f"{name} = {words}")
    return ", ".join(parts)


def either(names: Iterable[Hashable], most: int = 4) -> str:
    """Return "a, b or c"."""
    return joined(names, most, last="or")


def _says_enough(condition: Condition) -> bool:
    """Tell whether a label of several words, such as "Fiber optic", stands well alone."""
    if condition.column.kind != "category" or len(condition.codes) != 1 or condition.or_missing:
        return False
    words = condition.column.levels[condition.codes[0]].lower().replace("-", " ").split()
    has_letters = sum(map(len, words)) >= _TELLING and all(word.isalpha() for word in words)
    return len(words) > 1 and has_letters and words[0] not in _ANSWERS


def _is_about_gaps(condition: Condition) -> bool:
    """Tell whether a condition says only that a value is missing, or that it is not."""
    return not condition.codes or condition.reads_not_missing


def _is_one_value(condition: Condition) -> bool:
    if condition.column.method == "none" or not condition.codes:
        return len(condition.codes) == 1
    ends = whole_ends(condition)
    return (ends is not None and ends[0] == ends[1]) or _is_lowest_value(condition)


def _is_lowest_value(level: Condition) -> bool:
    """Tell whether a range holds only its column's lowest value, such as a price of 0."""
    column = level.column
    return (
        column.scale is not None
        and level.codes == (0,)
        and column.scale.points[0] == column.cuts[0]
    )


def _values(level: Condition) -> str:
    """Word one value of a column that is not binned, or a run of them."""
    column, codes = level.column, level.codes
    first, last = (_value(column, code) for code in (codes[0], codes[-1]))
    if len(codes) == 1:
        return first
    if not level.has_lower_end:
        return f"up to {last}"
    return f"{first} to {last}" if level.has_upper_end else f"{first} and up"


def _value(column: Column, code: int) -> str:
    """Write a value. One with very many digits is rounded, if that tells it from the others."""
    text = one_line(column.levels[code])
    if column.kind != "number":
        return text
    neighbours = column.levels[max(0, code - 1) : min(code + 2, value_count(column))]
    if len({_rounded(each) for each in neighbours}) == len(neighbours):
        text = _rounded(text)
    return _grouped(text, column)


def _range(level: Condition) -> str:
    column, codes = level.column, level.codes
    if (ends := whole_ends(level)) is not None:
        first, last = (_grouped(str(each), column) for each in ends)
        if first == last or (level.has_lower_end and level.has_upper_end):
            return first if first == last else f"{first} to {last}"
    lower, upper = (
        _grouped(column.cut_texts[code], column) if 0 <= code < len(column.cuts) else ""
        for code in (codes[0] - 1, codes[-1])
    )
    over = "after" if column.kind == "date" else "over"
    if lower and upper:
        return f"{over} {lower} up to {upper}"
    if lower:
        return f"{over} {lower}"
    return upper if _is_lowest_value(level) else f"up to {upper}"


def _rounded(text: str) -> str:
    try:
        number = decimal.Decimal(text)
    except decimal.InvalidOperation:
        return text
    if not number.is_finite() or "e" in text.lower() or "." not in text:
        return text
    places = max(0, _DIGITS - 1 - number.adjusted())
    if len(text.partition(".")[2]) <= places:
        return text
    return f"{number:.{places}f}".rstrip("0").rstrip(".") if places else f"{number:.0f}"


def _grouped(text: str, column: Column) -> str:
    """Put commas into a large number, unless its column may hold years."""
    whole, point, fraction = text.partition(".")
    if column.kind != "number" or not whole.lstrip("-").isdigit() or abs(int(whole)) < 1_000:
        return text
    highest = abs(int(whole)) if column.scale is None else abs(column.scale.points[[0, -1]]).max()
    return f"{int(whole):,}{point}{fraction}" if highest >= _NO_YEAR else text
