"""Connects an explorer's page to its search: it runs the commands and publishes the messages."""

import threading
import time
from collections.abc import Callable
from typing import Any, NamedTuple

from dora_nb._api.facade import unwrap
from dora_nb._api.search import Search
from dora_nb._base.errors import DoraError
from dora_nb._widget import kernel, settings, undo
from dora_nb._widget.choices import checked_view
from dora_nb._widget.download_job import DownloadJob
from dora_nb._widget.jobs import JobQueue
from dora_nb._widget.messages import OtherSearch, Phase, Receipt, View
from dora_nb._widget.opening import opening_view
from dora_nb._widget.preparation_job import PreparationJob
from dora_nb._widget.presence import Presence
from dora_nb._widget.session import Session
from dora_nb._widget.status import error_text
from dora_nb._widget.table_chooser import ChosenTable, TableChooser
from dora_nb._widget.upload import Upload

MESSAGE_TRAITS = [
    "_setup",
    "_offer",
    "_histogram",
    "_answer",
    "_sizes",
    "_detail",
    "_pictures",
    "_forecast",
    "_significance",
    "_frame",
    "_receipt",
]
_FRAME_SECONDS = 0.1
_NO_CHECKPOINT = "This is a new search, and writes no checkpoint. The file keeps the first search."


class WidgetHooks(NamedTuple):
    """What a controller calls on its widget.

    `show` sets the traits. `take_over` stops the other explorers of a search or its checkpoint.
    """

    show: Callable[[dict[str, Any]], None]
    is_gone: Callable[[], bool]
    close: Callable[[], None]
    take_over: Callable[[Search], None]


class Controller:
    """Publishes one session at a time. `lock` guards the session and all that is read from it.

    Attributes
    ----------
    closed
        True before the widget is open and after it is closed. Nothing is published then.
    current
        The session; None until there is a table.
    chooser
        Offers the examples and the upload; None if the explorer was given a table.
    other_searches
        The searches that other explorers of this kernel are running. `lifetime` sets it.
    view
        The view that the page shows.
    waiters
        How many calls of `wait` are under way.
    """

    def __init__(
        self,
        source: Search | TableChooser,
        pace: float | None,
        view: View | None,
        page: WidgetHooks,
    ) -> None:
        self.lock = threading.RLock()
        self.closed = True
        self.waiters = 0
        self.view: View = view or "answer"
        self._is_view_chosen = view is not None
        self._page = page
        self._frames = JobQueue("frames")
        self._commands = JobQueue("commands")
        self._urgent = threading.Event()
        self._handled = 0
        self._refusal = ""
        self._shown_state = ""
        self._pace = pace
        self._undo_steps: list[undo.Replaced] = []
        self.other_searches: list[OtherSearch] = []
        self.presence = Presence(is_required=kernel.is_app())
        self.download_job = DownloadJob("download", self.request_frame)
        self.preparation_job = PreparationJob("preparation", self.request_frame)
        self.chooser = source if isinstance(source, TableChooser) else None
        self.current: Session | None = None
        if isinstance(source, Search):
            self.current = Session(source, self.request_frame, pace=pace)

    @property
    def session(self) -> Session:
        """The current session. It is an error if there is no table yet."""
        if self.current is None:
            raise DoraError("The explorer has no table yet. Choose one in its page.")
        return self.current

    @property
    def state(self) -> Phase:
        """What the search is doing, in a word."""
        return self.current.runner.state if self.current else "empty"

    @property
    def unsaved_upload(self) -> Upload | None:
        """The upload that the page may save. An app's visitors may not write to its server."""
        origin = self.current.origin if self.current else None
        if isinstance(origin, Upload) and not (origin.saved_path or self.presence.is_required):
            return origin
        return None

    def messages(self) -> dict[str, Any]:
        """Return the traits in the order in which to send them.

        The receipt comes last, so that a page which sees a command as handled has its effects.
        """
        receipt: Receipt = {
            "handled": self._handled,
            "view": self.view,
            "refusal": "" if self.preparation_job.message else self._refusal,
            "can_undo": bool(self._undo_steps),
            "can_save": self.unsaved_upload is not None,
            "is_app": self.presence.is_required,
            "others": self.other_searches,
            "writing": self.download_job.latest.is_pending,
        }
        values: dict[str, Any] = {
            "_offer": self.chooser and self.chooser.offer,
            "_receipt": receipt,
        }
        self._shown_state = "empty"
        if session := self.current:
            frame = values["_frame"] = session.frame(self.view)
            frame["message"] = self.preparation_job.message or frame["message"]
            self._shown_state = frame["state"]
            values["_setup"], values["_histogram"] = session.setup, session.histogram
            values["_answer"] = session.rewording_job.message(session.finding_job.message)
            values["_sizes"] = session.ranking_job.message
            values["_detail"] = session.detail_job.message
            values["_pictures"] = session.pictures_job.message
            values["_forecast"] = session.forecast
            values["_significance"] = session.significance_job.message
        return {name: values.get(name) for name in MESSAGE_TRAITS}

    def publish(self) -> None:
        """Send the page the messages that have changed."""
        with self.lock:
            if not self.closed:
                self._page.show(self.messages())

    def refresh(self) -> None:
        """Act on any change to α, the pace or the search, and show it before returning."""
        if self.current:
            self.current.runner.wake()
        self.publish()

    def choose_view(self, view: object) -> None:
        """Show a view, and keep to it when another table is opened."""
        self.view, self._is_view_chosen = checked_view(view), True

    def claim_search(self) -> None:
        """Call this before the search moves, and without the lock: another explorer may run it."""
        self._page.take_over(self.session.search)

    def pause(self) -> None:
        """Pause the search, end its test, and return once the search rests."""
        runner = self.session.runner
        self.session.significance_job.cancel()
        self.preparation_job.cancel()
        runner.pause()
        runner.wait_until_paused()
        self.refresh()

    def stop(self) -> None:
        """End the session's threads."""
        if self.current:
            self.current.stop()
            self.pause()

    def request_frame(self) -> None:
        """Ask for a frame, from any thread. Frames are spaced out, unless the state has changed."""
        if self.state != self._shown_state:
            self._urgent.set()
        self._frames.submit(self._next_frame, replace=True)

    def _next_frame(self) -> None:
        if self._page.is_gone():
            self._page.close()
            return
        self._urgent.clear()
        if self.presence.is_missing and self.state == "running" and not self.waiters:
            self.presence.has_paused = True
            self.session.runner.pause()
        if self.current and self.current.runner.at_full_speed:
            self._frames.submit(self._next_frame, replace=True)
        began, cpu = time.monotonic(), time.thread_time()
        try:
            self.publish()
        finally:
            # Frames that are costly to make come less often, and leave the search its share.
            period = max(_FRAME_SECONDS, 5 * (time.thread_time() - cpu))
            self._urgent.wait(began + period - time.monotonic())

    def note_sign_of_life(self) -> None:
        """Record that an app's page is open, and go on if the search was paused for lack of one."""
        self.presence.note_sign_of_life()
        if self.presence.has_paused:
            self.presence.has_paused = False
            if self.current and not self.current.runner.is_stopped:
                self.current.runner.run()

    def open(self, chosen: ChosenTable) -> None:
        """Replace the table with one that was chosen in the page, and search it."""
        with self.lock:
            old, self._undo_steps = self.current, []
            pace = old.runner.pace if old else self._pace
            self.current = Session(
                chosen.search, self.request_frame, pace=pace, origin=chosen.origin
            )
            if not self._is_view_chosen:
                self.view = opening_view(chosen.search, is_slowed=pace is not None)
            self.current.runner.run()
            if old:
                old.stop()

    def restart(self, changes: dict[str, Any]) -> Session:
        """Replace the search, and return the old session, which has been asked to stop."""
        return self._restart_with(self._restarted(changes))

    def restart_if_changed(self, changes: dict[str, Any]) -> None:
        """Replace the search, unless it has these settings already, as after a double click."""
        search = self._restarted(changes)
        if settings.values(search) != settings.values(self.session.search):
            self._restart_with(search)

    def _restart_with(self, search: Search) -> Session:
        with self.lock:
            old, was_running = self.session, self.session.runner.running
            remark = _NO_CHECKPOINT if unwrap(old.search).keeper else old.remark
            self._replace(search, remark, run=was_running or old.runner.error is not None)
            self._undo_steps = undo.with_step(
                self._undo_steps, old, self.session, was_running=was_running
            )
        return old

    def undo(self) -> None:
        """Bring back the search that was replaced last or, if it was let go, its settings."""
        if not self._undo_steps:
            return
        earlier, was_running, changes_back = self._undo_steps[-1]
        if earlier is None:
            search, remark = self._restarted(changes_back), self.session.remark
        else:
            search, remark = earlier.search, earlier.remark
            earlier.runner.wait_until_paused()
            self._page.take_over(search)
        with self.lock:
            self._replace(search, remark, run=was_running)
            self._undo_steps = self._undo_steps[:-1]

    def _restarted(self, changes: dict[str, Any]) -> Search:
        old, method_cuts = self.session.search, self.session.method_cuts
        return self.preparation_job.prepare(
            lambda: settings.restarted(old, method_cuts.applied(unwrap(old).table, changes))
        )

    def _replace(self, search: Search, remark: str, *, run: bool) -> None:
        """Show another search of the same table, with the same choices. Hold the lock."""
        old = self.session
        self.current = Session(
            search,
            self.request_frame,
            pace=old.runner.pace,
            choices=old.choices_for(search),
            remark=remark,
            origin=old.origin,
            method_cuts=old.method_cuts,
        )
        self.current.inspected = old.inspected
        if run:
            self.current.runner.run()
        old.stop()

    def submit(self, number: int, action: Callable[[], None]) -> None:
        """Queue one of the page's commands. The first receipt after it carries its `number`."""
        self._refusal = ""
        self._commands.submit(lambda: self._handle(number, action))

    def _handle(self, number: int, action: Callable[[], None]) -> None:
        if self.closed:
            return
        refusal = ""
        try:
            action()
        except Exception as error:
            refusal = f"Nothing was changed. {settings.in_page_words(error_text(error))}"
        with self.lock:
            self._handled = max(self._handled, number)
            self._refusal = refusal or self._refusal  # Keep one that has not been shown yet.
        if self.current:
            self.current.runner.wake()
        self._urgent.set()
        self.request_frame()

    def act(self, action: Callable[[Session], object]) -> None:
        """Carry out a call of the public API on the session, and have the page show it."""
        with self.lock:
            action(self.session)
            self._refusal = ""
        self.refresh()
