"""The course of a search: readings over time of its scores and its highest bound."""

from typing import NamedTuple

from dora_nb._search.records import Snapshot

MOST_MOMENTS = 200


class Moment(NamedTuple):
    """One reading of a search.

    It has the seconds and the sets evaluated so far, the best and the k-th score, the highest
    bound, the α asked for, and the numbers of open and parked nodes.
    """

    seconds: float
    evaluated: int
    best: float
    kth: float
    bound: float
    alpha: float
    open: int
    parked: int


class History:
    """At most 200 readings, the first and the latest among them, thinned as the search goes on."""

    def __init__(self) -> None:
        self.moments: list[Moment] = []

    def is_due(self, seconds: float) -> bool:
        """Tell whether to take a reading. They lie further apart as the search goes on."""
        return not self.moments or seconds >= 1.02 * self.moments[-1].seconds + 0.01

    def record(self, now: Snapshot) -> None:
        """Add a reading. If they are then too many, drop the one whose neighbours are closest."""
        best = now.best[0].score if now.best else 0.0
        figures = (best, now.kth_score, now.highest_bound, now.alpha, now.open, now.parked)
        moments = [*self.moments, Moment(now.stats.seconds, now.stats.evaluated, *figures)]
        if len(moments) > MOST_MOMENTS:
            gaps = [after.seconds - before.seconds for before, after in zip(moments, moments[2:])]  # noqa: B905
            del moments[1 + gaps.index(min(gaps))]
        self.moments = moments
