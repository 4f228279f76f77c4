"""A search over time: the gap between what is found and what is possible, and the queue's size."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from dora_nb._api.facade import unwrap
from dora_nb._search.history import Moment
from dora_nb.charts._altair import alt
from dora_nb.charts._display import AnyChart, Rows, bind
from dora_nb.charts._search_marks import HEIGHT, QUEUE_WORDS, WIDTH, fate_colour, legend, source
from dora_nb.charts._theme import BLUE, GREEN, ORANGE, VERMILION, Theme

if TYPE_CHECKING:
    from dora_nb._api.search import Search

MOST_POINTS = 60
# Field, name, colour and dashes of each line of the gap.
_LINES = [
    ("bound", "ceiling (bound)", VERMILION, [1, 0]),
    ("best", "best", BLUE, [1, 0]),
    ("kth", "k-th best", GREEN, [2, 2]),
    ("stop", "goal (α line)", ORANGE, [7, 4]),
]


def gap(search: Search, *, theme: Theme = "light") -> AnyChart:
    """Chart the best score, the k-th score and the highest bound in the queue over time.

    The α line is the k-th score divided by α: the search ends when the bound falls to it.

    Parameters
    ----------
    search
        A search, running or not; a result's is ``result.search``.
    theme
        ``"light"`` or ``"dark"``.

    Examples
    --------
    >>> import dora_nb as dora
    >>> boards = dora.datasets.tic_tac_toe()
    >>> search = dora.Search(boards, "x_wins", max_size=2, strategy="paper")
    >>> result = search.run()
    >>> chart = dora.charts.gap(search)
    >>> chart.datasets["history"][-1]["best"] == round(result[0].score, 4)
    True
    """
    return bind(gap_spec().properties(height=HEIGHT), history_rows(search), theme=theme)


def queue_size(search: Search, *, theme: Theme = "light") -> AnyChart:
    """Chart the number of open and parked nodes over time.

    Parameters
    ----------
    search
        A search, running or not; a result's is ``result.search``.
    theme
        ``"light"`` or ``"dark"``.

    Examples
    --------
    >>> import dora_nb as dora
    >>> boards = dora.datasets.tic_tac_toe()
    >>> search = dora.Search(boards, "x_wins", max_size=2, strategy="paper")
    >>> result = search.run()
    >>> dora.charts.queue_size(search).datasets["history"][-1]["open"]
    0
    """
    return bind(queue_size_spec().properties(height=HEIGHT), history_rows(search), theme=theme)


def history_rows(search: Search) -> Rows:
    """Return an even sample of the search's history, with its first and last readings.

    α can change while the search rests, and no reading is taken then. So the goal is drawn for
    the present α, and the last reading has the present numbers of open and parked nodes.
    """
    history, now = unwrap(search).history(), unwrap(search).snapshot(sets=1)
    if history and history[-1].alpha != now.alpha:
        history = [*history[:-1], history[-1]._replace(open=now.open, parked=now.parked)]
    if len(history) > MOST_POINTS:
        last = len(history) - 1
        history = [history[i * last // (MOST_POINTS - 1)] for i in range(MOST_POINTS)]
    return {"history": [_reading(moment, now.alpha) for moment in history]}


def _reading(moment: Moment, alpha: float) -> dict[str, Any]:
    """Leave the scores out until there is one: lines from 0 would flatten the gap."""
    scores = {"best": moment.best, "kth": moment.kth, "stop": min(moment.kth / alpha, 1.0)}
    return {
        "seconds": round(moment.seconds, 6),
        "bound": round(max(moment.bound, moment.kth), 4),
        "open": moment.open,
        "parked": moment.parked,
        **{name: round(score, 4) if moment.best else None for name, score in scores.items()},
    }


def _time(*, titled: bool = True) -> alt.X:
    axis = alt.Axis(
        title="Time spent searching" if titled else None,
        labelExpr="format(datum.value, '~g') + ' s'",
        labelSeparation=12,
        tickCount=5,
        grid=False,
    )
    return alt.X("seconds:Q", axis=axis, scale=alt.Scale(nice=False))


def _score(field: str, title: str | None) -> alt.Y:
    axis = alt.Axis(title=title, format=".3~%", tickCount=3, minExtent=34)
    return alt.Y(f"{field}:Q", axis=axis, scale=alt.Scale(zero=False))


def gap_spec(*, compact: bool = False) -> AnyChart:
    """Return the chart of the gap for `history_rows`. The explorer's is `compact`."""
    title = None if compact else "Explained"
    fields, names, colours, dashes = map(list, zip(*_LINES, strict=True))
    history = source("history").encode(x=_time())
    between = (
        history.transform_filter("isValid(datum.kth)")
        .mark_area(color=VERMILION, opacity=0.08)
        .encode(y=_score("bound", title), y2="kth:Q")
    )
    key = legend(
        symbolType="stroke",
        symbolSize=160,
        symbolStrokeWidth=2,
        columns=2,
        columnPadding=6,
        offset=4,
    )
    lines = (
        history.transform_fold(fields)
        .transform_calculate(line=f"{dict(zip(fields, names, strict=True))}[datum.key]")
        .mark_line(strokeWidth=2)
        .encode(
            y=_score("value", title),
            color=alt.Color("line:N", scale=alt.Scale(domain=names, range=colours), legend=key),
            strokeDash=alt.StrokeDash(
                "line:N", scale=alt.Scale(domain=names, range=dashes), legend=key
            ),
        )
    )
    return alt.layer(between, lines).properties(
        width=WIDTH,
        height=108 if compact else 110,
        description="The gap between the scores found and the bound",
    )


def queue_size_spec(*, compact: bool = False) -> AnyChart:
    """Return the chart of the queue's size for `history_rows`. The explorer's is `compact`."""
    axis = alt.Axis(
        title=None if compact else "Sets waiting",
        labelExpr="datum.value % 1 ? '' : datum.value ? format(datum.value, '~s') : 0",
        tickCount=2 if compact else 4,
        tickMinStep=1,
        minExtent=30,
    )
    chart: alt.Chart = (
        source("history")
        .transform_fold(["open", "parked"], as_=["fate", "nodes"])
        .mark_area(opacity=0.75)
        .encode(
            x=_time(titled=not compact),
            y=alt.Y("sum(nodes):Q", axis=axis),
            color=fate_colour(
                ["open", "parked"], labelExpr=QUEUE_WORDS, offset=4, columnPadding=4, labelOffset=1
            ),
        )
        .properties(width=WIDTH, height=32, description="The size of the queue over time")
    )
    return chart
