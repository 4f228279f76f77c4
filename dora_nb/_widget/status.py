"""The status line: a search's state and what it has proved, in plain words."""

import math

from dora_nb._api.search import Step
from dora_nb._base.errors import DoraError
from dora_nb._base.wording import at_least, at_most
from dora_nb._search.records import Snapshot
from dora_nb._widget.messages import Phase, Status
from dora_nb.charts._labels import shortened
from dora_nb.charts._search_marks import brief_name

_STATES: dict[Phase, str] = {
    "compiling": "Compiling",
    "running": "Running",
    "paused": "Paused",
    "done": "Finished",
    "stopped": "Stopped",
    "error": "Error",
}


def status(state: Phase, snapshot: Snapshot, rate: float) -> Status:
    """Put a snapshot into words. `rate` is the number of sets evaluated per second."""
    nothing = state == "done" and not snapshot.best
    return {
        "state": "Nothing found" if nothing else _STATES[state],
        "proof": _proof(snapshot),
        "work": _work(snapshot, rate),
    }


def _proof(snapshot: Snapshot) -> str:
    ceiling = max(snapshot.kth_score, snapshot.highest_bound, 0.0)
    limit = f"{float(at_most(ceiling)):.2%}"
    if snapshot.done and snapshot.certified_alpha >= 1:
        if not snapshot.best:
            return "Proved: no set scores above 0"
        return f"Proved exact: no other set explains over {limit}"
    if ceiling >= 1:
        return "Nothing proved yet" if not snapshot.done else "Nothing proved"
    proved = at_least(snapshot.certified_alpha)
    return f"No other set explains over {limit} (α = {proved} proved)"


def _work(snapshot: Snapshot, rate: float) -> str:
    stats = snapshot.stats
    if not stats.expanded:
        return ""
    for_now = " for now" if snapshot.parked else ""
    return (
        f"{count(stats.evaluated)} sets evaluated, {count(rate)}/s"
        f" · {share(snapshot.ruled_out)} of all ruled out{for_now}"
    )


def count(number: float) -> str:
    """Return a count in full up to a million, and to three digits from there."""
    for size, word in (1e9, "billion"), (1e6, "million"):
        if number >= size:
            return f"{number / size:.{2 if number < 10 * size else 1}f} {word}"
    return f"{number:,.0f}"


def share(fraction: float) -> str:
    """Return a percentage that reads 0 or 100 only if it is."""
    if 0 < fraction < 0.001:
        return "under 0.1 %"
    if 0.9999 < fraction < 1:
        return "over 99.99 %"
    digits = 2 if fraction > 0.99 else 1
    return f"{math.floor(fraction * 10 ** (digits + 2) + 1e-9) / 10**digits:g} %"


def error_text(error: Exception) -> str:
    """Return an error as a user should read it."""
    text = str(error) if isinstance(error, DoraError) else f"{type(error).__name__}: {error}"
    return shortened(text, 1000)


def queue_caption(snapshot: Snapshot, sampled: bool) -> str:
    """Say what waits in the queue."""
    if not snapshot.open + snapshot.parked:
        return "Empty: no set waits to be extended."
    estimated = " (estimated)" if sampled else ""
    return f"{count(snapshot.open)} sets to extend, {count(snapshot.parked)} put off{estimated}."


def step_caption(step: Step) -> str:
    """Say which node a step expanded, and what its children were held against."""
    node = brief_name(step.node) if step.node else "the empty set"
    return (
        f"Extended {node} by one column at a time. A child is pruned if its bound cannot beat "
        "the last of the k sets listed."
    )
