"""A finding's verdicts, drivers and effects as DataFrames."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from dora_nb._base import wording
from dora_nb._data.decoding import class_values
from dora_nb._finding.drivers.effects import Effects
from dora_nb._finding.finding import FindingData
from dora_nb._finding.verdicts import Verdict
from dora_nb._search.records import ColumnSet
from dora_nb._sets.conditions import Condition
from dora_nb._text.conditions import value_words, whole_ends
from dora_nb._text.effects import brief_effect


def verdict_frame(found: FindingData) -> pd.DataFrame:
    """Return `Finding.to_frame`."""

    def words(verdict: Verdict) -> str:
        if verdict.stands_in_for is None:
            return verdict.role
        return f"{verdict.role} for {wording.names(found.table.labels([verdict.stands_in_for]))}"

    def alone(verdict: Verdict) -> float:
        is_tried = verdict.number not in found.passed_over
        return found.drivers.alone(found.drivers.carrier(verdict.number)) if is_tried else math.nan

    verdicts = found.verdicts
    return pd.DataFrame(
        {
            "column": pd.Series(found.table.labels(each.number for each in verdicts), dtype=object),
            "verdict": pd.Series([words(each) for each in verdicts], dtype=str),
            "gain": pd.Series([each.gain for each in verdicts], dtype=float),
            "p_value": pd.Series([each.p_value for each in verdicts], dtype=float),
            "alone": pd.Series([alone(each) for each in verdicts], dtype=float),
            "q_value": pd.Series([each.q_value for each in verdicts], dtype=float),
        }
    )


def driver_frame(found: FindingData) -> pd.DataFrame:
    """Return `Finding.drivers`. It has a row for each column of the user's table."""
    drivers, data = found.drivers, found.drivers.data
    shares: dict[int, float] = {}
    carriers: dict[int, list[int]] = {}
    for number in drivers.numbers:
        for source in (sources := data.sources(number)):
            shares[source] = shares.get(source, 0.0) + drivers.shares[number] / len(sources)
            carriers.setdefault(source, []).append(number)
    numbers = sorted(shares, key=lambda number: -shares[number])
    each = [carriers[number] for number in numbers]
    strongest = [own[0] for own in each]

    def effect(own: list[int]) -> str:
        is_derived = [n >= data.n_own_inputs and n != data.time for n in own]
        names = [
            f"{wording.joined(found.names([n]))}: " * named
            for n, named in zip(own, is_derived, strict=True)
        ]
        return "; ".join(name + brief_effect(found, n) for name, n in zip(names, own, strict=True))

    def labels(lists: Iterable[ColumnSet]) -> "pd.Series[Any]":
        own = (dict.fromkeys(s for n in some for s in data.sources(n)) for some in lists)
        return pd.Series([found.names(some) for some in own], dtype=object)

    return pd.DataFrame(
        {
            "column": pd.Series(found.names(numbers), dtype=object),
            "share": pd.Series([shares[n] for n in numbers], dtype=float),
            "alone": pd.Series([drivers.alone(n) for n in strongest], dtype=float),
            "effect": pd.Series([effect(own) for own in each], dtype=str),
            "together_with": labels(map(drivers.together_with, strongest)),
            "p_value": pd.Series([math.exp(drivers.test(n).log_p) for n in strongest], dtype=float),
            "alike": labels(map(found.alike, strongest)),
            "stability": pd.Series([found.stability(n) for n in strongest], dtype=float),
        }
    )


def effect_frame(found: FindingData, number: int, by: int | None) -> pd.DataFrame:
    """Return `Finding.effects`."""
    if by is None:
        return _level_frame(found, found.effects(number, by_class=True))
    frames = []
    for group, effects in found.effects_by(number, by, by_class=True).items():
        frames.append(frame := _level_frame(found, effects))
        frame["by"] = pd.Series([level_name(group)] * len(frame), dtype=str)
    return pd.concat(frames, ignore_index=True)


def _level_frame(found: FindingData, effects: Effects) -> pd.DataFrame:
    names = [level_name(level) for level in effects.levels]
    frames = []
    for code in effects.codes:
        profile = effects.profile(code)
        frame = pd.DataFrame({"level": pd.Series(names, dtype=str), "rows": effects.sizes})
        for field in ("observed", "adjusted", "low", "high"):
            frame[field] = getattr(profile, field)
        if code is not None and found.table.target.arity > 2:
            frame["value"] = class_values(found.table).take(np.full(len(frame), code))
        frames.append(frame.assign(**effects.comparison(code)._asdict()))
    return pd.concat(frames, ignore_index=True)


def level_name(level: Condition) -> str:
    """Name a value, or a range as the bins of a table are named: "≤ 3", "(3, 7]", "> 7"."""
    column = level.column
    if column.method == "none" or not level.codes or level.takes_every_value:
        return value_words(level)
    if not level.has_lower_end:
        return f"≤ {column.cut_texts[level.codes[-1]]}"
    lower = column.cut_texts[level.codes[0] - 1]
    if not level.has_upper_end:
        return f"> {lower}"
    upper, ends = column.cut_texts[level.codes[-1]], whole_ends(level)
    return upper if ends and str(ends[0]) == upper else f"({lower}, {upper}]"
