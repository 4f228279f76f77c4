"""``--save`` and ``--check``: keep a table's dependencies, and hold another file to them."""

import argparse
import json

import numpy as np
import pandas as pd

from dora_nb._api.dependencies import Dependencies
from dora_nb._api.facade import unwrap
from dora_nb._base import wording
from dora_nb._base.output import set_cells, spreadsheet_csv, write_text
from dora_nb._base.progress import showing
from dora_nb._cli.arguments import read_options
from dora_nb._cli.dependencies_output import aligned, json_records
from dora_nb._dependencies.rule_file import read_rules, rules_text
from dora_nb._dependencies.rules import CheckedTable


def save_dependencies(found: Dependencies, path: str) -> str:
    """Write the dependencies, but for the likely accidents. Return a sentence that says so."""
    store = unwrap(found)
    kept = np.flatnonzero(~store.apart)
    write_text(rules_text(*store.rules(kept)), path)
    note = f"Saved {_dependencies(len(kept))} to {path}."
    if left_out := len(store) - len(kept):
        note += f" Left out, as likely accidents: {left_out:,}."
    return note


def check_file(args: argparse.Namespace, form: str) -> tuple[str, str, bool]:
    """Return the output in a format, its summary, and whether any dependency is broken."""
    columns, rules = read_rules(args.check)
    with showing(args.progress):
        new = CheckedTable(args.file, columns, read_options(args))
    counts = new.check(rules)
    violations = new.violations(rules) if args.violations else None
    summary, is_broken = _summary(counts, len(new.index)), bool(counts["broken"].any())
    if form == "json":
        facts = {"rows": len(new.index), "summary": summary, "dependencies": json_records(counts)}
        if violations is not None:
            facts["violations"] = json_records(violations)
        return json.dumps(facts, indent=2, default=str) + "\n", summary, is_broken

    counts["columns"] = set_cells(counts["columns"])
    if violations is not None:
        violations["determinant"] = set_cells(violations["determinant"])
    if form == "csv":
        return spreadsheet_csv(counts if violations is None else violations), summary, is_broken
    sections = [wording.wrapped(summary)]
    if len(counts):
        sections.append(aligned(counts.sort_values("broken", ascending=False, kind="stable")))
    if violations is not None and len(violations):
        sections.append(aligned(violations.round({"confidence": 2})))
    return "\n\n".join(sections) + "\n", summary, is_broken


def _summary(counts: pd.DataFrame, n_rows: int) -> str:
    broken = int((counts["broken"] > 0).sum())
    summary = (
        f"Checked {_dependencies(len(counts))} on {wording.counted(n_rows, 'row')}: "
        f"{broken:,} broken."
    )
    if untested := int((counts["unseen"] == n_rows).sum()):
        summary += f" {untested:,} could not be tested, since no row is in a group seen before."
    return summary


def _dependencies(number: int) -> str:
    return "1 dependency" if number == 1 else f"{number:,} dependencies"
