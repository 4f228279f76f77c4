"""``--save`` with a target, and ``--apply``: keep a finding's model, and predict another file."""

import argparse
import json
from pathlib import Path

import pandas as pd

from dora_nb._api.facade import unwrap
from dora_nb._api.finding import Finding
from dora_nb._api.model import Model
from dora_nb._base import wording
from dora_nb._base.output import spreadsheet_csv
from dora_nb._base.progress import showing
from dora_nb._cli.arguments import read_options
from dora_nb._cli.dependencies_output import aligned, json_records
from dora_nb._data.levels import made_distinct
from dora_nb._export.formula import Classes
from dora_nb._export.formula_inputs import read_inputs


def save_model(finding: Finding, path: str) -> str:
    """Write a finding's model. Return a sentence that says so."""
    finding.model.to_json(path)
    if count := sum(not each.sources for each in unwrap(finding.model).inputs):
        return f"Saved the model to {path}. It reads {wording.counted(count, 'column')}."
    return f"Saved the model to {path}. There is no driver, so it gives the base rate."


def apply_model(args: argparse.Namespace, form: str) -> tuple[str, bool]:
    """Return the predictions in a format, and whether any row has an unknown value."""
    formula = unwrap(Model.from_json(Path(args.apply)))
    with showing(args.progress):
        new = read_inputs(args.file, formula.inputs, read_options(args))
    new.warn()
    columns = {"row": range(len(new.frame)), "prediction": formula.predictions(new).array}
    if isinstance(formula.target, Classes):
        shares = formula.probabilities(new)
        names = made_distinct([f"probability_{value}" for value in shares.columns])
        columns |= dict(zip(names, shares.to_numpy().T, strict=True))
    rows = pd.DataFrame(columns | {"unknown": new.has_unknown})
    n_unknown = int(new.has_unknown.sum())

    if form == "json":
        facts = {
            "target": formula.label,
            "rows": len(rows),
            "unknown": n_unknown,
            "notes": new.remarks,
            "predictions": json_records(rows),
        }
        text = json.dumps(facts, indent=2, default=str) + "\n"
    elif form == "csv":
        text = spreadsheet_csv(rows)
    else:
        text = aligned(rows.map(lambda x: f"{x:.7g}" if isinstance(x, float) else x)) + "\n"
    return text, n_unknown > 0
