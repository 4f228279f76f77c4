"""The command without a target: every dependency of the table, as text."""

import json

import pandas as pd

from dora_nb._api.dependencies import Dependencies
from dora_nb._api.facade import unwrap
from dora_nb._base import wording
from dora_nb._base.output import set_cells, spreadsheet_csv
from dora_nb._text.dependencies_text import DependenciesText


def listing_text(found: Dependencies, form: str, with_violations: bool) -> str:
    """Return the list in a format. A CSV file holds either it or its violations."""
    violations = found.violations() if with_violations else None
    if form == "json":
        facts = {
            "rows": unwrap(found).coded.n_cases,
            "done": found.done,
            "certified_size": found.certified_size,
            "dependencies": json_records(found.to_frame()),
            "key_sets": found.key_sets,
            "summary": found.summary,
            "notes": found.notes,
        }
        if violations is not None:
            facts["violations"] = json_records(violations)
        return json.dumps(facts, indent=2, default=str) + "\n"

    if violations is not None:
        violations["determinant"] = set_cells(violations["determinant"])
    if form == "csv":
        return found.to_csv() if violations is None else spreadsheet_csv(violations)
    sections = [DependenciesText(unwrap(found)).text(None)]
    if violations is not None:
        shown = violations.round({"confidence": 2})
        sections.append(aligned(shown) if len(shown) else "No value breaks these dependencies.")
    return wording.printable("\n\n".join(sections)) + "\n"


def aligned(frame: pd.DataFrame) -> str:
    """Return a frame as lines of text, with its columns to the left."""
    cells = frame.itertuples(index=False, name=None)
    rows = [list(frame.columns), *([wording.one_line(x) for x in row] for row in cells)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def json_records(frame: pd.DataFrame) -> object:
    """Return a dict per row. JSON has no NaN or infinity, so a gap is null and infinity is text."""
    plain = frame.astype(object).where(frame.notna(), None)
    infinite = (float("inf"), float("-inf"))
    return [
        {name: str(value) if value in infinite else value for name, value in record.items()}
        for record in plain.to_dict("records")
    ]
