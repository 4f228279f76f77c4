"""Shortcuts through Arrow for long files. Each gives what the careful way would, or gives up."""

import codecs
import importlib.util
import re
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dora_nb._io.numerals import Numerals
from dora_nb._io.reading import Reading

_ZEROS = bytes.maketrans(b"123456789", b"0" * 9)
_MIX = np.uint64(0x9E3779B97F4A7C15)
_ISO = re.compile(rb"0000-00-00([ T]00:00(:00(\.0{1,6})?)?(Z|[-+]00:00)?)?")


class Block(NamedTuple):
    """Rows as Arrow columns, the line of each, and the share of the file that ends with them."""

    lines: NDArray[np.int64]
    columns: list[Any]
    done: float


def is_available() -> bool:
    """Whether pyarrow is installed."""
    return importlib.util.find_spec("pyarrow") is not None


def split(text: bytes, start: int, end: int, quoted: bool, reading: Reading) -> Any:
    """Return lines as a table of text, or None if one is ragged, empty or a header."""
    import pyarrow as pa
    from pyarrow import compute, csv

    separator, header = reading.separator or ",", reading.header_cells
    chars = np.frombuffer(text, np.uint8)[start - 1 : end]
    # Arrow would keep a quote that follows spaces, and drop a byte-order mark.
    spaced = quoted and ((chars[1:] == ord('"')) & (chars[:-1] == ord(" "))).any()
    opening = f'[\n{re.escape(separator)}] +"'.encode()
    if (spaced and re.search(opening, chars.data)) or text.startswith(codecs.BOM_UTF8, start):
        return None
    names = list(map(str, range(len(header))))
    try:
        table = csv.read_csv(
            pa.BufferReader(pa.py_buffer(text)[start:end]),
            csv.ReadOptions(column_names=names, block_size=max(2**20, 2000 * len(names))),
            csv.ParseOptions(
                delimiter=separator,
                quote_char=quoted and '"',
                newlines_in_values=quoted,
                ignore_empty_lines=False,
            ),
            csv.ConvertOptions(check_utf8=False, column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    empty = repeats = pa.scalar(True)
    for name, column in zip(header, table.itercolumns(), strict=True):
        cells = _trimmed(column)
        empty = compute.and_(empty, compute.equal(cells, ""))
        repeats = compute.and_(repeats, compute.equal(cells, name.strip()))
        if not compute.any(compute.or_(empty, repeats)).as_py():
            return table
    return None


def line_breaks(table: Any) -> Any:
    """Count the line breaks within each row."""
    from pyarrow import compute

    return sum(compute.count_substring(column, "\n").to_numpy() for column in table.columns)


def joined(pieces: list[Any]) -> Any:
    """Return a column's pieces as one array."""
    import pyarrow as pa

    arrays: list[Any] = []
    for piece in pieces:
        own = pa.array(piece.split("\0"), pa.string()) if isinstance(piece, str) else piece
        arrays += getattr(own, "chunks", [own])
    cells = arrays[0] if len(arrays) == 1 else pa.concat_arrays(arrays)
    return _trimmed(cells) if cells[len(cells) // 2].as_py().startswith(" ") else cells


def factorize(pieces: list[Any]) -> tuple[NDArray[Any], list[str]]:
    """Return each row's index into the distinct cells, and those in the order of the file."""
    coded = joined(pieces).dictionary_encode()
    return coded.indices.to_numpy(), coded.dictionary.to_pylist()


def is_blank(cells: Any) -> bool:
    """Whether no cell holds anything."""
    return not _trimmed(cells.unique()).to_numpy(zero_copy_only=False).any()


def ending_in_digits(cells: Any) -> NDArray[np.bool_]:
    """Tell the cells that may be numbers or dates from those that may stand for none."""
    chars, offsets = _buffers(cells)
    last = chars.take(offsets[1:] - 1) if len(chars) else np.zeros(len(cells), np.uint8)
    return np.asarray(((last - 48 < 10) | (last == ord("Z"))) & (offsets[1:] > offsets[:-1]))


def numbers(cells: Any, marks: str) -> tuple[NDArray[Any], str] | None:
    """Return plain numbers and their mark, if it is beyond doubt, none is a code and none merge."""
    import pyarrow as pa
    from pyarrow import compute

    chars, offsets = _buffers(cells)
    mark = next((mark for mark in marks if (chars == ord(mark)).any()), "")
    letters = np.flatnonzero(chars > ord("9"))
    signed = np.isin(chars.take(letters + 1, mode="clip"), list(b"+-"))
    if len(letters) and not (mark and signed.all() and np.isin(chars[letters], list(b"eE")).all()):
        return None
    starts = offsets[:-1] + (chars.take(offsets[:-1]) == ord("-"))
    first, lengths = chars.take(starts), offsets[1:] - starts
    seconds = chars.take(starts[(first == ord("0")) & (lengths > 1)] + 1)
    if (seconds >= ord("0")).any() or (first == ord("+")).any():
        return None
    pointed = cells
    if mark == ",":
        swapped = pa.py_buffer(chars.tobytes().translate(bytes.maketrans(b",.", b".,")))
        pointed = pa.StringArray.from_buffers(len(cells), pa.py_buffer(offsets), swapped)
    try:
        pointed[:100].cast(dtype := pa.float64() if mark else pa.int64())  # Failing late is slow.
        values = pointed.cast(dtype).to_numpy().copy()
    except pa.ArrowInvalid:
        return None
    if not mark:
        return values, mark
    sample = cells.take(np.append(0, np.flatnonzero(values != np.rint(values))[:200]))
    if Numerals(sample.to_pylist()).marks() != mark:
        return None
    before = chars.take(offsets[1:][chars.take(offsets[1:] - 1) == ord("0")] - 2)
    if not len(letters) and (before != ord(mark)).any():
        points = compute.find_substring(cells, mark).to_numpy()
        places, ends = (np.diff(offsets) - points)[points >= 0], offsets[1:][points >= 0]
        if np.ptp(places) and ((places > 2) & (chars.take(ends - 1) == ord("0"))).any():
            return None  # As `Numerals.uneven`.
    # Up to 15 digits and with no exponent, a value, its first digit and its length fix a spelling.
    unsure = lengths > 15
    unsure[offsets.searchsorted(letters, "right") - 1] = True
    padded = (chars.take(offsets[1:] - 1) <= ord("0")) | (first < ord("0"))
    doubted = _may_repeat(values, unsure | padded)
    shapes = (lengths[doubted] * 2 + unsure[doubted]) * 256 + first[doubted]
    spellings = (values[doubted] + 0.0).view(np.uint64) + shapes.astype(np.uint64) * _MIX
    unsure &= doubted
    merge = _count(spellings) != _count(values[doubted])
    if merge or len(kept(cells, unsure).unique()) != _count(values[unsure]):
        return None
    return values, mark


def _may_repeat(values: NDArray[Any], odd: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Pick at least the values that occur twice, and once in an `odd` spelling.

    Two spellings of one value are never both the shortest, so only those can merge.
    """
    hashes = ((values + 0.0).view(np.uint64) * _MIX >> np.uint64(32)).astype(np.uint32)
    if len(wanted := hashes[odd]) > len(values) // 2:
        ordered = np.sort(hashes)
        wanted = ordered[1:][ordered[1:] == ordered[:-1]]
    table = np.zeros(2**20, np.bool_)
    table[wanted >> 12] = True
    return np.asarray(table[hashes >> 12])


def dates(cells: Any, dtype: Any) -> Any:
    """Return dates that all have one shape of ISO 8601."""
    import pyarrow as pa

    chars, offsets = _buffers(cells)
    shapes = chars.tobytes().translate(_ZEROS)
    if not _ISO.fullmatch(shape := shapes[: offsets[1]]) or shapes != shape * len(cells):
        return None
    try:
        zone = "UTC" if hasattr(dtype, "tz") else None
        return cells.cast(pa.timestamp("us", zone)).to_pandas().astype(dtype).copy()
    except ValueError:
        return None


def texts(cells: Any, missing: frozenset[str]) -> Any:
    """Return trimmed text with its gaps."""
    import pyarrow as pa
    from pyarrow import compute

    cells = _trimmed(cells)
    present = ~compute.is_in(cells, pa.array(list(missing))).to_numpy(zero_copy_only=False)
    return kept(cells, present).to_pandas().copy(), present


def kept(cells: Any, mask: NDArray[np.bool_]) -> Any:
    """Return the cells that a mask picks."""
    import pyarrow as pa

    return cells if mask.all() else cells.filter(pa.array(mask))


def _trimmed(cells: Any) -> Any:
    from pyarrow import compute

    return compute.utf8_trim_whitespace(cells)


def _count(values: NDArray[Any]) -> int:
    """Count distinct values. Sorting is the fastest way."""
    ordered = np.sort(values)
    return len(values) - int(np.count_nonzero(ordered[1:] == ordered[:-1]))


def _buffers(cells: Any) -> tuple[NDArray[np.uint8], NDArray[np.int32]]:
    """Return the bytes of an array that is no slice, and where each cell starts and ends."""
    offsets = np.frombuffer(cells.buffers()[1], np.int32, len(cells) + 1)
    return np.frombuffer(cells.buffers()[2] or b"", np.uint8, offsets[-1]), offsets
