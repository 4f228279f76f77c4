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
_users = 0
_limit: Any = None


@functools.cache
def _controller() -> Any:
    return ThreadpoolController()


@contextlib.contextmanager
def on_one_thread() -> Iterator[None]:
    """A block, or a decorator. The limit holds for the whole process until the last one ends."""
    global _users, _limit
    with _lock:
        if not _users:
            _limit = _controller().limit(limits=1, user_api="blas")
        _users += 1
    try:
        yield
    finally:
        with _lock:
            _users -= 1
            if not _users:
                _limit.restore_original_limits()
