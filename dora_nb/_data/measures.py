"""The options ``exposure``, ``duration`` and ``weights``: a number that each row comes with."""

import dataclasses
import datetime
import math
from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.errors import DoraError, suggest
from dora_nb._base.wording import counted
from dora_nb._data import exact
from dora_nb._data.column import Column
from dora_nb._data.description import ColumnDescription, describe
from dora_nb._data.levels import plain_text, plain_values
from dora_nb._data.origin import with_origin
from dora_nb._data.texts import as_ordered, format_of
from dora_nb._data.values import Values, rank_values

#: A column of time spans is measured in days.
SECONDS_PER_DAY = 86_400.0

#: The three options, and what to call one value of each.
MEASURES = {"exposure": "exposure", "duration": "duration", "weights": "weight"}
# The pairs of options that do not go together, and why.
_CLASHES = {
    (
        "exposure",
        "duration",
    ): "Name the duration if a row can have one event, and else the exposure",
    ("exposure", "counts"): "Give each row the total of its cases' exposures instead",
    ("weights", "counts"): "A weight belongs to one respondent, so give each a row",
    ("duration", "order"): "If the date of entry may matter, leave it among the inputs",
}


class Measure(NamedTuple):
    """A column, and its number in each of a table's rows. All are finite, and none is below 0."""

    description: ColumnDescription
    numbers: Floats

    @property
    def label(self) -> Hashable:
        return self.description.label


@dataclasses.dataclass(frozen=True, eq=False)
class Measures:
    """The columns that the three options name, and the target that goes with the first two.

    Attributes
    ----------
    named
        By the name of its option, each column that was named.
    outcomes
        With an exposure, the target's own numbers. With a duration, 1 for an event, and else 0.
    classes, horizon
        With a duration: the target's other value and its event, and the time by which the chance
        of the event is told.
    left_out
        The number of rows that were left out because their exposure or weight is 0.
    """

    named: Mapping[str, Measure] = dataclasses.field(default_factory=dict)
    outcomes: Floats | None = None
    classes: tuple[Any, ...] = ()
    horizon: float = 0.0
    left_out: int = 0

    def numbers(self, option: str) -> Floats | None:
        """Return each row's exposure, duration or weight, if that option was named."""
        return self.named[option].numbers if option in self.named else None

    def in_rows(self, rows: Ints) -> Self:
        named = {
            name: each._replace(numbers=each.numbers[rows]) for name, each in self.named.items()
        }
        outcomes = None if self.outcomes is None else self.outcomes[rows]
        return dataclasses.replace(self, named=named, outcomes=outcomes)


def refuse_clashes(given: Mapping[str, object], n_targets: int) -> None:
    """Raise if some options, of which those that were not named are None, do not go together."""
    for (one, other), advice in _CLASHES.items():
        if given[one] is not None and given[other] is not None:
            raise DoraError(f"{one} and {other} cannot be used together. {advice}.")
    for name in ("event", "horizon"):
        if given[name] is not None and given["duration"] is None:
            raise DoraError(
                f"{name} needs duration: the column of times for which rows were watched."
            )
    for name in ("exposure", "duration"):
        if given[name] is not None and n_targets > 1:
            raise DoraError(f"With {name}, the target must be one column, not {n_targets}.")


def as_horizon(name: str, value: Any) -> float | None:
    """Check the option ``horizon``. A time span becomes its number of days."""
    if isinstance(value, datetime.timedelta | np.timedelta64):
        value = pd.Timedelta(value).total_seconds() / SECONDS_PER_DAY
    if value is None:
        return None
    is_number = isinstance(value, int | float | np.integer | np.floating)
    if not is_number or isinstance(value, bool) or not 0 < value < math.inf:
        raise DoraError(f"{name} must be a duration above 0; got {value!r}.")
    return float(value)


def read_measure(option: str, label: Hashable, series: "pd.Series[Any]", facts: Any) -> Measure:
    """Check the column that an option names. `facts` say how its file was read."""
    noun, values = MEASURES[option], rank_values(label, series)
    format = format_of(label, series) if values.kind == "category" else ""
    values = _as_numbers(label, values)
    if values.missing:
        raise DoraError(
            f"The {noun} {label!r} is missing in {counted(values.missing, 'row')}. Fill those in, "
            "or drop those rows."
        )
    if values.kind != "number" and (values.kind != "duration" or option == "weights"):
        held = "text" if values.kind == "category" else f"{values.kind}s"
        advice = " Subtract each row's start from its end." if values.kind == "date" else ""
        raise DoraError(
            f"{option} must name a column of numbers, but {label!r} holds {held}.{advice}"
        )
    numbers = exact.nearest_floats(values.distinct)
    if numbers[0] < 0 or np.isinf(numbers[-1]):
        wrong = values.distinct[0 if numbers[0] < 0 else -1]
        advice = " Give the exposure itself, not its logarithm." if option == "exposure" else ""
        raise DoraError(
            f"The {noun} {label!r} holds {wrong}, but each must be finite, and 0 or more.{advice}"
        )
    if not numbers[-1]:
        raise DoraError(f"The {noun} {label!r} is 0 in every row. Choose another.")
    without_rows = Column(label, values.ranks[:0], 0, tuple, values.kind)
    unit = SECONDS_PER_DAY if values.kind == "duration" else 1.0
    return Measure(describe(with_origin(without_rows, facts, format)), numbers[values.ranks] / unit)


def with_target(
    named: Mapping[str, Measure], label: Hashable, target: Values, event: Any, horizon: float | None
) -> tuple[Measures, NDArray[np.bool_]]:
    """Return the measures of the rows that count, and which rows those are."""
    is_kept = np.ones(len(target.ranks), np.bool_)
    if not named:
        return Measures(), is_kept
    for name in named.keys() - {"duration"}:
        is_kept &= named[name].numbers > 0
    outcomes, classes = None, tuple[Any, ...]()
    if "exposure" in named:
        outcomes = _totals(label, target, named["exposure"])
    elif "duration" in named:
        outcomes, classes = _events(label, target, event)
    left_out = len(is_kept) - int(is_kept.sum())
    measures = Measures(named, outcomes, classes, left_out=left_out).in_rows(
        np.flatnonzero(is_kept)
    )
    if measures.outcomes is not None and not measures.outcomes.any():
        raise DoraError(
            f"The target {label!r} has no {'event' if classes else 'value above 0'} in any row "
            "that counts, so there is nothing to explain. Choose a target that varies."
        )
    if classes:
        horizon = _checked_horizon(horizon, measures, target.counts)
        measures = dataclasses.replace(measures, horizon=horizon)
    return measures, is_kept


def _totals(label: Hashable, target: Values, exposure: Measure) -> Floats:
    """Return each row's count or amount, for a target that goes with an exposure."""
    target = _as_numbers(label, target)
    if target.kind not in ("number", "boolean") or target.missing:
        raise DoraError(
            f"With exposure, the target must be a count or an amount, and {label!r} is neither. "
            "For an event that ends the time for which a row was watched, use duration."
        )
    distinct = np.array([float(each) for each in target.distinct])
    if distinct[0] < 0 or np.isinf(distinct[-1]):
        wrong = target.distinct[0 if distinct[0] < 0 else -1]
        raise DoraError(
            f"With exposure, the target must be finite, and 0 or more, but {label!r} holds {wrong}."
        )
    numbers: Floats = distinct[target.ranks]
    if wrong_rows := int(np.count_nonzero(numbers[exposure.numbers == 0])):
        raise DoraError(
            f"In {counted(wrong_rows, 'row')}, the exposure {exposure.label!r} is 0 but {label!r} "
            "is not, which makes the rate infinite. Correct the exposure, or drop those rows."
        )
    return numbers


def _events(label: Hashable, target: Values, event: Any) -> tuple[Floats, tuple[Any, ...]]:
    """Return 1 for each row that ended with the event; and the two values, the event last."""
    classes = list(plain_values(target.distinct, target.zone))
    if len(classes) != 2:
        raise DoraError(
            f"With duration, the target must have two values, which say whether the event ended "
            f"the time, but {label!r} has {len(classes):,}. Make it a column such as "
            f"data[{label!r}] == {classes[-1]!r}."
        )
    texts = [plain_text(each) for each in classes]
    if event is None and target.kind not in ("boolean", "number"):
        raise DoraError(
            f"Say which value of {label!r} is the event: event={classes[0]!r} or "
            f"event={classes[1]!r}."
        )
    if event is None:
        code = 1
    elif np.ndim(event) == 0 and event is not pd.NA and event in classes:
        code = classes.index(event)
    elif plain_text(event) in texts:  # As it is typed on the command line.
        code = texts.index(plain_text(event))
    else:
        raise DoraError(f"The target {label!r} has no value {event!r}. {suggest(event, classes)}")
    return (target.ranks == code).astype(np.float64), (classes[1 - code], classes[code])


def _checked_horizon(horizon: float | None, measures: Measures, counts: Ints | None) -> float:
    """Return the horizon, or else the median duration. The rows must show the chance by then."""
    label, numbers = measures.named["duration"].label, measures.named["duration"].numbers
    assert measures.outcomes is not None
    what = f"The horizon of {horizon or 0:g}"
    if horizon is None:
        ends = np.quantile(
            np.array([numbers, -numbers]), 0.5, 1, weights=counts, method="inverted_cdf"
        )
        horizon = float(ends[0] / 2 - ends[1] / 2)
        what = f"The median of {label!r}, {horizon:g},"
    first, last = numbers[measures.outcomes > 0].min(), numbers.max()
    if not first <= horizon <= last:
        where = "before the first event" if horizon < first else f"beyond the longest {label!r}"
        raise DoraError(f"{what} is {where}. Give a horizon from {first:g} to {last:g}.")
    return horizon


def _as_numbers(label: Hashable, values: Values) -> Values:
    """Read labels as numbers or times, if that is what they spell."""
    if values.kind != "category" or not len(values.distinct):
        return values
    try:
        return as_ordered(label, values.with_encodable_text())
    except DoraError:
        return values
