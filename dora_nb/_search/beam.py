"""Beam search: at each size, only the best-scoring few sets are expanded."""

from dataclasses import replace

from dora_nb._search.records import Child
from dora_nb._search.sets import Node, positions
from dora_nb._search.state import REDUNDANT, State
from dora_nb._search.strategy import Account, Strategy
from dora_nb._search.top import Found, rank


class Beam(Strategy):
    """A heuristic that ignores α, yet knows what it has proved.

    A node's tail is every other column, so its bound covers all its supersets. A node that falls
    off the beam is folded into the frontier, where its bound limits the certified α for good.
    """

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._scores: dict[int, float] = {}

    @property
    def done(self) -> bool:
        with self.state.lock:
            return not self._waiting()

    def expand(self) -> Account | None:
        state, width = self.state, self.state.options.beam_width
        waiting = sorted(self._waiting(), key=lambda n: (n.members.bit_count(), self._rank(n)))
        if not waiting:
            return None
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

        rivals = {n.members: n for n in (*children, *waiting) if n.members.bit_count() == size}
        beam: list[Node] = []
        excluded, dropped = set(), 0.0
        for rival in sorted(rivals.values(), key=self._rank):
            score = self._scores[rival.members]
            grows = rival.tail and size < state.max_size and rival.bound > state.top.cutoff
            matters = score > state.top.cutoff or (grows and len(beam) < width)
            if matters and state.excludes(rival.members):
                excluded.add(rival.members)
                continue
            found = Found(rival.members, score)
            if score > state.top.cutoff and not state.passes_over(found):
                with state.lock:
                    state.top.offer([found])
            if grows and len(beam) < width:
                beam.append(rival)
            elif grows:
                dropped = max(dropped, rival.bound)

        with state.lock:
            state.count(evaluated=len(children), expanded=1, depth=size)
            state.frontier.folded = max(state.frontier.folded, dropped)
            smaller = [other for other in waiting if other.members.bit_count() < size]
            live = [other for other in smaller + beam if other.bound > state.top.cutoff]
            state.frontier.replace(live)
            if state.frontier.folded <= state.top.cutoff:
                state.certify(state.frontier.smallest)
            state.certify(len(state.given) + 1)

        def account() -> tuple[Node, list[Child]]:
            described, kept = [], {other.members for other in beam}
            for child, score in children.items():
                told = state.describe(child, score, "specialisation")
                if child.members in excluded:
                    told = replace(told, fate="pruned", reason=REDUNDANT)
                elif told.fate in ("open", "parked"):
                    reason = f"among the best {width} of its size"
                    told = (
                        replace(told, fate="open", reason=f"it is {reason} so far")
                        if child.members in kept
                        else replace(told, fate="pruned", reason=f"it is not {reason}")
                    )
                described.append(told)
            return node, described

        return account

    def _waiting(self) -> list[Node]:
        return [node for node in self.state.frontier.nodes() if node.bound > self.state.top.cutoff]

    def _rank(self, node: Node) -> tuple[int, int, tuple[int, ...]]:
        if node.members not in self._scores:  # The node came from a checkpoint.
            self._scores[node.members] = self.state.problem.scores([node.members])[0]
        return rank(Found(node.members, self._scores[node.members]))
