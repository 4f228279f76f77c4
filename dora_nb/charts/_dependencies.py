"""The map of a table's dependencies: a row per determining set, a column per target."""

from __future__ import annotations

from collections import defaultdict
from typing import TYPE_CHECKING, Any

from dora_nb._api.facade import unwrap
from dora_nb._base.checks import whole
from dora_nb._dependencies.families import Bundle
from dora_nb._text.dependencies_text import DependenciesText, score_text
from dora_nb.charts._altair import alt
from dora_nb.charts._display import AnyChart, Rows, bind
from dora_nb.charts._labels import (
    LINE,
    caption,
    headings,
    label,
    label_marks,
    shortened,
    text_width,
)
from dora_nb.charts._search_marks import source
from dora_nb.charts._theme import GREY, SCORE, Theme

if TYPE_CHECKING:
    from dora_nb._api.dependencies import Dependencies

_WIDTH, _HEIGHT = 40, 22


def dependencies(found: Dependencies, *, max_sets: int = 30, theme: Theme = "light") -> AnyChart:
    """Chart what determines what, with each family as one row.

    Parameters
    ----------
    found
        The outcome of `dora_nb.dependencies`. What it prints apart is not drawn.
    max_sets
        The most rows to draw, and the most targets.
    theme
        ``"light"`` or ``"dark"``.

    Examples
    --------
    >>> import dora_nb as dora
    >>> import pandas as pd
    >>> towns = pd.DataFrame({"zip": [1, 2, 3] * 20, "town": ["A", "A", "B"] * 20})
    >>> chart = dora.charts.dependencies(dora.dependencies(towns, progress=False))
    >>> chart.properties(title="Towns").title
    'Towns'
    """
    return bind(dependencies_spec(), dependencies_rows(found, max_sets=max_sets), theme=theme)


def dependencies_rows(found: Dependencies, *, max_sets: int = 30) -> Rows:
    """Return the cells and labels for the first lines of the listing."""
    most, catalogue = whole("max_sets", max_sets, 1), unwrap(found)
    digest, by_source = DependenciesText(catalogue), defaultdict(list)
    for bundle in catalogue.outline[0]:
        by_source[tuple(bundle.members()[0])].append(bundle)
    rows = list(by_source.values())[:most]
    bundles = [bundle for row in rows for bundle in row]
    targets = list(dict.fromkeys(c for bundle in bundles for c in bundle.members()[1]))[:most]
    names = catalogue.labels(targets)
    sources = [shortened(digest.sources(row[0])) for row in rows]

    room = min(max(map(text_width, sources), default=0), 300)
    centres = [(place + 0.5) * _WIDTH for place in range(len(targets))]
    labels = headings(names, centres, [_WIDTH - 2] * len(targets))[0]
    cells: list[dict[str, Any]] = []
    for row, text in enumerate(sources):
        y, held = (row + 0.5) * _HEIGHT, _by_target(rows[row])
        labels.append(label(text, -8, y, align="right", limit=room + 4))
        for place, target in enumerate(targets):
            count, score, partly = held.get(target, (0, 0.0, False))
            facts = {"target": shortened(names[place]), "count": count, "score": score}
            cells.append({"row": row, "column": place, "set": text, "partly": partly} | facts)
            if count:
                figure = score_text(score) + ("*" if partly else "")
                labels.append(label(figure, centres[place], y, align="center"))

    notes = ["A row determines its blue columns, with at least the score shown."] if rows else []
    if any(cell["partly"] for cell in cells):
        notes.append("* Not with every member of the row's families.")
    shown = {family for bundle in bundles for family in bundle.sources}
    notes += [shortened(digest.family(each)) for each in catalogue.families if each in shown]
    if hidden := len(found) - sum(cell["count"] for cell in cells):
        notes.append(f"Not drawn: {hidden:,} of {len(found):,} dependencies; see the listing.")
    if not rows or not found.done:
        notes.append(found.summary)
    top, width = len(rows) * _HEIGHT + 16, max(420, room + len(targets) * _WIDTH + 50)
    for note in notes:
        labels += (lines := caption(note, -room - 8, top, width))
        top += len(lines) * LINE
    return {"dependency_cells": cells, "dependency_labels": labels}


def _by_target(row: list[Bundle]) -> dict[int, tuple[int, float, bool]]:
    """Give each target its number of dependencies, their lowest score, and whether any lack."""
    held = {}
    for bundle in row:
        targets = bundle.members()[1]
        for target in targets:
            scores = [arrow.score for arrow in bundle.arrows if arrow.target == target]
            held[target] = len(scores), min(scores), len(scores) * len(targets) < bundle.possible
    return held


def dependencies_spec() -> AnyChart:
    """Return the chart for `dependencies_rows`."""
    bands = alt.Scale(paddingInner=0, paddingOuter=0)
    cells = source("dependency_cells").encode(
        x=alt.X("column:O", axis=None, scale=bands), y=alt.Y("row:O", axis=None, scale=bands)
    )
    size: dict[str, Any] = {"width": _WIDTH - 2, "height": _HEIGHT - 2}
    tooltip = [
        alt.Tooltip("set:N", title="Set"),
        alt.Tooltip("target:N", title="Determines"),
        alt.Tooltip("count:Q", title="Dependencies"),
        alt.Tooltip("score:Q", title="Lowest score", format=".4f"),
    ]
    shades = alt.Scale(zero=False, range=[0.3, 0.65])
    held = cells.transform_filter("datum.count > 0").mark_rect(color=SCORE, **size)
    chart: AnyChart = alt.layer(
        cells.transform_filter("datum.count == 0").mark_rect(color=GREY, opacity=0.1, **size),
        held.encode(alt.FillOpacity("score:Q", scale=shades, legend=None), tooltip=tooltip),
        *label_marks("dependency_labels"),
    ).properties(
        width=alt.Step(_WIDTH),
        height=alt.Step(_HEIGHT),
        description="For each set of columns, the columns that it determines and the score",
    )
    return chart
