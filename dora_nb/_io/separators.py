"""Detect the character that separates a text file's cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterable
from functools import cache
from itertools import islice, takewhile

from dora_nb._io.dates import is_date
from dora_nb._io.header import HeaderFinder, is_figure
from dora_nb._io.limits import MAX_LINE
from dora_nb._io.numerals import NO_VALUE, NumberTexts
from dora_nb._io.reading import COMMENT, Reading, Row, short_repr

SAMPLE_LINES = 200
# A tie goes to the earlier: where semicolons fit as well as commas, the commas are decimal.
_SEPARATORS = "\t;,|"
# A whole cell in quotes, whichever the separator is.
_QUOTED_CELL = re.compile(r'"(?<![^\n\t;,| ]")[^"]*(?:""[^"]*)*"(?![^\n\t;,| ])')


def detect_separator(lines: Iterable[str], reading: Reading) -> str:
    """Choose the separator that gives the most rows the same number of cells, at least two.

    A file of one column gets a separator that it does not use.
    """
    sample = _sample(lines, reading)
    # What stands inside quotes separates nothing.
    outside = _QUOTED_CELL.sub(_without_separators, "\n".join(sample)).split("\n")

    unused = [char for char in _SEPARATORS if not any(char in line for line in outside)]

    @cache
    def agreement(separator: str) -> float:
        if separator in unused:
            return 0
        widths = list(map(len, _split(outside, separator)))
        if len(widths) > 2 and 1 < widths[0] == widths[1] - 1:  # R gives rows' names no name.
            del widths[0]
        counts = Counter(width for width in widths if width > 1)
        return max(counts.values(), default=0) / max(len(widths), 1)

    best = max(_SEPARATORS, key=agreement)
    if agreement(best) < 0.5 and agreement(" ") > 0.9:
        best = " "
    if agreement(best) and unused and _is_one_column(outside, best, reading):
        return unused[0]
    last = outside[-1].split()
    if best == " " and len(last) == 2 and not any(map(is_figure, last)):  # As under "full name".
        reading.warn("was split at its spaces. If it is one column, set separator to ','.")
    return best


def _sample(lines: Iterable[str], reading: Reading) -> list[str]:
    """Return the first lines that are not empty, skipped, comments, or above a given header."""
    kept = (line for n, line in enumerate(lines, 1) if reading.wants_line(n) and line.strip())
    sample, size = [], 0
    for line in islice(kept, SAMPLE_LINES):
        sample.append(line.strip(" \n"))
        size += len(line)
        if size > MAX_LINE / 10 and len(sample) > 2:
            break
    comments = sum(1 for _ in takewhile(COMMENT.match, sample))
    return sample[comments:] if 1 < comments < len(sample) - 1 else sample


def _without_separators(cell: re.Match[str]) -> str:
    return re.sub(r"[\n\t;,| ]", "_", cell[0])


def _split(lines: list[str], separator: str) -> list[list[str]]:
    return list(csv.reader(lines, delimiter=separator, skipinitialspace=True))


def _is_one_column(lines: list[str], separator: str, reading: Reading) -> bool:
    """Whether the first line names one column, and is neither a table's title nor its header."""
    values = [line for line in lines[1:] if line.lower() not in NO_VALUE]
    if separator in lines[0]:  # "Price, EUR" over numbers, or "start date" over timestamps.
        if separator == " ":
            return len(lines[0].split()) == 2 and bool(values) and all(map(is_date, values))
        return ", " in lines[0] and len(values) > 1 and not any(separator in v for v in values)
    if separator in ", " and (NumberTexts(values).decimal_marks() or all(map(is_date, values))):
        return True  # 1,5 or 5 kg or Jan 5, 2024.
    rows = [Row(0, cells) for cells in _split(lines, separator) if len(cells) > 1]
    if HeaderFinder(rows, reading).has_clear_names(0) or all(map(is_figure, rows[-1].cells)):
        return False
    # In prose a space follows each comma, and some lines have none.
    is_prose = separator == " " or (separator == "," and not re.search(r",\S", "\n".join(values)))
    is_plain_pair = is_prose and (len(rows[0].cells) == 2 or len({len(r.cells) for r in rows}) > 1)
    if not is_plain_pair and separator in lines[-1] and separator in lines[-2]:
        return False
    if not is_prose and 2 * len(rows) > len(values):
        return False
    example = next(line for line in values if separator in line)
    reading.warn(
        f"was read as one column, in which {short_repr(example)} is one cell. "
        f"If it is several, set separator to {separator!r}."
    )
    return True
