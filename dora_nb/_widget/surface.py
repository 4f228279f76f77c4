"""The widget under `Explorer`: it publishes a session to the page and obeys the page's commands."""

import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import anywidget
import traitlets

from dora_nb._run import Search
from dora_nb._widget import commands, settings
from dora_nb._widget.assets import assets
from dora_nb._widget.live import Live
from dora_nb._widget.session import Session
from dora_nb._widget.status import failure
from dora_nb._widget.worker import Worker

_STATIC = Path(__file__).parent / "static"
_FRAME_SECONDS = 0.1
_PUBLISHED = ["_setup", "_detail", "_significance", "_frame"]
_NO_CHECKPOINT = "This is a new search, and writes no checkpoint. The file keeps the first search."


class Surface(anywidget.AnyWidget):
    """Only Python writes the synced traits, so a page that reloads finds all it needs in them."""

    _esm = _STATIC / "explorer.js"
    _css = _STATIC / "explorer.css"
    _setup: Any = traitlets.Any().tag(sync=True)
    _frame: Any = traitlets.Any().tag(sync=True)
    _detail: Any = traitlets.Any().tag(sync=True)
    _significance: Any = traitlets.Any().tag(sync=True)
    _shared = anywidget.WidgetTrait().tag(sync=True)
    _packed = traitlets.Bytes().tag(sync=True)

    _closed = True  # Until it is open: ipywidgets also closes a half-made widget.

    def __init__(self, search: Search, pace: float | None) -> None:
        self._lock = threading.RLock()
        self._frames = Worker("frames")
        self._commands = Worker("commands")
        self._urgent = threading.Event()
        self._handled = 0
        self._refusal = ""
        self._waiters = 0
        self._shown_state = ""
        self._session = Session(search, self._changed, pace=pace)
        with self._lock:  # The drill-down may ask for a frame before there is a widget.
            super().__init__(**assets(), **self._messages())
            self._closed = False
        self.on_msg(Surface._receive)

    def _messages(self) -> dict[str, Any]:
        """Return the traits in the order to send them: a frame vouches for those before it."""
        session = self._session
        frame = session.frame(self._handled, self._refusal)
        self._shown_state = frame["state"]
        values = session.setup, session.drill.detail, session.trial.progress, frame
        return dict(zip(_PUBLISHED, values, strict=True))

    def _publish(self) -> None:
        with self._lock:
            if self._closed:
                return
            for name, value in self._messages().items():
                setattr(self, name, value)
            for trait in self.traits().values():
                if isinstance(trait, Live):
                    trait.announce(self)

    def _refresh(self) -> None:
        """Act on any change to α, the pace or the search, and show it before returning."""
        self._session.driver.wake()
        self._publish()

    def _changed(self) -> None:
        """Ask for a frame, from any thread. A change of state does not wait for its turn."""
        if self._session.driver.state != self._shown_state:
            self._urgent.set()
        self._frames.submit(self._next_frame, replace=True)

    def _next_frame(self) -> None:
        if getattr(self.comm, "_closed", False):  # As marimo does to a cell that runs again.
            self.close()
            return
        self._urgent.clear()
        if self._session.driver.sprinting:
            self._frames.submit(self._next_frame, replace=True)
        began, cpu = time.monotonic(), time.thread_time()
        try:
            self._publish()
        finally:
            # Frames that are costly to make come less often, and leave the search its share.
            period = max(_FRAME_SECONDS, 5 * (time.thread_time() - cpu))
            self._urgent.wait(began + period - time.monotonic())

    def _restart(self, changes: dict[str, Any]) -> Session:
        """Replace the search, and return the old session, which has been asked to stop."""
        search = settings.restarted(self._session.search, changes)
        with self._lock:
            old = self._session
            remark = _NO_CHECKPOINT if old.search._checkpoint else old.remark
            tab = old.drill.detail["tab"]
            self._session = Session(
                search, self._changed, pace=old.driver.pace, tab=tab, remark=remark
            )
            if old.driver.running or old.driver.error:
                self._session.driver.run()
            old.stop()
        return old

    def _receive(self, command: Any, _buffers: object) -> None:
        """Queue a command: this may be any of the kernel's threads, and must not be held up."""
        if command.get("type") == "poll":  # Answered here, for hosts that drop what threads send.
            self._publish()
            self.send_state(
                _PUBLISHED[1:] if command.get("search") == self._setup["search"] else _PUBLISHED
            )
            self.send({"type": "polled"})
        else:
            self._commands.submit(lambda: self._obey(command))

    def _obey(self, command: dict[str, Any]) -> None:
        if self._closed:
            return
        refusal = ""
        try:
            commands.obey(self, command)
        except Exception as error:
            refusal = f"Nothing was changed. {failure(error)}"
        with self._lock:
            self._handled = max(self._handled, command.get("id", 0))
            self._refusal = refusal
        self._session.driver.wake()
        self._urgent.set()
        self._changed()

    def _act(self, action: Callable[[Session], object]) -> None:
        """Do something for Python's side, and have the page show it."""
        with self._lock:
            action(self._session)
            self._refusal = ""
        self._refresh()
