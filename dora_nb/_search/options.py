"""The options of a search. `Search` documents each at more length."""

from dataclasses import dataclass
from functools import partial
from typing import Any

from dora_nb._base.checks import one_of, share, switch, whole, whole_or_none
from dora_nb._base.options import Declared, option

STRATEGIES = ("fast", "paper", "beam")
MAX_K = 100_000


@dataclass(frozen=True)
class Options(Declared):
    """What to search for, and with what means."""

    k: int = option(10, "count", "how many sets", partial(whole, low=1, high=MAX_K), defines=True)
    alpha: float = option(
        1.0,
        "number",
        "in (0, 1]: lower is faster, and proves only that so many times the score of any set "
        "left out is at most the k-th score",
        partial(share, hint="1 is the exact search."),
    )
    strategy: str = option(
        "fast",
        "word",
        "fast, paper, or the heuristic beam",
        partial(one_of, choices=STRATEGIES),
        defines=True,
    )
    beam_width: int = option(
        5, "count", "for beam; 1 is greedy", partial(whole, low=1), defines=True
    )
    max_size: int | None = option(
        None, "count", "the most columns in a set", partial(whole_or_none, low=1), defines=True
    )
    redundant: bool = option(
        False, "switch", "also list sets with a column that adds nothing", switch, defines=True
    )
    threads: int | None = option(
        None, "count", "all usable cores unless given", partial(whole_or_none, low=1, high=4096)
    )
    memory: int = option(
        2**30,
        "bytes",
        "the budget of the queue",
        lambda name, value: whole(f"{name} (in bytes)", value, 1),
    )

    def defining(self) -> dict[str, Any]:
        """Return the values that decide which sets are the answer."""
        names = [name for name, known in self.declared().items() if known.defines]
        if self.strategy != "beam":
            names.remove("beam_width")
        return {name: getattr(self, name) for name in names}
