"""Teach numba a vector type, and let LLVM code stand in for a numpy function in a kernel.

numba has no vector types of its own, and calls the translation of a call into LLVM code *lowering*.
`simd` uses this module to give each of its operations a compiled form. Nearly all of those use only
LLVM's generic vector instructions, which it maps to AVX-512, AVX2, SSE or NEON. `instructions` has
the others.
"""

import operator
from collections.abc import Callable, Iterable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

I32 = ir.IntType(32)
Emit = Callable[..., Any]


class Vector(types.Type):  # type: ignore[misc]
    """numba's type for `width` integers of `bits` bits each. Vectors take +, −, &, | and ^."""

    def __init__(self, width: int, bits: int) -> None:
        self.llvm = ir.VectorType(ir.IntType(bits), width)
        super().__init__(name=f"Vector{width}x{bits}")


@register_model(Vector)
class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, numba_type: Vector) -> None:
        super().__init__(manager, numba_type, numba_type.llvm)


def lowers(function: Any, result: Any, *kinds: Any) -> Callable[[Emit], Emit]:
    """Register `emit(builder, *values)` as the compiled form of `function`.

    `result` is the numba type that it returns, or None for that of its first argument. `kinds` are
    the classes of its arguments' types. `emit` receives arrays as pointers to their data, and
    integers as 64 bits.
    """

    def register(emit: Emit) -> Emit:
        def typer(*arguments: Any) -> Any:
            fits = all(map(isinstance, arguments, kinds)) and len(arguments) == len(kinds)
            return (arguments[0] if result is None else result) if fits else None

        # numba reads a typer's signature, so it needs one with the right number of parameters.
        by_arity = (
            lambda: typer(),
            lambda a: typer(a),
            lambda a, b: typer(a, b),
            lambda a, b, c: typer(a, b, c),
        )
        type_callable(function)(lambda _: by_arity[len(kinds)])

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
        return emit

    return register


def pick(builder: Any, first: Any, second: Any, lanes: Iterable[int]) -> Any:
    """Make a vector from `lanes` of two others. The second's are numbered after the first's."""
    order = list(lanes)
    return builder.shuffle_vector(first, second, ir.VectorType(I32, len(order))(order))


def broadcast(builder: Any, value: Any, kind: Any) -> Any:
    """Put an integer in every lane of a vector of this LLVM type."""
    single = builder.insert_element(kind(None), builder.trunc(value, kind.element), I32(0))
    return pick(builder, single, single, [0] * kind.count)


def vector_at(builder: Any, data: Any, offset: Any, kind: Any) -> Any:
    """Point at a vector of this LLVM type that starts `offset` elements into an array."""
    return builder.bitcast(builder.gep(data, [offset]), kind.as_pointer())


def call(builder: Any, name: str, result: Any, *values: Any) -> Any:
    """Call one of LLVM's intrinsics."""
    kind = ir.FunctionType(result, [value.type for value in values])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), values)


lowers(operator.add, None, Vector, Vector)(lambda builder, a, b: builder.add(a, b))
lowers(operator.sub, None, Vector, Vector)(lambda builder, a, b: builder.sub(a, b))
lowers(operator.and_, None, Vector, Vector)(lambda builder, a, b: builder.and_(a, b))
lowers(operator.or_, None, Vector, Vector)(lambda builder, a, b: builder.or_(a, b))
lowers(operator.xor, None, Vector, Vector)(lambda builder, a, b: builder.xor(a, b))
