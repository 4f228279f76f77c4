"""Excel and OpenDocument workbooks, through calamine."""

import io
import re
import zipfile
from collections.abc import Callable
from typing import Any
from xml.etree.ElementTree import ParseError

import pandas as pd

from dora_nb._base.errors import DoraError, require, suggest
from dora_nb._io import sheet_values
from dora_nb._io.layout import build_frame
from dora_nb._io.reading import Reading, Row
from dora_nb._io.sheet_extent import SheetSource, inspect_sheets
from dora_nb._io.source import ARCHIVE_ERRORS

#: The advice in the warning that a workbook has several tables.
CHOOSE_A_SHEET = "set sheet to choose among"
_DAMAGE = (*ARCHIVE_ERRORS, LookupError, OverflowError, ParseError, ValueError)
# In an .xls file, the record FILEPASS follows the opening record and perhaps WRITEPROT.
_XLS_PASSWORD = re.compile(rb"\x09\x08\x10\0\0\x06\x05\0.{12}(\x86\0\0\0)?\x2f\0", re.DOTALL)


def read_workbook(content: bytes, reading: Reading) -> pd.DataFrame:
    """Read one sheet: the one asked for, or else the first visible one that holds a table."""
    calamine = require("python_calamine", "excel", "Reading an Excel file")
    reading.format, reading.separator, reading.encoding = "workbook", None, None
    try:
        if _is_encrypted(content):
            raise reading.error("is protected by a password. Save it again, without one.")
        grid = _read_grid(content, calamine, reading)
    except DoraError:
        raise
    except BaseException as error:
        # A panic in calamine's Rust code is no Exception, and its class cannot be imported.
        is_panic = type(error).__name__ == "PanicException"
        if not is_panic and not isinstance(error, (calamine.CalamineError, *_DAMAGE)):
            raise
        raise reading.error(f"cannot be opened as a workbook ({error}). Save it again.") from error
    rows = (
        Row(line, list(map(sheet_values.shown_text, row)) if sheet_values.count_filled(row) else [])
        for line, row in enumerate(grid, 1)
    )
    return build_frame(rows, reading, len(grid))


def visible_sheets(content: bytes, name: str) -> list[str]:
    """Return the sheets to choose among, in a workbook that `read_workbook` has read."""
    calamine = require("python_calamine", "excel", "Reading an Excel file")
    safe = inspect_sheets(content, name)[0] if content.startswith(b"PK") else content
    return _visible(calamine.CalamineWorkbook.from_filelike(io.BytesIO(safe)), calamine)


def _visible(book: Any, calamine: Any) -> list[str]:
    """Return the names of the visible worksheets or, if there is none, of all sheets."""
    names = [
        sheet.name
        for sheet in book.sheets_metadata
        if sheet.visible == calamine.SheetVisibleEnum.Visible
        and sheet.typ == calamine.SheetTypeEnum.WorkSheet
    ]
    return names or list(book.sheet_names)


def _is_encrypted(content: bytes) -> bool:
    """Look for encryption. Calamine would say only that it cannot tell the file's format."""
    if not content.startswith(b"PK"):
        wraps_xlsx = "EncryptedPackage\0".encode("utf-16-le") in content
        return wraps_xlsx or bool(_XLS_PASSWORD.search(content))
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "META-INF/manifest.xml" not in archive.namelist():
            return False
        with archive.open("META-INF/manifest.xml") as manifest:
            return b":encryption-data" in manifest.read(2**20)


def _read_grid(content: bytes, calamine: Any, reading: Reading) -> sheet_values.Grid:
    """Choose the sheet, and return its values row by row, from cell A1 on."""
    inspected: list[SheetSource] = []
    if content.startswith(b"PK"):
        content, inspected = inspect_sheets(content, reading.name)
        if inspected and all(source.refusal for source in inspected):
            raise reading.error(f"its first sheet {inspected[0].refusal}")
    book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
    sources = {name: SheetSource() for name in book.sheet_names}
    sources.update(zip(book.sheet_names, inspected, strict=False))

    def load(name: str) -> Any:
        if hasattr(calamine, "MergedCellsNotLoaded"):  # From version 0.12 on, it must be asked.
            return book.get_sheet_by_name(name, load_merged_cells=sources[name].fills_merged)
        return book.get_sheet_by_name(name)

    if reading.sheet is None:
        name, sheet = _first_table(load, _visible(book, calamine), sources, reading)
    else:
        name, sheet = _named_sheet(book.sheet_names, reading), None
    reading.sheet, source = name, sources[name]
    if source.refusal:
        raise reading.error(f"the sheet {name!r} {source.refusal}")
    for warning in source.warnings:
        reading.warn(warning)
    sheet = sheet or load(name)
    grid: sheet_values.Grid = sheet.to_python(skip_empty_area=False)
    sheet_values.warn_of_uncomputed_formulas(source.content, reading)
    sheet_values.restore_durations(grid, source.content)
    if source.fills_merged:
        sheet_values.fill_merged_cells(grid, sheet.merged_cell_ranges or [])
    return grid


def _first_table(
    load: Callable[[str], Any], names: list[str], sources: dict[str, SheetSource], reading: Reading
) -> tuple[str, Any]:
    """Return the name of the first sheet with two rows and columns, and the sheet if it was loaded.

    If there is none, a refused sheet is taken, and else the first that has any rows.
    """
    refused = [name for name in names if sources[name].refusal]
    sheets = (load(name) for name in names if name not in refused)
    tables: list[Any] = []
    columns: list[Any] = []
    for sheet in sheets:
        if sheet.height > 1:
            (tables if sheet.width > 1 else columns).append(sheet)
        if len(tables) > 1:
            break
    if not tables and (refused or not columns):
        return (refused or names)[0], None
    chosen, *others = tables or columns
    if others or refused:
        reading.warn(
            f"read the sheet {chosen.name!r}; {CHOOSE_A_SHEET} {', '.join(map(repr, names))}."
        )
    return chosen.name, chosen


def _named_sheet(names: list[str], reading: Reading) -> str:
    """Return the sheet that the user gave by name or by position."""
    wanted = reading.sheet
    if wanted in names:
        return str(wanted)
    if str(wanted).isdecimal() and int(str(wanted)) < len(names):
        return names[int(str(wanted))]
    raise reading.error(f"there is no sheet {wanted!r}. {suggest(wanted, names)}")
