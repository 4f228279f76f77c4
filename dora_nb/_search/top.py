"""The best sets found so far."""

import bisect
from collections.abc import Iterable
from typing import NamedTuple

from dora_nb._scoring.score import cutoff_below, rounded
from dora_nb._search.sets import positions

Rank = tuple[int, int, tuple[int, ...]]


class Found(NamedTuple):
    """A set with its exact score."""

    members: int
    score: float


def rank(found: Found) -> Rank:
    """Order sets by `rounded` score; then fewer columns; then column order.

    Rounding, unlike a comparison of differences, makes the order total, so the top-k cannot
    depend on the order in which sets are met.
    """
    return -rounded(found.score), found.members.bit_count(), positions(found.members)


class Top:
    """The k best sets with a positive score, best first."""

    def __init__(self, k: int) -> None:
        self.k = k
        # The sets' ranks, and the sets. One assignment replaces both, so that no exception can
        # come between the two.
        self._held: tuple[list[Rank], tuple[Found, ...]] = [], ()

    @property
    def sets(self) -> tuple[Found, ...]:
        return self._held[1]

    @property
    def kth_score(self) -> float:
        """The k-th score, which is 0 while fewer sets are held."""
        return self.sets[-1].score if len(self.sets) == self.k else 0.0

    @property
    def cutoff(self) -> float:
        """A set that scores this or less can neither beat the k-th nor tie with it."""
        return cutoff_below(self.kth_score)

    def offer(self, offered: Iterable[Found]) -> None:
        """Keep those of the offered sets that are among the k best. A set is kept only once."""
        cutoff = self.cutoff
        contenders = [found for found in offered if found.score > cutoff]
        if not contenders:
            return
        ranks, sets = self._held[0].copy(), list(self.sets)
        for found in contenders:
            place = rank(found)
            index = bisect.bisect_left(ranks, place)
            is_positive, is_new = place[0] < 0, ranks[index : index + 1] != [place]
            if is_positive and is_new:
                ranks.insert(index, place)
                sets.insert(index, found)
        self._held = ranks[: self.k], tuple(sets[: self.k])
