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
    """The best set for one target. Only this is kept: a coded table each would not fit."""

    target: Hashable
    columns: tuple[Hashable, ...] = ()
    score: float = math.nan
    raw: float = math.nan
    chance: float = math.nan
    certified_alpha: float = 0.0
    note: str = ""
    refused: bool = False

    @property
    def settled(self) -> bool:
        return self.refused or self.certified_alpha >= 1


class Turn(NamedTuple):
    """A target, by its place in the list, and the time that it gets."""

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
        return BestSet(turn.target, note=str(error), refused=True)
    note = ""
    if table.target.is_identifier:
        note = "an identifier: it is neither explained nor used to explain"
    elif table.target_parts[0].method != "none":
        note = f"binned into {table.target.arity} classes"
    if not table.candidates:
        return BestSet(turn.target, (), 0.0, 0.0, 0.0, 1.0, note)

    engine = Engine(table, options)
    engine.run(max_expansions=1, stop=stop)  # However short the turn, single columns are scored.
    if (left := deadline - monotonic()) > 0:
        engine.run(time_limit=None if math.isinf(left) else left, stop=stop)
    state = engine.snapshot()
    numbers = state.best[0].columns if state.best else ()
    found = Scorer(table.target.codes).scores([table.inputs[i].codes for i in numbers])
    return BestSet(turn.target, table.labels(numbers), *found[:3], state.certified_alpha, note)


class ProfileScheduler:
    """Searches the targets in rounds. `best_sets` is sound at any moment, also after Ctrl-C.

    A round shares what is left of the budget evenly among the targets still waiting, so time that
    an easy target does not use goes to later ones. Targets left unproved get another round if it
    would give them markedly more time than they had.
    """

    def __init__(self, targets: Sequence[Hashable]) -> None:
        self.best_sets = [BestSet(target, note="not searched: no time left") for target in targets]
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
        if all(best.refused for best in self.best_sets):  # The options or the table are wrong.
            raise DoraError(Counter(f.note for f in self.best_sets).most_common(1)[0][0])

    def _worth_a_turn(self, deadline: float, slots: int) -> list[int]:
        unsettled = [place for place, best in enumerate(self.best_sets) if not best.settled]
        share = _share(deadline, slots, len(unsettled))
        return [place for place in unsettled if share > 1.5 * self._granted[place]]

    def _turns(self, places: list[int], deadline: float, workers: Pool) -> Iterator[Turn]:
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
