"""Tell a row of totals from the data above or below it."""

import re
from collections.abc import Iterator

import numpy as np

from dora_nb._base.arrays import Floats
from dora_nb._io.header import column_values, is_word
from dora_nb._io.numerals import NO_VALUE, NumberTexts
from dora_nb._io.reading import Row

_LABEL = re.compile(
    r"((grand )?totals?|sum|summe|gesamt(summe|ergebnis)?|insgesamt|totale|totaal|somme)"
    r"(:.*| \(.*\))?",
    re.IGNORECASE,
)
_FEW_ROWS = 4


def is_total(row: Row, others: list[Row], *, is_last: bool) -> bool:
    """Whether a table's first or last row holds totals, given some of its other rows.

    A report may list only its largest rows, or count one visitor in several. So a total need not
    be the sum of the rows.
    """
    cells = [" ".join(cell.split()) for cell in row.cells]
    rows = [[cell.strip() for cell in other.cells] for other in others]
    rows = [other for other in rows if any(cell.casefold() not in NO_VALUE for cell in other)]
    label = next(filter(_LABEL.fullmatch, cells[:1] if cells[0] else cells), "")
    if len(rows) < 2 or (label and any(label in other for other in rows)):
        return False
    if label and is_last:
        return True
    columns = list(zip(cells, column_values(rows, len(cells)), strict=True))
    # The cell that names each of the other rows: the first or, in a row with no word, any word.
    has_word = any(is_word(cell) for cell, values in columns if values)
    lacks_name = any(
        cell.casefold() in NO_VALUE
        and len(values) == len(rows)
        and (place == 0 or (not has_word and all(map(is_word, values))))
        for place, (cell, values) in enumerate(columns)
    )
    if not (label or lacks_name):
        return False
    # A word in an extra cell is a label, in whatever language.
    is_set_apart = bool(label) or (len(cells) > max(map(len, rows)) and is_word(cells[-1]))
    signs = 0
    for cell, values in columns:
        for own, rest in _numbers(cell, values):
            # In a list sorted from the largest down, only a total could come last and be larger.
            breaks_order = is_last and rest[0] > rest[-1] and bool((np.diff(rest) <= 0).all())
            is_sum = rest.min() >= 0 and np.count_nonzero(rest) > 1 and own >= 0.99 * rest.sum()
            if own > rest.max() and (is_set_apart or is_sum or breaks_order):
                signs += 1
                break
    # Among a few rows, one column may show such a sign by chance: 3 is the sum of 1 and 2.
    return signs > 0 if is_set_apart or len(rows) > _FEW_ROWS else signs > 1 and len(rows) > 2


def _numbers(cell: str, values: list[str]) -> Iterator[tuple[float, Floats]]:
    """Give a cell and the others of its column as numbers, under each decimal mark that fits."""
    texts = NumberTexts([cell, *values])
    for mark in texts.decimal_marks() if len(values) > 1 else "":
        if (numbers := texts.parse(mark)) is not None and np.isfinite(numbers).all():
            yield float(numbers[0]), numbers[1:].astype(np.float64)
