"""One set of a table's columns, with its scores and its contingency table."""

import itertools
import math
from collections.abc import Collection, Hashable, Iterable

from dora_nb._base.arrays import Ints
from dora_nb._base.progress import still_working
from dora_nb._data import CodedTable, Column
from dora_nb._data.recoding import recoded
from dora_nb._scoring.agreement import disagreement, g3_prime, mu_plus
from dora_nb._scoring.counting import joint_codes
from dora_nb._scoring.score import Scorer, Scores, rounded
from dora_nb._search.records import ColumnSet, Scored, without
from dora_nb._stats.contingency import Contingency

# On this many rows, a set's columns are joined into one for the scorer, which would copy them all.
_LEAST_JOINED_ROWS = 100_000


class ScoredSet:
    """A set of columns. Its scores and its contingency table are computed on first use, and kept.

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
        # Not cached_property: before Python 3.12 its one lock would make the explorer's page
        # wait while another thread computes a large contingency table.
        self._scorer = scorer
        self._known: dict[frozenset[int], Scores] = {}
        self._contingency: Contingency | None = None
        self._strongest_first: ColumnSet | None = None

    @property
    def labels(self) -> tuple[Hashable, ...]:
        return self.table.labels(self.numbers)

    @property
    def columns(self) -> list[Column]:
        return [self.table.inputs[number] for number in self.numbers]

    @property
    def scorer(self) -> Scorer:
        if self._scorer is None:
            self._scorer = Scorer(self.table.target.codes, self.table.counts)
        return self._scorer

    @property
    def scores(self) -> Scores:
        return self._scores_of(self.numbers)

    @property
    def contingency(self) -> Contingency:
        if self._contingency is None:
            self._contingency = Contingency(self.columns, self.table.target, self.scorer)
        return self._contingency

    @property
    def mu(self) -> float:
        """μ⁺, as defined in docs/dependencies.md."""
        table = self.contingency
        sizes = table.sizes[table.cell_group]
        impurity = (table.cell_count * ((sizes - table.cell_count) / sizes)).sum()
        spare = self.table.n_cases - len(table.sizes)
        return float(mu_plus(impurity, spare, disagreement(table.class_sizes)))

    @property
    def g3(self) -> float:
        """g3′, as defined in docs/dependencies.md."""
        hits, n_cases = self.contingency.hits, self.table.n_cases
        return float(g3_prime(n_cases - hits.sum(), n_cases - len(hits)))

    def backward_elimination(self, kept: Collection[int] = ()) -> list[Scored]:
        """Return the set, and what is left each time that the column missed least is taken out.

        The columns in `kept` are never taken out.
        """
        chain = [Scored(self.numbers, self.scores.score)]
        while removable := without(chain[-1].columns, *kept):
            subsets = [without(chain[-1].columns, number) for number in reversed(removable)]
            scored = [Scored(each, self.score_of(each)) for each in subsets]
            chain.append(max(scored, key=lambda each: rounded(each.score)))
        return chain

    @property
    def strongest_first(self) -> ColumnSet:
        """The columns, in the order in which `backward_elimination` keeps them longest."""
        if self._strongest_first is None:
            sets = [each.columns for each in reversed(self.backward_elimination())]
            self._strongest_first = tuple(without(b, *a)[0] for a, b in itertools.pairwise(sets))
        return self._strongest_first

    def score_of(self, numbers: ColumnSet) -> float:
        """Return the reliable score of any set of the same table."""
        return self._scores_of(numbers).score

    def _scores_of(self, numbers: ColumnSet) -> Scores:
        if (key := frozenset(numbers)) not in self._known:
            columns, n_rows = [self.table.inputs[number] for number in numbers], self.table.n_rows
            codes: list[Ints] = [column.codes for column in columns]
            arities = [column.arity for column in columns]
            if len(codes) > 1 and n_rows >= max(_LEAST_JOINED_ROWS, math.prod(arities)):
                codes = [joint_codes(codes, arities, n_rows)[0]]
            still_working()
            self._known[key] = self.scorer.scores(codes)
        return self._known[key]

    def others(self) -> list[Column]:
        """Return the candidates outside the set, coding them now if they have not been."""
        table = self.table
        if self.others_uncoded and table.frame is not None:
            table = recoded(table, {"include": None})
        own = table.numbers(list(self.labels))
        return [table.inputs[number] for number in table.candidates if number not in own]
