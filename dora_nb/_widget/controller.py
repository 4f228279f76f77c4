"""What stands between an explorer's page and its search: the session, the frames, the commands."""

import threading
import time
from collections.abc import Callable
from typing import Any, NamedTuple

from dora_nb._api.inside import inside
from dora_nb._api.search import Search
from dora_nb._widget import settings
from dora_nb._widget.jobs import JobQueue
from dora_nb._widget.session import Session
from dora_nb._widget.status import failure

PUBLISHED = ["_setup", "_detail", "_significance", "_frame"]
_FRAME_SECONDS = 0.1
_NO_CHECKPOINT = "This is a new search, and writes no checkpoint. The file keeps the first search."


class Page(NamedTuple):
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
    waiters
        How many calls of `wait` are under way.
    """

    def __init__(self, search: Search, pace: float | None, page: Page) -> None:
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
        self.session = Session(search, self._changed, pace=pace)

    def messages(self) -> dict[str, Any]:
        """Return the traits in the order to send them: a frame vouches for those before it."""
        session = self.session
        frame = session.frame(self._handled, self._refusal)
        self._shown_state = frame["state"]
        values = session.setup, session.drill.detail, session.trial.progress, frame
        return dict(zip(PUBLISHED, values, strict=True))

    def publish(self) -> None:
        """Send the page what it lacks."""
        with self.lock:
            if not self.closed:
                self._page.show(self.messages())

    def refresh(self) -> None:
        """Act on any change to α, the pace or the search, and show it before returning."""
        self.session.driver.wake()
        self.publish()

    def pause(self) -> None:
        """Pause the search, and return once it rests."""
        driver = self.session.driver
        driver.pause()
        driver.settle()
        self.refresh()

    def stop(self) -> None:
        """End the session's threads."""
        self.session.stop()
        self.pause()

    def _changed(self) -> None:
        """Ask for a frame, from any thread. A change of state does not wait for its turn."""
        if self.session.driver.state != self._shown_state:
            self._urgent.set()
        self._frames.submit(self._next_frame, replace=True)

    def _next_frame(self) -> None:
        if self._page.is_gone():
            self._page.close()
            return
        self._urgent.clear()
        if self.session.driver.sprinting:
            self._frames.submit(self._next_frame, replace=True)
        began, cpu = time.monotonic(), time.thread_time()
        try:
            self.publish()
        finally:
            # Frames that are costly to make come less often, and leave the search its share.
            period = max(_FRAME_SECONDS, 5 * (time.thread_time() - cpu))
            self._urgent.wait(began + period - time.monotonic())

    def restart(self, changes: dict[str, Any]) -> Session:
        """Replace the search, and return the old session, which has been asked to stop."""
        search = settings.restarted(self.session.search, changes)
        with self.lock:
            old = self.session
            remark = _NO_CHECKPOINT if inside(old.search).keeper else old.remark
            tab = old.drill.detail["tab"]
            self.session = Session(
                search, self._changed, pace=old.driver.pace, tab=tab, remark=remark
            )
            if old.driver.running or old.driver.error:
                self.session.driver.run()
            old.stop()
        return old

    def submit(self, number: int, action: Callable[[], None]) -> None:
        """Queue one of the page's commands. The first frame after it carries its `number`."""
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
            self._refusal = refusal
        self.session.driver.wake()
        self._urgent.set()
        self._changed()

    def act(self, action: Callable[[Session], object]) -> None:
        """Do something for Python's side, and have the page show it."""
        with self.lock:
            action(self.session)
            self._refusal = ""
        self.refresh()
