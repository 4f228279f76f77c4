"""A task: screen some sets of one size against all targets, and score exactly those that pass."""

import functools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.pools import Stop
from dora_nb._data import Column
from dora_nb._scoring.agreement import disagreement, g3_prime, mu_plus
from dora_nb._scoring.counting import count_codes
from dora_nb._scoring.groups import Coded, stack_codes
from dora_nb._scoring.logs import log_table
from dora_nb._scoring.score import TOLERANCE, Scorer, rounded
from dora_nb._search.minimal.options import MEASURES, Threshold
from dora_nb._search.minimal.scan import SMALL, Screen, SiblingSets, new_scratch, scan
from dora_nb._search.records import ColumnSet

#: What is reported of each dependency: F̂₀, F̂, b̂₀, and the three measures.
FIGURES = ("score", "raw", "chance", *MEASURES)
# The screen lets this much more of the scale be lost, which is far above any rounding error.
_MARGIN = 1e-6

#: For each of some sets, a bit for each target.
Masks = NDArray[np.uint8]


class Candidates(NamedTuple):
    """Sets to examine, with the fields of `SiblingSets`.

    `masks` has each set's targets: those for which no subset of it has reached the score.
    """

    parent: ColumnSet
    added: Ints
    parent_groups: Ints
    masks: Masks


class Hits(NamedTuple):
    """Dependencies, one to a row.

    Attributes
    ----------
    sets : (hits, size)
        Column numbers. The rows of smaller sets are padded with −1.
    targets, groups : (hits,)
        The target's column number, and the set's number of groups.
    figures : (hits, len(FIGURES))
    """

    sets: Ints
    targets: Ints
    groups: Ints
    figures: Floats

    def column_sets(self) -> list[ColumnSet]:
        """Return the sets as tuples."""
        return [tuple(c for c in row if c >= 0) for row in self.sets.tolist()]


class Examined(NamedTuple):
    """What a task found: each set's number of groups, its targets still unreached, and the hits."""

    groups: Ints
    masks: Masks
    hits: Hits


class Question:
    """What all tasks read: the coded columns, which of them are targets, and the threshold.

    A target that is coded otherwise than it is as an input has a second row in `coded`, after all
    the columns. `target_rows` then gives the row from which each target is read.

    `counts` has the cases that each row stands for. `lone_from` has, for each row of `coded`, the
    first code that is a gap whose cases agree with no other, not even with each other.
    """

    def __init__(
        self,
        coded: Coded,
        targets: Sequence[int],
        threshold: Threshold,
        target_rows: Sequence[int] | None = None,
        counts: Ints | None = None,
        lone_from: Ints | None = None,
    ) -> None:
        self.coded, self.threshold, self.counts = coded, threshold, counts
        self.n_rows = coded.codes.shape[1]
        self.n_cases = self.n_rows if counts is None else int(counts.sum())
        self.targets = np.array(targets, np.int64)
        self._rows = np.array(targets if target_rows is None else target_rows, np.int64)
        class_sizes = (count_codes(coded.codes[target], 0, counts) for target in self._rows)
        self.disagreeing = np.array(list(map(disagreement, class_sizes)))
        self._scorers: dict[int, Scorer] = {}

        rates, small = np.ones(len(targets)), np.zeros((len(targets), SMALL))
        if threshold.measure == "mu":
            rates[:] = self.disagreeing
        elif threshold.measure == "adjusted":
            for place, target in enumerate(self._rows):
                scorer = Scorer(coded.codes[target], counts)  # Most targets need it only here.
                rates[place] = scorer.total / self.n_cases
                small[place] = scorer.expected(np.arange(SMALL).clip(max=self.n_cases))
        measure, allowed = MEASURES.index(threshold.measure), 1 - threshold.min_score + _MARGIN
        lone_from = coded.arity if lone_from is None else lone_from
        logs = log_table(self.n_rows)
        self.screen = Screen(
            measure, allowed, self._rows, rates, small, logs, lone_from, self.n_cases
        )

    def figures(self, sets: Ints, places: Ints, groups: Ints, losses: Floats) -> Floats:
        """Return the `FIGURES` of each set for its own target, given by its place in `targets`."""
        sums = np.empty((len(sets), 2))
        for place in np.unique(places).tolist():
            own, target = places == place, int(self._rows[place])
            if target not in self._scorers:
                self._scorers[target] = Scorer(self.coded.codes[target], self.counts)
            joined = np.column_stack([sets[own], self._rows[places[own]]])
            sums[own] = self._scorers[target].sums(self.coded, joined)[:, :2]
            sums[own, 0] -= self._expected_in_gaps(sets[own], self._scorers[target])
        (expected, entropy), spare = sums.T, self.n_cases - groups
        score = expected - entropy
        mu = mu_plus(losses[:, 0], spare, self.disagreeing[places])
        g3 = g3_prime(losses[:, 1], spare)
        return np.column_stack([score, 1 - entropy, 1 - expected, score / expected, mu, g3])

    def _expected_in_gaps(self, sets: Ints, scorer: Scorer) -> Floats:
        """Return what `Scorer.sums` expects of rows with a lone gap, which it takes for groups."""
        expected, lone_from = np.zeros(len(sets)), self.screen.lone_from
        if self.counts is not None:
            for index in np.flatnonzero((lone_from < self.coded.arity)[sets].any(axis=1)):
                has_gap = (self.coded.codes[sets[index]] >= lone_from[sets[index], None]).any(
                    axis=0
                )
                expected[index] = scorer.expected(self.counts[has_gap]).sum() / scorer.total
        return expected


def question_about(
    columns: Sequence[Column],
    determining: Sequence[Column],
    targets: Sequence[int],
    threshold: Threshold,
) -> Question:
    """Return the question for a table whose columns may be coded otherwise when they determine."""
    codes, target_rows = [column.codes for column in determining], []
    for target in targets:
        if columns[target] is determining[target]:
            target_rows.append(target)
        else:
            target_rows.append(len(codes))
            codes.append(columns[target].codes)
    coded = stack_codes(codes, len(codes[0]))
    lone_from = coded.arity.copy()
    for number, (plain, column) in enumerate(zip(columns, determining, strict=True)):
        lone_from[number] = plain.arity - (plain is not column)
    return Question(coded, targets, threshold, target_rows, columns[0].counts, lone_from)


def measured(figures: Floats, threshold: Threshold) -> Floats:
    """Return the chosen measure, in the units in which scores are compared."""
    return np.rint(figures[:, FIGURES.index(threshold.measure)] / TOLERANCE)


def least_score(threshold: Threshold) -> int:
    """Return `min_score` in the units of `measured`. A score of 0 is never enough."""
    return max(1, rounded(threshold.min_score))


def examine(question: Question, task: Sequence[Candidates], stop: Stop | None) -> Examined:
    """Run a task. It is short, so it does not heed `stop`."""
    scratch, n_targets = new_scratch(question.n_rows), len(question.targets)
    masks = np.concatenate([each.masks for each in task])
    wanted = np.unpackbits(masks, axis=1, count=n_targets)
    passed, groups = wanted.copy(), np.empty(len(masks), np.int64)
    losses = np.empty((len(masks), n_targets, 2))
    sets = np.empty((len(masks), len(task[0].parent) + 1), np.int64)
    end = 0
    for parent, added, parent_groups, _ in task:
        own = slice(end, end + len(added))
        end = own.stop
        sets[own, :-1], sets[own, -1] = parent, added
        siblings = SiblingSets(
            np.array(parent, np.int64),
            np.array(added, np.int64),  # A copy: what a cluster delivers may be read-only.
            np.array(parent_groups, np.int64),
            passed[own],
            groups[own],
            losses[own],
        )
        scan(question.coded.codes, question.counts, question.screen, siblings, scratch)

    rows, places = passed.nonzero()
    figures = question.figures(sets[rows], places, groups[rows], losses[rows, places])
    hit = measured(figures, question.threshold) >= least_score(question.threshold)
    rows, places = rows[hit], places[hit]
    wanted[rows, places] = 0
    hits = Hits(sets[rows], question.targets[places], groups[rows], figures[hit])
    return Examined(groups, np.packbits(wanted, axis=1), hits)


@functools.cache
def warm_up() -> None:
    """Compile the kernels, or load them from the cache."""
    question = Question(stack_codes([np.arange(4) // 2] * 2, 4), [1], Threshold())
    first = np.zeros(1, np.int64)
    examine(question, [Candidates((), first, first, np.full((1, 1), 255, np.uint8))], None)
