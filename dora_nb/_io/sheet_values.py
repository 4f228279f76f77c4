"""Make the values that calamine reads from a sheet those that a spreadsheet shows."""

import datetime
import re
from typing import Any

from dora_nb._base.wording import some
from dora_nb._io.cells import cell_text
from dora_nb._io.reading import Reading
from dora_nb._io.sheet_extent import XLSX_CELL, column_number

Grid = list[list[Any]]

_FORMULA = re.compile(rb"<(?:\w+:)?f[\s/>]")
_STORED_VALUE = re.compile(rb"<(?:\w+:)?v(?:\s[^>]*)?>([^<]+)")
_ODS_FORMULA = re.compile(rb"<table:table-cell\s[^>]*?table:formula=[^>]*>")
_ODS_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T(\d+)H(\d+)M(\d+(?:\.\d+)?)S", re.ASCII)


def shown_text(value: object) -> str:
    """Write a cell as text, a fraction with the 15 digits that Excel shows and compares.

    Whole numbers keep every digit, since they may be keys.
    """
    if isinstance(value, float) and not value.is_integer() and abs(value) < 1e15:
        return f"{value:.15g}"
    return cell_text(value)


def fill_merged_cells(grid: Grid, ranges: list[Any]) -> None:
    """Give merged cells their value. Titles, headings and remarks do not spread sideways."""
    ranges = [(a, b) for a, b in ranges if a[0] < len(grid) and a[1] < len(grid[0])]
    for (top, left), (bottom, _) in ranges:
        for row in grid[top + 1 : bottom + 1]:
            if count_filled(row):
                row[left] = grid[top][left]
    fills = list(map(count_filled, grid[:50]))
    for (top, left), (bottom, right) in ranges:
        if top > fills.index(max(fills)):  # Below the header, which is the first full row.
            for row in grid[top : bottom + 1]:
                if count_filled(row) > 1:
                    row[left : right + 1] = [row[left]] * len(row[left : right + 1])


def count_filled(row: list[Any]) -> int:
    """Count the cells of a row that are not empty."""
    return len(row) - row.count("")


def restore_durations(grid: Grid, source: bytes) -> None:
    """Mend the times that do not fit a day.

    Under the format h:mm, calamine takes 24:00 for the first day of the workbook's calendar, and
    -1:30 for 22:30. In OpenDocument it leaves such times as text.
    """
    is_ods = source.startswith(b"<table:table")
    has_times = False
    for position, column in enumerate(zip(*grid, strict=True)):
        types = set(map(type, column))
        has_times |= datetime.time in types
        if is_ods and str in types:
            for row, value in zip(grid, column, strict=True):
                if isinstance(value, str) and (match := _ODS_DURATION.fullmatch(value)):
                    days, hours, minutes, seconds = (float(n or 0) for n in match.groups()[1:])
                    size = datetime.timedelta(days, seconds, minutes=minutes, hours=hours)
                    row[position] = -size if match[1] else size
        elif types & {datetime.time, datetime.timedelta}:
            dates = {at: day for at, day in enumerate(column) if isinstance(day, datetime.date)}
            if all(day.year in (1900, 1904) for day in dates.values()):
                for at, day in dates.items():
                    grid[at][position] = _since_day_zero(day)
    if has_times and b"v>-" in source:
        for cell in XLSX_CELL.finditer(source):
            if (stored := _STORED_VALUE.search(cell[0])) and stored[1].startswith(b"-"):
                row, position = grid[int(cell[2]) - 1], column_number(cell[1]) - 1
                if isinstance(row[position], datetime.time):
                    milliseconds = round(float(stored[1]) * 86_400_000)
                    row[position] = datetime.timedelta(milliseconds=milliseconds)


def _since_day_zero(day: datetime.date) -> datetime.timedelta:
    """Return the time since the start of Excel's calendar, of 1900 or of 1904."""
    if day.year == 1904:
        zero = datetime.datetime(1904, 1, 1)
    else:  # Excel counts a 29 February 1900, which did not exist.
        zero = datetime.datetime(1899, 12, 31 if day.month < 3 else 30)
    return datetime.datetime.fromisoformat(day.isoformat()) - zero


def warn_of_uncomputed_formulas(source: bytes, reading: Reading) -> None:
    """Warn of formulas that a program wrote and no spreadsheet has computed."""
    advice = "Open the file in a spreadsheet, recalculate it, and save it again."
    if any(b"value-type" not in tag for tag in _ODS_FORMULA.findall(source)):
        reading.warn(f"some formulas have no stored value, and were read as missing. {advice}")
    if not _FORMULA.search(source):
        return
    results = {}
    for cell in XLSX_CELL.finditer(source):
        if _FORMULA.search(cell[0]):
            stored = _STORED_VALUE.search(cell[0])
            is_text = re.search(rb' t="(str|inlineStr)"', cell[0])  # Its result may well be "".
            results[(cell[1] + cell[2]).decode()] = (
                stored[1] if stored else b"" if is_text else None
            )
    if empty := [place for place, result in results.items() if result is None]:
        reading.warn(
            f"the formulas in {some(empty)} have no stored value, and were read as missing. "
            f"{advice}"
        )
    elif len(results) > 1 and set(results.values()) == {b"0"}:  # XlsxWriter stores 0 for each.
        reading.warn(
            f"every formula ({some(list(results))}) has the stored value 0, as if none had been "
            f"computed. {advice}"
        )
