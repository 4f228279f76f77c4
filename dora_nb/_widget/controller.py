"""What stands between an explorer's page and its search: the session, the frames, the commands."""

import threading
import time
from collections.abc import Callable
from typing import Any, NamedTuple

from dora_nb._api.facade import unwrap
from dora_nb._api.search import Search
from dora_nb._base.errors import DoraError
from dora_nb._widget import settings
from dora_nb._widget.download import Download
from dora_nb._widget.jobs import JobQueue
from dora_nb._widget.messages import Phase, Receipt
from dora_nb._widget.opener import Opened, Opener
from dora_nb._widget.preparing import Preparing
from dora_nb._widget.session import Session
from dora_nb._widget.status import failure

PUBLISHED = [
    "_setup",
    "_offer",
    "_histogram",
    "_answer",
    "_detail",
    "_significance",
    "_frame",
    "_receipt",
]
_FRAME_SECONDS = 0.1
_NO_CHECKPOINT = "This is a new search, and writes no checkpoint. The file keeps the first search."


class Outlet(NamedTuple):
    """What a controller needs of its widget."""

    show: Callable[[dict[str, Any]], None]
    is_gone: Callable[[], bool]
    close: Callable[[], None]


class Controller:
    """Publishes one session at a time. `lock` guards the session and all that is read from it.

    Attributes
    ----------
    closed
        Whether there is no page to tell: before the widget is open, and after it is closed.
    current, opener
        The session, if there is a table yet; and where tables come from, if none was given.
    waiters
        How many calls of `wait` are under way.
    """

    def __init__(self, source: Search | Opener, pace: float | None, page: Outlet) -> None:
        self.lock = threading.RLock()
        self.closed = True
        self.waiters = 0
        self._page = page
        self._frames = JobQueue("frames")
        self._commands = JobQueue("commands")
        self._urgent = threading.Event()
        self._handled = 0
        self._refusal = ""
        self._shown_state = ""
        self._pace = pace
        self._undone_by: list[dict[str, Any]] = []
        self.download, self.preparing = Download(self._changed), Preparing(self._changed)
        self.opener = source if isinstance(source, Opener) else None
        self.current: Session | None = None
        if isinstance(source, Search):
            self.current = Session(source, self._changed, pace=pace)

    @property
    def session(self) -> Session:
        """The session, which there must be."""
        if self.current is None:
            raise DoraError("The explorer has no table yet. Choose one in its page.")
        return self.current

    @property
    def state(self) -> Phase:
        """What the search is doing, in a word."""
        return self.current.driver.state if self.current else "empty"

    def messages(self) -> dict[str, Any]:
        """Return the traits in the order to send them: the receipt vouches for those before it."""
        receipt: Receipt = {
            "handled": self._handled,
            "refusal": "" if self.preparing.message else self._refusal,
            "can_undo": bool(self._undone_by),
            "reporting": self.download.writing,
        }
        values: dict[str, Any] = {"_offer": self.opener and self.opener.offer, "_receipt": receipt}
        self._shown_state = "empty"
        if session := self.current:
            frame = values["_frame"] = session.frame()
            frame["message"] = self.preparing.message or frame["message"]
            self._shown_state = frame["state"]
            values["_setup"], values["_histogram"] = session.setup, session.histogram
            values["_answer"], values["_detail"] = session.finder.answer, session.drill.detail
            values["_significance"] = session.trial.progress
        return {name: values.get(name) for name in PUBLISHED}

    def publish(self) -> None:
        """Send the page what it lacks."""
        with self.lock:
            if not self.closed:
                self._page.show(self.messages())

    def refresh(self) -> None:
        """Act on any change to α, the pace or the search, and show it before returning."""
        if self.current:
            self.current.driver.wake()
        self.publish()

    def pause(self) -> None:
        """Pause the search, and return once it rests."""
        driver = self.session.driver
        self.preparing.cancel()
        driver.pause()
        driver.settle()
        self.refresh()

    def stop(self) -> None:
        """End the session's threads."""
        if self.current:
            self.current.stop()
            self.pause()

    def _changed(self) -> None:
        """Ask for a frame, from any thread. A change of state does not wait for its turn."""
        if self.state != self._shown_state:
            self._urgent.set()
        self._frames.submit(self._next_frame, replace=True)

    def _next_frame(self) -> None:
        if self._page.is_gone():
            self._page.close()
            return
        self._urgent.clear()
        if self.current and self.current.driver.sprinting:
            self._frames.submit(self._next_frame, replace=True)
        began, cpu = time.monotonic(), time.thread_time()
        try:
            self.publish()
        finally:
            # Frames that are costly to make come less often, and leave the search its share.
            period = max(_FRAME_SECONDS, 5 * (time.thread_time() - cpu))
            self._urgent.wait(began + period - time.monotonic())

    def open(self, opened: Opened) -> None:
        """Turn to another table, and search it."""
        with self.lock:
            old, self._undone_by = self.current, []
            pace = old.driver.pace if old else self._pace
            self.current = Session(opened.search, self._changed, pace=pace, loading=opened.loading)
            self.current.driver.run()
            if old:
                old.stop()

    def restart(self, changes: dict[str, Any]) -> Session:
        """Replace the search, and return the old session, which has been asked to stop."""
        before = settings.values(self.session.search)
        old = self._replace(changes)
        after = settings.values(self.session.search)
        if back := {name: value for name, value in before.items() if value != after[name]}:
            self._undone_by.append(back)
        return old

    def undo(self) -> None:
        """Search again with the settings as they were before their last change."""
        if self._undone_by:
            self._replace(self._undone_by[-1])
            self._undone_by.pop()

    def _replace(self, changes: dict[str, Any]) -> Session:
        with self.preparing.watch():
            search = settings.restarted(self.session.search, changes)
        with self.lock:
            old = self.session
            remark = _NO_CHECKPOINT if unwrap(old.search).keeper else old.remark
            view = old.drill.view
            was, now = (unwrap(each).table.target for each in (old.search, search))
            if was is not now and (was.label, was.levels) != (now.label, now.levels):
                view = view._replace(code=None)
            self.current = Session(
                search,
                self._changed,
                pace=old.driver.pace,
                view=view,
                remark=remark,
                loading=old.loading,
            )
            if old.histogram:
                self.current.inspect(old.histogram["column"])
            if old.driver.running or old.driver.error:
                self.current.driver.run()
            old.stop()
        return old

    def submit(self, number: int, action: Callable[[], None]) -> None:
        """Queue one of the page's commands. The first receipt after it carries its `number`."""
        self._refusal = ""
        self._commands.submit(lambda: self._obey(number, action))

    def _obey(self, number: int, action: Callable[[], None]) -> None:
        if self.closed:
            return
        refusal = ""
        try:
            action()
        except Exception as error:
            refusal = f"Nothing was changed. {failure(error)}"
        with self.lock:
            self._handled = max(self._handled, number)
            self._refusal = refusal or self._refusal  # The page has yet to show the last one.
        if self.current:
            self.current.driver.wake()
        self._urgent.set()
        self._changed()

    def act(self, action: Callable[[Session], object]) -> None:
        """Do something for Python's side, and have the page show it."""
        with self.lock:
            action(self.session)
            self._refusal = ""
        self.refresh()
