"""The settings of a search: as the page shows them, and as changes that start a new one."""

import re
from collections.abc import Collection, Hashable, Iterable
from typing import Any

import numpy as np

from dora_nb._api.facade import unwrap, wrap
from dora_nb._api.search import Search
from dora_nb._base.errors import DoraError, suggest
from dora_nb._base.wording import counted
from dora_nb._data import CodedTable, Column
from dora_nb._data.recoding import recoded, with_inputs
from dora_nb._data.report import measure_notes
from dora_nb._search.engine import Engine
from dora_nb._search.options import Options
from dora_nb._widget import row_options
from dora_nb._widget.messages import ColumnReport, Note, Setting, Setup
from dora_nb._widget.method_cuts import METHODS, MethodCuts
from dora_nb._widget.typed_cuts import parse_cuts
from dora_nb.charts._focus import MEAN, has_mean
from dora_nb.charts._labels import short_names, shortened

_LEVELS_SHOWN = 6
_CLASSES_OFFERED = 100
_SHORT_NAME_PIXELS = 170
#: What the page calls the options that it has a control for.
_OPTION_LABELS = {
    "k": "Sets to list",
    "max_size": "Largest set",
    "beam_width": "Beam width",
    "strategy": "Strategy",
}


def labels(table: CodedTable) -> list[Hashable]:
    """Return every column that the page lists. Commands name them by their place here."""
    if table.frame is not None:
        return list(table.frame.columns.tolist())
    return [column.label for column in (*table.inputs, *table.target_parts)]


def column_at(table: CodedTable, place: int) -> Column | None:
    """Return the coded column at a place, unless it was left out."""
    label = labels(table)[place]
    return next((c for c in (*table.inputs, *table.target_parts) if c.label == label), None)


def values(search: Search) -> dict[str, Any]:
    """Return every setting that a restart can change."""
    return unwrap(search).table.arguments | unwrap(search).options.values()


def setup(search: Search, serial: int, method_cuts: MethodCuts) -> Setup:
    """Describe a search's settings and its column report."""
    table, options = unwrap(search).table, unwrap(search).options
    coded = (*table.inputs, *table.target_parts)
    report = table.report()
    known = {
        column.label: _reported(
            table, column, number, role, note, column.label in (options.given or ())
        )
        for number, (column, role, note) in enumerate(
            zip(coded, report["role"], report["note"], strict=True)
        )
    }
    for label, method in method_cuts.methods(table.arguments["binning"]).items():
        if label in known:
            known[label]["treatment"] = method
    named = row_options.named(table)
    for name, role in row_options.ROLES.items():
        for label in named[name]:
            known[label] = _left_out(label) | {"role": "named", "note": role}
    read = [f"The file was read as {table.file}."] if table.file else []
    columns = [known.get(label) or _left_out(label) for label in labels(table)]
    for column, name in zip(columns, short_names(labels(table), _SHORT_NAME_PIXELS), strict=True):
        column["short_name"] = name
    return {
        "search": serial,
        "size": _size(table),
        "columns": columns,
        "notes": [shortened(note, 600) for note in (*read, *table.notes)],
        "cautions": _cautions(table),
        "named": {name: _places(table, columns) for name, columns in named.items()},
        "event": row_options.event(table),
        "has_data": table.frame is not None,
        "options": _settings(table, options),
        "classes": _classes(table),
    }


def _places(table: CodedTable, columns: Collection[Hashable]) -> list[int]:
    return [place for place, label in enumerate(labels(table)) if label in columns]


def _size(table: CodedTable) -> str:
    """Return the number of rows, and what the options unit, order and counts made of them."""
    size = counted(table.n_cases, "row")
    if table.arguments.get("counts") is not None:
        size += f" by {shortened(table.arguments['counts'], 20)}"
    if table.unit is not None:
        size += f", {counted(table.unit.arity, 'unit')}"
    return size if table.order is None else f"{size}, in time"


def _settings(table: CodedTable, options: Options) -> dict[str, Setting]:
    found: dict[str, Setting] = {}
    for name, known in options.declared().items():
        value = getattr(options, name)
        if known.form == "columns":
            value = _places(table, value or ())
        found[name] = {"value": value, "label": _OPTION_LABELS.get(name, name), "help": known.help}
    return found


def _cautions(table: CodedTable) -> list[Note]:
    notes: list[Note] = []
    for column in (*table.target_parts, *table.inputs):
        if text := _note_on_dropped_cuts(table, column):
            place = None if table.frame is None else labels(table).index(column.label)
            notes.append({"text": text, "column": place})
    if gone := table.n_without_target:
        text = f"Left out: {counted(gone, 'row')} in which the target is missing."
        notes.append({"text": text, "column": None})
    for text in measure_notes(table.measures, table.target):
        notes.append({"text": shortened(text, 600), "column": None})
    return notes


def _note_on_dropped_cuts(table: CodedTable, column: Column) -> str:
    """Say so if the binning dropped some of the user's cuts, as it does to avoid an empty bin."""
    binning = table.arguments["binning"]
    given = binning.get(column.label) if isinstance(binning, dict) else None
    if not isinstance(given, list) or (dropped := len(set(given)) - len(column.cuts)) <= 0:
        return ""
    left = shortened(", ".join(column.cut_texts), 100) or "none"
    return (
        f"Dropped from {shortened(column.label, 60)}: {counted(dropped, 'cut')} that would leave "
        f"a bin empty. Cuts in use: {left}."
    )


def _classes(table: CodedTable) -> list[tuple[int, str]]:
    """Return the choices under "Show": the mean, and the commonest classes."""
    commonest = np.argsort(-table.target.sizes, kind="stable")[:_CLASSES_OFFERED]
    named = [
        (code, shortened(table.target.levels[code], 60)) for code in sorted(commonest.tolist())
    ]
    return [(MEAN, "average"), *named] if has_mean(table) else named


def _reported(
    table: CodedTable, column: Column, number: int, role: str, note: str, kept: bool
) -> ColumnReport:
    binned = column.method != "none"
    bins = f"{column.arity:,} bins ({column.method})" if binned else counted(column.arity, "value")
    if column.arity <= 1000:  # Naming a million levels to show six would take seconds.
        shown = [shortened(level, 40) for level in column.levels[:_LEVELS_SHOWN]]
        if column.arity > _LEVELS_SHOWN:
            shown.append("…")
        bins += ": " + " · ".join(shown)
    is_plain = column.format in ("", "text", "number", "as stored")
    notes = [
        "the target" if role == "target" else "",
        f"{column.missing:,} missing" if column.missing else "",
        note,
        "" if is_plain else f"read as {column.format}",
    ]
    return {
        "name": shortened(column.label),
        "short_name": "",
        "number": None if role == "target" else number,
        "role": role,
        "type": column.kind,
        "bins": bins,
        "note": shortened("; ".join(filter(None, notes)), 300),
        "treatment": _treatment(table, column, role),
        "kept": kept,
    }


def _left_out(label: Hashable) -> ColumnReport:
    return {
        "name": shortened(label),
        "short_name": "",
        "number": None,
        "role": "left out",
        "type": "",
        "bins": "",
        "note": "left out",
        "treatment": "default",
        "kept": False,
    }


def _treatment(table: CodedTable, column: Column, role: str) -> str:
    if column.label in (table.arguments["categorical"] or ()):
        return "category"
    binning = table.arguments["binning"]
    if isinstance(binning, dict):
        rule = binning.get(column.label, "auto")
    else:
        rule = binning if role != "target" and _binnable(column) else "auto"
    return "default" if rule == "auto" else rule if rule in METHODS else "own"


def _binnable(column: Column) -> bool:
    """Whether a method given for the whole table applies to an input."""
    return column.kind not in ("category", "boolean")


def with_target(engine: Engine, place: int) -> dict[str, Any]:
    """Return the change that makes a column the target, and the old target a candidate."""
    table = engine.table
    changes = {"target": labels(table)[place]} | with_kept(engine, place, False)
    changes |= row_options.released(table, labels(table)[place]) | row_options.WITHOUT_BASELINE
    if (include := table.arguments["include"]) is not None:
        changes["include"] = list(dict.fromkeys([*include, *table.target_labels]))
    if (exclude := table.arguments["exclude"]) is not None:
        changes["exclude"] = [each for each in exclude if each not in table.target_labels] or None
    return changes


def with_kept(engine: Engine, place: int, keep: bool) -> dict[str, Any]:
    """Return the change that puts a column in every set, or lets it go."""
    label = labels(engine.table)[place]
    given = [each for each in engine.options.given or () if each != label]
    if keep:
        given.append(label)
    is_out = keep and column_at(engine.table, place) is None
    return (with_candidates(engine, [place], True) if is_out else {}) | {"given": given or None}


def with_candidates(engine: Engine, places: Iterable[int], use: bool) -> dict[str, Any]:
    """Return the change that takes columns in or leaves them out.

    It uses `include` or `exclude`, whichever list is shorter, to keep the copied code short.
    """
    table = engine.table
    every = labels(table)
    named = {every[place] for place in places}
    inputs = {column.label for column in table.inputs}
    inputs = inputs | named if use else inputs - named
    taken = set(table.target_labels).union(*row_options.named(table).values())
    possible = [label for label in every if label not in taken]
    kept = [label for label in possible if label in inputs]
    dropped = [label for label in possible if label not in inputs]
    if not kept:
        raise DoraError("At least one column must stay a candidate. Narrow the list first.")
    given = [label for label in engine.options.given or () if label in inputs] or None
    if len(kept) < len(dropped):
        return {"include": kept, "exclude": None, "given": given}
    return {"include": None, "exclude": dropped or None, "given": given}


def with_cuts(table: CodedTable, place: int, text: str) -> dict[str, Any]:
    """Return the change that cuts a column at some numbers, dates or durations, as typed."""
    if (column := column_at(table, place)) is None:
        raise DoraError("This column is left out. Use it first.")
    return _with_rule(table, column.label, parse_cuts(text, table, column))


def _binning_by_column(table: CodedTable) -> dict[Hashable, Any]:
    """Return the option `binning` as a dict, even if it names one method for the whole table."""
    binning = table.arguments["binning"]
    if isinstance(binning, dict):
        return binning
    return {c.label: binning for c in table.inputs if binning != "auto" and _binnable(c)}


def with_treatment(table: CodedTable, place: int, treatment: str) -> dict[str, Any]:
    """Return the change that overrides one column's type or binning."""
    return {} if treatment == "own" else _with_rule(table, labels(table)[place], treatment)


def _with_rule(table: CodedTable, label: Hashable, treatment: object) -> dict[str, Any]:
    categorical = [each for each in table.arguments["categorical"] or () if each != label]
    binning = table.arguments["binning"]
    if treatment == "category":
        categorical.append(label)
    elif not isinstance(binning, dict):
        binning = _binning_by_column(table)
    if isinstance(binning, dict):
        binning = {each: rule for each, rule in binning.items() if each != label}
        if treatment not in ("default", "category"):
            binning[label] = treatment
    return {"categorical": categorical or None, "binning": binning or "auto"}


def restarted(search: Search, changes: dict[str, Any]) -> Search:
    """Return a new search with some settings changed. It leaves the old one's checkpoint alone."""
    table = unwrap(search).table
    options = unwrap(search).options.values()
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
        table = recoded(table, recoding)
    return wrap(Engine(with_inputs(table, chosen.given), chosen, unwrap(search).client), Search)


def in_page_words(refusal: str) -> str:
    """Replace the Python names of options in an error's text by their labels in the page."""
    for name, label in _OPTION_LABELS.items():
        refusal = re.sub(rf"^{name}(?= must )", f"“{label}”", refusal)
    refusal = re.sub(r"(” must .*), not None\.$", r"\1. It cannot be empty.", refusal)
    refusal = re.sub(
        r"^The (\d+) given columns count toward max_size=(\d+)\.",
        rf"The \1 columns that are always kept count toward “{_OPTION_LABELS['max_size']}”, "
        r"which is \2.",
        refusal,
    )
    for name, role in row_options.ROLES.items():
        refusal = refusal.replace(f" named in {name} too.", f" {role} too.")
    return refusal.replace(" cannot be given: it has", " cannot be always kept: it has")
