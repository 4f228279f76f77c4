"""How kernels are compiled, and cached on disk.

`kernel` marks a function that Python calls, and `inner`, `inline` or `macro` one that kernels call.
None of them may allocate an array: they are compiled without numba's runtime.
"""

import contextlib
import functools
import inspect
import re
import sys
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import FunctionCache
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

#: A cast to int64. numba compiles a function anew for each type of argument, and even for each
#: literal number, so kernels cast to this one type before they call.
wide: Callable[[Any], int] = cast(Any, np.int64)
#: A cast to uint32. For an unsigned index, numba leaves out the test for a negative one.
unsigned: Callable[[Any], int] = cast(Any, np.uint32)


_IMPORT = re.compile(r"^from (dora_nb\S*) import (\([^)]*\)|.*)", re.MULTILINE)
# No kernel allocates, so none needs reference counts, which cost more than a small node's work.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def _digest(module: str) -> int:
    """Return a checksum of a module's source and that of all of ours that it imports, however far.

    numba renews a cache when the function's own file changes, but not when a callee's does. So
    `kernel` puts this checksum in the name under which the function is cached.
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


class _Cache(FunctionCache):  # type: ignore[misc]
    """numba's cache, except that a damaged file or a full disk costs only the time to compile."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # Unpickling a damaged file can raise anything.
            self._forget()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        try:
            super().save_overload(sig, data)
        except Exception:  # The index is written first, and may now name a file of other code.
            self._forget()

    def has_any(self) -> bool:
        """Tell whether the function is on disk, compiled for this CPU."""
        cpu = numba.core.registry.cpu_target.target_context.codegen().magic_tuple()
        try:
            return any(key[1] == cpu for key in self._cache_file._load_index())  # noqa: SLF001
        except Exception:
            return False

    def _forget(self) -> None:
        with contextlib.suppress(OSError):
            self.flush()


def kernel(function: Function) -> Function:
    """Compile a function that Python calls: cached on disk, and run without the GIL."""
    function.__qualname__ += f"_{_digest(function.__module__):08x}"
    compiled = numba.njit(function, nogil=True, **_OPTIONS)
    with contextlib.suppress(RuntimeError, OSError):  # No folder to cache in.
        compiled._cache = _Cache(function)  # noqa: SLF001  As `cache=True`, which takes no class.
    return cast(Function, compiled)


def is_ready(function: Any) -> bool:
    """Tell whether a kernel can be called without waiting for the compiler."""
    if numba.config.DISABLE_JIT or function.overloads:
        return True
    cache = function._cache  # noqa: SLF001
    return isinstance(cache, _Cache) and cache.has_any()


def cache_folder(function: Any) -> Path | None:
    """Return the folder in which a kernel is cached, or None if it is not."""
    cache = getattr(function, "_cache", None)
    return Path(cache.cache_path) if isinstance(cache, _Cache) else None


def inner(function: Function) -> Function:
    """Let kernels call a function. Called from Python, it stays plain Python."""
    return cast(Function, register_jitable(**_OPTIONS, forceinline=False)(function))


def inline(function: Function) -> Function:
    """Like `inner`, for a function whose arguments hold too many arrays to pass cheaply."""
    return cast(Function, register_jitable(**_OPTIONS, forceinline=True)(function))


def macro(function: Function) -> Function:
    """Have numba paste a function's body into each kernel that calls it, before it infers types.

    This is for a function that returns a part of an array, which numba refuses in a real call
    when its runtime is off. Only kernels may call it.
    """
    return cast(Function, numba.njit(function, inline="always", **_OPTIONS))
