"""The status line: a search's state and what it has proved, in plain words."""

import math
from collections.abc import Hashable

from dora_nb._api.search import Step
from dora_nb._base.errors import DoraError
from dora_nb._base.wording import at_least, at_most
from dora_nb._search.forecast.curve import Forecast
from dora_nb._search.options import Options
from dora_nb._search.records import Snapshot
from dora_nb._text.forecast_text import work_left
from dora_nb._widget.messages import Phase, SignificanceProgress, Status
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


def status(state: Phase, snapshot: Snapshot, options: Options, rate: float | None) -> Status:
    """Put a snapshot into words. `rate` is the number of sets evaluated per second, if known."""
    nothing = state == "done" and not snapshot.best
    return {
        "state": "Nothing found" if nothing else _STATES[state],
        "is_busy": state == "running",
        "proof": _proof(snapshot, options),
        "work": _work(snapshot, rate),
        "share": float(snapshot.done),
        "progress": _proved(snapshot.certified_alpha),
    }


def _proved(alpha: float) -> str:
    if alpha >= 1:
        return "Proved exact"
    return f"α = {at_least(alpha)} proved" if float(at_least(alpha)) else "Nothing proved"


def with_forecast(words: Status, forecast: Forecast, pace: float | None) -> Status:
    """Add the share of the work that is done and the time left, if those are known."""
    if words["share"] or not (left := work_left(forecast)):
        return words
    # The forecast is for full speed. At a pace there is no room for the α as well.
    progress = f"{words['progress']} · {left}" if pace is None else f"{left} at full speed"
    return words | {"share": forecast.share_done, "progress": progress}


def while_testing(words: Status, test: SignificanceProgress, *, is_running: bool) -> Status:
    """Add that "Test the search" is at work. Unless the search runs too, the bar follows it."""
    shuffles = f"{test['done']} of {test['total']} shuffles"
    words = words | {"work": f"Testing the search against chance: {shuffles}. Pause ends that."}
    if is_running:
        return words
    share = test["done"] / test["total"]
    return words | {"state": "Testing", "is_busy": True, "share": share, "progress": shuffles}


def _proof(snapshot: Snapshot, options: Options) -> str:
    is_limited = options.max_size is not None or options.given or not options.padded
    a_set = "set that the options allow" if is_limited else "set"
    ceiling = max(snapshot.kth_score, snapshot.highest_bound, 0.0)
    limit = f"{float(at_most(ceiling)):.2%}"
    if snapshot.done and snapshot.certified_alpha >= 1:
        if not snapshot.best:
            return f"Proved: no {a_set} scores above 0"
        return f"Proved exact: no other {a_set} explains over {limit}"
    proved = at_least(snapshot.certified_alpha)
    if ceiling < 1:
        return f"No other {a_set} explains over {limit} (α = {proved} proved)"
    if float(proved) > 0:  # No set can explain over 100 %, and that alone proves some α.
        return f"α = {proved} proved, as no set can explain over 100%"
    return "Nothing proved" if snapshot.done else "Nothing proved yet"


def finished_message(snapshot: Snapshot, options: Options, *, goes_on: bool) -> str:
    """Say why a search has ended without proving its list exact, and how it can go on."""
    if options.strategy == "beam":
        return "Beam search is a heuristic. The fast strategy can prove the best."
    way_on = "the search goes on" if goes_on else "press Run"
    return f"The guarantee α = {snapshot.alpha:g} is met. To prove more, raise it, and {way_on}."


def _work(snapshot: Snapshot, rate: float | None) -> str:
    stats = snapshot.stats
    if not (stats.expanded or snapshot.best):
        return ""
    if snapshot.done and snapshot.certified_alpha >= 1:
        return f"{count(stats.evaluated)} sets evaluated"
    for_now = " for now" if snapshot.parked else ""
    speed = "" if rate is None else f", {count(rate)} a second"
    return (
        f"{count(stats.evaluated)} sets evaluated{speed}"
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
        return "under 0.1%"
    if 0.9999 < fraction < 1:
        return "over 99.99%"
    digits = 2 if fraction > 0.99 else 1
    return f"{math.floor(fraction * 10 ** (digits + 2) + 1e-9) / 10**digits:g}%"


def error_text(error: Exception) -> str:
    """Return an error as a user should read it."""
    text = str(error) if isinstance(error, DoraError) else f"{type(error).__name__}: {error}"
    return shortened(text, 1000)


def queue_caption(snapshot: Snapshot, sampled: bool) -> str:
    """Say what waits in the queue."""
    if not snapshot.open + snapshot.parked:
        return "Empty: no set waits to be extended."
    about = "About " if sampled and snapshot.open else ""
    return f"{about}{count(snapshot.open)} to extend, {count(snapshot.parked)} put off."


def step_caption(step: Step, passed_over: tuple[Hashable, ...] | None) -> str:
    """Say which node a step expanded, and why if that was not the first in the queue."""
    extended = f"Extended {_node_name(step.node)} by one column at a time."
    if passed_over is None:
        return extended
    return f"A closer look lowered the bound of {_node_name(passed_over)}. {extended}"


def _node_name(labels: tuple[Hashable, ...]) -> str:
    return brief_name(labels) if labels else "the empty set"
