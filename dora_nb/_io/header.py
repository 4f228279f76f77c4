"""Find the row or rows that hold the column names, among a table's first rows.

A *figure* is a cell that looks like a number, a date or a time. A *word* is any other cell that
is not missing. Names are words that do not come again in their column.
"""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import islice, pairwise, zip_longest
from typing import NamedTuple

from dora_nb._io.numerals import NO_VALUE
from dora_nb._io.reading import Reading, Row, short_repr
from dora_nb._io.strays import without_bound

_FIGURE = re.compile(r"[-+−(]?[$€£]?[.,]?\d[\d.,:/'\s+T-]*([eE][-+]?\d+)?[)%€Z]?")
_IMPORT_ID = re.compile(r"""\{["']ImportId""")  # Qualtrics' third row.
_NO_OPTION = ("Response", "Open-Ended Response")  # SurveyMonkey's second row, under most questions.
_LEAD_ROWS = 50  # The header is looked for among this many rows.


class Header(NamedTuple):
    """A name or "" for each column, any question behind it, and the index of the first data row."""

    row: Row
    start: int
    questions: Sequence[str] = ()


class HeaderFinder:
    """Examines the first rows of a table, none of them empty. Methods take a row by its index."""

    def __init__(self, rows: list[Row], reading: Reading, follows_rows: bool = False) -> None:
        self.rows, self.reading, self.follows_rows = rows, reading, follows_rows
        self.cells = [[cell.strip() for cell in row.cells] for row in rows]
        widths = Counter(len(row) for row in self.cells if len(row) > 1)
        self.width = max(widths, key=widths.__getitem__, default=1)
        later = self.cells[len(rows) // 2 :] + self.cells[:_LEAD_ROWS]
        self.used_columns = [
            j for j in range(self.width) if any(j < len(row) and row[j] for row in later)
        ] or [0]

    def locate(self) -> Header:
        """Return the header that the user named, or else the likeliest."""
        given = self.reading.header
        if given is None:
            return self._guess(self._likeliest_row())
        if given == 0 and self.has_clear_names(0):
            self.reading.warn(
                f"header=0 means that there is no header, but line {self.rows[0].line} looks like "
                f"names. If it holds them, set header to {self.rows[0].line}; if not, to 'none'."
            )
        chosen: list[int] = []
        for line in given or ():
            later = range(chosen[-1] + 1 if chosen else 0, len(self.rows))
            if not (found := [index for index in later if self.rows[index].line >= line]):
                raise self.reading.error(f"line {line}, named in header, is not among its first.")
            chosen.append(found[0])
        return self._header(chosen, chosen[-1] + 1) if chosen else self._no_header(0)

    def has_header(self) -> bool:
        """Whether the rows are a table with names, and not a list of keys and values."""
        at = self._likeliest_row()
        is_wide = sum(map(bool, self.cells[at])) > 2
        return self.has_clear_names(at) or (is_wide and self._is_heading(at))

    def _guess(self, at: int) -> Header:
        """Read the header around the likeliest row. It may have two rows, or be data after all."""
        first = next((i for i in (at - 1, at) if i >= 0 and self._has_subheader(i)), None)
        line = self.rows[at if first is None else first].line
        # A title has one cell, and goes without a warning. But in one column, so has every row.
        above = self.cells[: at if first is None else first]
        title_cells = 1 if len(self.used_columns) > 1 else 0
        if self.follows_rows or any(sum(map(bool, row)) > title_cells for row in above):
            self.reading.warn(
                f"the table was taken to start on line {line}, and the lines above were left out. "
                "If that is wrong, set header to the number of the line that holds the names."
            )
        if self._has_questions(at):
            return self._header([at], at + 2)._replace(questions=self.cells[at + 1])
        if first is not None:
            if not set(_NO_OPTION) & set(self.cells[first + 1]):
                self.reading.warn(
                    f"lines {line} and {self.rows[first + 1].line} were both read as names. "
                    f"If the second is data, set header to {line}."
                )
            return self._header([first, first + 1], first + 2)
        if self._is_data(at):
            self.reading.warn(
                f"line {line} looks like data, so the columns are called 'column 1', "
                f"'column 2' and so on. If it holds their names, set header to {line}."
            )
            return self._no_header(at)
        if self._is_units(at + 1):
            self.reading.warn(
                f"line {self.rows[at + 1].line} looks like units, and was left out. "
                f"If it is data, set header to {line}."
            )
            return self._header([at], at + 2)
        return self._header([at], at + 1)

    def _header(self, chosen: list[int], start: int) -> Header:
        """Join the chosen rows. The data starts at ``start``, or after Qualtrics' row of ids."""
        for index in range(start, min(start + 2, len(self.rows))):
            if _IMPORT_ID.match(self.cells[index][0]):
                start = index + 1
        self.reading.header_lines = [row.line for row in self.rows[chosen[0] : start]]
        line, cells, _ = self.rows[chosen[0]]
        if len(chosen) > 1:
            cells = _join_headings([self.cells[index] for index in chosen])
        if self._is_one_short(chosen[0]):
            self.reading.warn(
                f"line {line} has a name too few, as R writes it; the first column was taken for "
                "the rows' names. If it is another that lacks a name, give it one."
            )
            cells = ["", *cells]
        return Header(Row(line, cells), start)

    def _no_header(self, at: int) -> Header:
        self.reading.header_lines = []
        return Header(Row(self.rows[at].line, [""] * len(self.cells[at])), at)

    def _likeliest_row(self) -> int:
        """Return the first of the fullest rows, but for the two cases that are noted below."""
        fills = [self._filled_cells(row) for row in self.cells[:_LEAD_ROWS]]
        fills = [fill + self._is_one_short(index) for index, fill in enumerate(fills)]
        full = max(fills)
        first = fills.index(full)
        if not self._is_heading(first):  # Some columns have no name.
            for index in sorted(range(first), key=lambda index: -fills[index]):
                if fills[index] > max(1, full / 2 - 1) and self._is_heading(index):
                    return index
        # Remarks above a narrow table can be as full as it is, but an empty line follows them.
        for index in range(first + 1, min(first + 10, len(fills) - 1)):
            if full == 1 and any(map(is_figure, self.cells[index - 1])):
                break  # The values of a single column have begun.
            if self.rows[index].after_gap and fills[index] == full <= 3 and self._is_heading(index):
                figures_follow = any(map(is_figure, self.cells[index + 1]))
                # In one column, a short label above the gap is a value and no remark.
                is_remark = full > 1 or index == 1 or " " in self.cells[index - 1][0]
                if figures_follow or (is_remark and not self._names(index + 1)):
                    return index
        return first

    def _filled_cells(self, row: list[str]) -> int:
        """Count a row's cells in the columns that are in use. A title or a comment has none."""
        if len(row) == 1 and (self.width > 1 or re.match("# .*: ", row[0])):
            return 0
        if row[0].startswith("#") and len(row) != self.width:
            return 0
        filled = [j < len(row) and bool(row[j]) for j in self.used_columns]
        # The first column is often an index without a name.
        return len(filled) if all(filled[1:]) and len(filled) > 1 else sum(filled)

    def _names(self, index: int) -> list[str]:
        """Return the cells that could be names: words that do not come again below."""
        row = self.cells[index]
        columns = zip(row, zip_longest([""] * len(row), *self._rows_below(index)), strict=False)
        return [cell for cell, below in columns if is_word(cell) and cell not in below]

    def _rows_below(self, index: int) -> list[list[str]]:
        return [row for row in self.cells[index + 1 :] if row != self.cells[index]]

    def _values_below(self, index: int) -> Iterator[list[str]]:
        return column_values(self._rows_below(index), len(self.cells[index]))

    def has_clear_names(self, index: int) -> bool:
        """Whether a word stands over figures, or a new one over a few words that repeat."""
        names = set(self._names(index))
        for cell, values in zip(self.cells[index], self._values_below(index), strict=True):
            if is_word(cell) and are_figures(values):
                return True
            if cell in names and 0 < 3 * len(set(values)) <= len(values):
                return True
        return False

    def _is_data(self, index: int) -> bool:
        """Whether a row is like those under it. Warns if that is in doubt."""
        row, names = self.cells[index], set(self._names(index))
        figures = [cell for cell in row if is_figure(cell)]
        if is_series(figures):
            return False
        if not names and (figures or len(self.used_columns) > 3):
            return True
        alike = []  # Words that come again, and ids such as P0 over P1.
        if not self.has_clear_names(index):
            for cell, values in zip(row, self._values_below(index), strict=True):
                if len(values) > 3 and len(set(values)) > 1 and cell not in figures:
                    shape = re.sub(r"\d+", "0", cell)
                    is_id = all(re.sub(r"\d+", "0", value) == shape for value in values)
                    if is_id or cell in values:
                        alike.append(cell)
        if alike and len(alike) + len(figures) > len(names - set(alike)):
            return True
        if alike or 2 * len(figures) >= len(self.used_columns):
            self.reading.warn(
                f"line {self.rows[index].line} was read as column names, such as "
                f"{short_repr([*alike, *figures][0])}. If it is data, set header to 'none'."
            )
        return False

    def _is_one_short(self, index: int) -> bool:
        """Whether every row below has one cell more, and starts with a name of its own."""
        size, below = len(self.cells[index]) + 1, self.cells[index + 1 :]
        return (
            size == self.width > 2
            and all(len(row) == size for row in below)
            and len({row[0] for row in below}) == len(below) > 1
            and any(row[-1] for row in below)
            and len(self._names(index)) == size - 1
            and not (self._is_heading(index + 1) and self.has_clear_names(index + 1))
        )

    def _has_questions(self, index: int) -> bool:
        """Whether the next row spells out the names, as in Qualtrics: StartDate, Start Date."""
        if any(_IMPORT_ID.match(row[0]) for row in self.cells[index + 2 : index + 3]):
            return True
        after = self.cells[index + 1] if index + 1 < len(self.cells) else []
        pairs = zip(self.cells[index], after, strict=False)
        is_legacy = self.cells[index][:1] + after[:1] == ["V1", "ResponseID"]
        return is_legacy or sum(a != b and a == b.replace(" ", "") for a, b in pairs) > 1

    def _has_subheader(self, index: int) -> bool:
        """Whether the next row names the parts of headings that span several columns."""
        if index + 2 >= len(self.rows) or any(map(is_figure, self.cells[index])):
            return False
        top, sub, names = self.cells[index], self.cells[index + 1], self._names(index + 1)
        if not names and "" not in sub:
            return False
        columns = list(zip(top, sub, self._values_below(index + 1), strict=False))
        if sum(map(bool, top)) < 2 or not all(a or b or not values for a, b, values in columns):
            return False
        if set(_NO_OPTION) & set(names):
            return True
        first = next(j for j, cell in enumerate(top) if cell)
        rows = len(self.rows) - index - 2
        # A heading is merged down or has nothing under it, where no row of data has a gap.
        has_tall_heading = any(
            a and b in ("", a) and len(values) == rows for a, b, values in columns
        )
        parts = [b for a, b, values in columns if b not in ("", a) and set(values) - {b}]
        spans = any(b and not a for a, b, _ in columns[first:]) or len(set(parts)) < len(parts)
        others = sorted(set(parts) - set(names))
        return has_tall_heading and spans and (not others or is_series(others))

    def _is_heading(self, index: int) -> bool:
        """Whether every filled cell of a row is a name, or part of a series such as years."""
        names = set(self._names(index))
        rest = [cell for cell in self.cells[index] if cell and cell not in names]
        return not rest or is_series(rest)

    def _is_units(self, index: int) -> bool:
        """Whether a row has words over columns of figures, and little else."""
        if index + 3 >= len(self.rows):
            return False
        if any(is_figure(without_bound(cell)) for cell in self.cells[index]):
            return False
        columns = zip(self.cells[index], self._values_below(index), strict=True)
        units = [(cell, values) for cell, values in columns if cell.casefold() not in NO_VALUE]
        if any(cell in values for cell, values in units):
            return False
        over_figures = [bool(values) and all(map(is_figure, values)) for _, values in units]
        return sum(over_figures) >= 2 or (over_figures == [True] and self.width > 2)


def is_figure(cell: str) -> bool:
    """Whether a cell looks like a number, a date or a time."""
    return bool(_FIGURE.fullmatch(cell))


def is_word(cell: str) -> bool:
    """Whether a cell is neither a figure nor missing."""
    return not is_figure(cell) and cell.casefold() not in NO_VALUE


def are_figures(cells: Collection[str]) -> bool:
    """Whether nearly all cells are figures."""
    return sum(map(is_figure, cells)) > 0.8 * len(cells)


def column_values(rows: list[list[str]], width: int) -> Iterator[list[str]]:
    """Give the cells of each of the first columns, without the missing ones."""
    columns = islice(zip_longest([""] * width, *rows, fillvalue=""), width)
    return ([cell for cell in column if cell.casefold() not in NO_VALUE] for column in columns)


def _join_headings(rows: list[list[str]]) -> list[str]:
    """Join each column's headings. One with nothing beside it spans the columns that follow."""
    names: list[str] = []
    last: tuple[str, ...] = ()
    for cells in zip_longest(*rows, fillvalue=""):
        depth = next((depth for depth, cell in enumerate(cells) if cell), 0)
        last = last[:depth] + cells[depth:]
        parts = [part for i, part in enumerate(last) if part and not (i and part in _NO_OPTION)]
        names.append(" - ".join(dict.fromkeys(parts)))
    return names


def is_series(figures: list[str]) -> bool:
    """Whether figures count up as names do: 0, 1, 2 or 2010, 2015, 2020."""
    if len(figures) < 2 or not all(cell.isdecimal() and len(cell) < 6 for cell in figures):
        return False
    numbers = list(map(int, figures))
    steps = {b - a for a, b in pairwise(numbers)}
    counts = steps == {1} and numbers[0] <= 1 and len(numbers) > 2
    return counts or (min(steps) > 0 and 1800 < numbers[0] < 2200)
