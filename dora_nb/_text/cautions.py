"""What a reader must know before trusting a finding, in words."""

from collections.abc import Hashable
from typing import NamedTuple

from dora_nb._base.wording import counted, joined
from dora_nb._finding.cautions.caution import RowCaution
from dora_nb._finding.finding import FindingData
from dora_nb._search.records import without
from dora_nb._stats.cases import ENOUGH_UNITS


class Caution(NamedTuple):
    """A doubt, and the `option` that settles it if there is one.

    `labels` has the column that the option would name, if that is known. `advice` is what to pass.
    """

    doubt: str
    advice: str = ""
    option: str = ""
    labels: tuple[Hashable, ...] = ()

    @property
    def statement(self) -> str:
        """The sentence for a page, which asks nobody to call Python."""
        return f"Caution: {self.doubt}."

    @property
    def text(self) -> str:
        return (
            f"Caution: {self.doubt}; to settle it, pass {self.advice}."
            if self.advice
            else self.statement
        )


def cautions(found: FindingData) -> tuple[Caution, ...]:
    """Return a caution for each sign that the rows are not what the finding takes them for."""
    listed = [_about_rows(found, caution) for caution in found.row_cautions]
    cases = found.drivers.data.cases
    if cases.units is not None and cases.n_units < ENOUGH_UNITS and not cases.is_series:
        units = counted(cases.n_units, "unit")
        what = "whether other columns matter too" if found.core else "whether any column matters"
        listed.append(Caution(f"with only {units}, there are too few to tell {what}"))
    return tuple(listed)


def _about_rows(found: FindingData, caution: RowCaution) -> Caution:
    option, number, drivers = caution
    labels = found.table.labels(() if number is None else [number])
    name, target = joined(labels), joined(found.table.target_labels)
    advice = f"{option}={labels[0]!r}" if labels else "order= with the column that holds the time"
    if option == "order":
        alike = f"rows that are close in {name}" if labels else "rows that follow each other"
        in_doubt = _in_doubt(found, drivers)
        doubt = f"{alike} are alike, and once that is allowed for, {in_doubt} could be chance"
        advice += ", or unit= if the rows are repeated measurements"
    elif option == "unit":
        consequence = "it should not count as a driver"
        if number is not None and without(drivers, number):
            consequence = f"{_in_doubt(found, drivers)} could be chance"
        doubt = (
            f"{name} looks like a unit, such as a person or a shop, that has several rows, and if "
            f"each {name} is one case, {consequence}"
        )
    elif option == "duration":
        doubt = (
            f"{name} looks like the follow-up time, for which each row was watched, and if so, it "
            f"is part of the outcome and no cause of {target}"
        )
        if found.table.target.kind not in ("boolean", "number"):
            advice += f", and event= with the value of {target} that is the event"
    elif option == "exposure":
        doubt = (
            f"{target} grows about in proportion to {name}, and if that is its exposure, such as a "
            "population or a time at risk, the question is what drives the rate"
        )
    else:
        doubt = (
            f"{name} looks like a survey weight, so it was not tried as a driver, but no row was "
            "weighted, so the figures describe the sample and not its population"
        )
    return Caution(doubt, advice, option, labels)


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
