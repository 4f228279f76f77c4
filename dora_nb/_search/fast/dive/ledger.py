"""A dive's bookkeeping: which sets enter the top-k, and which nodes go back to the frontier."""

import numpy as np

from dora_nb._base.arrays import Ints
from dora_nb._base.jit import inline, inner, wide
from dora_nb._scoring.chance import Chance
from dora_nb._scoring.groups import Coded, Labeller, is_redundant
from dora_nb._scoring.score import Histograms, exact_sums, rounded
from dora_nb._search.fast.dive.held import hold, is_known
from dora_nb._search.fast.dive.memory import Ledger, Sets, Tables, Workspace
from dora_nb._search.fast.kernels.items import Tail


@inner
def flip(mask: Ints, column: int) -> None:
    """Add a column to a mask, or remove it."""
    mask[column >> 3] ^= 1 << (column & 7)


@inner
def grow(columns: Ints, members: Ints, plan: np.void, column: int) -> None:
    """Add a column to the present set."""
    columns[plan["size"]] = column
    plan["size"] += 1
    flip(members, column)


@inner
def shrink(columns: Ints, members: Ints, plan: np.void) -> None:
    """Take the latest column out of the present set."""
    if plan["size"] > plan["n_given"]:
        plan["size"] -= 1
        flip(members, columns[plan["size"]])


@inline
def offer_children(tables: Tables, tail: Tail, plan: np.void, space: Workspace) -> None:
    """Verify the children that pass the screen, the best first, since it raises the cutoff."""
    columns, members = space.path.columns, space.path.node
    while True:
        best, highest = -1, plan["cutoff"]
        for index in range(len(tail)):
            child = tail[index]
            if child["score"] > highest and child["alive"] and not child["verified"]:
                best, highest = index, child["score"]
        if best < 0:
            return
        grow(columns, members, plan, wide(tail[best]["column"]))
        columns[plan["size"]] = len(tables.coded.arity) - 1
        tail[best]["alive"] = _verify(
            tables.coded,
            tables.chance,
            columns[: plan["size"] + 1],
            members[: len(members) // 2],
            plan,
            space.ledger,
            space.labeller,
            space.by_size,
        )
        tail[best]["verified"] = True
        shrink(columns, members, plan)


@inner
def _verify(
    coded: Coded,
    chance: Chance,
    columns: Ints,
    members: Ints,
    plan: np.void,
    ledger: Ledger,
    labeller: Labeller,
    by_size: Histograms,
) -> bool:
    """Score a set exactly, and report it if it can enter the top-k.

    `columns` lists `members`, then the target. Returns False if the set proves redundant.
    Ties are all reported; `Top` decides between them.
    """
    if is_known(ledger.held, members):
        return True
    expected, entropy, _ = exact_sums(coded, columns, chance, labeller, by_size)
    score = expected / plan["total"] - entropy / plan["total"]
    plan["work"] += len(labeller.labels) * (4 + len(columns) // 2)
    if score <= plan["cutoff"]:
        return True
    if not plan["redundant"] and is_redundant(coded, columns[:-1], plan["n_given"], labeller):
        return False
    if not plan["padded"] and _is_padded(coded, chance, columns, score, plan, labeller, by_size):
        return True
    _write(ledger.found, plan["n_found"], members, score)
    plan["n_found"] += 1
    hold(ledger.held, plan, members, score)
    return True


@inner
def _is_padded(
    coded: Coded,
    chance: Chance,
    columns: Ints,
    score: float,
    plan: np.void,
    labeller: Labeller,
    by_size: Histograms,
) -> bool:
    """Tell whether the set scores as much without a column that was not given, the latest first."""
    for position in range(len(columns) - 2, plan["n_given"] - 1, -1):
        columns[position], columns[0] = columns[0], columns[position]
        expected, entropy, _ = exact_sums(coded, columns[1:], chance, labeller, by_size)
        columns[position], columns[0] = columns[0], columns[position]
        plan["work"] += len(labeller.labels) * (4 + len(columns) // 2)
        if rounded(expected / plan["total"] - entropy / plan["total"]) >= rounded(score):
            return True
    return False


@inner
def _write(sets: Sets, index: int, members: Ints, value: float) -> None:
    for byte in range(len(members)):
        sets.masks[index, byte] = members[byte]
    sets.values[index] = value


@inner
def note_tail(node: Ints, tail: Tail) -> None:
    """Write the live columns of `tail` to the second half of a node's bytes."""
    width = len(node) // 2
    for byte in range(width, len(node)):
        node[byte] = 0
    for index in range(len(tail)):
        column = tail[index]["column"]
        node[width + (column >> 3)] |= np.uint8(tail[index]["alive"]) << (column & 7)


@inner
def leave(left: Sets, plan: np.void, node: Ints, bound: float) -> None:
    """Hand a node back, unless it is ruled out or has no tail."""
    has_tail = False
    for byte in range(len(node) // 2, len(node)):
        has_tail |= node[byte] != 0
    if has_tail and bound > plan["cutoff"]:
        _write(left, plan["n_left"], node, bound)
        plan["n_left"] += 1


@inner
def leave_child(left: Sets, plan: np.void, node: Ints, child: np.void) -> None:
    """Take a column out of a node's tail, and hand back its child with all that is still in it."""
    column = wide(child["column"])
    child["alive"] = False
    flip(node, column + 4 * len(node))
    flip(node, column)
    leave(left, plan, node, child["bound"])
    flip(node, column)


@inner
def collapse(left: Sets, plan: np.void, node: Ints, tail: Tail, mark: int) -> None:
    """Replace all that a finished subtree left by its root, with the highest of their bounds.

    Open nodes, left because the path had no room for them, are kept: the root would only lead
    back to them.
    """
    bound = 0.0
    for index in range(mark, plan["n_left"]):
        bound = max(bound, left.values[index])
    if bound > plan["floor"]:
        return
    plan["n_left"] = mark
    for index in range(len(tail)):
        tail[index]["alive"] = True
    note_tail(node, tail)
    leave(left, plan, node, bound)
