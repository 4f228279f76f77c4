"""A coded table as JSON and plain arrays, for checkpoints. Every later release must read this.

With c columns (the inputs, the target's, then any unit and any order), s of them binned against
the target, and n rows:

========  ===========  ===============================================================
array     shape        holds
========  ===========  ===============================================================
rows      (n,)         the position of each row in the table as given
counts    (n,)         how many cases each row stands for, unless all are 1 (format 4)
exposure  (n,)         each row's exposure, if one was named (format 4)
duration  (n,)         its duration, likewise
weights   (n,)         its weight, likewise
outcomes  (n,)         with an exposure the target's numbers; with a duration, 1 for an event
codes     (c, n)       the codes, in the narrowest unsigned type
levels    (bytes,)     UTF-8 JSON: a list of level names for each column
ranks     (s, n)       each row's rank among its column's distinct values
points    (values,)    those values as floats, column after column; times in seconds
exact<i>  (values,)    those of column i in their own dtype, if floats do not suffice
========  ===========  ===============================================================

Older releases ignore facts and arrays that they do not know. So a file may lack those that were
added later: ``file``, ``format``, ``spells``, ``ordered_labels``, ``exact``, ``exact<i>``,
``decimal_mark``, ``missing_cells``, ``filled_elsewhere``, ``categories`` (a category's values,
where they are not its levels' names), ``likely_counts`` and ``likely_weights``.

The arguments ``unit``, ``order`` and ``counts`` are written only if they were named, which takes
format 3. That format has no array ``counts``: it holds each row as often as it counts, and such
copies are joined when it is read. ``exposure``, ``duration``, ``event``, ``horizon`` and
``weights``, and with them the fact ``measures``, take format 4 in the same way.
"""

import dataclasses
import decimal
import json
from collections.abc import Hashable, Mapping
from functools import partial
from typing import Any, NamedTuple, get_args

import numpy as np
from numpy.typing import NDArray

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.errors import DoraError
from dora_nb._base.positions import Positions
from dora_nb._base.wording import encodable
from dora_nb._data import exact
from dora_nb._data.baseline import AGAINST_BASELINE
from dora_nb._data.coding import join
from dora_nb._data.column import Codes, Column, Kind, Scale, are_dense
from dora_nb._data.counts import MAX_TOTAL, unless_all_one
from dora_nb._data.description import ColumnDescription
from dora_nb._data.labels import from_json, to_json
from dora_nb._data.levels import made_distinct
from dora_nb._data.measures import MEASURES, Measure, Measures, refuse_clashes
from dora_nb._data.options import ROW_AND_EVENT_OPTIONS, CodingOptions
from dora_nb._io.limits import check_shape

_ARGUMENTS = {"target", *CodingOptions.declared()}
_FACTS = {"arity": int, "kind": str, "method": str, "distinct": int, "missing": int}
_OPTIONAL_TEXTS = ("format", "spells", "decimal_mark")
# Dates and durations are within this many seconds of 0, or microseconds could not count them.
_MOST_SECONDS = 9e12


class Stored(NamedTuple):
    """The fields of a coded table that outlive the process."""

    inputs: tuple[Column, ...]
    target_parts: tuple[Column, ...]
    target: Column
    rows: NDArray[np.intp]
    rows_given: int
    arguments: dict[str, Any]
    source: str | None
    file: str
    unit: Column | None
    order: Column | None
    likely_counts: Hashable | None
    likely_weights: Hashable | None
    counts: Ints | None
    measures: Measures


def pack(table: Stored) -> tuple[dict[str, Any], dict[str, NDArray[Any]]]:
    """Return JSON-safe facts and the arrays listed above."""
    named = [column for column in (table.unit, table.order) if column is not None]
    columns = (*table.inputs, *table.target_parts, *named)
    arguments = {
        name: value
        for name, value in table.arguments.items()
        if name not in ROW_AND_EVENT_OPTIONS or value is not None
    }
    scales = [column.scale for column in columns if column.scale is not None]
    meta = {
        "rows_given": table.rows_given,
        "targets": len(table.target_parts),
        "arguments": to_json(arguments),
        "source": table.source,
        "file": table.file,
        "likely_counts": table.likely_counts,
        "likely_weights": table.likely_weights,
        "columns": [
            {
                "label": to_json(column.label),
                **{name: getattr(column, name) for name in (*_FACTS, *_OPTIONAL_TEXTS)},
                "cuts": to_json(list(column.cuts)),
                "zone": column.zone,
                "filled_elsewhere": column.is_filled_elsewhere,
                "missing_cells": list(column.missing_cells),
                "categories": _categories(column),
                "ordered_labels": column.has_ordered_labels,
                "exact": column.needs_exact_values,
                "supervised": column.scale is not None,
            }
            for column in columns
        ],
    }
    if measures := table.measures.named:
        meta["measures"] = {
            "columns": {name: each.description.to_json() for name, each in measures.items()},
            "classes": to_json(list(table.measures.classes)),
            "horizon": table.measures.horizon,
            "left_out": table.measures.left_out,
        }
    n = len(table.rows)
    levels = json.dumps([column.levels for column in columns]).encode()
    exact_values = {
        f"exact{index}": values.astype(np.bytes_) if values.dtype == object else values
        for index, column in enumerate(columns)
        if column.scale is not None and column.needs_exact_values
        if (values := column.sorted_values) is not None
    }
    return meta, {
        **exact_values,
        **measure_arrays(table.measures),
        **({} if table.counts is None else {"counts": table.counts.astype(np.uint64)}),
        "rows": table.rows.astype(np.uint32 if table.rows[-1] >= 2**16 else np.uint16),
        "codes": _stack([column.codes for column in columns], n),
        "levels": np.frombuffer(levels, dtype=np.uint8),
        "ranks": _stack([scale.ranks for scale in scales], n),
        "points": np.concatenate([np.empty(0), *(scale.points for scale in scales)]),
    }


def measure_arrays(measures: Measures) -> dict[str, Floats]:
    """Return the arrays of the measures, by their names in the file."""
    arrays = {name: each.numbers for name, each in measures.named.items()}
    return arrays if measures.outcomes is None else arrays | {"outcomes": measures.outcomes}


def unpack(meta: Any, arrays: Mapping[str, NDArray[Any]]) -> Stored:
    """Undo `pack`. Every type, shape and index is checked, as the file may be damaged."""
    try:
        return _unpack(meta, arrays)
    except (
        ArithmeticError,
        AttributeError,
        LookupError,
        RecursionError,
        TypeError,
        ValueError,
    ) as e:
        raise DoraError(
            f"The saved table is damaged ({type(e).__name__}: {e}). Start again from the data."
        ) from e


def _categories(column: Column) -> Any:
    """Return a category's values as JSON, or None if the names of its levels are those values."""
    if column.categories is None:
        return None
    values = column.categories()
    if tuple(values) == column.levels[: len(values)]:
        return None
    try:
        encoded = to_json(values)
        from_json(encoded)
    except (ArithmeticError, TypeError, ValueError):
        return None  # A value that cannot be read back must not spoil the file. Its name remains.
    return encoded


def _stack(rows: list[Codes], n: int) -> NDArray[Any]:
    """Return arrays of n codes as the rows of one, in the narrowest unsigned type."""
    dtype = np.min_scalar_type(max((int(row.max()) for row in rows), default=0))
    stacked = np.empty((len(rows), n), dtype=dtype)
    for index, row in enumerate(rows):
        stacked[index] = row
    return stacked


def _unpack(meta: Any, arrays: Mapping[str, NDArray[Any]]) -> Stored:
    facts, given, targets = meta["columns"], meta["rows_given"], meta["targets"]
    arguments = CodingOptions().values() | from_json(meta["arguments"])
    named = [name for name in ("unit", "order") if arguments[name] is not None]
    n_inputs = len(facts) - len(named) - targets
    _check(type(given) is int and type(targets) is int and targets > 0 < n_inputs, "counts")
    n = len(arrays["rows"])
    rows = _array(arrays, "rows", "u", (n,)).astype(np.intp)
    _check(1 < n <= given and rows[0] >= 0, "rows")
    if arguments["counts"] is None:
        check_shape(given, len(facts))
        _check((np.diff(rows) > 0).all() and rows[-1] < given, "rows")
    else:
        _check(given <= MAX_TOTAL and (np.diff(rows) >= 0).all(), "rows")
    sizes = [fact["distinct"] for fact in facts if fact["supervised"]]
    codes = _array(arrays, "codes", "u", (len(facts), n))
    all_ranks = _array(arrays, "ranks", "u", (len(sizes), n))
    counts: Ints | None = None
    if "counts" in arrays:
        counts = _array(arrays, "counts", "u", (n,)).astype(np.int64)
        is_named = arguments["counts"] is not None
        _check(is_named and counts.min() > 0 and counts.sum(dtype=float) <= given, "counts")
    elif arguments["counts"] is not None:
        firsts, counts = _runs_of_copies([rows, *codes, *all_ranks])
        rows, codes, all_ranks = rows[firsts], codes[:, firsts], all_ranks[:, firsts]
    ranks, n_cases = iter(all_ranks), n if counts is None else int(counts.sum())
    points = _array(arrays, "points", "f", (sum(sizes),)).astype(np.float64)
    points_by_column = iter(np.split(points, np.cumsum(sizes, dtype=np.intp)))
    levels = json.loads(_array(arrays, "levels", "u", (len(arrays["levels"]),)).tobytes())

    columns = []
    for index, (fact, row, names) in enumerate(zip(facts, codes, levels, strict=True)):
        _check_facts(fact, names, n_cases)
        column = _column(fact, row, names, counts)
        if fact["supervised"]:
            exact_values = arrays[f"exact{index}"] if column.needs_exact_values else None
            column = _with_scale(column, next(ranks), next(points_by_column), exact_values)
        columns.append(column)
    inputs, parts = tuple(columns[:n_inputs]), tuple(columns[n_inputs : n_inputs + targets])
    Positions(column.label for column in (*inputs, *parts))  # Labels must be hashable and distinct.
    by_option = dict(zip(named, columns[n_inputs + targets :], strict=True))
    unit, order = by_option.get("unit"), by_option.get("order")
    _check(order is None or (order.is_ordered and not order.missing), "order")
    _check(isinstance(arguments["unit"], list | None), "unit")
    target, source, file = join(parts), meta["source"], _text(meta, "file")
    _check(not target.is_constant, "target")
    _check(arguments.keys() == _ARGUMENTS and isinstance(source, str | None), "arguments")
    suspects = meta.get("likely_counts"), meta.get("likely_weights")
    _check(all(isinstance(label, str | None) for label in suspects), "likely counts")
    measures = _measures(meta, arrays, arguments, n)
    _check(measures.left_out <= given - n_cases, "number of rows left out")
    named_columns = unit, order, *suspects, counts, measures
    return Stored(inputs, parts, target, rows, given, arguments, source, file, *named_columns)


def _measures(
    meta: Any, arrays: Mapping[str, NDArray[Any]], arguments: dict[str, Any], n: int
) -> Measures:
    def numbers(name: str) -> Floats:
        found = _array(arrays, name, "f", (n,)).astype(np.float64)
        is_enough = found.min() > 0 if name in ("exposure", "weights") else found.max() > 0
        _check(np.isfinite(found).all() and found.min() >= 0 and is_enough, name)
        return found

    names = [name for name in MEASURES if arguments[name] is not None]
    if not names:
        return Measures()
    refuse_clashes(arguments, meta["targets"])
    facts = meta["measures"]
    named = {
        name: Measure(ColumnDescription.from_json(facts["columns"][name]), numbers(name))
        for name in names
    }
    outcomes = None if names == ["weights"] else numbers("outcomes")
    classes, horizon = tuple(from_json(facts["classes"])), float(facts["horizon"])
    _check(len(set(classes)) == len(classes) == 2 * ("duration" in named), "classes")
    if outcomes is not None and classes:
        _check(np.isin(outcomes, (0, 1)).all(), "events")
        _check(named["duration"].numbers[outcomes > 0].min() <= horizon, "horizon")
    _check(type(facts["left_out"]) is int and facts["left_out"] >= 0, "number of rows left out")
    return Measures(named, outcomes, classes, horizon, facts["left_out"])


def _runs_of_copies(lines: list[NDArray[Any]]) -> tuple[Ints, Ints | None]:
    """Return the first row and the length of each run of rows that agree in all these arrays."""
    is_first = np.zeros(len(lines[0]), np.bool_)
    is_first[0] = True
    for line in lines:
        is_first[1:] |= line[1:] != line[:-1]
    firsts = np.flatnonzero(is_first)
    return firsts, unless_all_one(np.diff(firsts, append=len(is_first)).astype(np.int64))


def _column(fact: Any, codes: NDArray[Any], names: list[str], counts: Ints | None) -> Column:
    cuts = tuple(from_json(fact["cuts"]))
    largest = np.inf if fact["kind"] == "number" else _MOST_SECONDS
    _check(all(type(cut) is float and abs(cut) <= largest for cut in cuts), "cuts")
    if fact["method"] not in ("none", AGAINST_BASELINE):
        _check(len(cuts) + 1 + (fact["missing"] > 0) == fact["arity"], "number of cuts")
    column = Column(
        from_json(fact["label"]),
        _dense(codes, fact["arity"]),
        name_levels=partial(made_distinct, [encodable(name) for name in names]),
        cuts=cuts,
        zone=fact["zone"],
        write_cuts=partial(_cuts_in_names, names[: len(cuts)]),
        has_ordered_labels=fact.get("ordered_labels") is True,
        needs_exact_values=fact.get("exact") is True,
        counts=counts,
        is_filled_elsewhere=fact.get("filled_elsewhere") is True,
        missing_cells=tuple(map(str, fact.get("missing_cells", ()))),
        **{name: fact[name] for name in _FACTS},
        **{name: _text(fact, name) for name in _OPTIONAL_TEXTS},
    )
    if (encoded := fact.get("categories")) is not None:
        values = tuple(from_json(encoded))
        hash(values)  # Raises if one is a list or a dict.
        _check(len(values) == column.arity - (column.missing > 0), "number of categories")
        column = dataclasses.replace(column, categories=partial(list, values))
    for text in column.cut_texts:
        exact.parse_value(text, column.kind, column.zone)  # Raises if a bin's name is damaged.
    return column


def _with_scale(
    column: Column, ranks: NDArray[Any], points: Floats, values: NDArray[Any] | None
) -> Column:
    """Give a column that was binned against the target what it needs to be binned again."""
    _check(len(points) and not np.isnan(points).any(), "values")
    _check((points[1:] >= points[:-1]).all(), "order of values")
    if values is None:
        points = exact.without_ties(points)  # Older releases let close values share a point.
        values = exact.values_of(points, column.kind)
    else:
        dtype_kinds = {"number": "iufS", "date": "M", "duration": "m"}[column.kind]
        _check(values.dtype.kind in dtype_kinds and values.shape == points.shape, "exact values")
        if values.dtype.kind == "S":
            values = np.array([decimal.Decimal(text.decode()) for text in values])
        _check((values[1:] > values[:-1]).all(), "order of exact values")
        _check((exact.points_of(values) == points).all(), "exact values")
    scale = Scale(_dense(ranks, column.distinct + (column.missing > 0)), points, column.counts)
    return dataclasses.replace(column, scale=scale, kept_values=values)


def _cuts_in_names(bin_names: list[str]) -> tuple[str, ...]:
    """Return the upper end of each bin, from names such as "≤ 2.5" and "(2.5, 7]"."""
    unnumbered = (name.partition(" #")[0] for name in bin_names)
    return tuple(name.removeprefix("≤ ").rpartition(", ")[2].rstrip("]") for name in unnumbered)


def _text(facts: Any, name: str) -> Any:
    _check(type(text := facts.get(name, "")) is str, name)
    return text


def _check_facts(fact: Any, names: Any, n: int) -> None:
    _check(all(type(fact[name]) is cls for name, cls in _FACTS.items()), "column facts")
    _check(fact["kind"] in get_args(Kind) and isinstance(fact["zone"], str | None), "column type")
    _check(0 <= fact["distinct"] <= n and 0 <= fact["missing"] <= n, "column counts")
    _check(isinstance(names, list) and all(type(name) is str for name in names), "level names")
    _check(len(set(names)) == len(names) == fact["arity"], "number of levels")


def _array(
    arrays: Mapping[str, NDArray[Any]], name: str, kind: str, shape: tuple[int, ...]
) -> NDArray[Any]:
    array = arrays[name]
    _check(array.dtype.kind == kind and array.shape == shape, f"type or shape of {name}")
    return array


def _dense(codes: NDArray[Any], arity: int) -> Codes:
    _check(are_dense(codes, arity), "codes")
    return codes.astype(np.int32)


def _check(holds: object, what: str) -> None:
    if not holds:
        raise ValueError(f"wrong {what}")
