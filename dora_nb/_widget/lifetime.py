"""Stops explorers that nobody can see any more, so that none burns a core unseen."""

import atexit
import functools
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from dora_nb._api.facade import unwrap
from dora_nb._widget.controller import Controller
from dora_nb._widget.jobs import finish_jobs
from dora_nb._widget.kernel import ipython_shell, running_request


@dataclass
class _Watched:
    """The notebook cell that opened an explorer, and the way to close it."""

    cell: str | None
    close: Callable[[], None]


_watched: dict[Controller, _Watched] = {}
# The explorers whose cell is being run again.
_replaced: list[_Watched] = []
_running_cell: str | None = None


def register(controller: Controller, close: Callable[[], None]) -> None:
    """Tie a new explorer to the running cell.

    Close the explorers that the cell made when it last ran. Stop any other explorer of the same
    search or checkpoint.
    """
    while _replaced:
        _replaced.pop().close()  # Else ipywidgets would hold its table and its queue for ever.
    file = _checkpoint(controller)
    for other in list(_watched):
        same_file = file is not None and file == _checkpoint(other)
        mine, theirs = controller.current, other.current
        if (mine and theirs and mine.search is theirs.search) or same_file:
            other.stop()
    _watch_cells()
    _watched[controller] = _Watched(_running_cell or _cell_of_request(), close)


def forget(controller: Controller) -> None:
    """Stop watching a closed explorer."""
    _watched.pop(controller, None)


def _checkpoint(controller: Controller) -> Path | None:
    keeper = unwrap(controller.current.search).keeper if controller.current else None
    return keeper.path if keeper else None


@functools.cache
def _watch_cells() -> None:
    atexit.register(_stop_all)
    if (shell := ipython_shell()) is not None:
        shell.events.register("pre_run_cell", _before_cell)
        shell.events.register("post_run_cell", _after_cell)


def _cell_of_request() -> str | None:
    """Name the running cell, if it began before `_before_cell` was registered."""
    request = running_request()
    name = request.get("metadata", {}).get("cellId") or request.get("content", {}).get("code")
    return name or None


def _before_cell(info: Any) -> None:
    """Stop the explorers of a cell that runs again, since that clears its output.

    A front end that sends no cell ids leaves only the text to tell cells apart.
    """
    global _running_cell
    _running_cell = info.cell_id or info.raw_cell
    for controller, watched in list(_watched.items()):
        if watched.cell == _running_cell:
            watched.cell = None
            _replaced.append(watched)
            controller.stop()


def _after_cell(_: Any) -> None:
    """Refresh the pages whose search the cell moved directly, as by `explorer.search.run()`."""
    global _running_cell
    _running_cell = None
    _replaced.clear()
    for controller in list(_watched):
        if controller.current and controller.current.is_stale:
            controller.refresh()


def _stop_all() -> None:
    """Let each search write its checkpoint before Python exits. Nothing is published any more."""
    for controller in list(_watched):
        controller.closed = True
        controller.stop()
    finish_jobs()
