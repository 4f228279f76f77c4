"""The options that say which columns to code and how, and what a row stands for."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

from dora_nb._base.errors import DoraError, suggest
from dora_nb._base.options import Declared, option
from dora_nb._data.counts import NOT_COUNTS
from dora_nb._data.measures import MEASURES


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
        None, "column", "whole numbers: each row stands for that many cases", defines=True, since=3
    )
    exposure: Any = option(
        None,
        "column",
        "years insured, population or the like: explain the target's rate",
        defines=True,
        since=4,
    )
    duration: Any = option(
        None,
        "column",
        "how long each row was watched; the target says if an event ended that",
        defines=True,
        since=4,
    )
    event: Any = option(
        None,
        "word",
        "with a duration, the target's value that is the event (default: true, or the larger)",
        defines=True,
        since=4,
    )
    horizon: Any = option(
        None,
        "number",
        "with a duration, the time by which the event's chance is told (default: the median)",
        defines=True,
        since=4,
    )
    weights: Any = option(None, "column", "survey weights", defines=True, since=4)


#: The options that name columns which describe the rows, and so are neither inputs nor targets.
ROW_OPTIONS = ("unit", "order", "counts", *MEASURES)
#: Those, and the two that say how a duration is read.
ROW_AND_EVENT_OPTIONS = (*ROW_OPTIONS, "event", "horizon")

# What other libraries call our options, and when to use ours.
_WEIGHTS = ("sample_weight", "sample_weights", "weight", "weights")
_OTHER_NAMES = {
    "weights": (
        (*_WEIGHTS, "pweight", "survey_weights"),
        "If they are survey weights, name their column in {}.",
    ),
    "counts": (
        (*_WEIGHTS, "freq_weights", "fweight"),
        "If each row stands for a whole number of cases, name that column in {}.",
    ),
    "exposure": (
        ("offset", "var_weights", "population", "person_years"),
        "For a rate, name the column of exposures in {}, and not that of their logarithms.",
    ),
    "given": (
        ("treatment", "treatment_col", "arm", "variant", "control", "controls", "covariates"),
        "To compare the values of a treatment, or to allow for a column, name it in {}.",
    ),
    "unit": (
        ("groups", "group", "cluster", "clusters", "entity", "subject", "id", "psu"),
        "If several rows are one person, shop or machine, name that column in {}.",
    ),
    "order": (
        ("time", "date", "timestamp", "order_by", "sort_by"),
        "If the rows follow each other in time, name the column of times in {}.",
    ),
    "duration": (
        ("time", "duration_col", "event_col", "time_col", "censor", "censored", "follow_up"),
        "If rows were watched until an event, name the column of those times in {}, and make "
        "the column that says whether it came the target.",
    ),
}


def advice_on(name: str, choices: Collection[str], spelling: str = "{}=") -> str:
    """Return the way to our options that another library calls `name`, or "" if there is none."""
    sentences = [
        advice.format(spelling.format(ours))
        for ours, (theirs, advice) in _OTHER_NAMES.items()
        if name in theirs and ours in choices
    ]
    return " ".join([*sentences, f"{NOT_COUNTS}."] if name in _WEIGHTS and sentences else sentences)


def refuse_unknown(unknown: Collection[str], function: Callable[..., object]) -> None:
    """Raise if a function was given keywords besides its own."""
    for name in unknown:
        raise unknown_option(name, list(function.__kwdefaults__ or ()))


def unknown_option(name: str, choices: Collection[str]) -> DoraError:
    """Return the error for an option that does not exist, with the way to the one meant."""
    advice = advice_on(name, choices) or suggest(name, choices)
    return DoraError(f"There is no option {name!r}. {advice}")
