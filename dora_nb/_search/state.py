"""All that a search knows, whichever strategy drives it."""

import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from dora_nb._data import CodedTable
from dora_nb._search.frontier import Frontier
from dora_nb._search.options import Options
from dora_nb._search.problem import Problem, code_candidates
from dora_nb._search.records import Child, ColumnSet, Fate
from dora_nb._search.sets import Node, positions
from dora_nb._search.top import Found, Top

NO_TAIL = "no column that could help is left to add"
AT_MAX_SIZE = "it has the largest size allowed"
REDUNDANT = "one of its columns adds nothing: the groups are the same without it"


class State:
    """The top-k, the frontier, α and the counters. Hold `lock` to read or change several.

    Whenever the lock is free, every eligible set has been offered to the top-k, or cannot enter
    it, or lies below a node of the frontier whose bound covers it. That is what makes the
    certified α true, and a checkpoint whole, at any moment.
    """

    def __init__(self, table: CodedTable, options: Options) -> None:
        self.table, self.options = table, options
        self.problem = problem = Problem(code_candidates(table))
        self.lock = threading.RLock()
        self.alpha = options.alpha
        self.max_size = min(options.max_size or problem.n_columns, problem.n_columns)
        self.top = Top(options.k)
        self.frontier = Frontier(problem.n_columns, self.max_size, options.memory)
        if problem.n_columns:
            self.frontier.add([Node(1.0, 0, problem.everything)], 0.0, 0.0)
        self.evaluated, self.expanded, self.max_depth = 1, 0, 0

    @property
    def floor(self) -> float:
        """The bound above which a node is open: α·bound exceeds the k-th score, or ties with it."""
        return self.top.cutoff / self.alpha if self.top.kth_score else self.top.cutoff

    @property
    def has_open(self) -> bool:
        """Whether α asks for more work."""
        with self.lock:
            return self.frontier.highest_bound > self.floor

    def take(self, most: int = 1, floor: float = 0.0) -> list[Node]:
        """Borrow the next open nodes whose bound exceeds `floor`."""
        with self.lock:
            self.frontier.unfold(self.floor)
            return self.frontier.take(max(floor, self.floor), most)

    def settle(self, loan: list[Node], left: Iterable[Node], found: Iterable[Found] = ()) -> None:
        """Replace borrowed nodes by what was found below them and what is left of them."""
        with self.lock:
            for each in found:
                self.top.offer(each)
            self.frontier.settle(loan, left, self.top.cutoff, self.floor)

    @contextmanager
    def guarding(self, loan: list[Node]) -> Iterator[None]:
        """Give borrowed nodes back as they are if the work on them fails."""
        try:
            yield
        except BaseException:
            self.settle(loan, loan)
            raise

    def count(self, evaluated: int, expanded: int, depth: int) -> None:
        """Add to the counters."""
        with self.lock:
            self.evaluated += evaluated
            self.expanded += expanded
            self.max_depth = max(self.max_depth, depth)

    def excludes(self, members: int) -> bool:
        """Tell whether the `redundant` option leaves out this set, and so all its supersets."""
        return not self.options.redundant and self.problem.is_redundant(members)

    def columns(self, members: int) -> ColumnSet:
        """Return a mask as the table's column numbers."""
        return tuple(self.table.candidates[position] for position in positions(members))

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
