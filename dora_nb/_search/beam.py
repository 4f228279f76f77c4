"""Beam search: at each size, only the best-scoring few sets are expanded."""

from dataclasses import replace

from dora_nb._search.records import Child
from dora_nb._search.sets import Node, positions
from dora_nb._search.state import State, as_redundant
from dora_nb._search.strategy import Explanation, Strategy
from dora_nb._search.top import Found, rank


class Beam(Strategy):
    """A heuristic that ignores α, yet knows what it has proved.

    The frontier holds the beam: the nodes of the present size that are still to be expanded, and
    the best of the next size so far. A node's tail is every other column, so its bound covers all
    its supersets. Of a node that falls off the beam, only the bound is kept, as `Frontier.folded`.
    That limits the certified α for good.
    """

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._scores: dict[int, float] = {}

    @property
    def done(self) -> bool:
        with self.state.lock:
            return not self._waiting()

    def expand(self) -> Explanation | None:
        state, width = self.state, self.state.options.beam_width
        waiting = sorted(self._waiting(), key=lambda n: (n.members.bit_count(), self._rank(n)))
        if not waiting:
            return None

        # Score the children of the best node of the smallest size.
        node = waiting.pop(0)
        size = node.members.bit_count() + 1
        added = positions(node.tail)
        scores, _, bounds = state.problem.evaluate(node.members, added)
        children = {
            Node(min(bound, node.bound), node.members | 1 << i, node.tail ^ 1 << i): score
            for i, score, bound in zip(added, scores.tolist(), bounds.tolist(), strict=True)
        }
        self._scores = {n.members: self._scores[n.members] for n in waiting}
        self._scores.update((child.members, score) for child, score in children.items())

        # They compete with the nodes of their size that are in the beam already. The test for a
        # redundant column is costly, so it is made only for sets that would be listed or kept.
        rivals = {n.members: n for n in (*children, *waiting) if n.members.bit_count() == size}
        beam: list[Node] = []
        excluded, highest_dropped = set(), 0.0
        for rival in sorted(rivals.values(), key=self._rank):
            score = self._scores[rival.members]
            grows = rival.tail and size < state.max_size and rival.bound > state.top.cutoff
            matters = score > state.top.cutoff or (grows and len(beam) < width)
            if matters and state.rejects_redundant(rival.members):
                excluded.add(rival.members)
                continue
            found = Found(rival.members, score)
            if score > state.top.cutoff and not state.rejects_padded(found):
                with state.lock:
                    state.top.offer([found])
            if grows and len(beam) < width:
                beam.append(rival)
            elif grows:
                highest_dropped = max(highest_dropped, rival.bound)

        with state.lock:
            state.count(evaluated=len(children), expanded=1, depth=size)
            state.frontier.folded = max(state.frontier.folded, highest_dropped)
            smaller = [other for other in waiting if other.members.bit_count() < size]
            live = [other for other in smaller + beam if other.bound > state.top.cutoff]
            state.frontier.replace(live)
            if state.frontier.folded <= state.top.cutoff:
                state.certify(state.frontier.smallest)
            state.certify(len(state.given) + 1)

        def explain() -> tuple[Node, list[Child]]:
            described, kept = [], {other.members for other in beam}
            in_beam = f"among the best {width} of its size"
            for child, score in children.items():
                each = state.describe(child, score, "specialisation")
                has_room = each.fate in ("open", "parked")
                if child.members in excluded:
                    each = as_redundant(each)
                elif has_room and child.members in kept:
                    each = replace(each, fate="open", reason=f"it is {in_beam} so far")
                elif has_room:
                    each = replace(each, fate="pruned", reason=f"it is not {in_beam}")
                described.append(each)
            return node, described

        return explain

    def _waiting(self) -> list[Node]:
        return [node for node in self.state.frontier.nodes() if node.bound > self.state.top.cutoff]

    def _rank(self, node: Node) -> tuple[int, int, tuple[int, ...]]:
        if node.members not in self._scores:  # The node came from a checkpoint.
            self._scores[node.members] = self.state.problem.scores([node.members])[0]
        return rank(Found(node.members, self._scores[node.members]))
