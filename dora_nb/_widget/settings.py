"""The settings of a search: as the page shows them, and as changes that start a new one."""

import dataclasses
from collections.abc import Hashable, Iterable
from typing import Any

from dora_nb._api.inside import around, inside
from dora_nb._api.search import Search
from dora_nb._base.errors import DoraError, suggest
from dora_nb._base.wording import counted
from dora_nb._data import CodedTable, Column, prepare
from dora_nb._search.engine import Engine
from dora_nb._search.options import Options
from dora_nb._widget.messages import ColumnReport, Setup
from dora_nb.charts._labels import shortened

_METHODS = ("quantile", "uniform", "mdl")
_LEVELS_SHOWN = 6


def labels(table: CodedTable) -> list[Hashable]:
    """Return every column that the page lists. Commands name them by their place here."""
    if table.frame is not None:
        return list(table.frame.columns.tolist())
    return [column.label for column in (*table.inputs, *table.target_parts)]


def setup(search: Search, serial: int) -> Setup:
    """Describe a search's settings and its column report."""
    table, options = inside(search).table, inside(search).options
    coded = (*table.inputs, *table.target_parts)
    report = table.report()
    known = {
        column.label: _reported(table, column, number, role, note)
        for number, (column, role, note) in enumerate(
            zip(coded, report["role"], report["note"], strict=True)
        )
    }
    read = [f"The file was read as {table.file}."] if table.file else []
    return {
        "search": serial,
        "size": counted(table.n_rows, "row"),
        "columns": [known.get(label) or _left_out(label) for label in labels(table)],
        "notes": [shortened(note, 600) for note in (*read, *table.notes)],
        "has_data": table.frame is not None,
        "k": options.k,
        "strategy": options.strategy,
        "beam_width": options.beam_width,
        "max_size": options.max_size,
    }


def _reported(table: CodedTable, column: Column, number: int, role: str, note: str) -> ColumnReport:
    binned = column.method != "none"
    bins = f"{column.arity:,} bins ({column.method})" if binned else counted(column.arity, "value")
    if column.arity <= 1000:  # Naming a million levels to show six would take seconds.
        shown = [shortened(level, 40) for level in column.levels[:_LEVELS_SHOWN]]
        bins += ": " + " · ".join(shown + ["…"] * (column.arity > _LEVELS_SHOWN))
    notes = [
        "the target" * (role == "target"),
        f"{column.missing:,} missing" * bool(column.missing),
        note,
        f"read as {column.format}" * (column.format not in ("", "text", "number", "as stored")),
    ]
    return {
        "name": shortened(column.label),
        "number": None if role == "target" else number,
        "role": role,
        "type": column.kind,
        "bins": bins,
        "note": shortened("; ".join(filter(None, notes)), 300),
        "treatment": _treatment(table, column, role),
    }


def _left_out(label: Hashable) -> ColumnReport:
    return {
        "name": shortened(label),
        "number": None,
        "role": "left out",
        "type": "",
        "bins": "",
        "note": "left out",
        "treatment": "default",
    }


def _treatment(table: CodedTable, column: Column, role: str) -> str:
    if column.label in (table.arguments["categorical"] or ()):
        return "category"
    binning = table.arguments["binning"]
    if isinstance(binning, dict):
        rule = binning.get(column.label, "auto")
    else:
        rule = binning if role != "target" and _binnable(column) else "auto"
    return "default" if rule == "auto" else rule if rule in _METHODS else "own"


def _binnable(column: Column) -> bool:
    """Whether a method given for the whole table applies to an input."""
    return column.kind not in ("category", "boolean")


def with_target(table: CodedTable, place: int) -> dict[str, Any]:
    """Return the change that makes a column the target."""
    return {"target": labels(table)[place]}


def with_candidates(table: CodedTable, places: Iterable[int], use: bool) -> dict[str, Any]:
    """Return the change that takes columns in or leaves them out, as the shorter of two lists."""
    every = labels(table)
    named = {every[place] for place in places}
    inputs = {column.label for column in table.inputs}
    inputs = inputs | named if use else inputs - named
    possible = [label for label in every if label not in table.target_labels]
    kept = [label for label in possible if label in inputs]
    dropped = [label for label in possible if label not in inputs]
    if not kept:
        raise DoraError("At least one column must stay a candidate. Narrow the list first.")
    if len(kept) < len(dropped):
        return {"include": kept, "exclude": None}
    return {"include": None, "exclude": dropped or None}


def with_treatment(table: CodedTable, place: int, treatment: str) -> dict[str, Any]:
    """Return the change that overrides one column's type or binning."""
    label = labels(table)[place]
    if treatment == "own":
        return {}
    categorical = [each for each in table.arguments["categorical"] or () if each != label]
    binning = table.arguments["binning"]
    if treatment == "category":
        categorical.append(label)
    elif not isinstance(binning, dict):
        binning = {c.label: binning for c in table.inputs if binning != "auto" and _binnable(c)}
    if isinstance(binning, dict):
        binning = {each: rule for each, rule in binning.items() if each != label}
        if treatment in _METHODS:
            binning[label] = treatment
    return {"categorical": categorical or None, "binning": binning or "auto"}


def restarted(search: Search, changes: dict[str, Any]) -> Search:
    """Return a new search with some settings changed. It leaves the old one's checkpoint alone."""
    table = inside(search).table
    options = inside(search).options.values()
    for name in changes.keys() - options.keys() - table.arguments.keys():
        known = [*table.arguments, *options]
        raise DoraError(f"There is no setting {name!r}. {suggest(name, known)}")
    chosen = Options(**{name: changes.get(name, options[name]) for name in options})
    if recoding := {name: changes[name] for name in changes.keys() & table.arguments.keys()}:
        if table.frame is None:
            raise DoraError(
                f"A loaded search holds only the coded table, so {' and '.join(sorted(recoding))} "
                "cannot change. Call explore on the original data."
            )
        recoded = prepare(table.frame, **table.arguments | recoding)
        table = dataclasses.replace(recoded, source=table.source)
    return around(Engine(table, chosen, inside(search).client), Search)
