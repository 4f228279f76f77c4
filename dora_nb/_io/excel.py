"""Excel and OpenDocument workbooks, through calamine."""

import io
from typing import Any

import pandas as pd

from dora_nb._base.errors import DoraError, require, suggest
from dora_nb._io.cells import cell_text
from dora_nb._io.extent import within_bounds
from dora_nb._io.layout import build_frame
from dora_nb._io.reading import Reading, Row
from dora_nb._io.source import DAMAGE


def read_workbook(content: bytes, reading: Reading) -> pd.DataFrame:
    """Read one sheet: the one asked for, or else the first visible one that holds a table."""
    calamine = require("python_calamine", "excel", "Reading an Excel file")
    reading.format, reading.separator, reading.encoding = "workbook", None, None
    try:
        if content.startswith(b"PK"):
            content = within_bounds(content, reading)
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
        visible = [
            sheet.name
            for sheet in book.sheets_metadata
            if sheet.visible == calamine.SheetVisibleEnum.Visible
            and sheet.typ == calamine.SheetTypeEnum.WorkSheet
        ]
        sheet = _choose(book, visible or book.sheet_names, reading)
        grid = sheet.to_python(skip_empty_area=False)
        _unmerge(grid, sheet.merged_cell_ranges or [])
    except DoraError:
        raise
    except calamine.PasswordError as error:
        raise reading.error("is protected. Save it again, without a password.") from error
    except (calamine.CalamineError, *DAMAGE, IndexError, ValueError) as error:
        raise reading.error(f"cannot be opened as a workbook ({error}). Save it again.") from error
    reading.sheet = sheet.name
    filled = ((number, row) for number, row in enumerate(grid, 1) if _fill(row))
    rows = (Row(number, list(map(cell_text, row))) for number, row in filled)
    return build_frame(rows, reading, len(grid))


def _choose(book: Any, visible: list[str], reading: Reading) -> Any:
    names = book.sheet_names
    if reading.sheet is None:
        sheets = map(book.get_sheet_by_name, visible)
        tables = (sheet for sheet in sheets if sheet.height > 1 and sheet.width > 1)
        chosen = next(tables, None) or book.get_sheet_by_name(visible[0])
        if next(tables, None):
            reading.warn(
                f"read the sheet {chosen.name!r}; set sheet to choose among "
                f"{', '.join(map(repr, visible))}."
            )
        return chosen
    if reading.sheet in names:
        return book.get_sheet_by_name(reading.sheet)
    if str(reading.sheet).isdecimal() and int(reading.sheet) < len(names):
        return book.get_sheet_by_index(int(reading.sheet))
    raise reading.error(f"there is no sheet {reading.sheet!r}. {suggest(reading.sheet, names)}")


def _fill(row: list[Any]) -> int:
    return len(row) - row.count("")


def _unmerge(grid: list[list[Any]], ranges: list[Any]) -> None:
    """Give merged cells their value. Titles, headings and remarks do not spread sideways."""
    ranges = [(a, b) for a, b in ranges if a[0] < len(grid) and a[1] < len(grid[0])]
    for (top, left), (bottom, _) in ranges:
        for row in grid[top + 1 : bottom + 1]:
            if _fill(row):
                row[left] = grid[top][left]
    fills = list(map(_fill, grid[:50]))
    for (top, left), (bottom, right) in ranges:
        if top > fills.index(max(fills)):
            for row in grid[top : bottom + 1]:
                if _fill(row) > 1:
                    row[left : right + 1] = [row[left]] * len(row[left : right + 1])
