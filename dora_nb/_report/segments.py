"""A finding's segments as the text of a table, for the report and the explorer."""

from dora_nb._base.wording import percent
from dora_nb._finding.finding import FindingData
from dora_nb._text.conditions import all_of
from dora_nb._text.quantity import Quantity
from dora_nb.charts._focus import focus_name
from dora_nb.charts._labels import shortened

# As many as `Finding.segments` gives by default.
_SEGMENTS = 5


def segment_cells(found: FindingData, code: int) -> list[list[str]]:
    """Return a heading and a line for each segment that covers a class; nothing if it has none."""
    table, segments = found.table, found.segments(code, _SEGMENTS)
    if not segments:
        return []
    title = f"Where {focus_name(table, code)} most often"
    rates = [percent(each.rate) for each in segments]
    quantity = Quantity(table, code if table.measures.outcomes is None else None)
    if quantity.code is None:
        title = f"Where {shortened(quantity.name, 160)} is highest"
        rates = quantity.observed([each.rate for each in segments])
    lines = [
        [
            shortened(all_of(each.conditions), 600),
            f"{each.rows:,}",
            rate,
            f"{each.lift:.1f}×",
            percent(each.covered),
        ]
        for each, rate in zip(segments, rates, strict=True)
    ]
    return [[title, "rows", quantity.noun, "lift", "covers"], *lines]
