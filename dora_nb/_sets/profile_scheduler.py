"""One search for each of many targets, sharing one time budget."""

import dataclasses
import functools
import math
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from time import monotonic
from typing import Any, NamedTuple

from dora_nb._base.errors import DoraError
from dora_nb._base.pools import Pool, Stop
from dora_nb._base.progress import Progress
from dora_nb._data.sharing import SharedCoding
from dora_nb._scoring.score import Scorer
from dora_nb._search.engine import Engine, warm_up
from dora_nb._search.options import Options

# How long past the time limit a cluster's answers are awaited. Its workers may all be gone.
_GRACE_SECONDS = 2.0


class BestSet(NamedTuple):
    """The best set for one target. A coded table for each target would not fit in the memory.

    Attributes
    ----------
    target, columns, score, raw, chance, certified_alpha
        As in `Profile.to_frame`.
    refusal
        The message of the error, if the column cannot be a target.
    is_identifier, n_bins
        Whether the target has a value of its own in every row; its number of bins, or 0.
    was_searched
        False until the target has had a turn.
    """

    target: Hashable
    columns: tuple[Hashable, ...] = ()
    score: float = math.nan
    raw: float = math.nan
    chance: float = math.nan
    certified_alpha: float = 0.0
    refusal: str = ""
    is_identifier: bool = False
    n_bins: int = 0
    was_searched: bool = True

    @property
    def settled(self) -> bool:
        """Whether more time would change nothing."""
        return bool(self.refusal) or self.certified_alpha >= 1


class Turn(NamedTuple):
    """One attempt at a target: its place in the list, its label, and the time that it gets."""

    place: int
    target: Hashable
    seconds: float


def search_target(
    coding: SharedCoding, turn: Turn, stop: Stop | None, *, options: Options
) -> BestSet:
    """Code the table for one target and search it, within the turn's time."""
    deadline = monotonic() + turn.seconds
    try:
        table = coding.table(turn.target)
    except DoraError as error:
        return BestSet(turn.target, refusal=str(error))
    n_bins = 0 if table.target.method == "none" else table.target.arity
    empty = BestSet(turn.target, (), 0.0, 0.0, 0.0, 1.0, "", table.target.is_identifier, n_bins)
    if not table.candidates:
        return empty

    engine = Engine(table, options)
    engine.run(max_expansions=1, stop=stop)  # However short the turn, single columns are scored.
    if (left := deadline - monotonic()) > 0:
        engine.run(time_limit=None if math.isinf(left) else left, stop=stop)
    state = engine.snapshot()
    numbers = state.best[0].columns if state.best else ()
    scorer = Scorer(table.target.codes, table.counts)
    found = scorer.scores([table.inputs[i].codes for i in numbers])
    return empty._replace(
        columns=table.labels(numbers),
        score=found.score,
        raw=found.raw,
        chance=found.chance,
        certified_alpha=state.certified_alpha,
    )


class ProfileScheduler:
    """Searches the targets in rounds. `best_sets` is sound at any moment, also after Ctrl-C.

    A round shares what is left of the budget evenly among the targets still waiting, so time that
    an easy target does not use goes to later ones. Targets left unproved get another round if it
    would give them markedly more time than they had.
    """

    def __init__(self, targets: Sequence[Hashable]) -> None:
        self.best_sets = [BestSet(target, was_searched=False) for target in targets]
        self._granted = [0.0] * len(targets)

    def run(
        self,
        coding: SharedCoding,
        options: Options,
        *,
        seconds: float,
        client: Any,
        progress: Progress,
    ) -> None:
        """Give turns to the targets until all are settled or the time is up."""
        with Pool(coding, threads=options.threads, client=client, warm_up=warm_up) as workers:
            seconds = workers.get_ready(seconds)
            deadline = monotonic() + seconds
            given_up = math.inf if client is None else deadline + _GRACE_SECONDS
            while waiting := self._worth_a_turn(deadline, slots := workers.slots):
                together = min(slots, len(waiting))
                each = dataclasses.replace(
                    options,
                    threads=slots // together if client is None else 1,
                    memory=options.memory // together if client is None else options.memory,
                )
                task = functools.partial(search_target, options=each)
                turns = self._turns(waiting, deadline, workers)
                outcomes = workers.run(task, turns, per_slot=1, stop=lambda: monotonic() > given_up)
                for turn, best in outcomes:
                    self._keep(turn.place, best)
                    progress(sum(map(bool, self._granted)), len(self.best_sets))
        if all(best.refusal for best in self.best_sets):  # The options or the table are wrong.
            raise DoraError(Counter(best.refusal for best in self.best_sets).most_common(1)[0][0])

    def _worth_a_turn(self, deadline: float, slots: int) -> list[int]:
        """Return the unsettled targets that would now get 1.5 times the time of their last turn."""
        unsettled = [place for place, best in enumerate(self.best_sets) if not best.settled]
        share = _share(deadline, slots, len(unsettled))
        return [place for place in unsettled if share > 1.5 * self._granted[place]]

    def _turns(self, places: list[int], deadline: float, workers: Pool) -> Iterator[Turn]:
        """Yield a turn for each target, with its share of the time that is left by then."""
        for served, place in enumerate(places):
            share = _share(deadline, workers.slots, len(places) - served)
            if share <= 0:
                return
            self._granted[place] = share
            yield Turn(place, self.best_sets[place].target, share)

    def _keep(self, place: int, new: BestSet) -> None:
        """Keep the better set of two turns. An α proved for a worse set holds for it too."""
        old = self.best_sets[place]
        better = old if old.score > new.score and not new.settled else new
        proved = max(old.certified_alpha, new.certified_alpha)
        self.best_sets[place] = better._replace(certified_alpha=proved)


def _share(deadline: float, slots: int, waiting: int) -> float:
    """Return the seconds for each of `waiting` turns, taken `slots` at a time."""
    return (deadline - monotonic()) / max(1, math.ceil(waiting / slots))
