"""A finding in a few sentences that an analyst could read out."""

import math
from collections.abc import Iterable

import numpy as np

from dora_nb._base.wording import counted, joined, one_line, percent
from dora_nb._data import CodedTable
from dora_nb._data.decoding import target_numbers
from dora_nb._finding.finding import FindingData
from dora_nb._finding.scored_set import ScoredSet
from dora_nb._finding.segments import Segmenter, default_classes
from dora_nb._search.records import ColumnSet
from dora_nb._text.conditions import all_of

# Fewer columns "do nearly as well" if they reach this share of the core's score.
_NEARLY_AS_WELL = 0.9
# A column is a likely leak if it takes away this share of the wrong guesses, and of the entropy.
_LEAK_GUESSES, _LEAK_ENTROPY = 0.9, 0.7
_CLASSES_TRIED = 10


class Summary:
    """The sentences, apart, so that a page can lay them out. An empty one does not apply.

    Attributes
    ----------
    headline, leak, lead, more, caveat
        In the order of reading. `lead` and `more` are lists: what a page shows at once, and what
        it shows on request.
    leaking, code
        The column that `leak` names, and the class that `segment` names, if they name one.
    """

    def __init__(self, found: FindingData) -> None:
        self._found, self._table = found, found.scored.table
        self._target = self._names(None)
        self.headline = self._headline(found.level)
        self.leaking = next((n for n in found.core if _is_leak(self._table, n)), None)
        self.leak = self._leak()
        self.code: int | None = None
        self.caveat = ""
        self.lead: list[str] = []
        self.more: list[str] = []
        if found.core:
            segment, self.code = self._segment()
            self.lead = list(filter(None, [self._strength(), segment]))
            self.more = list(filter(None, [self._accuracy(), self._others(), self._reality()]))
        if found.search.certified_alpha < 1:
            size = found.search.certified_size
            exact = f" (it is exact up to {counted(size, 'column')})" * (size > 0)
            self.caveat = f"The search is unfinished{exact}, so a longer one may find more."

    @property
    def text(self) -> str:
        return " ".join(
            filter(None, [self.headline, self.leak, *self.lead, *self.more, self.caveat])
        )

    def _names(self, numbers: Iterable[int] | None) -> str:
        table = self._table
        return joined(table.target_labels if numbers is None else table.labels(numbers))

    def _headline(self, level: float) -> str:
        core, given = self._found.core, self._found.given
        if not core:
            return (
                f"Nothing was found: no set of columns tells more about {self._target} than chance "
                f"would, at the {100 * level:g}% level."
            )
        if not given:
            return f"{self._target} depends on {self._names(core)}."
        if added := [number for number in core if number not in given]:
            return f"Beside {self._names(given)}, {self._target} depends on {self._names(added)}."
        return f"{self._target} depends on {self._names(core)}; nothing else was found to add more."

    def _leak(self) -> str:
        if self.leaking is None:
            return ""
        return (
            f"{self._names([self.leaking])} alone all but equals {self._target}, so it is likely a "
            "leak: if it is derived from the target, or known only afterwards, exclude it."
        )

    def _strength(self) -> str:
        core, scores = self._found.core, self._found.scores
        whole = f"{percent(scores[-1])} of its uncertainty, after allowing for chance"
        if len(core) == 1:
            return f"That explains {whole}."
        if scores[-1] <= 0:
            return ""
        size = next(i for i, each in enumerate(scores, 1) if each >= _NEARLY_AS_WELL * scores[-1])
        if size == len(core):
            kept = percent(max(0.0, scores[-2] / scores[-1]))
            return f"Together they explain {whole}; with one fewer, at most {kept} of that is left."
        return (
            f"Together they explain {whole}; {self._names(core[:size])} alone "
            f"give{'s' * (size == 1)} {percent(min(1.0, scores[size - 1] / scores[-1]))} of that."
        )

    def _segment(self) -> tuple[str, int | None]:
        table, contingency = self._table, self._found.scored.contingency
        segmenter, numbers = Segmenter(self._found.scored), target_numbers(table)
        by_mean = numbers is not None and table.target.method != "none"
        labels = [table.target.arity - 1] if by_mean else default_classes(contingency.class_sizes)
        best = [(s, c) for c in labels[:_CLASSES_TRIED] for s in segmenter.best(c, 1, most=True)]
        if not best:
            return "", None
        segment, label = max(best, key=lambda pair: pair[0].worth)
        words = all_of(segment.conditions)
        rows = f"the {counted(segment.rows, 'row')} where {words}"
        if by_mean and numbers is not None and np.isfinite(numbers).all():
            inside, overall = numbers[segment.holds()].mean(), numbers.mean()
            mine, theirs = _apart(float(inside), float(overall))
            return f"{self._target} averages {mine} in {rows}, against {theirs} overall.", None
        return (
            f"{self._target} is {one_line(table.target.levels[label])} in "
            f"{percent(segment.hits / segment.rows)} of {rows}, against "
            f"{percent(contingency.class_sizes[label] / table.n_rows)} overall."
        ), label

    def _accuracy(self) -> str:
        target, sizes = self._table.target, self._found.scored.contingency.class_sizes
        predicts = "they predict" if self._found.core[1:] else "it predicts"
        what, commonest = "value", one_line(target.levels[int(sizes.argmax())])
        if target.method != "none":
            what, commonest = f"one of {target.arity} ranges", "the commonest"
        return (
            f"On rows left out, {predicts} the right {what} {percent(self._found.accuracy)} of the "
            f"time, against {percent(sizes.max() / sizes.sum())} for always guessing {commonest}."
        )

    def _others(self) -> str:
        verdicts, parts = self._found.verdicts, []
        if more := [each.number for each in verdicts if each.role == "adds more"]:
            parts.append(f"{self._few(more)} may add to that")
        for number in self._found.core:
            if instead := [each.number for each in verdicts if each.stands_in_for == number]:
                parts.append(f"{self._few(instead)} can stand in for {self._names([number])}")
        return "; ".join(parts[:3]) + "." if parts else ""

    def _few(self, numbers: list[int] | ColumnSet) -> str:
        return joined(self._table.labels(numbers), most=3)

    def _reality(self) -> str:
        core, given, p_value = self._found.core, self._found.given, self._found.p_value
        if len(core) == len(given):
            return ""
        bound = next((each for each in (0.001, 0.01) if p_value < each), None)
        figure = f"p < {bound}" if bound else f"p = {math.ceil(p_value * 1000) / 1000:g}"
        return f"This is unlikely to be chance ({figure}, allowing for the search)."


def _is_leak(table: CodedTable, number: int) -> bool:
    """Leave each row out of its own group's guess, so that many small groups earn nothing."""
    alone = ScoredSet(table, [number])
    if alone.scores.adjusted < _LEAK_ENTROPY:
        return False
    counts = alone.contingency
    wrong = table.n_rows - counts.hits[counts.hits > 1].sum()
    return bool(wrong <= (1 - _LEAK_GUESSES) * (table.n_rows - counts.class_sizes.max()))


def _apart(one: float, other: float) -> list[str]:
    """Write two numbers with three digits, or as many more as it takes to tell them apart."""
    size, gap = max(abs(one), abs(other)) or 1.0, abs(one - other) or 1.0
    decimals = max(2 - math.floor(math.log10(size)), 1 - math.floor(math.log10(gap)))
    return [f"{round(each, decimals):z,.{max(0, decimals)}f}" for each in (one, other)]
