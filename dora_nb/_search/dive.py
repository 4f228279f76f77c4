"""The compiled heart of the fast strategy: a depth-first search below borrowed nodes."""

import numpy as np
from numpy.typing import NDArray

from dora_nb._scoring.bitsets import *
from dora_nb._scoring.chance import Chance
from dora_nb._scoring.children import screen_children
from dora_nb._scoring.groups import Coded, label_rows
from dora_nb._scoring.items import KEY, Tail, mask_alive, pack_keys, read_codes
from dora_nb._scoring.jit import Ints, inner, kernel
from dora_nb._scoring.regroup import Regrouped, regroup, sort_groups
from dora_nb._scoring.screens import Screens
from dora_nb._search.dive_ledger import collapse, flip, leave, leave_child, set_thresholds, verify
from dora_nb._search.dive_memory import DIVE, PROBE, Path, Sets, Workspace


@kernel
def dive(
    coded: Coded,
    chance: Chance,
    screens: Screens,
    root: Ints,
    nodes: Sets,
    plans: NDArray[np.void],
    halt: Ints,
    space: Workspace,
) -> int:
    """Search below `nodes` until the plan's work is spent or `halt[0]` is set.

    Returns how many of the nodes were taken up. Those are replaced by the ledger's `left`.
    """
    plan = plans[0]
    path, ledger, sorter, counter, bitsets, labeller, tally = space
    levels, members, left = path.levels, path.members, ledger.left
    set_thresholds(ledger.held, plan)
    depth = taken = index = 0
    while True:
        level = levels[depth]
        tail = path.tails[depth, : level["length"]]
        items = path.items[depth - 1] if depth else root
        spent = plan["mode"] == DIVE and (
            (plan["work"] >= plan["max_work"])
            | (plan["expanded"] >= plan["max_expanded"])
            | (plan["n_found"] + path.tails.shape[1] > len(ledger.found.values))
            | (halt[0] != 0)
        )

        # Choose the set to enter: the next borrowed node, or the next child.
        if depth == 0:
            if spent or taken == len(nodes.values):
                return taken
            bound, padding = nodes.values[taken], 0
            _load(nodes.masks[taken], path, tail, plan)
            taken += 1
            if bound <= plan["floor"]:
                leave(left, plan, members, tail, bound)
                continue
            arity = 1
            for size in range(1 if plan["max_padding"] else plan["size"], plan["size"] + 1):
                before, arity = arity, label_rows(coded, path.columns[:size], labeller)
                padding += size > 0 and arity == before
            for row in range(level["n_items"]):
                sorter.codes[row] = labeller.labels[row] if plan["size"] else 0
            plan["work"] += level["n_items"] * (2 + plan["size"] // 4)
        else:
            index = _next_child(left, plan, members, tail, path.orders[depth], level, spent)
            if index < 0:
                if not spent and plan["n_left"] > max(plan["allowance"], level["mark"] + 1):
                    collapse(left, plan, members, tail, level["mark"])
                depth -= 1
                _shrink(path, plan)
                continue
            if level["bits_level"] < 0 and _bits_pay(level, tail, plan, bitsets):
                n_rows = lay_out(items, level["n_items"], bitsets, sorter)
                if _bits_fit(bitsets.extent[1], tail, len(levels) - depth, bitsets):
                    fill_bitsets(items, n_rows, tail, bitsets, sorter)
                    level["bits_level"] = 0
                    plan["work"] += 3 * n_rows + 2 * bitsets.extent[1] * (4 + len(tail))
                level["n_vectors"] = 1 << 40
            if level["bits_level"] >= 0 and not level["has_entropies"]:
                order = path.orders[depth, level["cursor"] - 1 : len(tail)]
                known = level["entropy"]
                sweeps = fill_entropies(bitsets, level["bits_level"], tail, order, known, screens)
                plan["work"] += sweeps * (20 + bitsets.extent[1])
                level["has_entropies"] = True
            child = tail[index]
            child["alive"], level["evaluated"] = False, plan["evaluated"]
            bound, padding = child["bound"], level["padding"] + (not child["splits"])
            arity = child["arity"]
            _grow(path, plan, child["column"])
            if level["bits_level"] < 0:
                read_codes(items[KEY + (child["place"] >> 5)], level["n_items"], child, sorter.codes)

        # Find its groups and atoms, which bound it and its later siblings more tightly.
        below, bits_level = path.items[depth], level["bits_level"]
        if bits_level < 0:
            n_words = mask_alive(tail, sorter.masks)
            n_groups = sort_groups(items, level["n_items"], arity, sorter)
            node = regroup(items, n_groups, n_words, screens, sorter, below, counter.by_reach)
            plan["work"] += 200 + level["n_items"] * (10 + n_words // 4)
            settled, entropy = level["settled"] + node.settled, node.entropy + node.settled_entropy
            bound = min(bound, settled + node.bound)
            if node.n_items == 0 and padding >= plan["max_padding"]:
                bound = 0.0
        else:
            node = Regrouped(0, 0, 0, 0, 0.0, 0.0, tail[index]["entropy"], 0.0, 0.0)
            settled, entropy = level["settled"], node.entropy
            bound = min(bound, tail[index]["monotone"] - entropy)
        if depth:
            tail[index]["bound"] = bound
            for other in range(len(tail)):
                if tail[other]["alive"]:
                    reach = tail[other]["monotone"] - entropy
                    tail[other]["bound"] = min(tail[other]["bound"], reach)
        too_deep = depth == (len(levels) - 1 if plan["mode"] == DIVE else 1)
        if too_deep or (bound <= plan["floor"] and plan["mode"] != PROBE):
            leave(left, plan, members, tail, bound)
            _shrink(path, plan)
            continue

        # Expand it: screen its children, and score exactly those that may enter the top-k.
        depth += 1
        if bits_level < 0:
            source = sorter.source[: node.n_items]
            length = pack_keys(items, tail, source, below, path.tails[depth], sorter.hashes)
            tail = path.tails[depth, :length]
            screen_children(below, node, settled, tail, screens, counter, sorter)
            plan["work"] += 200 + node.n_items * (4 + tail[length - 1]["place"] // 12)
        else:
            add_column(bitsets, bits_level, tail[index]["slot"], bits_level + 1)
            bits_level += 1
            length = 0
            for other in range(len(tail)):
                path.tails[depth, length] = tail[other]
                length += tail[other]["alive"]
            tail, cutoff = path.tails[depth, :length], plan["cutoff"]
            sweeps = screen_by_bits(bitsets, bits_level, settled, entropy, cutoff, tail, screens)
            plan["work"] += 100 + (1 + sweeps) * (20 + bitsets.extent[1])
        level, order = levels[depth], path.orders[depth, :length]
        level["n_items"], level["length"], level["cursor"] = node.n_items, length, 0
        level["mark"], level["padding"], level["settled"] = plan["n_left"], padding, settled
        level["bits_level"], level["entropy"] = bits_level, node.entropy
        level["n_rows"], level["n_vectors"] = node.n_rows, count_vectors(node.n_rows, node.squares)
        level["has_entropies"], level["evaluated"] = False, -1
        plan["evaluated"] += length
        plan["expanded"] += 1
        plan["max_depth"] = max(plan["max_depth"], plan["size"] + 1)
        for index in range(length):
            tail[index]["alive"] = tail[index]["splits"] or padding < plan["max_padding"]
        for _ in range(length):
            index = _best_unverified(tail, plan["cutoff"])
            if index < 0:
                break
            _grow(path, plan, tail[index]["column"])
            path.columns[plan["size"]] = len(coded.arity) - 1
            columns = path.columns[: plan["size"] + 1]
            kept = verify(coded, chance, columns, members, plan, ledger, labeller, tally)
            tail[index]["alive"], tail[index]["verified"] = kept, True
            _shrink(path, plan)
        if plan["mode"] == PROBE:
            return taken
        for index in range(length):
            tail[index]["bound"] = min(tail[index]["bound"], bound)
            tail[index]["alive"] &= plan["size"] + 1 < plan["max_size"]
        _sort_children(tail, order)


@inner
def _bits_pay(level: np.void, tail: Tail, plan: np.void, bitsets: Bitsets) -> bool:
    """Tell whether to search the level's remaining children on bitsets.

    Staying with items costs a regrouping per child, but the child's groups are smaller, and so
    its bitsets cheaper. The next child's subtree is taken to be as large as the last one's.
    """
    if plan["mode"] != DIVE or not _bits_fit(level["n_vectors"], tail, 1, bitsets):
        return False
    evaluations = plan["evaluated"] - level["evaluated"] if level["evaluated"] >= 0 else len(tail) * plan["tune"][1]
    excess = level["n_vectors"] - min(level["n_rows"], level["n_items"] * 2) // plan["tune"][2]
    return evaluations * excess < plan["tune"][0] * level["n_items"]


@inner
def _bits_fit(n_vectors: int, tail: Tail, n_levels: int, bitsets: Bitsets) -> bool:
    n_alive = 0
    for index in range(len(tail)):
        n_alive += tail[index]["alive"]
    n_levels = min(n_levels, n_alive) + 1
    return (
        n_alive > 2
        and n_vectors * n_alive <= len(bitsets.equal)
        and n_vectors * 2 * n_levels <= len(bitsets.mates)
    )


@inner
def _load(masks: Ints, path: Path, root_tail: Tail, plan: np.void) -> None:
    """Make a borrowed node's members the present set, and its tail the root's live columns."""
    width = len(path.members)
    for byte in range(width):
        path.members[byte] = 0
    plan["size"] = 0
    for index in range(len(root_tail)):
        column = root_tail[index]["column"]
        root_tail[index]["alive"] = masks[width + (column >> 3)] >> (column & 7) & 1
        if masks[column >> 3] >> (column & 7) & 1:
            _grow(path, plan, column)


@inner
def _grow(path: Path, plan: np.void, column: int) -> None:
    path.columns[plan["size"]] = column
    plan["size"] += 1
    flip(path.members, column)


@inner
def _shrink(path: Path, plan: np.void) -> None:
    if plan["size"]:
        plan["size"] -= 1
        flip(path.members, path.columns[plan["size"]])


@inner
def _best_unverified(tail: Tail, cutoff: float) -> int:
    best = -1
    for index in range(len(tail)):
        child = tail[index]
        if child["score"] > cutoff and child["alive"] and not child["verified"]:
            best, cutoff = index, child["score"]
    return best


@inner
def _sort_children(tail: Tail, order: Ints) -> None:
    """Shell-sort the children by Ĥ(Y | child): the later ones must do without the best columns."""
    for index in range(len(tail)):
        order[index] = index
    gap = len(tail)
    while gap > 1:
        gap = 1 if gap < 12 else gap * 5 // 11
        for end in range(gap, len(tail)):
            moving, at = order[end], end
            entropy = tail[moving]["monotone"] - tail[moving]["score"]
            while at >= gap:
                other = tail[order[at - gap]]
                if other["monotone"] - other["score"] <= entropy:
                    break
                order[at] = order[at - gap]
                at -= gap
            order[at] = moving


@inner
def _next_child(
    left: Sets, plan: np.void, members: Ints, tail: Tail, order: Ints, level: np.void, spent: bool
) -> int:
    """Take the next child to enter out of the tail and return it, or −1 if the level is over.

    A child at or below the floor goes first, with the full tail, and is left as it stands. Its
    column then burdens none of its siblings. Children that are all left at once share one node,
    which is cheaper to rebuild than one for each.
    """
    highest, n_alive = 0.0, 0
    for index in range(len(tail)):
        if tail[index]["alive"]:
            tail[index]["alive"] = tail[index]["bound"] > plan["cutoff"]
            n_alive += tail[index]["alive"]
            highest = max(highest, tail[index]["bound"])
    compact = plan["mode"] == DIVE and plan["expanded"] < plan["max_expanded"]
    if n_alive < 2:  # A last child has no tail, and its own score is known.
        return -1
    if compact and highest <= plan["floor"]:
        leave(left, plan, members, tail, highest)
        return -1
    for index in range(len(tail)):
        if tail[index]["alive"] and tail[index]["bound"] <= plan["floor"]:
            leave_child(left, plan, members, tail, index)
            n_alive -= 1
    while n_alive > 1:
        index = order[level["cursor"]]
        level["cursor"] += 1
        if not tail[index]["alive"]:
            continue
        if not spent:
            return int(index)
        leave_child(left, plan, members, tail, index)
        n_alive -= 1
        if compact and n_alive > 1:
            leave(left, plan, members, tail, highest)
            break
    return -1
