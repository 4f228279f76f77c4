"""Predict the target of new rows from the groups that they fall in."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dora_nb._base.arrays import Floats, Ints
from dora_nb._scoring.counting import count_keys


class _Grouped(NamedTuple):
    """Some rows, and the group of each."""

    rows: Ints
    groups: Ints

    def where(self, keep: np.ndarray) -> "_Grouped":
        return _Grouped(self.rows[keep], self.groups[keep])


class Predictor:
    """Holds known rows: the codes of some columns, the strongest first, and of the target.

    A new row is matched on each column in turn. A column that would leave no known row in its
    group is passed over, as is one whose code is −1.
    """

    def __init__(self, columns: Sequence[Ints], y: Ints, counts: Ints | None = None) -> None:
        self._columns, self._y, self._counts = columns, y, counts
        self._class_sizes = np.bincount(y, counts)

    def classes(self, new: Sequence[Ints], n_rows: int) -> Ints:
        """Return the commonest class of each row's group; a tie goes to the commoner overall."""
        predicted = np.empty(n_rows, np.int64)
        for asked, group, label, count in self._cells(new, n_rows):
            order = np.lexsort((-self._class_sizes[label], -count, group))
            predicted[asked.rows] = label[order[group.searchsorted(asked.groups)]]
        return predicted

    def shares(self, new: Sequence[Ints], n_rows: int) -> Floats:
        """Return the classes' shares in each row's group: shape (rows, classes)."""
        shares = np.empty((n_rows, len(self._class_sizes)))
        for asked, group, label, count in self._cells(new, n_rows):
            present, place = np.unique(group, return_inverse=True)
            table = np.zeros((len(present), shares.shape[1]))
            table[place, label] = count / np.bincount(place, count)[place]
            shares[asked.rows] = table[present.searchsorted(asked.groups)]
        return shares

    def has_group(self, new: Sequence[Ints], n_rows: int) -> NDArray[np.bool_]:
        """Tell for each new row whether a known row agrees with it on all columns."""
        return find_groups(self._columns, new, len(self._y), n_rows) >= 0

    def _cells(
        self, new: Sequence[Ints], n_rows: int
    ) -> Iterator[tuple[_Grouped, Ints, Ints, Ints]]:
        """Yield new rows that match on the same columns, with their groups' cells in order."""
        matches = [(_one_group(len(self._y)), _one_group(n_rows))] if n_rows else []
        for old_codes, new_codes in zip(self._columns, new, strict=True):
            matches = [part for match in matches for part in _refine(*match, old_codes, new_codes)]
        for known, asked in matches:
            width = len(self._class_sizes)
            counts = None if self._counts is None else self._counts[known.rows]
            cells, count = count_keys(known.groups * width + self._y[known.rows], counts)
            yield asked, cells // width, cells % width, count


def find_groups(known: Sequence[Ints], new: Sequence[Ints], n_known: int, n_new: int) -> Ints:
    """Return for each new row a known row that has the same codes in all columns, or −1.

    A new code of −1 matches nothing.
    """
    if not n_known:
        return np.full(n_new, -1)
    groups = np.zeros(n_known + n_new, np.int64)
    for old_codes, new_codes in zip(known, new, strict=True):
        codes = np.concatenate([old_codes, new_codes]).astype(np.int64) + 1
        groups = pd.factorize(groups * (codes.max() + 1) + codes)[0]
    known_row = np.full(groups.max() + 1, -1)
    known_row[groups[:n_known]] = np.arange(n_known)
    return known_row[groups[n_known:]]


def _one_group(n_rows: int) -> _Grouped:
    return _Grouped(np.arange(n_rows), np.zeros(n_rows, np.int64))


def _refine(
    known: _Grouped, asked: _Grouped, old_codes: Ints, new_codes: Ints
) -> Iterator[tuple[_Grouped, _Grouped]]:
    """Part the new rows into those that match on one more column and those that do not."""
    codes = new_codes[asked.rows]
    width = max(int(old_codes.max()), int(codes.max())) + 1
    groups, keys = pd.factorize(known.groups * width + old_codes[known.rows])
    found = pd.Index(keys).get_indexer(
        pd.Index(np.where(codes < 0, -1, asked.groups * width + codes))
    )
    finer = _Grouped(known.rows, groups), _Grouped(asked.rows, found).where(found >= 0)
    for old, new in finer, (known, asked.where(found < 0)):
        if len(new.rows):
            yield old.where(np.isin(old.groups, new.groups)), new
