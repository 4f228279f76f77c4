"""Measures how fast a search goes by the clock, so that the waits of a slow pace count."""

import time
from collections import deque

_READINGS = 20


class Speedometer:
    """Takes a reading whenever the count of evaluated sets has changed."""

    def __init__(self) -> None:
        self._readings: deque[tuple[float, int]] = deque(maxlen=_READINGS)
        self._pace: float | None = None

    def read(self, evaluated: int, pace: float | None, *, is_running: bool) -> float | None:
        """Return the sets evaluated per second lately; None at rest, and at first."""
        readings = self._readings
        if not is_running or pace != self._pace:
            readings.clear()
        self._pace = pace
        if is_running and not (readings and readings[-1][1] == evaluated):
            readings.append((time.monotonic(), evaluated))
        # The first reading may lie just before a step, and not a whole interval before it.
        if len(readings) < 3:
            return None
        (began, before), (now, _) = readings[1], readings[-1]
        return (evaluated - before) / (now - began) if now > began else None
