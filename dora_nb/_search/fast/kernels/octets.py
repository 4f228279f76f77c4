"""Vectors of 32 bytes, and their sums. `lowering` says how each operation gets its two forms."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from dora_nb._base.arrays import Ints
from dora_nb._base.jit import inner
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


def read_twice(array: Ints, offset: int) -> Ints:
    """Return the half vector at `offset` in a flat array of any type, twice."""
    return np.tile(array[offset:].view(np.uint8)[: OCTETS // 2], 2)


def first_half() -> Ints:
    """Return all bits set in the first half of a vector, and none in the second."""
    return np.repeat(np.array([255, 0], np.uint8), OCTETS // 2)


def write(array: Ints, offset: int, vector: Ints) -> None:
    """Write what `read` reads."""
    array[offset : offset + OCTETS] = vector


def popcount(vector: Ints) -> Ints:
    """Count the set bits of each byte."""
    return np.asarray(np.bitwise_count(vector))


def equal(one: Ints, other: Ints) -> Ints:
    """Return all bits set in the bytes that are equal, and none in the others."""
    return np.asarray((one == other) * np.uint8(255))


def halfway(one: Ints, other: Ints) -> Ints:
    """Return the mean of each pair of bytes, rounded up."""
    return ((one.astype(np.uint16) + other + 1) >> 1).astype(np.uint8)


def low_bits(counts: Ints) -> Ints:
    """Return so many low bits set in each byte, up to eight."""
    return ((1 << counts.astype(np.uint16)) - 1).astype(np.uint8)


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


def spread(bits: int, value: int) -> Ints:
    """Given one byte four times in `value`, return it in the `lane_of` each set bit, else 0."""
    lanes = np.arange(OCTETS)
    return ((int(bits) >> lanes % 4 * 8 + lanes // 4 & 1) * int(value)).astype(np.uint8)


@inner
def lane_of(bit: int) -> int:
    """Return where `spread` puts a bit: the order that needs no shuffle."""
    return (bit & 7) * 4 + (bit >> 3)


def least(one: Ints, other: Ints) -> Ints:
    """Return the lower of each pair of bytes."""
    return np.asarray(np.minimum(one, other))


@inner
def capped_sum(one: Ints, other: Ints) -> Ints:
    """Add each pair of bytes, up to 255. LLVM makes one instruction of this."""
    return one + least(other, one ^ filled(255))


@inner
def is_capped(vector: Ints) -> bool:
    """Tell whether some byte is 255."""
    return flags(equal(vector, filled(255))) != 0


def no_lanes() -> Ints:
    """Return the sums that `look_up_each` adds to, up to 256 times."""
    return np.zeros(OCTETS, np.uint16)


def look_up_each(table: Ints, index: Ints) -> Ints:
    """Look each byte up in a vector that holds sixteen entries twice."""
    return table[index].astype(np.uint16)


def flags(vector: Ints) -> int:
    """Gather the top bit of each byte."""
    return int(((vector.astype(np.int64) >> 7) << np.arange(OCTETS)).sum())


def lowest_bit(bits: int) -> int:
    """Return the place of the lowest set bit."""
    return int(bits & -bits).bit_length() - 1


def count_bits(bits: int) -> int:
    """Count the set bits of an int64."""
    return (int(bits) % 2**64).bit_count()


def add_widened(sums: Ints, vector: Ints, factor: int) -> None:
    """Add a multiple of each byte to a uint32 array."""
    sums += vector.astype(np.uint32) * np.uint32(factor)


def add_looked_up(sums: Ints, found: Ints, factor: int) -> None:
    """Add a multiple of the sums of `look_up_each` to an int64 array."""
    sums += found.astype(np.int64) * factor


_BYTES, _SUMS, _LANES = Vector(OCTETS, 8), Vector(4, 64), Vector(OCTETS, 16)
_PAIRS = ir.VectorType(ir.IntType(16), OCTETS // 2)
_HALF = ir.VectorType(ir.IntType(64), 2)

lowers(filled, _BYTES, types.Integer)(lambda builder, a: broadcast(builder, a, _BYTES.llvm))
lowers(popcount, _BYTES, Vector)(lambda builder, a: call(builder, "llvm.ctpop.v32i8", a.type, a))
lowers(first_half, _BYTES)(lambda _: _BYTES.llvm(first_half().tolist()))
lowers(no_sums, _SUMS)(lambda _: _SUMS.llvm(None))


@lowers(read, _BYTES, types.Array, types.Integer)
def _read(builder: Any, data: Any, offset: Any) -> Any:
    return builder.load(vector_at(builder, data, offset, _BYTES.llvm), align=1)


@lowers(read_twice, _BYTES, types.Array, types.Integer)
def _read_twice(builder: Any, data: Any, offset: Any) -> Any:
    half = builder.load(vector_at(builder, data, offset, _HALF), align=1)
    return builder.bitcast(pick(builder, half, half, (0, 1, 0, 1)), _BYTES.llvm)


@lowers(write, types.none, types.Array, types.Integer, Vector)
def _write(builder: Any, data: Any, offset: Any, vector: Any) -> None:
    builder.store(vector, vector_at(builder, data, offset, _BYTES.llvm), align=1)


@lowers(equal, _BYTES, Vector, Vector)
def _equal(builder: Any, one: Any, other: Any) -> Any:
    return builder.sext(builder.icmp_unsigned("==", one, other), _BYTES.llvm)


@lowers(halfway, _BYTES, Vector, Vector)
def _halfway(builder: Any, one: Any, other: Any) -> Any:
    both = builder.add(builder.zext(one, _LANES.llvm), builder.zext(other, _LANES.llvm))
    ones = _LANES.llvm([1] * OCTETS)
    return builder.trunc(builder.lshr(builder.add(both, ones), ones), _BYTES.llvm)


@lowers(low_bits, _BYTES, Vector)
def _low_bits(builder: Any, counts: Any) -> Any:
    if LOOK_UP_LIMIT:
        table = _BYTES.llvm(low_bits(np.arange(OCTETS) % 16).tolist())
        return call(builder, "llvm.x86.avx2.pshuf.b", _BYTES.llvm, table, counts)
    ones = _LANES.llvm([1] * OCTETS)
    powers = builder.shl(ones, builder.zext(counts, _LANES.llvm))
    return builder.trunc(builder.sub(powers, ones), _BYTES.llvm)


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


lowers(least, _BYTES, Vector, Vector)(
    lambda builder, *both: call(builder, "llvm.umin.v32i8", _BYTES.llvm, *both)
)
lowers(no_lanes, _LANES)(lambda _: _LANES.llvm(None))


@lowers(spread, _BYTES, types.Integer, types.Integer)
def _spread(builder: Any, bits: Any, value: Any) -> Any:
    words = ir.VectorType(I32, OCTETS // 4)
    own = _BYTES.llvm([1 << lane // 4 for lane in range(OCTETS)])
    picked = builder.and_(builder.bitcast(broadcast(builder, bits, words), _BYTES.llvm), own)
    chosen = builder.bitcast(_equal(builder, picked, own), words)
    return builder.bitcast(builder.and_(chosen, broadcast(builder, value, words)), _BYTES.llvm)


@lowers(look_up_each, _LANES, Vector, Vector)
def _look_up_each(builder: Any, table: Any, index: Any) -> Any:
    """Widening is slow, so this holds the pairs of bytes as they are, and then the odd bytes."""
    if not LOOK_UP_LIMIT:
        return _LANES.llvm(None)
    found = call(builder, "llvm.x86.avx2.pshuf.b", _BYTES.llvm, table, index)
    pairs = builder.bitcast(found, _PAIRS)
    return pick(builder, pairs, builder.lshr(pairs, _PAIRS([8] * 16)), range(OCTETS))


@lowers(flags, types.int64, Vector)
def _flags(builder: Any, vector: Any) -> Any:
    negative = builder.icmp_signed("<", vector, _BYTES.llvm(None))
    return builder.zext(builder.bitcast(negative, I32), ir.IntType(64))


lowers(count_bits, types.int64, types.Integer)(lambda builder, a: builder.ctpop(a))
lowers(lowest_bit, types.int64, types.Integer)(lambda builder, a: builder.cttz(a, ir.IntType(1)(1)))


@lowers(add_widened, types.none, types.Array, Vector, types.Integer)
def _add_multiple(builder: Any, data: Any, vector: Any, factor: Any, bits: int = 32) -> None:
    kind = ir.VectorType(ir.IntType(bits), OCTETS)
    sums = builder.bitcast(data, kind.as_pointer())
    added = builder.mul(builder.zext(vector, kind), broadcast(builder, factor, kind))
    builder.store(builder.add(builder.load(sums, align=4), added), sums, align=4)


@lowers(add_looked_up, types.none, types.Array, Vector, types.Integer)
def _add_looked_up(builder: Any, data: Any, found: Any, factor: Any) -> None:
    pairs, odd = (pick(builder, found, found, range(first, first + 16)) for first in (0, 16))
    even = builder.sub(pairs, builder.shl(odd, _PAIRS([8] * 16)))
    lanes = pick(builder, even, odd, (lane // 2 + lane % 2 * 16 for lane in range(OCTETS)))
    _add_multiple(builder, data, lanes, factor, 64)
