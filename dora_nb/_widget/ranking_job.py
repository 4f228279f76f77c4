"""Finds the best set of each size, and which columns of the listed sets are the strongest."""

import dataclasses
from collections.abc import Hashable
from typing import NamedTuple

from dora_nb._scoring.score import Scorer
from dora_nb._search.engine import is_warm
from dora_nb._search.records import ColumnSet, Snapshot
from dora_nb._sets.scored_set import ScoredSet
from dora_nb._sets.sizes import best_by_size
from dora_nb._widget.following_job import FollowingJob
from dora_nb._widget.messages import Sizes
from dora_nb.charts._display import Rows
from dora_nb.charts._sizes import sizes_rows
from dora_nb.charts._top_k import MOST_SETS

# At rest, the sizes that are not yet proved get searches of their own, for this long in all.
_SIZES_SECONDS = 1.0


class Ranking(NamedTuple):
    """What one run of the job computes.

    Attributes
    ----------
    orders
        Each listed set with its columns strongest first.
    ranks
        Each column's place in a guess at that order, for sets that have been found since.
    size_rows
        The rows of the chart "Best of each size".
    """

    orders: dict[ColumnSet, ColumnSet]
    ranks: dict[int, int]
    size_rows: Rows


_NO_RANKING = Ranking({}, {}, {})


class RankingJob(FollowingJob[Ranking]):
    """Runs apart from the finding, which takes far longer."""

    def inputs(self, snapshot: Snapshot, *, at_rest: bool) -> Hashable:
        """The ranking depends on the best sets, the sizes proved, and the time to search more."""
        sets = tuple(each.columns for each in snapshot.best[:MOST_SETS])
        return sets, snapshot.certified_size, _seconds(snapshot, at_rest)

    def compute(self, snapshot: Snapshot, *, at_rest: bool) -> Ranking:
        """Return the ranking of a snapshot."""
        table, known = self._engine.table, self._ranking.orders
        scorer = Scorer(table.target.codes, table.counts)
        orders = {
            numbers: known.get(numbers) or ScoredSet(table, numbers, scorer).strongest_first
            for numbers, _ in snapshot.best[:MOST_SETS]
        }
        columns = dict.fromkeys(number for order in orders.values() for number in order)
        ranks = {number: rank for rank, number in enumerate(columns)}
        options = dataclasses.replace(self._engine.options, threads=1)
        sizes = best_by_size(table, options, snapshot, _seconds(snapshot, at_rest))
        return Ranking(orders, ranks, sizes_rows(table, sizes))

    @property
    def _ranking(self) -> Ranking:
        return self.finished.result or _NO_RANKING

    def strongest_first(self, numbers: ColumnSet) -> ColumnSet:
        """Order a set's columns. Until its own order is known, follow that of the other sets."""
        orders, ranks, _ = self._ranking
        guess = sorted(numbers, key=lambda number: ranks.get(number, len(ranks)))
        return orders.get(numbers) or tuple(guess)

    @property
    def message(self) -> Sizes:
        """The best set of each size, and whether newer ones are on their way."""
        pending = self.latest.is_pending  # Read first: once it is false, `finished` is final.
        error = self.finished.error
        return {
            "pending": pending,
            "error": f"This could not be computed. {error}" if error else "",
            "rows": self._ranking.size_rows,
        }


def _seconds(snapshot: Snapshot, at_rest: bool) -> float:
    """Return the time for searches by size. None is begun that would wait for the compiler."""
    return _SIZES_SECONDS if at_rest and (snapshot.done or is_warm()) else 0.0
