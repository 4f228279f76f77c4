"""The search's target under ``exposure`` or ``duration``: what a baseline leaves unexplained.

The baseline gives all rows one rate, or one hazard, so it expects more of a row that was exposed or
watched for longer.
"""

from collections.abc import Hashable
from functools import partial

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.errors import DoraError
from dora_nb._data.column import Column
from dora_nb._data.measures import Measures

#: The `Column.method` of such a target.
AGAINST_BASELINE = "against the baseline"
_NAMES = {
    "exposure": ("less than expected", "about as expected", "more than expected"),
    "duration": ("later than expected", "about as expected", "sooner than expected"),
}
# A row is about as expected within this number of standard deviations.
_NEAR = 0.5


def baseline_classes(label: Hashable, measures: Measures, counts: Ints | None) -> Column:
    """Return a column that says how each row's outcome compares with the baseline's."""
    option = "exposure" if "exposure" in measures.named else "duration"
    measure, outcomes = measures.named[option], measures.outcomes
    assert outcomes is not None
    cases = np.ones(len(outcomes)) if counts is None else counts.astype(np.float64)
    # Both are scaled down, so that their sums and squares cannot overflow.
    outcomes, numbers = outcomes / outcomes.max(), measure.numbers / measure.numbers.max()
    if option == "exposure":
        expected = numbers * (cases @ outcomes) / (cases @ numbers)
    else:
        expected = _cumulative_hazards(numbers, outcomes, cases)
    residuals = outcomes - expected
    dispersion = max(cases @ np.square(residuals) / (cases @ expected), 1e-20)
    is_far = np.square(residuals) > _NEAR**2 * dispersion * expected
    used, codes = np.unique(np.where(is_far, np.sign(residuals), 0) + 1, return_inverse=True)
    if len(used) == 1:
        raise DoraError(
            f"The target {label!r} is in proportion to {measure.label!r} in every row, so there is "
            "nothing to explain. Choose another."
        )
    names = [_NAMES[option][int(place)] for place in used]
    return Column(
        label,
        codes.astype(np.int32),
        len(used),
        partial(tuple, names),
        method=AGAINST_BASELINE,
        distinct=len(used),
        has_ordered_labels=True,
        counts=counts,
    )


def _cumulative_hazards(durations: Floats, events: Floats, cases: Floats) -> Floats:
    """Return Nelson and Aalen's estimate at each row's duration: the events that it expects."""
    ranks = np.unique(durations, return_inverse=True)[1]
    at_risk = np.bincount(ranks, cases)[::-1].cumsum()[::-1]
    return np.asarray((np.bincount(ranks, cases * events) / at_risk).cumsum()[ranks])
