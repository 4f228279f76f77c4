"""Columns that a finding derives from a table's own: parts of dates, and one-hot categories."""

import dataclasses
import itertools
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Literal, get_args

import numpy as np
import pandas as pd

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.wording import one_line
from dora_nb._data import exact
from dora_nb._data.column import Column
from dora_nb._data.levels import MISSING, made_distinct

DatePart = Literal["weekday", "month", "hour"]
DATE_PARTS: tuple[DatePart, ...] = get_args(DatePart)
#: The values of each part. They are English on every machine, since files hold them.
PART_VALUES: dict[str, tuple[str, ...]] = {
    "weekday": ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"),
    "month": (
        *("January", "February", "March", "April", "May", "June", "July", "August"),
        *("September", "October", "November", "December"),
    ),
    "hour": tuple(map(str, range(24))),
}
#: The seconds after which each part comes round again.
PART_PERIODS = {"weekday": 7 * 86_400, "month": 365 * 86_400, "hour": 86_400}
#: The value of a one-hot category in a row where none of its columns is set.
NONE_SET = "none of these"

_SEPARATOR = re.compile(r"[\s_.:=\[/-]+")
# Columns that leave some rows unset are a category only if chance would set two in this many rows.
_EXPECTED_OVERLAPS = 4.0


@dataclasses.dataclass(frozen=True, eq=False)
class Derived:
    """The label of a derived column. `part` is that of a date, or None for a one-hot category."""

    name: str
    sources: tuple[Column, ...]
    part: DatePart | None = None

    def __str__(self) -> str:
        return self.name


def part_numbers(seconds: Floats, zone: str | None, part: str) -> Ints:
    """Return the place in `PART_VALUES` of each of some dates, by the clock of their zone."""
    times = pd.DatetimeIndex(exact.values_of(np.floor(seconds), "date"))
    if zone is not None:
        times = times.tz_localize("UTC").tz_convert(exact.in_zone(pd.Timestamp(0), zone).tz)
    numbers = {"weekday": lambda: times.day_of_week, "month": lambda: times.month - 1}
    return np.asarray(numbers[part]() if part in numbers else times.hour)


def date_part(date: Column, seconds: Floats, ranks: Ints, part: DatePart) -> Column:
    """Return a part of a date, given its distinct values and each row's rank among those."""
    used, code_of_rank = np.unique(part_numbers(seconds, date.zone, part), return_inverse=True)
    codes = np.append(code_of_rank, len(used)).astype(np.int32)[ranks]
    label = Derived(f"{part} of {one_line(date.label)}", (date,), part)
    column = _category(label, codes, [PART_VALUES[part][place] for place in used], date.missing)
    return dataclasses.replace(column, has_ordered_labels=part == "hour")


def one_hot_categories(columns: Sequence[Column]) -> Iterator[Column]:
    """Yield the category for each set of columns of 0 and 1 of which no row has two set.

    Their names must share a beginning, or else they must stand side by side and cover all rows.
    """
    flags = [column for column in columns if _is_flag(column)]
    by_stem = defaultdict(list)
    for flag in flags:
        for match in _SEPARATOR.finditer(str(flag.label)):
            by_stem[str(flag.label)[: match.start()], match.end()].append(flag)
    taken: set[Column] = set()
    for (stem, end), members in sorted(by_stem.items(), key=lambda each: each[0][1]):
        if stem and members[1:] and taken.isdisjoint(members) and _are_one_category(members):
            taken.update(members)
            values = [str(each.label)[end:].removesuffix("]") for each in members]
            yield _one_hot(stem, members, values)
    for run in _covering_runs([flag for flag in flags if flag not in taken]):
        values = [str(each.label) for each in run]
        yield _one_hot(" / ".join([*values[:3], *["…"] * (len(values) > 3)]), run, values)


def _is_flag(column: Column) -> bool:
    if column.arity != 2 or column.missing or column.method != "none":
        return False
    return column.kind == "boolean" or (column.kind == "number" and column.levels == ("0", "1"))


def _are_one_category(members: Sequence[Column]) -> bool:
    sizes, total = np.array([each.sizes[1] for each in members], float), members[0].n_cases
    if sizes.sum() > total or sum(each.codes for each in members).max() > 1:  # type: ignore[union-attr]
        return False
    overlaps = (sizes.sum() ** 2 - sizes @ sizes) / (2 * total)
    return bool(sizes.sum() == total or overlaps >= _EXPECTED_OVERLAPS)


def _covering_runs(flags: Sequence[Column]) -> Iterator[Sequence[Column]]:
    """Yield the runs of neighbouring flags of which each row has exactly one set."""
    totals = list(itertools.accumulate((int(flag.sizes[1]) for flag in flags), initial=0))
    stop_at, start = {total: place for place, total in enumerate(totals)}, 0
    while start < len(flags):
        stop = stop_at.get(totals[start] + flags[0].n_cases)
        if stop is not None and stop - start > 2 and _are_one_category(flags[start:stop]):
            yield flags[start:stop]
            start = stop
        else:
            start += 1


def _one_hot(name: str, members: Sequence[Column], values: list[str]) -> Column:
    """Its codes are the places of the members, and then one for rows that have none set."""
    codes = np.full(len(members[0].codes), len(members), np.int32)
    for code, member in enumerate(members):
        codes[member.codes == 1] = code
    values = [*map(one_line, values), *[NONE_SET] * int(codes.max() == len(members))]
    return _category(Derived(one_line(name), tuple(members)), codes, list(made_distinct(values)), 0)


def _category(label: Derived, codes: Ints, values: list[str], missing: int) -> Column:
    names = (*values, *[MISSING] * (missing > 0))
    return Column(
        label,
        codes.astype(np.int32, copy=False),
        len(names),
        partial(tuple, names),
        distinct=len(values),
        missing=missing,
        categories=partial(list, values),
        counts=label.sources[0].counts,
    )
