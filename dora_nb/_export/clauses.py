"""Conditions in terms of values, not of codes, so that new rows and databases can be asked."""

import dataclasses
from collections.abc import Hashable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from dora_nb._data import Column
from dora_nb._data.derived import Derived
from dora_nb._data.description import describe
from dora_nb._data.exact import Cut
from dora_nb._export.formula_inputs import Input, Mask, NewColumn, NewLabels
from dora_nb._finding.segments.of_a_set import Segment
from dora_nb._io.limits import FEW_VALUES
from dora_nb._sets.conditions import Condition


class Clause(NamedTuple):
    """An input has one of some labels, or lies in a range.

    Attributes
    ----------
    column
        The input's place among the inputs.
    values
        For an input with labels, those that meet the clause.
    above, at_least, at_most
        For any other input, the ends of the range. With none, every value is in it.
    negated
        Whether the values that meet it are instead all others, unknown ones too.
    or_missing
        Whether a gap meets it. `negated` does not change that.
    """

    column: int
    values: tuple[Any, ...] = ()
    above: Cut | None = None
    at_least: Cut | None = None
    at_most: Cut | None = None
    negated: bool = False
    or_missing: bool = False

    def holds(self, columns: Sequence[NewColumn]) -> Mask:
        new = columns[self.column]
        if isinstance(new, NewLabels):
            inside = new.is_among(self.values)
        else:
            inside = np.ones(len(new.is_gap), np.bool_)
            if self.above is not None:
                inside &= ~new.is_at_most(self.above)
            if self.at_least is not None:
                inside &= ~new.is_below(self.at_least)
            if self.at_most is not None:
                inside &= new.is_at_most(self.at_most)
        return np.where(new.is_gap, self.or_missing, inside != self.negated)


def all_hold(clauses: Sequence[Clause], columns: Sequence[NewColumn]) -> Mask:
    """Tell which rows meet each of some clauses. There must be at least one."""
    return np.asarray(np.all([clause.holds(columns) for clause in clauses], axis=0))


def input_of(column: Column, *, is_time: bool = False) -> Input:
    """Describe a column with all its labels, but with no number unless it has only a few."""
    known = Input(describe(column))
    if known.has_labels:
        return known._replace(unknown_is_last=is_time)
    description = known.description
    is_listed = column.kind == "number" and column.method == "none"
    keeps_values = is_listed and not is_time and len(description.values) <= FEW_VALUES
    return Input(
        dataclasses.replace(
            description,
            values=description.values if keeps_values else (),
            cuts=None,
            may_be_float32=description.may_be_float32 or is_listed,
        )
    )


def with_sources(columns: Iterable[Column]) -> list[Column]:
    """Return some columns, each once, with each derived one after those that it comes from."""
    found: dict[Hashable, Column] = {}
    for column in columns:
        for source in column.label.sources if isinstance(column.label, Derived) else ():
            found.setdefault(source.label, source)
        found[column.label] = column
    return list(found.values())


def linked(inputs: Sequence[Input]) -> tuple[Input, ...]:
    """Give each derived one of some inputs the places of its sources, and its name as its label."""
    places = {known.description.label: place for place, known in enumerate(inputs)}
    found: list[Input] = []
    for known in inputs:
        if isinstance(label := known.description.label, Derived):
            name = label.name
            while name in places:
                name += "′"
            places[name] = len(found)
            sources = tuple(places[source.label] for source in label.sources)
            description = dataclasses.replace(known.description, label=name)
            found.append(Input(description, sources=sources, part=label.part or ""))
        else:
            found.append(known)
    return tuple(found)


def segment_clauses(segments: Sequence[Segment]) -> tuple[Sequence[Input], list[list[Clause]]]:
    """Return the inputs that some segments read, and the clauses of each segment."""
    columns = with_sources(c.column for each in segments for c in each.conditions)
    places = {column.label: place for place, column in enumerate(columns)}
    clauses = [[_as_clause(c, places[c.column.label]) for c in s.conditions] for s in segments]
    return linked([input_of(column) for column in columns]), clauses


def _as_clause(condition: Condition, place: int) -> Clause:
    """Return the clause that says of any value what the condition's words say."""
    column, codes = condition.column, condition.codes
    description = describe(column)
    has_labels = Input(description).has_labels
    clause = Clause(place, or_missing=condition.or_missing)
    if not codes:
        return clause._replace(negated=not has_labels)
    if condition.reads_not_missing:
        return clause._replace(negated=has_labels)
    if has_labels:
        named = tuple(description.values[code] for code in condition.excluded or codes)
        return clause._replace(values=named, negated=bool(condition.excluded))
    if description.cuts is not None:
        cuts = description.typed_cuts()
        return clause._replace(
            above=cuts[codes[0] - 1] if condition.has_lower_end else None,
            at_most=cuts[codes[-1]] if condition.has_upper_end else None,
        )
    values, is_one = description.typed_values(), len(codes) == 1
    return clause._replace(
        at_least=values[codes[0]] if is_one or condition.has_lower_end else None,
        at_most=values[codes[-1]] if is_one or condition.has_upper_end else None,
    )
