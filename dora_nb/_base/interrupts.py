"""Ctrl-C, held back until the search is in a state that can go on."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def deferred_interrupt() -> Iterator[list[int]]:
    """Yield a list that fills on Ctrl-C, and raise the `KeyboardInterrupt` on leaving.

    Raised at an arbitrary line, it could lose a node, and the search would then prove too much.
    A program's own handler for the signal is left in place.
    """
    caught: list[int] = []
    in_main = threading.current_thread() is threading.main_thread()
    if not in_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield caught
        return
    signal.signal(signal.SIGINT, lambda number, _: caught.append(number))
    try:
        yield caught
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    if caught:
        raise KeyboardInterrupt
