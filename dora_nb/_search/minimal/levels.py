"""A level-wise search, as in Apriori or Tane. A *level* is all sets of one size.

A set is examined only if all its parents, the sets of one column less, are *alive*: they were
examined, and are neither keys nor redundant. It can be minimal only for the targets for which none
of them reached the score, so it is examined only for those.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from time import monotonic
from typing import Any, NamedTuple

import numpy as np

from dora_nb._base.arrays import Ints
from dora_nb._base.pools import Pool
from dora_nb._base.progress import Progress
from dora_nb._search.minimal.tasks import (
    FIGURES,
    Candidates,
    Examined,
    Hits,
    Masks,
    Question,
    examine,
    measured,
    warm_up,
)
from dora_nb._search.records import ColumnSet, without

# A task covers about this many combinations of a row, a set and a target.
_TASK_WORK = 20_000_000
# The overhead of each set, as a number of rows that would take as long.
_SET_ROWS = 500


class Children(NamedTuple):
    """The sets that add one later column to a parent. Row i adds the column `first` + i.

    Each has its number of `groups`, which is 0 if it is not alive, and the `masks` of the targets
    that are still unreached.
    """

    first: int
    groups: Ints
    masks: Masks


#: The sets of one size that are alive, by their parent without the last column.
Level = dict[ColumnSet, Children]


class Miner:
    """Finds the minimal dependencies and keys. What it holds is true at any moment.

    Attributes
    ----------
    keys
        The minimal sets in which no two rows agree.
    certified_size
        All sets of up to this many columns have been examined or ruled out.
    """

    def __init__(self, question: Question, inputs: Sequence[int], max_size: int | None) -> None:
        self._question = question
        self._is_input = np.isin(np.arange(len(question.coded.arity)), inputs)
        self._n_inputs = len(inputs)
        self._max_size = min(max_size or len(inputs), len(inputs))
        # For each column, all targets but itself.
        self._others = np.packbits(np.arange(len(self._is_input))[:, None] != question.targets, 1)
        self._hits: list[Hits] = []
        self.keys: list[ColumnSet] = []
        self.certified_size = 0

    @property
    def done(self) -> bool:
        return self.certified_size == self._max_size

    def run(self, seconds: float, threads: int | None, client: Any, progress: Progress) -> None:
        """Examine one size after another, until none is left or the time is up."""
        with Pool(self._question, threads=threads, client=client, warm_up=warm_up) as workers:
            seconds = workers.get_ready(seconds)
            deadline = monotonic() + seconds
            level: Level = {}
            total = 0
            while not self.done:
                size, n_done = self.certified_size + 1, total
                total += math.comb(self._n_inputs, size)
                tasks = self._tasks(self._next_candidates(level) if level else [self._singles()])
                level = {}
                for task, examined in workers.run(
                    examine, tasks, per_slot=2, stop=lambda: monotonic() >= deadline
                ):
                    self._keep(task, examined, level if size < self._max_size else None)
                    n_done += len(examined.groups)
                    progress(n_done, total)
                if monotonic() >= deadline:
                    return
                self.certified_size = size if level else self._max_size
                progress(total, total)

    def hits(self) -> Hits:
        """Return the dependencies, best first. Ties go to fewer columns, then to table order."""
        width = max((each.sets.shape[1] for each in self._hits), default=1)
        none = np.empty(0, np.int64)
        parts = [Hits(none.reshape(0, width), none, none, np.empty((0, len(FIGURES))))]
        for each in self._hits:
            gap = np.full((len(each.sets), width - each.sets.shape[1]), -1)
            parts.append(each._replace(sets=np.hstack([each.sets, gap])))
        hits = Hits(*map(np.concatenate, zip(*parts, strict=True)))
        scores = measured(hits.figures, self._question.threshold)
        order = np.lexsort((hits.targets, *hits.sets.T[::-1], (hits.sets >= 0).sum(1), -scores))
        return Hits._make(field[order] for field in hits)

    def _singles(self) -> Candidates:
        added = np.flatnonzero(self._is_input)
        return Candidates((), added, np.ones_like(added), self._others[added])

    def _next_candidates(self, level: Level) -> Iterator[Candidates]:
        """Yield the sets of the next size whose parents are all alive."""
        for stem, siblings in level.items():
            for place in np.flatnonzero(siblings.groups)[:-1].tolist():
                last = siblings.first + place
                parent = (*stem, last)
                parent_groups, masks = siblings.groups[place], siblings.masks[place]
                alive = parent_groups > 0
                for gone in parent:
                    # The other parents lack the column `gone`, and have the added one.
                    others = level.get(without(parent, gone))
                    if others is None:
                        break
                    later = slice(last + 1 - others.first, None)
                    alive = alive & (others.groups[later] > 0)
                    parent_groups = np.maximum(parent_groups, others.groups[later])
                    masks = masks & others.masks[later]
                else:
                    added = np.flatnonzero(alive) + last + 1
                    yield Candidates(parent, added, parent_groups[alive], masks[alive])

    def _tasks(self, candidates: Iterable[Candidates]) -> Iterator[list[Candidates]]:
        """Cut and join candidates into tasks of about equal work."""
        work = (self._question.n_rows + _SET_ROWS) * (len(self._question.targets) + 4)
        most = max(1, _TASK_WORK // work)
        task: list[Candidates] = []
        held = 0
        for parent, added, parent_groups, masks in candidates:
            for start in range(0, len(added), most):
                part = slice(start, start + most)
                task.append(Candidates(parent, added[part], parent_groups[part], masks[part]))
                held += len(task[-1].added)
                if held >= most:
                    yield task
                    task, held = [], 0
        if task:
            yield task

    def _keep(self, task: list[Candidates], examined: Examined, level: Level | None) -> None:
        """Note a task's dependencies and keys and, if there is a next size, the sets alive."""
        if len(examined.hits.targets):
            self._hits.append(examined.hits)
        n_cases, end = self._question.n_cases, 0
        for parent, added, parent_groups, _ in task:
            own = slice(end, end + len(added))
            end = own.stop
            groups = examined.groups[own]
            self.keys += [(*parent, column) for column in added[groups == n_cases].tolist()]
            alive = (parent_groups < groups) & (groups < n_cases)
            if level is None or not alive.any():
                continue
            if parent not in level:
                first = parent[-1] + 1 if parent else 0
                masks = np.zeros_like(self._others[first:])
                level[parent] = Children(first, np.zeros(len(masks), np.int64), masks)
            children = level[parent]
            places = added[alive] - children.first
            children.groups[places] = groups[alive]
            children.masks[places] = examined.masks[own][alive]
