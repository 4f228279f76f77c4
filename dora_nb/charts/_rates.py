"""The picture of a finding: the target's rate, or its mean, down a small tree of a set's groups."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator
from typing import TYPE_CHECKING, Any

from dora_nb._api.facade import unwrap
from dora_nb._base.wording import counted, percent
from dora_nb._data.decoding import find_class
from dora_nb._finding.segments.tree import Branch, grow_tree
from dora_nb._sets.conditions import Condition
from dora_nb._text.brief import brief_level
from dora_nb._text.conditions import condition_words, value_words
from dora_nb.charts._altair import alt
from dora_nb.charts._display import AnyChart, Rows, bind
from dora_nb.charts._focus import MEAN, Focus, focus
from dora_nb.charts._labels import Label, label, label_marks, short_names, shortened, text_width
from dora_nb.charts._search_marks import source
from dora_nb.charts._theme import BLUE, GREY, Theme

if TYPE_CHECKING:
    from dora_nb._api.dependency import Dependency

_ROW, _INDENT, _BAR, _WIDEST = 22, 14, 150, 330
_VALUES_NAMED = 3
# A column's name may be cut to this many pixels, to leave room for the condition on it.
_SHORTEST_NAME = 110


def rates(dependency: Dependency, value: Any = None, *, theme: Theme = "light") -> AnyChart:
    """Chart how common a value of the target is, down a small tree of the set's groups.

    Groups that differ little are merged, so a weak column may not appear.

    Parameters
    ----------
    dependency
        The set, such as ``result.finding().dependency``.
    value
        A value of the target, or the name of one of its bins. By default the rarer of two values
        or the commonest of more; for numbers that were binned, their mean is drawn.
    theme
        ``"light"`` or ``"dark"``.

    Examples
    --------
    >>> import dora_nb as dora
    >>> boards = dora.datasets.tic_tac_toe()
    >>> found = dora.score(boards, "x_wins", ["centre", "top_left"])
    >>> chart = dora.charts.rates(found)
    >>> chart.datasets["rate_bars"][0]["rows"]
    958
    """
    table = unwrap(dependency).table
    followed = focus(table, None if value is None else find_class(table, value))
    return bind(rates_spec(), rates_rows(dependency, followed), theme=theme)


def rates_rows(dependency: Dependency, followed: Focus) -> Rows:
    """Return a bar and its labels for each branch, and the lines that join them."""
    is_rate = followed.code != MEAN
    root = grow_tree(unwrap(dependency).contingency, followed.values, is_rate=is_rate)
    lines = list(_outline(root, 0))
    means = [branch.mean for _, branch in lines]
    # The scale ends at the highest bar, so that a rare class fills it too.
    low, high = min(0.0, *means), max(0.0, *means)
    figures = list(map(percent, means)) if is_rate else _figures(means)
    columns = [column.label for column in unwrap(dependency).columns]
    indented = (depth * _INDENT + text_width(_words(branch)) for depth, branch in lines)
    left = -min(max(indented), _WIDEST) - 10
    figure_x = _BAR + 14 + max(map(text_width, figures))
    rows_x = figure_x + 14 + text_width(f"{root.rows:,} ")

    def at(mean: float) -> float:
        return round(_BAR * (mean - low) / (high - low or 1), 1)

    labels = [
        label(followed.name, 0, -10, bold=True, limit=rows_x - 34),
        label("rows", rows_x, -10, align="right", muted=True),
    ]
    bars, joints = [], []
    above: list[tuple[float, str]] = []
    for row, ((depth, branch), figure) in enumerate(zip(lines, figures, strict=True)):
        x, y, is_leaf = left + depth * _INDENT, (row + 0.5) * _ROW, not branch.children
        above[depth:] = [(y, _words(branch, None))]
        labels += [
            _branch_label(branch, columns, x, y),
            label(figure, figure_x, y, align="right", bold=is_leaf, muted=not is_leaf),
            label(f"{branch.rows:,}", rows_x, y, align="right", muted=True),
        ]
        path = " and ".join(condition for _, condition in above[1:]) or _words(branch)
        half = 7 if is_leaf else 2
        bar = {"x": at(0), "x2": at(branch.mean), "y": y - half, "y2": y + half, "leaf": is_leaf}
        told = {
            "where": shortened(path),
            "figure": figure,
            "mean": branch.mean,
            "rows": branch.rows,
        }
        bars.append(bar | told)
        if depth:
            joints.append({"x": x - 10, "x2": x - 10, "y": above[-2][0] + 8, "y2": y})
            joints.append({"x": x - 10, "x2": x - 3, "y": y, "y2": y})
    overall = {"x": at(root.mean), "x2": at(root.mean), "y": 2, "y2": len(lines) * _ROW}
    return {
        "rate_bars": bars,
        "rate_joints": joints,
        "rate_overall": [overall],
        "rate_labels": labels,
    }


def _words(branch: Branch, most_values: int | None = _VALUES_NAMED) -> str:
    if branch.condition is None:
        return "All rows"
    return condition_words(branch.condition, most_values)


def _branch_label(branch: Branch, columns: list[Hashable], x: float, y: float) -> Label:
    """Fit a branch's words between `x` and the bars. The name gives way before the condition."""
    words, room = _words(branch), -x - 6
    whole = shortened(_words(branch, None), 600)
    if branch.condition is None or text_width(words) <= room + 1:
        return label(words, x, y, limit=room) | ({} if words == whole else {"whole": whole})
    values = value_words(branch.condition, _VALUES_NAMED)
    if text_width(f" is {values}") > room - _SHORTEST_NAME:
        values = _fewest_words(branch.condition)
    name_room = max(room - text_width(f" is {values}") - 8, _SHORTEST_NAME)
    name = short_names(columns, name_room)[columns.index(branch.condition.column.label)]
    return label(f"{name} is {values}", x, y, limit=room) | {"whole": whole}


def _fewest_words(condition: Condition) -> str:
    """Word a range briefly. Of a set of labels, name only the commonest and count the others."""
    codes = condition.codes
    if condition.column.is_ordered:
        return brief_level(condition)
    if len(codes) < 2 or condition.takes_every_value:
        return value_words(condition, _VALUES_NAMED)
    first = value_words(Condition(condition.column, codes[:1]))
    or_missing = " or missing" if condition.or_missing else ""
    return f"{first} or {counted(len(codes) - 1, 'other')}{or_missing}"


def _outline(branch: Branch, depth: int) -> Iterator[tuple[int, Branch]]:
    yield depth, branch
    for child in branch.children:
        yield from _outline(child, depth + 1)


def _figures(means: list[float]) -> list[str]:
    """Write means with three digits of their spread."""
    spread = max(means) - min(means) or abs(means[0]) or 1.0
    decimals = 2 - math.floor(math.log10(spread))
    return [f"{round(mean, decimals):z,.{max(decimals, 0)}f}" for mean in means]


def rates_spec() -> alt.LayerChart:
    """Return the chart for `rates_rows`."""
    ends: dict[str, Any] = {
        key: alt.value(alt.ExprRef(f"datum.{key}")) for key in ("x", "x2", "y", "y2")
    }
    bars = (
        source("rate_bars")
        .mark_rect()
        .encode(
            **ends,
            color=alt.when("datum.leaf").then(alt.value(BLUE)).otherwise(alt.value(GREY)),
            tooltip=[
                alt.Tooltip("where:N", title="Where"),
                alt.Tooltip("figure:N", title="Target"),
                alt.Tooltip("rows:Q", title="Rows", format=","),
            ],
        )
    )
    return alt.LayerChart(
        layer=[
            source("rate_joints").mark_rule(color=GREY).encode(**ends),
            bars,
            source("rate_overall").mark_rule(strokeDash=[2, 3], opacity=0.6).encode(**ends),
            *label_marks("rate_labels"),
        ],
        width=_BAR,
        height=_ROW,
        description="The target's rate or mean in each branch of the set's groups",
    )
