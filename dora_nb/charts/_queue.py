"""The frontier of a search: its nodes by bound and depth, open against parked."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dora_nb._api.facade import unwrap
from dora_nb.charts._altair import alt
from dora_nb.charts._display import AnyChart, Rows, bind
from dora_nb.charts._search_marks import (
    HEIGHT,
    QUEUE_WORDS,
    WIDTH,
    fate_colour,
    fate_shape,
    set_name,
    source,
)
from dora_nb.charts._theme import VERMILION, Theme

if TYPE_CHECKING:
    from dora_nb._api.search import Search

MOST_CELLS = 120
MOST_NODES = 8


def queue(search: Search, *, theme: Theme = "light") -> AnyChart:
    """Chart the nodes that wait to be expanded, by their bound and their number of columns.

    A mark's area is its number of nodes. Diamonds are the nodes with the highest bounds.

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
    >>> result = search.run(max_expansions=1)
    >>> chart = dora.charts.queue(search)
    >>> {node["depth"] for node in chart.datasets["queue_nodes"]}
    {1}
    """
    return bind(queue_spec().properties(height=HEIGHT), queue_rows(search), theme=theme)


def queue_rows(search: Search) -> Rows:
    """Return the counts of nodes, the highest nodes, and the scores that they are held against."""
    view, snapshot = unwrap(search).queue(), unwrap(search).snapshot()
    kth, highest = snapshot.kth_score, snapshot.highest_bound
    cells = [
        (cell.depth, max(cell.low, kth), min(cell.high, highest), fate, count)
        for cell in view.cells
        for fate, count in (("open", cell.open), ("parked", cell.parked))
        if count
    ]
    nodes = [
        {
            "set": list(node.columns),
            "name": set_name(unwrap(search).table.labels(node.columns)),
            "depth": len(node.columns),
            "bound": node.bound,
            "fate": "parked" if node.parked else "open",
        }
        for node in view.top[:MOST_NODES]
    ]
    rules = [{"at": kth, "name": "k-th best", "align": "right", "sampled": view.sampled}]
    if snapshot.alpha < 1 and kth > 0:
        rules.append({"at": min(kth / snapshot.alpha, 1.0), "name": "goal", "align": "left"})
    return {"queue_cells": _coarsened(cells), "queue_nodes": nodes, "queue_rules": rules}


def _coarsened(cells: list[tuple[int, float, float, str, int]]) -> list[dict[str, object]]:
    """Merge neighbouring bounds, and in a deep search neighbouring depths, until few are left."""
    step, levels = 1e-3, 1
    while True:
        merged: dict[tuple[int, int, str], tuple[float, int]] = {}
        for depth, low, high, fate, count in cells:
            middle = (low + high) / 2
            key = depth // levels * levels, int(middle / step), fate
            weight, nodes = merged.get(key, (0.0, 0))
            merged[key] = weight + middle * count, nodes + count
        if len(merged) <= MOST_CELLS:
            return [
                {"depth": depth, "bound": round(weight / nodes, 4), "fate": fate, "nodes": nodes}
                for (depth, _, fate), (weight, nodes) in merged.items()
            ]
        step, levels = (step * 2, levels) if step < 0.1 else (step, levels * 2)


def queue_spec(*, compact: bool = False) -> AnyChart:
    """Return the chart for `queue_rows`. The explorer's is `compact`, and has no legend."""
    axis = alt.Axis(
        title="Ceiling (bound)", format=".3~%", tickCount=4, labelSeparation=12, grid=False
    )
    scale = alt.Scale(zero=False, nice=False, padding=30)
    bound = alt.X("bound:Q", axis=axis, scale=scale)
    depth = alt.Y("depth:O").axis(title="Columns", grid=True, labelOverlap=True, minExtent=34)
    colour = fate_colour(["open", "parked"], offset=18, labelExpr=QUEUE_WORDS)
    shape = fate_shape(["open", "parked"], offset=18, labelExpr=QUEUE_WORDS)
    cells = (
        source("queue_cells")
        .mark_point(filled=True, opacity=0.75)
        .encode(
            x=bound,
            y=depth,
            size=alt.Size(
                "nodes:Q",
                scale=alt.Scale(domain={"unionWith": [0, 12]}, range=[10, 230]),
                legend=None,
            ),
            color=colour.legend(None) if compact else colour,
            shape=shape.legend(None) if compact else shape,
            tooltip=[
                alt.Tooltip("nodes:Q", title="Nodes", format=","),
                alt.Tooltip("fate:N", title="State"),
                alt.Tooltip("bound:Q", title="Bound about", format=".2f"),
            ],
        )
    )
    nodes = (
        source("queue_nodes")
        .mark_point(
            shape="diamond", size=110, color=VERMILION, opacity=1, strokeWidth=1.5, cursor="pointer"
        )
        .encode(
            x=bound,
            y=depth,
            tooltip=[
                alt.Tooltip("name:N", title="Columns"),
                alt.Tooltip("bound:Q", title="Bound", format=".4f"),
                alt.Tooltip("fate:N", title="State"),
            ],
        )
    )
    rules = source("queue_rules").encode(x=alt.X("at:Q", axis=axis, scale=scale))
    # The names face away from each other, since the rules may be close.
    names = rules.mark_text(style="muted", align=alt.ExprRef("datum.align"), dy=-7).encode(
        y=alt.value(0), text="name:N"
    )
    return alt.layer(
        rules.mark_rule(strokeDash=[3, 3]), names, cells, nodes.properties(name="highest")
    ).properties(width=WIDTH, height=60, description="The nodes in the queue, by bound and depth")
