"""A set's groups, a page at a time: as a heat map against the target, and as a rule."""

from __future__ import annotations

from itertools import accumulate
from typing import TYPE_CHECKING, Any

from dora_nb._api.facade import unwrap
from dora_nb._base.wording import counted, names, percent
from dora_nb._data.decoding import find_class
from dora_nb._stats.contingency import Contingency, default_class
from dora_nb._text.table_page import (
    Page,
    Sort,
    class_labels,
    group_values,
    level_names,
    page_of,
    remainder,
)
from dora_nb.charts._altair import alt
from dora_nb.charts._display import AnyChart, Rows, bind
from dora_nb.charts._labels import (
    Label,
    caption,
    headings,
    label,
    label_marks,
    shortened,
    text_width,
)
from dora_nb.charts._search_marks import source
from dora_nb.charts._theme import LOSS, ORANGE, SCORE, Theme

if TYPE_CHECKING:
    from dora_nb._api.dependency import Dependency

GROUPS = 20
CLASSES = 10
_ROW = 20
_CELL, _COMPACT_CELL = 36, 32
_VALUES_WIDTH = 280
_MOST_COLUMNS = 16
_BAR = 150


def contingency(
    dependency: Dependency,
    *,
    value: Any = None,
    sort: Sort | None = None,
    max_groups: int = GROUPS,
    max_classes: int = CLASSES,
    page: int = 0,
    theme: Theme = "light",
) -> AnyChart:
    """Chart the contingency table as a heat map, with each group's rate, lift and share.

    Parameters
    ----------
    dependency
        The set.
    value
        The target's value whose rate is meant: by default the rarer of two, or the commonest.
    sort, max_groups, max_classes, page
        As in `Dependency.table`.
    theme
        ``"light"`` or ``"dark"``.

    Examples
    --------
    >>> import dora_nb as dora
    >>> boards = dora.datasets.tic_tac_toe()
    >>> found = dora.score(boards, "x_wins", ["centre", "top_left"])
    >>> chart = dora.charts.contingency(found, sort="lift", max_groups=5)
    >>> chart.properties(title="Two squares").title
    'Two squares'
    """
    code = None if value is None else find_class(unwrap(dependency).table, value)
    rows = contingency_rows(
        dependency, sort=sort, max_groups=max_groups, max_classes=max_classes, page=page, code=code
    )
    return bind(contingency_spec(), rows, theme=theme)


def rule(
    dependency: Dependency,
    *,
    value: Any = None,
    sort: Sort | None = None,
    max_groups: int = GROUPS,
    page: int = 0,
    theme: Theme = "light",
) -> AnyChart:
    """Chart the rule: each group's most likely value, and the rows that follow and break it.

    Parameters
    ----------
    dependency
        The set.
    value
        The target's value by whose "rate" or "lift" to sort, as in `contingency`.
    sort, max_groups, page
        As in `Dependency.table`.
    theme
        ``"light"`` or ``"dark"``.

    Examples
    --------
    >>> import dora_nb as dora
    >>> boards = dora.datasets.tic_tac_toe()
    >>> found = dora.score(boards, "x_wins", ["centre", "top_left"])
    >>> chart = dora.charts.rule(found, sort="rows")
    >>> any("exceptions" in row["text"] for row in chart.datasets["rule_labels"])
    True
    """
    code = None if value is None else find_class(unwrap(dependency).table, value)
    rows = rule_rows(dependency, sort=sort, max_groups=max_groups, page=page, code=code)
    return bind(rule_spec(), rows, theme=theme)


def page_count(dependency: Dependency, max_groups: int = GROUPS) -> int:
    """Return how many pages the set's groups fill."""
    return -(-len(unwrap(dependency).contingency.sizes) // max_groups)


def contingency_rows(
    dependency: Dependency,
    *,
    sort: Sort | None = None,
    max_groups: int = GROUPS,
    max_classes: int = CLASSES,
    page: int = 0,
    code: int | None = None,
    compact: bool = False,
) -> Rows:
    """Return the cells, shares and labels of one page, with the rate of the class `code`.

    The explorer's table is `compact`: it is narrower, and its caption is not drawn, but returned as
    the data set "note".
    """
    table = unwrap(dependency).contingency
    code = default_class(table.class_sizes) if code is None else code
    shown = page_of(
        table, sort=sort, max_groups=max_groups, max_classes=max_classes, page=page, code=code
    )
    groups, classes = _group_names(table, shown), list(map(shortened, class_labels(table, shown)))
    places = zip(shown.cell_row.tolist(), shown.cell_column.tolist(), strict=True)
    counts = dict(zip(places, shown.cell_count.tolist(), strict=True))
    cells = [
        {
            "row": row,
            "column": column,
            "group": groups[row],
            "value": value,
            "count": (count := counts.get((row, column), 0)),
            "text": _compact(count) if count else "",
            "fraction": count / size,
        }
        for row, size in enumerate(shown.sizes.tolist())
        for column, value in enumerate(classes)
    ]
    # The folded row sums many groups, so a bar for it would flatten all the others.
    shares = [
        {"row": row, "group": groups[row], "share": share, "bar": share * (row < len(shown.groups))}
        for row, share in enumerate(shown.shares.tolist())
    ]

    labels, left = _value_labels(table, shown, -8)
    cell = _COMPACT_CELL if compact else _CELL
    centres = [(i + 0.5) * cell for i in range(len(classes))]
    heads, height = headings(
        classes, centres, [cell] * len(classes), whole=table.target.method != "none"
    )
    totals = len(classes) * cell + 42
    rate, lift, right = totals + 46, totals + 88, totals + 176
    labels += [
        *heads,
        label(names(dependency.target), 0, -height - 10, bold=True, limit=right),
        label("all", -12, _middle(len(groups)), align="right", muted=True),
    ]
    for text, end in ("rows", totals), ("rate", rate), ("lift", lift), ("share", right):
        labels.append(label(text, end, -10, align="right", muted=True))
    n, all_hits = int(shown.sizes.sum()), int(table.class_sizes[code])
    hits = table.counts(code)[shown.groups].tolist()
    if shown.other_groups:
        hits.append(all_hits - sum(hits))
    margin = [*shown.sizes.tolist(), n], [*hits, all_hits], [*shown.shares, dependency.score]
    for row, (size, own, share) in enumerate(zip(*margin, strict=True)):
        y, times = _middle(row), own * n / (size * all_hits)
        labels += [
            label(_compact(size), totals, y, align="right", muted=True),
            label(percent(own / size), rate, y, align="right", bold=True),
            label(f"{times:.{int(times < 100)}f}×", lift, y, align="right"),
            label(_signed(share), right, y, align="right", muted=True),
        ]
    for x, size in zip(centres, shown.class_sizes, strict=True):
        labels.append(label(_compact(size), x, _middle(len(groups)), align="center", muted=True))
    note = (
        f"The rate is how often it is {shortened(table.target.levels[code], 40)}; lift is that "
        "against the whole table. A group earns a share of the reliable score by being purer than "
        "chance would make it."
    )
    rows: Rows = {"table_cells": cells, "table_shares": shares, "table_labels": labels}
    if compact:
        return rows | {"note": [{"text": note}]}
    labels += caption(_paging(shown, page) + note, left, _middle(len(groups) + 1) + 4, right - left)
    return rows


def _row() -> alt.Y:
    return alt.Y("row:O", axis=None, scale=alt.Scale(paddingInner=0, paddingOuter=0))


def contingency_spec(*, compact: bool = False) -> alt.HConcatChart:
    """Return the chart for `contingency_rows`, with the same `compact`."""
    cell = _COMPACT_CELL if compact else _CELL
    x = alt.X("column:O", axis=None, scale=alt.Scale(paddingInner=0, paddingOuter=0))
    shade = alt.Scale(domain=[0, 1], range=[0.04, 0.8])
    group = alt.Tooltip("group:N", title="Group")
    cells = source("table_cells").encode(
        x=x,
        y=_row(),
        tooltip=[
            group,
            alt.Tooltip("value:N", title="Target"),
            alt.Tooltip("count:Q", title="Rows", format=","),
            alt.Tooltip("fraction:Q", title="Of the group", format=".1%"),
        ],
    )
    heat_map = alt.layer(
        cells.mark_rect(color=SCORE, width=cell - 1, height=_ROW - 1).encode(
            fillOpacity=alt.FillOpacity("fraction:Q", scale=shade, legend=None)
        ),
        cells.mark_text().encode(text="text:N"),
        *label_marks("table_labels"),
    ).properties(width=alt.Step(cell), height=alt.Step(_ROW))
    shares = (
        source("table_shares")
        .mark_bar(height=10)
        .encode(
            x=alt.X("bar:Q", axis=None, scale=alt.Scale(nice=False)),
            y=_row(),
            color=alt.when("datum.bar < 0").then(alt.value(LOSS)).otherwise(alt.value(SCORE)),
            tooltip=[group, alt.Tooltip("share:Q", title="Share of the score", format="+.5f")],
        )
        .properties(width=26, height=alt.Step(_ROW))
    )
    return alt.hconcat(heat_map, shares, spacing=140, bounds="flush").properties(
        description="Rows of each group by the target's value, and its share of the score"
    )


def rule_rows(
    dependency: Dependency,
    *,
    sort: Sort | None = None,
    max_groups: int = GROUPS,
    page: int = 0,
    code: int | None = None,
    compact: bool = False,
) -> Rows:
    """Return the bars and labels of one page of the rule. `compact` is as for the table."""
    table = unwrap(dependency).contingency
    shown = page_of(table, sort=sort, max_groups=max_groups, max_classes=1, page=page, code=code)
    predicted = list(map(shortened, level_names(table.target, table.predicted[shown.groups])))
    target = names(dependency.target)
    room = min(max(map(text_width, [*predicted, target])), 130)
    if table.target.method != "none":
        room = max(room, *map(text_width, predicted)) + 10
    labels, left = _value_labels(table, shown, -room - 30)
    labels += [
        label(target, -room - 8, -10, bold=True, limit=room + 4),
        label("support", _BAR + 52, -10, align="right", muted=True),
        label("confidence", _BAR + 122, -10, align="right", muted=True),
    ]
    hits = table.hits[shown.groups].tolist()
    if shown.other_groups:
        hits.append(int(table.hits.sum()) - sum(hits))
    bars: list[dict[str, Any]] = []
    lines = zip(_group_names(table, shown), shown.sizes.tolist(), hits, strict=True)
    for row, (group, size, right) in enumerate(lines):
        y = _middle(row)
        labels.append(label(_compact(size), _BAR + 52, y, align="right"))
        labels.append(label(_percent(right, size), _BAR + 122, y, align="right"))
        if row < len(predicted):
            labels.append(label("→", -room - 25, y, muted=True))
            labels.append(label(predicted[row], -room - 8, y, limit=room + 4))
            line = {"row": row, "group": group, "value": predicted[row]}
            bars.append(line | {"part": "follow the rule", "start": 0, "end": right, "rows": right})
            bars.append(
                line | {"part": "exceptions", "start": right, "end": size, "rows": size - right}
            )
    n, right = int(table.sizes.sum()), int(table.hits.sum())
    note = (
        f"The rule fits {_percent(right, n)} of these {n:,} rows (blue), with "
        f"{counted(n - right, 'exception')} (orange); always guessing the commonest value fits "
        f"{_percent(int(table.class_sizes.max()), n)}. Small groups fit by chance."
    )
    rows: Rows = {"rule_bars": bars, "rule_labels": labels}
    if compact:
        return rows | {"note": [{"text": note}]}
    labels += caption(_paging(shown, page) + note, left, _middle(len(hits)) + 4, _BAR + 122 - left)
    return rows


def rule_spec() -> alt.LayerChart:
    """Return the chart for `rule_rows`."""
    colours = alt.Scale(domain=["follow the rule", "exceptions"], range=[SCORE, ORANGE])
    bars = (
        source("rule_bars")
        .mark_bar(height=11)
        .encode(
            x=alt.X("start:Q", axis=None, scale=alt.Scale(nice=False)),
            x2="end:Q",
            y=_row(),
            color=alt.Color("part:N", scale=colours, legend=None),
            tooltip=[
                alt.Tooltip("group:N", title="Group"),
                alt.Tooltip("value:N", title="Most likely"),
                alt.Tooltip("part:N", title="Part"),
                alt.Tooltip("rows:Q", title="Rows", format=","),
            ],
        )
    )
    return alt.LayerChart(
        layer=[bars, *label_marks("rule_labels")],
        width=_BAR,
        height=alt.Step(_ROW),
        description="Each group's most likely value, with its support and confidence",
    )


def _value_labels(table: Contingency, shown: Page, right: float) -> tuple[list[Label], float]:
    """Lay out the groups' values, a column of text per column of the set, ending at `right`.

    Returns the labels and their left edge.
    """
    titles: list[object] = [column.label for column in table.columns] or [""]
    values = group_values(table, shown.groups) or [["all rows"]]
    if len(titles) > _MOST_COLUMNS:
        kept = _MOST_COLUMNS - 1
        titles[kept:] = [f"{len(titles) - kept} more columns"]
        values[kept:] = [["…"] * len(shown.groups)]
    widths = [max(max(map(text_width, column)) + 10, 22) for column in values]
    upright = [max(w, text_width(str(title)) + 8) for w, title in zip(widths, titles, strict=True)]
    if sum(upright) <= _VALUES_WIDTH:
        widths = upright
    cap = _VALUES_WIDTH  # Narrow the widest columns first. A bin's name is no use cut short.
    while cap > 116 and sum(min(width, cap) for width in widths) > _VALUES_WIDTH:
        cap -= 4
    binned = {place for place, column in enumerate(table.columns) if column.method != "none"}
    widths = [width if place in binned else min(width, cap) for place, width in enumerate(widths)]
    left = right - sum(widths)
    centres = [left + end - w / 2 for end, w in zip(accumulate(widths), widths, strict=True)]
    labels, _ = headings(titles, centres, widths, side=True)
    for column, x, width in zip(values, centres, widths, strict=True):
        labels += [
            label(value, x, _middle(row), align="center", limit=width - 4)
            for row, value in enumerate(column)
        ]
    for text in remainder(shown.other_groups, "group"):
        labels.append(label(text, right, _middle(len(shown.groups)), align="right", muted=True))
    return labels, left


def _group_names(table: Contingency, shown: Page) -> list[str]:
    """Return, for tooltips, each row's values with the names of their columns."""
    named = [
        [f"{shortened(column.label, 60)}: {shortened(value, 60)}" for value in values]
        for column, values in zip(table.columns, group_values(table, shown.groups), strict=True)
    ]
    groups = [shortened("; ".join(group)) for group in zip(*named, strict=True)] or ["all rows"]
    return groups + remainder(shown.other_groups, "group")


def _paging(shown: Page, page: int) -> str:
    if shown.pages == 1:
        return ""
    total = len(shown.groups) + shown.other_groups
    return f"{len(shown.groups)} of {total:,} groups (page {page + 1:,} of {shown.pages:,}). "


def _middle(row: int) -> float:
    return (row + 0.5) * _ROW


def _signed(share: float) -> str:
    return f"{share:+z.4f}".replace("-", "−")


def _percent(part: int, whole: int) -> str:
    """Round to whole per cent, but never up to 100."""
    return f"{min(round(100 * part / whole), 100 - (part < whole))} %"


def _compact(count: int) -> str:
    """Return a count in the five characters that a cell has room for."""
    if count < 10_000:
        return f"{count:,}"
    units = ((1e3, "k"), (1e6, "M"), (1e9, "B"), (1e12, "T"))
    return next(f"{count / unit:.3g}{letter}" for unit, letter in units if count < 999.5 * unit)
