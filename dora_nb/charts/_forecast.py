"""The time that a search would still need, against the α to prove."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from dora_nb._api.facade import unwrap
from dora_nb._base import wording
from dora_nb._search.forecast.curve import ALPHAS, Forecast
from dora_nb.charts._altair import alt
from dora_nb.charts._display import AnyChart, Rows, bind
from dora_nb.charts._search_marks import HEIGHT, WIDTH, source
from dora_nb.charts._theme import BLUE, GREEN, Theme

if TYPE_CHECKING:
    from dora_nb._api.search import Search

_TICKS = {0.001: "1 ms", 1: "1 s", 60: "1 min", 3600: "1 hour", 86400: "1 day"} | {
    wording.YEAR: "a year or more"
}


def forecast(search: Search, *, theme: Theme = "light") -> AnyChart:
    """Chart the seconds that a search is likely still to need, against the α to prove.

    The figures are those of `Search.forecast`. A band marks the values of α that are proved.

    Parameters
    ----------
    search
        A search, running or not; a result's is ``result.search``.
    theme
        ``"light"`` or ``"dark"``.

    Examples
    --------
    >>> import dora_nb as dora
    >>> search = dora.Search(dora.datasets.tic_tac_toe(), "x_wins", strategy="paper")
    >>> dora.charts.forecast(search).datasets["forecast"][-1]["alpha"]
    1.0
    """
    rows = forecast_rows(unwrap(search).forecast(ALPHAS))
    return bind(forecast_spec().properties(height=HEIGHT), rows, theme=theme)


def forecast_rows(now: Forecast) -> Rows:
    """Return a point for each estimate, kept within the axis, and the α proved."""
    points = [
        {
            "alpha": alpha,
            "seconds": min(max(seconds, min(_TICKS)), max(_TICKS)),
            "time": wording.duration(seconds),
        }
        for alpha, _, seconds in now.points
    ]
    note = f"proved to α = {wording.at_least(now.certified_alpha)}"
    if not points and math.isnan(now.seconds(1.0)):
        note += "; no forecast beyond"
    return {"forecast": points, "proved": [{"from": 0, "alpha": now.certified_alpha, "note": note}]}


def forecast_spec() -> AnyChart:
    """Return the chart of the forecast for `forecast_rows`."""
    scale = alt.Scale(domain=[0, 1])
    alpha = alt.X("alpha:Q", scale=scale, axis=alt.Axis(title="Guarantee (α)", grid=False))
    labels = "".join(f"datum.value == {tick} ? '{label}' : " for tick, label in _TICKS.items())
    seconds = alt.Y(
        "seconds:Q",
        scale=alt.Scale(type="log", domain=[min(_TICKS), max(_TICKS)], nice=False),
        axis=alt.Axis(
            title="Time still needed",
            values=list(_TICKS),
            labelExpr=labels + "''",
            labelOverlap=False,
        ),
    )
    proved = source("proved")
    band = proved.mark_rect(color=GREEN, opacity=0.15).encode(x=alpha, x2="from:Q")
    note = proved.mark_text(style="muted", align="left", baseline="top").encode(
        x=alt.value(6), y=alt.value(6), text="note:N"
    )
    curve = (
        source("forecast")
        .mark_line(color=BLUE, strokeWidth=2, point=True)
        .encode(
            x=alpha,
            y=seconds,
            tooltip=[alt.Tooltip("alpha:Q", title="α"), alt.Tooltip("time:N", title="Needs")],
        )
    )
    return alt.layer(band, note, curve).properties(
        width=WIDTH, description="The time still needed to prove each α"
    )
