"""What chance achieves, as a histogram, beside what the real data achieved."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from dora_nb._api.facade import unwrap
from dora_nb._api.permutation_tests import Null, Significance
from dora_nb._base.arrays import Floats
from dora_nb._stats.null import charted_permutations
from dora_nb._text.p_values import describe_p
from dora_nb.charts._altair import alt
from dora_nb.charts._display import AnyChart, Rows, bind
from dora_nb.charts._labels import caption, label_marks, text_width
from dora_nb.charts._search_marks import WIDTH, source
from dora_nb.charts._theme import CHANCE, SCORE, Theme

if TYPE_CHECKING:
    from dora_nb._api.dependency import Dependency

_HEIGHT = 110
# In the explorer the two tests stand side by side, and their captions are the page's text.
_COMPACT_WIDTH, _COMPACT_HEIGHT = 280, 70
_WHOLE_CASES = {
    "units": "The target was shuffled between whole units.",
    "series": "The target was shifted in time.",
}


def null(scored: Dependency | Null, *, theme: Theme = "light") -> AnyChart:
    """Chart a set's raw score against the raw scores that it gets with the target shuffled.

    Parameters
    ----------
    scored
        The outcome of `Dependency.null`, or a `Dependency`, for 2,000 shuffles. Above 100,000
        rows it gets fewer, down to 199.
    theme
        ``"light"`` or ``"dark"``.

    Examples
    --------
    >>> import dora_nb as dora
    >>> boards = dora.datasets.tic_tac_toe()
    >>> found = dora.score(boards, "x_wins", ["centre", "top_left"])
    >>> chart = dora.charts.null(found.null(99))
    >>> sum(row["count"] for row in chart.datasets["null_bins"])
    99
    """
    if not isinstance(scored, Null):
        scored = scored.null(charted_permutations(unwrap(scored).table.n_cases))
    return bind(null_spec(), null_rows(scored), theme=theme)


def significance(test: Significance, *, theme: Theme = "light") -> AnyChart:
    """Chart the best score found against the best scores found with the target shuffled.

    Parameters
    ----------
    test
        The outcome of `Result.significance`.
    theme
        ``"light"`` or ``"dark"``.

    Examples
    --------
    >>> import dora_nb as dora
    >>> boards = dora.datasets.tic_tac_toe()
    >>> result = dora.discover(boards, "x_wins", k=3, max_size=2, progress=False)
    >>> chart = dora.charts.significance(result.significance(9, progress=False))
    >>> sum(row["count"] for row in chart.datasets["significance_bins"])
    9
    """
    return bind(significance_spec(), significance_rows(test), theme=theme)


def null_rows(sampled: Null, *, compact: bool = False) -> Rows:
    """Return the histogram's bins, its landmarks and its caption."""
    if not len(sampled.samples):
        return _only_words("null", sampled.summary, compact)
    note = (
        f"{describe_p(sampled.p_value, len(sampled.samples))}. It is valid for a set chosen in "
        "advance: a set that a search picked looks good even in noise."
    )
    name = f"expected by chance {sampled.chance:z.4f}"
    mean = (sampled.chance, name if compact else f"{name} (exact mean)")
    if how := _how_shuffled(sampled):  # b̂₀ is the mean only if single rows are shuffled.
        average = float(sampled.samples.mean())
        mean, note = (average, f"mean {average:z.4f}"), f"{note} {how}"
    return _rows("null", sampled.samples, sampled.observed, mean, note, compact)


def significance_rows(test: Significance, *, compact: bool = False) -> Rows:
    """Return the histogram's bins, its landmarks and its caption."""
    if not len(test.samples):
        return _only_words("significance", test.summary, compact)
    mean = float(test.samples.mean())
    note = (
        f"{describe_p(test.p_value, len(test.samples))}. Each shuffle got a search of its own, "
        "so this p-value allows for the set having been picked by one."
    )
    if how := _how_shuffled(test):
        note += f" {how}"
    landmark = mean, f"mean {mean:.4f}"
    return _rows("significance", test.samples, test.observed, landmark, note, compact)


def null_spec(*, compact: bool = False) -> alt.VConcatChart:
    """Return the chart for `null_rows`."""
    return _spec("null", "Raw score of this set", compact)


def significance_spec(*, compact: bool = False) -> alt.VConcatChart:
    """Return the chart for `significance_rows`."""
    return _spec("significance", "Best reliable score that the search finds", compact)


def _how_shuffled(test: Null | Significance) -> str:
    """Say what was shuffled, unless it was single rows."""
    return _WHOLE_CASES.get(test._shuffling, "")  # noqa: SLF001


def _size(compact: bool) -> tuple[int, int]:
    return (_COMPACT_WIDTH, _COMPACT_HEIGHT) if compact else (WIDTH, _HEIGHT)


def _only_words(name: str, summary: str, compact: bool) -> Rows:
    """Return the rows of a test that has no shuffles: its summary, where the bars would be."""
    empty: Rows = {f"{name}_{part}": [] for part in ("bins", "marks", "span")}
    width, height = _size(compact)
    return empty | {f"{name}_labels": caption(summary, 8, height / 3, width - 16)}


def _rows(
    name: str, samples: Floats, observed: float, mean: tuple[float, str], note: str, compact: bool
) -> Rows:
    """Zoom in on the samples. An observed value far from them is pointed at from the edge."""
    width, height = _size(compact)
    least, most = float(samples.min()), float(samples.max())
    spread = most - least if most - least > 1e-9 else 0.02
    near = least - spread <= observed <= most + spread
    shown = [least, most, mean[0]]
    if near:
        shown.append(observed)
    low, high = max(min(shown) - spread / 20, 0), min(max(shown) + spread / 20, 1)
    counts, edges = np.histogram(samples, 40 if len(samples) >= 500 else 24, (low, high))
    bins = [
        {"low": a, "high": b, "count": count}
        for a, b, count in zip(edges.tolist(), edges[1:].tolist(), counts.tolist(), strict=False)
    ]

    def mark(kind: str, value: float, text: str) -> dict[str, Any]:
        at = min(max(value, low), high)
        align = _alignment((at - low) / (high - low), text, width)
        return {"kind": kind, "value": value, "at": at, "text": text, "align": align}

    text = f"observed {observed:z.4f}"
    far = f"{text}, far off →" if observed > high else f"← {text}, far off"
    marks = [mark("mean", *mean), mark("near" if near else "far", observed, text if near else far)]
    middle = (least + most) / 2
    names = [("shuffled", middle), ("observed", observed)]
    if abs(observed - middle) < 0.14 * WIDTH / width:  # Too close for two names.
        order = sorted(names, key=lambda pair: pair[1])
        names = [(" and ".join(text for text, _ in order), (observed + middle) / 2)]
    ends = {"least": least, "most": most, "observed": observed}
    span = [
        ends | {"text": text, "at": at, "align": _alignment(at, text, width)} for text, at in names
    ]
    rows: Rows = {f"{name}_bins": bins, f"{name}_marks": marks, f"{name}_span": span}
    if compact:
        return rows | {"note": [{"text": note}]}
    return rows | {f"{name}_labels": caption(note, 0, height + 52, width)}


def _alignment(position: float, text: str, width: int) -> str:
    """Centre a name on its place along the axis (0 to 1), unless it would stick out."""
    half = text_width(text) / 2 / width
    return "left" if position < half else "right" if position > 1 - half else "center"


def _spec(name: str, title: str, compact: bool) -> alt.VConcatChart:
    width, height = _size(compact)
    parts = _whole_scale(name, title, width), _close_up(name, width, height)
    return alt.vconcat(*parts, spacing=8).properties(
        description=f"{title}, in the real data and with the target shuffled"
    )


def _whole_scale(name: str, title: str, width: int) -> Any:
    axis = alt.Axis(title=None, grid=False, values=[0, 0.25, 0.5, 0.75, 1], format=".2~f")
    scale = alt.Scale(domain=[0, 1])
    span = source(f"{name}_span")
    align = alt.ExprRef("datum.align")

    def at(field: str) -> alt.Chart:
        return span.encode(x=alt.X(f"{field}:Q", scale=scale, axis=axis))

    return alt.layer(
        at("least")
        .mark_rule(color=CHANCE, strokeWidth=7, strokeCap="round", y=19)
        .encode(x2="most:Q"),
        at("observed").mark_circle(color=SCORE, size=110, opacity=1, y=19),
        at("at").mark_text(style="muted", y=6, align=align).encode(text="text:N"),
    ).properties(
        width=width, height=26, title=alt.Title(title, fontSize=12, frame="group", offset=4)
    )


def _close_up(name: str, width: int, height: int) -> Any:
    scale = alt.Scale(zero=False, nice=False)
    axis = alt.Axis(title="The shuffled scores, close up", grid=False, tickCount=6, format="~g")
    bars = (
        source(f"{name}_bins")
        .mark_bar(color=CHANCE, opacity=0.75, binSpacing=1)
        .encode(
            x=alt.X("low:Q", bin="binned", scale=scale, axis=axis),
            x2="high:Q",
            y=alt.Y("count:Q", axis=alt.Axis(title="Shuffles", tickCount=3, tickMinStep=1)),
            tooltip=[
                alt.Tooltip("low:Q", title="From", format=".5f"),
                alt.Tooltip("high:Q", title="To", format=".5f"),
                alt.Tooltip("count:Q", title="Shuffles"),
            ],
        )
    )
    marks = source(f"{name}_marks").encode(x="at:Q")
    text = marks.encode(text="text:N")
    align = alt.ExprRef("datum.align")
    return alt.layer(
        bars,
        marks.transform_filter("datum.kind == 'mean'").mark_rule(strokeDash=[3, 3]),
        marks.transform_filter("datum.kind == 'near'").mark_rule(color=SCORE, strokeWidth=2),
        text.transform_filter("datum.kind == 'mean'").mark_text(align=align, y=-8),
        text.transform_filter("datum.kind != 'mean'").mark_text(
            align=align, y=-23, fontWeight=600, color=SCORE
        ),
        *label_marks(f"{name}_labels"),
    ).properties(width=width, height=height)
