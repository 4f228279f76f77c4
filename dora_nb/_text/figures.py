"""The figures of a finding as text: short, and never alike where the values differ."""

import math
from collections.abc import Sequence

from dora_nb._base.wording import percent


def numbers(values: Sequence[float], digits: int = 3) -> list[str]:
    """Write numbers with some digits, or as many more as it takes to tell the extremes apart."""
    size = max(map(abs, values)) or 1.0
    gap = max(values) / 2 - min(values) / 2 or size
    top = math.floor(math.log10(size))
    decimals = max(digits - 1 - top, 1 - math.floor(math.log10(gap) + math.log10(2)))
    if not -7 < top < 15:
        return [f"{each:z.{min(top + decimals, 16)}e}" for each in values]
    # Amounts of very unlike size each keep their own digits, so that none reads as 0.
    own = [digits - 2 - math.floor(math.log10(x)) if min(values) > 0 else decimals for x in values]
    places = [max(decimals, min(each, 12)) for each in own]
    return [f"{round(x, n):z,.{max(0, n)}f}" for x, n in zip(values, places, strict=True)]


def percents(shares: Sequence[float]) -> list[str]:
    """Write shares, with decimals if the extremes would otherwise read the same."""
    texts = [percent(share) for share in shares]
    for decimals in range(1, 5):
        if len(set(texts)) > 1 or max(shares) == min(shares):
            break
        texts = [f"{100 * share:.{decimals}f}%" for share in shares]
    return texts


def estimated_percents(shares: Sequence[float]) -> list[str]:
    """Like `percents`, for a model's estimates, which cannot tell a millionth from a thousandth."""
    texts = percents(shares)
    if max(shares) - min(shares) < 0.01:
        return texts
    return [
        "under 0.1%" if 0 < share < 0.001 else "over 99.9%" if 0.999 < share < 1 else text
        for share, text in zip(shares, texts, strict=True)
    ]


def compared_percents(shares: Sequence[float]) -> list[str]:
    """Like `estimated_percents`, with the decimal that their difference in points has too."""
    texts = estimated_percents(shares)
    return [
        f"{100 * share:.1f}%" if "." not in text else text
        for share, text in zip(shares, texts, strict=True)
    ]


def p_value(value: float) -> str:
    """Write a p-value that is an upper bound, so that it still is one."""
    for bound in (0.001, 0.01):
        if value < bound:
            return f"p < {bound}"
    return f"p = {math.ceil(value * 1000 - 1e-9) / 1000:g}"


def exact_p_value(value: float) -> str:
    """Write the p-value of a single test. Near 0.05 it does not read as if on the other side."""
    if value < 0.001:
        return "p < 0.001"
    decimals = 2 if value >= 0.1 else 4 if 0.049 < value < 0.051 else 3
    return f"p = {value:.{decimals}f}"


def differences(values: Sequence[float]) -> list[str]:
    """Write a difference and the ends of its interval, each with its sign."""
    # A large difference is read in whole units, and a small one needs no more than two digits.
    size = max(map(abs, values))
    texts = numbers(values, digits=max(2, min(4, len(f"{size:.0f}") + (10 <= size < 100))))
    return [f"+{text}" if value > 0 else text for text, value in zip(texts, values, strict=True)]


def ratios(values: Sequence[float]) -> list[str]:
    """Write a ratio and the ends of its interval, with two decimals or else two digits."""
    return list(map(_ratio, values))


def _ratio(value: float) -> str:
    if value in (0, math.inf):
        return "infinity" if value else "0"
    # Beyond these, one group has no event, and the figure would tell only of the model's penalty.
    if value < 1e-4:
        return "under 0.0001"
    if value > 1e4:
        return "over 10,000"
    if value >= 10:
        return f"{value:,.0f}"
    return f"{value:.2f}" if value >= 0.1 else f"{value:.2g}"
