"""Colours and type, shared by every chart.

A spec names only the colours below, which show on white and on near-black alike. Text, rules and
axes take theirs from `config`, so one spec serves both themes.
"""

from typing import Any, Literal

from dora_nb._base.errors import DoraError, suggest

Theme = Literal["light", "dark"]

# After Okabe and Ito's palette: distinct under the common kinds of colour blindness.
BLUE = "#2a86c7"
ORANGE = "#e69f00"
GREEN = "#009e73"
VERMILION = "#d55e00"
PURPLE = "#cc79a7"
SKY = "#56b4e9"
GREY = "#9aa0a6"

SCORE = BLUE
CHANCE = GREY
LOSS = VERMILION

FONT = "system-ui, -apple-system, 'Segoe UI', Helvetica, Arial, sans-serif"

_INKS = {
    "light": {"paper": "#ffffff", "text": "#1f2328", "muted": "#59636e", "line": "#e1e4e8"},
    "dark": {"paper": "#111111", "text": "#e6edf3", "muted": "#a5aeb8", "line": "#33383e"},
}


# For a host whose theme is not known: use its text colour, on a transparent background.
_HOSTS_INKS = {
    "paper": "transparent",
    "text": "currentColor",
    "muted": "#7b848e",
    "line": "#88888844",
}


def config(theme: Theme = "light") -> dict[str, Any]:
    """Return a theme's Vega-Lite config. Text marks with ``style="muted"`` are the quieter ones."""
    if theme not in _INKS:
        raise DoraError(f"There is no theme {theme!r}. {suggest(theme, _INKS)}")
    return _config(_INKS[theme])


def host_config() -> dict[str, Any]:
    """Return the config of a chart that a notebook draws as SVG, in whichever theme it has."""
    return _config(_HOSTS_INKS)


def _config(ink: dict[str, str]) -> dict[str, Any]:
    guide = {
        "labelColor": ink["text"],
        "labelFontSize": 11,
        "titleColor": ink["muted"],
        "titleFontSize": 11,
        "titleFontWeight": "normal",
    }
    lines = {"domainColor": ink["line"], "gridColor": ink["line"], "tickColor": ink["line"]}
    return {
        "background": ink["paper"],
        "font": FONT,
        "view": {"stroke": None},
        "mark": {"color": BLUE},
        "text": {"color": ink["text"], "fontSize": 11},
        "rule": {"color": ink["text"]},
        "style": {"muted": {"color": ink["muted"], "fill": ink["muted"]}},
        "axis": guide | lines,
        "legend": dict(guide),
        "header": dict(guide),
        "title": {
            "anchor": "start",
            "color": ink["text"],
            "fontSize": 13,
            "fontWeight": 600,
            "subtitleColor": ink["muted"],
            "subtitleFontSize": 11,
        },
        "range": {"category": [BLUE, ORANGE, GREEN, VERMILION, PURPLE, SKY, GREY]},
    }
