"""The first lines of a finding: the planned comparisons, the overall figure, and the drivers."""

import numpy as np

from dora_nb._base.wording import capitalised, counted, joined, named, one_line, quoted
from dora_nb._finding.drivers.observed import overall_figure
from dora_nb._finding.finding import FindingData
from dora_nb._search.records import without
from dora_nb._text.brief import either
from dora_nb._text.comparisons import planned_sentence
from dora_nb._text.quantity import Quantity

# The headline names every driver up to this number, and of more only the first few.
_ALL_NAMED, _FIRST_NAMED = 4, 3
_MOST_PLANNED = 3


def headline(found: FindingData, code: int | None = None) -> str:
    """Return them, with no cross-validation. `code` is a class to follow, if one was chosen."""
    if found.drivers.told.data.target.is_too_fine:
        values = counted(found.table.target.arity, "value")
        return f"{named(found.table.target_labels)} has {values}. {_drivers(found)}"
    planned = [
        planned_sentence(found, n, code) for n in list(found.drivers.planned)[:_MOST_PLANNED]
    ]
    return " ".join([*(planned or [_overall(found, code)]), _drivers(found)])


def _overall(found: FindingData, code: int | None) -> str:
    table, data = found.table, found.drivers.told.data if code is None else found.drivers.data
    target, rows = named(table.target_labels), counted(table.n_cases, "row")
    classes, often = data.target.classes, ""
    if code is None and classes is not None:
        is_one_of_two = len(classes.sizes) == 2
        code = data.target.followed[0] if is_one_of_two else int(np.argmax(classes.sizes))
        often = "" if is_one_of_two else "most often "
    quantity = Quantity(table, code)
    (figure,) = quantity.observed([overall_figure(data, code)])
    weights = table.measures.named.get("weights")
    rows += f", weighted by {quoted(weights.label)}" if weights else ""
    if code is not None:
        return (
            f"{target} is {often}{one_line(table.target.levels[code])}{',' if often else ''} in "
            f"{figure} of {rows}."
        )
    if table.measures.outcomes is not None:
        return f"{capitalised(quantity.name)} is {figure} in {rows}."
    return f"{target} averages {figure} in {rows}."


def _drivers(found: FindingData) -> str:
    added = without(found.drivers.numbers, *found.given)
    if not added:
        if found.drivers and not found.drivers.planned:
            return (
                f"It depends on {named(found.names(found.drivers.numbers))}, and on nothing else "
                "that was found."
            )
        nothing = "Nothing else was found: no other" if found.given else "Nothing was found: no"
        return (
            f"{nothing} column tells more than chance would, at the {100 * found.level:g}% level."
        )
    first = added if len(added) <= _ALL_NAMED else added[:_FIRST_NAMED]
    names = [_with_alike(found, number) for number in first]
    subject = "It"
    if found.given:
        subject = f"Beside {named(found.names(found.given))}, it"
    return f"{subject} depends {'on' if first == added else 'most on'} {joined(names)}."


def _with_alike(found: FindingData, number: int) -> str:
    name, alike = named(found.names([number])), found.names(found.alike(number))
    if not alike:
        return name
    return f"{name} (or {either(map(quoted, alike))}, which move{'' if alike[1:] else 's'} with it)"
