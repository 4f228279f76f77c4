"""A p-value that allows for the search: the whole procedure is repeated on shuffled targets.

The statistic is the best score that a search of a fixed budget finds. If the target is
independent of the inputs, the real table is exchangeable with the shuffled ones, so the test is
valid whatever that search does, as long as it does the same on each: the same binning, options
and budget, one thread, and no clock.

With given columns the target is shuffled within their groups, so that the test asks whether
anything adds to them.
"""

import dataclasses
import functools
import warnings
from collections.abc import Hashable
from typing import Any

import numpy as np

from dora_nb._base import markup
from dora_nb._base.arrays import Floats
from dora_nb._base.checks import whole
from dora_nb._base.errors import DoraWarning
from dora_nb._base.pools import Pool, Stop
from dora_nb._base.progress import Progress
from dora_nb._base.wording import counted, names
from dora_nb._data import CodedTable
from dora_nb._scoring.groups import label_groups
from dora_nb._search.engine import Engine
from dora_nb._search.options import Options
from dora_nb._stats.null import MAX_PERMUTATIONS, describe_p, permutation_p_value

_LEVEL = 0.05
_SMALL = 3
_CELLS_PER_SEARCH = 50_000_000


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class Significance:
    """The best score found in the real data, against those found with the target shuffled.

    Attributes
    ----------
    samples : ndarray of shape (permutations,)
        The best reliable score found for each shuffle; 0 where none was positive.
    observed : float
        The best score that the same procedure finds in the real data.
    best : float
        The result's own best score, which a longer search may have raised above `observed`.
    max_expansions : int
        The budget of each search.
    cancelled : bool
        Whether the test was stopped early. It then rests on the shuffles that were done.
    given : tuple of labels
        The search's given columns. The test is of what the others add to them.
    """

    samples: Floats
    observed: float
    best: float
    max_expansions: int
    cancelled: bool = False
    given: tuple[Hashable, ...] = ()

    @property
    def p_value(self) -> float:
        """How often a search does as well on shuffled data. Never 0."""
        return permutation_p_value(self.samples, self.observed)

    @property
    def summary(self) -> str:
        """What the p-value is and what it means, in plain words."""
        done = len(self.samples)
        if not done:
            why = "Cancelled before the first shuffle" if self.cancelled else "No set was found"
            return f"{why}, so there is no evidence of a dependency (p = 1)."
        as_good = round(self.p_value * (done + 1)) - 1
        if self.p_value <= _LEVEL:
            verdict = "Unlikely to be chance"
        elif as_good and self.best > 1.5 * self.samples.max():
            verdict = "Inconclusive"
        elif as_good:
            verdict = "Could be chance"
        else:
            verdict = "Too few shuffles to tell"
        within = f" within the groups of {names(self.given)}" * bool(self.given)
        asks = "adds to the given columns" if self.given else "is related to the target"
        text = (
            f"{verdict} ({describe_p(self.p_value, done)}): with the target shuffled{within}, "
            f"the same search scored {self.observed:.4f} or more in {as_good or 'none'} of "
            f"{counted(done, 'run')}. This allows for the search having picked the best of many "
            f"sets. It tests whether anything {asks}, not whether each column of the set "
            f"{'does' if self.given else 'is'}."
        )
        if self.observed < self.best - 1e-9:
            text += (
                f" The test's shorter search did not reach the result's {self.best:.4f}; the "
                f"p-value holds, and max_expansions above {self.max_expansions:,} may sharpen it."
            )
        return text + " The test was stopped early." * self.cancelled

    def __repr__(self) -> str:
        return self.summary

    def _repr_html_(self) -> str:
        return markup.for_notebook(markup.paragraph(self.summary))


def default_budget(table: CodedTable) -> int:
    """Return expansions per search, from the table's shape alone, which no shuffle changes."""
    return int(np.clip(_CELLS_PER_SEARCH // (table.n_rows * len(table.inputs)), 20, 2000))


def best_score(
    table: CodedTable, shuffle: int, stop: Stop | None, *, options: Options, budget: int, seed: int
) -> float:
    """Run the procedure on one shuffle of the target. Shuffle 0 is the real data."""
    if shuffle:
        table = _shuffled(table, options, np.random.default_rng([seed, shuffle]))
    if not table.candidates and not options.given:
        return 0.0
    best = 0.0
    for each in _searches(options, len(table.candidates)):
        engine = Engine(table, each)
        engine.run(max_expansions=budget, stop=stop)
        state = engine.snapshot()
        best = max([best, *(found.score for found in state.best)])
        if state.done:
            break
    return best


def _shuffled(table: CodedTable, options: Options, random: np.random.Generator) -> CodedTable:
    """Shuffle the target within the groups of the given columns, and bin the others again."""
    order = random.permutation(table.n_rows)
    if not (given := table.numbers(options.given or [])):
        return table.permuted(order)
    groups, _ = label_groups([table.inputs[number].codes for number in given], table.n_rows)
    order[groups.argsort(kind="stable")] = order[groups[order].argsort(kind="stable")]
    shuffled = table.permuted(order)
    inputs = (table.inputs[i] if i in given else new for i, new in enumerate(shuffled.inputs))
    return dataclasses.replace(shuffled, inputs=tuple(inputs))


def _searches(options: Options, n_candidates: int) -> list[Options]:
    """Return the search, and a second among small sets in case the first does not finish.

    A short search spends its budget deep down, and would miss a few columns that matter only
    together. The scouts' share of so short a search does not make up for that.
    """
    small = _SMALL + len(options.given or ())
    if options.strategy == "beam" or min(options.max_size or n_candidates, n_candidates) <= small:
        return [options]
    return [options, dataclasses.replace(options, max_size=small)]


def search_adjusted_test(
    table: CodedTable,
    options: Options,
    best: float,
    *,
    permutations: int,
    seed: int,
    max_expansions: int | None,
    client: Any,
    progress: Progress,
    stop: Stop | None,
) -> Significance:
    """Test a result whose best score is `best`; see `Result.significance`."""
    permutations = whole("permutations", permutations, 1, MAX_PERMUTATIONS)
    seed = whole("seed", seed, 0)
    budget = default_budget(table)
    if max_expansions is not None:
        budget = whole("max_expansions", max_expansions, 1)
    if best <= 0:
        return Significance(np.empty(0), 0.0, 0.0, budget)

    # The user may have moved α while watching the real data, so the test does not take it over.
    # The two exact strategies seek the same set, and the fast one gets further on a budget.
    strategy = "beam" if options.strategy == "beam" else "fast"
    procedure = dataclasses.replace(options, k=1, alpha=1.0, strategy=strategy, threads=1)
    task = functools.partial(best_score, options=procedure, budget=budget, seed=seed)
    scores: dict[int, float] = {}
    interrupted = False
    with Pool(
        dataclasses.replace(table, frame=None), threads=options.threads, client=client
    ) as workers:
        try:
            progress(0, permutations)
            shuffles = range(permutations + 1)
            for shuffle, found in workers.run(task, shuffles, per_slot=3, stop=stop):
                scores[shuffle] = found
                if shuffle:
                    progress(len(scores) - (0 in scores), permutations)
        except KeyboardInterrupt:
            interrupted = True

    # Only an unbroken run of shuffles counts: those that finish first are not a fair sample.
    done = next(i for i in range(permutations + 2) if i not in scores)
    samples = np.array([scores[i] for i in range(1, done)])
    if interrupted:
        message = f"Interrupted: the p-value rests on {counted(len(samples), 'shuffle')}."
        warnings.warn(message, DoraWarning, stacklevel=3)
    given = tuple(options.given or ())
    return Significance(samples, scores.get(0, 0.0), best, budget, done <= permutations, given)
