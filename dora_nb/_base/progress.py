"""The `progress` option of the jobs that consist of many parts."""

import contextlib
import sys
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from typing import Any

from dora_nb._base.errors import DoraError

Progress = Callable[[int, int], object]


_shown: ContextVar[bool | Progress | None] = ContextVar("shown", default=None)
_status_line: ContextVar[Any] = ContextVar("status_line", default=None)


@contextlib.contextmanager
def showing(progress: bool | Progress) -> Iterator[None]:
    """Set the `progress` option for any reading and coding of a table within this block."""
    token = _shown.set(progress)
    try:
        yield
    finally:
        _shown.reset(token)


def is_shown() -> bool | Progress:
    """Return the option that `showing` set or else whether this is a notebook or a terminal."""
    if (shown := _shown.get()) is not None:
        return shown
    return "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())


@contextlib.contextmanager
def reporter(progress: bool | Progress, title: str, unit: str) -> Iterator[Progress]:
    """Yield a function to call with (done, total).

    It is the user's own function, one that updates a progress bar, or one that does nothing.
    """
    if callable(progress):
        yield progress
    elif progress not in (True, False, None):
        raise DoraError(
            f"progress must be True, False or a function of (done, total), not {progress!r}."
        )
    elif not progress:
        yield lambda _done, _total: None
    else:
        from tqdm import tqdm

        with tqdm(desc=title, unit=unit, leave=False, delay=1) as bar:

            def show(done: int, total: int) -> None:
                bar.total = total
                bar.update(done - bar.n)

            yield show


@contextlib.contextmanager
def status_line(shown: bool) -> Iterator[None]:
    """For work of unknown length: after a second, show what `still_working` names, and the time."""
    if not shown or _status_line.get() is not None:
        yield
        return
    from tqdm import tqdm

    with tqdm(bar_format="{desc} [{elapsed}]", leave=False, delay=1, miniters=0) as line:
        token = _status_line.set(line)
        try:
            yield
        finally:
            _status_line.reset(token)


def still_working(on: str = "") -> None:
    """Renew the status line, if there is one, and name the work that now begins, if any does."""
    if (line := _status_line.get()) is not None:
        line.desc = on or line.desc
        line.update(0)
