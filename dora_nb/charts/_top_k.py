"""The best sets as ranked bars, beside a matrix of the columns they hold."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from dora_nb._api.facade import unwrap
from dora_nb._search.records import ColumnSet
from dora_nb._sets.padding import pads
from dora_nb.charts._altair import alt
from dora_nb.charts._display import AnyChart, Rows, bind
from dora_nb.charts._labels import clipped, short_names, shortened
from dora_nb.charts._search_marks import brief_name, legend, set_name, source
from dora_nb.charts._theme import CHANCE, SCORE, SKY, Theme

if TYPE_CHECKING:
    from dora_nb._api.dependency import Dependency

MOST_SETS = 100
MOST_COLUMNS = 14
_ROW, _WIDTH = 32, 600
_COLUMN, _NAME_WIDTH = 18, 112
# In the explorer: the height of a row, and the widths of a bar and of its figure.
_COMPACT_ROW, _COMPACT_BAR, _COMPACT_FIGURE = 15, 56, 52
# The room for the slanted names. It is always kept, so that the rows stay in place.
_COMPACT_HEAD = 84
_RELIABLE = "reliable score"
_CHANCE = "expected by chance"
_DESCRIPTION = "The best sets of columns, ranked by reliable score"


def top_k(result: Sequence[Dependency], *, theme: Theme = "light") -> AnyChart:
    """Chart the best sets: each one's reliable score, its part owed to chance, and its columns.

    A set that holds a better one is drawn pale and says which one it pads. Each set names its
    strongest column first.

    Parameters
    ----------
    result
        A `Result`, or any dependencies on one table, best first. The first 100 are drawn.
    theme
        ``"light"`` or ``"dark"``.

    Examples
    --------
    >>> import dora_nb as dora
    >>> boards = dora.datasets.tic_tac_toe()
    >>> result = dora.discover(boards, "x_wins", k=3, max_size=2, progress=False)
    >>> chart = dora.charts.top_k(result)
    >>> [row["rank"] for row in chart.datasets["top_sets"]]
    [1, 2, 3]
    """
    return bind(top_k_spec(), top_k_rows(result), theme=theme)


def top_k_rows(
    result: Sequence[Dependency], order: Callable[[ColumnSet], ColumnSet] | None = None
) -> Rows:
    """Return a row for each set, for each part of its bar, and for each dot of the matrix.

    `order` puts a set's columns strongest first. The explorer has no time to compute that here.
    """
    best = list(result)[:MOST_SETS]
    contained = pads(unwrap(dependency).numbers for dependency in best)
    sets, bars, orders = [], [], []
    for rank, (dependency, index) in enumerate(zip(best, contained, strict=True), 1):
        padded = None if index is None else index + 1
        scored = unwrap(dependency)
        orders.append(order(scored.numbers) if order else scored.strongest_first)
        labels = scored.table.labels(orders[-1])
        room = (_WIDTH - (105 if padded else 30)) * 11 / 12
        sets.append(
            {
                "rank": rank,
                "set": list(scored.numbers),
                "name": set_name(labels),
                "brief": clipped(brief_name(labels), room),
                "score": dependency.score,
                "chance": dependency.chance,
                "raw": dependency.raw,
                "pads": padded,
            }
        )
        split = max(dependency.score, 0.0)
        for part, start, end in (_RELIABLE, 0.0, split), (_CHANCE, split, dependency.raw):
            bars.append({"rank": rank, "part": part, "start": start, "end": end, "pads": padded})
    return {"top_sets": sets, "top_bars": bars, **_matrix_rows(best, orders)}


def _matrix_rows(best: Sequence[Dependency], orders: list[ColumnSet]) -> Rows:
    """Order the columns by how often they recur, and fold the rarest into a last one."""
    names = {
        n: str(label) for d in best for n, label in zip(unwrap(d).numbers, d.columns, strict=True)
    }
    counts = Counter(number for numbers in orders for number in numbers)
    shown = counts.most_common(MOST_COLUMNS if len(counts) <= MOST_COLUMNS else MOST_COLUMNS - 1)
    places = {number: place for place, (number, _) in enumerate(shown)}
    brief = short_names((names[number] for number, _ in shown), _NAME_WIDTH)
    columns: list[dict[str, Any]] = [
        {"place": place, "name": shortened(names[number]), "brief": brief[place], "sets": count}
        for place, (number, count) in enumerate(shown)
    ]
    dots = []
    for rank, dependency in enumerate(best, 1):
        held = {places.get(number, len(shown)) for number in unwrap(dependency).numbers}
        dots += [{"rank": rank, "place": p, "folded": p == len(shown)} for p in sorted(held)]
    if rest := len(counts) - len(shown):
        holders = sum(dot["folded"] for dot in dots)
        name = f"{rest} others"
        columns.append({"place": len(shown), "name": name, "brief": name, "sets": holders})
    return {"top_columns": columns, "top_dots": dots}


def _rank() -> alt.Y:
    return alt.Y("rank:O", axis=None, scale=alt.Scale(paddingInner=0, paddingOuter=0))


def _row_covers() -> alt.Chart:
    """Return a clear rectangle over each set, which takes the tooltip and the click for its row."""
    covers: alt.Chart = (
        source("top_sets")
        .mark_rect(opacity=0)
        .encode(
            y=_rank(),
            tooltip=[
                alt.Tooltip("name:N", title="Columns"),
                alt.Tooltip("score:Q", title="Reliable score", format=".4f"),
                alt.Tooltip("chance:Q", title="Expected by chance", format=".4f"),
                alt.Tooltip("raw:Q", title="Raw score", format=".4f"),
            ],
        )
    )
    return covers


def top_k_spec() -> alt.HConcatChart:
    """Return the chart for `top_k_rows`."""
    rank, covers, height = _rank(), _row_covers(), alt.Step(_ROW)
    bars = alt.layer(*_bars(rank), covers).properties(width=_WIDTH, height=height)
    matrix = alt.layer(*_matrix(rank, angle=305), covers)
    return alt.hconcat(
        bars, matrix.properties(width=alt.Step(_COLUMN), height=height), spacing=0
    ).properties(description=_DESCRIPTION)


def compact_top_k_spec() -> alt.HConcatChart:
    """Return the explorer's chart for `top_k_rows`: the matrix names the sets, on one line each.

    The page marks the chosen set by putting its `rank` in the data set "top_chosen". The scores
    come first, so that they neither move nor leave the box when the matrix grows.
    """
    rank, height = _rank(), alt.Step(_COMPACT_ROW)
    covers = _row_covers().mark_rect(opacity=0, cursor="pointer")
    chosen = source("top_chosen").mark_rect(color=SKY, opacity=0.3).encode(y=rank)
    pale = alt.when("datum.pads").then(alt.value(0.45)).otherwise(alt.value(1))
    scale = alt.Scale(nice=False, range=[_COMPACT_FIGURE, _COMPACT_FIGURE + _COMPACT_BAR])
    colours = alt.Scale(domain=[_RELIABLE, _CHANCE], range=[SCORE, CHANCE])
    bars = (
        source("top_bars")
        .mark_bar(height=8)
        .encode(
            x=alt.X("start:Q", scale=scale, axis=None),
            x2="end:Q",
            y=rank,
            color=alt.Color("part:N", scale=colours, legend=None),
            opacity=pale,
        )
    )
    width = _COMPACT_FIGURE + _COMPACT_BAR + 6
    figures = (
        source("top_sets")
        .mark_text(align="right")
        .encode(x=alt.value(_COMPACT_FIGURE - 5), y=rank, text=alt.Text("score:Q", format=".2%"))
    )
    head = source("top_sets").mark_rule(opacity=0).encode(y=alt.value(-_COMPACT_HEAD))
    matrix = alt.layer(chosen, *_matrix(rank, angle=315), covers.properties(name="listed"))
    return alt.hconcat(
        alt.layer(head, chosen, bars, figures, covers).properties(width=width, height=height),
        matrix.properties(width=alt.Step(_COMPACT_ROW + 2), height=height),
        spacing=0,
        bounds="flush",
    ).properties(description=_DESCRIPTION)


def _bars(rank: alt.Y) -> list[alt.Chart]:
    axis = alt.Axis(
        orient="top",
        grid=False,
        domain=False,
        labelOverlap=True,
        tickCount=5,
        title="Share of the target explained",
        titleAnchor="start",
    )
    scale = alt.Scale(domain=[0, 1], nice=False, range=[22, _WIDTH - 66])
    colours = alt.Scale(domain=[_RELIABLE, _CHANCE], range=[SCORE, CHANCE])
    bars = (
        source("top_bars")
        .mark_bar(height=8, yOffset=8)
        .encode(
            x=alt.X("start:Q", scale=scale, axis=axis),
            x2="end:Q",
            y=rank,
            color=alt.Color("part:N", scale=colours, legend=legend(orient="bottom")),
            opacity=alt.when("datum.pads").then(alt.value(0.45)).otherwise(alt.value(1)),
        )
    )
    sets = source("top_sets").encode(y=rank)
    end = alt.value(_WIDTH - 10)
    return [
        bars,
        sets.mark_text(style="muted", align="right", dy=-6).encode(x=alt.value(16), text="rank:O"),
        sets.mark_text(align="left", dy=-6, fontSize=12).encode(x=alt.value(22), text="brief:N"),
        sets.mark_text(align="right", dy=8, fontSize=12, fontWeight=600).encode(
            x=end, text=alt.Text("score:Q", format=".4f")
        ),
        sets.transform_calculate(note="datum.pads ? 'pads no. ' + datum.pads : ''")
        .mark_text(style="muted", align="right", dy=-6, fontStyle="italic")
        .encode(x=end, text="note:N"),
    ]


def _matrix(rank: alt.Y, *, angle: int) -> list[alt.Chart]:
    place = alt.X("place:O", axis=None, scale=alt.Scale(type="band", paddingInner=0))
    columns = source("top_columns").encode(
        x=place,
        tooltip=[alt.Tooltip("name:N", title="Column"), alt.Tooltip("sets:Q", title="In sets")],
    )
    dots = source("top_dots").encode(y=rank)
    return [
        columns.mark_rule(color=CHANCE, opacity=0.3),
        columns.mark_text(angle=angle, align="left", dx=5, dy=-2).encode(
            y=alt.value(0), text="brief:N"
        ),
        dots.mark_point(size=75, stroke=SCORE, fill=SCORE, strokeWidth=1.5, opacity=1).encode(
            x=place,
            fillOpacity=alt.when("datum.folded").then(alt.value(0)).otherwise(alt.value(1)),
        ),
    ]
