"""Algorithm 1 of the paper: best first, in lexicographic order, with the monotone bound."""

from dataclasses import replace

from dora_nb._search.records import Child
from dora_nb._search.sets import Node, positions
from dora_nb._search.state import REDUNDANT
from dora_nb._search.strategy import Account, Strategy
from dora_nb._search.top import Found


class Paper(Strategy):
    """`state.frontier` is the paper's queue Q, and `state.top` its result set F_k."""

    def expand(self) -> Account | None:
        # Lines 2–3: stop unless α·bound(top(Q)) beats the k-th score.
        state = self.state
        if not (loan := state.take()):
            return None
        (node,) = loan

        # Line 5: R = r(top(Q)), with f = F̂₀ and the bound 1 − b̂₀.
        added = positions(node.tail)
        scores, bounds, _ = state.problem.evaluate(node.members, added)
        children = {
            Node(min(bound, node.bound), node.members | 1 << i, node.tail >> i + 1 << i + 1): score
            for i, score, bound in zip(added, scores.tolist(), bounds.tolist(), strict=True)
        }
        size = node.members.bit_count() + 1
        state.count(evaluated=len(children), expanded=1, depth=size)

        # Line 6: F_k = top-k(F_k ∪ R).
        contenders = [child for child, score in children.items() if score > state.top.cutoff]
        excluded = {child for child in contenders if state.excludes(child.members)}
        found = [Found(c.members, children[c]) for c in contenders if c not in excluded]
        found = [each for each in found if not state.passes_over(each)]

        # Line 7: R replaces top(Q). The frontier prunes by the k-th score, and parks by α.
        inner = [c for c in children if c.tail and size < state.max_size and c not in excluded]
        state.settle(loan, inner, found)

        def account() -> tuple[Node, list[Child]]:
            described = []
            for child, score in children.items():
                told = state.describe(child, score, "monotone")
                if child in excluded:
                    told = replace(told, fate="pruned", reason=REDUNDANT)
                described.append(told)
            return node, described

        return account
