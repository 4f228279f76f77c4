"""The records that readings consist of. A `ColumnSet` is a sorted tuple of column numbers."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Literal, NamedTuple

ColumnSet = tuple[int, ...]
Fate = Literal["open", "parked", "pruned", "leaf"]


@dataclass(frozen=True)
class Stats:
    """The work a search has done.

    Attributes
    ----------
    evaluated
        Sets scored or bounded, the empty set included.
    expanded
        Nodes whose children were evaluated.
    max_depth
        Columns in the largest set that an expansion evaluated.
    seconds
        Wall-clock time spent searching, pauses left out.
    """

    evaluated: int = 0
    expanded: int = 0
    max_depth: int = 0
    seconds: float = 0.0


class Scored(NamedTuple):
    """A set with its reliable score."""

    columns: ColumnSet
    score: float


@dataclass(frozen=True)
class Child:
    """A set that an expansion evaluated.

    Attributes
    ----------
    columns, score
        The set and its reliable score.
    bound
        Nothing below it scores more.
    fate, reason
        ``"open"`` (it will be expanded), ``"parked"`` (only if α rises), ``"pruned"`` (never) or
        ``"leaf"`` (nothing is below it), and why, in words.
    """

    columns: tuple[Hashable, ...]
    score: float
    bound: float
    fate: Fate
    reason: str


@dataclass(frozen=True)
class Snapshot:
    """A consistent reading of a search, which may be running.

    No set outside `best` scores above ``max(kth_score, highest_bound)``. `ruled_out` is the
    share of all sets that need no more attention at the present α, from 0 to 1. No set of up to
    `certified_size` columns that is left out of `best` belongs there.
    """

    best: tuple[Scored, ...]
    kth_score: float
    highest_bound: float
    alpha: float
    certified_alpha: float
    certified_size: int
    done: bool
    stats: Stats
    open: int
    parked: int
    ruled_out: float


class QueueCell(NamedTuple):
    """The nodes of one depth whose bound lies in [low, high)."""

    depth: int
    low: float
    high: float
    open: int
    parked: int


class QueueNode(NamedTuple):
    """One node of the frontier."""

    columns: ColumnSet
    bound: float
    parked: bool


@dataclass(frozen=True)
class QueueView:
    """The frontier in a bounded size: counts by depth and bound, and the highest nodes.

    When `sampled`, the counts are scaled up from an even sample of a large frontier.
    """

    cells: tuple[QueueCell, ...]
    top: tuple[QueueNode, ...]
    sampled: bool


def without(columns: ColumnSet, *gone: int) -> ColumnSet:
    """Return `columns` without those that are `gone`, in the same order."""
    left_out = set(gone)
    return tuple(column for column in columns if column not in left_out)
