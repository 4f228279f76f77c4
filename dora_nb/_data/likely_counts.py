"""Notice a column that looks like a count of rows or a survey weight, though nobody named it."""

import re
from collections.abc import Collection, Hashable
from typing import NamedTuple

import numpy as np
import pandas as pd

from dora_nb._base.arrays import Floats
from dora_nb._base.errors import DoraError
from dora_nb._data import exact
from dora_nb._data.values import rank_values

# Names are matched in lower case, with all but letters and digits taken out.
_COUNT_NAME = re.compile(
    r"n|nn|(row|record|case|total)?(count|cnt)s?(1|star|all)?|freq|frequency|f(req)?weight|anzahl"
    r"|(n|num|number)(of)?(rows|records|obs|people|persons|respondents)"
)
_SURVEY_WEIGHT_NAME = re.compile(
    r"(sampl(e|ing)|samp|survey|svy|design|final|case|per(son)?|household|hh|post|rak(ed|ing)|asec"
    r"|respondent|p|d)(weight|wgt|wght|wt)s?|fnlwgt|pspwght|anweight|wtssall|wt(int|mec)\dyr|wtfa"
    r"|llcpwt|pwgtp"
)
# These are as often what a thing weighs, so they count only if their mean is about 1.
_WEIGHT_NAME = re.compile(r"(weight|wgt|wght|wt|w)s?")


class Suspects(NamedTuple):
    """The first column that looks like a count, and the first that looks like a weight."""

    counts: Hashable | None = None
    weights: Hashable | None = None


def find_suspects(frame: pd.DataFrame, passed_over: Collection[int]) -> Suspects:
    """Look at the names of a frame's columns, and then at the values of those that fit."""
    counts, weights = [], []
    for position, label in enumerate(frame.columns.tolist()):
        if position in passed_over or not isinstance(label, str):
            continue
        name = _plain_name(label)
        if _COUNT_NAME.fullmatch(name) and _is_count(frame, position):
            counts.append(label)
        elif _is_weight(name, frame, position):
            weights.append(label)
    return Suspects(next(iter(counts), None), next(iter(weights), None))


def is_named_as_survey_weight(label: Hashable) -> bool:
    return bool(_SURVEY_WEIGHT_NAME.fullmatch(_plain_name(str(label))))


def _plain_name(label: str) -> str:
    return re.sub(r"[^a-z0-9]", "", label.lower())


def _amounts(frame: pd.DataFrame, position: int) -> Floats | None:
    """Return a column that holds several different numbers, and no gap or negative one."""
    series = frame.iloc[:, position]
    if series.dtype.kind not in "iuf":
        return None
    values = rank_values(series.name, series)
    if values.missing or values.kind != "number" or len(values.distinct) < 2:
        return None
    numbers = exact.nearest_floats(values.distinct)
    return numbers[values.ranks] if numbers[0] >= 0 and numbers[-1] < 2**53 else None


def _is_weight(name: str, frame: pd.DataFrame, position: int) -> bool:
    if _SURVEY_WEIGHT_NAME.fullmatch(name):
        return _amounts(frame, position) is not None
    amounts = _amounts(frame, position) if _WEIGHT_NAME.fullmatch(name) else None
    if amounts is None or (amounts == np.rint(amounts)).all():
        return False
    return bool(abs(amounts.mean() - 1) < 0.02)


def _is_count(frame: pd.DataFrame, position: int) -> bool:
    """Tell whether the frame could be a GROUP BY of its other columns, with this one as the count.

    Then no two rows agree on all of those columns, although the values of each do repeat.
    """
    amounts = _amounts(frame, position)
    if amounts is None or amounts.max() < 2 or (amounts != np.rint(amounts)).any():
        return False
    groups = np.zeros(len(frame), np.int64)
    for other, (label, series) in enumerate(frame.items()):
        if other == position:
            continue
        try:
            values = rank_values(label, series)
        except DoraError:
            return False
        if len(values.distinct) > 0.7 * len(frame):
            # Row numbers that were saved with the table say nothing. A measurement rules it out.
            if other == 0 and values.is_whole and len(values.distinct) == len(frame):
                continue
            return False
        groups = pd.factorize(groups * (len(values.distinct) + 1) + values.ranks)[0]
    return bool(groups.max() + 1 == len(frame))
