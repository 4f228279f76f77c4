"""`Search`, which can stop and go on, and the `Step` that it yields for each expansion."""

import dataclasses
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from dora_nb._api.dependency import Dependency
from dora_nb._api.facade import Facade, wrap
from dora_nb._api.result import Result
from dora_nb._api.result_data import ResultData
from dora_nb._base.checks import PathLike
from dora_nb._base.errors import DoraError
from dora_nb._base.wording import printable
from dora_nb._data import prepare
from dora_nb._data.options import CodingOptions, unknown_option
from dora_nb._data.recoding import with_inputs
from dora_nb._search.checkpoint import contents
from dora_nb._search.checkpoint.keeper import KeepingOptions, checkpoint_path
from dora_nb._search.engine import Engine
from dora_nb._search.forecast.curve import ALPHAS
from dora_nb._search.history import Moment
from dora_nb._search.options import Options
from dora_nb._search.records import Child
from dora_nb._sets.scored_set import ScoredSet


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

    Examples
    --------
    >>> import dora_nb as dora
    >>> search = dora.Search(dora.datasets.tic_tac_toe(), "x_wins", strategy="paper")
    >>> step = next(search.steps())
    >>> step.node, len(step.children), step.incumbent.columns
    ((), 9, ('centre',))
    """

    node: tuple[Hashable, ...]
    bound: float
    children: tuple[Child, ...]
    incumbent: Dependency | None
    kth_score: float
    queue_size: int
    certified_alpha: float

    def __str__(self) -> str:
        return printable(repr(self))


class Search(Facade[Engine]):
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
    given : list of labels, optional
        Columns that every set holds. They count toward `max_size`, and may be the whole set.
    padded : bool
        False lists a set only if dropping any one of its columns, but the given ones, lowers its
        score.
    binning : {"auto", "mdl", "quantile", "uniform", "none"} or dict
        How numeric inputs are cut; a dict gives a method or cut points by column.
    categorical : list of labels, optional
        Columns, the target too, whose numbers are labels.
    unit : label or list of labels, optional
        Rows that agree on these columns are one person, shop or machine. Tests, intervals and
        folds count units; the search and its scores stay as they are. A row with a gap there is
        a unit of its own.
    order : label, optional
        The column of dates, numbers or ordered categories that puts the rows, or each unit's
        rows, in time. It may have no gaps.
    counts : label, optional
        A column of whole numbers, up to 10¹² in all. Everything is as on the table with each row
        repeated so often.
    exposure : label, optional
        A column of amounts such as years insured. The target is a count or an amount, and the
        finding is about its rate. The search looks at what one rate for all rows leaves over.
    duration : label, optional
        A column of times for which rows were watched. The target has two values, and says whether
        an event ended that time. The search looks at what one hazard for all rows leaves over.
    event : optional
        The target's value that is the event. By default True, or the larger of two numbers.
    horizon : float or Timedelta, optional
        The duration by which the finding tells the event's chance; by default the median one.
    weights : label, optional
        A column of survey weights, for the finding's figures. The search counts each row once.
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

    Examples
    --------
    >>> import dora_nb as dora
    >>> search = dora.Search(dora.datasets.tic_tac_toe(), "x_wins", max_size=2, strategy="paper")
    >>> _ = search.run(max_expansions=1)
    >>> search.done
    False
    >>> search.run().certified_alpha
    1.0
    """

    def __init__(
        self,
        data: Any,
        target: Any,
        *,
        k: int = Options.k,
        alpha: float = Options.alpha,
        strategy: str = Options.strategy,
        beam_width: int = Options.beam_width,
        include: Any = None,
        exclude: Any = None,
        max_size: int | None = None,
        redundant: bool = Options.redundant,
        given: Any = None,
        padded: bool = Options.padded,
        binning: Any = CodingOptions.binning,
        categorical: Any = None,
        unit: Any = None,
        order: Any = None,
        counts: Any = None,
        exposure: Any = None,
        duration: Any = None,
        event: Any = None,
        horizon: Any = None,
        weights: Any = None,
        threads: int | None = None,
        client: Any = None,
        memory: int = Options.memory,
        checkpoint: PathLike | None = None,
        checkpoint_seconds: float = KeepingOptions.checkpoint_seconds,
        **unknown: Any,
    ) -> None:
        for name in unknown:
            choices = [*(Search.__init__.__kwdefaults__ or ()), "time_limit", "progress"]
            if name in choices:
                raise DoraError(f"{name} is an option of discover(), not of a Search.")
            raise unknown_option(name, choices)
        options = Options(
            k, alpha, strategy, beam_width, max_size, redundant, threads, memory, given, padded
        )
        keeping = KeepingOptions(checkpoint, checkpoint_seconds)
        table = prepare(
            data,
            target,
            include=include,
            exclude=exclude,
            binning=binning,
            categorical=categorical,
            unit=unit,
            order=order,
            counts=counts,
            exposure=exposure,
            duration=duration,
            event=event,
            horizon=horizon,
            weights=weights,
            threads=options.threads,
        )
        self._wrapped = Engine(with_inputs(table, given), options, client)
        self._wrapped.keep(keeping, resume=True)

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
        checkpoint_seconds: float = KeepingOptions.checkpoint_seconds,
    ) -> Self:
        """Open a saved search, ready to go on. Loading runs no code from the file.

        `alpha` and `memory` are as saved unless given. The other options are those of `Search`;
        pass ``checkpoint=path`` to go on saving to the same file.
        """
        saved = contents.load(checkpoint_path(path))
        options = dataclasses.replace(
            saved.options,
            alpha=saved.options.alpha if alpha is None else alpha,
            memory=saved.options.memory if memory is None else memory,
            threads=threads,
        )
        engine = Engine(saved.table, options, client)
        engine.restore(saved)
        engine.keep(KeepingOptions(checkpoint, checkpoint_seconds), resume=False)
        return wrap(engine, cls)

    def save(self, path: PathLike) -> None:
        """Write all that is needed to go on, the coded table included, also while running.

        The write is atomic, and replaces no file but a checkpoint.
        """
        contents.save(checkpoint_path(path), self._wrapped.saved())

    @property
    def alpha(self) -> float:
        """The α to prove. Set it at any time, up or down, also after the end."""
        return self._wrapped.alpha

    @alpha.setter
    def alpha(self, value: float) -> None:
        self._wrapped.alpha = value

    @property
    def done(self) -> bool:
        """Whether nothing is left to do at the present α."""
        return self._wrapped.done

    @property
    def result(self) -> Result:
        """The best sets so far."""
        return Result(self, ResultData(self._wrapped))

    @property
    def history(self) -> pd.DataFrame:
        """Up to 200 readings over time of the best and k-th score, highest bound, α and queue."""
        return pd.DataFrame(self._wrapped.history(), columns=list(Moment._fields))

    def forecast(self, alphas: float | Iterable[float] | None = None) -> pd.DataFrame:
        """Estimate what it would still take to prove each α. The search is left as it is.

        It takes 0.2 to 0.4 s for each α that is far from proved, and longer on many
        rows. Most forecasts are within a factor of two. One is too high if the search has yet to
        find much better sets.

        Parameters
        ----------
        alphas
            One or several values in (0, 1]. By default 0.05, 0.1, … 1, and the search's own.

        Returns
        -------
        DataFrame
            A row for each `alpha`, with the `expansions` and the `seconds` that are likely still
            needed on this search's threads or cluster. Both are 0 for what is proved, and else NaN
            for ``strategy="beam"``, which aims at no α.

        Examples
        --------
        >>> import dora_nb as dora
        >>> search = dora.Search(dora.datasets.tic_tac_toe(), "x_wins", alpha=0.5, strategy="paper")
        >>> _ = search.run()
        >>> (search.forecast([0.5, 1.0])["expansions"] > 0).tolist()
        [False, True]
        """
        usual = sorted({*ALPHAS, self.alpha})
        if alphas is None:
            alphas = usual
        elif isinstance(alphas, str) or not np.iterable(alphas):
            alphas = [alphas]
        wanted = [Options(alpha=alpha).alpha for alpha in alphas]
        # Many values are read off the curve through the usual ones.
        now = self._wrapped.forecast(min(sorted(set(wanted)), usual, key=len))
        rows = [(alpha, np.ceil(now.expansions(alpha)), now.seconds(alpha)) for alpha in wanted]
        return pd.DataFrame(rows, columns=["alpha", "expansions", "seconds"], dtype=float)

    def steps(self) -> Iterator[Step]:
        """Yield a `Step` for each expansion until done. You may call `run` between two steps."""
        engine, table = self._wrapped, self._wrapped.table
        while (expansion := engine.step()) is not None:
            (node, children), now = expansion, engine.snapshot(sets=1)
            yield Step(
                node=table.labels(engine.state.columns(node.members)),
                bound=node.bound,
                children=tuple(children),
                incumbent=Dependency(ScoredSet(table, now.best[0].columns)) if now.best else None,
                kth_score=now.kth_score,
                queue_size=now.open + now.parked,
                certified_alpha=now.certified_alpha,
            )

    def run(self, time_limit: float | None = None, max_expansions: int | None = None) -> Result:
        """Search until done, or for at most this many more seconds or expansions.

        Ctrl-C raises `KeyboardInterrupt` and leaves the search able to go on. With one thread and
        no time limit, the outcome does not depend on the clock.
        """
        self._wrapped.run(time_limit, max_expansions)
        return self.result

    def __repr__(self) -> str:
        names = ", ".join(map(repr, self._wrapped.table.target_labels))
        options = self._wrapped.options
        return (
            f"<Search for {names}: k={options.k}, alpha={options.alpha:g}, "
            f"strategy={options.strategy!r}, {'done' if self.done else 'not done'}>"
        )
