"""The dependencies of a table, as `Dependencies` holds them."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dora_nb._data import CodedTable
from dora_nb._data.unbinned import UnbinnedTable
from dora_nb._finding.dependency_families import Arrow, Bundle, bundles, families
from dora_nb._finding.scored_set import ScoredSet
from dora_nb._finding.violations import violation_frame
from dora_nb._scoring.agreement import g3_prime
from dora_nb._scoring.score import Scorer, rounded
from dora_nb._search.minimal.levels import Miner
from dora_nb._search.minimal.options import Threshold
from dora_nb._search.minimal.tasks import FIGURES, least_score
from dora_nb._search.records import ColumnSet

#: A set is a near-key if it has at least so many groups for each row.
NEAR_KEY = 0.9


class DependencyStore:
    """What a miner found. It is kept in arrays, since there may be millions."""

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
        return tuple(self.coded.columns[number].label for number in numbers)

    def scored(self, index: int) -> ScoredSet:
        """Return one dependency, ready for the drill-down."""
        target = int(self.hits.targets[index])
        if target not in self._tables:
            table = self.coded.table(target)
            self._tables[target] = table, Scorer(table.target.codes)
        table, scorer = self._tables[target]
        labels = self.labels(c for c in self.hits.sets[index].tolist() if c >= 0)
        return ScoredSet(table, table.numbers(list(labels)), scorer)

    @property
    def near_key(self) -> NDArray[np.bool_]:
        """Whether each dependency's set is a near-key."""
        return np.asarray(self.hits.groups >= math.ceil(NEAR_KEY * self.coded.n_rows))

    @cached_property
    def nearly_constant(self) -> list[int]:
        """The targets that reach the score with no column at all, which only g3′ allows."""
        if self.threshold.measure != "g3":
            return []
        n_rows, least = self.coded.n_rows, least_score(self.threshold)
        return [
            target
            for target in np.unique(self.hits.targets).tolist()
            for commonest in [np.bincount(self.coded.columns[target].codes).max()]
            if rounded(float(g3_prime(n_rows - commonest, n_rows - 1))) >= least
        ]

    @property
    def apart(self) -> NDArray[np.bool_]:
        """Whether each dependency would likely hold by accident."""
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

    def violations(self) -> pd.DataFrame:
        """Return `Dependencies.violations`."""
        by_target = defaultdict(list)
        for index in np.flatnonzero(~self.apart).tolist():
            by_target[int(self.hits.targets[index])].append(index)
        return violation_frame(map(self.scored, by_target[target]) for target in sorted(by_target))
