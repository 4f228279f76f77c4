"""A finding's segments as the text of a table, for the report and the explorer."""

from dora_nb._base.wording import percent
from dora_nb._finding.finding import FindingData
from dora_nb._text.conditions import all_of
from dora_nb.charts._focus import focus_name
from dora_nb.charts._labels import shortened

# As many as `Finding.segments` gives by default.
_SEGMENTS = 5


def segment_cells(found: FindingData, code: int) -> list[list[str]]:
    """Return a heading and a line for each segment that covers a class; nothing if it has none."""
    table = found.table
    total = int(table.target.sizes[code])
    lines = [
        [
            shortened(all_of(each.conditions), 600),
            f"{each.rows:,}",
            percent(each.rate),
            f"{each.rate * table.n_cases / total:.1f}×",
            percent(each.hits / total),
        ]
        for each in found.segments(code, _SEGMENTS)
    ]
    heading = [f"Where {focus_name(table, code)} most often", "rows", "rate", "lift", "covers"]
    return [heading, *lines] if lines else []
