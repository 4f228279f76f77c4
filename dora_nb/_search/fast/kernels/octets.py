"""Vectors of 32 bytes, for bitsets. `lowering` says how each operation gets its two forms."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from dora_nb._base.arrays import Ints
from dora_nb._search.fast.kernels.lowering import (
    HAS_AVX2,
    I32,
    Vector,
    broadcast,
    call,
    lowers,
    pick,
    vector_at,
)

OCTETS = 32
#: `look_up` takes indices below this. It is 0 where the CPU has no such instruction.
LOOK_UP_LIMIT = 16 if HAS_AVX2 else 0


def new_octets(count: int) -> Ints:
    """Allocate the bytes of so many vectors, starting at a cache line."""
    buffer = np.empty((count + 2) * OCTETS, np.uint8)
    return buffer[-buffer.ctypes.data % 64 :][: count * OCTETS]


def filled(value: int) -> Ints:
    """Return `value` in every byte."""
    return np.full(OCTETS, value, np.uint8)


def read(array: Ints, offset: int) -> Ints:
    """Return the bytes of a flat uint8 array from `offset` on."""
    return array[offset : offset + OCTETS].copy()


def write(array: Ints, offset: int, vector: Ints) -> None:
    """Write what `read` reads."""
    array[offset : offset + OCTETS] = vector


def popcount(vector: Ints) -> Ints:
    """Count the set bits of each byte."""
    return np.asarray(np.bitwise_count(vector))


def equal(one: Ints, other: Ints) -> Ints:
    """Return all bits set in the bytes that are equal, and none in the others."""
    return np.asarray((one == other) * np.uint8(255))


def is_zero(vector: Ints) -> bool:
    """Tell whether no bit is set."""
    return not vector.any()


def no_sums() -> Ints:
    """Return the sums that `look_up` adds to."""
    return np.zeros(4, np.int64)


def look_up(table: Ints, row: int, index: Ints) -> Ints:
    """Look each byte up in a row of a table, and sum them by eights.

    A row holds the low bytes of sixteen 16-bit numbers twice, and then their high bytes twice.
    """
    low, high = table[row].reshape(4, 16)[::2].astype(np.int64)
    return np.asarray((low[index] + 256 * high[index]).reshape(4, 8).sum(axis=1))


def total(sums: Ints) -> int:
    """Add up the sums."""
    return int(sums.sum())


_BYTES, _SUMS = Vector(OCTETS, 8), Vector(4, 64)

lowers(filled, _BYTES, types.Integer)(lambda builder, a: broadcast(builder, a, _BYTES.llvm))
lowers(popcount, _BYTES, Vector)(lambda builder, a: call(builder, "llvm.ctpop.v32i8", a.type, a))
lowers(no_sums, _SUMS)(lambda _: _SUMS.llvm(None))


@lowers(read, _BYTES, types.Array, types.Integer)
def _read(builder: Any, data: Any, offset: Any) -> Any:
    return builder.load(vector_at(builder, data, offset, _BYTES.llvm), align=1)


@lowers(write, types.none, types.Array, types.Integer, Vector)
def _write(builder: Any, data: Any, offset: Any, vector: Any) -> None:
    builder.store(vector, vector_at(builder, data, offset, _BYTES.llvm), align=1)


@lowers(equal, _BYTES, Vector, Vector)
def _equal(builder: Any, one: Any, other: Any) -> Any:
    return builder.sext(builder.icmp_unsigned("==", one, other), _BYTES.llvm)


@lowers(is_zero, types.boolean, Vector)
def _is_zero(builder: Any, vector: Any) -> Any:
    whole = builder.bitcast(vector, ir.IntType(8 * OCTETS))
    return builder.icmp_unsigned("==", whole, whole.type(0))


@lowers(look_up, _SUMS, types.Array, types.Integer, Vector)
def _look_up(builder: Any, table: Any, row: Any, index: Any) -> Any:
    if not LOOK_UP_LIMIT:
        return _SUMS.llvm(None)

    def summed(start: int) -> Any:
        offset = builder.add(builder.mul(row, row.type(2 * OCTETS)), row.type(start))
        entries = builder.load(vector_at(builder, table, offset, _BYTES.llvm), align=1)
        found = call(builder, "llvm.x86.avx2.pshuf.b", _BYTES.llvm, entries, index)
        return call(builder, "llvm.x86.avx2.psad.bw", _SUMS.llvm, found, _BYTES.llvm(None))

    return builder.add(summed(0), builder.shl(summed(OCTETS), _SUMS.llvm([8] * 4)))


@lowers(total, types.int64, Vector)
def _total(builder: Any, sums: Any) -> Any:
    for half in (2, 1):
        sums = builder.add(sums, pick(builder, sums, sums, (lane ^ half for lane in range(4))))
    return builder.extract_element(sums, I32(0))
