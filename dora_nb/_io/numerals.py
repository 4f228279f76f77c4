"""Numbers as people write them: 1,234.5 or 1.234,5, with spaces, currencies, units and signs."""

import re
import unicodedata
from typing import Any

import numpy as np
from numpy.typing import NDArray

# Among numbers or dates these stand for no value. Among words they are words: NA is a region.
_WORDS = r"? - -- – — . .. na n/a n.a. k.a. <na> nan nat null none \n"
_SPREADSHEET_ERRORS = "#n/a #nv #div/0! #value! #wert! #num! #zahl! #ref! #bezug! #name?"
NO_VALUE = frozenset(["", *_WORDS.split(), *_SPREADSHEET_ERRORS.split()])

_EXPONENT = r"(?:[eE][-+]?\d+)?"
_GROUPED = {  # Digits before the decimal mark. India groups by two above the thousands.
    ".": r"[1-9]\d{0,2}(?:[, ']\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3}",
    ",": r"[1-9]\d{0,2}(?:[. ']\d{3})+",
}
_NUMBER = {
    mark: rf"[-+]?(?:(?:\d+|{digits})(?:[{mark}]\d*)?{_EXPONENT}|[{mark}]\d+{_EXPONENT}"
    r"|(?i:inf(?:inity)?))"
    for mark, digits in _GROUPED.items()
}
_LINES = {mark: re.compile(rf"(?:{number}\n)++", re.ASCII) for mark, number in _NUMBER.items()}
_EITHER = re.compile("|".join(_NUMBER.values()), re.ASCII)
_CURRENCY = re.compile(r" ?[$€£¥₹] ?")
_UNIT = re.compile(r"(?<=\d)( ?(%|°[CF]?|[kmcµμ]?[gmls])| [^\W\d_][^\d\s]{0,11})\n")
_PADDED = re.compile(r"^0\d+$", re.MULTILINE)


class Numerals:
    """Distinct cells, as one text of a line each, freed of what stands around the numbers."""

    def __init__(self, cells: list[str]) -> None:
        text = "\n".join(cells) + "\n"
        self.count = len(cells)
        is_plain = "-\n" not in text and re.fullmatch(r"[0-9.\n-]*", text)
        self.text = text if is_plain else _bare(text, len(cells))

    def marks(self) -> str:
        """Return the decimal marks under which every cell is a number."""
        if self.text.count("\n") != self.count:
            return ""
        return "".join(mark for mark, lines in _LINES.items() if lines.fullmatch(self.text))

    @property
    def has_mark(self) -> bool:
        """Whether the choice of the decimal mark matters."""
        return "." in self.text or "," in self.text

    @property
    def has_leading_zeros(self) -> bool:
        """Whether a cell is like 007, which is a code."""
        return bool(_PADDED.search(self.text))

    def parse(self, mark: str) -> NDArray[Any] | None:
        """Return the numbers, or None if they are whole and too long to be anything but codes."""
        grouping = "," if mark == "." else "."
        text = self.text.translate(str.maketrans(mark, ".", grouping + " '"))
        if re.search("[.eEiI]", text):
            return np.array(text.split(), dtype=np.float64)
        try:
            return np.array(text.split(), dtype=np.int64)
        except (OverflowError, ValueError):
            return None


def is_number(cell: str) -> bool:
    """Whether one cell is a number under either decimal mark."""
    return bool(_EITHER.fullmatch(cell))


def _bare(text: str, count: int) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("’", "'")
    if len({symbol.strip() for symbol in _CURRENCY.findall(text)}) == 1:
        text = _CURRENCY.sub("", text)
    # A unit goes only if every cell has the same one: 5 kg is not 5 g.
    if (unit := _UNIT.search(text, 0, 100)) and text.count(unit[0]) == count:
        text = text.replace(unit[0], "\n")
    if text.count(")\n") < count:  # Accountants' (12) and 12- are negative.
        text = re.sub(r"(?m)^\((\d.*)\)$|^(\d.*)-$", lambda m: f"-{m[1] or m[2]}", text)
    return text
