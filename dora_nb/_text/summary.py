"""A finding in a few sentences that a manager could act on."""

from collections.abc import Iterable, Mapping

import numpy as np

from dora_nb._base.wording import counted, joined, one_line, percent
from dora_nb._finding.drivers.model_data import too_many_labels
from dora_nb._finding.drivers.observed import inside_and_overall
from dora_nb._finding.finding import FindingData
from dora_nb._finding.segments.covering import LEAST_ROWS
from dora_nb._finding.segments.of_a_set import Segment, default_classes
from dora_nb._search.records import Snapshot, without
from dora_nb._text import figures
from dora_nb._text.cautions import cautions, leak_sentence
from dora_nb._text.comparisons import planned_sentences, turning_effect
from dora_nb._text.conditions import all_of
from dora_nb._text.effects import capitalised, effect_sentences, reversal_sentence
from dora_nb._text.quantity import Quantity

# The headline names every driver up to so many, and of more only the first few.
_ALL_NAMED, _FIRST_NAMED = 10, 6
_EFFECTS_TOLD, _CLASSES_TRIED = 3, 4
# The effect of a driver with less than this share is not worth a sentence.
_NOTABLE_SHARE = 0.005
# Fewer columns "do nearly as well" if they reach this share of the core's score.
_NEARLY_AS_WELL = 0.9


class Summary:
    """The sentences, apart, so that a page can lay them out. An empty one does not apply.

    `performance` is the finding's, or empty to leave that sentence out. `search` is the search as
    it stood, or None if its state is told elsewhere. A page that also has the search's scores
    passes `beside_sets`. A core with cuts of its own is then named without its score, so that one
    set shows one score.

    Attributes
    ----------
    headline, cautions, leak, lead, more, caveat
        In the order of reading. `lead` and `more` are lists: what a page shows at once, and what
        it shows on request.
    effects, reversals, prediction
        The parts of `lead`.
    leaking, code
        The column that `leak` names, and the class that the segment is about, if there is one.
    """

    def __init__(
        self,
        found: FindingData,
        performance: Mapping[str, float],
        search: Snapshot | None,
        *,
        beside_sets: bool = False,
    ) -> None:
        self._found, self._table, self._beside_sets = found, found.table, beside_sets
        self._target = joined(found.table.target_labels)
        is_too_fine = found.drivers.data.target.is_too_fine
        planned = [] if is_too_fine else list(found.drivers.planned)[:_EFFECTS_TOLD]
        comparisons = [each for n in planned for each in planned_sentences(found, n)]
        self.headline = " ".join([*comparisons, self._headline()])
        self.cautions = cautions(found)
        self.leak = leak_sentence(found)
        self.leaking = found.leak.number if found.leak else None
        self.code: int | None = None
        self.effects: list[str] = []
        self.reversals: list[str] = []
        self.prediction = ""
        self.more: list[str] = []
        if found.core and is_too_fine:
            self.more = list(filter(None, [self._core(), self._stand_ins(), self._reality()]))
        elif found.core:
            others = without(found.drivers.numbers, *planned)
            notable = tuple(n for n in others if found.drivers.shares[n] >= _NOTABLE_SHARE)
            turning, sentence = turning_effect(found, notable[:_ALL_NAMED])
            self.effects = effect_sentences(found, without(notable[:_EFFECTS_TOLD], *turning))
            self.effects += filter(None, [sentence])
            self.reversals = self._reversals()
            self.prediction = self._prediction(performance)
            more = [self._segment(), self._core(), self._stand_ins(), self._reality()]
            self.more = list(filter(None, more))
        self.lead = list(filter(None, [*self.effects, *self.reversals, self.prediction]))
        self.caveat = " ".join(self._caveats(search))

    @property
    def paragraphs(self) -> list[str]:
        """All sentences, in a few paragraphs."""
        groups = [
            [self.headline, *(caution.text for caution in self.cautions), self.leak],
            [*self.effects, *self.reversals],
            [self.prediction, *self.more, self._counts_advice(), self.caveat],
        ]
        return [" ".join(filter(None, group)) for group in groups if any(group)]

    @property
    def text(self) -> str:
        return " ".join(self.paragraphs)

    def _names(self, numbers: Iterable[int], most: int = 12) -> str:
        return joined(self._table.labels(numbers), most)

    def _headline(self) -> str:
        found, drivers = self._found, self._found.drivers.numbers
        added, subject = without(drivers, *found.given), self._target
        if found.table.measures.outcomes is not None:
            subject = Quantity(found.table, None).name
        if not drivers:
            nothing = (
                "Nothing else was found: no other"
                if found.drivers.planned
                else "Nothing was found: no"
            )
            return (
                f"{nothing} set of columns tells more about {subject} than chance would, at the "
                f"{100 * found.level:g}% level."
            )
        if subject != self._target and not (added and found.given):
            subject = capitalised(subject)
        if not added:
            return (
                f"{subject} depends on {self._names(drivers)}; nothing else was found to add more."
            )
        names = self._names(added)
        if len(added) > _ALL_NAMED:
            names = f"{len(added)} columns, most on {self._names(added[:_FIRST_NAMED])}"
        beside = f"Beside {self._names(found.given)}, " if found.given else ""
        return f"{beside}{subject} depends on {names}."

    def _reversals(self) -> list[str]:
        """Tell of the first effect that turns round, and of the first that vanishes."""
        first = {each.turns_round: each for each in reversed(self._found.reversals)}
        return [reversal_sentence(self._found, first[kind]) for kind in sorted(first, reverse=True)]

    def _prediction(self, skill: Mapping[str, float]) -> str:
        found, data = self._found, self._found.drivers.data
        if not skill:
            return ""
        where = "On rows left out"
        if data.cases.is_series:
            where = "On later rows, left out"
        elif data.cases.units is not None:
            where = "On units left out"
        columns = found.drivers.model.columns
        who = "the drivers" if found.drivers.numbers[1:] else self._names(found.drivers.numbers)
        if held := [data.columns[n].label for n in columns if n not in found.drivers.supports]:
            who = joined([who, *held])
        s = "s" if len(columns) == 1 else ""
        if "concordance" in skill:
            if skill["concordance"] < 0.505:
                return (
                    f"{where}, {who} tell{s} no better than chance which row has the event first."
                )
            share = figures.estimated_percents([skill["concordance"], 0])[0]
            return (
                f"{where}, {who} tell{s} which of two rows has the event first {share} of the time "
                "(concordance; chance is 50%)."
            )
        explained = skill.get("r2", skill.get("explained_uncertainty", 0.0))
        if explained < 0.0005:
            if skill.get("typical_error", 1) < 0.9 * skill.get("baseline_typical_error", 0):
                return f"{where}, {_errors(skill)}, but a few are far off."
            return f"{where}, {who} predict{s} {self._target} no better than its average does."
        share = figures.estimated_percents([explained, 0])[0]
        if "r2" in skill:
            variance = f"{share} of the variance in {self._target}"
            if "exposure" in self._table.measures.named:  # Errors in single rows' rates say little.
                return f"{where}, {who} explain{s} {share} of the variance in the rows' rates."
            return f"{where}, {who} explain{s} {variance}: {_errors(skill)}."
        removed = f"{where}, {who} remove{s} {share} of the uncertainty about {self._target}"
        sizes, levels = self._table.target.sizes, self._table.target.levels
        if len(sizes) == 2:
            value = one_line(levels[default_classes(sizes)[0]])
            auc = figures.estimated_percents([skill["auc"], 0])[0]
            return (
                f"{removed}: of one row where it is {value} and one where it is not, the model "
                f"tells which is which {auc} of the time (AUC; chance is 50%)."
            )
        if skill["accuracy"] < skill["baseline_accuracy"] + 0.01:
            return f"{removed}."
        right, guessed = figures.percents([skill["accuracy"], skill["baseline_accuracy"]])
        return (
            f"{removed}: the predicted value is right {right} of the time, against {guessed} for "
            f"always guessing {one_line(levels[int(sizes.argmax())])}."
        )

    def _segment(self) -> str:
        table, data = self._table, self._found.drivers.told.data
        target = data.target
        sizes = table.target.sizes
        if target.classes is None:  # The highest values, about a fifth of the rows.
            lowest = int(np.abs(sizes.cumsum()[:-1] / table.n_cases - 0.8).argmin()) + 1
            segments = self._found.segments(lowest, 1, or_higher=True)
        else:
            codes = default_classes(sizes)[:_CLASSES_TRIED]
            segments = [each for code in codes for each in self._found.segments(code, 1)]
        segments = [each for each in segments if each.rows >= LEAST_ROWS]
        if not segments:
            return ""
        best: Segment = max(segments, key=lambda each: each.worth)
        rows = f"the {counted(best.rows, 'row')} where {all_of(best.conditions)}"
        if target.classes is None:
            quantity = Quantity(table, None)
            inside, overall = quantity.observed(inside_and_overall(data, None, best.holds()))
            if table.measures.outcomes is not None:
                return (
                    f"{capitalised(quantity.name)} is {inside} in {rows}, against {overall} "
                    "overall."
                )
            return f"{self._target} averages {inside} in {rows}, against {overall} overall."
        self.code = best.code
        value = one_line(table.target.levels[best.code])
        inside, overall = figures.percents([best.rate, best.rate / best.lift])
        return (
            f"{self._target} is {value} in {inside} of {rows}, against {overall} overall; they "
            f"hold {percent(best.covered)} of all rows where it is {value}."
        )

    def _core(self) -> str:
        found, scored = self._found, self._found.scored
        core, score = found.core, scored.scores.score
        if score < 0.0005 or found.table.measures.named:  # Such a score answers another question.
            return ""
        sentence = f"The core, which tells most as a single table, is {self._names(core)}"
        if self._beside_sets and found.has_own_cuts:
            return f"{sentence}."
        what = f"the uncertainty about {self._target}"
        if self._table.target.method != "none":
            what += f" (in {self._table.target.arity} ranges)"
        sentence += f": it explains {percent(score)} of {what} after allowing for chance"
        added = without(core, *found.given)
        if found.given and added and scored.score_of(added) > score:
            return (
                f"{sentence}, and {percent(scored.score_of(added))} without "
                f"{self._names(found.given)}, which was given."
            )
        for size in range(1, len(core)):
            kept = scored.score_of(core[:size]) / score
            if _NEARLY_AS_WELL <= kept < 1:
                gives = "gives" if size == 1 else "give"
                return (
                    f"{sentence}; {self._names(core[:size])} alone {gives} {percent(kept)} of that."
                )
        return f"{sentence}."

    def _stand_ins(self) -> str:
        stand_ins, parts = self._found.stand_ins, []
        for number in self._found.core:
            if instead := [other for other, own in stand_ins.items() if own == number]:
                parts.append(f"{self._names(instead, 3)} can stand in for {self._names([number])}")
        return f"There, {'; '.join(parts[:2])}." if parts else ""

    def _reality(self) -> str:
        found, cases = self._found, self._found.drivers.data.cases
        is_in_doubt = any(caution.option != "weights" for caution in found.row_cautions)
        if is_in_doubt or found.p_value > found.level:
            return ""
        allowed = ["the search"]
        if cases.units is not None:
            allowed.append(f"the rows coming from {counted(cases.n_units, 'unit')}")
        if cases.times is not None:
            allowed.append("their order in time" if allowed[1:] else "the rows' order in time")
        return (
            f"The finding is unlikely to be chance ({figures.p_value(found.p_value)}, allowing for "
            f"{joined(allowed)})."
        )

    def _counts_advice(self) -> str:
        """Name the option for a likely column of counts. Pages have a note of their own."""
        if (counts := self._table.likely_counts) is None:
            return ""
        return (
            f"{one_line(counts)} looks like a column of counts: if each row stands for so "
            f"many, pass counts={counts!r}."
        )

    def _caveats(self, search: Snapshot | None) -> Iterable[str]:
        found, data = self._found, self._found.drivers.data
        if not self._table.candidates:
            yield "No column could be searched; the column report says why."
        if found.core and data.target.is_too_fine:
            values = counted(self._table.target.arity, "value")
            yield f"With {values}, {self._target} has too many for effects and shares to mean much."
        if weights := self._table.measures.named.get("weights"):
            yield f"Figures are weighted by {one_line(weights.label)}."
        if data.dependence.changes is not None:
            intervals = ", so effects have no interval" if found.core else ""
            yield f"{self._target} was tested by its changes in time{intervals}."
        if note := too_many_labels(self._table):
            yield note
        if search is not None and search.certified_alpha < 1:
            yield unfinished(search)
        if found.fell_short:
            yield (
                "The fast search was still being compiled, which happens once on a machine, so a "
                "slower one stood in and got less far."
            )


def unfinished(search: Snapshot) -> str:
    """Say how far a search has come that has not reached its proof."""
    size = search.certified_size
    exact = f" (it is exact up to {counted(size, 'column')})" if size else ""
    return f"The search is unfinished{exact}, so a longer one may find better sets."


def _errors(skill: Mapping[str, float]) -> str:
    ours, guess = figures.numbers([skill["typical_error"], skill["baseline_typical_error"]])
    return f"predictions are off by {ours} on average, against {guess} for guessing the mean"
