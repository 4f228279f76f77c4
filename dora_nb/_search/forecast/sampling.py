"""Estimate the work below some nodes, by expanding a weighted sample of each level of the tree.

This is Knuth's estimate of a tree's size, with a population of nodes in place of a single path.
"""

import statistics
from collections import defaultdict
from collections.abc import Generator, Iterable
from typing import NamedTuple

import numpy as np

from dora_nb._base.arrays import Floats
from dora_nb._search.sets import Node
from dora_nb._search.strategy import Provable

#: Counting stops here. At a nanosecond each, this number of expansions would take 30 years.
MOST_EXPANSIONS = 1e18
# The effort is divided as if the tree had this number of levels that matter.
_LEVELS = 6
_LEAST_POPULATION, _MOST_POPULATION = 16, 1000
# One dive is timed for this number of nodes in the population.
_NODES_PER_DIVE = 8
# A timed dive may do this multiple of a trial's work, so that rebuilding its node counts little.
_DIVE_TRIALS = 16


class Cost(NamedTuple):
    """What a proof still needs: the nodes to expand, and the counted work."""

    expansions: float
    work: float


class _Sampled(NamedTuple):
    """A node that stands for `weight` nodes. One from the frontier has no `parent`."""

    node: Node
    weight: float
    parent: "_Sampled | None"


def estimate(
    strategy: Provable, frontier: Iterable[tuple[Node, float]], alpha: float, effort: float
) -> Generator[None, None, Cost]:
    """Return the cost of proving α below weighted nodes, after about `effort` units of work.

    It yields after each trial, so that the caller can spread the work over time.
    """
    floor = strategy.state.floor_at(alpha)
    population = effort / (_LEVELS * strategy.trial_work)
    population = min(max(population, _LEAST_POPULATION), _MOST_POPULATION)
    levels: defaultdict[int, list[_Sampled]] = defaultdict(list)
    for node, weight in frontier:
        if node.bound > floor:
            levels[node.members.bit_count()].append(_Sampled(node, weight, None))

    expansions = work = 0.0
    inner: list[_Sampled] = []  # The nodes that a dive would reach from their parents.
    while levels and expansions < MOST_EXPANSIONS:
        level = levels.pop(min(levels))
        # Past the widest level, the sample shrinks with the level's share of the tree.
        width = sum(each.weight for each in level)
        count = population * min(1.0, (3 * width / (expansions + width)) ** 0.5)
        for each in _thinned(level, floor, round(count) + 1):
            trial = strategy.try_out(each.node, alpha)
            if each.parent is None or not strategy.dives:
                expansions += each.weight * trial.expanded
                work += each.weight * trial.work
            else:  # A dive would mostly expand it, even if rebuilding it shows that to be needless.
                expansions += each.weight
                inner.append(each)
            for child in trial.left:
                if child.bound > floor:
                    levels[child.members.bit_count()].append(_Sampled(child, each.weight, each))
            yield

    if inner:
        weights = np.array([each.weight for each in inner])
        n_dives, rates = max(3, round(population / _NODES_PER_DIVE)), []
        for index in _evenly_drawn(weights * n_dives / weights.sum()):
            rates.append((yield from _work_per_expansion(strategy, inner[index], alpha)))
        # A dive that ends just after changing its form gives a rate that would swamp a plain mean.
        work += weights.sum() * statistics.geometric_mean(rates)
    scale = min(1.0, MOST_EXPANSIONS / max(1.0, expansions))
    return Cost(scale * expansions, scale * work)


def _thinned(level: list[_Sampled], floor: float, count: int) -> list[_Sampled]:
    """Keep `count` nodes, those with large subtrees by preference, to stand for the whole level."""
    if len(level) <= count:
        return level
    tails = np.array([each.node.tail.bit_count() for each in level], float)
    room = np.array([each.node.bound for each in level]) - floor
    # A guess at the subtrees' sizes. The exponents matter little.
    sizes = tails**1.5 * (room + room.mean() / 4)
    order = np.argsort(sizes, kind="stable")
    importance = (sizes * [each.weight for each in level])[order]
    # A chance cannot exceed 1. What the surest nodes leave unused goes to the others.
    descending = np.sort(importance)[::-1]
    threshold = (descending[::-1].cumsum()[::-1][:count] / np.arange(count, 0, -1)).min()
    chances = np.minimum(1.0, importance / threshold)
    kept = [(level[order[index]], chances[index]) for index in _evenly_drawn(chances)]
    return [each._replace(weight=each.weight / float(chance)) for each, chance in kept]


def _evenly_drawn(chances: Floats) -> list[int]:
    """Lay the chances end to end, and draw the index at the middle of each unit of length.

    A random offset would make the estimate unbiased, but now and then far too high.
    """
    ends = chances.cumsum()
    return list(np.searchsorted(ends, np.arange(0.5, ends[-1])))


def _work_per_expansion(
    strategy: Provable, sampled: _Sampled, alpha: float
) -> Generator[None, None, float]:
    """Dive where a sampled node lies, from the nearest ancestor that has enough work below it.

    A trial's own work would be far too high: it builds its node from the table, whereas a dive
    derives it from the parent.
    """
    budget = _DIVE_TRIALS * strategy.trial_work
    while True:
        assert sampled.parent is not None
        node, parent = sampled.node, sampled.parent.node
        # This is the parent as a dive has it when it comes to that child.
        rest = parent._replace(tail=node.tail | node.members ^ parent.members)
        trial = strategy.try_out(rest, alpha, budget)
        yield
        if 2 * trial.work >= budget or sampled.parent.parent is None:
            return trial.work / max(1, trial.expanded)
        sampled = sampled.parent
