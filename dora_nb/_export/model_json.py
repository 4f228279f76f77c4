"""A formula as JSON that a person can read. docs/new-data.md, "The file", gives the format."""

import json
import math
from typing import Any

from dora_nb._data import labels
from dora_nb._data.cut_writing import full_text
from dora_nb._data.exact import Cut
from dora_nb._export.clauses import Clause
from dora_nb._export.formula import Amount, CaseList, Curve, Effect, Formula, Lookup, Term

#: The kind of file, and the newest version that this release knows.
FORMAT, VERSION = "dora-nb model", 2
_WIDTH = 100


def model_json(formula: Formula) -> str:
    """Return the text of a formula's file."""
    inputs = []
    for known in formula.inputs:
        inputs.append(known.description.to_json())
        if known.unknown_is_last:
            inputs[-1]["unknown_is_last"] = True
        if known.rare_share:
            inputs[-1]["rare_share"] = known.rare_share
        if known.sources:
            inputs[-1]["from"] = [_label(place, formula) for place in known.sources]
        if known.part:
            inputs[-1]["part"] = known.part
    content = {
        "format": FORMAT,
        "version": _oldest_version(formula),
        "target": _target(formula),
        "link": formula.link,
        "inputs": inputs,
        "intercept": _effect(formula.intercept),
        "terms": [_term(term, formula) for term in formula.terms],
    }
    if formula.exposure is not None:
        content["exposure"] = _label(formula.exposure, formula)
    if formula.is_of_wide_table:
        content["wide_table"] = True
    return _laid_out(content, "") + "\n"


def _oldest_version(formula: Formula) -> int:
    """An older release then opens what it can read, and clearly refuses the rest."""
    if formula.exposure is not None or formula.link == "cloglog" or formula.is_of_wide_table:
        return 2
    if any(known.sources or known.rare_share for known in formula.inputs):
        return 2
    return max((known.description.file_version for known in formula.inputs), default=1)


def _target(formula: Formula) -> dict[str, Any]:
    target, facts = formula.target, {"label": labels.to_json(formula.label)}
    if isinstance(target, Amount):
        return facts | target._asdict()
    if target.zone is not None:
        facts["zone"] = target.zone
    members = [each._replace(value=labels.to_json(each.value)) for each in target.members]
    return facts | {"classes": [member._asdict() for member in members]}


def _term(term: Term, formula: Formula) -> dict[str, Any]:
    if isinstance(term, Curve):
        points = zip(map(_cut, term.knots), map(_effect, term.effects), strict=True)
        return {
            "type": "curve",
            "column": _label(term.column, formula),
            "points": [list(point) for point in points],
            "missing": _effect(term.missing),
        }
    if isinstance(term, Lookup):
        return {
            "type": "lookup",
            "column": _label(term.column, formula),
            "effects": [[labels.to_json(v), _effect(each)] for v, each in term.effects.items()],
            "missing": _effect(term.missing),
        }
    if isinstance(term, CaseList):
        cases = [
            {"if": [_clause(each, formula) for each in clauses], "then": _effect(effect)}
            for clauses, effect in term.cases
        ]
        return {"type": "cases", "cases": cases, "otherwise": _effect(term.otherwise)}
    factors = [_term(factor, formula) for factor in term.factors]
    return {"type": "product", "effect": _effect(term.effect), "factors": factors}


def _clause(clause: Clause, formula: Formula) -> dict[str, Any]:
    facts = {"column": _label(clause.column, formula)}
    if formula.inputs[clause.column].has_labels:
        facts["in"] = labels.to_json(list(clause.values))
    assert clause.at_least is None, "Only segments have such an end."
    ends = {"above": clause.above, "at_most": clause.at_most}
    facts |= {name: _cut(cut) for name, cut in ends.items() if cut is not None}
    switches = {"not": clause.negated, "or_missing": clause.or_missing}
    return facts | {name: True for name, is_on in switches.items() if is_on}


def _label(column: int, formula: Formula) -> Any:
    return labels.to_json(formula.inputs[column].description.label)


def _cut(cut: Cut) -> Any:
    is_plain = isinstance(cut, int) or (isinstance(cut, float) and math.isfinite(cut))
    return cut if is_plain else full_text(cut)


def _effect(effect: Effect) -> Any:
    return effect[0] if len(effect) == 1 else list(effect)


def _laid_out(content: Any, indent: str) -> str:
    """Write JSON with each part on one line if it fits there."""
    line = json.dumps(content, ensure_ascii=False, allow_nan=False)
    if len(indent) + len(line) <= _WIDTH or not isinstance(content, dict | list):
        return line
    inner = indent + "  "
    if isinstance(content, dict):
        parts = [f"{inner}{json.dumps(k)}: {_laid_out(part, inner)}" for k, part in content.items()]
    else:
        parts = [inner + _laid_out(part, inner) for part in content]
    return f"{line[0]}\n" + ",\n".join(parts) + f"\n{indent}{line[-1]}"
