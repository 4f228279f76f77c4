"""A finding's verdicts, drivers and effects as DataFrames."""

import math

import numpy as np
import pandas as pd

from dora_nb._base import markup, wording
from dora_nb._data.decoding import class_values
from dora_nb._finding.drivers.effects import Effects
from dora_nb._finding.finding import FindingData
from dora_nb._finding.verdicts import Verdict
from dora_nb._sets.conditions import Condition
from dora_nb._text.conditions import value_words
from dora_nb._text.effects import brief_effect


def verdict_frame(found: FindingData) -> pd.DataFrame:
    """Return `Finding.to_frame`."""

    def words(verdict: Verdict) -> str:
        if verdict.stands_in_for is None:
            return verdict.role
        return f"{verdict.role} for {wording.names(found.table.labels([verdict.stands_in_for]))}"

    verdicts = found.verdicts
    return pd.DataFrame(
        {
            "column": pd.Series(found.table.labels(each.number for each in verdicts), dtype=object),
            "verdict": pd.Series([words(each) for each in verdicts], dtype=str),
            "gain": pd.Series([each.gain for each in verdicts], dtype=float),
            "p_value": pd.Series([each.p_value for each in verdicts], dtype=float),
        }
    )


def driver_frame(found: FindingData) -> pd.DataFrame:
    """Return `Finding.drivers`."""
    drivers, labels = found.drivers, found.table.labels
    numbers = drivers.numbers
    return pd.DataFrame(
        {
            "column": pd.Series(labels(numbers), dtype=object),
            "share": pd.Series([drivers.shares[n] for n in numbers], dtype=float),
            "alone": pd.Series([drivers.alone(n) for n in numbers], dtype=float),
            "effect": pd.Series([brief_effect(found, n) for n in numbers], dtype=str),
            "together_with": pd.Series(
                [labels(drivers.together_with(n)) for n in numbers], dtype=object
            ),
            "p_value": pd.Series(
                [math.exp(drivers.supports[n].log_p) for n in numbers], dtype=float
            ),
        }
    )


def driver_table(found: FindingData) -> str:
    """Return the drivers as an HTML table."""
    header = ["driver", "share", "explains alone", "effect", "acts together with"]
    rows = [
        [
            wording.one_line(column),
            wording.percent(share),
            wording.percent(alone),
            effect,
            wording.joined(partners, 4),
        ]
        for column, share, alone, effect, partners, _ in driver_frame(found).to_numpy()
    ]
    return markup.table(header, rows, figures=(1, 2))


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
    upper = column.cut_texts[level.codes[-1]]
    return upper if _holds_only_its_upper_end(level) else f"({lower}, {upper}]"


def _holds_only_its_upper_end(level: Condition) -> bool:
    """Tell a range such as (11, 12] of a column of whole numbers, which reads better as 12."""
    column = level.column
    if column.kind != "number" or column.scale is None:
        return False
    lower, upper = column.cuts[level.codes[0] - 1], column.cuts[level.codes[-1]]
    points = column.scale.points
    return upper.is_integer() and upper - lower <= 1 and bool((points == points.round()).all())
