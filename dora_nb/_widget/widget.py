"""The base class of `Explorer`: the traits that the page reads, and the receiver of commands."""

import contextlib
from pathlib import Path
from typing import Any

import anywidget
import traitlets

from dora_nb._api.facade import Facade
from dora_nb._api.search import Search
from dora_nb._widget import commands, lifetime
from dora_nb._widget.assets import assets
from dora_nb._widget.controller import MESSAGE_TRAITS, Controller, WidgetHooks
from dora_nb._widget.live import LiveTrait
from dora_nb._widget.messages import View
from dora_nb._widget.table_chooser import TableChooser

# Colab is reported to drop messages of 1 MB, so a file goes to the page in parts.
_PART_BYTES = 256_000
_STATIC = Path(__file__).parent / "static"


class ExplorerWidget(anywidget.AnyWidget, Facade[Controller]):
    """Only Python writes the synced traits, so a page that reloads finds all it needs in them."""

    _esm = _STATIC / "explorer.js"
    _css = _STATIC / "explorer.css"
    _setup: Any = traitlets.Any().tag(sync=True)
    _offer: Any = traitlets.Any().tag(sync=True)
    _receipt: Any = traitlets.Any().tag(sync=True)
    _answer: Any = traitlets.Any().tag(sync=True)
    _sizes: Any = traitlets.Any().tag(sync=True)
    _histogram: Any = traitlets.Any().tag(sync=True)
    _frame: Any = traitlets.Any().tag(sync=True)
    _detail: Any = traitlets.Any().tag(sync=True)
    _pictures: Any = traitlets.Any().tag(sync=True)
    _forecast: Any = traitlets.Any().tag(sync=True)
    _significance: Any = traitlets.Any().tag(sync=True)
    _shared = anywidget.WidgetTrait().tag(sync=True)
    _packed = traitlets.Bytes().tag(sync=True)

    def __init__(
        self, source: Search | TableChooser, pace: float | None, view: View | None
    ) -> None:
        page = WidgetHooks(self._show, self._is_gone, self.close, self._take_over)
        controller = self._wrapped = Controller(source, pace, view, page)
        with controller.lock:  # A job may ask for a frame before there is a widget.
            super().__init__(**assets(), **controller.messages())
            controller.closed = False
        self.on_msg(ExplorerWidget._receive)

    def _show(self, messages: dict[str, Any]) -> None:
        # One message is quicker than several, but a new search's traits must come in order.
        with self.hold_sync() if messages["_setup"] == self._setup else contextlib.nullcontext():
            for name, value in messages.items():
                setattr(self, name, value)
        for trait in self.traits().values():
            has_value = self._wrapped.current or trait.name in ("state", "view")
            if isinstance(trait, LiveTrait) and has_value:
                trait.announce(self)
        lifetime.announce_running()

    def _take_over(self, search: Search) -> None:
        lifetime.take_over(self._wrapped, search)

    def _is_gone(self) -> bool:
        """Tell whether the host closed the channel, as marimo does to a cell that runs again."""
        return getattr(self.comm, "_closed", False)

    def _send_file(self) -> None:
        job = self._wrapped.download_job
        content = job.latest.result or b""
        for start in range(0, len(content), _PART_BYTES):
            self.send({"type": "file_part"}, [content[start : start + _PART_BYTES]])
        self.send({"type": "fetched", "error": job.error})

    def _receive(self, command: Any, buffers: list[memoryview] | None) -> None:
        """Queue a command: this may be any of the kernel's threads, and must not be held up."""
        controller = self._wrapped
        # "poll" and "fetch" are answered on this thread: some hosts drop what other threads send.
        if command.get("type") == "poll":
            controller.publish()
            has_setup = self._setup and command.get("search") == self._setup["search"]
            self.send_state(MESSAGE_TRAITS[1:] if has_setup else MESSAGE_TRAITS)
            self.send({"type": "polled"})
        elif command.get("type") == "fetch":
            self._send_file()
        elif command.get("type") == "alive":
            controller.note_sign_of_life()
        else:
            if command.get("type") == "pause":
                # In the queue it would wait behind the very preparation that it should cancel.
                controller.preparation_job.cancel()
            content = b"".join(buffers or ())
            controller.submit(
                command.get("id", 0), lambda: commands.handle(controller, command, content)
            )
