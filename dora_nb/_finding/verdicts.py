"""A verdict on each candidate column, with the gain and the p-value that it rests on.

Each column has one test. That of a driver or a given column is the model's, as is every column's
where a table's tests are not valid. Any other is tested in the contingency table of the core.
"""

import math
from typing import Literal, NamedTuple, get_args

from dora_nb._finding.core.evidence import Evidence
from dora_nb._finding.core.selection import log_tests, with_new_cuts
from dora_nb._finding.drivers.drivers import Drivers
from dora_nb._finding.passed_over import Reason
from dora_nb._search.records import ColumnSet, without
from dora_nb._sets.scored_set import ScoredSet

Role = Literal[
    "in the core",
    "adds more",
    "can stand in",
    "covered by the drivers",
    "too few rows to tell",
    "no evidence",
]

# A stand-in keeps this share of what a core column adds to the rest of the core.
_NEARLY_ALL = 0.9
# A column that adds less than this share of the core's score is too slight to have stand-ins.
_SLIGHT = 0.02
# With fewer rows than this for each of its values, no test could show that a column matters.
_ROWS_PER_VALUE = 3


class Verdict(NamedTuple):
    """A candidate's role, the share of the target's uncertainty that it adds, and its p-value.

    `q_value` is the false discovery rate at which it is significant with no other column.
    """

    number: int
    role: Role | Reason
    gain: float
    p_value: float
    stands_in_for: int | None = None
    q_value: float = 1.0


def stand_ins(
    evidence: Evidence, scored: ScoredSet, given: ColumnSet, level: float
) -> dict[int, int]:
    """Return, for each column that can take a core column's place, that core column.

    It adds as much to the rest of the core, leaves the other nothing to add, and the core with it
    scores nearly the same.
    """
    candidates, core = without(evidence.table.candidates, *given), scored.strongest_first
    needed, found = math.log(level) - log_tests(len(candidates), 1), dict[int, int]()
    for own in without(core, *given):
        rest = without(core, own)
        gain, missed = evidence.test((own,), rest).gain, scored.scores.score - scored.score_of(rest)
        if missed < _SLIGHT * scored.scores.score:
            continue
        for other in without(candidates, *core, *found):
            instead = evidence.test((other,), rest)
            if instead.log_p > needed or instead.gain < _NEARLY_ALL * gain:
                continue
            left = evidence.test((own,), (*rest, other))
            if left.gain > (1 - _NEARLY_ALL) * gain and left.log_p <= math.log(level):
                continue
            swapped = with_new_cuts(evidence, (*rest, other)).scores.score
            if scored.scores.score - swapped <= (1 - _NEARLY_ALL) * missed:
                found[other] = own
    return found


class Judge(NamedTuple):
    """Gives the verdicts of one finding."""

    evidence: Evidence
    drivers: Drivers
    core: ColumnSet
    related: ColumnSet
    stand_ins: dict[int, int]
    q_values: dict[int, float]
    level: float

    def verdicts(self) -> tuple[Verdict, ...]:
        """Return the core's verdicts, and then the others' by role and gain."""
        roles = get_args(Role)
        others = map(self._verdict, without(self.evidence.table.candidates, *self.core))
        ranked = sorted(others, key=lambda each: (roles.index(each.role), -each.gain))
        return *map(self._verdict, self.core), *ranked

    def _verdict(self, number: int) -> Verdict:
        verdict, carriers = self._beside_the_drivers(number), self.drivers.data.carriers(number)
        q_value = min((self.q_values.get(each, 1.0) for each in carriers), default=1.0)
        if verdict.role == "no evidence" and q_value <= self.level:
            role: Role = "covered by the drivers" if self.drivers else "too few rows to tell"
            verdict = verdict._replace(role=role)
        return verdict._replace(q_value=q_value)

    def _beside_the_drivers(self, number: int) -> Verdict:
        core, drivers = self.core, self.drivers
        is_driver = drivers.carrier(number) in drivers.supports
        if is_driver or number in drivers.data.given:
            role: Role = "adds more" if is_driver else "no evidence"
            role = "in the core" if number in core else role
            return Verdict(number, role, *self._in_model(number))
        if number in core:
            return Verdict(number, "in the core", *self._beside(number, without(core, number)))
        if number in self.stand_ins:
            other = self.stand_ins[number]
            return Verdict(
                number, "can stand in", *self._beside(number, without(core, other)), other
            )
        gain, p_value = self._beside(number, core or self.drivers.data.given)
        if number in self.related and not self._passes(gain, p_value):
            beside_all = self._beside(number, without(self.related, number))
            gain, p_value = beside_all if self._passes(*beside_all) else (gain, p_value)
        role = "no evidence"
        table = self.evidence.table
        if self._passes(gain, p_value):
            if not drivers:  # It passes on its own, but not once the search is allowed for.
                role = "too few rows to tell"
            else:
                role = "adds more" if number in self.related else "covered by the drivers"
        elif number in self.related or table.inputs[number].arity * _ROWS_PER_VALUE > table.n_cases:
            role = "too few rows to tell"
        return Verdict(number, role, gain, p_value)

    def _passes(self, gain: float, p_value: float) -> bool:
        return gain > 0 and p_value <= self.level

    def _beside(self, number: int, others: ColumnSet) -> tuple[float, float]:
        """Return what a column adds within the groups of others, and the p-value of that."""
        data = self.drivers.data
        if not data.can_test_in_tables:
            return self._in_model(number)
        support = self.evidence.test((number,), others)
        return support.gain, math.exp(min(0.0, support.log_p + log_tests(len(data.candidates), 1)))

    def _in_model(self, number: int) -> tuple[float, float]:
        support = self.drivers.test(self.drivers.carrier(number))
        return support.gain, math.exp(support.log_p)
