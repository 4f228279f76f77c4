"""Screen the children of the node that a dive has just pushed, with the kernel for its form."""

from dora_nb._base.jit import inline
from dora_nb._search.fast.dive.forms import load_chunks
from dora_nb._search.fast.dive.job import DIVE, Job
from dora_nb._search.fast.dive.memory import Tables, Workspace
from dora_nb._search.fast.dive.nodes import Entry
from dora_nb._search.fast.dive.path import items_of
from dora_nb._search.fast.kernels.children import NodeRows, screen_children
from dora_nb._search.fast.kernels.items import WORD
from dora_nb._search.fast.kernels.node import BITSETS, PLANES, UNBOUNDED, VIEW
from dora_nb._search.fast.kernels.planes import screen_by_planes
from dora_nb._search.fast.kernels.sieve import QUAD, sift_children
from dora_nb._search.fast.kernels.sweeps import screen_by_bitsets
from dora_nb._search.fast.kernels.tallies import assign_tallies

# A child's priority is its overlap plus this times its bound; see "Siblings" in docs/method.md.
# Weights from 2 to 8 do about as well.
_BOUND_WEIGHT = 4.0
# The cost of sifting four key words, as a share of the cost of tallying one.
_QUAD_COST = 0.9
# The weight of the latest node in the moving averages `Path.pass_rates`.
_LATEST_WEIGHT = 0.25


@inline
def expand(tables: Tables, depth: int, entry: Entry, job: Job, space: Workspace) -> None:
    """Fill in the scores, bounds and priorities of the children of the node at `depth`."""
    path, screens, counters = space.path, tables.screens, job.counters
    node = path.nodes[depth]
    tail, added = path.tails[depth, : node.tail_length], path.tails[depth - 1, entry.place]
    for index in range(len(tail)):
        child = tail[index]
        child.specialisation = child.monotone = UNBOUNDED
        child.splits, child.verified = True, False

    if node.form == PLANES:
        counters.work += screen_by_planes(space.planes, node, added, tail, screens.fixed)
    elif node.form == BITSETS:
        # Two columns short of the limit, a child's score decides which last columns it tries.
        full_scores = job.state.size + 2 == job.request.max_size
        counters.work += screen_by_bitsets(
            space.bitsets, node, job.state.cutoff, full_scores, added, tail, screens
        )
    else:
        _screen_by_tallies(tables, depth, entry.arity, job, space)

    for index in range(len(tail)):
        child = tail[index]
        child.alive = child.splits or entry.n_redundant < job.request.max_redundant
        child.priority = child.specialisation - child.score + _BOUND_WEIGHT * child.bound
    node.screened = True
    counters.evaluated += len(tail)
    counters.expanded += 1
    counters.max_depth = max(counters.max_depth, job.state.size + 1)


@inline
def _screen_by_tallies(
    tables: Tables, depth: int, added_arity: int, job: Job, space: Workspace
) -> None:
    """Screen the children of a node of the form `VIEW` or `ITEMS`, after the sieve if that pays."""
    path, chunks, tallies, screens = space.path, space.chunks, space.tallies, tables.screens
    node, size, is_dive = path.nodes[depth], job.state.size, job.request.mode == DIVE
    items, tail = items_of(node, path, tables.root), path.tails[depth, : node.tail_length]
    # A view is tallied on its parent's chunks, each split by the column that the view added.
    if node.form == VIEW:
        chunks_depth, arity, codes = depth - 1, added_arity, path.codes[depth, : node.n_items]
    else:
        chunks_depth, arity, codes = depth, 1, path.codes[0, : node.n_items]
    load_chunks(items, chunks_depth, job, space)
    assign_tallies(space.sorter.codes[: node.n_items], arity, chunks, tallies)
    rows = NodeRows(items, codes, arity, size + 1 >= job.request.max_size)

    # The sieve pays if the key words that it is likely to rule out cost more than its quads. It
    # tests only the specialisation bound, and is not used for leaves, where the score matters.
    n_words = tail[len(tail) - 1].first_bit // WORD - tail[0].first_bit // WORD + 1
    n_quads = -(-n_words // QUAD)
    may_sift = is_dive and job.request.use_sieve and not rows.children_are_leaves
    if may_sift and n_words * (1 - path.pass_rates[size]) > _QUAD_COST * n_quads:
        job.counters.work += sift_children(rows, node, tail, screens, chunks, tallies, space.sieve)

    # A step or a probe wants every child's values, and not only those above the cutoff.
    cutoff = job.state.cutoff if is_dive else -UNBOUNDED
    work, n_passed = screen_children(rows, node, tail, cutoff, screens.fixed, chunks, tallies)
    job.counters.work += work
    if may_sift:
        path.pass_rates[size] += _LATEST_WEIGHT * (n_passed / n_words - path.pass_rates[size])
