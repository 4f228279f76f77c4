"""What a reader must know before trusting a finding, in words."""

from dora_nb._base.wording import counted, joined, one_line
from dora_nb._finding.cautions.dependent_rows import RowCaution
from dora_nb._finding.finding import FindingData
from dora_nb._search.records import without
from dora_nb._stats.cases import ENOUGH_UNITS


def cautions(found: FindingData) -> tuple[str, ...]:
    """Return a sentence for each sign that the rows are not independent enough."""
    sentences = [_sentence(found, caution) for caution in found.row_cautions]
    cases = found.drivers.data.cases
    if cases.units is not None and cases.n_units < ENOUGH_UNITS and not cases.is_series:
        units = counted(cases.n_units, "unit")
        what = "whether other columns matter too" if found.core else "whether any column matters"
        sentences.append(f"Caution: with only {units}, there are too few to tell {what}.")
    return tuple(sentences)


def _sentence(found: FindingData, caution: RowCaution) -> str:
    table = found.table
    if caution.unit is None:
        option = "order= with the column that holds the time"
        alike = "rows that follow each other"
        if caution.time is not None:
            label = table.inputs[caution.time].label
            option, alike = f"order={label!r}", f"rows that are close in {one_line(label)}"
        return (
            f"Caution: {alike} are alike, and once that is allowed for, "
            f"{_in_doubt(found, caution.drivers)} could be chance; to settle it, pass {option}, or "
            "unit= if the rows are repeated measurements."
        )
    label = table.inputs[caution.unit].label
    name, others = one_line(label), without(caution.drivers, caution.unit)
    if others:
        consequence = f"{_in_doubt(found, caution.drivers)} could be chance"
    else:
        consequence = "it should not count as a driver"
    return (
        f"Caution: {name} looks like a unit, such as a person or a shop, that has several rows, "
        f"and if each {name} is one case, {consequence}; to settle it, pass unit={label!r}."
    )


def _in_doubt(found: FindingData, numbers: tuple[int, ...]) -> str:
    if len(numbers) == len(found.drivers.numbers):
        return "this finding"
    return f"the effect of {joined(found.table.labels(numbers), most=5)}"


def leak_sentence(found: FindingData) -> str:
    """Name a likely leak, or return ""."""
    if found.leak is None:
        return ""
    name, target = (
        joined(found.table.labels([found.leak.number])),
        joined(found.table.target_labels),
    )
    subject = f"Whether {name} is filled in" if found.leak.by_gaps else f"{name} alone"
    return (
        f"{subject} all but equals {target}, so it is likely a leak: if it is derived from the "
        "target, or known only afterwards, exclude it."
    )
