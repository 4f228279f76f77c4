"""The scores of the sets that have one column less than a set, or one more."""

from collections.abc import Hashable

from dora_nb._scoring.groups import label_groups
from dora_nb._search.records import without
from dora_nb._sets.scored_set import ScoredSet


def scores_without(scored: ScoredSet) -> list[tuple[Hashable, float]]:
    """Return each of the set's columns, with the score of the others."""
    return [
        (label, scored.score_of(without(scored.numbers, number)))
        for label, number in zip(scored.labels, scored.numbers, strict=True)
    ]


def scores_with(scored: ScoredSet) -> list[tuple[Hashable, float]]:
    """Return each other candidate column, with the score of the set and that column."""
    base = [column.codes for column in scored.columns]
    if len(base) > 1:
        base = [label_groups(base, scored.table.n_rows)[0]]
    return [
        (other.label, scored.scorer.scores([*base, other.codes]).score) for other in scored.others()
    ]
