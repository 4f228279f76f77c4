"""The segments below the tree, as the text of a table's cells."""

from dora_nb._base.wording import percent
from dora_nb._finding.finding import FindingData
from dora_nb._finding.segments.of_a_set import Segmenter
from dora_nb._report.segments import segment_cells
from dora_nb._sets.scored_set import ScoredSet
from dora_nb._text.conditions import all_of
from dora_nb.charts._display import Rows
from dora_nb.charts._focus import focus_name
from dora_nb.charts._labels import shortened

# A set's table lists the segments where the value is most common, and those where it is least.
_HIGH_SEGMENTS, _LOW_SEGMENTS = 2, 1


def finding_segment_rows(found: FindingData, code: int) -> Rows:
    """Return a heading and the segments, on any columns, that cover one class."""
    return {"segments": [{"cells": cells} for cells in segment_cells(found, code)]}


def set_segment_rows(scored: ScoredSet, code: int) -> Rows:
    """Return a heading and the best segments on one set's columns."""
    segmenter = Segmenter(scored)
    overall = scored.table.target.sizes[code] / scored.table.n_cases
    found = [
        *segmenter.best(code, _HIGH_SEGMENTS, most=True),
        *segmenter.best(code, _LOW_SEGMENTS, most=False),
    ]
    lines = [[f"Where {focus_name(scored.table, code)} most and least", "rows", "rate", "lift"]]
    for each in found:
        words, rate = all_of(each.conditions), each.rate
        lines.append([shortened(words), f"{each.rows:,}", percent(rate), f"{rate / overall:.1f}×"])
    return {"segments": [{"cells": cells} for cells in lines] if found else []}
