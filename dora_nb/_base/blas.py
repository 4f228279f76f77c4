"""Keeps numpy's linear algebra on one thread while a model is fitted.

Its matrices are small. More threads gain little on them, and on a busy machine, such as one that
is searching, they wait for each other and take many times as long.
"""

import contextlib
import functools
import threading
from collections.abc import Iterator
from typing import Any

from threadpoolctl import ThreadpoolController

_lock = threading.Lock()
_blocks = 0
_shared_limits = contextlib.ExitStack()


@contextlib.contextmanager
def on_one_thread() -> Iterator[None]:
    """A block, or a decorator. Blocks may be nested, and may overlap in several threads.

    Most libraries have one limit for the whole process, which holds until the last block ends.
    """
    global _blocks
    with contextlib.ExitStack() as own_limits:
        with _lock:
            for library in _libraries():
                (facts,) = library.info()
                if (facts["num_threads"] or 1) > 1:
                    _limit(library, own_limits if _is_per_thread(facts) else _shared_limits)
            _blocks += 1
        try:
            yield
        finally:
            with _lock:
                _blocks -= 1
                if not _blocks:
                    _shared_limits.close()


@functools.cache
def _libraries() -> list[Any]:
    found = ThreadpoolController().select(user_api="blas")
    return [found.select(filepath=each["filepath"]) for each in found.info()]


def _is_per_thread(facts: dict[str, Any]) -> bool:
    return facts["internal_api"] == "mkl" or facts.get("threading_layer") == "openmp"


def _limit(library: Any, until: contextlib.ExitStack) -> None:
    """Hold a library to one thread until a stack is closed, which any thread may do.

    From threadpoolctl 3.8 on, a thread that sets OpenBLAS's limit locks out all other threads until
    it leaves a ``with`` block of threadpoolctl's. So each change is followed by an empty block.
    """

    def let_go() -> None:
        with library.limit():
            pass

    until.callback(let_go)
    until.callback(library.limit(limits=1).restore_original_limits)
    let_go()
