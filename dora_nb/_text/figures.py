"""The figures of a finding as text: short, and never alike where the values differ."""

import math
from collections.abc import Sequence

from dora_nb._base.wording import percent


def numbers(values: Sequence[float]) -> list[str]:
    """Write numbers with three digits, or as many more as it takes to tell the extremes apart."""
    size = max(map(abs, values)) or 1.0
    gap = max(values) / 2 - min(values) / 2 or size
    top = math.floor(math.log10(size))
    decimals = max(2 - top, 1 - math.floor(math.log10(gap) + math.log10(2)))
    if not -7 < top < 15:
        return [f"{each:z.{min(top + decimals, 16)}e}" for each in values]
    return [f"{round(each, decimals):z,.{max(0, decimals)}f}" for each in values]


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
        "under 0.1%" if share < 0.001 else "over 99.9%" if share > 0.999 else text
        for share, text in zip(shares, texts, strict=True)
    ]


def p_value(value: float) -> str:
    """Write a p-value that is an upper bound, so that it still is one."""
    for bound in (0.001, 0.01):
        if value < bound:
            return f"p < {bound}"
    return f"p = {math.ceil(value * 1000 - 1e-9) / 1000:g}"
