"""Which of a file's first rows holds the column names."""

import re
from collections import Counter
from itertools import pairwise

from dora_nb._io.numerals import NO_VALUE
from dora_nb._io.reading import Reading, Row, brief

_FIGURE = re.compile(r"[-+−(]?[$€£]?[.,]?\d[\d.,:/'\s+T-]*([eE][-+]?\d+)?[)%€Z]?")
_LEAD_ROWS = 50


class Head:
    """The first non-empty rows of a file."""

    def __init__(self, rows: list[Row], reading: Reading) -> None:
        self.rows, self.reading = rows, reading
        self.cells = [[cell.strip() for cell in row.cells] for row in rows]
        widths = Counter(len(row) for row in self.cells if len(row) > 1)
        self.width = max(widths, key=widths.__getitem__, default=1)
        later = self.cells[len(rows) // 2 :] + self.cells[:_LEAD_ROWS]
        self.used = [
            j for j in range(self.width) if any(j < len(row) and row[j] for row in later)
        ] or [0]

    def locate(self) -> tuple[Row, int]:
        """Return the header, and the index of the first row of data."""
        if self.reading.header:
            return self.rows[0], 1
        if self.reading.header == 0:
            return self._no_header(0)
        at = self._find()
        line = self.rows[at].line
        if any(sum(map(bool, row)) > 1 for row in self.cells[:at]):
            self.reading.warn(
                f"the table was taken to start on line {line}, and the lines above were left out. "
                "If that is wrong, set header to the number of the line that holds the names."
            )
        figures = [cell for cell in self.cells[at] if _FIGURE.fullmatch(cell)]
        if not _is_series(figures):
            if not self._names(at) and (figures or len(self.used) > 3):
                self.reading.warn(
                    f"line {line} looks like data, so the columns are called 'column 1', "
                    f"'column 2' and so on. If it holds their names, set header to {line}."
                )
                return self._no_header(at)
            if 2 * len(figures) >= len(self.used):
                self.reading.warn(
                    f"line {line} was read as column names, such as {brief(figures[0])}. "
                    "If it is data, set header to 0."
                )
        if self._is_units(at + 1):
            self.reading.warn(
                f"line {self.rows[at + 1].line} looks like units, and was left out. "
                f"If it is data, set header to {line}."
            )
            return self.rows[at], at + 2
        return self.rows[at], at + 1

    def _no_header(self, at: int) -> tuple[Row, int]:
        return Row(self.rows[at].line, [""] * len(self.cells[at])), at

    def _find(self) -> int:
        """The header is the first of the fullest rows, with two exceptions."""
        fills = [self._fill(row) for row in self.cells[:_LEAD_ROWS]]
        full = max(fills)
        first = fills.index(full)
        if not self._is_heading(first):  # Some columns have no name.
            for index in sorted(range(first), key=lambda index: -fills[index]):
                if fills[index] > max(1, full / 2 - 1) and self._is_heading(index):
                    return index
        # Remarks above a narrow table can be as full as it is, but an empty line follows them.
        for index in range(first + 1, min(first + 10, len(fills) - 1)):
            after_gap = self.rows[index].line > self.rows[index - 1].line + 1
            if after_gap and fills[index] == full <= 3 and self._is_heading(index):
                figures_follow = any(map(_FIGURE.fullmatch, self.cells[index + 1]))
                if figures_follow or not self._names(index + 1):
                    return index
        return first

    def _fill(self, row: list[str]) -> int:
        if len(row) == 1 < self.width or (row[0].startswith("#") and len(row) != self.width):
            return 0
        filled = [j < len(row) and bool(row[j]) for j in self.used]
        # The first column is often an index without a name.
        return len(filled) if all(filled[1:]) and len(filled) > 1 else sum(filled)

    def _names(self, index: int) -> list[str]:
        """Return the cells that could be names: words that do not come again below."""
        row = self.cells[index]
        below = [other for other in self.cells[index + 1 :] if other != row]
        return [
            cell
            for j, cell in enumerate(row)
            if not _FIGURE.fullmatch(cell)
            and cell.casefold() not in NO_VALUE
            and not any(j < len(other) and other[j] == cell for other in below)
        ]

    def _is_heading(self, index: int) -> bool:
        names = set(self._names(index))
        rest = [cell for cell in self.cells[index] if cell and cell not in names]
        return not rest or _is_series(rest)

    def _is_units(self, index: int) -> bool:
        """Whether a row has words over columns of figures, and little else."""
        below = [row for row in self.cells[index + 1 :] if len(row) >= self.width]
        if len(below) < 3 or any(map(_FIGURE.fullmatch, self.cells[index])):
            return False
        names = set(self._names(index))
        over_figures = []
        for j, cell in enumerate(self.cells[index][: self.width]):
            if cell.casefold() not in NO_VALUE:
                if cell not in names:
                    return False
                values = [row[j] for row in below if row[j].casefold() not in NO_VALUE]
                over_figures.append(bool(values) and all(map(_FIGURE.fullmatch, values)))
        return sum(over_figures) >= 2 or (over_figures == [True] and self.width > 2)


def _is_series(figures: list[str]) -> bool:
    """Whether figures count up as names do: 0, 1, 2 or 2010, 2015, 2020."""
    if len(figures) < 2 or not all(cell.isdecimal() and len(cell) < 6 for cell in figures):
        return False
    numbers = list(map(int, figures))
    steps = {b - a for a, b in pairwise(numbers)}
    counts = steps == {1} and numbers[0] <= 1 and len(numbers) > 2
    return counts or (min(steps) > 0 and 1800 < numbers[0] < 2200)
