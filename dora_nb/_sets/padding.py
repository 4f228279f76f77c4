"""Which sets of a ranked list only add columns to a better one. Such a set *pads* that one."""

from collections.abc import Iterable
from typing import Any

from dora_nb._search.records import ColumnSet

# A node of a prefix tree of sets. A column leads on to the sets that have it next, and the key
# None holds the index of the set that ends here.
_Node = dict[int | None, Any]


def pads(sets: Iterable[ColumnSet]) -> list[int | None]:
    """For each of some ranked sets, give the index of the first earlier set that it contains."""
    # The first set contained never pads another, so the tree needs only those that do not.
    root: _Node = {}
    indices: list[int | None] = []
    for index, columns in enumerate(sets):
        subsets = [root]
        for column in columns:
            subsets += [node[column] for node in subsets if column in node]
        indices.append(min((node[None] for node in subsets if None in node), default=None))
        if indices[-1] is None:
            node = root
            for column in columns:
                node = node.setdefault(column, {})
            node[None] = index
    return indices
