"""Vectors of sixteen int32 lanes. `lowering` says how each operation gets its two forms."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from dora_nb._base.arrays import Ints
from dora_nb._search.fast.kernels.lowering import (
    HAS_AVX2,
    HAS_AVX512,
    I32,
    Vector,
    broadcast,
    call,
    lowers,
    pick,
    vector_at,
)

LANES = 16
#: `permute` takes indices below this. It is 0 where the CPU has no such instruction.
PERMUTE_LIMIT = 64 if HAS_AVX512 else 16 if HAS_AVX2 else 0


def new_vectors(count: int) -> Ints:
    """Allocate an int32 array of shape (count, LANES) whose rows are cache lines."""
    buffer = np.empty((count + 1) * LANES, np.int32)
    return buffer[-buffer.ctypes.data % 64 // 4 :][: count * LANES].reshape(count, LANES)


def splat(value: int) -> Ints:
    """Return `value` in every lane."""
    return np.full(LANES, value, np.int64).astype(np.int32)


def load(array: Ints, row: int) -> Ints:
    """Return a row of a contiguous 32-bit array, seen as of shape (rows, LANES)."""
    return np.array(array.reshape(-1, LANES)[row], np.int32)


def store(array: Ints, row: int, vector: Ints) -> None:
    """Write the row that `load` reads."""
    array.reshape(-1, LANES)[row] = vector


def add_where(vector: Ints, bits: int, amount: int) -> Ints:
    """Add `amount` to the lanes whose bit is set among the low sixteen of `bits`."""
    return (vector + int(amount) * ((int(bits) >> np.arange(LANES)) & 1)).astype(np.int32)


def gather(table: Ints, index: Ints) -> Ints:
    """Look each lane up in an int32 table, in memory."""
    return table[index]


def hold(table: Ints) -> Ints:
    """Take the first `PERMUTE_LIMIT` entries of an int32 table into registers."""
    return table[:PERMUTE_LIMIT]


def permute(held: Ints, index: Ints) -> Ints:
    """Look each lane up in a table from `hold`."""
    return held[index]


_LANES, _HELD = Vector(LANES, 32), Vector(PERMUTE_LIMIT or LANES, 32)
_VECTOR = _LANES.llvm


def _broadcast(builder: Any, value: Any) -> Any:
    return broadcast(builder, value, _VECTOR)


def _row(builder: Any, data: Any, row: Any) -> Any:
    return vector_at(builder, data, builder.mul(row, row.type(LANES)), _VECTOR)


lowers(splat, _LANES, types.Integer)(_broadcast)


@lowers(load, _LANES, types.Array, types.Integer)
def _load(builder: Any, data: Any, row: Any) -> Any:
    return builder.load(_row(builder, data, row), align=4)


@lowers(store, types.none, types.Array, types.Integer, Vector)
def _store(builder: Any, data: Any, row: Any, vector: Any) -> None:
    builder.store(vector, _row(builder, data, row), align=4)


@lowers(add_where, _LANES, Vector, types.Integer, types.Integer)
def _add_where(builder: Any, vector: Any, bits: Any, amount: Any) -> Any:
    if PERMUTE_LIMIT == 64:  # The bits are a mask register as they stand.
        low = builder.trunc(bits, ir.IntType(LANES))
        chosen = builder.bitcast(low, ir.VectorType(ir.IntType(1), LANES))
    else:
        own = _VECTOR([1 << lane for lane in range(LANES)])
        chosen = builder.icmp_unsigned("==", builder.and_(_broadcast(builder, bits), own), own)
    return builder.add(vector, builder.select(chosen, _broadcast(builder, amount), _VECTOR(None)))


@lowers(gather, _LANES, types.Array, Vector)
def _gather(builder: Any, table: Any, index: Any) -> Any:
    vector = _VECTOR(None)
    for lane in map(I32, range(LANES)):
        offset = builder.zext(builder.extract_element(index, lane), ir.IntType(64))
        vector = builder.insert_element(vector, builder.load(builder.gep(table, [offset])), lane)
    return vector


@lowers(hold, _HELD, types.Array)
def _hold(builder: Any, table: Any) -> Any:
    if not PERMUTE_LIMIT:
        return _VECTOR(None)
    return builder.load(vector_at(builder, table, I32(0), _HELD.llvm), align=4)


@lowers(permute, _LANES, Vector, Vector)
def _permute(builder: Any, held: Any, index: Any) -> Any:
    if not PERMUTE_LIMIT:
        return _VECTOR(None)

    def part(vector: Any, start: int, width: int) -> Any:
        return pick(builder, vector, vector, range(start, start + width))

    def look_up(start: int) -> Any:
        if PERMUTE_LIMIT == 64:
            name = "llvm.x86.avx512.vpermi2var.d.512"
            return call(
                builder, name, _VECTOR, part(held, start, 16), index, part(held, start + 16, 16)
            )
        name, table = "llvm.x86.avx2.permd", part(held, start, 8)
        low, high = (
            call(builder, name, table.type, table, part(index, first, 8)) for first in (0, 8)
        )
        return pick(builder, low, high, range(LANES))

    half = PERMUTE_LIMIT // 2
    is_low = builder.icmp_signed("<", index, _VECTOR([half] * LANES))
    return builder.select(is_low, look_up(0), look_up(half))
