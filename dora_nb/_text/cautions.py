"""What a reader must know before trusting a finding, in words."""

from collections.abc import Hashable, Iterator
from typing import NamedTuple

from dora_nb._base.wording import counted, named, percent
from dora_nb._finding.cautions.caution import RowCaution
from dora_nb._finding.cautions.changing_ratio import ChangingRatio
from dora_nb._finding.cautions.held_equal import MovedComparison
from dora_nb._finding.finding import FindingData
from dora_nb._search.records import without
from dora_nb._stats.cases import ENOUGH_UNITS
from dora_nb._text import figures
from dora_nb._text.brief import brief_conditions, either
from dora_nb._text.comparisons import one_against_another
from dora_nb._text.quantity import Quantity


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
    if (counts := found.table.likely_counts) is not None:
        doubt = f"{named([counts])} looks like a count of cases, but each row was counted once"
        listed.insert(0, Caution(doubt, f"counts={counts!r}", "counts", (counts,)))
    listed += [_about_comparison(found, each) for each in found.moved_comparisons]
    if found.changing_ratio and not found.leak:
        listed.append(_about_ratio(found, found.changing_ratio))
    listed += _about_values(found)
    cases = found.drivers.data.cases
    has_few_units = cases.units is not None and cases.n_units < ENOUGH_UNITS and not cases.is_series
    if has_few_units and without(found.drivers.data.candidates, *found.drivers.numbers):
        units = counted(cases.n_units, "unit")
        what = "whether other columns matter too" if found.drivers else "whether any column matters"
        listed.append(Caution(f"with only {units}, there are too few to tell {what}"))
    return tuple(listed)


def _about_rows(found: FindingData, caution: RowCaution) -> Caution:
    option, number, drivers = caution
    labels = found.table.labels(() if number is None else [number])
    name, target = named(labels), named(found.table.target_labels)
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
        if found.table.target.distinct > 2:
            advice += ", with a target that only says whether one kind of event came"
        elif found.table.target.kind not in ("boolean", "number"):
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
    return f"the effect of {named(found.names(numbers), most=5)}"


def _about_comparison(found: FindingData, moved: MovedComparison) -> Caution:
    name, quantity = named(found.names([moved.number])), Quantity(found.table, moved.code)
    plain = one_against_another(quantity, moved.plain, name, [moved.first, moved.other])
    return Caution(
        f"holding {named(found.names(moved.held), 3)} equal changes the comparison. Without that, "
        f"{quantity.name} is {plain}. A column that {name} may have changed must not be held equal",
        f"exclude= with each column that came after {name}",
    )


def _about_ratio(found: FindingData, changing: ChangingRatio) -> Caution:
    quantity, name = Quantity(found.table, None), named([changing.level.column.label])
    observed, modelled = quantity.observed([changing.observed, changing.modelled])
    return Caution(
        f"the hazard ratio of {name} changes over time, which the model does not allow for. For "
        f"{brief_conditions([changing.level])}, {quantity.name} is {observed} in the rows, and "
        f"{modelled} in the model"
    )


def _about_values(found: FindingData) -> Iterator[Caution]:
    """Yield the signs of a damaged table."""
    if found.copied_share:
        yield Caution(
            f"{percent(found.copied_share)} of the rows are copies of others, which is too many "
            "for chance and makes noise look real; if a join made them, drop the duplicates"
        )
    if odd := found.odd_values:
        target, values = named(found.table.target_labels), either(f"{x:,.12g}" for x in odd.values)
        low, high = figures.numbers(odd.others)
        yield Caution(
            f"{target} is {values} in {counted(odd.rows, 'row')}, which looks like a code for "
            f"missing or a mistake, and is averaged in (its other values run from {low} to "
            f"{high}); if so, make it a gap"
        )


def leak_sentence(found: FindingData) -> str:
    """Say which columns give the target away, or return "". Few such are surely a leak."""
    if (leak := found.leak) is None:
        return ""
    names, target = named(found.names(leak.numbers), 6), named(found.table.target_labels)
    if leak.how == "formula":
        several = len(leak.numbers) > 1
        if "exposure" in found.table.measures.named:
            target = Quantity(found.table, None).name
        return (
            f"{names} give{'' if several else 's'} {target} exactly, so one is computed from the "
            f"other{'s' if several else ''}: that is a leak, unless the formula is what you sought."
        )
    if leak.how == "duration":
        duration = named([found.table.measures.named["duration"].label])
        return (
            f"{names} equals {duration} in {percent(leak.right)} of the rows, so it is likely a "
            "leak: if it is known only at the end of that time, exclude it."
        )
    subject = f"Whether {names} is filled in" if leak.how == "gaps" else f"{names} alone"
    if leak.is_near_certain:
        return (
            f"{subject} all but equals {target}, so it is likely a leak: if it is derived from the "
            "target, or known only afterwards, exclude it."
        )
    what = target if found.table.target.method == "none" else f"the range of {target}"
    what = what if found.table.measures.outcomes is None else target
    return (
        f"{subject} gives {what} in {percent(leak.right)} of the rows: check that it is known "
        "beforehand."
    )
