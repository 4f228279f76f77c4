"""What the engine asks of a strategy."""

from abc import ABC, abstractmethod
from collections.abc import Callable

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
