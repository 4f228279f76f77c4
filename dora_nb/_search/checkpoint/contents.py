"""Turn a search into the JSON facts and the arrays of a checkpoint, and back."""

import math
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from dora_nb._base.errors import DoraError
from dora_nb._data import CodedTable
from dora_nb._data.labels import from_json, to_json
from dora_nb._data.options import ROW_AND_EVENT_OPTIONS, CodingOptions
from dora_nb._search.checkpoint import archive
from dora_nb._search.checkpoint.locking import locked
from dora_nb._search.history import MOST_MOMENTS, Moment
from dora_nb._search.options import Options, with_given
from dora_nb._search.problem import Problem, searched
from dora_nb._search.sets import Node, from_bytes, to_bytes
from dora_nb._search.top import Found

_COUNTERS = ("evaluated", "expanded", "max_depth")
_TABLE = "table_"
# The first format that holds a count for each row. Format 3 repeated the rows.
_FORMAT_WITH_COUNTS = 4


class Saved(NamedTuple):
    """All that a search needs to go on.

    Attributes
    ----------
    table, options
        The question.
    best
        The best sets so far.
    nodes
        The frontier: the nodes that may still lead to a better set.
    folded
        The highest bound among the nodes that were dropped to save memory, and are to be found
        again from the root; 0 if there are none.
    certified_size
        The size up to which the best sets are proved.
    counters
        The sets evaluated, the nodes expanded, and the greatest depth reached.
    seconds, moments
        The time spent searching, and the rows of `Search.history`.
    """

    table: CodedTable
    options: Options
    best: list[Found]
    nodes: list[Node]
    folded: float
    certified_size: int
    counters: tuple[int, ...]
    seconds: float
    moments: list[Moment]


def save(path: Path, saved: Saved) -> None:
    """Write a checkpoint, in place of any that is there."""
    with locked(path):
        write(path, saved)


def write(path: Path, saved: Saved) -> bytes:
    """Write a checkpoint and return its header. The caller holds the file's lock.

    It gets the oldest format that knows all the options in use. An older release then opens what
    it can go on with, and refuses what it would misread.
    """
    declared, changed = Options.declared(), saved.options.changed()
    formats = [declared[name].since for name in changed]
    formats += [CodingOptions.declared()[name].since for name in saved.table.row_options]
    if saved.table.counts is not None:
        formats.append(_FORMAT_WITH_COUNTS)
    version = max(formats, default=1)
    options = {
        name: value if isinstance(value, float) else to_json(value)
        for name, value in saved.options.values().items()
        if declared[name].since <= version and name != "threads"
    }
    candidates = searched(saved.table, saved.table.numbers(saved.options.given or []))
    table_facts, table_arrays = saved.table.to_arrays()
    facts = {
        "options": options,
        "candidates": candidates,
        "folded": saved.folded,
        "certified_size": saved.certified_size,
        "seconds": saved.seconds,
        **dict(zip(_COUNTERS, saved.counters, strict=True)),
        "table": table_facts,
    }
    width = len(candidates) // 8 + 1
    arrays = {
        "best_sets": to_bytes((found.members for found in saved.best), width),
        "best_scores": np.array([found.score for found in saved.best], np.float64),
        "node_sets": to_bytes((node.members for node in saved.nodes), width),
        "node_tails": to_bytes((node.tail for node in saved.nodes), width),
        "node_bounds": np.array([node.bound for node in saved.nodes], np.float64),
        "history": np.array(saved.moments, np.float64).reshape(-1, len(Moment._fields)),
        **{_TABLE + name: array for name, array in table_arrays.items()},
    }
    return archive.write(path, facts, arrays, version)


def load(path: Path) -> Saved:
    """Read a checkpoint, and check every size and index in it."""
    facts, arrays = archive.read(path)
    try:
        return _parse(facts, arrays)
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
        reason = f"{error} is missing" if isinstance(error, KeyError) else str(error).rstrip(".")
        raise archive.damaged(path, reason) from error


def refuse_other_search(path: Path, saved: Saved, table: CodedTable, options: Options) -> None:
    """Raise unless a checkpoint was made for this table and these options."""
    stored = saved.options.values()
    differences = [
        f"{name}={stored[name]!r}, not {value!r}"
        for name, value in options.defining().items()
        if stored[name] != value
    ]
    for name in ROW_AND_EVENT_OPTIONS:
        was, now = saved.table.arguments.get(name), table.arguments.get(name)
        if to_json(was) != to_json(now):
            differences.append(f"{name}={was!r}, not {now!r}")
    if saved.table.fingerprint() != table.fingerprint():
        differences.append("other data (its rows, columns, target, binning, units or times differ)")
    if differences:
        raise DoraError(
            f"The checkpoint {str(path)!r} was made with {'; '.join(differences)}. It is "
            "left untouched. Choose another path, or go on with it through Search.load()."
        )


def _parse(facts: Any, arrays: archive.Arrays) -> Saved:
    table_arrays = {n.removeprefix(_TABLE): a for n, a in arrays.items() if n.startswith(_TABLE)}
    table = CodedTable.from_arrays(facts["table"], table_arrays)
    options = Options(**{name: from_json(value) for name, value in facts["options"].items()})
    given = table.numbers(with_given(options, table).given or [])
    _check(facts["candidates"] == list(searched(table, given)), "its candidates")
    problem = Problem.of(table, given)
    n_columns = problem.n_columns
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
    best = list(map(Found, masks("best_sets", len(scores)), scores))
    _check(len(dict(best)) == len(best) <= options.k, "the number of best sets")
    _check(all(0 < members.bit_count() <= max_size for members, _ in best), "a best set")
    best = _rescored(problem, best)
    node_sets, node_tails = masks("node_sets", len(bounds)), masks("node_tails", len(bounds))
    nodes = list(map(Node, bounds, node_sets, node_tails))
    for node in nodes:
        can_grow = node.members.bit_count() < max_size and node.tail
        _check(can_grow and not node.members & node.tail and node.bound <= 1, "a node")
    held = [found.members for found in best] + [node.members for node in nodes]
    _check(all(members & problem.given == problem.given for members in held), "the given columns")
    size = facts.get("certified_size", 0)
    _check(type(size) is int and 0 <= size <= max_size, "the certified size")
    counters = tuple(facts[name] for name in _COUNTERS)
    _check(all(type(count) is int and 0 <= count < 2**62 for count in counters), "a counter")
    folded, seconds = float(facts["folded"]), float(facts["seconds"])
    _check(0 <= folded <= 1 and (n_columns or not folded), "the folded bound")
    _check(0 <= seconds < math.inf, "its time")
    moments = [
        Moment(row[0], int(row[1]), row[2], row[3], row[4], row[5], int(row[6]), int(row[7]))
        for row in numbers("history", len(Moment._fields))[-MOST_MOMENTS:]
    ]
    return Saved(table, options, best, nodes, folded, size, counters, seconds, moments)


def _rescored(problem: Problem, best: list[Found]) -> list[Found]:
    """Compute the scores again, since their last bits may differ between machines."""
    again = [Found(members, problem.scores([members])[0]) for members, _ in best]
    if any(not abs(new.score - old.score) < 1e-8 for new, old in zip(again, best, strict=True)):
        raise ValueError("a score does not match the table")
    return again


def _check(holds: object, what: str) -> None:
    if not holds:
        raise ValueError(f"something is wrong with {what}")
