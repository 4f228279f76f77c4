"""Tables that stand one below another in a file or sheet. Only one of them is read."""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise, takewhile

from dora_nb._io.header import HeaderFinder, are_figures, column_values, is_series, is_word
from dora_nb._io.reading import COMMENT, Reading, Row

_TITLE_ROWS, _COMMENT_ROWS = 3, 10
_ROWS_COMPARED = 5
#: The rows that `TableEnd.is_at` looks at: titles, a header, and some rows under it.
LOOKAHEAD = _COMMENT_ROWS + 1 + _ROWS_COMPARED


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
        comments = comment_rows(rows[index : index + _COMMENT_ROWS + 1])
        later = range(comments, min(comments + _TITLE_ROWS + 1, len(ahead) - 1))
        if (titles := next((at for at in later if sum(map(bool, ahead[at])) > 1), None)) is None:
            return False
        header, below = ahead[titles], ahead[titles + 1 :][: _ROWS_COMPARED + _TITLE_ROWS]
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

    That is the longest that is no appendix to the first. It is the first if the user gave a header,
    or if comments stand above it, as they do in a report.
    """
    starts = [0 if reading.header else comment_rows(rows)]
    for index in range(starts[0] + 1, len(rows)):
        if TableEnd(rows[starts[-1] : index]).is_at(rows, index):
            starts.append(index)
    spans = list(pairwise([*starts, len(rows)]))
    if reading.header is not None or len(spans) == 1:
        return spans[0]
    # Details of the export, such as "Created, Monday", have no header and are no table.
    tables = [
        (a, b) for a, b in spans if a > starts[0] or HeaderFinder(rows[a:b], reading).has_header()
    ]
    if starts[0]:
        return tables[0]
    first, *later = (_header_cells(rows[a:b]) for a, b in tables)
    # An appendix has fewer columns, and takes up one of the first table's again.
    is_appendix = [
        False,
        *(len(names) < len(first) and not first.isdisjoint(names) for names in later),
    ]
    rivals = [span for span, is_out in zip(tables, is_appendix, strict=True) if not is_out]
    return max(rivals, key=lambda span: span[1] - span[0])


def _header_cells(rows: Sequence[Row]) -> set[str]:
    """Return the cells of the first row that has several."""
    filled = (set(filter(None, _trimmed(row))) for row in rows)
    return next((cells for cells in filled if len(cells) > 1), set())


def comment_rows(rows: Sequence[Row]) -> int:
    """Count the comments that some rows start with. Only the last row with a # may be a header."""
    marked = list(takewhile(lambda row: COMMENT.match(row.cells[0]), rows))
    if len(marked) in (0, len(rows)):
        return 0
    last, after = marked[-1], rows[len(marked)]
    if len(_trimmed(last)) == 1:
        is_last_too = len(marked) > 1 or len(after.cells) > 1
    else:
        is_last_too = after.after_gap and len(last.cells) != len(after.cells)
    return len(marked) if is_last_too else len(marked) - 1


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
