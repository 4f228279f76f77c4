"""How kernels are compiled."""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

Function = TypeVar("Function", bound=Callable[..., Any])
Ints = NDArray[np.integer[Any]]
Floats = NDArray[np.float64]

#: Casts for kernels. `wide` gives every variable and argument one integer type, so that nothing is
#: compiled twice. An `unsigned` index spares the test for a negative one.
wide: Callable[[Any], int] = cast(Any, np.int64)
unsigned: Callable[[Any], int] = cast(Any, np.uint32)


def _digest() -> int:
    here = Path(__file__).parent
    sources = [*sorted(here.glob("*.py")), *sorted(here.parent.glob("_search/dive*.py"))]
    return zlib.crc32(b"".join(path.read_bytes() for path in sources))


_DIGEST = _digest()
# No kernel allocates, so none needs reference counts, which cost more than a small node's work.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls: cached on disk, and run without the GIL."""
    # numba renews a cache when the function's own file changes, but not when a callee's does.
    function.__qualname__ += f"_{_DIGEST:08x}"
    options = {**_OPTIONS, "nogil": True}
    try:
        return cast(Function, numba.njit(function, cache=True, **options))
    except RuntimeError:  # No folder to cache in.
        return cast(Function, numba.njit(function, **options))


def inner(function: Function) -> Function:
    """Let kernels call a function. Called from Python, it stays plain Python."""
    return cast(Function, register_jitable(**_OPTIONS, forceinline=False)(function))


def inline(function: Function) -> Function:
    """Like `inner`, for a function whose arguments hold too many arrays to pass cheaply."""
    return cast(Function, register_jitable(**_OPTIONS, forceinline=True)(function))
