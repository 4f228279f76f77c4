"""The related columns: an estimate of the target's Markov blanket.

That is the smallest set of columns beside which no other tells anything about the target.

Tests find the columns that add something beside all the others. They lose their power as the groups
shrink, and cannot see a column that matters only by explaining one of the target's effects. The
best network of the columns around the target finds many of those.
"""

import functools
import itertools
import math

import numpy as np

from dora_nb._base import table_sizes
from dora_nb._base.arrays import Floats, Ints
from dora_nb._finding.core.evidence import Evidence
from dora_nb._finding.core.selection import log_tests, trim
from dora_nb._scoring.groups import Coded, stack_codes
from dora_nb._search.records import ColumnSet, without
from dora_nb._stats.network import MOST_PARENTS, CodeLengths, best_network
from dora_nb._stats.resampling import sample_rows

# A column with fewer rows than this for each value is nearly an identifier.
_LEAST_ROWS = 4
# The most columns of a network. Its time doubles with each column.
_NETWORK_COLUMNS = 15
# The price of an edge at the usual level, in nats: about that of naming one column of twelve.
_EDGE_COST, _USUAL_LEVEL = 2.5, 0.05


def related_columns(
    evidence: Evidence, core: ColumnSet, idle: ColumnSet, stand_ins: dict[int, int], level: float
) -> ColumnSet:
    """Return the core, and after it the other related columns.

    `idle` has the given columns that are no drivers. Only those can be left out of the core, if no
    test finds that they add anything. `stand_ins` maps a column to the one that it can replace.
    """
    tested = _by_tests(evidence, core, level)
    # Between two columns that say the same, a network's choice is arbitrary.
    around = [
        number
        for number in _by_network(evidence, tested, level)
        if stand_ins.get(number) not in (*core, *tested)
    ]
    return tuple(dict.fromkeys([*without(core, *without(idle, *tested)), *tested, *around]))


def _by_tests(evidence: Evidence, core: ColumnSet, level: float) -> ColumnSet:
    """Add the most significant column and drop those that are not, until nothing changes.

    Nothing could be tested within the groups of a column that nearly is an identifier, so such a
    column is only tested at the end.
    """
    table = evidence.table
    needed, related, seen = math.log(level) - log_tests(len(table.candidates), 1), core, set()
    fine = [c for c in table.candidates if table.inputs[c].arity * _LEAST_ROWS > table.n_cases]
    while frozenset(related) not in seen:
        seen.add(frozenset(related))
        others = without(table.candidates, *related, *fine)
        tests = [(evidence.test((c,), related).log_p, c) for c in others]
        if tests and min(tests)[0] <= needed:
            related += (min(tests)[1],)
        related = trim(evidence, related, (), needed)
    late = (c for c in fine if c not in related and evidence.test((c,), related).log_p <= needed)
    return *related, *late


def _by_network(evidence: Evidence, known: ColumnSet, level: float) -> ColumnSet:
    """Return the target's parents, its children and their other parents in the best network."""
    table = evidence.table
    numbers, rows = (
        table.candidates,
        sample_rows(table.n_rows, table_sizes.SAMPLE_ROWS, evidence.seed),
    )
    columns = [*(table.inputs[number] for number in numbers), table.target]
    coded = stack_codes([column.codes[rows] for column in columns], len(rows))
    counts = None if table.counts is None else table.counts[rows]
    neighbourhood = _Neighbourhood(coded, counts)
    edge_cost = _EDGE_COST + math.log(_USUAL_LEVEL / level)
    start = [numbers.index(number) for number in known]
    blanket, near = list[int](), list[int]()
    for _ in range(2):  # The first network's blanket shows better where to look.
        wider = neighbourhood.around(start + blanket)
        if set(wider) == set(near):
            break
        near = wider
        local = CodeLengths(Coded(coded.codes[near], coded.arity[near]), counts)
        blanket = [near[place] for place in _blanket_of_first(best_network(local, edge_cost))]
    return tuple(numbers[column] for column in blanket)


def _blanket_of_first(network: list[int]) -> list[int]:
    """Return the columns that share a family (a column and its parents) with column 0."""
    members = 0
    for child, parents in enumerate(network):
        family = parents | 1 << child
        if family & 1:
            members |= family
    return [place for place in range(1, len(network)) if members >> place & 1]


class _Neighbourhood:
    """Chooses the columns for a network. The target is the last of `coded`."""

    def __init__(self, coded: Coded, counts: Ints | None) -> None:
        self._target = len(coded.arity) - 1
        code = CodeLengths(coded, counts)
        self._lengths = functools.cache(lambda parents: code.given(sorted(parents)))

    def around(self, known: list[int]) -> list[int]:
        """Return the target, the columns known to matter, and outward from them their partners."""
        target = self._target
        if target < _NETWORK_COLUMNS:
            return [target, *range(target)]
        # The columns that no single known one explains away, even if they fall just short.
        least = np.min([self._savings(target, given) for given in [[], *([k] for k in known)]], 0)
        doubtful = [int(column) for column in np.argsort(-least)[:2] if least[column] > -1]
        near = list(dict.fromkeys([target, *known, *self._partners(target, []), *doubtful]))
        visited = 1
        while visited < len(near) < _NETWORK_COLUMNS:
            partners = [self._partners(column, [target]) for column in near[visited:]]
            visited = len(near)
            by_turns = itertools.chain(*itertools.zip_longest(*partners, fillvalue=target))
            near = list(dict.fromkeys([*near, *by_turns]))
        return near[:_NETWORK_COLUMNS]

    def _partners(self, column: int, given: list[int]) -> list[int]:
        """Pick greedily the few columns that share most with one column."""
        picked: list[int] = []
        while len(picked) < MOST_PARENTS:
            savings = self._savings(column, given + picked)
            if savings.max() <= 0:
                break
            picked.append(int(savings.argmax()))
        return picked

    def _savings(self, column: int, given: list[int]) -> Floats:
        """Return by how much each other column's code shortens when `column` joins `given`."""
        before = np.nan_to_num(self._lengths(frozenset(given)), posinf=0.0)
        savings: Floats = before - self._lengths(frozenset([*given, column]))
        return savings
