"""What the charts of a search share: names of sets, the colours of fates, the threshold rules."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from dora_nb._base.wording import names
from dora_nb._search.records import Fate
from dora_nb.charts._altair import alt
from dora_nb.charts._theme import BLUE, GREEN, GREY, ORANGE

WIDTH, HEIGHT = 440, 130
_LONGEST_NAME = 400
_LINE = 75
QUEUE_WORDS = "datum.label == 'open' ? 'to do (open)' : 'put off (parked)'"
FATE_COLOURS: dict[Fate, str] = {"open": BLUE, "parked": ORANGE, "pruned": GREY, "leaf": GREEN}
FATE_SHAPES: dict[Fate, str] = {
    "open": "circle",
    "parked": "square",
    # A cross on its corner, which Vega has no name for.
    "pruned": "M-1,-.6L-.6,-1L0,-.4L.6,-1L1,-.6L.4,0L1,.6L.6,1L0,.4L-.6,1L-1,.6L-.4,0Z",
    "leaf": "triangle-up",
}


def source(name: str) -> alt.Chart:
    """Start a chart on rows that are bound or streamed in later."""
    return alt.Chart(alt.NamedData(name))


def set_name(labels: Iterable[Hashable]) -> str:
    """Return a set of columns as one line of text."""
    text = names(labels)
    return text if len(text) <= _LONGEST_NAME else text[: _LONGEST_NAME - 1] + "…"


def brief_name(labels: Sequence[Hashable]) -> str:
    """Return a set's name with long column names cut short, so that none hides the others."""
    if len(whole := set_name(labels)) <= _LINE:
        return whole
    most = max(_LINE // len(labels), 20)
    texts = map(str, labels)
    return set_name(
        text if len(text) <= most else text[: most - 1].rstrip() + "…" for text in texts
    )


def legend(**more: Any) -> alt.Legend:
    """Return a one-line legend above the plot."""
    look: dict[str, Any] = {"orient": "top", "offset": 8, "labelLimit": 240, "columnPadding": 12}
    return alt.Legend(title=None, **look | more)


def fate_colour(fates: Sequence[Fate] = tuple(FATE_COLOURS), **more: Any) -> alt.Color:
    """Colour marks by their `fate` field."""
    scale = alt.Scale(domain=list(fates), range=[FATE_COLOURS[fate] for fate in fates])
    return alt.Color("fate:N", scale=scale, legend=legend(**more))


def fate_shape(fates: Sequence[Fate] = tuple(FATE_SHAPES), **more: Any) -> alt.Shape:
    """Shape marks by their `fate` field, so that colour is never the only sign of it."""
    scale = alt.Scale(domain=list(fates), range=[FATE_SHAPES[fate] for fate in fates])
    return alt.Shape("fate:N", scale=scale, legend=legend(**more))
