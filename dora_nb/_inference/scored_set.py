"""One set of a table's columns, with its scores and its contingency table."""

from collections.abc import Hashable, Iterable

from dora_nb._data import CodedTable, Column, prepare
from dora_nb._inference.contingency import Contingency
from dora_nb._scoring.score import Scorer, Scores


class ScoredSet:
    """Computes each thing on first use, and keeps it.

    Attributes
    ----------
    table, numbers
        The coded table, and the set's sorted column numbers in it.
    others_uncoded
        Whether the table holds only this set's columns, though its frame has more.
    """

    def __init__(
        self,
        table: CodedTable,
        numbers: Iterable[int],
        scorer: Scorer | None = None,
        *,
        others_uncoded: bool = False,
    ) -> None:
        self.table = table
        self.numbers = tuple(sorted(numbers))
        self.others_uncoded = others_uncoded
        # Not cached_property: before Python 3.12 its one lock would make the explorer's frames
        # wait for a drill-down on another thread.
        self._scorer = scorer
        self._scores: Scores | None = None
        self._contingency: Contingency | None = None

    @property
    def labels(self) -> tuple[Hashable, ...]:
        return self.table.labels(self.numbers)

    @property
    def columns(self) -> list[Column]:
        return [self.table.inputs[number] for number in self.numbers]

    @property
    def scorer(self) -> Scorer:
        if self._scorer is None:
            self._scorer = Scorer(self.table.target.codes)
        return self._scorer

    @property
    def scores(self) -> Scores:
        if self._scores is None:
            self._scores = self.scorer.scores([column.codes for column in self.columns])
        return self._scores

    @property
    def contingency(self) -> Contingency:
        if self._contingency is None:
            self._contingency = Contingency(self.columns, self.table.target, self.scorer)
        return self._contingency

    def others(self) -> list[Column]:
        """Return the candidates outside the set, coding them now if they have not been."""
        table = self.table
        if self.others_uncoded and table.frame is not None:
            table = prepare(table.frame, **table.arguments | {"include": None})
        own = table.numbers(list(self.labels))
        return [table.inputs[number] for number in table.candidates if number not in own]
