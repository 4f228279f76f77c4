"""What the engine asks of a strategy."""

from abc import ABC, abstractmethod
from collections.abc import Callable

from dora_nb._search.records import Child
from dora_nb._search.sets import Node
from dora_nb._search.state import State

#: Gives the node expanded, and what became of its children. Call it before the search moves on.
Account = Callable[[], tuple[Node, list[Child]]]


class Strategy(ABC):
    """A way to move a `State` forward."""

    def __init__(self, state: State) -> None:
        self.state = state

    @property
    def done(self) -> bool:
        """Whether there is nothing to do at the present α."""
        return not self.state.has_open

    @abstractmethod
    def expand(self) -> Account | None:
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
