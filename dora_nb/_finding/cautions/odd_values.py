"""Values of a numeric target that are no measurements: codes for "missing", and mistakes."""

import re
from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Floats
from dora_nb._finding.drivers.model_data import ModelData

# At most this number of distinct values at one end are looked at, beside this number of others.
_MOST_ODD, _LEAST_OTHERS = 3, 5
# How far they must lie beyond the others, in ranges of those: if they are written like a code, if
# one value is repeated, and otherwise.
_LIKE_A_CODE, _REPEATED, _ANY = 0.5, 2.0, 20.0
_CODE = re.compile(r"-?(9+[6-9]|8{3,}|7{3,})(\.9+)?")


class OddValues(NamedTuple):
    """Some values at one end, their rows, and the lowest and the highest of the other values."""

    values: tuple[float, ...]
    rows: int
    others: tuple[float, float]


def odd_values(data: ModelData) -> OddValues | None:
    """Return the target's values that lie far from all others, if it is averaged."""
    if data.target.classes is not None or data.table.measures.outcomes is not None:
        return None
    (y,), rows = data.y, data.inputs.rows
    lowest, highest = _ends(y), -_ends(-y)
    for ends, far_end in (lowest, highest), (highest, lowest):
        values = [float(f"{each:.12g}") for each in data.target.figure(None).of(ends)]
        for count in range(1, len(ends) - _LEAST_OTHERS + 1):
            gap, spread = abs(ends[count] - ends[count - 1]), abs(far_end[0] - ends[count])
            if gap < _LIKE_A_CODE * spread and not values[count - 1] < 0 <= values[count]:
                continue
            is_odd = np.isin(y, ends[:count])
            n_rows = int(is_odd.sum() if rows.frequency is None else rows.frequency @ is_odd)
            if _are_odd(values[:count], values[count], n_rows, gap / spread):
                far = float(data.target.figure(None).of(far_end[0]))
                return OddValues(
                    tuple(values[:count]),
                    n_rows,
                    (min(values[count], far), max(values[count], far)),
                )
    return None


def _ends(values: Floats) -> Floats:
    """Return the few lowest distinct values, without sorting them all."""
    ends = [values.min()]
    while len(ends) < _MOST_ODD + _LEAST_OTHERS:
        if np.isinf(following := values.min(where=values > ends[-1], initial=np.inf)):
            break
        ends.append(following)
    return np.array(ends)


def _are_odd(values: list[float], nearest: float, n_rows: int, distance: float) -> bool:
    """`nearest` is the nearest other value, and `distance` that from it in ranges of the others."""
    if 0 in values:
        return False
    is_repeated = n_rows >= 3 * len(values)
    if max(values) < 0 <= nearest and is_repeated and all(each.is_integer() for each in values):
        # A score from −3 to 3 has negative whole numbers too, but they run on without a gap.
        is_scale = values[-1] == -1 and nearest == 0 and distance > 0.1
        if not is_scale:
            return True
    if all(_CODE.fullmatch(f"{each:.12g}") for each in values):
        return distance >= _LIKE_A_CODE
    return distance >= (_REPEATED if is_repeated else _ANY)
