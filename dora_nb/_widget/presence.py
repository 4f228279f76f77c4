"""Tells when an app's page has gone. Nobody can come back to it, so its search should pause."""

import time

# A page that is open reports every two seconds. The rest is for a slow network or a busy browser.
_SILENCE_SECONDS = 15.0


class Presence:
    """The time of the page's last sign of life.

    Attributes
    ----------
    is_required
        Whether the host is an app. In a notebook, a search goes on without its page.
    has_paused
        Whether the search was paused for lack of a page, and so goes on when one reports.
    """

    def __init__(self, *, is_required: bool) -> None:
        self.is_required = is_required
        self.has_paused = False
        self._last_heard = time.monotonic()

    def note_sign_of_life(self) -> None:
        """Record that the page is there."""
        self._last_heard = time.monotonic()

    @property
    def is_missing(self) -> bool:
        """Whether a page is required, and has been silent for too long."""
        return self.is_required and time.monotonic() - self._last_heard > _SILENCE_SECONDS
