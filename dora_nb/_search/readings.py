"""Readings of a state, of a size and cost that do not grow with the frontier."""

from collections import Counter

from dora_nb._search.records import (
    QueueCell,
    QueueNode,
    QueueView,
    Scored,
    Snapshot,
    Stats,
)
from dora_nb._search.state import State

# Counts of nodes are scaled up from a sample of at most this many.
_SAMPLE = 1500
# A view of the queue cuts the bounds from 0 to 1 into this many bins, and lists this many nodes.
_BINS, _TOP_NODES = 50, 30


def snapshot(state: State, sets: int | None, done: bool, seconds: float) -> Snapshot:
    """Read the top-k, what is proved and the size of the frontier. The caller holds the lock."""
    top, frontier = state.top, state.frontier
    cutoff, floor = top.cutoff, _floor(state)
    highest = frontier.highest_bound
    exact = highest <= cutoff
    sample, stride = frontier.sample(_SAMPLE)
    n_open = sum(bound > floor for bound, _, _ in sample)
    n_parked = sum(bound > cutoff for bound, _, _ in sample) - n_open
    return Snapshot(
        best=tuple(Scored(state.columns(each.members), each.score) for each in top.sets[:sets]),
        kth_score=top.kth_score,
        highest_bound=top.kth_score if exact else max(highest, top.kth_score),
        alpha=state.alpha,
        certified_alpha=state.certified_alpha,
        certified_size=state.max_size if exact else state.certified_size,
        done=done,
        stats=Stats(state.evaluated, state.expanded, state.max_depth, seconds),
        open=n_open * stride,
        parked=n_parked * stride,
        ruled_out=1 - frontier.share_above(floor, sample),
    )


def queue(state: State) -> QueueView:
    """Read the frontier by depth and bound."""
    with state.lock:
        cutoff, floor = state.top.cutoff, _floor(state)
        sample, stride = state.frontier.sample(_SAMPLE)
        highest = state.frontier.highest(_TOP_NODES)
    counts = Counter(
        (mask.bit_count(), min(int(bound * _BINS), _BINS - 1), bound > floor)
        for bound, mask, _ in sample
        if bound > cutoff
    )
    cells = tuple(
        QueueCell(
            depth,
            step / _BINS,
            (step + 1) / _BINS,
            counts[depth, step, True] * stride,
            counts[depth, step, False] * stride,
        )
        for depth, step in sorted({key[:2] for key in counts})
    )
    top = tuple(
        QueueNode(state.columns(node.members), node.bound, node.bound <= floor)
        for node in highest
        if node.bound > cutoff
    )
    return QueueView(cells, top, sampled=stride > 1)


def _floor(state: State) -> float:
    """Return the bound above which a node is open. The beam ignores α, and so parks nothing."""
    return state.top.cutoff if state.options.strategy == "beam" else state.floor
