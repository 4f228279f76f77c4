"""A coded table as JSON and plain arrays, for checkpoints. Every later release must read this.

With c columns (the inputs, then the target's), s of them binned against the target, and n rows:

========  ===========  ===============================================================
array     shape        holds
========  ===========  ===============================================================
rows      (n,)         the position of each row in the table as given
codes     (c, n)       the codes, in the narrowest unsigned type
levels    (bytes,)     UTF-8 JSON: a list of level names for each column
ranks     (s, n)       each row's rank among its column's distinct values
points    (values,)    those distinct values, column after column
========  ===========  ===============================================================
"""

import json
from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple, get_args

import numpy as np
from numpy.typing import NDArray

from dora_nb._base.errors import DoraError
from dora_nb._base.positions import Positions
from dora_nb._data.coding import join
from dora_nb._data.column import Codes, Column, Kind, Scale
from dora_nb._data.labels import from_json, to_json
from dora_nb._data.options import CodingOptions
from dora_nb._io.limits import check_shape

_ARGUMENTS = {"target", *CodingOptions.declared()}
_FACTS = {"arity": int, "kind": str, "method": str, "distinct": int, "missing": int}
_LATER_FACTS = ("format", "spells")  # Like "file", they may be absent; older releases ignore them.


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


def pack(table: Stored) -> tuple[dict[str, Any], dict[str, NDArray[Any]]]:
    """Return JSON-safe facts and the arrays listed above."""
    columns = (*table.inputs, *table.target_parts)
    scales = [column.scale for column in columns if column.scale is not None]
    meta = {
        "rows_given": table.rows_given,
        "targets": len(table.target_parts),
        "arguments": to_json(table.arguments),
        "source": table.source,
        "file": table.file,
        "columns": [
            {
                "label": to_json(column.label),
                **{name: getattr(column, name) for name in (*_FACTS, *_LATER_FACTS)},
                "cuts": to_json(list(column.cuts)),
                "zone": column.zone,
                "ordered_labels": column.has_ordered_labels,
                "supervised": column.scale is not None,
            }
            for column in columns
        ],
    }
    n = len(table.rows)
    levels = json.dumps([column.levels for column in columns]).encode()
    return meta, {
        "rows": table.rows.astype(np.uint32 if table.rows_given > 2**16 else np.uint16),
        "codes": _stack([column.codes for column in columns], n),
        "levels": np.frombuffer(levels, dtype=np.uint8),
        "ranks": _stack([scale.ranks for scale in scales], n),
        "points": np.concatenate([np.empty(0), *(scale.points for scale in scales)]),
    }


def unpack(meta: Any, arrays: Mapping[str, NDArray[Any]]) -> Stored:
    """Undo `pack`, trusting nothing."""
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


def _stack(rows: list[Codes], n: int) -> NDArray[Any]:
    dtype = np.min_scalar_type(max((int(row.max()) for row in rows), default=0))
    stacked = np.empty((len(rows), n), dtype=dtype)
    for index, row in enumerate(rows):
        stacked[index] = row
    return stacked


def _unpack(meta: Any, arrays: Mapping[str, NDArray[Any]]) -> Stored:
    facts, given, targets = meta["columns"], meta["rows_given"], meta["targets"]
    _check(type(given) is int and type(targets) is int and 0 < targets < len(facts), "counts")
    check_shape(given, len(facts))
    n = len(arrays["rows"])
    rows = _array(arrays, "rows", "u", (n,)).astype(np.intp)
    _check(n > 1 and rows[0] >= 0 and (np.diff(rows) > 0).all() and rows[-1] < given, "rows")
    sizes = [fact["distinct"] for fact in facts if fact["supervised"]]
    codes = _array(arrays, "codes", "u", (len(facts), n))
    ranks = iter(_array(arrays, "ranks", "u", (len(sizes), n)))
    points = _array(arrays, "points", "f", (sum(sizes),)).astype(np.float64)
    pieces = iter(np.split(points, np.cumsum(sizes, dtype=np.intp)))
    levels = json.loads(_array(arrays, "levels", "u", (len(arrays["levels"]),)).tobytes())

    columns = []
    for fact, row, names in zip(facts, codes, levels, strict=True):
        _check_facts(fact, names, n)
        scale = None
        if fact["supervised"]:
            size = fact["distinct"] + (fact["missing"] > 0)
            scale = Scale(_dense(next(ranks), size), next(pieces))
            _check(len(scale.points) and not np.isnan(scale.points).any(), "values")
            _check((scale.points[1:] >= scale.points[:-1]).all(), "order of values")
        cuts = tuple(from_json(fact["cuts"]))
        largest = np.inf if fact["kind"] == "number" else 9e12  # seconds that a date can hold
        _check(all(type(cut) is float and abs(cut) <= largest for cut in cuts), "cuts")
        if fact["method"] != "none":
            _check(len(cuts) + 1 + (fact["missing"] > 0) == fact["arity"], "number of cuts")
        columns.append(
            Column(
                from_json(fact["label"]),
                _dense(row, fact["arity"]),
                name_levels=partial(tuple, names),
                cuts=cuts,
                zone=fact["zone"],
                scale=scale,
                write_cuts=partial(_cuts_in_names, names[: len(cuts)]),
                has_ordered_labels=fact.get("ordered_labels") is True,
                **{name: fact[name] for name in _FACTS},
                **{name: _text(fact, name) for name in _LATER_FACTS},
            )
        )
    Positions(column.label for column in columns)  # Labels must be hashable and distinct.
    parts = tuple(columns[-targets:])
    target, source = join(parts), meta["source"]
    arguments = CodingOptions().values() | from_json(meta["arguments"])
    _check(not target.is_constant, "target")
    _check(arguments.keys() == _ARGUMENTS and isinstance(source, str | None), "arguments")
    inputs, file = tuple(columns[:-targets]), _text(meta, "file")
    return Stored(inputs, parts, target, rows, given, arguments, source, file)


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
    _check(arity <= len(codes) and int(codes.max()) == arity - 1, "range of codes")
    dense = codes.astype(np.int32)
    _check(np.bincount(dense).all(), "codes")
    return dense


def _check(holds: object, what: str) -> None:
    if not holds:
        raise ValueError(f"wrong {what}")
