"""Excel and OpenDocument workbooks, through calamine."""

import datetime
import io
import re
import unicodedata
import zipfile
from typing import Any

import pandas as pd

from dora_nb._base.errors import DoraError, require, suggest
from dora_nb._io.layout import build_frame
from dora_nb._io.limits import MAX_CELLS, check_bytes, check_shape
from dora_nb._io.reading import Reading, Row
from dora_nb._io.source import DAMAGE

_DIMENSION = re.compile(rb'<(?:\w+:)?dimension ref="(?:\w+:)?([A-Z]+)(\d+)"')
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]+)(\d+)"[^>]*(?<!/)>')


def read_workbook(content: bytes, reading: Reading) -> pd.DataFrame:
    """Read one sheet: the one asked for, or else the first visible one that holds a table."""
    calamine = require("python_calamine", "excel", "Reading an Excel file")
    try:
        if content.startswith(b"PK"):
            _check_size(content, reading)
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
        visible = [
            sheet.name
            for sheet in book.sheets_metadata
            if sheet.visible == calamine.SheetVisibleEnum.Visible
        ]
        sheet = _choose(book, visible or book.sheet_names, reading)
        grid = sheet.to_python(skip_empty_area=False)
    except DoraError:
        raise
    except (calamine.CalamineError, *DAMAGE, IndexError, ValueError) as error:
        raise reading.error(
            f"cannot be opened as a workbook ({error}). Save it again, without a password."
        ) from error
    # Cells go through text, so that a sheet is read as its CSV export would be.
    rows = (Row(number, list(map(_text, row))) for number, row in enumerate(grid, 1))
    reading.separator = None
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


def _check_size(content: bytes, reading: Reading) -> None:
    """Calamine holds a sheet as a full rectangle, which one far-off cell can make enormous."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        check_bytes(sum(member.file_size for member in archive.infolist()), reading.name)
        for name in archive.namelist():
            if not re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                continue
            with archive.open(name) as stream:
                rows, columns = _extent(_DIMENSION.findall(stream.read(4096)))
            if not 1 < rows * columns <= MAX_CELLS:  # Formatting alone can stretch it.
                rows, columns = _extent(_FILLED_CELL.findall(archive.read(name)))
                check_shape(
                    rows, columns, f"A sheet of {reading.name}, up to its last filled cell,"
                )


def _extent(references: list[tuple[bytes, bytes]]) -> tuple[int, int]:
    letters = max((column for column, _ in references), key=lambda c: (len(c), c), default=b"")
    columns = sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))
    return max((int(row) for _, row in references), default=0), columns


def _text(cell: object) -> str:
    if isinstance(cell, float):
        # A fourth digit keeps 1.234 from being taken for a thousand and more.
        text = repr(cell).removesuffix(".0")
        return text + "0" if re.fullmatch(r"-?\d{1,3}\.\d{3}", text) else text
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return unicodedata.normalize("NFC", str(cell).replace("\0", ""))
