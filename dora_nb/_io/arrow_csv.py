"""Shortcuts through Arrow for long files. Each gives what the careful way would, or gives up."""

import codecs
import importlib.util
import re
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dora_nb._io.reading import Reading

_ZEROS = bytes.maketrans(b"123456789", b"0" * 9)
_PIECE = 2**19  # So many characters stay in the cache.
_ISO = re.compile(rb"0000-00-00([ T]00:00(:00(\.0{1,6})?)?(Z|[-+]00:00)?)?")


class Block(NamedTuple):
    """Rows as Arrow columns, the line of each, and the share of the file that ends with them."""

    lines: NDArray[np.int64]
    columns: list[Any]
    done: float


def is_available() -> bool:
    """Whether pyarrow is installed."""
    return importlib.util.find_spec("pyarrow") is not None


def count(chars: str, text: bytes | memoryview, start: int, end: int) -> int:
    """Count one character, or a pair of different ones. Several times as fast as `bytes.count`."""
    width = len(chars)
    (wanted,), found = np.frombuffer(chars.encode(), f"u{width}"), 0
    for offset in range(start, min(start + width, end)):
        units = np.frombuffer(text, f"u{width}", (end - offset) // width, offset)
        for at in range(0, len(units), _PIECE):
            found += int(np.count_nonzero(units[at : at + _PIECE] == wanted))
    return found


def split(text: bytes, start: int, end: int, quoted: bool, tall: bool, reading: Reading) -> Any:
    """Return lines as a table of text, or None if one is ragged, empty or a header.

    Allowing for `tall` rows, of several lines, costs a pass on one thread. Without it Arrow may
    drop such a row, which the caller sees, or end it at the line's end, which is refused here.
    """
    import pyarrow as pa
    from pyarrow import compute, csv

    separator, header = reading.separator or ",", reading.header_cells
    # Arrow would keep a quote that follows spaces, and drop a byte-order mark.
    spaced = quoted and count(' "', text, start, end)
    opening = re.compile(f'[\n{re.escape(separator)}] +"'.encode())
    if (spaced and opening.search(text, start - 1, end)) or text.startswith(codecs.BOM_UTF8, start):
        return None
    names = list(map(str, range(len(header))))
    try:
        table = csv.read_csv(
            pa.BufferReader(pa.py_buffer(text)[start:end]),
            csv.ReadOptions(column_names=names, block_size=max(2**20, 2000 * len(names))),
            csv.ParseOptions(
                delimiter=separator,
                quote_char=quoted and '"',
                newlines_in_values=tall,
                ignore_empty_lines=False,
            ),
            csv.ConvertOptions(check_utf8=False, column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    if quoted and not tall and compute.any(compute.ends_with(table.columns[-1], "\n")).as_py():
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
    chars, offsets = buffers(cells)
    last = chars.take(offsets[1:] - 1) if len(chars) else np.zeros(len(cells), np.uint8)
    return np.asarray(((last - 48 < 10) | (last == ord("Z"))) & (offsets[1:] > offsets[:-1]))


def dates(cells: Any, dtype: Any) -> Any:
    """Return dates that all have one shape of ISO 8601."""
    import pyarrow as pa

    chars, offsets = buffers(cells)
    shape = chars[: offsets[1]].tobytes().translate(_ZEROS)
    if not _ISO.fullmatch(shape) or np.ptp(np.diff(offsets)):
        return None
    signs = [(at, sign) for at, sign in enumerate(shape) if sign != ord("0")]
    if any((chars[at :: len(shape)] != sign).any() for at, sign in signs):  # Arrow checks digits.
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

    chars, offsets = buffers(cells)
    ends = chars.take([offsets[:-1], offsets[1:] - 1], mode="clip").view(np.int8)
    cells = _trimmed(cells) if ends.min() <= ord(" ") else cells  # Beyond ASCII is below 0.
    present = ~compute.is_in(cells, pa.array(list(missing))).to_numpy(zero_copy_only=False)
    return kept(cells, present).to_pandas().copy(), present


def kept(cells: Any, mask: NDArray[np.bool_]) -> Any:
    """Return the cells that a mask picks."""
    import pyarrow as pa

    return cells if mask.all() else cells.filter(pa.array(mask))


def _trimmed(cells: Any) -> Any:
    from pyarrow import compute

    return compute.utf8_trim_whitespace(cells)


def buffers(cells: Any) -> tuple[NDArray[np.uint8], NDArray[np.int32]]:
    """Return the bytes of an array that is no slice, and where each cell starts and ends."""
    offsets = np.frombuffer(cells.buffers()[1], np.int32, len(cells) + 1)
    return np.frombuffer(cells.buffers()[2] or b"", np.uint8, offsets[-1]), offsets
