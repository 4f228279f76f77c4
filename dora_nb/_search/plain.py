"""The search that stands in for the fast strategy until the dive has been compiled."""

import functools
from collections.abc import Callable

from dora_nb._search.fast.climb import climb
from dora_nb._search.paper import Paper
from dora_nb._search.sets import positions
from dora_nb._search.top import Found


class Plain(Paper):
    """Algorithm 1 after a climb. It needs only the small kernels that give exact scores.

    Algorithm 1 takes the smallest sets first, so a short run of it would not come to the best ones.
    """

    def run(self, expansions: int, stop: Callable[[], bool]) -> None:
        state, problem = self.state, self.state.problem
        best_child = functools.cache(self._best_child)

        def best_parent(members: int) -> Found:
            parents = problem.parents(members)
            return max(map(Found, parents, problem.scores(parents)), key=lambda each: each.score)

        def spent() -> bool:
            return best_child.cache_info().misses >= expansions or stop()

        if not self.done and not spent():
            best = state.top.sets
            climb(best_child, best_parent, best, problem.n_columns, problem.given, 0, spent)
        super().run(expansions, stop)

    def _best_child(self, members: int) -> Found:
        """Offer all sets with one more column to the top-k, and return the best of them."""
        state = self.state
        if members.bit_count() >= state.max_size:
            return Found(members, -1.0)
        added = positions(state.problem.everything ^ members)
        scores, _, _ = state.problem.evaluate(members, added)
        state.count(evaluated=len(added), expanded=0, depth=0)
        children = list(map(Found, (members | 1 << column for column in added), scores.tolist()))
        children.sort(key=lambda child: -child.score)
        for child in children:
            if child.score <= state.top.cutoff:
                break
            if not (state.rejects_redundant(child.members) or state.rejects_padded(child)):
                state.offer([child])
        return children[0]
