"""How kernels are compiled."""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Function = TypeVar("Function", bound=Callable[..., Any])
Ints = NDArray[np.integer[Any]]
Floats = NDArray[np.float64]


def _digest() -> int:
    here = Path(__file__).parent
    sources = [*sorted(here.glob("*.py")), *sorted(here.parent.glob("_search/dive*.py"))]
    return zlib.crc32(b"".join(path.read_bytes() for path in sources))


_DIGEST = _digest()


def kernel(function: Function) -> Function:
    """Compile a function that Python calls: cached on disk, and run without the GIL."""
    # numba renews a cache when the function's own file changes, but not when a callee's does.
    function.__qualname__ += f"_{_DIGEST:08x}"
    try:
        return cast(Function, numba.njit(function, nogil=True, cache=True, error_model="numpy"))
    except RuntimeError:  # No folder to cache in.
        return cast(Function, numba.njit(function, nogil=True, error_model="numpy"))


def inner(function: Function) -> Function:
    """Compile a function that only kernels call and that allocates nothing.

    It is built without reference counting, which would cost more than a small node's work.
    """
    from numba.extending import register_jitable

    return cast(Function, register_jitable(_nrt=False, error_model="numpy")(function))
