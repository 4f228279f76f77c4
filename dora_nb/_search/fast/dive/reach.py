"""When a dive looks for a child's atoms, and the reach bounds that they give.

Finding atoms costs about as much as screening a node, so it is done only where it may well prune.
A child's atoms bound its later siblings too. See "Bounds" and "Siblings" in docs/method.md.
"""

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.jit import inline, inner
from dora_nb._search.fast.dive.job import PROBE, Job
from dora_nb._search.fast.dive.memory import Tables, Workspace
from dora_nb._search.fast.kernels.atoms import find_duplicates, sum_atoms
from dora_nb._search.fast.kernels.bitsets import WORK
from dora_nb._search.fast.kernels.items import count_alive
from dora_nb._search.fast.kernels.node import BITSETS, PathNode, Tail
from dora_nb._search.fast.kernels.sweeps import overlap_of_atoms

# Atoms are looked for if the entropy or overlap known so far is this share of what would prune.
_PROMISING = 0.05
# They are also looked for once the tail has shrunk to this share of its length at the last look.
_SHRUNK = 0.75
# Below this pass rate, the sieve disposes of a child for less than its atoms would cost.
_LOW_PASS_RATE = 0.3
# Duplicates are merged if they are more than this share of the items.
_MANY_DUPLICATES = 0.2


@inner
def should_find_atoms(
    parent: PathNode, order: Ints, tail: Tail, size: int, job: Job, pass_rates: Floats
) -> bool:
    """Tell whether to look for the atoms of the first child in `order`, of `size` columns."""
    if size + 1 >= job.request.max_size or job.request.mode == PROBE:
        return False
    n_columns = job.state.size + count_alive(tail, order)
    if n_columns == parent.atom_columns:  # No column has left the tail, so the atoms are the same.
        return False
    if parent.form != BITSETS and pass_rates[size] < _LOW_PASS_RATE:
        return False
    child, floor = tail[order[0]], job.state.floor
    return (
        parent.entropy > _PROMISING * (child.monotone - floor)
        or parent.overlap > _PROMISING * (child.specialisation - floor)
        or n_columns - size <= _SHRUNK * (parent.atom_columns - size)
    )


@inline
def apply_reach_bounds(
    tables: Tables,
    items: Ints,
    depth: int,
    codes: Ints,
    order: Ints,
    job: Job,
    space: Workspace,
) -> bool:
    """Find atoms under the node at `depth`, and lower the bounds of its children in `order`.

    The atoms are those of the items' groups, their `codes` and the live columns of the tail. On
    bitsets, only their overlap is found. Returns whether the duplicate items should be merged.
    """
    node, screens = space.path.nodes[depth], tables.screens
    tail, n_items = space.path.tails[depth, : node.tail_length], node.n_items
    node.atom_columns = job.state.size + count_alive(tail, order)
    if node.form == BITSETS:
        needed = 0.0  # The overlap that would prune all those children.
        for index in order:
            needed = max(needed, tail[index].specialisation - job.state.cutoff)
        overlap = overlap_of_atoms(space.bitsets, node.bits_depth, tail, needed, screens)
        job.counters.work += 100 + space.bitsets.totals[WORK]
        _lower_bounds(node, order, tail, 0.0, overlap)
        return False
    n_pairs = find_duplicates(items, codes[:n_items], node.largest_group, tail, space.atoms)
    entropy, overlap = sum_atoms(items, n_items, n_pairs, screens, space.atoms)
    job.counters.work += 200 + 3 * n_items + 6 * n_pairs
    _lower_bounds(node, order, tail, entropy, overlap)
    # A borrowed node's duplicates are always merged, since its whole subtree gains.
    return n_pairs > _MANY_DUPLICATES * n_items or depth == 0


@inner
def _lower_bounds(node: PathNode, order: Ints, tail: Tail, entropy: float, overlap: float) -> None:
    """Bound the children in `order`, whose atoms have at least this entropy and this overlap."""
    node.entropy = max(entropy, node.entropy)
    node.overlap = max(overlap, node.overlap)
    for index in order:
        child = tail[index]
        reach = min(child.monotone - entropy, child.specialisation - overlap)
        child.bound = min(child.bound, reach)
