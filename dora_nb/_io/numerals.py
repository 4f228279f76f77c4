"""Numbers as people write them: 1,234.5 or 1.234,5, with spaces, currencies, units and signs."""

import re
import unicodedata
from collections.abc import Iterable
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
_CODE = re.compile(r"^(?:0\d[\d.,]*|\d\d+[eE]\d+)$", re.MULTILINE)  # 007, 008.45, 12E3
_PLAIN = re.compile(r"[-+]?(?!0\d|[1-9]\d{0,2}[.,]\d{3}$)\d{1,15}([.,]\d*)?")
_CHOICES = re.compile(r"(?:(?:[1-9]|[12]\d)(?:,(?:[1-9]|[12]\d))?\n)++")


class Numerals:
    """Distinct cells, as one text of a line each, freed of what stands around the numbers."""

    def __init__(self, cells: list[str]) -> None:
        text = "\n".join(cells) + "\n"
        self.count = len(cells)
        is_plain = "-\n" not in text and re.fullmatch(r"[0-9.\n-]*", text)
        self.text, self.unit = (text, "") if is_plain else _bare(text, len(cells))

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
    def code(self) -> str:
        """A cell that is written as no measurement would be, if there is one."""
        return match[0] if (match := _CODE.search(self.text)) else ""

    @property
    def is_fixed_width(self) -> bool:
        """Whether all have a mark at the same place, and the same length: 08.5 and 12.0."""
        return self.has_mark and len(set(re.sub(r"\d", "0", self.text).split())) == 1

    @property
    def choices(self) -> str:
        """Whether the cells list ticked answers, as 1,2 and 2,4 do: "likely", "perhaps" or ""."""
        if self.unit or not _CHOICES.fullmatch(self.text):
            return ""
        pairs = [(int(a), int(b)) for a, b in re.findall(r"(\d+),(\d+)", self.text)]
        if not pairs or any(a == b for a, b in pairs):
            return ""
        lasts = {b for _, b in pairs}
        is_option = len(lasts) > 1 or str(pairs[0][1]) in self.text.split()
        return "likely" if is_option and all(a < b for a, b in pairs) else "perhaps"

    @property
    def uneven(self) -> str:
        """A cell that ends in a needless zero, if others have fewer or more places: 250.10."""
        match = re.search(r"(?m)^[1-9]\d*[.,]\d+0$", self.text)
        if not match or self.unit or re.search("[eE]|[.,].*[.,]", self.text):
            return ""
        return match[0] if len(set(map(len, re.findall(r"[.,]\d*", self.text)))) > 1 else ""

    def format(self, mark: str) -> str:
        """Say how the numbers are written."""
        grouped = any(char in self.text for char in ".,' " if char != mark)
        comma = mark == "," and "," in self.text
        parts = ["number", "decimal comma" * comma, "thousands separators" * grouped, self.unit]
        return ", ".join(filter(None, parts))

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


def by_value(cells: Iterable[str]) -> list[float]:
    """Return the values of those cells that are plain numbers, unlike 007 and 1,000."""
    plain = (cell for cell in cells if _PLAIN.fullmatch(cell))
    return [float(cell.replace(",", ".")) for cell in plain]


def _bare(text: str, count: int) -> tuple[str, str]:
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("’", "'")
    name = ""
    if len(symbols := {symbol.strip() for symbol in _CURRENCY.findall(text)}) == 1:
        text, name = _CURRENCY.sub("", text), symbols.pop()
    # A unit goes only if every cell has the same one: 5 kg is not 5 g.
    if (unit := _UNIT.search(text, 0, 100)) and text.count(unit[0]) == count:
        text, name = text.replace(unit[0], "\n"), f"{name} {unit[0].strip()}".strip()
    if text.count(")\n") < count:  # Accountants' (12) and 12- are negative.
        text = re.sub(r"(?m)^\((\d.*)\)$|^(\d.*)-$", lambda m: f"-{m[1] or m[2]}", text)
    return text, name and f"in {name}"
