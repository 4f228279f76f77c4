"""What one column less, or one more, does to a set's score."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from dora_nb._base.checks import whole
from dora_nb._base.wording import counted
from dora_nb.charts._altair import alt
from dora_nb.charts._display import AnyChart, Rows, bind
from dora_nb.charts._labels import caption, label, label_marks, shortened, text_width
from dora_nb.charts._search_marks import source
from dora_nb.charts._theme import LOSS, SCORE, Theme

if TYPE_CHECKING:
    from dora_nb._api.dependency import Dependency

_ROW = 20
_BAR = 150
_MOST = 40


def contributions(dependency: Dependency, *, theme: Theme = "light") -> AnyChart:
    """Chart what each column contributes: the reliable score lost without it.

    Parameters
    ----------
    dependency
        The set.
    theme
        ``"light"`` or ``"dark"``.

    Examples
    --------
    >>> import dora_nb as dora
    >>> boards = dora.datasets.tic_tac_toe()
    >>> found = dora.score(boards, "x_wins", ["centre", "top_left"])
    >>> chart = dora.charts.contributions(found)
    >>> [bar["name"] for bar in chart.datasets["contributions_bars"]]
    ['centre', 'top_left']
    """
    return bind(contributions_spec(), contributions_rows(dependency), theme=theme)


def additions(dependency: Dependency, *, k: int = 10, theme: Theme = "light") -> AnyChart:
    """Chart the best columns to add to a set: the reliable score gained with each.

    Parameters
    ----------
    dependency
        The set.
    k
        How many columns to show.
    theme
        ``"light"`` or ``"dark"``.

    Examples
    --------
    >>> import dora_nb as dora
    >>> boards = dora.datasets.tic_tac_toe()
    >>> found = dora.score(boards, "x_wins", ["centre", "top_left"])
    >>> chart = dora.charts.additions(found, k=3)
    >>> len(chart.datasets["additions_bars"])
    3
    """
    return bind(additions_spec(), additions_rows(dependency, k=k), theme=theme)


def contributions_rows(dependency: Dependency) -> Rows:
    """Return a bar and labels for each of the set's columns."""
    frame = dependency.contributions()
    note = f"With all its columns the set scores {dependency.score:z.4f}."
    if frame.empty:
        note = "The set has no columns."
    elif (frame["loss"] <= 0).any():
        note += " It does as well or better without a column that contributes 0 or less."
    return _rows("contributions", frame, _MOST, ("contributes", "without it"), note)


def additions_rows(dependency: Dependency, *, k: int = 10) -> Rows:
    """Return a bar and labels for each of the best columns to add."""
    frame = dependency.additions(None)
    note = f"As it is, the set scores {dependency.score:z.4f}."
    if frame.empty:
        note = "There is no other column to add."
    elif not (frame["gain"] > 0).any():
        note += " No single column improves it: none adds more information than chance."
    return _rows("additions", frame, whole("k", k, 1), ("gains", "with it"), note)


def contributions_spec() -> alt.LayerChart:
    """Return the chart for `contributions_rows`."""
    return _spec("contributions", "The reliable score lost without each column", "Score without it")


def additions_spec() -> alt.LayerChart:
    """Return the chart for `additions_rows`."""
    return _spec("additions", "The reliable score gained with each other column", "Score with it")


def _rows(name: str, frame: pd.DataFrame, most: int, titles: tuple[str, str], note: str) -> Rows:
    bars = [
        {"row": row, "name": shortened(column), "score": score, "change": change}
        for row, (column, score, change) in enumerate(frame.head(most).itertuples(index=False))
    ]
    room = min(max((text_width(bar["name"]) for bar in bars), default=0), 170)
    edges = (_BAR + 70, _BAR + 135)
    labels = [
        label(t, x, -10, align="right", muted=True) for t, x in zip(titles, edges, strict=True)
    ]
    for row, bar in enumerate(bars):
        y = (row + 0.5) * _ROW
        figures = (f"{bar['change']:+z.4f}", f"{bar['score']:z.4f}")
        labels.append(label(bar["name"], -8, y, align="right", limit=room + 4))
        for text, x in zip(figures, edges, strict=True):
            labels.append(label(text.replace("-", "−"), x, y, align="right"))
    if len(frame) > most:
        note += f" Not shown: {counted(len(frame) - most, 'weaker column')}."
    labels = labels if bars else []
    labels += caption(note, -room - 8, len(bars) * _ROW + 14, room + 8 + edges[1])
    return {f"{name}_bars": bars, f"{name}_labels": labels}


def _spec(name: str, description: str, score_title: str) -> alt.LayerChart:
    bars = (
        source(f"{name}_bars")
        .mark_bar(height=11)
        .encode(
            x=alt.X("change:Q", axis=None, scale=alt.Scale(nice=False)),
            y=alt.Y("row:O", axis=None, scale=alt.Scale(paddingInner=0, paddingOuter=0)),
            color=alt.when("datum.change < 0").then(alt.value(LOSS)).otherwise(alt.value(SCORE)),
            tooltip=[
                alt.Tooltip("name:N", title="Column"),
                alt.Tooltip("score:Q", title=score_title, format=".4f"),
            ],
        )
    )
    zero = source(f"{name}_bars").mark_rule(opacity=0.5).encode(x=alt.datum(0))
    return alt.LayerChart(
        layer=[bars, zero.transform_filter("datum.row == 0"), *label_marks(f"{name}_labels")],
        width=_BAR,
        height=alt.Step(_ROW),
        description=description,
    )
