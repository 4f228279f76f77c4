"""The best score of each size of set, as a curve."""

from __future__ import annotations

from collections.abc import Sequence

from dora_nb._data import CodedTable
from dora_nb._sets.sizes import SizedSet
from dora_nb.charts._altair import alt
from dora_nb.charts._display import AnyChart, Rows
from dora_nb.charts._search_marks import WIDTH, legend, set_name, source
from dora_nb.charts._theme import SCORE

_PROOFS = ["proved", "so far"]


def sizes_rows(table: CodedTable, found: Sequence[SizedSet]) -> Rows:
    """Return a point for each size."""
    points = [
        {
            "size": each.size,
            "set": list(each.best.columns),
            "name": set_name(table.labels(each.best.columns)),
            "score": each.best.score,
            "proof": "proved" if each.proved else "so far",
        }
        for each in found
    ]
    return {"sizes": points}


def sizes_spec() -> AnyChart:
    """Return the chart for `sizes_rows`."""
    points = source("sizes").encode(
        x=alt.X("size:O").axis(title="columns", titlePadding=0, labelAngle=0, labelOverlap=True),
        y=alt.Y("score:Q").axis(title=None, format=".0%", tickCount=3),
    )
    fills = alt.Scale(domain=_PROOFS, range=[SCORE, "transparent"])
    dots = points.mark_point(size=80, stroke=SCORE, opacity=1, cursor="pointer").encode(
        fill=alt.Fill("proof:N", scale=fills, legend=legend(columnPadding=6, offset=10)),
        tooltip=[
            alt.Tooltip("name:N", title="Columns"),
            alt.Tooltip("score:Q", title="Reliable score", format=".4f"),
            alt.Tooltip("proof:N", title="Best of its size"),
        ],
    )
    return alt.layer(
        points.mark_line(color=SCORE, strokeWidth=1, opacity=0.5), dots.properties(name="sized")
    ).properties(width=WIDTH, height=190, description="The best score for each number of columns")
