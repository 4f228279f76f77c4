"""A column as the search sees it: one integer code per row, and how it came by them."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from dora_nb._base.arrays import Floats, Ints
from dora_nb._base.caching import computed_once
from dora_nb._scoring.counting import count_table

Codes = NDArray[np.int32]
Kind = Literal["category", "boolean", "number", "date", "duration"]

BINNABLE_KINDS = ("number", "date", "duration")


class Scale:
    """The ordered values of a numeric column: all that binning needs.

    Attributes
    ----------
    ranks : ndarray of int32, shape (n_rows,)
        Each row's index into `points`. A missing value has the rank ``len(points)``.
    points : ndarray of float64, shape (n_distinct,)
        A float for each distinct value, strictly increasing; in seconds for dates and durations.
        Values that are too close for a float to tell apart get neighbouring floats.
    counts : ndarray of int64 or None, shape (n_rows,)
        As in `Column`.
    """

    def __init__(self, ranks: Codes, points: Floats, counts: Ints | None = None) -> None:
        self.ranks, self.points, self.counts = ranks, points, counts


class DeferredScale(Scale):
    """A scale that is made when it is first read, by ranking the column in its frame again.

    A scale takes more memory than the column itself, and a search has no use for it.

    Attributes
    ----------
    values : ndarray, shape (n_distinct,)
        The value behind each point.
    """

    values: NDArray[Any]

    def __init__(
        self, rank: Callable[[], tuple[Codes, Floats, NDArray[Any]]], counts: Ints | None = None
    ) -> None:
        self._rank, self.counts = rank, counts

    def __getattr__(self, name: str) -> Any:
        if name not in ("ranks", "points", "values"):
            raise AttributeError(name)
        self.ranks, self.points, self.values = self._rank()
        return vars(self)[name]


@dataclass(frozen=True, eq=False)
class Column:
    """An integer-coded column. A *level* is what one code stands for: a value or a bin.

    Attributes
    ----------
    label : hashable
        The column's label, as given.
    codes : ndarray of int32, shape (n_rows,)
        Dense: each of ``0 .. arity - 1`` occurs. Missing values have the last code.
    arity : int
        The number of codes.
    name_levels : callable
        Returns `levels`, which most searches never ask for.
    kind : str
        The type inferred.
    method : str
        The binning applied; ``"none"`` if every value has its own code.
    distinct, missing : int
        The number of distinct values before binning, and of cases without a value.
    cuts : tuple of float
        Increasing cuts among the points of the column's `Scale`. A point equal to a cut belongs to
        the bin below it. To compare the user's values, parse `cut_texts` instead.
    zone : str or None
        The time zone in which dates are shown.
    scale : Scale or None
        Kept only if binning looked at the target, so that it can be done again for another.
    format : str
        How the column was written in its file, if it came from one.
    spells : str
        ``"numbers"`` or ``"dates"`` if it is text that seems to hold such, and else empty.
    write_cuts : callable
        Returns `cut_texts`, which most searches never ask for.
    has_ordered_labels : bool
        Whether it is a category whose type declares an order, such as an ordered Categorical.
    kept_values : ndarray or None
        The `sorted_values`, unless a `DeferredScale` has them.
    needs_exact_values : bool
        Whether a float cut could put one of those values on the wrong side; see `exact`.
    categories : callable or None
        For a category, returns the value behind each code but that for missing. A checkpoint keeps
        them only if they differ from the names in `levels`.
    decimal_mark : str
        "." or "," if the column was written as text that shows its decimal mark, and else empty.
    is_filled_elsewhere : bool
        Whether it is empty in the table's rows, but has values in rows whose target is missing.
    missing_cells : tuple of str
        What the option ``missing`` named when the column's file was read.
    before_gaps_were_recoded : Column or None
        `dependencies` makes missing a class of a target, or gives each gap a code of its own. This
        is then the column as it was before. Its values have the same codes.
    counts : ndarray of int64 or None, shape (n_rows,)
        How many cases each row stands for, 1 or more. None if each stands for one. All columns of
        a table share this array.
    """

    label: Hashable
    codes: Codes
    arity: int
    name_levels: Callable[[], tuple[str, ...]]
    kind: Kind = "category"
    method: str = "none"
    distinct: int = 0
    missing: int = 0
    cuts: tuple[float, ...] = ()
    zone: str | None = None
    scale: Scale | None = None
    format: str = ""
    spells: str = ""
    write_cuts: Callable[[], tuple[str, ...]] = tuple
    has_ordered_labels: bool = False
    kept_values: NDArray[Any] | None = None
    needs_exact_values: bool = False
    categories: Callable[[], list[Any]] | None = None
    decimal_mark: str = ""
    is_filled_elsewhere: bool = False
    missing_cells: tuple[str, ...] = ()
    before_gaps_were_recoded: "Column | None" = None
    counts: Ints | None = None

    @cached_property
    def levels(self) -> tuple[str, ...]:
        """A readable name for each code, no two alike."""
        return self.name_levels()

    @cached_property
    def cut_texts(self) -> tuple[str, ...]:
        """Each cut as it is written in the names of the bins."""
        return self.write_cuts()

    @property
    def sorted_values(self) -> NDArray[Any] | None:
        """For a binned column, the value behind each point, in the column's own dtype.

        A checkpoint keeps them only with a `scale`.
        """
        return self.scale.values if isinstance(self.scale, DeferredScale) else self.kept_values

    @computed_once
    def sizes(self) -> Ints:
        """The number of cases that have each code."""
        return count_table([self.codes], [self.arity], self.counts)

    @cached_property
    def n_cases(self) -> int:
        """The total of the counts, or without them the number of rows."""
        return len(self.codes) if self.counts is None else int(self.counts.sum())

    @property
    def is_ordered(self) -> bool:
        """Whether the order of the codes has a meaning, apart from the code for missing."""
        return self.has_ordered_labels or self.kind in BINNABLE_KINDS

    @property
    def is_constant(self) -> bool:
        """Whether all rows share one code."""
        return self.arity == 1

    @property
    def is_identifier(self) -> bool:
        """Whether every case has a code of its own."""
        return self.arity == self.n_cases


def have_same_cases(one: Column, other: Column) -> bool:
    """Tell whether two columns would have the same codes if their rows were repeated."""
    return all(map(np.array_equal, _runs(one), _runs(other)))


def _runs(column: Column) -> tuple[Ints, Ints]:
    """Return the code of each run of equal codes, and the number of cases up to its end."""
    lasts = np.flatnonzero(np.diff(column.codes, append=-1))
    ends = lasts + 1 if column.counts is None else column.counts.cumsum()[lasts]
    return column.codes[lasts], ends


def are_dense(codes: NDArray[Any], arity: int) -> bool:
    """Tell whether the codes are 0 to ``arity - 1``, and each of those occurs.

    The kernels index arrays by code without checking bounds, so all codes from outside pass here.
    """
    if not 0 < arity <= len(codes) or codes.min() != 0 or codes.max() != arity - 1:
        return False
    # The first rows usually hold every code, which saves counting them all.
    samples = (codes[:1024], codes)
    return any(np.bincount(rows.astype(np.intp), minlength=arity).all() for rows in samples)
