"""Gather a long list of dependencies into few lines.

A *family* is a set of columns of which each determines every other, such as a town's name and its
code. Whatever one member determines, the others usually do too, so they are named once.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from dora_nb._search.records import ColumnSet


class Arrow(NamedTuple):
    """One dependency: its column numbers, its score and its set's number of groups."""

    columns: ColumnSet
    target: int
    score: float
    groups: int


class Bundle(NamedTuple):
    """The dependencies, best first, that differ only in which members of some families they name.

    A column outside any family is a family of one here.
    """

    sources: tuple[ColumnSet, ...]
    target: ColumnSet
    arrows: list[Arrow]

    def members(self) -> tuple[list[ColumnSet], ColumnSet]:
        """Return the members of each source, and of the target, that the dependencies name."""
        used = {column for arrow in self.arrows for column in arrow.columns}
        targets = tuple(sorted({arrow.target for arrow in self.arrows}))
        return [tuple(c for c in source if c in used) for source in self.sources], targets

    @property
    def is_family(self) -> bool:
        """Whether these are the dependencies among the members of one family."""
        return self.sources == (self.target,)

    @property
    def possible(self) -> int:
        """The number of dependencies if any of those members could stand for its family."""
        sources, targets = self.members()
        choices = (math.comb(len(each), sources.count(each)) for each in set(sources))
        return math.prod(choices) * (len(targets) - self.is_family)


def families(arrows: Iterable[Arrow]) -> list[ColumnSet]:
    """Return sets of columns of which each determines every other.

    Approximate dependencies are not transitive, so two families are joined only if that holds for
    all their pairs. The pairs are tried in the order of their weaker direction.
    """
    single = {(a.columns[0], a.target): a.score for a in arrows if len(a.columns) == 1}
    mutual = {(x, y): min(s, single[y, x]) for (x, y), s in single.items() if (y, x) in single}
    family: dict[int, ColumnSet] = {x: (x,) for x, _ in mutual}
    for x, y in sorted(mutual, key=lambda pair: -round(mutual[pair], 10)):
        if x not in family[y] and all((a, b) in mutual for a in family[x] for b in family[y]):
            joined = tuple(sorted(family[x] + family[y]))
            family |= dict.fromkeys(joined, joined)
    return sorted({members for members in family.values() if members[1:]})


def bundles(arrows: Iterable[Arrow], found: Sequence[ColumnSet]) -> list[Bundle]:
    """Gather dependencies, given best first, into bundles.

    The bundles within a family come first. The others go by size and then by groups: with fewer
    groups, more rows put a dependency to the test.
    """
    family = {column: members for members in found for column in members}
    gathered = defaultdict(list)
    for arrow in arrows:
        sources = tuple(sorted(family.get(column, (column,)) for column in arrow.columns))
        gathered[sources, family.get(arrow.target, (arrow.target,))].append(arrow)
    made = (Bundle(*key, members) for key, members in gathered.items())
    return sorted(made, key=lambda b: (not b.is_family, len(b.sources), b.arrows[0].groups))


def in_lines(found: Iterable[Bundle]) -> list[list[Bundle]]:
    """Join the bundles of the same determining columns. One that lacks a dependency stays alone."""
    lines = defaultdict(list)
    for bundle in found:
        sources: list[ColumnSet]
        if len(bundle.arrows) == 1:  # As nearly all are in a long list.
            sources, is_whole = [(column,) for column in bundle.arrows[0].columns], True
        else:
            sources, is_whole = bundle.members()[0], len(bundle.arrows) == bundle.possible
        lines[tuple(sorted(sources)), () if is_whole else bundle.target].append(bundle)
    return list(lines.values())
