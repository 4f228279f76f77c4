"""The dependencies of a table, as `Dependencies` holds them."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dora_nb._base.arrays import Ints
from dora_nb._data import CodedTable
from dora_nb._data.description import ColumnDescription, describe
from dora_nb._data.unbinned import UnbinnedTable
from dora_nb._dependencies.families import Arrow, Bundle, bundles, families
from dora_nb._dependencies.hidden_by_gaps import hidden_by_gaps
from dora_nb._dependencies.rules import Rule, rule_of
from dora_nb._dependencies.violations import violation_frame
from dora_nb._scoring.agreement import g3_prime
from dora_nb._scoring.score import Scorer, rounded
from dora_nb._search.minimal.levels import Miner
from dora_nb._search.minimal.options import Threshold
from dora_nb._search.minimal.tasks import FIGURES, least_score
from dora_nb._search.records import ColumnSet
from dora_nb._sets.scored_set import ScoredSet

#: A set is a near-key if its number of groups is at least this share of the number of rows.
NEAR_KEY = 0.9


class DependencyStore:
    """The dependencies that a `Miner` found. They are kept in arrays, since there may be millions.

    Attributes
    ----------
    coded, threshold, max_size
        The table, and what was asked of it.
    hits
        The dependencies, best first.
    keys, done, certified_size
        As in `Miner`.
    """

    def __init__(
        self, coded: UnbinnedTable, miner: Miner, threshold: Threshold, max_size: int | None
    ) -> None:
        self.coded, self.threshold, self.max_size = coded, threshold, max_size
        self.hits = miner.hits()
        self.keys = sorted(miner.keys, key=lambda key: (len(key), key))
        self.done, self.certified_size = miner.done, miner.certified_size
        self._tables: dict[int, tuple[CodedTable, Scorer]] = {}

    def __len__(self) -> int:
        return len(self.hits.targets)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_tables": {}}  # A pickled table would lose its frame.

    def labels(self, numbers: Iterable[int]) -> tuple[Hashable, ...]:
        """Return the labels of some column numbers."""
        return tuple(self.coded.columns[number].label for number in numbers)

    def scored(self, index: int) -> ScoredSet:
        """Return one dependency as a set of its target's table, which is made on first use."""
        target = int(self.hits.targets[index])
        if target not in self._tables:
            table = self.coded.table(target)
            self._tables[target] = table, Scorer(table.target.codes, table.counts)
        table, scorer = self._tables[target]
        labels = self.labels(c for c in self.hits.sets[index].tolist() if c >= 0)
        return ScoredSet(table, table.numbers(list(labels)), scorer)

    @property
    def near_key(self) -> NDArray[np.bool_]:
        """Whether each dependency's set is a near-key."""
        return np.asarray(self.hits.groups >= math.ceil(NEAR_KEY * self.coded.n_cases))

    @cached_property
    def nearly_constant(self) -> list[int]:
        """The targets that reach the score with no column at all, which only g3′ allows."""
        if self.threshold.measure != "g3":
            return []
        n_rows, least = self.coded.n_cases, least_score(self.threshold)
        found = []
        for target in np.unique(self.hits.targets).tolist():
            commonest = self.coded.columns[target].sizes.max()
            if rounded(float(g3_prime(n_rows - commonest, n_rows - 1))) >= least:
                found.append(target)
        return found

    @cached_property
    def hidden_by_gaps(self) -> list[tuple[int, int]]:
        """Each single column and target that is a dependency only with ``missing_equal=False``."""
        return hidden_by_gaps(self.coded, self.hits, self.threshold) if self.certified_size else []

    @property
    def apart(self) -> NDArray[np.bool_]:
        """Whether each dependency would likely hold by accident, and so is printed apart."""
        return np.asarray(self.near_key | np.isin(self.hits.targets, self.nearly_constant))

    @cached_property
    def outline(self) -> tuple[list[Bundle], list[Bundle]]:
        """The dependencies in bundles: the main ones, and those listed `apart`."""
        hits, apart = self.hits, self.apart.tolist()
        scores = hits.figures[:, FIGURES.index(self.threshold.measure)]
        fields = (each.tolist() for each in (hits.targets, scores, hits.groups))
        parts: tuple[list[Arrow], list[Arrow]] = [], []
        for arrow, is_apart in zip(map(Arrow, hits.column_sets(), *fields), apart, strict=True):
            parts[is_apart].append(arrow)
        found = families(parts[0])
        return bundles(parts[0], found), bundles(parts[1], found)

    @property
    def families(self) -> list[ColumnSet]:
        """The sets of columns in which each determines every other."""
        return [bundle.target for bundle in self.outline[0] if bundle.is_family]

    def frame(self) -> pd.DataFrame:
        """Return `Dependencies.to_frame`."""
        hits = self.hits
        return pd.DataFrame(
            {
                "columns": pd.Series(list(map(self.labels, hits.column_sets())), dtype=object),
                "target": pd.Series(list(self.labels(hits.targets.tolist())), dtype=object),
                "size": (hits.sets >= 0).sum(axis=1),
                **dict(zip(FIGURES, hits.figures.T, strict=True)),
                "groups": hits.groups,
                "near_key": self.near_key,
            }
        )

    def rules(self, indices: Ints) -> tuple[list[ColumnDescription], Iterator[Rule]]:
        """Return the columns that some of the dependencies name, and their rules one by one."""
        sets, targets = self.hits.sets[indices], self.hits.targets[indices]
        used = np.union1d(sets[sets >= 0], targets).tolist()
        place = {number: at for at, number in enumerate(used)}
        rules = (
            rule_of(self.scored(index), tuple(place[c] for c in row if c >= 0), place[target])
            for index, row, target in zip(indices, sets.tolist(), targets.tolist(), strict=True)
        )
        return [describe(self.coded.columns[number]) for number in used], rules

    def violations(self) -> pd.DataFrame:
        """Return `Dependencies.violations` for the table's own rows."""
        by_target = defaultdict(list)
        for index in np.flatnonzero(~self.apart).tolist():
            by_target[int(self.hits.targets[index])].append(index)
        return violation_frame(map(self.scored, by_target[target]) for target in sorted(by_target))
