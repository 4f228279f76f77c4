"""Where to cut a numeric column. A *split* is the rank of the last value below a cut."""

import math

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.blocks import blocks
from dora_nb._data.column import Codes, Scale
from dora_nb._data.mdl import BinningTarget, mdl_splits
from dora_nb._scoring.counting import count_codes

DEFAULT_BINS = 5


def rows_up_to(scale: Scale) -> Ints:
    """Return, for each point, the number of cases that lie at it or below."""
    count = len(scale.points)
    if _has_no_ties(scale):
        return np.arange(1, count + 1)
    return count_codes(scale.ranks, count, scale.counts)[:count].cumsum()


def _has_no_ties(scale: Scale) -> bool:
    return scale.counts is None and len(scale.points) == len(scale.ranks)


def quantile_splits(scale: Scale, bins: int) -> Ints:
    """Return the splits that give bins as equal in their numbers of rows as ties allow."""
    distinct = len(scale.points)
    if distinct <= bins:
        return np.arange(distinct - 1)
    if _has_no_ties(scale):  # The same answer without counting.
        return np.array([(2 * i * distinct + bins - 1) // (2 * bins) - 1 for i in range(1, bins)])
    below = rows_up_to(scale)
    wanted = np.arange(1, bins) * below[-1] / bins
    nearest = ((below[:-2] + below[1:-1]) / 2).searchsorted(wanted)
    return np.array(sorted(set(nearest.tolist())))


def uniform_cuts(scale: Scale, bins: int) -> Floats:
    """Cut the finite range into equal widths; infinities join the outer bins."""
    finite = scale.points[np.isfinite(scale.points)]
    if len(finite) < 2:
        return midpoints(scale.points, np.arange(len(scale.points) - 1))
    low, high, steps = float(finite[0]), float(finite[-1]), np.arange(1, bins)
    if math.isinf((high - low) * bins):
        return np.unique(low * (1 - steps / bins) + high * (steps / bins))
    return np.unique(low + (high - low) * steps / bins)


def auto_splits(scale: Scale, target: BinningTarget) -> tuple[Ints, str]:
    """Return the splits of ``binning="auto"``, and the name of the method that gave them.

    MDL places cuts best, but sees one column at a time. Where it cuts nothing, or only tails, the
    rows it leaves together may still matter jointly with other columns. They are then cut at
    quantiles, without regard to the target.
    """
    splits = mdl_splits(scale, target)
    if not len(splits):
        return quantile_splits(scale, 4), "quartiles"
    below = rows_up_to(scale)
    if np.abs(below[splits] / below[-1] - 0.5).min() > 0.25:
        with_median = np.union1d(splits, quantile_splits(scale, 2))
        if len(with_median) > len(splits):
            return with_median, "mdl and median"
    return splits, "mdl"


def midpoints(points: Floats, splits: Ints) -> Floats:
    """Return, for each split, a cut c with ``below <= c < above``.

    It lies halfway between the two points if a float does, and is finite beside an infinity.
    """
    cuts = []
    for below, above in zip(points[splits].tolist(), points[splits + 1].tolist(), strict=True):
        if below == -math.inf:
            cuts.append(0.0 if above == math.inf else above - max(1.0, abs(above) * 1e-9))
        else:
            middle = below / 2 + above / 2
            cuts.append(middle if below <= middle < above else below)
    return np.array(cuts)


def apply_splits(scale: Scale, splits: Ints) -> Codes:
    """Return each row's bin. Missing values get the code after the last bin."""
    edges = np.array([-1, *splits.tolist(), len(scale.points) - 1, len(scale.points)])
    # The narrowest type keeps the table from ranks to bins in the processor's cache.
    bins = np.arange(len(splits) + 2, dtype=np.min_scalar_type(len(splits) + 1))
    bin_of_rank, codes = bins.repeat(edges[1:] - edges[:-1]), np.empty(len(scale.ranks), np.int32)
    for block in blocks(len(codes)):
        codes[block] = bin_of_rank.take(scale.ranks[block])
    return codes
