"""Keeps track of the open explorers, so that no search uses a core without anybody knowing."""

import atexit
import functools
import itertools
import threading
from dataclasses import dataclass
from typing import Any

from dora_nb._api.facade import unwrap
from dora_nb._api.search import Search
from dora_nb._base.wording import names
from dora_nb._search.engine import Engine
from dora_nb._widget.controller import Controller
from dora_nb._widget.jobs import finish_jobs
from dora_nb._widget.kernel import ipython_shell, is_marimo_app, running_request
from dora_nb._widget.messages import OtherSearch
from dora_nb.charts._labels import shortened


@dataclass
class _Watched:
    """An open explorer.

    Attributes
    ----------
    number
        Names the explorer in the messages of other pages.
    cell
        The notebook cell that opened it, until that cell runs again.
    is_private
        Whether the process serves several visitors, who must not see each other's searches.
    """

    explorer: Any
    number: int
    cell: str | None
    is_private: bool


_numbers = itertools.count(1)
# Without it, an older list of running searches could overwrite a newer one.
_announcing = threading.Lock()
_watched: dict[Controller, _Watched] = {}
# The explorers whose cell is being run again.
_replaced: list[_Watched] = []
_running_cell: str | None = None


def register(controller: Controller, explorer: Any) -> None:
    """Tie a new explorer to the running cell.

    Close the explorers that the cell made when it last ran. Stop any other explorer of the same
    search or checkpoint.
    """
    while _replaced:
        _replaced.pop().explorer.close()  # Else ipywidgets would hold its table for ever.
    if controller.current:
        take_over(controller, controller.current.search)
    _watch_cells()
    cell = _running_cell or _cell_of_request()
    _watched[controller] = _Watched(explorer, next(_numbers), cell, is_marimo_app())
    announce_running()


def forget(controller: Controller) -> None:
    """Stop watching a closed explorer."""
    _watched.pop(controller, None)
    announce_running()


def open_explorers() -> list[Any]:
    """Return the explorers that have not been closed, oldest first."""
    return [watched.explorer for watched in list(_watched.values())]


def take_over(controller: Controller, search: Search) -> None:
    """Stop the other explorers of a search or of its checkpoint, and keep what they have found."""
    mine = unwrap(search)
    for other in list(_watched):
        if other is controller or other.current is None:
            continue
        theirs = unwrap(other.current.search)
        if theirs is mine:
            other.stop()
        elif mine.keeper and theirs.keeper and mine.keeper.path == theirs.keeper.path:
            other.stop()
            # This search read the file while the other was running, and ahead of its last save.
            if _is_ahead(theirs, mine):
                mine.restore(theirs.saved())


def _is_ahead(theirs: Engine, mine: Engine) -> bool:
    """Tell whether one engine has done more of the same search. A path can be used again."""
    return (
        theirs.snapshot(sets=1).stats.evaluated > mine.snapshot(sets=1).stats.evaluated
        and theirs.options.defining() == mine.options.defining()
        and theirs.table.fingerprint() == mine.table.fingerprint()
    )


def announce_running() -> None:
    """Tell each page which other explorers are searching."""
    with _announcing:
        shared = [pair for pair in list(_watched.items()) if not pair[1].is_private]
        running: list[OtherSearch] = [
            {
                "explorer": watched.number,
                "target": shortened(names(unwrap(each.session.search).table.target_labels), 60),
            }
            for each, watched in shared
            if each.state == "running"
        ]
        for controller, watched in shared:
            others = [each for each in running if each["explorer"] != watched.number]
            if others != controller.other_searches:
                controller.other_searches = others
                controller.request_frame()


def stop_other(asking: Controller, number: int) -> None:
    """Stop one of the explorers that a page was told of."""
    if any(each["explorer"] == number for each in asking.other_searches):
        for controller, watched in list(_watched.items()):
            if watched.number == number:
                controller.stop()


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
