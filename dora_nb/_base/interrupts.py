"""Ctrl-C, held back until the work is at a point from which it can go on."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType

_deliver: ContextVar[Callable[[], None] | None] = ContextVar("deliver", default=None)


@contextmanager
def deferred_interrupt() -> Iterator[Callable[[], None]]:
    """Yield a function that passes a waiting Ctrl-C on to the handler that was installed.

    Within the block, Ctrl-C is only noted. Call the function wherever it is safe to be interrupted.
    The handler is Python's own, which raises `KeyboardInterrupt`, or that of a host such as a
    notebook's kernel. A Ctrl-C that is still waiting at the end of the block is passed on then.
    """
    handler = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(handler):
        yield lambda: None
        return
    waiting: list[tuple[int, FrameType | None]] = []

    def deliver() -> None:
        if waiting:
            caught = waiting[-1]
            waiting.clear()
            handler(*caught)

    def hold(number: int, frame: FrameType | None) -> None:
        waiting.append((number, frame))

    token = _deliver.set(deliver)
    try:
        signal.signal(signal.SIGINT, hold)
        yield deliver
    finally:
        _deliver.reset(token)
        if signal.getsignal(signal.SIGINT) is hold:  # Else the host's handler put in another.
            signal.signal(signal.SIGINT, handler)
    deliver()


def allow_interrupt() -> None:
    """Pass on a Ctrl-C that `deferred_interrupt` holds back, from deep within its block."""
    if (deliver := _deliver.get()) is not None:
        deliver()
