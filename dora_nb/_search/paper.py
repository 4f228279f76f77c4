"""Algorithm 1 of the paper: best first, in lexicographic order, with the monotone bound."""

from collections.abc import Sequence

from dora_nb._base.arrays import Floats
from dora_nb._search.records import Child
from dora_nb._search.sets import Node, positions
from dora_nb._search.state import as_redundant
from dora_nb._search.strategy import Explanation, Provable, Trial
from dora_nb._search.top import Found

# The work of an expansion, of each set that it scores, and of each row of such a set.
_NODE_WORK, _SET_WORK, _ROW_WORK = 80_000, 4_000, 10


class Paper(Provable):
    """`state.frontier` is the paper's queue Q, and `state.top` its result set F_k."""

    bound_name = "monotone"
    dives = False

    def expand(self) -> Explanation | None:
        # Lines 2–3: stop unless α·bound(top(Q)) beats the k-th score.
        state = self.state
        loan = state.take()
        if not loan:
            return None
        (node,) = loan

        # Line 5: R = r(top(Q)), with f = F̂₀ and the bound 1 − b̂₀.
        children = self._children(node)
        size = node.members.bit_count() + 1
        state.count(evaluated=len(children), expanded=1, depth=size)

        # Line 6: F_k = top-k(F_k ∪ R).
        cutoff = state.top.cutoff
        contenders = [child for child, score in children.items() if score > cutoff]
        excluded = {child for child in contenders if state.rejects_redundant(child.members)}
        found = [Found(c.members, children[c]) for c in contenders if c not in excluded]
        found = [each for each in found if not state.rejects_padded(each)]

        # Line 7: R replaces top(Q). The frontier prunes by the k-th score, and parks by α.
        inner = [c for c in children if c.tail and size < state.max_size and c not in excluded]
        state.settle(loan, inner, found)
        return lambda: (node, [self._describe(c, children[c], c in excluded) for c in children])

    def _children(self, node: Node) -> dict[Node, float]:
        """Return the children that each add one later column, with their scores."""
        added = positions(node.tail)
        scores, bounds = self.evaluate(node, added)
        children: dict[Node, float] = {}
        for i, score, bound in zip(added, scores.tolist(), bounds.tolist(), strict=True):
            later_columns = node.tail >> (i + 1) << (i + 1)
            children[Node(min(bound, node.bound), node.members | 1 << i, later_columns)] = score
        return children

    def evaluate(self, node: Node, added: Sequence[int]) -> tuple[Floats, Floats]:
        """Return the score and the bound of the child that adds each of these columns."""
        return self.state.problem.evaluate(node.members, added)[:2]

    @property
    def work(self) -> int:
        return self._work_of(self.state.expanded, self.state.evaluated)

    @property
    def trial_work(self) -> int:
        return self._work_of(1, self.state.problem.n_columns // 4)

    def try_out(self, node: Node, alpha: float, max_work: int = 0) -> Trial:
        children, size = self._children(node), node.members.bit_count() + 1
        inner = [child for child in children if child.tail and size < self.state.max_size]
        return Trial(inner, 1, self._work_of(1, len(children)))

    def _work_of(self, expanded: int, evaluated: int) -> int:
        set_work: int = _SET_WORK + _ROW_WORK * self.state.problem.n_rows
        return expanded * _NODE_WORK + evaluated * set_work

    def _describe(self, child: Node, score: float, is_redundant: bool) -> Child:
        described = self.state.describe(child, score, self.bound_name)
        return as_redundant(described) if is_redundant else described
