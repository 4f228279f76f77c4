"""Tables that stand one below another in a file or sheet. Only one of them is read."""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

from dora_nb._io.header import HeaderFinder, are_figures, column_values, is_series, is_word
from dora_nb._io.reading import Reading, Row

_TITLE_ROWS = 3
_ROWS_COMPARED = 5
#: The rows that `TableEnd.is_at` looks at: titles, a header, and some rows under it.
LOOKAHEAD = _TITLE_ROWS + 1 + _ROWS_COMPARED


class TableEnd:
    """Tells where another table starts, given the first rows of this one from its header on."""

    def __init__(self, rows: Sequence[Row]) -> None:
        self._rows = rows

    @cached_property
    def _table(self) -> list[list[str]]:
        return [cells for row in self._rows if sum(map(bool, cells := _trimmed(row))) > 1]

    @cached_property
    def _columns(self) -> list[set[str]]:
        return list(map(set, column_values(self._table[1:], max(map(len, self._table)))))

    def is_at(self, rows: Sequence[Row], index: int) -> bool:
        """Whether another table starts here, after an empty row or with a title."""
        after_gap = rows[index].after_gap
        if not after_gap and not _is_title(rows, index):
            return False
        ahead = [_trimmed(row) for row in rows[index : index + LOOKAHEAD]]
        titles = next((at for at, cells in enumerate(ahead) if sum(map(bool, cells)) > 1), None)
        if titles is None or titles > _TITLE_ROWS or titles + 1 == len(ahead):
            return False
        header, below = ahead[titles], ahead[titles + 1 :]
        if not _could_be_header(header) or len(self._table) < 2:
            return False
        if header == self._table[0]:
            return after_gap and titles > 0  # Without a title, it is the next page of this table.
        # For each name: this table's values in that column, and the values under the name.
        values_above = [*self._columns, *[set[str]()] * len(header)]
        columns = zip(
            header, values_above, map(set, column_values(below, len(header))), strict=False
        )
        names = [(name, above, under) for name, above, under in columns if is_word(name)]
        if any(name in above or name in under for name, above, under in names):
            return False
        width = len(self._columns)
        if len(header) > width:
            return max(map(len, below)) > width
        if not after_gap:
            return False
        were_figures = sum(are_figures(above) for _, above, _ in names)
        new_figures = any(are_figures(u) and a and not are_figures(a) for _, a, u in names)
        is_narrower = max(map(len, [header, *below])) < min(map(len, self._table))
        # Each sign alone may be an odd row of data, such as "Bob, absent".
        return were_figures + new_figures + is_narrower + (titles > 0) >= 2


def choose_table(rows: list[Row], reading: Reading) -> tuple[int, int]:
    """Return where the table to read starts and ends among a file's first rows.

    That is the longest, or the first if the user gave a header.
    """
    starts = [0]
    for index in range(1, len(rows)):
        if TableEnd(rows[starts[-1] : index]).is_at(rows, index):
            starts.append(index)
    spans = list(pairwise([*starts, len(rows)]))
    if reading.header is not None or len(spans) == 1:
        return spans[0]
    # Details of the export, such as "Created, Monday", have no header and are no table.
    tables = [(a, b) for a, b in spans if a or HeaderFinder(rows[a:b], reading).has_header()]
    return max(tables, key=lambda span: span[1] - span[0])


def _is_title(rows: Sequence[Row], index: int) -> bool:
    """Whether a row has only its first cell, and stands right above a row of several."""
    cells = rows[index].cells
    if not cells[0] or any(cells[1:]) or index + 1 == len(rows):
        return False
    return not rows[index + 1].after_gap and any(rows[index + 1].cells[1:])


def _trimmed(row: Row) -> list[str]:
    """Return a row's cells without spaces around them, and without empty cells at its end."""
    cells = [cell.strip() for cell in row.cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _could_be_header(cells: list[str]) -> bool:
    """Whether cells are different words or a series of years, with no gap between them."""
    names = cells[next(at for at, cell in enumerate(cells) if cell) :]
    others = [name for name in names if not is_word(name)]
    return len(set(names)) == len(names) and (not others or is_series(others))
