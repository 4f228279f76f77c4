"""The public face of a search."""

import dataclasses
import os
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import pandas as pd

from dora_nb._data import CodedTable, prepare
from dora_nb._dependency import Dependency
from dora_nb._errors import DoraError, suggest
from dora_nb._result import Result
from dora_nb._search import checkpoint as checkpoints
from dora_nb._search.engine import Engine
from dora_nb._search.history import Moment
from dora_nb._search.options import Options, checked_seconds
from dora_nb._search.views import Fate

PathLike = str | os.PathLike[str]


@dataclass(frozen=True)
class Child:
    """A set that an expansion evaluated.

    Attributes
    ----------
    columns, score
        The set and its reliable score.
    bound
        Nothing below it scores more.
    fate, reason
        ``"open"`` (it will be expanded), ``"parked"`` (only if α rises), ``"pruned"`` (never) or
        ``"leaf"`` (nothing is below it), and why, in words.
    """

    columns: tuple[Hashable, ...]
    score: float
    bound: float
    fate: Fate
    reason: str


@dataclass(frozen=True)
class Step:
    """What happened in one expansion.

    Attributes
    ----------
    node, bound
        The set that was expanded, and its bound.
    children
        The sets that add one column to it.
    incumbent
        The best set afterwards, or None while none has a positive score.
    kth_score, queue_size, certified_alpha
        The k-th score, the number of open and parked nodes, and the α proved, all afterwards.
    """

    node: tuple[Hashable, ...]
    bound: float
    children: tuple[Child, ...]
    incumbent: Dependency | None
    kth_score: float
    queue_size: int
    certified_alpha: float


class Search:
    """A search for the column sets that best determine a target. It can stop and go on.

    Parameters
    ----------
    data : DataFrame or path
        A pandas, polars or Arrow table, or a file that `read_table` reads.
    target : label or list of labels
        The column to explain; several make a joint target.
    k : int
        How many sets to find.
    alpha : float
        In (0, 1]. α times the score of any set left out is at most the k-th score.
    strategy : {"fast", "paper", "beam"}
        The tuned exact search, the paper's Algorithm 1, or a heuristic.
    beam_width : int
        The sets of each size that ``"beam"`` expands; 1 is greedy.
    include, exclude : list of labels, optional
        The candidate columns.
    max_size : int, optional
        The most columns in a set.
    redundant : bool
        Whether to list a set whose groups of rows stay the same without one of its columns.
    binning : {"auto", "mdl", "quantile", "uniform", "none"} or dict
        How numeric inputs are cut; a dict gives a method or cut points by column.
    categorical : list of labels, optional
        Columns, the target too, whose numbers are labels.
    threads : int, optional
        All usable cores by default.
    client : dask.distributed.Client, optional
        A cluster to search on.
    memory : int
        About how many bytes the search may use beyond the table. Reaching it costs time only.
    checkpoint : path, optional
        A file to save to while running and at every stop, and to resume from if it is there.
    checkpoint_seconds : float
        The time between two such saves.
    """

    def __init__(
        self,
        data: Any,
        target: Any,
        *,
        k: int = 10,
        alpha: float = 1.0,
        strategy: str = "fast",
        beam_width: int = 5,
        include: Any = None,
        exclude: Any = None,
        max_size: int | None = None,
        redundant: bool = False,
        binning: Any = "auto",
        categorical: Any = None,
        threads: int | None = None,
        client: Any = None,
        memory: int = 2**30,
        checkpoint: PathLike | None = None,
        checkpoint_seconds: float = 30.0,
        **unknown: Any,
    ) -> None:
        for name in unknown:
            choices = [*(Search.__init__.__kwdefaults__ or ()), "time_limit", "progress"]
            if name in choices:
                raise DoraError(f"{name} is an option of discover(), not of a Search.")
            raise DoraError(f"There is no option {name!r}. {suggest(name, choices)}")
        options = Options(k, alpha, strategy, beam_width, max_size, redundant, threads, memory)
        table = prepare(
            data, target, include=include, exclude=exclude, binning=binning, categorical=categorical
        )
        self._open(table, options, client)
        self._keep_at(checkpoint, checkpoint_seconds, resume=True)

    @classmethod
    def load(
        cls,
        path: PathLike,
        *,
        alpha: float | None = None,
        threads: int | None = None,
        client: Any = None,
        memory: int | None = None,
        checkpoint: PathLike | None = None,
        checkpoint_seconds: float = 30.0,
    ) -> Self:
        """Open a saved search, ready to go on. Loading runs no code from the file.

        `alpha` and `memory` are as saved unless given. The other options are those of `Search`;
        pass ``checkpoint=path`` to go on saving to the same file.
        """
        saved = checkpoints.load(_as_path(path))
        options = dataclasses.replace(
            saved.options,
            alpha=saved.options.alpha if alpha is None else alpha,
            memory=saved.options.memory if memory is None else memory,
            threads=threads,
        )
        search = cls._from_table(saved.table, options, client)
        checkpoints.restore(saved, search._engine)
        search._keep_at(checkpoint, checkpoint_seconds, resume=False)
        return search

    def save(self, path: PathLike) -> None:
        """Write all that is needed to go on, the coded table included, also while running.

        The write is atomic, and replaces no file but a checkpoint.
        """
        checkpoints.save(_as_path(path), self._table, self._engine)

    @classmethod
    def _from_table(cls, table: CodedTable, options: Options, client: Any = None) -> Self:
        search = cls.__new__(cls)
        search._open(table, options, client)
        return search

    def _open(self, table: CodedTable, options: Options, client: Any) -> None:
        self._table, self._client = table, client
        self._engine = Engine(table, options, client)
        self._keeper: checkpoints.Keeper | None = None

    def _keep_at(self, checkpoint: PathLike | None, seconds: float, *, resume: bool) -> None:
        seconds = checked_seconds("checkpoint_seconds", seconds)
        if checkpoint is None:
            return
        path = _as_path(checkpoint)
        self._keeper = checkpoints.Keeper(path, seconds, self._table, self._engine)
        if os.path.exists(path) and os.path.getsize(path):
            saved = checkpoints.load(path)
            checkpoints.refuse_other_search(saved, self._table, self._options)
            if resume:
                checkpoints.restore(saved, self._engine)
        self._keeper.save()  # A path that cannot be written is better known now than in an hour.

    @property
    def _checkpoint(self) -> Path | None:
        return self._keeper.path if self._keeper else None

    @property
    def _options(self) -> Options:
        return dataclasses.replace(self._engine.state.options, alpha=self.alpha)

    @property
    def alpha(self) -> float:
        """The α to prove. Set it at any time, up or down, also after the end."""
        return self._engine.alpha

    @alpha.setter
    def alpha(self, value: float) -> None:
        self._engine.alpha = value

    @property
    def done(self) -> bool:
        """Whether nothing is left to do at the present α."""
        return self._engine.done

    @property
    def result(self) -> Result:
        """The best sets so far."""
        return Result(self, self._engine.snapshot())

    @property
    def history(self) -> pd.DataFrame:
        """Up to 200 readings over time of the best and k-th score, highest bound, α and queue."""
        return pd.DataFrame(self._engine.history(), columns=list(Moment._fields))

    def steps(self) -> Iterator[Step]:
        """Yield once per expansion until done. Leave it, `run`, and take it up again at will."""
        labels = self._table.labels
        while (expansion := self._engine.step()) is not None:
            now = self._engine.snapshot()
            if self._keeper:
                self._keeper.keep(now=now.done)
            yield Step(
                node=labels(expansion.node),
                bound=expansion.bound,
                children=tuple(Child(labels(c.columns), *c[1:]) for c in expansion.children),
                incumbent=Dependency(self._table, now.best[0].columns) if now.best else None,
                kth_score=now.kth_score,
                queue_size=now.open + now.parked,
                certified_alpha=now.certified_alpha,
            )

    def run(self, time_limit: float | None = None, max_expansions: int | None = None) -> Result:
        """Search until done, or for at most so many more seconds or expansions.

        Ctrl-C raises `KeyboardInterrupt` and leaves the search able to go on. With one thread and
        no time limit, the outcome does not depend on the clock.
        """
        self._drive(time_limit, max_expansions)
        return self.result

    def _drive(
        self,
        time_limit: float | None = None,
        max_expansions: int | None = None,
        stop: Callable[[], bool] | None = None,
    ) -> None:
        keeper = self._keeper
        if keeper is None:
            self._engine.run(time_limit, max_expansions, stop)
            return

        def keep_or_stop() -> bool:
            keeper.keep()
            return stop is not None and stop()

        try:
            self._engine.run(time_limit, max_expansions, keep_or_stop)
        finally:
            keeper.keep(now=True)

    def __repr__(self) -> str:
        names = ", ".join(map(repr, self._table.target_labels))
        options = self._options
        return (
            f"<Search for {names}: k={options.k}, alpha={options.alpha:g}, "
            f"strategy={options.strategy!r}, {'done' if self.done else 'not done'}>"
        )


def _as_path(path: PathLike) -> Path:
    if not isinstance(path, str | os.PathLike) or not os.fspath(path):
        raise DoraError(f"A checkpoint is named by a path, not by {path!r}.")
    return Path(path).expanduser().absolute()
