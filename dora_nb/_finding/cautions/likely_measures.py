"""Columns that look like a follow-up time, an exposure or a survey weight, but were not named."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from dora_nb._base.arrays import Floats
from dora_nb._finding.cautions.caution import RowCaution
from dora_nb._finding.cautions.column_kinds import word_list
from dora_nb._finding.drivers.drivers import Drivers
from dora_nb._finding.drivers.model_data import ModelData

# Names are matched as their words in lower case, with a space between two.
_SPAN = r"(time|day|week|month|year|yr|hour|duration|dur|spell)s?"
_FOLLOW_UP = re.compile(
    rf".*follow(ed)? ?up.*|(.* )?(fu|rfs|dfs|efs|pfs|os|surv|survival|life) ?{_SPAN}( .*)?"
    rf"|.*{_SPAN} (to (event|death|failure|relapse|churn)|observed|followed|watched|survived)"
)
# Such a name is a follow-up time only beside a target that is named as an event.
_ANY_SPAN = re.compile(rf"[a-z]?time|t|tte|stop|os|pfs|dfs|survival|{_SPAN}( (on|in|to|until) .*)?")
_EVENT = re.compile(
    r"(.* )?(f?u?stat|status|event|dead|deaths?|died|deceased|mortality|cens(or(ed)?)?|delta"
    r"|outcome|fail(ed|ure)?|relapsed?|recur(red|rence)?|progress(ed|ion)|(re)?arrest(ed)?"
    r"|churn(ed)?|cancel+ed|default(ed)?|observed|left|quit|ended)( .*)?"
)
_EXPOSURE = re.compile(
    r"(.* )?(exposure|expo|(policy ?)?holders|policies|insured|pop(ulation)?|at ?risk|service|py"
    rf"|p ?(years|yrs?)|(person|policy|patient|vehicle) ?{_SPAN}|impressions|visitors|attempts"
    rf"|trials)( .*)?|{_SPAN}( (observed|followed|of cover|covered))?"
)
# A follow-up ends in at most this many ways, such as alive, dead of the disease, and dead
# otherwise.
_MOST_ENDINGS = 4
# A target is in proportion to a column if it grows with a power of it that is this near to 1: for a
# column that is named as an exposure, and for any other.
_ROUGHLY, _CLOSELY = 0.5, 0.15
# The column's top third must be this many times its bottom third, with such a name and without.
_WIDE_IF_NAMED, _WIDE = 2.0, 5.0
# Without, the target must also be counts, of which the lowest is at most this.
_LOW_COUNT = 5


def measure_cautions(drivers: Drivers, weights: Sequence[int]) -> Iterator[RowCaution]:
    """Yield a caution for a survey weight, and one for a driver that is either of the others."""
    data = drivers.data
    table, named = data.table, data.table.row_options
    if weights and not named.keys() & {"weights", "counts"}:
        yield RowCaution("weights", weights[0])
    if table.measures.outcomes is not None or table.target_parts[1:]:
        return
    for number in drivers.numbers:
        column = table.inputs[number]
        if column.kind not in ("number", "duration") or column.missing:
            continue
        if "order" not in named and _is_follow_up(data, number):
            yield RowCaution("duration", number)
            return
        if "counts" not in named and _is_exposure(data, number, number == drivers.numbers[0]):
            yield RowCaution("exposure", number)
            return


def _is_follow_up(data: ModelData, number: int) -> bool:
    column, target = data.table.inputs[number], data.table.target
    if target.distinct > _MOST_ENDINGS or data.model_columns[number].ends[0] < 0:
        return False
    name = " ".join(word_list(column))
    is_span = column.kind == "duration" or _ANY_SPAN.fullmatch(name)
    is_event = _EVENT.fullmatch(" ".join(word_list(target)))
    # A year such as 1998 is a date. Some rows are watched only briefly.
    starts_near_zero = data.model_columns[number].ends[0] < data.model_columns[number].ends[1] / 2
    return starts_near_zero and bool(_FOLLOW_UP.fullmatch(name) or (is_span and is_event))


def _is_exposure(data: ModelData, number: int, is_strongest: bool) -> bool:
    """Tell whether the target is about in proportion to a column."""
    sample, column = data.sample, data.table.inputs[number]
    amounts = data.amounts(sample.positions)
    if amounts is None or not data.model_columns[number].has_own_numbers:
        return False
    numbers = sample.columns[number].numbers(sample.positions)
    if not (np.isfinite(numbers).all() and numbers.min() >= 0) or amounts[numbers == 0].any():
        return False
    low, high = np.quantile(numbers[numbers > 0], [1 / 3, 2 / 3], method="inverted_cdf")
    thirds = [sample.rows.masses() * each for each in (numbers <= low, numbers >= high)]
    spread, growth = (_log_ratio(each, *thirds) for each in (numbers, amounts))
    if not spread > 0:
        return False
    if _EXPOSURE.fullmatch(" ".join(word_list(column))):
        return bool(spread > np.log(_WIDE_IF_NAMED) and abs(growth / spread - 1) < _ROUGHLY)
    are_counts = amounts.min() <= _LOW_COUNT and bool((amounts == np.rint(amounts)).all())
    is_proportional = spread > np.log(_WIDE) and abs(growth / spread - 1) < _CLOSELY
    return is_strongest and are_counts and bool(is_proportional)


def _log_ratio(values: Floats, bottom: Floats, top: Floats) -> float:
    """Return the logarithm of the ratio of two weighted means."""
    low, high = (np.average(values / values.max(), weights=each) for each in (bottom, top))
    return float(np.log(max(high, 1e-300) / max(low, 1e-300)))
