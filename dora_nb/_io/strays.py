"""Cells that stray among measurements: bounds such as <0.3 or 90+, and words such as tbd."""

import re
from collections.abc import Iterable

from dora_nb._base.wording import some
from dora_nb._io.cells import DistinctCells
from dora_nb._io.limits import FEW_VALUES
from dora_nb._io.numerals import is_number
from dora_nb._io.reading import short_repr

#: Ends the format of a column whose words were read as gaps. In new rows they then are too.
WITH_WORDS = ", words are missing"

_BOUND = re.compile(r"(?:[<>＜＞]=?|[≤≥])\s*(.*\d.*)|(\d+)\+")
_DIGIT = re.compile(r"\d")
_RARE_SHARE = 0.02
# Labels such as the chromosomes 1 to 22, X and Y have at most this many whole numbers.
_MOST_NUMBERED_LABELS = 30


def without_bound(cell: str) -> str:
    """Return 0.3 for <0.3, and any cell that is no bound as it is."""
    match = _BOUND.fullmatch(cell)
    return match[1] or match[2] if match else cell


def is_plain_word(cell: str) -> bool:
    """Whether a cell has no digit. One such as V57 may be a code, and the numbers beside it too."""
    return not _DIGIT.search(cell) and not is_number(cell)


def few_strays(cells: DistinctCells, texts: list[str]) -> dict[str, str]:
    """Return what each stray is read as: a bound as its limit, and a word as "".

    Return nothing if the strays are so common, and the other `texts` so few, that all are labels.
    """
    strays, words = {}, 0
    for text in texts:
        if is_plain_word(text):
            strays[text], words = "", words + 1
            if words > FEW_VALUES:
                return {}
        elif (limit := without_bound(text)) != text:
            strays[text] = limit
    others = [text for text in texts if text not in strays]
    if not strays or len(others) <= max(1, 2 * words):
        return {}
    if any(re.search(r"\d[.,:/-]\d", text) for text in others):  # They are not all whole.
        are_many = len(others) > (FEW_VALUES if words else len(strays))
    else:
        are_many = len(others) > (_MOST_NUMBERED_LABELS if words else FEW_VALUES)
    rare_rows = max(_RARE_SHARE * cells.rows, cells.rows > FEW_VALUES)
    return strays if are_many or cells.count(strays) <= rare_rows else {}


def what_became_of(strays: Iterable[tuple[str, str]]) -> str:
    """Say how some cells were read, given each with its limit or ""."""
    pairs, parts = list(strays), []
    if bounds := [(cell, limit) for cell, limit in pairs if limit]:
        cell, limit = map(short_repr, bounds[0])
        parts.append(f"a bound was read as its limit, such as {cell} as {limit}")
    if words := [short_repr(cell) for cell, limit in pairs if not limit]:
        parts.append(f"any cell with {some(words)} was read as missing")
    return ", and ".join(parts)
