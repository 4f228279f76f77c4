"""Plain numbers in a long column, converted by Arrow once nothing about them is in doubt."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dora_nb._io.arrow_csv import buffers, count
from dora_nb._io.numerals import Numerals

_MIX = np.uint64(0x9E3779B97F4A7C15)
_ROWS = 2**17  # So many cells stay in the cache, and threads seldom wait for the GIL.


def plain_numbers(cells: Any, marks: str) -> tuple[NDArray[Any], str] | None:
    """Return plain numbers and their mark, if it is beyond doubt, none is a code and none merge."""
    import pyarrow as pa
    from pyarrow import compute

    chars, offsets = buffers(cells)
    found = ((mark, count(mark, chars.data, 0, len(chars))) for mark in marks)
    mark, n_marks = next(((mark, n) for mark, n in found if n), ("", 0))
    spelt = [_spelling(chars, offsets[at:][: _ROWS + 1]) for at in range(0, len(cells), _ROWS)]
    first, second, last, lengths, letters = map(np.concatenate, zip(*spelt, strict=True))
    signed = np.isin(chars.take(letters + 1, mode="clip"), list(b"+-"))
    if len(letters) and not (mark and signed.all() and np.isin(chars[letters], list(b"eE")).all()):
        return None
    if ((first == ord("0")) & (lengths > 1) & (second >= ord("0")) | (first == ord("+"))).any():
        return None
    pointed = cells
    if mark == ",":
        swapped = pa.py_buffer(chars.tobytes().translate(bytes.maketrans(b",.", b".,")))
        pointed = pa.StringArray.from_buffers(len(cells), pa.py_buffer(offsets), swapped)
    try:
        pointed[:100].cast(dtype := pa.float64() if mark else pa.int64())  # Failing late is slow.
        values = np.frombuffer(pointed.cast(dtype).buffers()[1], "f8" if mark else "i8", len(cells))
    except pa.ArrowInvalid:
        return None
    if not mark:
        return values, mark
    fractions = np.flatnonzero(values[:_ROWS] != np.rint(values[:_ROWS]))[:200]
    if len(fractions) < 200:
        fractions = np.flatnonzero(values != np.rint(values))[:200]
    if Numerals(cells.take(np.append(0, fractions)).to_pylist()).marks() != mark:
        return None
    zeros = np.flatnonzero(last == ord("0"))
    padded = zeros[chars.take(offsets[zeros + 1] - 2) != ord(mark)]
    if len(padded) and not len(letters):
        points = compute.find_substring(cells, mark).to_numpy()
        places = np.where(points >= 0, np.diff(offsets) - points, 0)
        if np.ptp(places[places > 0]) and (places[padded] > 2).any():
            return None  # As `Numerals.uneven`.
    # Up to 15 digits and with no exponent, a value, its first digit and its length fix a spelling.
    unsure = lengths > 15
    unsure[offsets.searchsorted(letters.astype(offsets.dtype), "right") - 1] = True
    odd = unsure | (last < ord("0")) | (first < ord("0"))
    odd[zeros if n_marks < len(cells) else padded] = True  # 2.0 is odd only beside a 2.
    for rows, others in _repeats(values, odd):
        if (first[rows] != first[others]).any() or (lengths[rows] != lengths[others]).any():
            return None
        long = unsure[rows] | unsure[others]
        if not cells.take(rows[long]).equals(cells.take(others[long])):
            return None
    return values, mark


def _spelling(chars: NDArray[np.uint8], offsets: NDArray[np.int32]) -> tuple[NDArray[Any], ...]:
    """Return some cells' first, second and last characters, lengths, and places of letters.

    A minus does not count.
    """
    letters = np.flatnonzero(chars[offsets[0] : offsets[-1]] > ord("9")) + offsets[0]
    bounds = offsets.astype(np.intp)
    starts = bounds[:-1] + (chars.take(bounds[:-1]) == ord("-"))
    first, second, last = (
        chars.take(at, mode="clip") for at in (starts, starts + 1, bounds[1:] - 1)
    )
    return first, second, last, (bounds[1:] - starts).astype(np.int32), letters


def _repeats(values: NDArray[Any], odd: NDArray[np.bool_]) -> Iterator[tuple[Any, Any]]:
    """Pair rows of one value with one of them, at least for each value that has an `odd` spelling.

    Two spellings of one value are never both the shortest, so only those can merge. Each round
    settles the values that win their place in a hash table.
    """
    if not odd.any():
        return
    hashes = (values + 0.0).view(np.uint64)
    places, size = _places(hashes)
    wanted = np.zeros(size, np.bool_)
    if 2 * np.count_nonzero(odd) < len(odd):
        wanted[places[odd]] = True
    else:  # Measurements seldom repeat, and the upper halves of their hashes sort quickly.
        halves = np.empty(len(hashes), np.uint32)
        np.right_shift(hashes, np.uint64(32), out=halves, casting="unsafe")
        halves.sort()
        wanted[halves[1:][halves[1:] == halves[:-1]] // (2**32 // size)] = True
    rows = np.flatnonzero(wanted.take(places))
    hashes = hashes.take(rows)
    while len(rows):
        places, size = _places(hashes)
        table, own = np.empty(size, np.int32), np.arange(len(rows), dtype=np.int32)
        table[places] = own
        losers = np.flatnonzero(table.take(places) != own)
        winners = table.take(places.take(losers))
        same = hashes.take(losers) == hashes.take(winners)
        yield rows.take(losers[same]), rows.take(winners[same])
        rows, hashes = rows.take(losers[~same]), hashes.take(losers[~same])


def _places(hashes: NDArray[np.uint64]) -> tuple[NDArray[np.int64], int]:
    """Mix the hashes, which merges none, and return their places in a table and its size."""
    hashes *= _MIX
    bits = len(hashes).bit_length() + 1
    return (hashes >> np.uint64(64 - bits)).view(np.int64), 1 << bits
