"""The file in which the command saves dependencies. Every later release must read it.

docs/command-line.md gives the format.
"""

import json
import os
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from dora_nb._base.checks import PathLike
from dora_nb._base.errors import DoraError
from dora_nb._base.versioned_json import parse_versioned
from dora_nb._data.description import ColumnDescription
from dora_nb._dependencies.rules import Rule

KIND = "dora-nb dependencies"
#: The newest version that this release knows.
VERSION = 2


def rules_text(columns: Sequence[ColumnDescription], rules: Iterable[Rule]) -> str:
    """Return the file's JSON, with a line for each column and for each dependency."""

    def listed(items: Iterable[Any]) -> str:
        return "[" + ",".join(f"\n  {json.dumps(x, ensure_ascii=False)}" for x in items) + "\n ]"

    dependencies = (
        {
            "columns": rule.columns,
            "target": rule.target,
            "groups": np.vstack([rule.codes, rule.expected, rule.support, rule.hits]).T.tolist(),
        }
        for rule in rules
    )
    version = max((column.file_version for column in columns), default=1)
    return (
        f'{{\n "kind": "{KIND}",\n "version": {version},\n'
        f' "columns": {listed(column.to_json() for column in columns)},\n'
        f' "dependencies": {listed(dependencies)}\n}}\n'
    )


def read_rules(path: PathLike) -> tuple[list[ColumnDescription], list[Rule]]:
    """Read a file, and check every type and index in it. No code in it can run."""
    name = repr(os.fspath(path))
    try:
        with open(os.path.expanduser(path), "rb") as file:
            text = file.read()
    except OSError as error:
        raise DoraError(f"Cannot read {name}: {error.strerror or error}.") from error
    advice = "--save without --target writes one."
    facts = parse_versioned(
        text, name, kind=("kind", KIND), newest=VERSION, what="file of dependencies", advice=advice
    )
    try:
        _check(type(facts["columns"]) is type(facts["dependencies"]) is list, "its lists")
        columns = [ColumnDescription.from_json(each) for each in facts["columns"]]
        _check(all(column.cuts is None for column in columns), "a column")
        return columns, [_rule(each, columns) for each in facts["dependencies"]]
    except (ArithmeticError, LookupError, RecursionError, TypeError, ValueError) as error:
        reason = f"{error} is missing" if isinstance(error, KeyError) else str(error).rstrip(".")
        raise DoraError(f"{name} is damaged: {reason}. Save the dependencies again.") from error


def _rule(facts: Any, columns: Sequence[ColumnDescription]) -> Rule:
    places = [*facts["columns"], facts["target"]]
    are_known = all(type(place) is int and 0 <= place < len(columns) for place in places)
    _check(are_known and len(set(places)) == len(places) > 1, "a dependency's columns")
    groups, width = facts["groups"], len(places) + 2
    _check(type(groups) is list and all(len(row) == width for row in groups), "a group")
    _check(all(type(number) is int for row in groups for number in row), "a group")
    *codes, support, hits = np.array(groups, np.int64).reshape(-1, width).T
    for place, own in zip(places, codes, strict=True):
        _check(((own >= 0) & (own < columns[place].arity)).all(), "a group's codes")
    _check(((hits > 0) & (hits <= support)).all(), "a group's numbers of rows")
    _check(len({tuple(row[:-3]) for row in groups}) == len(groups), "a group, which is repeated")
    return Rule(tuple(places[:-1]), places[-1], np.array(codes[:-1]), codes[-1], support, hits)


def _check(holds: object, what: str) -> None:
    if not holds:
        raise ValueError(f"something is wrong with {what}")
