"""The search that stands in for the fast strategy until the dive has been compiled.

It also makes the first steps on a very long table, where the dive takes long to set up, and much
memory.
"""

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
        super().run(self.look_for_good_sets(expansions, stop), stop)

    def look_for_good_sets(self, expansions: int, stop: Callable[[], bool]) -> int:
        """Climb and, on a long table, score all pairs. Return what is left of `expansions`."""
        state, problem = self.state, self.state.problem
        best_child = functools.cache(functools.partial(self._best_child, stop))

        def best_parent(members: int) -> Found:
            parents = problem.parents(members)
            return max(map(Found, parents, problem.scores(parents)), key=lambda each: each.score)

        def spent() -> bool:
            return best_child.cache_info().misses >= expansions or stop()

        if not self.done and not spent():
            best = state.top.sets
            climb(best_child, best_parent, best, problem.n_columns, problem.given, 0, spent)
        if problem.is_long and problem.n_columns < expansions and not self.done and not stop():
            expansions -= problem.n_columns
            self._score_pairs(best_child, stop)
        return expansions

    def _score_pairs(self, best_child: Callable[[int], Found], stop: Callable[[], bool]) -> None:
        """Offer every set of up to two columns beside the given ones.

        Algorithm 1 comes late to columns with many values, since their bounds are lower.
        """
        root = self.state.root
        for added in (0, *(1 << column for column in positions(root.tail))):
            best_child(root.members | added)
            if stop():
                return
        with self.state.lock:
            self.state.certify(min(root.members.bit_count() + 2, self.state.max_size))

    def _best_child(self, stop: Callable[[], bool], members: int) -> Found:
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
            if stop():
                break
        return children[0]
