"""Look at a zipped workbook's sheets before calamine opens them.

Calamine holds a sheet as a full rectangle, which one far-off cell can make enormous. So a few
stray cells are cut out first, and a sheet that is still too large is marked as refused.
"""

import io
import re
import struct
import zipfile
from dataclasses import dataclass, field
from itertools import pairwise
from xml.etree import ElementTree

from dora_nb._base.wording import some
from dora_nb._io.limits import check_bytes

_MAX_EMPTY_CELLS = 20_000_000  # Calamine and Python take 40 bytes for each.
_MAX_STRAYS = 100
_ROW_GAP, _COLUMN_GAP = 1000, 100  # A cell beyond this many empty rows or columns is a stray.
#: A cell of an .xlsx sheet that has content. The groups are its column's letters and its row.
XLSX_CELL = re.compile(rb'<(?:\w+:)?c\b[^>]*? r="([A-Z]+)(\d+)"[^>]*(?<!/)>.*?</(?:\w+:)?c>', re.S)
_ODS_TAG = re.compile(rb"<table:(table-row|table-cell|covered-table-cell)(\s[^>]*)?>")
_MERGED = re.compile(rb'number-rows-spanned="(?!1")|\xb1\x01\x04....\xb0\x01\x10', re.S)


@dataclass
class SheetSource:
    """A sheet's XML or binary records, and what to tell the user if this sheet is read."""

    content: bytes = b""
    warnings: list[str] = field(default_factory=list)
    refusal: str = ""
    #: Whether each row of a merged cell gets its value.
    fills_merged: bool = True


def inspect_sheets(content: bytes, name: str) -> tuple[bytes, list[SheetSource]]:
    """Return a workbook that is safe to open, and its sheets in order.

    A sheet that has a refusal must not be loaded.
    """
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        check_bytes(sum(member.file_size for member in archive.infolist()), name)
        changed, sheets = {}, []
        if "content.xml" in archive.namelist():
            start, *tables = re.split(rb"(?=<table:table[\s>])", archive.read("content.xml"))
            sheets = [_inspect_other(table, _ods_extent(table)) for table in tables]
            if any(sheet.refusal for sheet in sheets):  # Calamine loads them all on opening.
                kept = (_without_rows(s.content) if s.refusal else s.content for s in sheets)
                changed["content.xml"] = start + b"".join(kept)
        else:
            for member in _sheet_members(archive):
                source = archive.read(member) if member else b""
                if member.endswith(".bin"):
                    sheets.append(_inspect_other(source, _xlsb_extent(source)))
                    continue
                sheets.append(_inspect_xlsx(source))
                if sheets[-1].content != source:
                    changed[member] = sheets[-1].content
        if not changed:
            return content, sheets
        with zipfile.ZipFile(buffer := io.BytesIO(), "w") as copy:
            for member in archive.namelist():
                copy.writestr(member, changed.get(member) or archive.read(member))
    return buffer.getvalue(), sheets


def column_number(letters: bytes) -> int:
    """Return 1 for column A, and 27 for AA."""
    return int(sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters))))


def _sheet_members(archive: zipfile.ZipFile) -> list[str]:
    """Return the archive's member for each sheet of an Excel file, or "" if it has none."""
    members = {member.lower().replace("\\", "/"): member for member in archive.namelist()}
    book = next((m for m in members if re.search(r"(^|/)workbook\d*\.(xml|bin)$", m)), None)
    if book is None:
        raise ValueError("it lists no sheets")
    folder, slash, book_name = book.rpartition("/")
    links = ElementTree.fromstring(archive.read(members[f"{folder}{slash}_rels/{book_name}.rels"]))
    targets = {link.attrib["Id"]: link.attrib["Target"].lower() for link in links}
    listing = archive.read(members[book])
    if book.endswith(".bin"):
        # A sheet's record has its type, its size, two numbers, and its link's id in UTF-16.
        records = re.finditer(rb"\x9c\x01[\x80-\xff]?.[\0-\2]\0{3}....(.)\0{3}", listing, re.S)
        ids = [listing[r.end() :][: 2 * ord(r[1])].decode("utf-16-le", "replace") for r in records]
    else:
        sheets = ElementTree.fromstring(listing).iterfind("{*}sheets/{*}sheet")
        ids = [next((v for k, v in s.attrib.items() if k.endswith("}id")), "") for s in sheets]
    paths = [targets.get(link, "").lstrip("/") for link in ids]
    return [members.get(f"{folder}/{path}") or members.get(path, "") for path in paths]


def _refusal(rows: int, columns: int, filled: int) -> str:
    if rows * columns <= _MAX_EMPTY_CELLS + 10 * filled:
        return ""
    return (
        f"reaches to row {rows:,} and column {columns:,}, and so has {rows * columns:,} cells; "
        f"the limit for one so empty is {_MAX_EMPTY_CELLS:,}. Delete the cells that lie far "
        "outside the table."
    )


def _inspect_xlsx(xml: bytes) -> SheetSource:
    """Cut out a few cells that lie far from the others."""
    letters = re.findall(rb' r="([A-Z]+)', xml)
    height = max(map(int, re.findall(rb'row [^>]*?\br="(\d+)"', xml)), default=2**20)
    if height * max(map(column_number, set(letters)), default=0) <= max(100_000, 2 * len(letters)):
        return SheetSource(xml)
    places = [(int(cell[2]), column_number(cell[1])) for cell in XLSX_CELL.finditer(xml)]
    if not places:
        return SheetSource(xml)
    rows, columns = zip(*places, strict=True)
    bottom, right = _edge(rows, _ROW_GAP), _edge(columns, _COLUMN_GAP)
    count = sum(row > bottom or column > right for row, column in places)
    if not 0 < count <= min(_MAX_STRAYS, len(places) / 2):
        return SheetSource(xml, refusal=_refusal(max(rows), max(columns), len(places)))
    strays = []

    def unless_stray(cell: re.Match[bytes]) -> bytes:
        if int(cell[2]) <= bottom and column_number(cell[1]) <= right:
            return cell[0]
        strays.append((cell[1] + cell[2]).decode())
        return b""

    xml = XLSX_CELL.sub(unless_stray, xml)
    warning = f"cells far outside the table on their sheet were left out: {some(strays)}."
    return SheetSource(xml, [warning], _refusal(bottom, right, len(places)))


def _edge(places: tuple[int, ...], gap: int) -> int:
    """Return the last row or column before a wide gap, past the middle of the cells."""
    later = sorted(places)[(len(places) - 1) // 2 :]
    return next((a for a, b in pairwise(later) if b - a > gap), later[-1])


def _inspect_other(content: bytes, extent: tuple[int, int, int]) -> SheetSource:
    """Describe a sheet of an .xlsb or .ods file, whose merged cells calamine may not report."""
    sheet = SheetSource(content, refusal=_refusal(*extent), fills_merged=False)
    if _MERGED.search(content):
        sheet.warnings.append(
            "has merged cells, whose value is read in their first row only. "
            "Save it as .xlsx to have it in each."
        )
    return sheet


def _xlsb_extent(sheet: bytes) -> tuple[int, int, int]:
    """Return the rows and columns that a sheet declares, and the most cells that it can hold."""
    match = re.search(rb"\x94\x01\x10(.{16})", sheet[:4096], re.S)
    _, bottom, _, right = struct.unpack("<4I", match[1] if match else bytes(16))
    return bottom + 1, right + 1, len(sheet) // 10


def _ods_extent(table: bytes) -> tuple[int, int, int]:
    """Return a sheet's last row and column that hold a value, and the number of cells written."""
    row = column = bottom = right = filled = 0
    for tag in _ODS_TAG.finditer(table):
        repeated = re.search(rb'repeated="(\d+)"', tag[0])
        count = int(repeated[1]) if repeated else 1
        if tag[1] == b"table-row":
            row, column = row + count, 0
        else:
            column += count
            if b"value-type" in tag[0]:
                bottom, right, filled = max(bottom, row), max(right, column), filled + 1
    return bottom, right, filled


def _without_rows(table: bytes) -> bytes:
    """Keep only the opening tag of an OpenDocument sheet, and what follows its closing tag."""
    return table[: table.index(b">") + 1] + table[table.index(b"</table:table>") :]
