"""A finding as it can be pasted into a mail: a headline, a table of drivers, and a few remarks."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from dora_nb._base import markup
from dora_nb._base.wording import counted, named, one_line, quoted, wrapped
from dora_nb._finding.drivers.model_data import too_many_labels
from dora_nb._finding.drivers.observed import inside_and_overall
from dora_nb._finding.finding import FindingData
from dora_nb._finding.segments.covering import LEAST_ROWS
from dora_nb._finding.segments.of_a_set import Segment
from dora_nb._search.records import without
from dora_nb._text.brief import brief_conditions, either
from dora_nb._text.cautions import cautions, leak_sentence
from dora_nb._text.comparisons import dependence_sentence
from dora_nb._text.driver_table import driver_table
from dora_nb._text.effects import reversal_sentence, tie_sentence
from dora_nb._text.headline import headline
from dora_nb._text.quantity import Quantity
from dora_nb._text.sureness import (
    chance_sentence,
    prediction_sentence,
    predicts_nothing,
    spread_sentence,
)

#: A summary has at most this number of words besides its cautions, unless names are very long.
MOST_WORDS = 120
# A driver is unstable if less than this share of the folds chose it.
_STABLE = 0.5
# Rows without a target are mentioned if they are this share of all.
_NOTABLE_GAPS = 0.1
_CLASSES_TRIED, _CHECKED_DRIVERS = 4, 6


class Summary:
    """The parts of a finding's summary, so that a page can lay them out. An empty one is left out.

    `performance` is the finding's, or empty to leave out all that needs a cross-validation. `code`
    is a class to follow, if one was chosen.

    Attributes
    ----------
    headline, cautions, leak, table, segment, remarks, sureness, caveat
        In the order of reading. `remarks` are the sentences that change what the table means.
        `text` leaves out the `segment` if it has no room for it.
    leaking, code
        The strongest column that `leak` names, and the class that `segment` is about, if any.
    """

    def __init__(
        self, found: FindingData, performance: Mapping[str, float], code: int | None = None
    ) -> None:
        self._found, self._is_validated = found, bool(performance)
        if found.drivers.data.target.classes is None:
            code = None
        self.headline, self.code = headline(found, code), code
        self.cautions, self.leak = cautions(found), leak_sentence(found)
        self.leaking = found.leak.numbers[0] if found.leak else None
        self.table = driver_table(found, code, self._mark)
        parts = chance_sentence(found), prediction_sentence(found, performance)
        self.sureness = " ".join(filter(None, parts))
        self.caveat = " ".join(self._caveats())
        self.segment, self.remarks, self._is_segment_in_text = "", list[str](), False
        if self.table.lines:
            self._add_remarks(code, performance)

    def _add_remarks(self, code: int | None, performance: Mapping[str, float]) -> None:
        """Add what a reader must know, and then, while there is room, what is good to know."""
        found, drivers = self._found, self._found.drivers
        needed = [tie_sentence(found, self.table.numbers)]
        if predicts_nothing(performance):
            needed.append(spread_sentence(found, drivers.numbers[0]))
        needed.append(self._first_dependence(drivers.planned, code))
        self.remarks = list(filter(None, needed))

        alike = {other for number in self.table.numbers for other in found.alike(number)}
        news = [each for each in found.reversals if each.effects.number not in alike]
        first = {each.kind == "turns round": each for each in reversed(news)}
        others = without(drivers.numbers[:_CHECKED_DRIVERS], *drivers.planned)
        turn = reversal_sentence(found, first[True]) if True in first else ""
        for sentence in filter(None, [turn, self._first_dependence(others, code)]):
            if not self.remarks or self._has_room_for(sentence):
                self.remarks.append(sentence)
        self.segment = self._segment(code)
        self._is_segment_in_text = self._has_room_for(self.segment)
        if False in first and self._has_room_for(gone := reversal_sentence(found, first[False])):
            self.remarks.append(gone)

    def _first_dependence(self, numbers: Iterable[int], code: int | None) -> str:
        sentences = (dependence_sentence(self._found, number, code) for number in numbers)
        return next(filter(None, sentences), "")

    def _has_room_for(self, sentence: str) -> bool:
        parts = self.headline, self.table.text(), *self._closing, sentence
        return len(" ".join(parts).split()) <= MOST_WORDS

    @property
    def _opening(self) -> list[str]:
        texts = [self.headline, *(caution.text for caution in self.cautions), self.leak]
        return list(filter(None, texts))

    @property
    def _closing(self) -> list[str]:
        segment = self.segment if self._is_segment_in_text else ""
        return list(filter(None, [segment, *self.remarks, self.sureness, self.caveat]))

    @property
    def text(self) -> str:
        """The whole, with a line for each part and the table aligned."""
        blocks = "\n".join(self._opening), self.table.text(), "\n".join(self._closing)
        return "\n\n".join(filter(None, blocks))

    def for_terminal(self) -> str:
        """Return `text` with its sentences in lines that fit."""
        opening, closing = (
            "\n".join(map(wrapped, each)) for each in (self._opening, self._closing)
        )
        return "\n\n".join(filter(None, [opening, self.table.text(), closing]))

    def html(self) -> str:
        opening, closing = (map(markup.paragraph, each) for each in (self._opening, self._closing))
        return markup.for_notebook(*opening, self.table.html(), *closing)

    def _mark(self, number: int) -> str:
        # The folds of a series end before its later rows, and so may never see a driver change.
        can_tell = self._is_validated and not self._found.drivers.data.cases.is_series
        is_unstable = can_tell and self._found.stability(number) < _STABLE
        return " (unstable)" if is_unstable else ""

    def _segment(self, code: int | None) -> str:
        found, table, data = self._found, self._found.table, self._found.drivers.told.data
        is_mean = code is None and data.target.classes is None
        if is_mean:  # The highest values, about a fifth of the rows.
            below = table.target.sizes.cumsum()[:-1] / table.n_cases
            segments = found.segments(int(np.abs(below - 0.8).argmin()) + 1, 1, or_higher=True)
        else:
            codes = found.default_codes[:_CLASSES_TRIED] if code is None else [code]
            segments = [each for own in codes for each in found.segments(own, 1)]
        if not (segments := [each for each in segments if each.rows >= LEAST_ROWS]):
            return ""
        best: Segment = max(segments, key=lambda each: each.worth)
        where, rows = brief_conditions(best.conditions), counted(best.rows, "row")
        target = named(table.target_labels)
        if table.measures.outcomes is not None:
            target = f"The {Quantity(table, None).noun}"
        if is_mean:
            quantity, (inside, overall) = (
                Quantity(table, None),
                inside_and_overall(data, None, best.holds()),
            )
            figure = quantity.observed([inside, overall])[0]
            return (
                f"{target} is high for {where} ({quantity.noun} {figure} in {rows})."
                if inside > overall
                else ""
            )
        self.code = best.code
        figure = Quantity(table, best.code).observed([best.rate, best.rate / best.lift])[0]
        value = one_line(table.target.levels[best.code])
        return f"{target} is often {value} for {where} ({figure} of {rows})."

    def _caveats(self) -> Iterator[str]:
        found, data = self._found, self._found.drivers.data
        gaps, given = found.table.n_without_target, found.table.rows_given
        if gaps >= _NOTABLE_GAPS * given:
            target = either(map(quoted, found.table.target_labels))
            yield f"{gaps:,} of {given:,} rows were left out, since {target} is missing."
        if texts := [
            n for n, reason in found.passed_over.items() if reason == "looks like free text"
        ]:
            yield f"Free text is not tried as a driver: {named(found.names(texts), 3)}."
        if not found.table.candidates and not found.passed_over:
            yield "No column could be searched; the column report says why."
        if found.drivers and found.drivers.told.data.target.is_too_fine:
            yield "With so many values, effects and shares would not mean much."
        if found.drivers.planned and (held := found.drivers.told.confounders):
            yield f"The comparison also holds {named(found.names(held), 3)} equal."
        if data.totals and found.drivers.planned:
            yield "The rows are totals, so intervals take the events in them as independent."
        if (weights := found.table.measures.named.get("weights")) and found.drivers.planned:
            yield f"Figures are weighted by {quoted(weights.label)}."
        if data.dependence.changes is not None:
            intervals = ", so effects have no interval" if found.drivers or found.given else ""
            yield (
                f"{named(found.table.target_labels)} was tested by its changes in time{intervals}."
            )
        if note := too_many_labels(found.table):
            yield note
        if found.fell_short:
            yield (
                "The fast search was still being compiled, which happens once on a machine, so a "
                "slower one stood in and got less far."
            )
