"""The options that say which columns to code and how, and what a row stands for."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

from dora_nb._base.errors import DoraError, suggest
from dora_nb._base.options import Declared, option
from dora_nb._data.counts import NOT_COUNTS


@dataclass(frozen=True)
class CodingOptions(Declared):
    """`prepare` checks these against the table's labels."""

    include: Any = option(None, "columns", "search only these")
    exclude: Any = option(None, "columns", "leave these out")
    binning: Any = option(
        "auto",
        "binning",
        "for numeric columns: auto, mdl, quantile, uniform, none, quantile:BINS, uniform:BINS or, "
        "for one column, cut points as in age=18,65; may be repeated",
    )
    categorical: Any = option(None, "columns", "columns whose numbers are labels, the target too")
    unit: Any = option(
        None,
        "columns",
        "rows that agree on these are one person, shop or machine",
        defines=True,
        since=3,
    )
    order: Any = option(
        None, "column", "puts the rows, or each unit's rows, in time", defines=True, since=3
    )
    counts: Any = option(
        None, "column", "whole numbers: each row stands for so many", defines=True, since=3
    )


#: The options that name columns which describe the rows, and so are neither inputs nor targets.
ROW_OPTIONS = ("unit", "order", "counts")

# What other libraries call those options.
_OTHER_NAMES = {
    "counts": ("sample_weight", "sample_weights", "weight", "weights", "freq_weights", "fweight"),
    "unit": ("groups", "group", "cluster", "clusters", "entity", "subject", "id"),
    "order": ("time", "date", "timestamp", "order_by", "sort_by"),
}
_ADVICE = {
    "counts": "If each row stands for a whole number of cases, name that column in {}. "
    f"{NOT_COUNTS}.",
    "unit": "If several rows are one person, shop or machine, name that column in {}.",
    "order": "If the rows follow each other in time, name the column of times in {}.",
}


def advice_on(name: str, choices: Collection[str], spelling: str = "{}=") -> str:
    """Return the way to our option that another library calls `name`, or "" if there is none."""
    for ours, theirs in _OTHER_NAMES.items():
        if name in theirs and ours in choices:
            return _ADVICE[ours].format(spelling.format(ours))
    return ""


def refuse_unknown(unknown: Collection[str], function: Callable[..., object]) -> None:
    """Raise if a function was given keywords besides its own."""
    for name in unknown:
        raise unknown_option(name, list(function.__kwdefaults__ or ()))


def unknown_option(name: str, choices: Collection[str]) -> DoraError:
    """Return the error for an option that does not exist, with the way to the one meant."""
    advice = advice_on(name, choices) or suggest(name, choices)
    return DoraError(f"There is no option {name!r}. {advice}")
