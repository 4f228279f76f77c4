"""The planned comparison of a given column, and for whom an effect holds, in words."""

import math
from collections.abc import Sequence

import numpy as np

from dora_nb._base.wording import joined, one_line
from dora_nb._finding.drivers.effects import Comparison, Effects
from dora_nb._finding.finding import FindingData
from dora_nb._search.records import ColumnSet
from dora_nb._text import figures
from dora_nb._text.effects import capitalised, held_equal, level_words
from dora_nb._text.quantity import Quantity

# Of a column with more values than this, only the highest and the lowest are told.
_TOLD_ARMS = 4
# Effects are told within the levels of another column, unless those are more than this.
_MOST_GROUPS = 20


def planned_sentences(found: FindingData, number: int) -> list[str]:
    """Give a given column's difference, its interval and its p-value, significant or not."""
    effects, planned = found.effects(number), found.drivers.planned[number]
    name = one_line(found.table.inputs[number].label)
    p_value = figures.exact_p_value(math.exp(planned.support.log_p))
    profile, _, highest, lowest = effects.trend()
    levels = planned.levels.tolist()
    is_whole_test = len(levels) == 2
    if not 1 < len(levels) <= _TOLD_ARMS:
        levels = [lowest, highest]
    if levels[0] == levels[1]:
        return [f"The values of {name} have too few rows each to compare ({p_value} for them all)."]

    quantity, (first, *others) = Quantity(found.table, profile.code), levels
    values = quantity.estimated(profile.adjusted[levels].tolist())
    words = [level_words(effects.levels[level]) for level in levels]
    comparison = effects.comparison(profile.code, first)
    opening = quantity.name
    if held := held_equal(found, number):
        opening = f"{held}, {opening}"
    if is_whole_test:
        sentences = [
            f"{capitalised(opening)} is {values[1]} where {name} is {words[1]}, against "
            f"{values[0]} where it is {words[0]}: "
            f"{_against(quantity, comparison, others[0], p_value)}."
        ]
    else:
        each = (
            f"{value} where it is {word}, {_against(quantity, comparison, level)}"
            for value, word, level in zip(values[1:], words[1:], others, strict=True)
        )
        sentences = [
            f"{capitalised(opening)} is {values[0]} where {name} is {words[0]}; {'; '.join(each)}.",
            f"The one test of {name} as a whole has {p_value}.",
        ]
    return [*sentences, *filter(None, [_dependence_sentence(found, number, first, others[-1])])]


def turning_effect(found: FindingData, numbers: Sequence[int]) -> tuple[ColumnSet, str]:
    """Say how the first of some drivers that acts in opposite ways does so, if any does.

    Also returns the columns of which that leaves nothing more to say.
    """
    for number in filter(found.drivers.together_with, numbers):
        effects = found.effects(number)
        if not found.drivers.told.changes_sign(number) and effects.trend().shape != "flat":
            continue
        present = [level for level in effects.solid.tolist() if effects.levels[level].codes]
        if present[1:] and (
            sentence := _dependence_sentence(found, number, present[0], present[-1])
        ):
            partners = found.drivers.together_with(number)
            is_told_too = len(partners) == 1 and found.effects(partners[0]).trend().shape == "flat"
            return (number, *partners) if is_told_too else (number,), sentence
    return (), ""


def _dependence_sentence(found: FindingData, number: int, first: int, other: int) -> str:
    """Say how two levels' difference depends on a column that acts together with theirs.

    It is "" unless the rows show that, in the two groups where the difference is most unlike.
    """
    code = found.effects(number).trend().profile.code
    quantity = Quantity(found.table, code)
    for by in found.drivers.together_with(number)[:2]:
        if len(found.effects(by).levels) > _MOST_GROUPS:
            continue
        groups = {
            group: each.comparison(code, first)
            for group, each in found.effects_by(number, by).items()
            if _can_compare(each, first, other)
        }
        if len(groups) < 2:
            continue
        by_size = sorted(groups, key=lambda group: _ends(quantity, groups[group], other)[0])
        low, high = (_ends(quantity, groups[by_size[at]], other) for at in (0, -1))
        if not _differ(low, high, is_ratio=quantity.noun == "chance"):
            continue
        levels, name = found.effects(number).levels, joined(found.table.labels([number]))
        partner = joined(found.table.labels([by]))
        most, least = (_against(quantity, groups[by_size[at]], other) for at in (-1, 0))
        return (
            f"The effect of {name} depends on {partner}: {level_words(levels[other])} against "
            f"{level_words(levels[first])} makes {most} where {partner} is "
            f"{level_words(by_size[-1])}, and {least} where it is {level_words(by_size[0])}."
        )
    return ""


def _can_compare(effects: Effects, first: int, other: int) -> bool:
    return bool(np.isin([first, other], effects.solid).all())


def _ends(quantity: Quantity, comparison: Comparison, level: int) -> list[float]:
    """Return a level's difference, or else its hazard ratio, and the ends of the interval."""
    lines = comparison[3:] if quantity.noun == "chance" else comparison[:3]
    return [float(line[level]) for line in lines]


def _differ(low: Sequence[float], high: Sequence[float], *, is_ratio: bool) -> bool:
    """Tell whether two estimates from different rows differ by more than chance would."""
    with np.errstate(divide="ignore", invalid="ignore"):
        one, other = np.log([low, high]) if is_ratio else np.array([low, high]) / 2
        return bool(other[0] - one[0] > math.hypot(one[2] - one[0], other[2] - other[0]))


def _against(quantity: Quantity, comparison: Comparison, level: int, p_value: str = "") -> str:
    """Return "a difference of −7.8 points (95% interval −13.2 to −2.4; p = 0.005)"."""
    measures, ends = quantity.table.measures.named, _ends(quantity, comparison, level)
    if "exposure" in measures:
        ends = [float(line[level]) for line in comparison[3:]]
    if not all(map(math.isfinite, ends)):
        ends = ends[:1]
    if "exposure" in measures or "duration" in measures:
        texts = figures.ratios(ends)
        estimate = f"a {'rate' if 'exposure' in measures else 'hazard'} ratio of {texts[0]}"
    else:
        texts = figures.differences([each * (100 if quantity.is_share else 1) for each in ends])
        estimate = f"a difference of {texts[0]}{' points' if quantity.is_share else ''}"
    remarks = [f"95% interval {texts[1]} to {texts[2]}" if texts[1:] else "", p_value]
    return f"{estimate} ({'; '.join(filter(None, remarks))})" if any(remarks) else estimate
