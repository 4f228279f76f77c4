"""How the gap between the scores and the highest bound has closed."""

from typing import NamedTuple

from dora_nb._search.records import Snapshot

MOST_MOMENTS = 200


class Moment(NamedTuple):
    """One reading of a search."""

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
        """Tell whether a running search should take a reading."""
        return not self.moments or seconds >= 1.02 * self.moments[-1].seconds + 0.01

    def record(self, now: Snapshot) -> None:
        """Add a reading."""
        best = now.best[0].score if now.best else 0.0
        figures = (best, now.kth_score, now.highest_bound, now.alpha, now.open, now.parked)
        moments = [*self.moments, Moment(now.stats.seconds, now.stats.evaluated, *figures)]
        if len(moments) > MOST_MOMENTS:
            gaps = [after.seconds - before.seconds for before, after in zip(moments, moments[2:])]  # noqa: B905
            del moments[1 + gaps.index(min(gaps))]
        self.moments = moments
