"""Numbers as people write them: 1,234.5 or 1.234,5, with spaces, currencies, units and signs.

Only 0 to 9 are digits here, also in the full width of East Asian keyboards. 10², ½ and ① are not
numbers.
"""

import re
import string
from collections.abc import Iterable
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

_MISSING_WORDS = r"? - -- – — . .. na n/a n.a. k.a. <na> nan nat null none \n"
_SPREADSHEET_ERRORS = """
    #n/a #div/0! #value! #num! #ref! #name? #null! #spill! #calc! #error! #nv #wert! #zahl! #bezug!
    #valeur! #nombre! #nom? #nul! #n/d #¡div/0! #¡valor! #¡num! #¡ref! #¡nulo! #n/b #waarde! #leeg!
"""
_STATA_MISSING = [f".{letter}" for letter in string.ascii_lowercase]
#: In lower case, the cells that are missing among numbers or dates. Among words they are labels:
#: NA may be a region.
NO_VALUE = frozenset(["", *_MISSING_WORDS.split(), *_SPREADSHEET_ERRORS.split(), *_STATA_MISSING])

_EXPONENT = r"(?:[eE][-+]?\d+)?"
_GROUPED = {  # By decimal mark, the digits before it. India groups by two above the thousands.
    ".": r"[1-9]\d{0,2}(?:[, ']\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3}",
    ",": r"[1-9]\d{0,2}(?:[. ']\d{3})+",
}
_NUMBER = {
    mark: rf"[-+]?(?:(?:\d+|{digits})(?:[{mark}]\d*)?{_EXPONENT}|[{mark}]\d+{_EXPONENT}"
    r"|(?i:inf(?:inity)?))"
    for mark, digits in _GROUPED.items()
}
_LINE_OF_NO_NUMBER = {
    mark: re.compile(rf"^(?!{number}$).*\n", re.ASCII | re.MULTILINE)
    for mark, number in _NUMBER.items()
}
_ANY_NUMBER = re.compile("|".join(_NUMBER.values()), re.ASCII)
_PLAIN_NUMBER = re.compile(r"[-+]?(?!0\d|[1-9]\d{0,2}[.,]\d{3}$)\d{1,15}([.,]\d*)?", re.ASCII)
_PLAIN_SYMBOLS = str.maketrans(
    {chr(ord(char) + 0xFEE0): char for char in string.digits + "+-.,%$"}  # Their full width.
    | {"−": "-", "’": "'", "￥": "¥", "℃": "°C", "℉": "°F"}
    | dict.fromkeys("\xa0\u2002\u2003\u2007\u2008\u2009\u200a\u202f\u3000", " ")
)
_CURRENCY = re.compile(r" ?[$€£¥₹] ?")
_UNIT = re.compile(r"(?<=\d)( ?(%|°[CF]?|[kmcµμ]?[gmls])| (?P<initial>[^\W\d_])[^\d\s]{0,11})\n")
CODE = r"(?m)^(?:0\d[\d.,]*|\d\d+[eE]\d+)$"  # 007, 008.45, 12E3
_TICKED = re.compile(r"(?:[1-9]|[12]\d)(?:,(?:[1-9]|[12]\d))?")
_ACCOUNTING_NEGATIVE = re.compile(r"^\((\d.*)\)$|^(\d.*)-$", re.MULTILINE)  # (12) and 12-


class NumberTexts:
    """A column's distinct cells, examined as numbers.

    ``text`` has a line for each cell, so that one regular expression can search them all. The
    currency or ``unit`` that they share is removed, and (12) and 12- are rewritten as -12.
    """

    def __init__(self, cells: list[str]) -> None:
        self.count, self.text, self.unit = len(cells), "\n".join(cells) + "\n", ""
        self.has_trailing_minus = self.has_brackets = False
        if "-\n" in self.text or not re.fullmatch(r"[0-9.\n-]*", self.text):
            self.text, self.unit = _without_unit(self.text, self.count)
            if self.text.count(")\n") < self.count:  # Brackets around every cell mean no sign.
                self.has_trailing_minus, self.has_brackets = "-\n" in self.text, ")\n" in self.text
                self.text = _ACCOUNTING_NEGATIVE.sub(lambda m: f"-{m[1] or m[2]}", self.text)

    def decimal_marks(self) -> str:
        """Return the decimal marks under which every cell is a number: ".", ",", ".," or ""."""
        if self.text.count("\n") != self.count:  # Some cell has several lines.
            return ""
        return "".join(m for m, other in _LINE_OF_NO_NUMBER.items() if not other.search(self.text))

    @property
    def has_mark(self) -> bool:
        """Whether any cell has a point or a comma."""
        return "." in self.text or "," in self.text

    @property
    def code(self) -> str:
        """A cell that is written as no measurement would be, such as 007, or else ""."""
        return match[0] if (match := re.search(CODE, self.text)) else ""

    @property
    def may_be_grades(self) -> bool:
        """Whether all are whole and below 100, with no unit: then 2- is seldom an amount."""
        return not (self.unit or self.has_mark or re.search(r"\d{3}", self.text))

    @property
    def is_fixed_width(self) -> bool:
        """Whether all have a mark at the same place, and the same length: 08.5 and 12.0."""
        return self.has_mark and len(set(re.sub(r"\d", "0", self.text).split())) == 1

    @property
    def lists_answers(self) -> Literal["likely", "perhaps", ""]:
        """Whether the cells list the ticked answers to a question, as 1,2 and 2,4 do."""
        if self.unit or not all(map(_TICKED.fullmatch, self.text.splitlines())):
            return ""
        pairs = [(int(a), int(b)) for a, b in re.findall(r"(\d+),(\d+)", self.text)]
        if not pairs or any(a == b for a, b in pairs):
            return ""
        # 1,5 and 2,5 are halves, unless 5 also occurs alone.
        is_answer = len({b for _, b in pairs}) > 1 or str(pairs[0][1]) in self.text.split()
        return "likely" if is_answer and all(a < b for a, b in pairs) else "perhaps"

    @property
    def needless_zero(self) -> str:
        """A cell such as 250.10, if others have a different number of decimals, or else ""."""
        match = re.search(r"(?m)^[1-9]\d*[.,]\d+0$", self.text)
        if not match or self.unit or re.search("[eE]|[.,].*[.,]", self.text):
            return ""
        return match[0] if len(set(map(len, re.findall(r"[.,]\d*", self.text)))) > 1 else ""

    def format(self, mark: str) -> str:
        """Say how the numbers are written, for the column report."""
        parts = ["number"]
        if mark == "," and "," in self.text:
            parts.append("decimal comma")
        if any(char in self.text for char in ".,' " if char != mark):
            parts.append("thousands separators")
        if self.unit:
            parts.append(f"in {self.unit}")
        return ", ".join(parts)

    def parse(self, mark: str) -> NDArray[Any] | None:
        """Return the numbers, or None if they are whole and too long for 64 bits, as codes are."""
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
    return bool(_ANY_NUMBER.fullmatch(cell))


def plain_values(cells: Iterable[str]) -> list[float]:
    """Return the values of the cells that can only be numbers, unlike 007 and 1,000."""
    return [float(cell.replace(",", ".")) for cell in cells if _PLAIN_NUMBER.fullmatch(cell)]


def _without_unit(text: str, count: int) -> tuple[str, str]:
    """Return lines without the currency and the unit that they share, and the name of those."""
    if not text.isascii():
        text = text.translate(_PLAIN_SYMBOLS)
    name = ""
    if len(symbols := {symbol.strip() for symbol in _CURRENCY.findall(text)}) == 1:
        text, name = _CURRENCY.sub("", text), symbols.pop()
    # A unit goes only if every cell has the same one: 5 kg is not 5 g. In 5 ½, the ½ is no unit.
    unit = _UNIT.search(text, 0, 100)
    if unit and text.count(unit[0]) == count and not (unit["initial"] or "").isnumeric():
        text, name = text.replace(unit[0], "\n"), f"{name} {unit[0].strip()}".strip()
    return text, name
