"""From a path to bytes, unpacked within the size limit, and from bytes to text."""

import bz2
import codecs
import contextlib
import gzip
import io
import lzma
import re
import tarfile
import unicodedata
import zipfile
import zlib
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np

from dora_nb._base.errors import suggest
from dora_nb._io.limits import MAX_LINE, check_bytes
from dora_nb._io.reading import Reading

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_COMPRESSIONS = {rb"\x1f\x8b": gzip, rb"BZh\d1AY&SY": bz2, rb"\xfd7zXZ": lzma}
_WESTERN = re.compile(r"[\x00-\x7fÀ-ÖØ-öø-ÿŒœ€£°µ§²³½´«»‘’‚“”„–—…•©®™±×¡¿ªº\xa0]*")
# Signs that text which decodes as Windows-1252 is in another code page: cells with no plain
# letter, symbols within words, and unassigned bytes.
_FOREIGN_CELL = re.compile(r'(?m)(?:^|[,;\t|"]) ?(?=[^\x00-\x7f]*[À-ÖØ-öø-ÿ])([^\x00-\x7f]+)(?!\w)')
_MISPLACED = re.compile(r"[a-z][³¿±¡£][a-z]|\\x(?:81|8d|8f|90|9d)")
_ASCII = bytes(range(128))
_ESCAPED = re.compile("[\udc80-\udcff]")
#: What the standard library raises for a damaged or encrypted archive.
ARCHIVE_ERRORS = (EOFError, OSError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)


def read_bytes(path: Path, reading: Reading) -> bytes:
    """Return a file's content, unpacked if it is gzip, bzip2, xz, or a zip or tar of one file."""
    try:
        check_bytes(size := path.stat().st_size, reading.name)
        with path.open("rb") as stream:
            content = _read_bounded(stream, reading, size)
    except FileNotFoundError as error:
        raise reading.error(
            f"there is no such file. {_missing_file_hint(path, reading)}"
        ) from error
    except OSError as error:
        raise reading.error(f"cannot be read ({error.strerror}). Give a file's path.") from error
    try:
        return _unpack(content, reading)
    except (*ARCHIVE_ERRORS, tarfile.TarError) as error:
        raise reading.error(f"cannot be unpacked ({error}). Get a complete, open copy.") from error


def _is_workbook(archive: zipfile.ZipFile) -> bool:
    """Whether a zip archive is an Excel or OpenDocument file."""
    return bool({"[Content_Types].xml", "content.xml"} & set(archive.namelist()))


def as_utf8(content: bytes, reading: Reading) -> bytes:
    """Return text as UTF-8, with "\\n" for line ends, and accents stored in one way."""
    marked = (name for mark, name in _BYTE_ORDER_MARKS.items() if content.startswith(mark))
    encoding = reading.encoding or next(marked, None) or _unmarked_utf16(content[:2000])
    if encoding is None and len(re.findall(rb"[\x01-\x08\x0e-\x19]", content[:2000])) > 10:
        raise reading.error("is not a table that can be read. Save it as CSV, Excel or Parquet.")
    reading.encoding = encoding or "utf-8"
    if encoding or not content.isascii():
        content = _recode(content, encoding, reading)
    content = content.rstrip(b"\x1a").replace(b"\0", b"")
    return content.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in content else content


def check_lines(content: bytes, reading: Reading) -> None:
    """Refuse a line so long that splitting it could exhaust the memory."""
    start = 0
    while len(content) - start > MAX_LINE:
        if (end := content.rfind(b"\n", start, start + MAX_LINE + 1)) < 0:
            line = content.count(b"\n", 0, start) + 1
            raise reading.error(
                f"line {line} is longer than the limit of {MAX_LINE:,} bytes. "
                "Put each row on a line of its own."
            )
        start = end + 1


def _recode(content: bytes, encoding: str | None, reading: Reading) -> bytes:
    """Convert text to UTF-8 with composed accents, from the given encoding or a detected one."""
    try:
        text = content.decode(encoding or "utf-8")
    except LookupError as error:
        raise reading.error(
            f"there is no encoding {encoding!r}. Try 'utf-8' or 'cp1252'."
        ) from error
    except UnicodeError as error:
        if encoding:
            raise reading.error(
                f"is not {encoding} text ({error}). Set another encoding."
            ) from error
        text = _decode_legacy(content, reading)
    else:
        content = content.removeprefix(codecs.BOM_UTF8)
        if not encoding and np.frombuffer(content, np.uint8).max(initial=0) < 0xCC:
            return content  # Combining accents start at CC 80.
    return unicodedata.normalize("NFC", text.lstrip("\ufeff")).encode(errors="backslashreplace")


def _missing_file_hint(path: Path, reading: Reading) -> str:
    if "://" in reading.name:
        return "Download it first, and give its path."
    try:
        names = [other.name for other in path.parent.iterdir() if other.suffix]
    except OSError:
        return "Check the folder's name."
    hint = suggest(path.name, names)
    folder = path.parent.absolute()
    return hint if hint.startswith("Did") else f"Check the name; the folder is {folder}."


def _read_bounded(stream: Any, reading: Reading, expected: int = 0) -> bytes:
    """Read a stream to its end, but stop with an error once it passes the size limit."""
    chunks, size = [], 0
    while chunk := stream.read(max(2**22, expected - size)):
        size += len(chunk)
        check_bytes(size, reading.name)
        chunks.append(chunk)
    return b"".join(chunks)


def _unpack(content: bytes, reading: Reading) -> bytes:
    for start, module in _COMPRESSIONS.items():
        if re.match(start, content):
            with module.open(io.BytesIO(content)) as stream:
                content = _read_bounded(stream, reading)
    if content.startswith(b"PK\x03\x04"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if not _is_workbook(archive):
                names = [member.filename for member in archive.infolist() if not member.is_dir()]
                member = archive.getinfo(_only_file(names, reading))
                check_bytes(member.file_size, reading.name)
                return _read_bounded(archive.open(member), reading)
    elif content[257:263] in (b"ustar\0", b"ustar "):
        with tarfile.open(fileobj=io.BytesIO(content)) as tape:
            names = [entry.name for entry in tape if entry.isfile()]
            return _read_bounded(tape.extractfile(_only_file(names, reading)), reading)
    return content


def _only_file(names: list[str], reading: Reading) -> str:
    """Return the name of an archive's one file. Hidden ones, such as macOS adds, do not count."""
    names = [name for name in names if not PurePosixPath(name).name.startswith(".")]
    if len(names) != 1:
        raise reading.error(f"holds {len(names)} files ({', '.join(names[:5])}). Unpack the table.")
    return names[0]


def _unmarked_utf16(head: bytes) -> str | None:
    """Recognise UTF-16 without a byte-order mark: in Latin text, every other byte is zero."""
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 5:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode_legacy(content: bytes, reading: Reading) -> str:
    """Decode what is not UTF-8: a Windows code page, or UTF-8 edited under one."""
    first = int((np.frombuffer(content, np.uint8) > 127).argmax())
    sample = content[first : first + 1_000_000].decode("utf-8", "surrogateescape")
    foreign = re.findall(r"[^\x00-\x7f]+", sample)
    broken = sum(bool(_ESCAPED.search(run)) for run in foreign)
    if 2 * broken < len(foreign) or content.startswith(codecs.BOM_UTF8):
        escaped = _ESCAPED.search(text := content.decode("utf-8", "surrogateescape"))
        line = text.count("\n", 0, escaped.start() if escaped else 0) + 1
        reading.warn(f"line {line} has bytes that are not UTF-8; they were read as Windows-1252.")
        return _ESCAPED.sub(lambda byte: _decode_western(bytes([ord(byte[0]) & 0xFF])), text)

    # In Western text, accented letters stand among plain ones; other scripts give long runs.
    text = _decode_western(content)
    scattered = sum(len(run) > 2 for run in foreign) <= len(foreign) / 10
    reading.encoding = "cp1252"
    if scattered and _WESTERN.fullmatch(_decode_western(content.translate(None, _ASCII))):
        sample = text[max(0, first - 9) : first + 200_000]
        cells = set(_FOREIGN_CELL.findall(sample))
        if not cells and not _MISPLACED.search(sample):
            return text
        if max(map(len, cells), default=0) < 2 or re.search("[a-z][À-ÿ]", sample):
            reading.warn("was read as cp1252. If letters look wrong, set the encoding.")
            return text  # There is too little to guess from.
    from charset_normalizer import from_bytes

    lines = content[max(0, first - 999) : first + 1_000_000].splitlines()
    pages = ["cp1250", "cp1251", "cp1252", "cp932", "cp949", "cp950", "gb18030", "mac_roman"]
    foreign_lines = b"\n".join(line for line in lines if not line.isascii())
    if best := from_bytes(foreign_lines, cp_isolation=pages).best():
        with contextlib.suppress(UnicodeError):
            text, reading.encoding = content.decode(best.encoding), best.encoding
    reading.warn(
        f"is not UTF-8 and was read as {reading.encoding}. If letters look wrong, set the encoding."
    )
    return text


def _decode_western(content: bytes) -> str:
    """Decode Windows-1252. Its five unassigned bytes are escaped, so that they stay different."""
    return content.decode("cp1252", "backslashreplace")
