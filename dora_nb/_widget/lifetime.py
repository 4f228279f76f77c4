"""Stops explorers that nobody can see any more, so that none burns a core unseen."""

from __future__ import annotations

import atexit
import functools
import sys
import weakref
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from dora_nb._widget.explorer import Explorer

# Each explorer, with the notebook cell that opened it.
_cells: weakref.WeakKeyDictionary[Explorer, str | None] = weakref.WeakKeyDictionary()
# Those whose cell is being run again.
_replaced: list[Explorer] = []
_running_cell: str | None = None


def register(explorer: Explorer) -> None:
    """Tie a new explorer to the running cell. Close its forerunners, and stop its rivals."""
    while _replaced:
        _replaced.pop().close()  # Else ipywidgets would hold its table and its queue for ever.
    search = explorer.search
    for other in list(_cells):
        same_file = search._checkpoint and search._checkpoint == other.search._checkpoint
        if other.search is search or same_file:
            other.stop()
    shell = _watched_shell()
    _cells[explorer] = _running_cell or _cell_of_request(shell)


def forget(explorer: Explorer) -> None:
    """Stop watching a closed explorer."""
    _cells.pop(explorer, None)


@functools.cache
def _watched_shell() -> Any:
    atexit.register(_stop_all)
    ipython = sys.modules.get("IPython")
    shell = ipython.get_ipython() if ipython else None
    if shell is not None:
        shell.events.register("pre_run_cell", _before_cell)
        shell.events.register("post_run_cell", _after_cell)
    return shell


def _cell_of_request(shell: Any) -> str | None:
    """Name the cell that was already running when the watch began."""
    request = getattr(shell, "parent_header", None) or {}
    name = request.get("metadata", {}).get("cellId") or request.get("content", {}).get("code")
    return name or None


def _before_cell(info: Any) -> None:
    """Running a cell again replaces its output. A front end with no cell ids has only the text."""
    global _running_cell
    _running_cell = info.cell_id or info.raw_cell
    for explorer, cell in list(_cells.items()):
        if cell == _running_cell:
            _cells[explorer] = None
            _replaced.append(explorer)
            explorer.stop()


def _after_cell(_: Any) -> None:
    """Show what the cell may have done straight to an explorer's search."""
    global _running_cell
    _running_cell = None
    _replaced.clear()
    for explorer in list(_cells):
        if explorer._session.is_stale:
            explorer._refresh()


def _stop_all() -> None:
    """Let each search write its checkpoint before Python exits. No page is left to tell."""
    for explorer in list(_cells):
        explorer._closed = True
        explorer.stop()
