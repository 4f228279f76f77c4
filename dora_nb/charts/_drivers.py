"""A finding's drivers, as a ranked bar for each."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from dora_nb._api.facade import unwrap
from dora_nb._base.errors import DoraError
from dora_nb._base.wording import counted, joined, percent
from dora_nb._finding.finding import FindingData
from dora_nb.charts._altair import alt
from dora_nb.charts._display import AnyChart, Rows, bind
from dora_nb.charts._labels import caption, label, label_marks, short_names, shortened, text_width
from dora_nb.charts._search_marks import source
from dora_nb.charts._theme import BLUE, SKY, Theme

if TYPE_CHECKING:
    from dora_nb._api.finding import Finding

_ROW, _BAR, _LONGEST_NAME = 20, 190, 220
_FIGURES_END = _BAR + 46
_MOST_DRIVERS = 100


def drivers(finding: Finding, *, theme: Theme = "light") -> AnyChart:
    """Chart each driver's share of what the model explains, the strongest first.

    Parameters
    ----------
    finding
        The outcome of `explain` or `Result.finding`.
    theme
        ``"light"`` or ``"dark"``.

    Examples
    --------
    >>> import dora_nb as dora
    >>> finding = dora.explain(dora.datasets.monk(), "holds")
    >>> chart = dora.charts.drivers(finding)
    >>> sorted(bar["name"] for bar in chart.datasets["driver_bars"])
    ['A1', 'A2', 'A5']
    """
    return bind(drivers_spec(), drivers_rows(finding_data(finding)), theme=theme)


def finding_data(finding: Finding) -> FindingData:
    """Return what a finding holds, and refuse anything else."""
    found = unwrap(finding) if hasattr(finding, "_wrapped") else None
    if not isinstance(found, FindingData):
        raise DoraError(
            f"This chart draws a Finding, not a {type(finding).__name__}. "
            "Pass dora.explain(data, target) or result.finding()."
        )
    return found


def drivers_rows(found: FindingData, chosen: int | None = None) -> Rows:
    """Return a bar and its labels for each driver. The column numbered `chosen` is marked."""
    ranked = found.drivers
    numbers = ranked.numbers[:_MOST_DRIVERS]
    if not numbers:
        nothing = "No driver was found: no column tells more about the target than chance would."
        return {"driver_bars": [], "driver_labels": caption(nothing, 0, _ROW / 2, 2 * _BAR)}
    names = short_names(found.names(numbers), _LONGEST_NAME)
    left = -max(map(text_width, names)) - 12
    longest = ranked.shares[numbers[0]] or 1.0
    bars, labels = [], [label("share of what the drivers explain", 0, -9, muted=True)]
    for row, (number, name) in enumerate(zip(numbers, names, strict=True)):
        share, y = ranked.shares[number], (row + 0.5) * _ROW
        whole, is_chosen = shortened(found.names([number])[0]), number == chosen
        partners = joined(found.names(ranked.together_with(number)), most=4)
        bars.append(
            {
                "number": number,
                "name": whole,
                "share": share,
                "figure": percent(share),
                "together_with": shortened(partners) or "no other column",
                "chosen": is_chosen,
                "left": left,
                "end": round(_BAR * share / longest, 1),
                "y": y,
            }
        )
        labels.append(label(name, -8, y, align="right", bold=is_chosen) | {"whole": whole})
        labels.append(label(percent(share), _FIGURES_END, y, align="right", bold=is_chosen))
    if hidden := len(ranked.numbers) - len(numbers):
        more = f"Not shown: {counted(hidden, 'weaker driver')}."
        labels += caption(more, 0, (len(numbers) + 0.5) * _ROW, _BAR)
    return {"driver_bars": bars, "driver_labels": labels}


def drivers_spec() -> alt.LayerChart:
    """Return the chart for `drivers_rows`."""

    def box(left: str, right: str, half_height: float) -> dict[str, Any]:
        ends = [left, right, f"datum.y - {half_height}", f"datum.y + {half_height}"]
        keys = ["x", "x2", "y", "y2"]
        return {key: alt.value(alt.ExprRef(end)) for key, end in zip(keys, ends, strict=True)}

    bars = source("driver_bars").mark_rect(color=BLUE).encode(**box("0", "datum.end", 6))
    # Each whole line lies on top, so that its name and a very short bar can be pointed at too.
    lines = (
        source("driver_bars")
        .mark_rect(color=SKY, cornerRadius=4)
        .encode(
            **box("datum.left", f"{_FIGURES_END + 4}", _ROW / 2),
            fillOpacity=alt.when("datum.chosen").then(alt.value(0.2)).otherwise(alt.value(0)),
            tooltip=[
                alt.Tooltip("name:N", title="Driver"),
                alt.Tooltip("figure:N", title="Share"),
                alt.Tooltip("together_with:N", title="Acts together with"),
            ],
        )
    )
    return alt.LayerChart(
        layer=[bars, *label_marks("driver_labels"), lines.properties(name="driver_lines")],
        width=_BAR,
        height=_ROW,
        description="Each driver's share of what the drivers explain",
    )
