"""A search as facts and arrays, and back. Every later release must read what this writes."""

import dataclasses
import math
import threading
import time
import warnings
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from dora_nb._data import CodedTable
from dora_nb._errors import DoraError, DoraWarning
from dora_nb._search import archive
from dora_nb._search.engine import Engine
from dora_nb._search.history import MOST_MOMENTS, Moment
from dora_nb._search.options import Options
from dora_nb._search.sets import Node, from_bytes, to_bytes
from dora_nb._search.top import Found

# The options that decide which sets are the answer. The others may change on resuming.
_DEFINING = ("k", "strategy", "beam_width", "max_size", "redundant")
_COUNTERS = ("evaluated", "expanded", "max_depth")
_TABLE = "table_"


class Saved(NamedTuple):
    """A checkpoint's contents, checked."""

    path: Path
    table: CodedTable
    options: Options
    best: list[tuple[int, float]]
    nodes: list[Node]
    folded: float
    counters: tuple[int, ...]
    seconds: float
    moments: list[Moment]


def save(path: Path, table: CodedTable, engine: Engine) -> None:
    """Write a search, which may be running."""
    state = engine.state
    with state.lock:
        best, nodes, cutoff = list(state.top.sets), state.frontier.nodes(), state.top.cutoff
        options = {name: getattr(state.options, name) for name in (*_DEFINING, "memory")}
        facts = {
            "options": {**options, "alpha": state.alpha},
            "candidates": list(state.candidates),
            "folded": state.frontier.folded,
            "seconds": engine.elapsed(),
            **{name: getattr(state, name) for name in _COUNTERS},
        }
    live, width = [node for node in nodes if node.bound > cutoff], state.problem.mask_bytes
    facts["table"], table_arrays = table.to_arrays()
    arrays = {
        "best_sets": to_bytes((found.members for found in best), width),
        "best_scores": np.array([found.score for found in best], np.float64),
        "node_sets": to_bytes((node.members for node in live), width),
        "node_tails": to_bytes((node.tail for node in live), width),
        "node_bounds": np.array([node.bound for node in live], np.float64),
        "history": np.array(engine.history(), np.float64).reshape(-1, len(Moment._fields)),
        **{_TABLE + name: array for name, array in table_arrays.items()},
    }
    archive.write(path, facts, arrays)


def load(path: Path) -> Saved:
    """Read a checkpoint, and check every size and index in it."""
    facts, arrays = archive.read(path)
    try:
        return _parse(path, facts, arrays)
    except (ArithmeticError, LookupError, TypeError, ValueError) as error:
        reason = f"{error} is missing" if isinstance(error, KeyError) else str(error).rstrip(".")
        raise archive.damaged(path, reason) from error


def refuse_other_search(saved: Saved, table: CodedTable, options: Options) -> None:
    """Raise unless a checkpoint was made for this table and these options."""
    differences = [
        f"{name}={getattr(saved.options, name)!r}, not {getattr(options, name)!r}"
        for name in _DEFINING
        if getattr(saved.options, name) != getattr(options, name)
        and (name != "beam_width" or options.strategy == "beam")
    ]
    if saved.table.fingerprint() != table.fingerprint():
        differences.append("other data (its rows, columns, target or binning differ)")
    if differences:
        raise DoraError(
            f"The checkpoint {str(saved.path)!r} was made with {'; '.join(differences)}. It is "
            "left untouched. Choose another path, or go on with it through Search.load()."
        )


def restore(saved: Saved, engine: Engine) -> None:
    """Put a checkpoint's state into a new engine. The scores are computed again."""
    state = engine.state
    for members, stored in saved.best:
        (score,) = state.problem.scores([members])
        if not abs(score - stored) < 1e-8:
            raise archive.damaged(saved.path, "a score does not match the table")
        state.top.offer(Found(members, score))
    state.frontier.clear()
    state.frontier.capacity = max(state.frontier.capacity, len(saved.nodes))
    state.frontier.add(saved.nodes, state.top.cutoff, state.floor)
    state.frontier.folded = saved.folded
    state.evaluated, state.expanded, state.max_depth = saved.counters
    engine.seconds, engine.past.moments = saved.seconds, saved.moments


@dataclasses.dataclass
class Keeper:
    """Saves one search to one path from time to time."""

    path: Path
    seconds: float
    table: CodedTable
    engine: Engine
    _due: float = 0.0
    _lock: threading.Lock = dataclasses.field(default_factory=threading.Lock)

    def save(self) -> None:
        """Save now. The next save is put off so that saving takes at most a tenth of the time."""
        with self._lock:
            start = time.monotonic()
            try:
                save(self.path, self.table, self.engine)
            finally:
                self._due = start + max(self.seconds, 10 * (time.monotonic() - start))

    def keep(self, *, now: bool = False) -> None:
        """Save if it is time. A failure only warns, so that it costs the search nothing."""
        if now or time.monotonic() >= self._due:
            try:
                self.save()
            except DoraError as error:
                warnings.warn(str(error), DoraWarning, stacklevel=2)


def _parse(path: Path, facts: Any, arrays: archive.Arrays) -> Saved:
    table_arrays = {n.removeprefix(_TABLE): a for n, a in arrays.items() if n.startswith(_TABLE)}
    table = CodedTable.from_arrays(facts["table"], table_arrays)
    options = Options(**{name: facts["options"][name] for name in (*_DEFINING, "memory", "alpha")})
    _check(facts["candidates"] == list(table.candidates), "its candidates")
    n_columns = len(table.candidates)
    max_size = min(options.max_size or n_columns, n_columns)

    def numbers(name: str, *columns: int) -> Any:
        array = arrays[name]
        fits = array.dtype.kind == "f" and array.ndim > 0 and array.shape[1:] == columns
        _check(fits and np.isfinite(array).all() and (array >= 0).all(), name)
        return array.tolist()

    def masks(name: str, count: int) -> list[int]:
        array = arrays[name]
        _check(array.dtype == np.uint8 and array.shape == (count, n_columns // 8 + 1), name)
        found = from_bytes(array)
        _check(not any(mask >> n_columns for mask in found), name)
        return found

    scores, bounds = numbers("best_scores"), numbers("node_bounds")
    best = list(zip(masks("best_sets", len(scores)), scores, strict=True))
    _check(len(dict(best)) == len(best) <= options.k, "the number of best sets")
    _check(all(0 < members.bit_count() <= max_size for members, _ in best), "a best set")
    nodes = list(map(Node, bounds, *(masks(n, len(bounds)) for n in ("node_sets", "node_tails"))))
    for node in nodes:
        roomy = node.members.bit_count() < max_size
        _check(roomy and node.tail and not node.members & node.tail and node.bound <= 1, "a node")
    counters = tuple(facts[name] for name in _COUNTERS)
    _check(all(type(count) is int and 0 <= count < 2**62 for count in counters), "a counter")
    folded, seconds = float(facts["folded"]), float(facts["seconds"])
    _check(0 <= folded <= 1 and (n_columns or not folded), "the folded bound")
    _check(0 <= seconds < math.inf, "its time")
    moments = [
        Moment(row[0], int(row[1]), row[2], row[3], row[4], row[5], int(row[6]), int(row[7]))
        for row in numbers("history", len(Moment._fields))[-MOST_MOMENTS:]
    ]
    return Saved(path, table, options, best, nodes, folded, counters, seconds, moments)


def _check(holds: object, what: str) -> None:
    if not holds:
        raise ValueError(f"something is wrong with {what}")
