"""Vectors of sixteen int32 lanes for kernels.

Each operation is a plain numpy function, which is what runs with the JIT off, and the LLVM code
that replaces it in a kernel. All but `permute` is target-neutral IR, which LLVM maps to AVX-512,
AVX2, SSE or NEON.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import binding, ir
from numba import config, types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

from dora_nb._base.arrays import Ints

LANES = 16


def _permute_limit() -> int:
    features = config.CPU_FEATURES
    if features is None:
        try:
            features = binding.get_host_cpu_features().flatten()
        except RuntimeError:
            features = ""
    present = features.split(",") if config.ENABLE_AVX else []
    return 64 if "+avx512f" in present else 16 if "+avx2" in present else 0


#: `permute` takes indices below this. It is 0 where the CPU has no such instruction.
PERMUTE_LIMIT = _permute_limit()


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


def popcount(vector: Ints) -> Ints:
    """Count the set bits of each lane."""
    return np.asarray(np.bitwise_count(vector.view(np.uint32)), np.int32)


def has_bit(vector: Ints, bit: int) -> Ints:
    """Return −1 in the lanes that have a bit set, and 0 in the others."""
    return -((vector >> bit) & 1)


def low_bits(counts: Ints) -> Ints:
    """Set that many of each lane's lowest bits: none below 1, all from 32 on."""
    return ((1 << counts.clip(0, 32).astype(np.int64)) - 1).astype(np.int32)


def less_than(vector: Ints, limit: int) -> int:
    """Return sixteen bits: which lanes are below `limit`."""
    return int((vector < limit) @ (1 << np.arange(LANES)))


def total(vector: Ints) -> int:
    """Add up the lanes. The sum must fit in an int32."""
    return int(vector.sum(dtype=np.int32))


def gather(table: Ints, index: Ints) -> Ints:
    """Look each lane up in an int32 table, in memory."""
    return table[index]


def hold(table: Ints) -> Ints:
    """Take the first `PERMUTE_LIMIT` entries of an int32 table into registers."""
    return table[:PERMUTE_LIMIT]


def permute(held: Ints, index: Ints) -> Ints:
    """Look each lane up in a table from `hold`."""
    return held[index]


_I32 = ir.IntType(32)
_VECTOR = ir.VectorType(_I32, LANES)


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self, width: int) -> None:
        self.width = width
        super().__init__(name=f"Lanes{width}")


_LANES, _HELD = _LanesType(LANES), _LanesType(PERMUTE_LIMIT or LANES)


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, ir.VectorType(_I32, numba_type.width))


def _lowers(function: Any, result: Any, *kinds: Any) -> Callable[[Callable[..., Any]], None]:
    """Register `emit(builder, *values)` as the compiled form of `function`.

    It receives arrays as pointers to their data and integers as 64 bits.
    """

    def register(emit: Callable[..., Any]) -> None:
        def typer(*arguments: Any) -> Any:
            fits = all(map(isinstance, arguments, kinds)) and len(arguments) == len(kinds)
            return result if fits else None

        fixed = (lambda a: typer(a), lambda a, b: typer(a, b), lambda a, b, c: typer(a, b, c))
        type_callable(function)(lambda _: fixed[len(kinds) - 1])

        def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            values = []
            for kind, value in zip(signature.args, arguments, strict=True):
                if isinstance(kind, types.Array):
                    value = context.make_array(kind)(context, builder, value).data
                elif isinstance(kind, types.Integer):
                    value = context.cast(builder, value, kind, types.int64)
                values.append(value)
            emitted = emit(builder, *values)
            return context.get_dummy_value() if result is types.none else emitted

        lower_builtin(function, *kinds)(lower)

    return register


def _pick(builder: Any, first: Any, second: Any, lanes: Any) -> Any:
    order = list(lanes)
    return builder.shuffle_vector(first, second, ir.VectorType(_I32, len(order))(order))


def _vector_at(builder: Any, data: Any, offset: Any, width: int = LANES) -> Any:
    return builder.bitcast(builder.gep(data, [offset]), ir.VectorType(_I32, width).as_pointer())


def _broadcast(builder: Any, value: Any) -> Any:
    single = builder.insert_element(_VECTOR(None), builder.trunc(value, _I32), _I32(0))
    return _pick(builder, single, single, [0] * LANES)


def _call(builder: Any, name: str, *values: Any) -> Any:
    kind = ir.FunctionType(values[0].type, [value.type for value in values])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), values)


_lowers(splat, _LANES, types.Integer)(_broadcast)
_lowers(operator.add, _LANES, _LanesType, _LanesType)(lambda builder, a, b: builder.add(a, b))
_lowers(operator.sub, _LANES, _LanesType, _LanesType)(lambda builder, a, b: builder.sub(a, b))
_lowers(operator.and_, _LANES, _LanesType, _LanesType)(lambda builder, a, b: builder.and_(a, b))
_lowers(operator.xor, _LANES, _LanesType, _LanesType)(lambda builder, a, b: builder.xor(a, b))
_lowers(popcount, _LANES, _LanesType)(lambda builder, a: _call(builder, "llvm.ctpop.v16i32", a))


@_lowers(has_bit, _LANES, _LanesType, types.Integer)
def _has_bit(builder: Any, vector: Any, bit: Any) -> Any:
    at_top = builder.shl(vector, _broadcast(builder, builder.sub(bit.type(31), bit)))
    return builder.ashr(at_top, _VECTOR([31] * LANES))


@_lowers(low_bits, _LANES, _LanesType)
def _low_bits(builder: Any, counts: Any) -> Any:
    ones, top = _VECTOR([-1] * LANES), _VECTOR([31] * LANES)
    shift = builder.and_(_call(builder, "llvm.smax.v16i32", counts, _VECTOR(None)), top)
    some = builder.xor(builder.shl(ones, shift), ones)
    return builder.select(builder.icmp_signed(">", counts, top), ones, some)


@_lowers(less_than, types.int64, _LanesType, types.Integer)
def _less_than(builder: Any, vector: Any, limit: Any) -> Any:
    below = builder.icmp_signed("<", vector, _broadcast(builder, limit))
    return builder.zext(builder.bitcast(below, ir.IntType(LANES)), limit.type)


@_lowers(total, types.int64, _LanesType)
def _total(builder: Any, vector: Any) -> Any:
    for half in (8, 4, 2, 1):
        swapped = _pick(builder, vector, vector, (lane ^ half for lane in range(LANES)))
        vector = builder.add(vector, swapped)
    return builder.sext(builder.extract_element(vector, _I32(0)), ir.IntType(64))


@_lowers(load, _LANES, types.Array, types.Integer)
def _load(builder: Any, data: Any, row: Any) -> Any:
    return builder.load(_vector_at(builder, data, builder.mul(row, row.type(LANES))), align=4)


@_lowers(store, types.none, types.Array, types.Integer, _LanesType)
def _store(builder: Any, data: Any, row: Any, vector: Any) -> None:
    builder.store(vector, _vector_at(builder, data, builder.mul(row, row.type(LANES))), align=4)


@_lowers(add_where, _LANES, _LanesType, types.Integer, types.Integer)
def _add_where(builder: Any, vector: Any, bits: Any, amount: Any) -> Any:
    if PERMUTE_LIMIT == 64:  # The bits are a mask register as they stand.
        low = builder.trunc(bits, ir.IntType(LANES))
        chosen = builder.bitcast(low, ir.VectorType(ir.IntType(1), LANES))
    else:
        own = _VECTOR([1 << lane for lane in range(LANES)])
        chosen = builder.icmp_unsigned("==", builder.and_(_broadcast(builder, bits), own), own)
    return builder.add(vector, builder.select(chosen, _broadcast(builder, amount), _VECTOR(None)))


@_lowers(gather, _LANES, types.Array, _LanesType)
def _gather(builder: Any, table: Any, index: Any) -> Any:
    vector = _VECTOR(None)
    for lane in map(_I32, range(LANES)):
        offset = builder.zext(builder.extract_element(index, lane), ir.IntType(64))
        vector = builder.insert_element(vector, builder.load(builder.gep(table, [offset])), lane)
    return vector


@_lowers(hold, _HELD, types.Array)
def _hold(builder: Any, table: Any) -> Any:
    if not PERMUTE_LIMIT:
        return _VECTOR(None)
    return builder.load(_vector_at(builder, table, _I32(0), PERMUTE_LIMIT), align=4)


@_lowers(permute, _LANES, _LanesType, _LanesType)
def _permute(builder: Any, held: Any, index: Any) -> Any:
    if not PERMUTE_LIMIT:
        return _VECTOR(None)

    def part(vector: Any, start: int, width: int) -> Any:
        return _pick(builder, vector, vector, range(start, start + width))

    def look_up(start: int) -> Any:
        if PERMUTE_LIMIT == 64:
            name = "llvm.x86.avx512.vpermi2var.d.512"
            return _call(builder, name, part(held, start, 16), index, part(held, start + 16, 16))
        name, table = "llvm.x86.avx2.permd", part(held, start, 8)
        low, high = (_call(builder, name, table, part(index, first, 8)) for first in (0, 8))
        return _pick(builder, low, high, range(LANES))

    half = PERMUTE_LIMIT // 2
    is_low = builder.icmp_signed("<", index, _VECTOR([half] * LANES))
    return builder.select(is_low, look_up(0), look_up(half))
