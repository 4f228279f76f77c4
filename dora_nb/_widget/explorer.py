"""The explorer as Python sees it."""

import asyncio
import contextlib
import math
import time
from collections.abc import Iterator
from typing import Any

from dora_nb._api.dependency import Dependency
from dora_nb._api.facade import unwrap
from dora_nb._api.result import Result
from dora_nb._api.search import Search, Step
from dora_nb._base.checks import duration, whole
from dora_nb._base.errors import DoraError
from dora_nb._base.wording import names
from dora_nb._search.options import Options
from dora_nb._widget import lifetime
from dora_nb._widget.choices import checked_view
from dora_nb._widget.live import LiveTrait
from dora_nb._widget.messages import Phase, View
from dora_nb._widget.opening import opening_view
from dora_nb._widget.runner import checked_pace
from dora_nb._widget.table_chooser import TableChooser
from dora_nb._widget.widget import ExplorerWidget


class Explorer(ExplorerWidget):
    """A live view of a search, which runs on a thread and leaves the kernel free.

    `explore` makes one. `alpha`, `pace`, `selected`, `view` and `state` are traits: they can be
    observed and linked to other widgets. Observers may be called from the explorer's threads.

    Parameters
    ----------
    search
        The search to show. It opens paused.
    pace
        Expansions a second; None is full speed.
    view
        ``"answer"`` or ``"search"``. By default it is Search, unless the search is done.
    """

    def __init__(
        self, search: Search | TableChooser, *, pace: float | None = None, view: View | None = None
    ) -> None:
        if not isinstance(search, Search | TableChooser):
            raise DoraError("Explorer takes a Search. For a table, call explore(data, target).")
        if view is not None:
            view = checked_view(view)
        elif isinstance(search, Search):
            view = opening_view(search, is_slowed=True)
        super().__init__(search, checked_pace(pace), view)
        lifetime.register(self._wrapped, self)
        self._wrapped.refresh()

    @property
    def search(self) -> Search:
        """The search shown. A restart, or a changed setting, puts another in its place."""
        return self._wrapped.session.search

    @property
    def result(self) -> Result:
        """The best sets so far."""
        return self.search.result

    def _get_state(self) -> Phase:
        """One of "compiling", "running", "paused", "done", "stopped", "error" and "empty"."""
        return self._wrapped.state

    def _get_alpha(self) -> float:
        """The α to prove. Raised after the end, it makes the search go on, unless it is paused."""
        return self.search.alpha

    def _set_alpha(self, value: float) -> None:
        self._wrapped.act(lambda session: setattr(session.search, "alpha", value))

    def _get_pace(self) -> float | None:
        """Expansions a second; None is full speed."""
        return self._wrapped.session.runner.pace

    def _set_pace(self, value: float | None) -> None:
        self._wrapped.act(lambda session: session.set_pace(value))

    def _get_selected(self) -> Dependency | None:
        """The set that was chosen in the Search view; until one is, the best.

        Set it to a `Dependency` or to column labels, or to None to undo the choice.
        """
        with self._wrapped.lock:
            return self._wrapped.session.selected()

    def _set_selected(self, value: Any) -> None:
        labels = list(value.columns) if isinstance(value, Dependency) else value
        self._wrapped.act(
            lambda s: s.select(None if value is None else unwrap(s.search).table.numbers(labels))
        )

    def _get_view(self) -> View:
        """The view that the page shows: "answer" or "search"."""
        return self._wrapped.view

    def _set_view(self, value: View) -> None:
        self._wrapped.choose_view(value)
        self._wrapped.publish()

    state = LiveTrait(_get_state)
    alpha = LiveTrait(_get_alpha, _set_alpha)
    pace = LiveTrait(_get_pace, _set_pace)
    selected = LiveTrait(_get_selected, _set_selected)
    view = LiveTrait(_get_view, _set_view)

    def resume(self, *, time_limit: float | None = None, max_expansions: int | None = None) -> None:
        """Let the search run, and return at once.

        Parameters
        ----------
        time_limit, max_expansions
            Pause after this many more seconds or expansions.
        """
        limits = _checked_limits(time_limit, max_expansions)
        self._require_open()
        self._wrapped.claim_search()
        if limits != (None, None):
            self._wrapped.session.runner.limit(*limits)
        self._wrapped.act(lambda session: session.runner.run())

    def pause(self) -> None:
        """Pause the search, and return once it rests. This also ends "Test the search"."""
        self._wrapped.pause()

    def step(self) -> Step | None:
        """Pause, make one expansion and return it; None if the search is done."""
        self._require_open()
        runner = self._wrapped.session.runner
        before = runner.steps[-1:]
        self._wrapped.claim_search()
        self._wrapped.session.step()
        self.wait()
        after = runner.steps[-1:]
        return after[0] if after and not (before and before[0] is after[0]) else None

    def stop(self) -> None:
        """End the explorer's threads. What was found is kept, and `resume` can go on."""
        self._wrapped.stop()

    def restart(self, **changes: Any) -> None:
        """Start a new search, which runs unless this one was paused.

        Parameters
        ----------
        **changes
            A new `target`, or new values for options such as `k`, `exclude` or `categorical`.
            If one is refused, the present search goes on.
        """
        self._require_open()
        self._wrapped.restart(changes).runner.wait_until_paused()
        self._wrapped.refresh()

    def wait(self, timeout: float | None = None) -> Result:
        """Block until the search is done or paused, and return the best sets.

        Interrupting the wait pauses the search. An error in the search is raised here. A blocked
        kernel may hold up clicks in the page; `wait_async` does not.

        Parameters
        ----------
        timeout
            Return after this many seconds at the latest. The search goes on.
        """
        with self._waiting(timeout) as deadline:
            while (result := self._result_at_rest(deadline, 0.05)) is None:
                pass
        return result

    async def wait_async(self, timeout: float | None = None) -> Result:
        """Wait as `wait` does, but to be awaited, so that the page still takes clicks."""
        with self._waiting(timeout) as deadline:
            while (result := self._result_at_rest(deadline, 0)) is None:
                await asyncio.sleep(0.02)
        return result

    def code(self) -> str:
        """Return what "Copy as code" copies: Python that reproduces what is shown."""
        with self._wrapped.lock:
            return self._wrapped.session.code(unwrap(self.search).snapshot(), self.view)

    def close(self) -> None:
        """Stop the search and remove the explorer from the page."""
        # ipywidgets closes a half-made one too.
        if hasattr(self, "_wrapped") and not self._wrapped.closed:
            self.stop()
            with self._wrapped.lock:
                self._wrapped.closed = True
            lifetime.forget(self._wrapped)
        super().close()

    def __repr__(self) -> str:
        if self._wrapped.current is None:
            return "<Explorer: no table yet>"
        return f"<Explorer: what determines {names(unwrap(self.search).table.target_labels)}?>"

    def _require_open(self) -> None:
        if self._wrapped.closed:
            raise DoraError("This explorer is closed. explore(explorer.search) opens another.")

    def _result_at_rest(self, deadline: float, patience: float) -> Result | None:
        """Return the result once the search rests. After a restart, wait for the new search."""
        with self._wrapped.lock:  # A restart holds it until the new search runs.
            session = self._wrapped.session
        session.runner.wake()
        rested = session.runner.wait(min(patience, deadline - time.monotonic()))
        if (rested and session is self._wrapped.session) or time.monotonic() >= deadline:
            return session.search.result
        return None

    @contextlib.contextmanager
    def _waiting(self, timeout: float | None) -> Iterator[float]:
        deadline = time.monotonic() + duration("timeout", timeout)
        self._wrapped.waiters += 1
        try:
            yield deadline
        except KeyboardInterrupt:  # It reaches only this thread, and is meant for the search.
            self.pause()
            raise
        finally:
            self._wrapped.waiters -= 1
        self._wrapped.publish()
        if (error := self._wrapped.session.runner.error) is not None:
            raise error


def explore(
    data: Any = None,
    target: Any = None,
    *,
    start: bool = True,
    pace: float | None = None,
    time_limit: float | None = None,
    max_expansions: int | None = None,
    view: View | None = None,
    **options: Any,
) -> Explorer:
    """Search for what determines a target, live in a notebook. Returns at once, running.

    Parameters
    ----------
    data : DataFrame, path, Search or Result
        A table as in `discover`, or a search to go on with, such as one from `Search.load`.
        With none, the page offers example tables and an upload.
    target : label or list of labels
        The column to explain; several make a joint target. A search has its own.
    start
        False opens the explorer paused.
    pace
        Expansions a second; None is full speed.
    time_limit, max_expansions
        Pause after this many seconds or expansions. By default it runs to the end.
    view
        ``"answer"`` or ``"search"``. By default it opens on the search if there will be something
        to watch: if that is paused, has a pace, or is likely to take more than a few seconds.
    **options
        The options of `Search`, such as `k`, `alpha`, `checkpoint` and `client`.

    Returns
    -------
    Explorer

    Examples
    --------
    >>> import dora_nb as dora
    >>> explorer = dora.explore(dora.datasets.tic_tac_toe(), "x_wins", max_size=1)
    >>> explorer  # In a notebook, this shows the page.
    <Explorer: what determines x_wins?>
    >>> explorer.wait()[0].columns
    ('centre',)
    >>> explorer.close()
    """
    pace = checked_pace(pace)
    view = None if view is None else checked_view(view)
    limits = _checked_limits(time_limit, max_expansions)
    if data is None:
        if target is not None or not start or limits != (None, None):
            raise DoraError("With no data, explore takes no target, start or limits. Give a table.")
        for name in options:
            if name == "given" or name not in Options.declared():
                raise DoraError(f"With no data, explore takes no option {name!r}. Give a table.")
        return Explorer(TableChooser(Options(**options).changed()), pace=pace, view=view)
    search = data.search if isinstance(data, Result) else data
    if not isinstance(search, Search):
        search = Search(data, target, **options)
    elif target is not None or options.keys() - {"alpha"}:
        raise DoraError(
            "A search has its target and options already; only alpha can change. Open it with "
            "explore(search), and call restart(...) on the explorer for a new one."
        )
    elif options:
        search.alpha = options["alpha"]
    view = view or opening_view(search, is_slowed=not start or pace is not None)
    explorer = Explorer(search, pace=pace, view=view)
    unwrap(explorer).session.runner.limit(*limits)
    if start:
        explorer.resume()
    return explorer


def explorers() -> list[Explorer]:
    """Return the explorers that are alive in this process, oldest first.

    An explorer stays alive until it is closed, even if no page shows it: after a reload of an
    unsaved notebook, say, or if it was never displayed. Display one to see it again.

    Returns
    -------
    list of Explorer

    Examples
    --------
    >>> import dora_nb as dora
    >>> explorer = dora.explore(dora.datasets.tic_tac_toe(), "x_wins", start=False)
    >>> dora.explorers()[-1] is explorer
    True
    >>> explorer.close()
    >>> explorer in dora.explorers()
    False
    """
    return lifetime.open_explorers()


def _checked_limits(time_limit: object, max_expansions: object) -> tuple[float | None, int | None]:
    seconds = duration("time_limit", time_limit)
    return (
        None if seconds == math.inf else seconds,
        None if max_expansions is None else whole("max_expansions", max_expansions, 0),
    )
