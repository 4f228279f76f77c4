"""What the engine asks of a strategy."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

from dora_nb._search.records import Child
from dora_nb._search.sets import Node
from dora_nb._search.state import State

#: Returns the node that was expanded, and what became of each child. It is a function because only
#: `steps()` needs the words. It reads the state, so it must be called before the search moves on.
Explanation = Callable[[], tuple[Node, list[Child]]]


class Strategy(ABC):
    """A way to move a `State` forward. Each keeps the invariant that `State` describes."""

    def __init__(self, state: State) -> None:
        self.state = state

    @property
    def done(self) -> bool:
        """Whether there is nothing to do at the present α."""
        return not self.state.has_open

    @abstractmethod
    def expand(self) -> Explanation | None:
        """Expand one node, or return None if the search is done."""

    def get_ready(self, seconds: float, stop: Callable[[], bool] | None) -> float:
        """Wait for a cluster's workers, and return what is left of `seconds`."""
        return seconds

    def recover(self) -> None:
        """Make ready to go on after an exception, wherever it came."""
        with self.state.lock:
            self.state.recall()
            self.state.frontier.recount()

    def run(self, expansions: int, stop: Callable[[], bool]) -> None:
        """Go on until done, until `expansions` have been made, or until `stop()`."""
        for _ in range(expansions):
            if stop() or self.expand() is None:
                return


class Trial(NamedTuple):
    """What searching below a node would leave open or parked, and what it would cost."""

    left: list[Node]
    expanded: int
    work: int


class Provable(Strategy):
    """A strategy that can prove any α, with the means to forecast how long that takes.

    Attributes
    ----------
    dives
        Whether it derives a node from its parent, for less work than a trial needs.
    """

    dives: bool

    @property
    @abstractmethod
    def work(self) -> int:
        """A count of the work done, in units of about a nanosecond. Only its growth matters."""

    @property
    @abstractmethod
    def trial_work(self) -> int:
        """About the work of trying out one node."""

    def threads(self) -> int:
        """Count the threads that would work at once. On a cluster, this may ask the scheduler."""
        return 1

    @abstractmethod
    def try_out(self, node: Node, alpha: float, max_work: int = 0) -> Trial:
        """Expand a node or, with `max_work`, dive below it. The state stays as it is."""
