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

from dora_nb._scoring.jit import Ints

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


def splat(value: int) -> Ints:
    """Return `value` in every lane."""
    return np.full(LANES, value, np.int32)


def load(array: Ints, row: int) -> Ints:
    """Return a row of a contiguous int32 array of shape (rows, LANES)."""
    return np.array(array[row])


def store(array: Ints, row: int, vector: Ints) -> None:
    """Write a row of a contiguous int32 array of shape (rows, LANES)."""
    array[row] = vector


def add_where(vector: Ints, bits: int, amount: int) -> Ints:
    """Add `amount` to the lanes whose bit is set among the low sixteen of `bits`."""
    return (vector + int(amount) * ((int(bits) >> np.arange(LANES)) & 1)).astype(np.int32)


def gather(table: Ints, index: Ints) -> Ints:
    """Look each lane up in an int32 table, in memory."""
    return table[index]


def permute(table: Ints, index: Ints) -> Ints:
    """Look each lane, below `PERMUTE_LIMIT`, up in an int32 table held in registers."""
    return table[:PERMUTE_LIMIT][index]


_I32 = ir.IntType(32)
_VECTOR = ir.VectorType(_I32, LANES)


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_LANES = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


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


@_lowers(permute, _LANES, types.Array, _LanesType)
def _permute(builder: Any, table: Any, index: Any) -> Any:
    if not PERMUTE_LIMIT:
        return _VECTOR(None)

    def part(start: int, width: int) -> Any:
        return builder.load(_vector_at(builder, table, _I32(start), width), align=4)

    def look_up(start: int) -> Any:
        if PERMUTE_LIMIT == 64:
            name = "llvm.x86.avx512.vpermi2var.d.512"
            return _call(builder, name, part(start, 16), index, part(start + 16, 16))
        halves = (_pick(builder, index, index, range(first, first + 8)) for first in (0, 8))
        low, high = (_call(builder, "llvm.x86.avx2.permd", part(start, 8), h) for h in halves)
        return _pick(builder, low, high, range(LANES))

    half = PERMUTE_LIMIT // 2
    is_low = builder.icmp_signed("<", index, _VECTOR([half] * LANES))
    return builder.select(is_low, look_up(0), look_up(half))
