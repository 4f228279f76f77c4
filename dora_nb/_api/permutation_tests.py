"""The outcomes of the two tests that shuffle the target."""

import math
from collections.abc import Hashable
from dataclasses import dataclass

from dora_nb._base import markup
from dora_nb._base.arrays import Floats
from dora_nb._sets.shuffling import IMPOSSIBLE, Shuffling
from dora_nb._stats.null import permutation_p_value
from dora_nb._text.p_values import null_summary, significance_summary


@dataclass(frozen=True, eq=False, repr=False)
class Null:
    """The raw score F̂ of one set under the permutation model. `Dependency.null` makes these.

    Attributes
    ----------
    samples : ndarray of shape (permutations,)
        F̂ with the target shuffled.
    observed : float
        F̂ of the real data.
    chance : float
        b̂₀, the exact mean of F̂ when single rows are shuffled. With `unit` or `order`, whole units
        or series are, and `samples` lie higher. If that cannot be done, there are none, and the
        p-value is NaN.
    """

    samples: Floats
    observed: float
    chance: float
    _shuffling: Shuffling = "rows"

    @property
    def p_value(self) -> float:
        """How often shuffling does as well. Never 0; valid for a set chosen in advance."""
        return _p_value(self.samples, self.observed, self._shuffling)

    @property
    def summary(self) -> str:
        """What the p-value is and what it means, in plain words."""
        return null_summary(self.samples, self.observed, self.chance, self._shuffling)

    def __repr__(self) -> str:
        return self.summary

    def _repr_html_(self) -> str:
        return markup.for_notebook(markup.paragraph(self.summary))


@dataclass(frozen=True, eq=False, repr=False)
class Significance:
    """The best score found in the real data, against those found with the target shuffled.

    `Result.significance` makes these.

    Attributes
    ----------
    samples : ndarray of shape (permutations,)
        The best reliable score found for each shuffle; 0 where none was positive.
    observed : float
        The best score that the same procedure finds in the real data.
    best : float
        The result's own best score, which a longer search may have raised above `observed`.
    max_expansions : int
        The budget of each search.
    cancelled : bool
        Whether the test was stopped early. It then rests on the shuffles that were done.
    given : tuple of labels
        The search's given columns. The test is of what the others add to them.
    """

    samples: Floats
    observed: float
    best: float
    max_expansions: int
    cancelled: bool = False
    given: tuple[Hashable, ...] = ()
    _shuffling: Shuffling = "rows"

    @property
    def p_value(self) -> float:
        """How often a search does as well on shuffled data. Never 0."""
        return _p_value(self.samples, self.observed, self._shuffling)

    @property
    def summary(self) -> str:
        """What the p-value is and what it means, in plain words."""
        return significance_summary(
            self.samples,
            self.observed,
            self.best,
            self.max_expansions,
            self.cancelled,
            self.given,
            self._shuffling,
        )

    def __repr__(self) -> str:
        return self.summary

    def _repr_html_(self) -> str:
        return markup.for_notebook(markup.paragraph(self.summary))


def _p_value(samples: Floats, observed: float, shuffling: Shuffling) -> float:
    return math.nan if shuffling in IMPOSSIBLE else permutation_p_value(samples, observed)
