"""The map of a profile: which columns determine which."""

from __future__ import annotations

import math
from collections import Counter
from typing import TYPE_CHECKING, Any

from dora_nb._api.facade import unwrap
from dora_nb._base.checks import whole
from dora_nb._base.wording import counted, names
from dora_nb.charts._altair import alt
from dora_nb.charts._display import AnyChart, Rows, bind
from dora_nb.charts._labels import caption, headings, label, label_marks, shortened, text_width
from dora_nb.charts._search_marks import source
from dora_nb.charts._theme import GREY, SCORE, Theme

if TYPE_CHECKING:
    from dora_nb._api.profile import Profile

_CELL = 20
_BAR = 100


def profile(found: Profile, *, max_columns: int = 30, theme: Theme = "light") -> AnyChart:
    """Chart what determines what: a row per target, with the columns of its best set filled in.

    Parameters
    ----------
    found
        The outcome of `dora_nb.profile`.
    max_columns
        The most targets to draw, and the most columns before the rarer ones are folded into one.
    theme
        ``"light"`` or ``"dark"``.

    Examples
    --------
    >>> import dora_nb as dora
    >>> boards = dora.datasets.tic_tac_toe()
    >>> chart = dora.charts.profile(dora.profile(boards, max_size=1, progress=False))
    >>> chart.properties(title="Each square").title
    'Each square'
    """
    return bind(profile_spec(), profile_rows(found, max_columns=max_columns), theme=theme)


def profile_rows(found: Profile, *, max_columns: int = 30) -> Rows:
    """Return the cells, bars and labels for the best explained targets."""
    most = whole("max_columns", max_columns, 1)
    best_sets = unwrap(found)[:most]
    uses = Counter(column for best in best_sets for column in best.columns)
    places = {best.target: row for row, best in enumerate(unwrap(found))}
    # In the targets' order, so that columns that determine each other mirror across the diagonal.
    inputs = sorted((c for c, _ in uses.most_common(most)), key=lambda c: places.get(c, math.inf))
    slots = [{column} for column in inputs]
    if rarer := uses.keys() - set(inputs):
        slots.append(rarer)
        inputs.append(f"({counted(len(rarer), 'other')})")

    right = len(inputs) * _CELL + 10 + _BAR
    room = min(max(text_width(shortened(best.target)) for best in best_sets), 170)
    centres = [(i + 0.5) * _CELL for i in range(len(inputs))]
    labels, _ = headings(inputs, centres, [_CELL - 2] * len(inputs))
    labels.append(label("target", -8, -10, align="right", muted=True))
    cells: list[dict[str, Any]] = []
    bars = []
    for row, best in enumerate(best_sets):
        searched = not math.isnan(best.score)
        bar = {
            "row": row,
            "target": shortened(best.target),
            "set": shortened(names(best.columns)),
            "score": best.score if searched else 0.0,
        }
        bars.append(bar)
        cells += [
            bar | {"column": place, "member": not slot.isdisjoint(best.columns)}
            for place, slot in enumerate(slots)
        ]
        y = (row + 0.5) * _CELL
        figure = f"{best.score:.3f}{'' if best.settled else ' *'}" if searched else "no score"
        labels.append(label(best.target, -8, y, align="right", limit=room + 4))
        labels.append(label(figure, right + 8, y, muted=not best.columns))

    note = (
        "The blue columns of a row are the set that best explains its target. The bar is their "
        "reliable score, from 0 to 1; a low one may be luck."
    )
    if not all(best.settled for best in best_sets):
        note += " * Not proved best: a set with a higher score may exist."
    if len(unwrap(found)) > most:
        note += f" Not shown: {counted(len(unwrap(found)) - most, 'weaker target')}."
    labels += caption(note, -room - 8, len(best_sets) * _CELL + 16, room + right + 50)
    return {"profile_cells": cells, "profile_bars": bars, "profile_labels": labels}


def profile_spec() -> alt.HConcatChart:
    """Return the chart for `profile_rows`."""
    bands = alt.Scale(paddingInner=0, paddingOuter=0)
    y = alt.Y("row:O", axis=None, scale=bands)
    tooltip = [
        alt.Tooltip("target:N", title="Target"),
        alt.Tooltip("set:N", title="Best set"),
        alt.Tooltip("score:Q", title="Reliable score", format=".4f"),
    ]
    cells = source("profile_cells").encode(
        x=alt.X("column:O", axis=None, scale=bands), y=y, tooltip=tooltip
    )
    square: dict[str, Any] = {"width": _CELL - 2, "height": _CELL - 2}
    shade = alt.FillOpacity("score:Q", scale=alt.Scale(domain=[0, 1], range=[0.25, 1]), legend=None)
    matrix = alt.layer(
        cells.transform_filter("!datum.member").mark_rect(color=GREY, opacity=0.1, **square),
        cells.transform_filter("datum.member").mark_rect(color=SCORE, **square).encode(shade),
        *label_marks("profile_labels"),
    ).properties(width=alt.Step(_CELL), height=alt.Step(_CELL))
    bars = source("profile_bars").encode(y=y, tooltip=tooltip)
    scale = alt.Scale(domain=[0, 1])
    scores = alt.layer(
        bars.transform_calculate(whole="1")
        .mark_bar(color=GREY, opacity=0.15, height=10)
        .encode(x=alt.X("whole:Q", axis=None, scale=scale)),
        bars.mark_bar(color=SCORE, height=10).encode(x=alt.X("score:Q", axis=None, scale=scale)),
    ).properties(width=_BAR, height=alt.Step(_CELL))
    return alt.hconcat(matrix, scores, spacing=10, bounds="flush").properties(
        description="For each target, the columns that best determine it and their reliable score"
    )
