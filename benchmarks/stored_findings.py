"""A finding as plain values, and the differences between two of them that a reader would notice."""

import difflib
import json
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

import dora_nb as dora

Record = dict[str, Any]
STORED = Path(__file__).with_name("results") / "findings.json"
DRIVERS_WITH_EFFECTS = 3
MOST_LEVELS = 12
# The least changes that are reported.
SHARE_CHANGE = 0.05
SCORE_CHANGE = 0.02  # Of a figure of performance; for the typical error, as a share of it.
EFFECT_CHANGE = 0.1  # As a share of the span of a column's adjusted figures.
WIDTH_FACTOR = 1.25
LOG_P_CHANGE = 0.3  # As a share of the p-value's logarithm, and at least a factor of ten.


def record(finding: dora.Finding) -> Record:
    drivers = finding.drivers()
    return {
        "drivers": {
            str(row.column): _rounded(row.share, row.alone, row.p_value)
            for row in drivers.itertuples()
        },
        "effects": {
            str(column): _effects(finding, column)
            for column in drivers["column"][:DRIVERS_WITH_EFFECTS]
        },
        "performance": dict(
            zip(finding.performance, _rounded(*finding.performance.values()), strict=True)
        ),
        "core": list(map(str, finding.columns)),
        "related": list(map(str, finding.related)),
        "cautions": list(finding.cautions),
        "summary": finding.summary,
    }


def _effects(finding: dora.Finding, column: Any) -> dict[str, list[float]]:
    """Give the largest levels their adjusted figure and its interval, for one class of many."""
    effects = finding.effects(column).dropna(subset="adjusted")
    if "value" in effects:
        values = effects["value"].map(str)
        effects = effects[values == values.min()]
    largest = effects.nlargest(MOST_LEVELS, "rows").sort_index()
    return {
        str(row.level): _rounded(row.adjusted, row.low, row.high) for row in largest.itertuples()
    }


def _rounded(*numbers: float) -> list[float]:
    return [float(f"{number:.4g}") for number in numbers]


def load(path: Path = STORED) -> dict[str, Record]:
    return json.loads(path.read_text("utf-8")) if path.exists() else {}


def store(records: dict[str, Record], path: Path = STORED) -> None:
    """Write a line for each part of each finding, so that git shows which parts changed."""
    tables = []
    for name, parts in records.items():
        lines = (f'  "{part}": {json.dumps(parts[part], ensure_ascii=False)}' for part in parts)
        tables.append(f"{json.dumps(name)}: {{\n" + ",\n".join(lines) + "\n}")
    path.write_text("{\n" + ",\n".join(tables) + "\n}\n", "utf-8")


def differences(old: Record, new: Record) -> dict[str, list[str]]:
    """Return a few words on each change, by the part of the finding that has it."""
    kept = [column for column in old["drivers"] if column in new["drivers"]]
    figures = [(column, old["drivers"][column], new["drivers"][column]) for column in kept]
    shown = [column for column in old["effects"] if column in new["effects"]]
    effects = [(column, old["effects"][column], new["effects"][column]) for column in shown]
    found = {
        "drivers": [
            f"{sign}{column} ({share:.0%}, p = {p_value:.1g})"
            for sign, side in (("−", old), ("+", new))
            for column, (share, _, p_value) in side["drivers"].items()
            if column not in kept
        ],
        "shares": [_moved(c, a[0], b[0]) for c, a, b in figures if _differ(a[0], b[0])],
        "alone": [_moved(c, a[1], b[1]) for c, a, b in figures if _differ(a[1], b[1])],
        "p-values": [_moved(c, a[2], b[2]) for c, a, b in figures if _p_differs(a[2], b[2])],
        "levels": [
            f"{column} has {len(a.keys() & b.keys())} of its {len(a)}, and {len(b.keys() - a)} new"
            for column, a, b in effects
            if a.keys() != b.keys()
        ],
        "effects": [change for each in effects for change in _effect_change(*each)],
        "intervals": [change for each in effects for change in _width_change(*each)],
        "performance": list(_performance_changes(old["performance"], new["performance"])),
        "core": _lost_and_gained(old["core"], new["core"]),
        "related": _lost_and_gained(old["related"], new["related"]),
        "cautions": _lost_and_gained(old["cautions"], new["cautions"]),
        "summary": list(_rewordings(old["summary"].split(), new["summary"].split())),
    }
    return {part: changes for part, changes in found.items() if changes}


def _moved(name: str, old: float, new: float) -> str:
    return f"{name} {old:.3g} → {new:.3g}"


def _differ(old: float, new: float, allowed: float = SHARE_CHANGE) -> bool:
    """A figure that has become NaN differs too."""
    return not np.isclose(old, new, rtol=0, atol=allowed, equal_nan=True)


def _p_differs(old: float, new: float) -> bool:
    old_log, new_log = np.log10(np.maximum([old, new], 1e-300))
    crosses_the_level = (old <= 0.05) != (new <= 0.05)
    return crosses_the_level or _differ(old_log, new_log, max(1, -LOG_P_CHANGE * old_log))


def _effect_change(column: str, old: Record, new: Record) -> Iterator[str]:
    """Yield the level whose adjusted figure moved most, if that is far."""
    if levels := [level for level in old if level in new]:
        level = max(levels, key=lambda level: abs(old[level][0] - new[level][0]))
        span = np.ptp([adjusted for adjusted, _, _ in old.values()])
        if _differ(old[level][0], new[level][0], EFFECT_CHANGE * span):
            yield _moved(f"{column} at {level}:", old[level][0], new[level][0])


def _width_change(column: str, old: Record, new: Record) -> Iterator[str]:
    if levels := [level for level in old if level in new]:
        was, now = (np.mean([side[at][2] - side[at][1] for at in levels]) for side in (old, new))
        if not (was / WIDTH_FACTOR <= now <= was * WIDTH_FACTOR or np.isnan([was, now]).all()):
            yield _moved(f"{column}, width", was, now)


def _performance_changes(old: Record, new: Record) -> Iterator[str]:
    for name, was in old.items():
        now = new.get(name, math.nan)
        if _differ(was, now, SCORE_CHANGE * (was if name.endswith("error") else 1)):
            yield _moved(name, was, now)


def _lost_and_gained(old: list[str], new: list[str]) -> list[str]:
    lost = [f"−{each}" for each in old if each not in new]
    return lost + [f"+{each}" for each in new if each not in old]


def _rewordings(old: list[str], new: list[str]) -> Iterator[str]:
    for kind, start, end, new_start, new_end in difflib.SequenceMatcher(
        None, old, new, autojunk=False
    ).get_opcodes():
        if kind != "equal":
            yield f"[{' '.join(old[start:end])} → {' '.join(new[new_start:new_end])}]"
