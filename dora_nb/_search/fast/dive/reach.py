"""When a dive looks for a child's atoms, and the reach bounds that they give.

A child bounds its later siblings too: see "Siblings" in docs/method.md.
"""

import numpy as np

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.jit import inline, inner
from dora_nb._search.fast.dive.memory import PROBE, Tables, Workspace
from dora_nb._search.fast.kernels.atoms import find_twins, weigh_twins
from dora_nb._search.fast.kernels.bitsets import WORK
from dora_nb._search.fast.kernels.items import Tail, count_alive
from dora_nb._search.fast.kernels.sweeps import weigh_mates

# Atoms are looked for while what is known of them is this share of what would prune the child, and
# whenever the tail has shrunk to this share of its length at the last look.
_PROMISING, _SHRUNK = 0.05, 0.75
# Where fewer key words pass than this share, the sieve ends a child for less than its twins cost.
_FEW_PASS = 0.3
# Twins are merged if they are this share of the items.
_MANY_TWINS = 0.2


@inner
def atoms_due(
    level: np.void, order: Ints, tail: Tail, size: int, plan: np.void, passing: Floats
) -> bool:
    """Tell whether to look for the atoms of the first child of `order`, a set of this size."""
    if size + 1 >= plan["max_size"] or plan["mode"] == PROBE:
        return False
    child, columns = tail[order[0]], plan["size"] + count_alive(tail, order)
    if columns == level["atoms_of"] or (level["bits_level"] < 0 and passing[size] < _FEW_PASS):
        return False
    return bool(
        level["entropy"] > _PROMISING * (child["monotone"] - plan["floor"])
        or level["overlap"] > _PROMISING * (child["specialised"] - plan["floor"])
        or columns - size <= _SHRUNK * (level["atoms_of"] - size)
    )


@inline
def find_atoms(
    tables: Tables,
    items: Ints,
    depth: int,
    codes: Ints,
    order: Ints,
    plan: np.void,
    space: Workspace,
) -> bool:
    """Bound the children of `order` by the atoms under `codes`. Tells whether to merge twins."""
    level, n_items = space.path.levels[depth], space.path.levels[depth]["n_items"]
    tail, screens = space.path.tails[depth, : level["length"]], tables.screens
    level["atoms_of"] = plan["size"] + count_alive(tail, order)
    if level["bits_level"] >= 0:
        needed = 0.0
        for index in order:
            needed = max(needed, tail[index]["specialised"] - plan["cutoff"])
        overlap = weigh_mates(space.bitsets, level["bits_level"], tail, needed, screens)
        plan["work"] += 100 + space.bitsets.extent[WORK]
        _lower_bounds(level, order, tail, 0.0, overlap)
        return False
    n_pairs = find_twins(items, codes[:n_items], level["largest"], tail, space.atoms)
    entropy, overlap = weigh_twins(items, n_items, n_pairs, screens, space.atoms)
    plan["work"] += 200 + 3 * n_items + 6 * n_pairs
    _lower_bounds(level, order, tail, entropy, overlap)
    return bool(n_pairs > _MANY_TWINS * n_items or depth == 0)


@inner
def _lower_bounds(level: np.void, order: Ints, tail: Tail, entropy: float, overlap: float) -> None:
    """Bound the children of `order`, whose atoms have at least this entropy and this overlap."""
    level["entropy"] = max(entropy, level["entropy"])
    level["overlap"] = max(overlap, level["overlap"])
    for index in order:
        child = tail[index]
        reach = min(child["monotone"] - entropy, child["specialised"] - overlap)
        child["bound"] = min(child["bound"], reach)
