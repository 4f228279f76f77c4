"""The fast strategy for rows with counts, where a dive would cost too much to set up.

The dive needs a row for each case. This search reads each row once, whatever its count.
"""

from collections.abc import Sequence

import numpy as np

from dora_nb._base.arrays import Floats
from dora_nb._search.plain import Plain
from dora_nb._search.sets import Node


class Weighted(Plain):
    """The plain search, with the bounds "specialisation" and "reach by entropy" of docs/method.md.

    With many cases in each row, little is expected by chance, and the monotone bound stays near 1.
    Reach prunes even then, since it sees what is lost with the columns that a node leaves out.
    """

    bound_name = "reach"

    def evaluate(self, node: Node, added: Sequence[int]) -> tuple[Floats, Floats]:
        problem = self.state.problem
        scores, monotone, bounds = problem.evaluate(node.members, added)
        if node.members.bit_count() + 1 == self.state.max_size:  # Nothing lies below the children.
            return scores, bounds
        for index, column in enumerate(added):
            if bounds[index] <= self.state.top.cutoff:
                continue
            atoms = node.members | node.tail >> column << column
            entropy = problem.entropy(atoms)
            # Later children have fewer columns, so their atoms are at least as mixed.
            np.minimum(bounds[index:], monotone[index:] - entropy, out=bounds[index:])
        return scores, bounds
