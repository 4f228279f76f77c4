"""The planned comparison of a given column, and for whom an effect holds, in words."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dora_nb._base.wording import capitalised, named
from dora_nb._finding.drivers.effects import Comparison, Effects
from dora_nb._finding.finding import FindingData
from dora_nb._search.records import without
from dora_nb._text import figures
from dora_nb._text.brief import brief_conditions, brief_level
from dora_nb._text.quantity import Quantity

# Of a column with more values than this, only the highest and the lowest are told.
_TOLD_ARMS = 4
# Effects are told within the levels of another column, unless those are more than this.
_MOST_GROUPS = 20


class _Estimate(NamedTuple):
    """A level against another: a difference, or else a ratio, and the ends of its interval."""

    quantity: Quantity
    ends: list[float]

    @classmethod
    def of(cls, quantity: Quantity, comparison: Comparison, level: int) -> "_Estimate":
        lines = comparison[3:] if quantity.ratio else comparison[:3]
        return cls(quantity, [float(line[level]) for line in lines])

    @property
    def figure(self) -> str:
        """Such as "-7.8 points", or "a hazard ratio of 0.69"."""
        if ratio := self.quantity.ratio:  # Of two figures that are both 0 there is none.
            return f"no {ratio}" if math.isnan(self.ends[0]) else f"a {ratio} of {self._texts[0]}"
        return self._texts[0] + (" points" if self.quantity.is_share else "")

    def in_full(self, p_value: str = "") -> str:
        """Return "a difference of -7.8 points (95% interval -13.2 to -2.4; p = 0.005)"."""
        words = self.figure if self.quantity.ratio else f"a difference of {self.figure}"
        interval = "95% interval {} to {}".format(*self._texts[1:]) if self._texts[1:] else ""
        remarks = "; ".join(filter(None, [interval, p_value]))
        return f"{words} ({remarks})" if remarks else words

    def is_clearly_below(self, other: "_Estimate") -> bool:
        """Tell whether it differs from an estimate from other rows by more than chance would."""
        ends = np.array([self.ends, other.ends])
        with np.errstate(divide="ignore", invalid="ignore"):
            low, high = np.log(ends) if self.quantity.ratio else ends / 2
            return bool(high[0] - low[0] > math.hypot(low[2] - low[0], high[2] - high[0]))

    @property
    def _texts(self) -> list[str]:
        if self.quantity.ratio:
            return figures.ratios(self.ends[:1] if np.isnan(self.ends).any() else self.ends)
        ends = self.ends if np.isfinite(self.ends).all() else self.ends[:1]
        return figures.differences([each * (100 if self.quantity.is_share else 1) for each in ends])


def planned_sentence(found: FindingData, number: int, code: int | None) -> str:
    """Give a given column's difference, its interval and its p-value, significant or not."""
    effects, planned = (
        found.effects(number, by_class=code is not None),
        found.drivers.planned[number],
    )
    name = named(found.names([number]))
    p_value = figures.exact_p_value(math.exp(planned.support.log_p))
    code, adjusted, *_ = effects.trend(code)
    levels = _compared_levels(found, number, code)
    if levels[0] == levels[1]:
        return f"The values of {name} have too few rows each to compare ({p_value} for them all)."

    quantity = Quantity(found.table, code)
    opening = capitalised(quantity.name)
    if without(tuple(found.drivers.told.model_for(number).columns), number):
        opening = f"Others held equal, {quantity.name}"
    if len(planned.levels) == 2:
        return f"{opening} is {one_against_another(quantity, effects, name, levels, p_value)}."
    first, *others = levels
    values = quantity.compared(adjusted[levels].tolist())
    words = [brief_level(effects.levels[level]) for level in levels]
    estimates = [_Estimate.of(quantity, effects.comparison(code, first), each) for each in others]
    each = "; ".join(
        f"{value} where it is {word}, {estimate.in_full()}"
        for value, word, estimate in zip(values[1:], words[1:], estimates, strict=True)
    )
    return (
        f"{opening} is {values[0]} where {name} is {words[0]}; {each}. For {name} as a whole, "
        f"{p_value}."
    )


def one_against_another(
    quantity: Quantity, effects: Effects, name: str, levels: list[int], p_value: str = ""
) -> str:
    """Return "9.2% where rx is new, against 16.9% where it is old: a difference of ..."."""
    values = quantity.compared(effects.told_values(quantity.code)[levels].tolist())
    words = [brief_level(effects.levels[level]) for level in levels]
    estimate = _Estimate.of(quantity, effects.comparison(quantity.code, levels[0]), levels[1])
    return (
        f"{values[1]} where {name} is {words[1]}, against {values[0]} where it is {words[0]}: "
        f"{estimate.in_full(p_value)}"
    )


def _compared_levels(found: FindingData, number: int, code: int | None) -> list[int]:
    """Return the levels of a planned test if they are few, or else the lowest and the highest."""
    planned = found.drivers.planned.get(number)
    if planned is not None and 1 < len(planned.levels) <= _TOLD_ARMS:
        return list(planned.levels.tolist())
    effects = found.effects(number, by_class=code is not None)
    present = [level for level in effects.solid.tolist() if effects.levels[level].codes]
    if len(present) == 2 or (planned is None and present[1:]):
        return [present[0], present[-1]]
    _, _, shape, start, end = effects.trend(code)
    return [start, end] if shape in ("rises", "falls") else [end, start]


def dependence_sentence(found: FindingData, number: int, code: int | None) -> str:
    """Say how a column's effect depends on another, or return "" unless the rows show that.

    It is told of a given column, and of one that acts in opposite ways, for the two ends of the
    other or, if that has no order, the two groups in which it differs most.
    """
    drivers, by_class = found.drivers, code is not None
    if not drivers.together_with(number):
        return ""
    effects = found.effects(number, by_class=by_class)
    code, _, shape, *_ = effects.trend(code)
    if not (number in drivers.planned or shape == "flat" or drivers.told.changes_sign(number)):
        return ""
    quantity, levels = Quantity(found.table, code), _compared_levels(found, number, code)
    first, other = levels[0], levels[-1]
    for by in drivers.together_with(number)[:2]:
        if first == other or len(found.effects(by).levels) > _MOST_GROUPS:
            continue
        estimates = {
            group: _Estimate.of(quantity, each.comparison(code, first), other)
            for group, each in found.effects_by(number, by, by_class=by_class).items()
            if _can_compare(each, [first, other])
        }
        groups = list(estimates)
        if drivers.data.columns[by].is_ordered:  # The extremes of many ranges are largely luck.
            ranges = [group for group in groups if group.codes]
            groups = ranges[:1] + ranges[1:][-1:]
        ranked = sorted(groups, key=lambda group: estimates[group].ends[0])
        if ranked and estimates[ranked[0]].is_clearly_below(estimates[ranked[-1]]):
            name, partner = (named(found.names([each])) for each in (number, by))
            most, least = (
                f"{estimates[g].figure} for {brief_conditions([g])}"
                for g in (ranked[-1], ranked[0])
            )
            pair = " against ".join(brief_level(effects.levels[level]) for level in (other, first))
            return f"The effect of {name} depends on {partner}: {pair} is {most}, and {least}."
    return ""


def _can_compare(effects: Effects, levels: Sequence[int]) -> bool:
    return bool(np.isin(levels, effects.solid).all())
