"""The options of a search, checked."""

import numbers
import os
from dataclasses import dataclass
from typing import Any

from dora_nb._errors import DoraError, suggest

STRATEGIES = ("fast", "paper", "beam")
MAX_K = 100_000


def whole(name: str, value: Any, low: int, high: int | None = None) -> int:
    """Return an option that must be a whole number in a range."""
    fits = isinstance(value, numbers.Real) and not isinstance(value, bool) and value % 1 == 0
    if not fits or value < low or (high is not None and value > high):
        span = f"of at least {low}" if high is None else f"from {low} to {high:,}"
        raise DoraError(f"{name} must be a whole number {span}, not {value!r}.")
    return int(value)


def checked_alpha(value: Any) -> float:
    """Return α, which must lie in (0, 1]."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not 0 < float(value) <= 1:
        raise DoraError(f"alpha must be a number in (0, 1], not {value!r}. 1 is the exact search.")
    return float(value)


def checked_seconds(name: str, value: Any) -> float:
    """Return a duration; None stands for no limit."""
    if value is None:
        return float("inf")
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not float(value) >= 0:
        raise DoraError(f"{name} must be a number of seconds, 0 or more, or None, not {value!r}.")
    return float(value)


def usable_cores() -> int:
    """Count the cores that this process may use, under a container's CPU quota too."""
    affinity = getattr(os, "sched_getaffinity", None)
    cores = len(affinity(0)) if affinity else os.cpu_count() or 1
    try:
        with open("/sys/fs/cgroup/cpu.max", encoding="ascii") as file:
            quota, period = map(int, file.read().split())
    except (OSError, ValueError):  # No such file, or no quota.
        return cores
    return max(1, min(cores, -(-quota // period)))


@dataclass(frozen=True)
class Options:
    """What to search for, and with what means. `Search` documents each option."""

    k: int = 10
    alpha: float = 1.0
    strategy: str = "fast"
    beam_width: int = 5
    max_size: int | None = None
    redundant: bool = False
    threads: int | None = None
    memory: int = 2**30

    def __post_init__(self) -> None:
        if not isinstance(self.strategy, str) or self.strategy not in STRATEGIES:
            hint = suggest(self.strategy, STRATEGIES)
            raise DoraError(f"There is no strategy {self.strategy!r}. {hint}")
        if self.redundant not in (True, False):
            raise DoraError(f"redundant must be True or False, not {self.redundant!r}.")
        plain = {
            "k": whole("k", self.k, 1, MAX_K),
            "alpha": checked_alpha(self.alpha),
            "beam_width": whole("beam_width", self.beam_width, 1),
            "max_size": None if self.max_size is None else whole("max_size", self.max_size, 1),
            "redundant": bool(self.redundant),
            "threads": None if self.threads is None else whole("threads", self.threads, 1, 4096),
            "memory": whole("memory (in bytes)", self.memory, 1),
        }
        for name, value in plain.items():
            object.__setattr__(self, name, value)
