"""The widget under `Explorer`: the traits that the page reads, and its way in for commands."""

from pathlib import Path
from typing import Any

import anywidget
import traitlets

from dora_nb._api.inside import Face
from dora_nb._api.search import Search
from dora_nb._widget import commands
from dora_nb._widget.assets import assets
from dora_nb._widget.controller import PUBLISHED, Controller, Page
from dora_nb._widget.live import Live

_STATIC = Path(__file__).parent / "static"


class Surface(anywidget.AnyWidget, Face[Controller]):
    """Only Python writes the synced traits, so a page that reloads finds all it needs in them."""

    _esm = _STATIC / "explorer.js"
    _css = _STATIC / "explorer.css"
    _setup: Any = traitlets.Any().tag(sync=True)
    _frame: Any = traitlets.Any().tag(sync=True)
    _detail: Any = traitlets.Any().tag(sync=True)
    _significance: Any = traitlets.Any().tag(sync=True)
    _shared = anywidget.WidgetTrait().tag(sync=True)
    _packed = traitlets.Bytes().tag(sync=True)

    def __init__(self, search: Search, pace: float | None) -> None:
        page = Page(self._show, self._is_gone, self.close)
        controller = self._inside = Controller(search, pace, page)
        with controller.lock:  # The drill-down may ask for a frame before there is a widget.
            super().__init__(**assets(), **controller.messages())
            controller.closed = False
        self.on_msg(Surface._receive)

    def _show(self, messages: dict[str, Any]) -> None:
        for name, value in messages.items():
            setattr(self, name, value)
        for trait in self.traits().values():
            if isinstance(trait, Live):
                trait.announce(self)

    def _is_gone(self) -> bool:
        """Tell whether the host closed the channel, as marimo does to a cell that runs again."""
        return getattr(self.comm, "_closed", False)

    def _receive(self, command: Any, _buffers: object) -> None:
        """Queue a command: this may be any of the kernel's threads, and must not be held up."""
        if command.get("type") == "poll":  # Answered here, for hosts that drop what threads send.
            self._inside.publish()
            self.send_state(
                PUBLISHED[1:] if command.get("search") == self._setup["search"] else PUBLISHED
            )
            self.send({"type": "polled"})
        else:
            self._inside.submit(command.get("id", 0), lambda: commands.obey(self._inside, command))
