"""The nodes that a search has yet to expand, within a memory budget."""

import heapq
import itertools
import math
from collections import Counter
from collections.abc import Iterable, Iterator

from dora_nb._search.sets import Node

# A plain (−bound, members, tail), which sorts best first and which the garbage collector skips.
_Entry = tuple[float, int, int]
#: A `Node` as a plain tuple, which is several times quicker to make.
NodeTuple = tuple[float, int, int]
# Pruned nodes are dropped at once from a heap of up to this size, and otherwise only at the end.
_DROP_LIMIT = 50_000


class Frontier:
    """A best-first queue that turns depth-first when it is full.

    The frontier knows nothing of α. Its callers pass a `floor`: a node above it is open, and one
    at or below it is parked. Once the heap is full, open nodes go on a stack that is served
    first and so stays small. Parked nodes are then *folded*: they are forgotten but for their
    highest bound, `folded`, and the root stands for them. See "Memory" in docs/method.md.

    A node that has been taken stays on loan, and so in every reading, until it is settled.

    Every change adds before it removes. An exception at any line may thus leave a node in twice,
    which costs only time, but never leaves one out.
    """

    def __init__(self, root: Node, max_size: int, memory: int) -> None:
        bytes_per_node = 192 + root.tail.bit_length() // 3
        self.capacity = max(1, memory // bytes_per_node)
        self.folded = 0.0
        self._root, self._max_size = root, max_size
        self._heap: list[_Entry] = []
        self._stack: list[_Entry] = []
        self._loans: dict[int, list[Node]] = {}
        # How many nodes there are of each *shape*: the sizes of a node's set and of its tail.
        self._shapes: Counter[tuple[int, int]] = Counter()
        self._dropped_at = 0.0  # The cutoff when pruned nodes were last looked for.
        if root.tail and root.members.bit_count() < max_size:
            self.add([root], 0.0, 0.0)

    def __len__(self) -> int:
        return len(self._heap) + len(self._stack) + sum(map(len, self._loans.values()))

    @property
    def crowded(self) -> bool:
        """Whether half of the budget is used."""
        return 2 * len(self._heap) >= self.capacity

    @property
    def highest_bound(self) -> float:
        """The highest bound of anything left, or 0."""
        top = [-self._heap[0][0]] if self._heap else []
        lent = [loan[0].bound for loan in self._loans.values() if loan]  # A loan is best first.
        return max([self.folded, *top, *lent, *(-entry[0] for entry in self._stack)])

    @property
    def smallest(self) -> int:
        """The fewest columns in a node, the folded ones aside."""
        return min((size for size, _ in self._shapes), default=self._max_size)

    def add(self, nodes: Iterable[Node], cutoff: float, floor: float) -> None:
        """Keep the nodes whose bound exceeds `cutoff`."""
        for node in nodes:
            if node.bound <= cutoff:
                continue
            self._count(node, 1)
            if len(self._heap) < self.capacity and not (self._stack and node.bound > floor):
                heapq.heappush(self._heap, _entry(node))
            elif node.bound > floor:
                self._stack.append(_entry(node))
            else:
                self.folded = max(self.folded, node.bound)
                self._count(node, -1)

    def take(self, floor: float, most: int = 1) -> list[Node]:
        """Lend out up to `most` nodes whose bound exceeds `floor`, or one node from the stack.

        The list that is returned is the loan. `settle` knows it by its identity.
        """
        # Nodes on the stack that are no longer open go to the heap, or are folded.
        while self._stack and -self._stack[-1][0] <= floor:
            self.add([_node(self._stack[-1])], 0.0, floor)
            self._count(_node(self._stack.pop()), -1)
        loan: list[Node] = []
        self._loans[id(loan)] = loan
        if self._stack:
            loan.append(_node(self._stack[-1]))
            self._stack.pop()
        else:
            while self._heap and -self._heap[0][0] > floor and len(loan) < most:
                loan.append(_node(self._heap[0]))
                heapq.heappop(self._heap)
        if not loan:
            del self._loans[id(loan)]
        return loan

    def deal(self, loan: list[Node], most: int) -> list[list[Node]]:
        """Divide a loan into up to `most` loans, as cards are dealt, so that all get high nodes."""
        hands = [loan[first::most] for first in range(min(most, len(loan)))]
        self._loans.update((id(hand), hand) for hand in hands)
        self._loans.pop(id(loan), None)
        return hands

    def settle(self, loan: list[Node], left: Iterable[Node], cutoff: float, floor: float) -> None:
        """End a loan, and keep the nodes that are `left` of it in its place."""
        self.add(left, cutoff, floor)
        for node in self._loans.pop(id(loan), ()):
            self._count(node, -1)
        self._drop_pruned(cutoff)

    def recall(self, cutoff: float, floor: float) -> None:
        """Take back every loan as it was lent."""
        for loan in list(self._loans.values()):
            self.settle(loan, loan, cutoff, floor)

    def recount(self) -> None:
        """Count the nodes again: an exception may have come between a change and its count."""
        self._shapes = Counter(map(_shape, self.nodes()))

    def unfold(self, floor: float) -> None:
        """If α now asks for what was folded, let the root stand for everything again."""
        if self.folded > floor and not self._loans:
            self.replace([self._root._replace(bound=self.highest_bound)])
            self.folded = 0.0

    def replace(self, nodes: list[Node]) -> None:
        """Hold these nodes in place of all others. None may be on loan."""
        self._shapes.update(map(_shape, nodes))
        self._heap = sorted(map(_entry, nodes))
        self._stack = []
        self.recount()

    def nodes(self) -> Iterator[Node]:
        """Iterate over all nodes as they stand now, whatever happens to the frontier later."""
        return itertools.chain(self._outside_heap(), map(_node, self._heap.copy()))

    def sample(self, most: int) -> tuple[list[NodeTuple], int]:
        """Return about `most` of the nodes, evenly chosen, and how many each stands for."""
        stride = 1 + max(0, len(self) - 1) // most
        from_heap = ((-negated, members, tail) for negated, members, tail in self._heap[::stride])
        return [*self._outside_heap()[::stride], *from_heap], stride

    def weighted_sample(self, most: int) -> list[tuple[Node, float]]:
        """Return some nodes, each with the number that it stands for.

        A few nodes with high bounds may hold most of the work. So each level of the heap gives up
        to `most` nodes, and the upper levels are complete.
        """
        heaps = self._heap, sorted(map(_entry, self._outside_heap()))
        return [(_node(entry), weight) for heap in heaps for entry, weight in _by_level(heap, most)]

    def count_free(self, floor: float) -> float:
        """Estimate how many nodes above `floor` are not on loan."""
        in_heap = sum(weight for entry, weight in _by_level(self._heap, 16) if -entry[0] > floor)
        return in_heap + len(self._stack)

    def highest(self, count: int) -> list[Node]:
        """Return the nodes with the highest bounds, by a walk down the heap."""
        found, heap = self._outside_heap(), self._heap
        edge = [(heap[0], 0)] if heap else []
        for _ in range(min(count, len(heap))):
            entry, index = heapq.heappop(edge)
            found.append(_node(entry))
            for child in range(2 * index + 1, min(2 * index + 3, len(heap))):
                heapq.heappush(edge, (heap[child], child))
        return heapq.nsmallest(count, found, key=_entry)  # Ties in the order of `take`.

    def share_above(self, floor: float, sample: list[NodeTuple]) -> float:
        """Return the share of all sets that lie below a node whose bound exceeds `floor`.

        The total for all nodes is exact, and `sample` tells how much of it is above the floor.
        """
        if self.folded > floor:
            return 1.0
        left = self._covered(self._shapes)
        if sample and min(sample)[0] <= floor:
            above = self._covered(Counter(_shape(node) for node in sample if node[0] > floor))
            left = left * above // self._covered(Counter(map(_shape, sample)))
        return min(1.0, left / max(1, self._covered(Counter([_shape(self._root)]))))

    def _covered(self, shapes: Counter[tuple[int, int]]) -> int:
        """Count the sets below all nodes of these shapes."""
        most = self._max_size
        return sum(n * count_sets(tail, most - size) for (size, tail), n in shapes.items())

    def _outside_heap(self) -> list[Node]:
        return [*map(_node, self._stack), *itertools.chain(*self._loans.values())]

    def _count(self, node: Node, change: int) -> None:
        shape = _shape(node)
        self._shapes[shape] += change
        if not self._shapes[shape]:
            del self._shapes[shape]

    def _drop_pruned(self, cutoff: float) -> None:
        """Drop nodes that a better k-th score has ruled out, if that takes no noticeable time."""
        if self.highest_bound <= cutoff and not self._loans:
            self.replace([])
        elif cutoff > self._dropped_at and len(self._heap) <= _DROP_LIMIT:
            before, kept = self._heap, [entry for entry in self._heap if -entry[0] > cutoff]
            heapq.heapify(kept)
            self._heap = kept
            for entry in before:
                if -entry[0] <= cutoff:
                    self._count(_node(entry), -1)
        self._dropped_at = cutoff


def _by_level(heap: list[_Entry], most: int) -> Iterator[tuple[_Entry, float]]:
    """Yield up to `most` entries of each level of a heap, with the number that each stands for."""
    for level in range(len(heap).bit_length()):
        start, end = 2**level - 1, min(2 ** (level + 1) - 1, len(heap))
        part = heap[start : end : 1 + (end - start) // most]
        yield from zip(part, itertools.repeat((end - start) / len(part)))


def _entry(node: Node) -> _Entry:
    return -node.bound, node.members, node.tail


def _node(entry: _Entry) -> Node:
    return Node(-entry[0], entry[1], entry[2])


def _shape(node: NodeTuple) -> tuple[int, int]:
    return node[1].bit_count(), node[2].bit_count()


def count_sets(n_columns: int, max_size: int) -> int:
    """Count the sets of 1 to `max_size` columns."""
    if max_size >= n_columns:
        return (1 << n_columns) - 1
    return sum(math.comb(n_columns, size) for size in range(1, max_size + 1))
