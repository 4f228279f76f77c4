"""The permutation model, sampled: what one set's raw score is when the target is shuffled."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from dora_nb._base import markup
from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.checks import whole
from dora_nb._base.jit import kernel
from dora_nb._base.wording import counted

MAX_PERMUTATIONS = 10_000_000
_TIE = 1e-11  # Equal tables summed in another order must count as equal.
_DRAWS_PER_BATCH = 250_000
_DRAWS_PER_CHART = 200_000_000


def charted_permutations(n_rows: int) -> int:
    """Return the shuffles for a chart: 2,000, or fewer on many rows, to keep the wait short."""
    return min(2000, max(_DRAWS_PER_CHART // n_rows, 199))


def permutation_p_value(samples: Floats, observed: float) -> float:
    """Count the data itself among the permutations, which keeps the test valid and p above 0."""
    return (1 + int(np.count_nonzero(samples >= observed - _TIE))) / (1 + len(samples))


def describe_p(p_value: float, permutations: int) -> str:
    """Return "p = 0.005", saying so if no smaller value was possible."""
    text = "p = " + np.format_float_positional(p_value, 3, fractional=False, trim="-")
    if round(p_value * (permutations + 1)) > 1:
        return text
    return f"{text}, the least that {counted(permutations, 'shuffle')} can give"


@dataclass(frozen=True, eq=False, repr=False)
class Null:
    """The raw score F̂ of one set under the permutation model.

    Attributes
    ----------
    samples : ndarray of shape (permutations,)
        F̂ with the target shuffled.
    observed : float
        F̂ of the real data.
    chance : float
        The exact mean b̂₀ of the distribution that `samples` come from.
    """

    samples: Floats
    observed: float
    chance: float

    @property
    def p_value(self) -> float:
        """How often shuffling does as well. Never 0; valid for a set chosen in advance."""
        return permutation_p_value(self.samples, self.observed)

    @property
    def summary(self) -> str:
        """What the p-value is and what it means, in plain words."""
        return (
            f"Raw score {self.observed:.4f}, where chance gives {self.chance:.4f} on average "
            f"({describe_p(self.p_value, len(self.samples))}). "
            "This p-value is valid for a set chosen in advance, not for one that a search picked."
        )

    def __repr__(self) -> str:
        return self.summary

    def _repr_html_(self) -> str:
        return markup.for_notebook(markup.paragraph(self.summary))


def sample_raw_scores(
    sizes: Ints, class_sizes: Ints, total: float, permutations: int, seed: int
) -> Floats:
    """Return F̂ for random tables with these margins; `total` is n·H(Y).

    The samples depend on the margins and the seed alone, and so not on the order of the rows.
    Groups of one row have no entropy whatever they draw, so they draw nothing.
    """
    permutations = whole("permutations", permutations, 1, MAX_PERMUTATIONS)
    random = np.random.default_rng(whole("seed", seed, 0))
    sizes = np.sort(sizes[sizes > 1])
    if len(sizes) == 0:
        return np.ones(permutations)
    urn = np.repeat(np.arange(len(class_sizes), dtype=np.int32), np.sort(class_sizes))
    counts = np.arange(sizes[-1] + 1)
    c_log_c = counts * np.log(np.maximum(counts, 1))

    draws = int(sizes.sum())
    batch = max(1, _DRAWS_PER_BATCH // draws)
    entropies = np.empty(permutations)
    for start in range(0, permutations, batch):  # Between batches, Ctrl-C gets through.
        out = entropies[start : start + batch]
        uniform = random.random((len(out), draws))
        _shuffled_entropies(urn, np.zeros(len(class_sizes), np.int64), sizes, c_log_c, uniform, out)
    return np.clip(1 - entropies / total, 0, 1)


@kernel
def _shuffled_entropies(
    urn: NDArray[np.int32],
    counts: Ints,
    sizes: Ints,
    c_log_c: Floats,
    uniform: Floats,
    out: Floats,
) -> None:
    """Deal the urn's classes to the groups (Fisher–Yates), and write n·Ĥ(Y | group) per deal."""
    n_classes = len(counts)
    for deal in range(len(out)):
        entropy = 0.0
        start = 0
        for size in sizes:
            for i in range(start, start + size):
                j = i + int(uniform[deal, i] * (len(urn) - i))
                urn[i], urn[j] = urn[j], urn[i]
                counts[urn[i]] += 1
            left = c_log_c[size]
            if size < n_classes:  # Visit the group's rows or the classes, whichever are fewer.
                for i in range(start, start + size):
                    left -= c_log_c[counts[urn[i]]]
                    counts[urn[i]] = 0
            else:
                for label in range(n_classes):
                    left -= c_log_c[counts[label]]
                    counts[label] = 0
            entropy += left
            start += size
        out[deal] = entropy
