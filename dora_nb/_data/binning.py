"""Check the ``binning`` option, and turn it into one binning per column."""

import datetime
import math
import numbers
from collections.abc import Hashable, Iterable, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from dora_nb._base.errors import DoraError, suggest
from dora_nb._data.exact import LARGEST_EXACT_INTEGER, Cut, as_number, parse_value, time_at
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


def given_cuts(binning: Binning, label: Hashable, values: Values) -> list[Cut]:
    """Return a user's cuts as numbers, dates or durations like the column's, in order."""
    cuts = []
    for cut in binning.cuts:
        try:
            cuts.append(_typed_cut(cut, values))
        except (ValueError, KeyError, OverflowError) as error:
            example = {"date": "'2024-01-31'", "duration": "'90min'"}.get(values.kind, "2.5")
            raise DoraError(
                f"The cut point {cut!r} does not suit column {label!r}, which holds "
                f"{values.kind}s. Write it like {example}."
            ) from error
    return sorted(cuts, key=as_number)


def _typed_cut(cut: float | str, values: Values) -> Cut:
    if values.kind == "number":
        if not math.isfinite(float(cut)):
            raise ValueError(cut)
        number = as_number(parse_value(str(cut).strip(), "number", None))
        if values.distinct.dtype.kind in "iu" and abs(float(number)) >= LARGEST_EXACT_INTEGER:
            return math.floor(Decimal(str(number)))
        return float(number) if values.distinct.dtype.kind == "f" else number
    if not isinstance(cut, str):
        raise ValueError(cut)
    try:
        time = pd.Timedelta(cut) if values.kind == "duration" else pd.Timestamp(cut)
    except (OverflowError, ValueError):  # pandas cannot read back all that it writes.
        return parse_value(cut, values.kind, values.zone)
    if pd.isna(time):
        raise ValueError(cut)
    if isinstance(time, pd.Timestamp) and time.tz is None:
        time = time.tz_localize(values.zone)
    return time_at(int(as_number(time)), values.kind, values.zone)


def _plain_cut(cut: object, where: str) -> float | str:
    if isinstance(cut, np.timedelta64 | datetime.timedelta):
        return str(pd.Timedelta(cut))
    if isinstance(cut, str | Decimal | datetime.date | np.datetime64):
        return str(cut)
    if isinstance(cut, numbers.Integral):
        return int(cut)
    if isinstance(cut, numbers.Real) and not math.isnan(cut):
        return float(cut)
    raise DoraError(f"{where} has the cut point {cut!r}. Give numbers, dates or durations.")
