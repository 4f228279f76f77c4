"""Choose a model's terms, and with them the drivers: the columns that add beside all the others.

Terms are added while they pass their tests, the strongest first, and dropped once they no longer
do. A term's *margin* is the log of its adjusted p-value over the level: it passes at 0 or below.
"""

import functools
import heapq
import math
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from dora_nb._stats.additive.model import AdditiveModel
from dora_nb._stats.additive.proposals import Proposer
from dora_nb._stats.additive.screening import Leftover, most_promising, promising_grids
from dora_nb._stats.additive.term_test import TermTester, wald_test
from dora_nb._stats.additive.terms import ProductTerm, TableTerm, Term
from dora_nb._stats.tails import Support

_MOST_ROUNDS, _MOST_SEARCHES = 4, 2
_MOST_DRIVERS, _MOST_INTERACTIONS = 60, 40
# Of the columns outside the model, a round tests this number: those that follow its residuals most.
_TESTED_COLUMNS = 60
#: A term must remove this share of the loss, or on many rows any flaw in a curve would be a driver.
LEAST_GAIN = 1e-4
# A term whose p-value has a logarithm below this is not tested again when another comes or goes.
_BEYOND_DOUBT = -18.0
# If the first variant of a term has a margin above this, the others are not tried.
_HOPELESS = 2.0
# A preferred column goes first unless another's margin is this many times its own.
_PREFERENCE = 1.03

#: Given a model, returns the tables of the sets that tell most about what it gets wrong.
SetSearch = Callable[[AdditiveModel], Iterable[TableTerm]]


class Selector:
    """Adds some of the candidates to a model. The columns that it has already stay in it."""

    def __init__(
        self, model: AdditiveModel, candidates: Sequence[int], tester: TermTester, level: float
    ) -> None:
        self.model = model
        self._held, self._candidates = set(model.columns), candidates
        self._held_terms = model.terms
        self._tester, self._log_level = tester, math.log(level)
        self._proposer = Proposer(model)
        self._preferred: set[int] = set()
        self._moved: set[ProductTerm] = set()

    def select(
        self, tables: Sequence[TableTerm], search_sets: SetSearch | None, start: Sequence[Term] = ()
    ) -> dict[int, Support]:
        """Select the terms, from a `start` and trying these tables. Returns each driver's support.

        Of two columns that say the same, one of the first table's is preferred.
        """
        self._preferred = set(tables[0].columns if tables else ())
        self.model = self.model.with_terms(start)
        self._add_columns()
        if not self.model.is_of_changes:  # Proposals look at rows, not at their changes.
            self._refine(tables)
            for _ in range(_MOST_SEARCHES if search_sets and self._drivers else 0):
                assert search_sets is not None
                known, columns = self._drivers, [*self.model.columns, *self._outside()]
                grids = promising_grids(Leftover.of(self.model), columns)
                self._add_interactions([*search_sets(self.model), *grids], guess=False)
                if self._drivers == known:
                    break
                self._refine([])
        return self._drop_columns()

    @property
    def chosen_terms(self) -> list[Term]:
        """The model's terms, but for those that it had at the start."""
        return [term for term in self.model.terms if term not in self._held_terms]

    @property
    def _drivers(self) -> list[int]:
        return [column for column in self.model.columns if column not in self._held]

    def _refine(self, tables: Sequence[TableTerm]) -> None:
        """Add interactions and columns by turns: each may bring the other to light."""
        for _ in range(_MOST_ROUNDS):
            if not self._add_interactions(tables, guess=True):
                break
            tables = []
            self._add_columns()

    def _outside(self) -> list[int]:
        inside = set(self.model.columns)
        outside = [column for column in self._candidates if column not in inside]
        if len(outside) <= _TESTED_COLUMNS or self.model.is_of_changes:
            return outside
        leftover = Leftover.of(self.model, sampled=False)
        return sorted(most_promising(leftover, outside)[:_TESTED_COLUMNS])

    def _add_columns(self) -> None:
        """Add main terms until none passes. A column may matter only once another is in."""
        while True:
            self.model = self.model.tuned()
            if not self._add_best([[self.model.main_terms[column]] for column in self._outside()]):
                return

    def _add_interactions(self, tables: Sequence[TableTerm], *, guess: bool) -> bool:
        model, proposer = self.model, self._proposer
        proposer.look_at(Leftover.of(model))
        offers: list[Sequence[Term]] = []
        for table in tables:
            offers += [[table], *proposer.from_table(table)]
        if guess and len(model.interactions) < _MOST_INTERACTIONS:
            known = [term for term in model.terms if isinstance(term, ProductTerm)]
            offers += [[step] for step in proposer.steps(model.columns)]
            offers += proposer.interactions(model.columns, self._outside(), known)
        if not self._add_best(offers):
            return False
        for term in self.model.interactions:
            if term not in self._held_terms:
                self._drop_if_needless(self._move_steps(term))
        return True

    def _add_best(self, offers: Sequence[Sequence[Term]]) -> bool:
        """Add terms while any passes. Each offer holds variants of one term; the best counts.

        A term seldom adds more once another is in, so only the leader is tested again.
        """
        start, queue = self.model, []
        for index, variants in enumerate(offers):
            margins: dict[Term, float] = {}
            for term in (each for each in variants if each not in start.terms):
                margins[term] = self._margin(term, start, quick=True)
                if min(margins.values()) > _HOPELESS:
                    break
            if margins and min(margins.values()) <= 0:
                best = min(margins, key=margins.__getitem__)
                queue.append((margins[best], index, best))
        heapq.heapify(queue)
        margin_in = functools.cache(self._margin)  # A leader may come up again in the same model.
        while queue and len(self._drivers) < _MOST_DRIVERS:
            _, index, term = heapq.heappop(queue)
            margin = margin_in(term, self.model)
            if margin > 0 or term in self.model.terms:
                continue
            if queue and margin > queue[0][0]:
                heapq.heappush(queue, (margin, index, term))
                continue
            inside = self.model.columns
            mains = [self.model.main_terms[c] for c in term.columns if c not in inside]
            self.model = self.model.with_terms(list(dict.fromkeys([*mains, term])))
            margin_in.cache_clear()
        return self.model is not start

    def _margin(self, term: Term, model: AdditiveModel, *, quick: bool = False) -> float:
        inside = model.columns
        new = [column for column in term.columns if column not in inside]
        margin = self._margin_of(self._tester.term(term, model, new, quick=quick))
        return margin * _PREFERENCE if new and self._preferred.issuperset(new) else margin

    def _margin_of(self, support: Support) -> float:
        margin = support.log_p - self._log_level
        if support.gain < LEAST_GAIN or support.log_p == 0:
            return max(margin, 1e-9)
        return margin

    def _move_steps(self, term: Term) -> Term:
        """Move a product's steps to where they fit best beside the terms that came after it."""
        if not isinstance(term, ProductTerm):
            return term
        model = self.model
        self._proposer.look_at(Leftover.of(model, without=term))
        better = self._proposer.moved(term, int(np.abs(model.coefficients(term)).argmax()))
        if better in model.terms or better in self._moved:
            return term
        self._moved.add(better)
        moved = model.replacing([term], [better])
        if moved.fit.outcome.loss >= model.fit.outcome.loss:
            return term
        self.model = moved
        return better

    def _drop_if_needless(self, term: Term) -> None:
        if wald_test([term], self.model).log_p > _BEYOND_DOUBT:
            rest = self.model.without_terms([term])
            if self._margin(term, rest) > 0:
                self.model = rest

    def _drop_columns(self) -> dict[int, Support]:
        """Drop, weakest first, each column that adds nothing beside the others."""
        self.model = self.model.tuned()
        supports = {column: self._tester.driver(column, self.model) for column in self._drivers}
        stale: set[int] = set()
        while supports:
            weakest = max(supports, key=lambda column: self._weakness(column, supports[column]))
            if weakest not in stale and self._margin_of(supports[weakest]) > 0:
                self.model = self.model.without_column(weakest)
                del supports[weakest]
                stale = {c for c, support in supports.items() if support.log_p > _BEYOND_DOUBT}
            elif stale:
                column = weakest if weakest in stale else min(stale)
                supports[column] = self._tester.driver(column, self.model)
                stale.remove(column)
            else:
                break
        return supports

    def _weakness(self, column: int, support: Support) -> tuple[bool, float, float]:
        margin = self._margin_of(support)
        return margin > 0 and column not in self._preferred, margin, -support.gain
