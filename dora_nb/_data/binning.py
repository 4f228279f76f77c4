"""Check the ``binning`` option, and turn it into one binning per column."""

import datetime
import math
import numbers
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from dora_nb._base.arrays import Floats
from dora_nb._base.errors import DoraError, suggest
from dora_nb._data.splits import DEFAULT_BINS
from dora_nb._data.values import Values
from dora_nb._io.limits import MAX_BINS

METHODS = ("auto", "mdl", "quantile", "uniform", "none")


class Binning(NamedTuple):
    """How to bin: one of `METHODS`, or ``"cuts"`` for cut points given by the user."""

    method: str
    bins: int | None = None
    cuts: tuple[float | str, ...] = ()

    @property
    def bin_count(self) -> int:
        """The number of quantile or uniform bins."""
        return self.bins or DEFAULT_BINS

    def plain(self) -> Any:
        """Return the binning as a user would write it, in built-in types."""
        if self.method == "cuts":
            return list(self.cuts)
        return self.method if self.bins is None else (self.method, self.bins)


def parse_binning(given: object, where: str) -> Binning:
    """Read a method's name, a number of quantile bins, ``(method, bins)``, or cut points."""
    if isinstance(given, str):
        if given not in METHODS:
            raise DoraError(f"{where} has no method {given!r}. {suggest(given, METHODS)}")
        return Binning(given)
    if isinstance(given, numbers.Integral):
        given = ("quantile", given)
    if isinstance(given, Mapping | bytes) or not isinstance(given, Iterable):
        raise DoraError(
            f"{where} must be one of {', '.join(map(repr, METHODS))}, a number of bins, a pair "
            f"such as ('uniform', 8) or, in a dict by column, a list of cut points; got {given!r}."
        )
    items = list(given)
    if items and isinstance(items[0], str) and items[0] in METHODS:
        if items[0] not in ("quantile", "uniform") or len(items) != 2:
            raise DoraError(f"{where} must be ('quantile', bins) or ('uniform', bins): {given!r}.")
        if not isinstance(items[1], numbers.Integral) or not 2 <= int(items[1]) <= MAX_BINS:
            raise DoraError(f"{where} needs from 2 to {MAX_BINS:,} bins; got {items[1]!r}.")
        return Binning(items[0], int(items[1]))
    # pandas.cut wants outer edges, so people write them; here the outer bins are open anyway.
    cuts = [_plain_cut(item, where) for item in items]
    return Binning("cuts", cuts=tuple(cut for cut in cuts if cut not in (math.inf, -math.inf)))


def cut_points(binning: Binning, label: Hashable, values: Values) -> Floats:
    """Return a user's cuts on the column's scale, in increasing order."""
    points = []
    for cut in binning.cuts:
        try:
            if values.kind == "number":
                # A float32 column holds 0.1 as a little more; it must not land above a cut at 0.1.
                narrow = values.distinct.dtype.kind == "f" and abs(float(cut)) < 6e4
                points.append(float(values.distinct.dtype.type(cut) if narrow else cut))
            elif not isinstance(cut, str):
                raise ValueError(cut)
            elif values.kind == "duration":
                points.append(pd.Timedelta(cut).total_seconds())
            else:
                moment = pd.Timestamp(cut)
                points.append(
                    (moment if moment.tz else moment.tz_localize(values.zone)).timestamp()
                )
            if not math.isfinite(points[-1]):
                raise ValueError(cut)
        except (ValueError, KeyError) as error:
            example = {"date": "'2024-01-31'", "duration": "'90min'"}.get(values.kind, "2.5")
            raise DoraError(
                f"The cut point {cut!r} does not suit column {label!r}, which holds "
                f"{values.kind}s. Write it like {example}."
            ) from error
    return np.unique(np.array(points, dtype=np.float64))


def _plain_cut(cut: object, where: str) -> float | str:
    if isinstance(cut, np.timedelta64 | datetime.timedelta):
        return str(pd.Timedelta(cut))
    if isinstance(cut, str | datetime.date | np.datetime64):
        return str(cut)
    if isinstance(cut, numbers.Integral):
        return int(cut)
    if isinstance(cut, numbers.Real) and not math.isnan(cut):
        return float(cut)
    raise DoraError(f"{where} has the cut point {cut!r}. Give numbers, dates or durations.")
