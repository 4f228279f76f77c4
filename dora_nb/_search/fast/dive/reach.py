"""When a dive looks for a child's atoms, and the reach bounds that their entropy gives.

A child bounds its later siblings too: see "Siblings" in docs/method.md.
"""

import numpy as np

from dora_nb._base.arrays import Ints
from dora_nb._base.jit import inline, inner
from dora_nb._search.fast.dive.memory import PROBE, Tables, Workspace
from dora_nb._search.fast.kernels.atoms import find_twins, weigh_twins
from dora_nb._search.fast.kernels.items import Tail, count_alive

# Twins are looked for while the entropy known is this share of what would prune the child, and
# whenever the tail has shrunk to this share of its length at the last look.
_PROMISING, _SHRUNK = 0.1, 0.65
# They are merged if they are this share of the items.
_MANY_TWINS = 0.2


@inner
def twins_due(level: np.void, order: Ints, tail: Tail, size: int, plan: np.void) -> bool:
    """Tell whether to look for the twins of the first child of `order`, a set of this size."""
    if size + 1 >= plan["max_size"] or plan["mode"] == PROBE:
        return False
    is_promising = level["entropy"] > _PROMISING * (tail[order[0]]["monotone"] - plan["floor"])
    return bool(is_promising or count_alive(tail, order) <= _SHRUNK * level["twins_at"])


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
    tail = space.path.tails[depth, : level["length"]]
    n_pairs = find_twins(items, codes[:n_items], level["largest"], tail, space.atoms)
    entropy = weigh_twins(items, n_items, n_pairs, tables.screens.xlogx, space.atoms)
    plan["work"] += 200 + 3 * n_items + 8 * n_pairs
    level["twins_at"] = count_alive(tail, order)
    lower_bounds(level, order, tail, entropy)
    return bool(n_pairs > _MANY_TWINS * n_items or depth == 0)


@inner
def lower_bounds(level: np.void, order: Ints, tail: Tail, entropy: float) -> None:
    """Bound the children of `order`, whose atoms have at least this entropy."""
    level["entropy"] = max(entropy, level["entropy"])
    for index in order:
        tail[index]["bound"] = min(tail[index]["bound"], tail[index]["monotone"] - entropy)
