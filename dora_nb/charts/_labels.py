"""Users' text in charts. It is always a value in a row, never part of a spec.

A label is a row with a position in pixels, so a spec can stay the same while the names, and the
room that they need, change.
"""

from __future__ import annotations

import itertools
import math
import textwrap
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, Literal

from dora_nb._base.wording import one_line
from dora_nb.charts._altair import alt
from dora_nb.charts._search_marks import source

Label = dict[str, Any]

LINE = 15
_SLANT = 40
_LONGEST_HEADING = 140
_NARROWEST_NAME = 40


def text_width(text: str) -> float:
    """Estimate, a little generously, the pixels that 11 px text takes."""
    return sum(
        13 if unicodedata.east_asian_width(char) in "WF" else 8.2 if char.isupper() else 6.6
        for char in text[:200]
    )


def label(
    text: object,
    x: float,
    y: float,
    *,
    align: Literal["left", "center", "right"] = "left",
    limit: float = 0,
    muted: bool = False,
    bold: bool = False,
    angle: int = 0,
) -> Label:
    """Return a label. Past `limit` pixels it is cut short, and its tooltip has the rest."""
    whole = shortened(text)
    shown = clipped(whole, limit) if limit else whole
    return ({} if shown == whole else {"whole": whole}) | {
        "text": shown,
        "x": round(x, 1),
        "y": round(y, 1),
        "align": align,
        "limit": round(limit),
        "muted": muted,
        "bold": bold,
        "angle": angle,
    }


def clipped(text: str, width: float) -> str:
    """Cut text to a width. Vega would measure it in a font that the reader's may be wider than."""
    if text_width(text) <= width + 1:
        return text
    ends = itertools.accumulate(map(text_width, text))
    return text[: sum(end <= width - 8 for end in ends)].rstrip() + "…"


def in_lines(text: str, width: float) -> list[str]:
    """Break a text into lines that fit a width, however wide its letters are."""
    for letters in range(int(width / text_width("a")), 1, -1):
        lines = textwrap.wrap(text, letters)
        if max(map(text_width, lines)) <= width + 1:
            return lines
    return [text]


def short_names(labels: Iterable[object], width: float) -> list[str]:
    """Cut names to a width, so that they still differ.

    Survey questions often begin alike. A name that would then read like another keeps its start,
    and goes on from the word in which it differs: "How happy…price of the plan?".
    """
    names = [shortened(label, 1000) for label in labels]
    short = [clipped(name, width) for name in names]
    alike = defaultdict(list)
    for place, text in enumerate(short):
        alike[text].append(place)
    for places in alike.values():
        group = [names[place] for place in places]
        if len(set(group)) > 1 and width >= _NARROWEST_NAME:
            start = _start_of_difference(min(group), max(group), width)
            rests = short_names((name[start:] for name in group), 0.75 * width)
            for place, rest in zip(places, rests, strict=True):
                head = clipped(names[place], width - text_width(rest)).removesuffix("…")
                short[place] = f"{head}…{rest}"
    return short


def _start_of_difference(one: str, other: str, width: float) -> int:
    """Return where the first word that differs begins or, in a long word, a little before that."""
    differences = (i for i, (a, b) in enumerate(zip(one, other, strict=False)) if a != b)
    shared = next(differences, len(one) - 1)
    for separator in " _":
        start = one.rfind(separator, 0, shared) + 1
        if text_width(one[start : shared + 1]) <= width / 2:
            return start
    return max(shared - 2, 0)


def shortened(text: object, most: int = 300) -> str:
    """Return one line of bounded length, since a cell may hold a whole document."""
    whole = str(text)
    return one_line(whole if len(whole) <= most else whole[: most - 1] + "…")


def headings(
    texts: Sequence[object],
    centres: Sequence[float],
    rooms: Sequence[float],
    *,
    side: bool = False,
    whole: bool = False,
) -> tuple[list[Label], float]:
    """Return headings for columns, slanted unless all fit upright, and the height they take.

    Those of the `side` of a table are quieter, and lean away from its body. With `whole`, none is
    cut short.
    """
    widths = [text_width(shortened(text)) for text in texts]
    places = list(zip(texts, centres, strict=True))
    if all(width <= room for width, room in zip(widths, rooms, strict=True)):
        return [label(text, x, -10, align="center", muted=side) for text, x in places], 18
    longest = max(widths) if whole else min(max(widths), _LONGEST_HEADING)
    lean: dict[str, Any] = {"angle": _SLANT, "align": "right"} if side else {"angle": 360 - _SLANT}
    slanted = []
    for (text, x), short in zip(places, short_names(texts, longest), strict=True):
        heading = label(short, x + (3 if side else -3), -8, muted=side, **lean)
        slanted.append(
            heading if short == shortened(text) else heading | {"whole": shortened(text)}
        )
    return slanted, 12 + longest * math.sin(math.radians(_SLANT))


def caption(text: str, x: float, y: float, width: float) -> list[Label]:
    """Return a few sentences, wrapped to about `width` pixels."""
    lines = textwrap.wrap(text, int(width / 5.7))
    return [label(line, x, y + i * LINE, muted=True) for i, line in enumerate(lines)]


def label_marks(name: str) -> list[alt.Chart]:
    """Return the layers that draw the labels of a data set."""
    placed = source(name).transform_calculate(tip="datum.whole || datum.text")
    placed = placed.encode(text="text:N", tooltip="tip:N")
    look: dict[str, Any] = {
        key: alt.ExprRef(f"datum.{key}") for key in ("x", "y", "align", "limit", "angle")
    }
    look["fontWeight"] = alt.ExprRef("datum.bold ? 600 : 400")
    return [
        placed.transform_filter("!datum.muted").mark_text(**look),
        placed.transform_filter("datum.muted").mark_text(style="muted", **look),
    ]
