"""How one column acts: the target at each of its levels, as observed and as adjusted."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from dora_nb._base.arrays import Floats
from dora_nb._base.errors import DoraError
from dora_nb._base.wording import counted, joined, percent
from dora_nb._data.decoding import find_class
from dora_nb._data.derived import Derived
from dora_nb._finding.drivers.effects import EffectProfile, Effects
from dora_nb._finding.finding import FindingData
from dora_nb._text import figures
from dora_nb._text.conditions import condition_words
from dora_nb._text.finding_frames import level_name
from dora_nb._text.quantity import Quantity
from dora_nb.charts._altair import alt
from dora_nb.charts._display import AnyChart, Rows, bind
from dora_nb.charts._drivers import finding_data
from dora_nb.charts._focus import MEAN, focus_name
from dora_nb.charts._labels import (
    LINE,
    caption,
    in_lines,
    label,
    label_marks,
    short_names,
    shortened,
    text_width,
)
from dora_nb.charts._search_marks import source
from dora_nb.charts._theme import BLUE, GREY, Theme

if TYPE_CHECKING:
    from dora_nb._api.finding import Finding

_ROW, _PLOT, _LONGEST_NAME = 19, 190, 160
# The room between two values of the target: for an axis and the next heading.
_BETWEEN = 60
_MOST_LEVELS, _MOST_CLASSES, _MOST_GROUPS = 13, 4, 8


def effects(
    finding: Finding,
    column: Hashable,
    value: Any = None,
    *,
    by: Hashable | None = None,
    part: str | None = None,
    theme: Theme = "light",
) -> AnyChart:
    """Chart the target's rate, or its mean, at each value or range of a column.

    A ring is the observed figure. A dot is the adjusted one, with the other drivers held equal,
    and its line is the 95 % interval. Of many labels, the 13 commonest are drawn.

    Parameters
    ----------
    finding
        The outcome of `explain` or `Result.finding`.
    column
        A driver, or any other input.
    value
        For a target of classes, the one to follow. By default the rarer of two or, of more, the
        four that the column moves most.
    by
        Another input, within each of whose values or ranges the column is drawn. Of many, the eight
        commonest are. Only one value of the target is then followed.
    part : {"weekday", "month", "hour"}, optional
        For a date: draw it by that part of it.
    theme
        ``"light"`` or ``"dark"``.

    Examples
    --------
    >>> import dora_nb as dora
    >>> finding = dora.explain(dora.datasets.tic_tac_toe(), "x_wins")
    >>> chart = dora.charts.effects(finding, "centre")
    >>> [(each["level"], each["rows"]) for each in chart.datasets["effect_levels"]]
    [('o', 340), ('b', 160), ('x', 458)]
    """
    found = finding_data(finding)
    number, by_number = found.numbers_of(column, by, part)
    if value is None:
        codes = found.effects(number).most_moved()[:_MOST_CLASSES]
    elif has_classes(found):
        codes = [find_class(found.table, value)]
    else:
        target, name = joined(found.table.target_labels), Quantity(found.table, None).name
        what = (
            "holds numbers, so effects are on its mean"
            if found.table.measures.outcomes is None
            else f"has effects on {name}"
        )
        raise DoraError(f"{target} {what}. Give no value.")
    return bind(effects_spec(), effects_rows(found, number, codes, by_number), theme=theme)


def has_classes(found: FindingData) -> bool:
    """Tell whether effects are on the rate of a class, and not on the target's mean."""
    return found.drivers.data.target.classes is not None


def followed_code(found: FindingData, number: int, shown: int | None) -> int | None:
    """Return the one class to draw: `shown` if that is one. None stands for the mean."""
    if has_classes(found) and shown is not None and shown != MEAN:
        return shown
    return found.effects(number).most_moved()[0]


class _Block(NamedTuple):
    """A column's levels below one heading."""

    heading: str
    acting: Effects
    profile: EffectProfile


def effects_rows(
    found: FindingData, number: int, codes: Sequence[int | None], by: int | None = None
) -> Rows:
    """Return a block of levels for each class in `codes`, or for None one of means.

    With `by`, there is a block for each of that column's levels instead, of the first class.
    """
    table, by_class = found.table, codes[0] is not None
    acting, column = (
        found.effects(number, by_class=by_class),
        shortened(found.names([number])[0], 200),
    )
    blocks = [_Block(f"{_name(found, c)}, by {column}", acting, acting.profile(c)) for c in codes]
    levels, hidden = _shown_levels(acting, blocks[0].profile), ""
    if len(codes) > 1 and (count := table.target.arity - len(codes)):
        hidden = f"Not shown: {counted(count, 'more value')} of the target."
    if by is not None:
        groups = found.effects_by(number, by, by_class=by_class)
        commonest = sorted(groups, key=lambda group: -groups[group].sizes.sum())[:_MOST_GROUPS]
        blocks = [
            _Block(
                f"{column}, where {shortened(condition_words(group))}", each, each.profile(codes[0])
            )
            for group, each in groups.items()
            if group in commonest
        ]
        hidden = f"Drawn: {_name(found, codes[0])}."
        if count := len(groups) - len(blocks):
            hidden += f" Not shown: {counted(count, 'smaller group')}."
    layout = _Layout(blocks, levels, is_rate=Quantity(table, codes[0]).is_share)
    for block in blocks:
        layout.add_block(block)
    layout.add_caption(f"{_note(found, blocks, levels)} {hidden}".strip())
    return layout.rows


def _name(found: FindingData, code: int | None) -> str:
    if found.table.measures.outcomes is not None:
        return shortened(Quantity(found.table, None).name.removeprefix("the "), 120)
    return focus_name(found.table, MEAN if code is None else code)


def _shown_levels(acting: Effects, profile: EffectProfile) -> list[int]:
    """Return all levels if they have an order, and else the commonest, the highest first."""
    column = acting.levels[0].column
    if column.is_ordered or (isinstance(column.label, Derived) and column.label.part):
        return list(range(len(acting.levels)))
    commonest = np.argsort(-acting.sizes, kind="stable")[:_MOST_LEVELS].tolist()
    heights = np.where(np.isnan(profile.adjusted), profile.observed, profile.adjusted)
    return sorted(commonest, key=lambda level: -heights[level])


def _note(found: FindingData, blocks: Sequence[_Block], levels: list[int]) -> str:
    acting = blocks[0].acting
    adjusted = np.array([block.profile.adjusted[levels] for block in blocks])
    low = np.array([block.profile.low[levels] for block in blocks])
    if any(other != acting.number for other in found.drivers.told.model_for(acting.number).columns):
        sentences = ["Adjusted: the model's other columns held equal."]
    else:
        sentences = ["Adjusted: as the model has it, which holds no other column."]
    if np.isfinite(low).any():
        sentences.append("Line: its 95% interval.")
    else:
        sentences.append("These rows allow no interval.")
    if acting.tie is not None:
        other = shortened(found.names([acting.tie.number])[0], 60)
        sentences.append(f"Dash: no rows bear it out, as it cannot be told apart from {other}.")
    elif np.isnan(adjusted).any():
        sentences.append("Dash: too few rows.")
    if acting.number not in found.drivers.supports:
        sentences.append("This column is not a driver.")
    if hidden := len(acting.sizes) - len(levels):
        sentences.append(f"Not shown: {counted(hidden, 'other value')}.")
    return " ".join(sentences)


class _Layout:
    """Places blocks one below the other, in pixels. All have the same levels and the same scale."""

    def __init__(self, blocks: Sequence[_Block], levels: list[int], *, is_rate: bool) -> None:
        self._levels, self._is_rate, self._top = levels, is_rate, 0.0
        self._names = [level_name(blocks[0].acting.levels[level]) for level in levels]
        self._short_names = short_names(self._names, _LONGEST_NAME)
        self._left = -max(map(text_width, self._short_names)) - 14
        drawn = np.array([[each[levels] for each in block.profile[1:]] for block in blocks])
        drawn = drawn[np.isfinite(drawn)]
        self._low = 0.0 if self._is_rate else float(drawn.min())
        self._high = float(drawn.max())
        # Where the three columns of figures end.
        width = max(*map(text_width, self._written(drawn)), text_width("observed") + 12) + 8
        self._edges = [_PLOT + 6 + width, _PLOT + 6 + 2 * width]
        most_rows = max(block.acting.sizes.max() for block in blocks)
        self._edges.append(self._edges[1] + text_width(f"{most_rows:,}".rjust(4)) + 12)
        self.rows: Rows = {f"effect_{name}": [] for name in ("levels", "keys", "axes", "labels")}

    def add_block(self, block: _Block) -> None:
        """Add a heading, a line for each level, and an axis."""
        heading, acting, profile = block
        labels = self.rows["effect_labels"]
        for row, line in enumerate(lines := in_lines(heading, self._edges[-1] - self._left)):
            labels.append(label(line, self._left, self._top - 26 + row * LINE, bold=True))
        top = self._top = self._top + (len(lines) - 1) * LINE
        for title, edge in zip(("observed", "adjusted", "rows"), self._edges, strict=True):
            labels.append(label(title, edge, top - 10, align="right", muted=True))
        observed_x, adjusted_x = (edge - text_width("observed") - 6 for edge in self._edges[:2])
        self.rows["effect_keys"].append({"ring": observed_x, "dot": adjusted_x + 2, "y": top - 10})

        # Written together, so that all have the same decimals.
        values = np.array([each[self._levels] for each in profile[1:]])
        texts = np.reshape(self._written(values.ravel()), values.shape)
        for row, level in enumerate(self._levels):
            size = int(acting.sizes[level])
            self._add_level(row, size, values[:, row], texts[:, row].tolist())

        bottom = top + len(self._levels) * _ROW + 2
        self.rows["effect_axes"].append({"y": bottom})
        low, high = self._written(np.array([self._low, self._high]))
        labels.append(label(low, 0, bottom + 9, muted=True))
        labels.append(label(high, _PLOT, bottom + 9, align="right", muted=True))
        self._top = bottom + _BETWEEN

    def add_caption(self, text: str) -> None:
        y, width = self._top - _BETWEEN + 26, self._edges[-1] - self._left
        self.rows["effect_labels"] += caption(text, self._left, y, width)

    def _add_level(self, row: int, size: int, values: Floats, texts: Sequence[str]) -> None:
        y, name = self._top + (row + 0.5) * _ROW, shortened(self._names[row])
        observed, adjusted, low, high = (v if math.isfinite(v) else None for v in values.tolist())
        self.rows["effect_levels"].append(
            {
                "level": name,
                "rows": size,
                "observed": observed,
                "adjusted": adjusted,
                "interval": "none" if None in (low, high) else f"{texts[2]} to {texts[3]}",
                "ring": self._x(observed),
                "dot": self._x(adjusted),
                "start": self._x(low),
                "end": self._x(high),
                "y": y,
            }
        )
        self.rows["effect_labels"] += [
            label(self._short_names[row], -12, y, align="right") | {"whole": name},
            label(texts[0], self._edges[0], y, align="right"),
            label(texts[1], self._edges[1], y, align="right", bold=True),
            label(f"{size:,}", self._edges[2], y, align="right", muted=True),
        ]

    def _x(self, value: float | None) -> float | None:
        if value is None:
            return None
        span = self._high / 2 - self._low / 2  # Halves, whose differences cannot overflow.
        return round(_PLOT * ((value / 2 - self._low / 2) / span if span else 0.5), 1)

    def _written(self, values: Floats) -> list[str]:
        """Write rates or means, and a dash for each that is not known."""
        known = values[np.isfinite(values)].tolist()
        texts = iter(map(_rate, known) if self._is_rate else figures.numbers(known or [0]))
        return [next(texts) if math.isfinite(value) else "–" for value in values.tolist()]


def _rate(share: float) -> str:
    """Write a rate. A model's estimate can be a millionth from an end, which says no more."""
    if 0 < share < 0.0001:
        return "< 0.01%"
    return "> 99.99%" if 0.9999 < share < 1 else percent(share)


def effects_spec() -> alt.LayerChart:
    """Return the chart for `effects_rows`."""

    def at(**expressions: str) -> dict[str, Any]:
        return {key: alt.value(alt.ExprRef(text)) for key, text in expressions.items()}

    def points(rows: alt.Chart) -> list[alt.Chart]:
        rings = rows.transform_filter("isValid(datum.ring)").encode(**at(x="datum.ring"))
        dots = rows.transform_filter("isValid(datum.dot)").encode(**at(x="datum.dot"))
        return [
            rings.mark_point(color=GREY, size=75, strokeWidth=1.5, opacity=1),
            dots.mark_circle(color=BLUE, size=45, opacity=1),
        ]

    lines = source("effect_levels").encode(**at(y="datum.y"))
    levels = lines.encode(
        tooltip=[
            alt.Tooltip("level:N", title="Where"),
            alt.Tooltip("rows:Q", title="Rows", format=","),
            alt.Tooltip("interval:N", title="95% interval"),
        ]
    )
    across = at(x="0", x2=f"{_PLOT}", y="datum.y")
    intervals = levels.transform_filter("isValid(datum.start) && isValid(datum.end)")
    return alt.LayerChart(
        layer=[
            lines.mark_rule(color=GREY, opacity=0.25).encode(**across),
            source("effect_axes").mark_rule(color=GREY).encode(**across),
            intervals.mark_rule(color=BLUE, strokeWidth=2).encode(
                **at(x="datum.start", x2="datum.end")
            ),
            *points(levels),
            *points(source("effect_keys").encode(**at(y="datum.y"))),
            *label_marks("effect_labels"),
        ],
        width=_PLOT,
        height=_ROW,
        description="The target at each level of a column, as observed and as adjusted",
    )
