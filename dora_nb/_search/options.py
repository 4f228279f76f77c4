"""The options of a search. `Search` documents each at more length."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from dora_nb._base.checks import one_of, share, switch, whole, whole_or_none
from dora_nb._base.errors import DoraError
from dora_nb._base.options import Declared, option
from dora_nb._data import CodedTable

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
    given: Any = option(None, "columns", "columns that every set holds", defines=True, since=2)
    padded: bool = option(
        True,
        "switch",
        "also list sets that score as much without one of their columns",
        switch,
        defines=True,
        since=2,
    )

    @property
    def lists_redundant(self) -> bool:
        """A redundant set is padded too, so both options must allow it."""
        return self.redundant and self.padded

    def defining(self) -> dict[str, Any]:
        """Return the values that decide which sets are the answer."""
        names = [name for name, known in self.declared().items() if known.defines]
        if self.strategy != "beam":
            names.remove("beam_width")
        return {name: getattr(self, name) for name in names}


_FOR_TOTALS = (
    " To compare single totals, give each a row with the event and one without, and name their"
    " sizes in counts."
)


def with_given(options: Options, table: CodedTable) -> Options:
    """Check `given` against a table, and write it as a list in the table's order, or None."""
    numbers = () if options.given is None else table.numbers(options.given)
    for column in (table.inputs[number] for number in numbers):
        if column.is_identifier:
            advice = _FOR_TOTALS if "exposure" in table.measures.named else ""
            raise DoraError(
                f"Column {column.label!r} cannot be given: it has a value of its own in every "
                f"row, so no set that holds it does better than chance.{advice}"
            )
    if options.max_size is not None and len(numbers) > options.max_size:
        raise DoraError(
            f"The {len(numbers)} given columns count toward max_size={options.max_size}. Raise it."
        )
    return replace(options, given=list(table.labels(numbers)) or None)
