"""Lets long work on a background thread end early, once nobody waits for it any more."""

import contextlib
from collections.abc import Callable, Iterator
from contextvars import ContextVar

_is_unwanted: ContextVar[Callable[[], bool] | None] = ContextVar("is_unwanted", default=None)


class Abandoned(Exception):
    """The work is no longer wanted."""


@contextlib.contextmanager
def abandoned_when(is_unwanted: Callable[[], bool]) -> Iterator[None]:
    """In this block, `check_wanted` raises once the function returns True."""
    token = _is_unwanted.set(is_unwanted)
    try:
        yield
    finally:
        _is_unwanted.reset(token)


def check_wanted() -> None:
    """Raise `Abandoned` if the work of this thread is no longer wanted."""
    is_unwanted = _is_unwanted.get()
    if is_unwanted is not None and is_unwanted():
        raise Abandoned
