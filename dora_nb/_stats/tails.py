"""Tail probabilities, as logarithms: p-values here may be far too small for a float."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from dora_nb._base.arrays import Floats


class Support(NamedTuple):
    """A test's outcome: the logarithm of its p-value, and the share of the loss that is gained."""

    log_p: float
    gain: float
    #: Whether the test was cut short, since it passes beyond doubt. Its p-value is then 0.
    is_rough: bool = False


def log_comb(n: int, k: int) -> float:
    """Return the log of the number of ways to choose k of n, and 0 if there is none."""
    return math.lgamma(max(n, k) + 1) - math.lgamma(k + 1) - math.lgamma(max(n - k, 0) + 1)


def log_gamma_tail(shape: float, x: float) -> float:
    """Return log P(Gamma(shape) > x). The upper tail is Barndorff-Nielsen's saddlepoint formula."""
    if x <= shape:
        return math.log(special.gammaincc(shape, max(x, 0.0)))
    ratio = max(x / shape - 1, 1e-4)
    root = math.sqrt(2 * shape * (ratio - math.log1p(ratio)))
    z = root + math.log(ratio * math.sqrt(shape) / root) / root
    if z < 30:
        return math.log(math.erfc(z / math.sqrt(2)) / 2)
    return -z * z / 2 - math.log(z * math.sqrt(2 * math.pi))


def log_chi_squared_tail(statistic: float, freedom: float) -> float:
    """Return log P(χ² > statistic)."""
    return log_gamma_tail(max(freedom, 1) / 2, statistic / 2) if freedom > 0 else 0.0


def log_sign_flip_tail(parts: Floats) -> float:
    """Test whether some independent vectors, one in each line of `parts`, lean one way.

    If they do not, each could as well have the opposite sign. Over all such flips, the squared
    length of their sum has three moments that are known exactly. The p-value is the tail of the
    gamma distribution with those moments, and at least the chance of one flip or its mirror image.
    """
    lengths = np.square(parts).sum(axis=1)
    parts, lengths = parts[lengths > 0], lengths[lengths > 0]
    if len(parts) < 2:
        return 0.0
    parts, lengths = parts / math.sqrt(lengths.sum()), lengths / lengths.sum()
    excess = float(np.square(parts.sum(axis=0)).sum()) - 1
    # Both orders of the product have the same traces, so the smaller one serves.
    if len(parts) <= parts.shape[1]:
        products = parts @ parts.T
        overlaps = np.square(products).sum(axis=1)
    else:
        products = parts.T @ parts
        overlaps = ((parts @ products) * parts).sum(axis=1)
    variance = 2 * float(overlaps.sum() - lengths @ lengths)
    cubes = np.vdot(products @ products, products) - 3 * lengths @ overlaps + 2 * (lengths**3).sum()
    if variance <= 1e-12:
        return 0.0
    scale = max(4 * float(cubes) / variance, 0.05 * math.sqrt(variance))
    shape = variance / scale**2
    return max(log_gamma_tail(shape, shape + excess / scale), (1 - len(parts)) * math.log(2))
