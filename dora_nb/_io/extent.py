"""Calamine holds a sheet as a full rectangle, which one far-off cell can make enormous."""

import io
import re
import struct
import zipfile
from itertools import pairwise

from dora_nb._base.wording import some
from dora_nb._io.limits import check_bytes
from dora_nb._io.reading import Reading

_MOST_EMPTY = 20_000_000  # Calamine and Python take 40 bytes for each.
_MOST_STRAYS = 100
_CELL = re.compile(rb'<(?:\w+:)?c\b[^>]*? r="([A-Z]+)(\d+)"[^>]*(?<!/)>.*?</(?:\w+:)?c>', re.S)
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(\s[^>]*)?>")
_MERGED = re.compile(rb'number-rows-spanned="(?!1")|\xb1\x01\x04....\xb0\x01\x10', re.S)


def within_bounds(content: bytes, reading: Reading) -> bytes:
    """Return a zipped workbook without its stray cells, or refuse one that is nearly all gaps."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        check_bytes(sum(member.file_size for member in archive.infolist()), reading.name)
        changed = {}
        for name in archive.namelist():
            if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                if sheet := _without_strays(archive.read(name), reading):
                    changed[name] = sheet
            elif re.fullmatch(r"xl/worksheets/[^/]+\.bin|content\.xml", name):
                sheet = archive.read(name)
                _check(*(_ods_extent if name == "content.xml" else _xlsb_extent)(sheet), reading)
                if _MERGED.search(sheet):
                    reading.warn(
                        "has merged cells, whose value is read in their first row only. "
                        "Save it as .xlsx to have it in each."
                    )
        if not changed:
            return content
        with zipfile.ZipFile(buffer := io.BytesIO(), "w") as copy:
            for name in archive.namelist():
                copy.writestr(name, changed.get(name) or archive.read(name))
    return buffer.getvalue()


def _check(rows: int, columns: int, filled: int, reading: Reading) -> None:
    if rows * columns > _MOST_EMPTY + 10 * filled:
        raise reading.error(
            f"a sheet reaches to row {rows:,} and column {columns:,}, and so has "
            f"{rows * columns:,} cells; the limit for one so empty is {_MOST_EMPTY:,}. "
            "Delete the cells that lie far outside the table."
        )


def _without_strays(sheet: bytes, reading: Reading) -> bytes | None:
    letters = re.findall(rb' r="([A-Z]+)', sheet)
    height = max(map(int, re.findall(rb'row [^>]*?\br="(\d+)"', sheet)), default=2**20)
    if height * max(map(_column, set(letters)), default=0) <= max(100_000, 2 * len(letters)):
        return None
    places = [(int(match[2]), _column(match[1])) for match in _CELL.finditer(sheet)]
    if not places:
        return None
    rows, columns = zip(*places, strict=True)
    bottom, right = _edge(rows, 1000), _edge(columns, 100)
    count = sum(row > bottom or column > right for row, column in places)
    if not 0 < count <= min(_MOST_STRAYS, len(places) / 2):
        _check(max(rows), max(columns), len(places), reading)
        return None
    _check(bottom, right, len(places), reading)
    strays = []

    def kept(cell: re.Match[bytes]) -> bytes:
        if int(cell[2]) <= bottom and _column(cell[1]) <= right:
            return cell[0]
        strays.append((cell[1] + cell[2]).decode())
        return b""

    sheet = _CELL.sub(kept, sheet)
    reading.warn(f"cells far outside the table on their sheet were left out: {some(strays)}.")
    return sheet


def _edge(places: tuple[int, ...], gap: int) -> int:
    """Return the last row or column before a wide gap, past the middle of the cells."""
    later = sorted(places)[(len(places) - 1) // 2 :]
    return next((a for a, b in pairwise(later) if b - a > gap), later[-1])


def _column(letters: bytes) -> int:
    return int(sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters))))


def _xlsb_extent(sheet: bytes) -> tuple[int, int, int]:
    """Return the rows and columns that a sheet declares, and the most cells that it can hold."""
    match = re.search(rb"\x94\x01\x10(.{16})", sheet[:4096], re.S)
    _, bottom, _, right = struct.unpack("<4I", match[1] if match else bytes(16))
    return bottom + 1, right + 1, len(sheet) // 10


def _ods_extent(content: bytes) -> tuple[int, int, int]:
    """Return the last row and column that hold a value on any sheet, and the cells written."""
    row = column = bottom = right = filled = 0
    for tag in _ODS_TAG.finditer(content):
        repeated = re.search(rb'repeated="(\d+)"', tag[0])
        count = int(repeated[1]) if repeated else 1
        if tag[1] == b"table":
            row = 0
        elif tag[1] == b"table-row":
            row, column = row + count, 0
        else:
            column += count
            if b"value-type" in tag[0]:
                bottom, right, filled = max(bottom, row), max(right, column), filled + 1
    return bottom, right, filled
