"""A table's inputs as the model takes them: with the parts of dates, and one-hot sets joined."""

import dataclasses
from collections.abc import Iterator

import numpy as np

from dora_nb._data import CodedTable, Column, exact
from dora_nb._data.decoding import scale_of
from dora_nb._data.derived import DATE_PARTS, PART_PERIODS, date_part, one_hot_categories
from dora_nb._search.records import ColumnSet, without

# A part is a candidate if the dates span this number of its periods. Else it only follows the date.
_PERIODS = 1.5


def with_derived_inputs(table: CodedTable, given: ColumnSet) -> CodedTable:
    """Return a table with derived inputs after its own. Those that they replace are passed over."""
    own = [table.inputs[number] for number in without(table.candidates, *given)]
    derived, idle = list(one_hot_categories(own)), list[Column]()
    for category in derived:
        idle += category.label.sources  # type: ignore[attr-defined]
    for date in (*table.inputs, table.order):
        if date is not None and date.kind == "date" and date.distinct > 1:
            for part, is_candidate in _parts(table, date):
                derived.append(part)
                idle += [] if is_candidate else [part]
    if not derived:
        return table
    inputs, is_idle = (*table.inputs, *derived), set(idle).__contains__
    passed_over = (*table.passed_over, *(n for n, each in enumerate(inputs) if is_idle(each)))
    return dataclasses.replace(table, inputs=inputs, passed_over=passed_over)


def _parts(table: CodedTable, date: Column) -> Iterator[tuple[Column, bool]]:
    """Yield each part of a date, and whether it is a candidate. A loaded search may have none."""
    if date.method == "none":
        values = table.description(date).typed_values()
        seconds, ranks = np.array([exact.as_float(value) for value in values]), date.codes
    elif (scale := scale_of(table, date)) is not None:
        seconds, ranks = scale.points, scale.ranks
    else:
        return
    for part in DATE_PARTS:
        column = date_part(date, seconds, ranks, part)
        comes_round = np.ptp(seconds) >= _PERIODS * PART_PERIODS[part]
        # With hardly more dates than parts, such as each New Year's Day, a part only names dates.
        yield column, bool(comes_round and len(seconds) >= 2 * column.distinct > 2)
