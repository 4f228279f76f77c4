"""The best sets found so far."""

import bisect
from typing import NamedTuple

from dora_nb._scoring.score import TOLERANCE, cutoff_below
from dora_nb._search.sets import positions


class Found(NamedTuple):
    """A set with its exact score."""

    members: int
    score: float


def rank(found: Found) -> tuple[int, int, tuple[int, ...]]:
    """Order sets by score, rounded to `TOLERANCE`; then fewer columns; then column order.

    Rounding, unlike a comparison of differences, makes the order total, so the top-k cannot
    depend on the order in which sets are met.
    """
    return -round(found.score / TOLERANCE), found.members.bit_count(), positions(found.members)


class Top:
    """The k best sets with a positive score, best first."""

    def __init__(self, k: int) -> None:
        self.k = k
        self.sets: list[Found] = []
        self._members: set[int] = set()

    @property
    def kth_score(self) -> float:
        """The k-th score, which is 0 while fewer sets are held."""
        return self.sets[-1].score if len(self.sets) == self.k else 0.0

    @property
    def cutoff(self) -> float:
        """A set that scores this or less can neither beat the k-th nor tie with it."""
        return cutoff_below(self.kth_score)

    def offer(self, found: Found) -> bool:
        """Hold a set if it is among the best, and tell whether it is newly held."""
        if found.score <= self.cutoff or found.members in self._members:
            return False
        place = rank(found)
        index = bisect.bisect(self.sets, place, key=rank)
        if index == self.k or place[0] == 0:
            return False
        self.sets.insert(index, found)
        self._members.add(found.members)
        if len(self.sets) > self.k:
            self._members.remove(self.sets.pop().members)
        return True
