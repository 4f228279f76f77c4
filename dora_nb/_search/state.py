"""All that a search knows, whichever strategy drives it."""

import copy
import threading
from collections.abc import Iterable
from dataclasses import replace

from dora_nb._data import CodedTable
from dora_nb._search.frontier import Frontier
from dora_nb._search.options import Options
from dora_nb._search.problem import Problem, searched
from dora_nb._search.records import Child, ColumnSet, Fate
from dora_nb._search.sets import Node, positions
from dora_nb._search.top import Found, Top

NO_TAIL = "no column that could help is left to add"
AT_MAX_SIZE = "it has the largest size allowed"
REDUNDANT = "one of its columns adds nothing: the groups are the same without it"


def as_redundant(child: Child) -> Child:
    """Return a child's description with the fate of a set that has a redundant column."""
    return replace(child, fate="pruned", reason=REDUNDANT)


class State:
    """The top-k, the frontier, α and the counters. Hold `lock` to read or change several.

    Whenever the lock is free, also after an exception, every eligible set has been offered to the
    top-k, or cannot enter it, or lies below a node of the frontier whose bound covers it. That is
    what makes the certified α true, and a checkpoint whole, at any moment. See "α, and what is
    proved" in docs/method.md.

    Attributes
    ----------
    given, candidates
        The table's numbers of the given columns, and of all columns that sets are made of. Bit i
        of a mask stands for ``candidates[i]``.
    root
        The node of the given columns, with all others in its tail.
    certified_size
        No set of up to this many columns has yet to enter the top-k.
    """

    def __init__(self, table: CodedTable, options: Options) -> None:
        self.table, self.options = table, options
        self.given = table.numbers(options.given or [])
        self.candidates = searched(table, self.given)
        self.problem = problem = Problem.of(table, self.given)
        self.lock = threading.RLock()
        self.alpha = options.alpha
        self.max_size = min(options.max_size or problem.n_columns, problem.n_columns)
        self.root = Node(1.0, problem.given, problem.everything ^ problem.given)
        self.top = Top(options.k)
        self.frontier = Frontier(self.root, self.max_size, options.memory)
        self.certified_size = len(self.given)
        if self.given:
            self.top.offer([Found(problem.given, *problem.scores([problem.given]))])
        self.evaluated, self.expanded, self.max_depth = 1, 0, 0

    @property
    def floor(self) -> float:
        """The bound above which a node is open: α·bound exceeds the k-th score, or ties with it."""
        return self.floor_at(self.alpha)

    def floor_at(self, alpha: float) -> float:
        """Return the floor that another α would set."""
        return self.top.cutoff / alpha if self.top.kth_score else self.top.cutoff

    @property
    def certified_alpha(self) -> float:
        """The highest α that is proved."""
        with self.lock:
            highest = self.frontier.highest_bound
            return 1.0 if highest <= self.top.cutoff else min(1.0, self.top.kth_score / highest)

    @property
    def has_open(self) -> bool:
        """Whether α asks for more work."""
        with self.lock:
            return self.frontier.highest_bound > self.floor

    def restarted(self, options: Options) -> "State":
        """Return a separate state at α = 1 that begins at the root, with this one's top-k."""
        twin = copy.copy(self)
        twin.options, twin.lock, twin.alpha = options, threading.RLock(), 1.0
        twin.top = copy.copy(self.top)
        twin.frontier = Frontier(self.root, self.max_size, options.memory)
        twin.evaluated, twin.expanded, twin.max_depth = 1, 0, 0
        return twin

    def take(self, most: int = 1, floor: float = 0.0) -> list[Node]:
        """Borrow up to `most` open nodes whose bound exceeds `floor`, until `settle` is called."""
        with self.lock:
            self.frontier.unfold(self.floor)
            return self.frontier.take(max(floor, self.floor), most)

    def settle(self, loan: list[Node], left: Iterable[Node], found: Iterable[Found] = ()) -> None:
        """End a loan: offer the sets `found` below its nodes, and keep what is `left` of them."""
        with self.lock:
            self.top.offer(found)
            self.frontier.settle(loan, left, self.top.cutoff, self.floor)
            # A node stands only for sets larger than its own. Of folded nodes, no size is known.
            if self.frontier.folded <= self.top.cutoff:
                self.certify(self.frontier.smallest)

    def offer(self, found: Iterable[Found]) -> None:
        """Offer sets that were found outside any loan, and drop the nodes that they rule out."""
        self.settle([], [], found)

    def certify(self, size: int) -> None:
        """Note that no set of up to `size` columns is still to enter the top-k."""
        self.certified_size = max(self.certified_size, size)

    def recall(self) -> None:
        """Take back all borrowed nodes as they were."""
        with self.lock:
            self.frontier.recall(self.top.cutoff, self.floor)

    def count(self, evaluated: int, expanded: int, depth: int) -> None:
        """Add to the counters."""
        with self.lock:
            self.evaluated += evaluated
            self.expanded += expanded
            self.max_depth = max(self.max_depth, depth)

    def rejects_redundant(self, members: int) -> bool:
        """Tell whether the `redundant` option leaves out this set, and so all its supersets."""
        return not self.options.lists_redundant and self.problem.is_redundant(members)

    def rejects_padded(self, found: Found) -> bool:
        """Tell whether the `padded` option leaves out this set. Its supersets may be listed."""
        return not self.options.padded and self.problem.is_padded(*found)

    def columns(self, members: int) -> ColumnSet:
        """Return a mask as the table's column numbers."""
        return tuple(self.candidates[position] for position in positions(members))

    def describe(self, child: Node, score: float, bound_name: str) -> Child:
        """Say what becomes of a child under the present k-th score and α."""
        bound = f"its {bound_name} bound, {child.bound:z.4f},"
        kth = f"the k-th score, {self.top.kth_score:.4f}"
        fate: Fate
        if child.members.bit_count() == self.options.max_size:
            fate, reason = "leaf", AT_MAX_SIZE
        elif not child.tail:
            fate, reason = "leaf", NO_TAIL
        elif child.bound <= self.top.cutoff:
            fate, reason = "pruned", f"{bound} does not beat {kth}"
        elif child.bound <= self.floor:
            fate, reason = "parked", f"{bound} times α = {self.alpha:g} does not beat {kth}"
        else:
            fate, reason = "open", f"{bound} leaves room to beat {kth}"
        return Child(
            self.table.labels(self.columns(child.members)), score, child.bound, fate, reason
        )
