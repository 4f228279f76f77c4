"""How kernels are compiled."""

import functools
import inspect
import re
import sys
import zlib
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

#: Casts for kernels. `wide` gives every variable and argument one integer type, so that nothing is
#: compiled twice. An `unsigned` index spares the test for a negative one.
wide: Callable[[Any], int] = cast(Any, np.int64)
unsigned: Callable[[Any], int] = cast(Any, np.uint32)


_IMPORT = re.compile(r"^from (dora_nb\S*) import (\([^)]*\)|.*)", re.MULTILINE)
# No kernel allocates, so none needs reference counts, which cost more than a small node's work.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def _digest(module: str) -> int:
    """Sum up a module and all of ours that it imports, directly or not.

    numba renews a cache when the function's own file changes, but not when a callee's does.
    """
    digests: dict[str, int] = {}
    waiting = {module}
    while waiting:
        name = waiting.pop()
        digests[name], imported = _source(name)
        waiting |= imported - digests.keys()
    return zlib.crc32(repr(sorted(digests.items())).encode())


@functools.cache
def _source(module: str) -> tuple[int, set[str]]:
    """Return the checksum of a module's text, and the modules of ours that it imports."""
    text = inspect.getsource(sys.modules[module])
    imported = set()
    for origin, names in _IMPORT.findall(text):
        imported |= {origin, *(f"{origin}.{name}" for name in re.findall(r"\w+", names))}
    return zlib.crc32(text.encode()), imported & sys.modules.keys()


def kernel(function: Function) -> Function:
    """Compile a function that Python calls: cached on disk, and run without the GIL."""
    function.__qualname__ += f"_{_digest(function.__module__):08x}"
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
