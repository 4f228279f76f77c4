"""SIMD operations for the kernels, on vectors of bytes.

Each operation is written twice. The numpy function in the first half of this file says what it
does, and is what runs with the JIT off. In a compiled kernel it is replaced by the LLVM code that
the second half registers for it; see `lowering`.

There are two widths. Tallies have `LANES`, one for each bit of a key word. Bitsets have `BLOCK`,
one for each row of a block, which is as many as the CPU takes at once. An operation on vectors
serves either width, and only those that make a vector exist twice.

Where the CPU has no instruction for `look_up`, its limits are 0, it and `sum_by_eights` return
zeros, and the kernels look their tables up in memory.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from dora_nb._base.arrays import Ints
from dora_nb._base.jit import inner
from dora_nb._search.fast.kernels import instructions
from dora_nb._search.fast.kernels.instructions import HAS_AVX2, HAS_AVX512, HAS_NEON
from dora_nb._search.fast.kernels.lowering import (
    I32,
    Emit,
    Vector,
    broadcast,
    call,
    lowers,
    pick,
    vector_at,
)

#: The bytes, or *lanes*, of a tally.
LANES = 32
#: The lanes of a vector of a bitset.
BLOCK = 64 if HAS_AVX512 else 32
#: On vectors of either width, `look_up` takes indices below these.
LOOK_UP_LIMIT = 16 if HAS_AVX2 or HAS_NEON else 0
BLOCK_LOOK_UP_LIMIT = 64 if HAS_AVX512 else LOOK_UP_LIMIT


def new_vectors(count: int, lanes: int = LANES) -> Ints:
    """Allocate a flat uint8 array for `count` vectors, which starts at a cache line."""
    buffer = np.empty(count * lanes + 64, np.uint8)
    return buffer[-buffer.ctypes.data % 64 :][: count * lanes]


# Making, loading and storing vectors.


def filled(value: int) -> Ints:
    """Return a vector with `value` in every lane."""
    return np.full(LANES, value, np.uint8)


def filled_block(value: int) -> Ints:
    """Do what `filled` does, for bitsets."""
    return np.full(BLOCK, value, np.uint8)


def first_half() -> Ints:
    """Return a vector with all bits set in its first half, and none in its second."""
    return np.repeat(np.array([255, 0], np.uint8), LANES // 2)


def read(array: Ints, offset: int) -> Ints:
    """Load the vector that starts at `offset` in a flat uint8 array."""
    return array[offset : offset + LANES].copy()


def read_block(array: Ints, offset: int) -> Ints:
    """Do what `read` does, for bitsets."""
    return array[offset : offset + BLOCK].copy()


def read_twice(array: Ints, offset: int) -> Ints:
    """Load half a vector into both halves. `offset` counts elements of a flat array of any type."""
    return np.tile(array[offset:].view(np.uint8)[: LANES // 2], 2)


def write(array: Ints, offset: int, vector: Ints) -> None:
    """Store a vector at `offset` in a flat uint8 array."""
    array[offset : offset + len(vector)] = vector


def spread(bits: int, value: int) -> Ints:
    """Turn 32 bits into a vector: a byte in the lane of each set bit, and 0 in the others.

    `value` holds that byte four times over. `lane_of` says which lane a bit goes to.
    """
    lanes = np.arange(LANES)
    return ((int(bits) >> lanes % 4 * 8 + lanes // 4 & 1) * int(value)).astype(np.uint8)


@inner
def lane_of(bit: int) -> int:
    """Return the lane in which `spread` puts a bit.

    Copying a word to every four lanes leaves its byte b in the lanes b, b + 4, b + 8 and so on.
    Each of these tests another bit of that byte, so no bytes need to be shuffled.
    """
    return (bit & 7) * 4 + (bit >> 3)


# Lane by lane. Vectors also take +, −, &, | and ^.


def popcount(vector: Ints) -> Ints:
    """Count the set bits in each lane."""
    return np.asarray(np.bitwise_count(vector))


def equal(one: Ints, other: Ints) -> Ints:
    """Return 255 in the lanes where two vectors are equal, and 0 in the others."""
    return np.asarray((one == other) * np.uint8(255))


def minimum(one: Ints, other: Ints) -> Ints:
    """Return the lower of two values in each lane."""
    return np.asarray(np.minimum(one, other))


def average(one: Ints, other: Ints) -> Ints:
    """Return the mean of two values in each lane, rounded up."""
    return ((one.astype(np.uint16) + other + 1) >> 1).astype(np.uint8)


def low_bits(counts: Ints) -> Ints:
    """Set as many low bits in each lane as `counts` says there, which is at most eight."""
    return ((1 << counts.astype(np.uint16)) - 1).astype(np.uint8)


def saturating_add(one: Ints, other: Ints) -> Ints:
    """Add two values in each lane, and stop at 255."""
    return np.asarray(one + np.minimum(other, 255 - one))


def look_up(table: Ints, index: Ints) -> Ints:
    """Replace each lane of `index` by that entry of a table of bytes.

    `table` is a vector. Of 32 lanes it holds sixteen entries twice, as AVX2 works on each half
    apart. A table of 16-bit numbers takes two look-ups, for the low bytes and for the high.
    """
    return np.asarray(table[index])


# From vectors to scalars, and scalars' bits.


def is_zero(vector: Ints) -> bool:
    """Tell whether no bit of a vector is set."""
    return not vector.any()


def is_saturated(vector: Ints) -> bool:
    """Tell whether some lane is 255, so that a `saturating_add` may have lost something."""
    return bool((vector == 255).any())


def top_bits(vector: Ints) -> int:
    """Return an integer whose bit i is the top bit of lane i of a tally."""
    return int(((vector.astype(np.int64) >> 7) << np.arange(LANES)).sum())


def lowest_bit(bits: int) -> int:
    """Return the place of the lowest set bit of an integer."""
    return int(bits & -bits).bit_length() - 1


def count_bits(bits: int) -> int:
    """Count the set bits of an int64."""
    return (int(bits) % 2**64).bit_count()


# Sums over all lanes, for bitsets, where a lane is a row. There is an int64 for each eight lanes.


def zero_sums() -> Ints:
    """Return the sums to which those of `sum_by_eights` are added."""
    return np.zeros(BLOCK // 8, np.int64)


def sum_by_eights(low: Ints, high: Ints) -> Ints:
    """Sum 16-bit numbers over each eight lanes, given their low and their high bytes."""
    numbers = low.astype(np.int64) + 256 * high.astype(np.int64)
    return np.asarray(numbers.reshape(-1, 8).sum(axis=1))


def total(sums: Ints) -> int:
    """Add up the sums."""
    return int(sums.sum())


# Sums that keep the lanes apart, for tallies, where a lane is one value of one column.


def zero_lane_sums() -> Ints:
    """Return a 16-bit sum for each lane, to which up to 256 `as_lane_sums` can be added."""
    return np.zeros(LANES, np.uint16)


def as_lane_sums(vector: Ints) -> Ints:
    """Return a vector in the form that can be added to `zero_lane_sums`."""
    return vector.astype(np.uint16)


def add_lane_sums(out: Ints, lane_sums: Ints, factor: int) -> None:
    """Add `factor` times each lane's sum to an int64 array."""
    out += lane_sums.astype(np.int64) * factor


def add_widened(out: Ints, vector: Ints, factor: int) -> None:
    """Add `factor` times each lane of a vector to a uint32 array."""
    out += vector.astype(np.uint32) * np.uint32(factor)


# The compiled forms, in the same order.

_BYTES, _LANE_SUMS = Vector(LANES, 8), Vector(LANES, 16)
_BLOCK, _SUMS = Vector(BLOCK, 8), Vector(BLOCK // 8, 64)
_BYTE_PAIRS = ir.VectorType(ir.IntType(16), LANES // 2)
_HALF = ir.VectorType(ir.IntType(64), 2)

lowers(filled, _BYTES, types.Integer)(lambda builder, a: broadcast(builder, a, _BYTES.llvm))
lowers(filled_block, _BLOCK, types.Integer)(lambda builder, a: broadcast(builder, a, _BLOCK.llvm))
lowers(first_half, _BYTES)(lambda _: _BYTES.llvm(first_half().tolist()))


@lowers(read, _BYTES, types.Array, types.Integer)
def _read(builder: Any, data: Any, offset: Any) -> Any:
    return builder.load(vector_at(builder, data, offset, _BYTES.llvm), align=1)


@lowers(read_block, _BLOCK, types.Array, types.Integer)
def _read_block(builder: Any, data: Any, offset: Any) -> Any:
    return builder.load(vector_at(builder, data, offset, _BLOCK.llvm), align=1)


@lowers(read_twice, _BYTES, types.Array, types.Integer)
def _read_twice(builder: Any, data: Any, offset: Any) -> Any:
    half = builder.load(vector_at(builder, data, offset, _HALF), align=1)
    return builder.bitcast(pick(builder, half, half, (0, 1, 0, 1)), _BYTES.llvm)


@lowers(write, types.none, types.Array, types.Integer, Vector)
def _write(builder: Any, data: Any, offset: Any, vector: Any) -> None:
    builder.store(vector, vector_at(builder, data, offset, vector.type), align=1)


@lowers(spread, _BYTES, types.Integer, types.Integer)
def _spread(builder: Any, bits: Any, value: Any) -> Any:
    words = ir.VectorType(I32, LANES // 4)
    own_bit = _BYTES.llvm([1 << lane // 4 for lane in range(LANES)])
    picked = builder.and_(builder.bitcast(broadcast(builder, bits, words), _BYTES.llvm), own_bit)
    chosen = builder.bitcast(_equal(builder, picked, own_bit), words)
    return builder.bitcast(builder.and_(chosen, broadcast(builder, value, words)), _BYTES.llvm)


def _on_bytes(name: str) -> Emit:
    """Return the code that calls one of LLVM's intrinsics on vectors of bytes of any width."""

    def emit(builder: Any, *vectors: Any) -> Any:
        kind = vectors[0].type
        return call(builder, f"llvm.{name}.v{kind.count}i8", kind, *vectors)

    return emit


def _sixteen_bits(vector: Any, value: int) -> Any:
    """Return a constant with as many lanes as `vector`, each of 16 bits."""
    return ir.VectorType(ir.IntType(16), vector.type.count)([value] * vector.type.count)


lowers(popcount, None, Vector)(_on_bytes("ctpop"))
lowers(minimum, None, Vector, Vector)(_on_bytes("umin"))
lowers(saturating_add, None, Vector, Vector)(_on_bytes("uadd.sat"))
lowers(look_up, None, Vector, Vector)(instructions.look_up)


@lowers(equal, None, Vector, Vector)
def _equal(builder: Any, one: Any, other: Any) -> Any:
    return builder.sext(builder.icmp_unsigned("==", one, other), one.type)


@lowers(average, None, Vector, Vector)
def _average(builder: Any, one: Any, other: Any) -> Any:
    ones = _sixteen_bits(one, 1)
    both = builder.add(builder.zext(one, ones.type), builder.zext(other, ones.type))
    return builder.trunc(builder.lshr(builder.add(both, ones), ones), one.type)


@lowers(low_bits, None, Vector)
def _low_bits(builder: Any, counts: Any) -> Any:
    if LOOK_UP_LIMIT:
        table = counts.type(low_bits(np.arange(counts.type.count) % 16).tolist())
        return instructions.look_up(builder, table, counts)
    ones = _sixteen_bits(counts, 1)
    powers = builder.shl(ones, builder.zext(counts, ones.type))
    return builder.trunc(builder.sub(powers, ones), counts.type)


@lowers(is_zero, types.boolean, Vector)
def _is_zero(builder: Any, vector: Any) -> Any:
    whole = builder.bitcast(vector, ir.IntType(8 * vector.type.count))
    return builder.icmp_unsigned("==", whole, whole.type(0))


@lowers(is_saturated, types.boolean, Vector)
def _is_saturated(builder: Any, vector: Any) -> Any:
    full = builder.icmp_unsigned("==", vector, vector.type([255] * vector.type.count))
    lanes = builder.bitcast(full, ir.IntType(vector.type.count))
    return builder.icmp_unsigned("!=", lanes, lanes.type(0))


@lowers(top_bits, types.int64, Vector)
def _top_bits(builder: Any, vector: Any) -> Any:
    negative = builder.icmp_signed("<", vector, _BYTES.llvm(None))
    return builder.zext(builder.bitcast(negative, I32), ir.IntType(64))


lowers(lowest_bit, types.int64, types.Integer)(lambda builder, a: builder.cttz(a, ir.IntType(1)(1)))
lowers(count_bits, types.int64, types.Integer)(lambda builder, a: builder.ctpop(a))
lowers(zero_sums, _SUMS)(lambda _: _SUMS.llvm(None))


@lowers(sum_by_eights, _SUMS, Vector, Vector)
def _sum_by_eights(builder: Any, low: Any, high: Any) -> Any:
    low_sums, high_sums = (instructions.sum_by_eights(builder, vector) for vector in (low, high))
    return builder.add(low_sums, builder.shl(high_sums, _SUMS.llvm([8] * _SUMS.llvm.count)))


@lowers(total, types.int64, Vector)
def _total(builder: Any, sums: Any) -> Any:
    return call(builder, f"llvm.vector.reduce.add.v{sums.type.count}i64", ir.IntType(64), sums)


lowers(zero_lane_sums, _LANE_SUMS)(lambda _: _LANE_SUMS.llvm(None))


@lowers(as_lane_sums, _LANE_SUMS, Vector)
def _as_lane_sums(builder: Any, vector: Any) -> Any:
    """Widening each byte is slow, so compiled lane sums are laid out differently.

    The first half holds each pair of bytes as one 16-bit number, even + 256·odd, and the second
    holds the odd bytes alone. Sums wrap around, and `_add_lane_sums` recovers the even ones.
    """
    pairs = builder.bitcast(vector, _BYTE_PAIRS)
    return pick(builder, pairs, builder.lshr(pairs, _BYTE_PAIRS([8] * 16)), range(LANES))


@lowers(add_lane_sums, types.none, types.Array, Vector, types.Integer)
def _add_lane_sums(builder: Any, data: Any, sums: Any, factor: Any) -> None:
    pairs, odd = (pick(builder, sums, sums, range(first, first + 16)) for first in (0, 16))
    even = builder.sub(pairs, builder.shl(odd, _BYTE_PAIRS([8] * 16)))
    lanes = pick(builder, even, odd, (lane // 2 + lane % 2 * 16 for lane in range(LANES)))
    _add_widened(builder, data, lanes, factor, bits=64)


@lowers(add_widened, types.none, types.Array, Vector, types.Integer)
def _add_widened(builder: Any, data: Any, vector: Any, factor: Any, bits: int = 32) -> None:
    kind = ir.VectorType(ir.IntType(bits), vector.type.count)
    sums = builder.bitcast(data, kind.as_pointer())
    added = builder.mul(builder.zext(vector, kind), broadcast(builder, factor, kind))
    builder.store(builder.add(builder.load(sums, align=4), added), sums, align=4)
