"""From a search's best sets to what is real. docs/method.md, "The finding", gives the method."""

import math
from collections.abc import Iterable
from typing import Literal, NamedTuple, get_args

from dora_nb._data import CodedTable
from dora_nb._finding.core import grow_core, log_tests
from dora_nb._finding.evidence import Evidence
from dora_nb._finding.recut import accuracy, recut
from dora_nb._finding.related import by_network, by_tests
from dora_nb._finding.scored_set import ScoredSet
from dora_nb._scoring.score import rounded
from dora_nb._search.engine import Engine
from dora_nb._search.options import Options
from dora_nb._search.records import ColumnSet, Snapshot, without

Role = Literal["in the core", "adds more", "can stand in", "no evidence"]

# The number of best sets from which a core is grown.
# New cuts often change which of them scores most.
_TESTED_SETS = 5
# A stand-in keeps this share of what a core column adds to the rest of the core.
_NEARLY_ALL = 0.9
# A search beside the core may look at so many cells, but makes at least so many expansions.
_SEARCHED_CELLS, _LEAST_EXPANSIONS = 200_000_000, 30
_HIDDEN_SIZES = (2, 3)


class Verdict(NamedTuple):
    """What a candidate adds to the core, or to the rest of it, with the adjusted p-value."""

    number: int
    role: Role
    gain: float
    p_value: float
    stands_in_for: int | None = None


class FindingData(NamedTuple):
    """What is real, by column number.

    Attributes
    ----------
    core, scores
        The core, strongest first, and the score of its first 1, 2, … columns under the new cuts.
    scored
        The core on a table with the new cuts.
    p_value
        The core's p-value, adjusted for the search; an upper bound.
    accuracy
        The share of rows that the core predicts right when they are left out.
    """

    core: ColumnSet
    scores: tuple[float, ...]
    scored: ScoredSet
    given: ColumnSet
    related: ColumnSet
    verdicts: tuple[Verdict, ...]
    p_value: float
    accuracy: float
    level: float
    search: Snapshot


def find(
    table: CodedTable, options: Options, now: Snapshot, level: float, seed: int
) -> FindingData:
    """Test the best sets of a search, which need not have ended."""
    evidence, given = Evidence(table, seed), table.numbers(options.given or [])
    cores = [grow_core(evidence, s.columns, given, given, level) for s in now.best[:_TESTED_SETS]]
    recut_cores = (
        _recut(evidence, core) for core in dict.fromkeys(map(frozenset, cores or [given]))
    )
    scored = max(recut_cores, key=lambda each: rounded(each.scores.score))
    if now.certified_alpha < 1:
        core = _with_hidden_rules(evidence, scored.numbers, given, options, level)
        scored = scored if core == scored.numbers else _recut(evidence, core)
    if given and scored.numbers == given and evidence.shuffled(given).log_p > math.log(level / 2):
        scored = _recut(evidence, ())

    core, scores = (
        scored.strongest_first,
        tuple(each.score for each in scored.backward_elimination()[-2::-1]),
    )
    stand_ins = _stand_ins(evidence, core, given, level)
    related: ColumnSet = ()
    if core and table.candidates:
        tested = by_tests(evidence, core, level)
        # Between two columns that say the same, a network's choice is arbitrary.
        around = by_network(evidence, tested, level, seed)
        around = tuple(c for c in around if stand_ins.get(c) not in (*core, *tested))
        real = without(core, *without(given, *tested))
        related = tuple(dict.fromkeys([*real, *tested, *around]))
    verdicts = _verdicts(evidence, core, given, related, stand_ins)
    p_value = min(level, _p_value(evidence, without(core, *given), given))
    right = accuracy(scored.table, core, seed)
    return FindingData(core, scores, scored, given, related, verdicts, p_value, right, level, now)


def _recut(evidence: Evidence, core: Iterable[int]) -> ScoredSet:
    searched = ScoredSet(evidence.table, core, evidence.scorer)
    return ScoredSet(
        recut(evidence.table, searched.strongest_first), searched.numbers, evidence.scorer
    )


def _with_hidden_rules(
    evidence: Evidence, core: ColumnSet, given: ColumnSet, options: Options, level: float
) -> ColumnSet:
    """Search briefly for a few columns that add to the core only together.

    A search that was cut short may not have come to them, least of all behind a strong column.
    """
    table = evidence.table
    budget = max(_LEAST_EXPANSIONS, _SEARCHED_CELLS // (table.n_rows * len(table.inputs)))
    limit, searched = options.max_size or len(table.inputs), set()
    while frozenset(core) not in searched:
        searched.add(frozenset(start := core))
        for size in (len(core) + more for more in _HIDDEN_SIZES if len(core) < limit):
            beside = Options(
                k=1, max_size=min(size, limit), threads=1, given=list(table.labels(core))
            )
            engine = Engine(table, beside)
            engine.run(max_expansions=budget)
            for best in engine.snapshot().best:
                core = grow_core(evidence, best.columns, core, given, level)
            if core != start:
                break
    return core


def _p_value(evidence: Evidence, found: ColumnSet, given: ColumnSet) -> float:
    candidates = len(without(evidence.table.candidates, *given))
    sizes = range(1, len(found) + 1)
    logs = [
        evidence.test(found[:size], given).log_p + log_tests(candidates, size) for size in sizes
    ]
    return math.exp(min([0.0, *logs]))


def _stand_ins(
    evidence: Evidence, core: ColumnSet, given: ColumnSet, level: float
) -> dict[int, int]:
    """Find the columns that add as much as a core column does, and leave it nothing to add."""
    candidates = without(evidence.table.candidates, *given)
    needed, stand_ins = math.log(level) - log_tests(len(candidates), 1), dict[int, int]()
    for own in without(core, *given):
        rest = without(core, own)
        gain = evidence.test((own,), rest).gain
        for other in without(candidates, *core, *stand_ins):
            instead = evidence.test((other,), rest)
            if instead.log_p <= needed and instead.gain >= _NEARLY_ALL * gain:
                left = evidence.test((own,), (*rest, other))
                if left.gain <= (1 - _NEARLY_ALL) * gain or left.log_p > math.log(level):
                    stand_ins[other] = own
    return stand_ins


def _verdicts(
    evidence: Evidence,
    core: ColumnSet,
    given: ColumnSet,
    related: ColumnSet,
    stand_ins: dict[int, int],
) -> tuple[Verdict, ...]:
    candidates = without(evidence.table.candidates, *given)

    def verdict(number: int) -> Verdict:
        role: Role = "adds more" if number in related else "no evidence"
        beside, other = core or given, stand_ins.get(number)
        if number in core:
            role, beside = "in the core", without(core, number)
        elif other is not None:
            role, beside = "can stand in", without(core, other)
        log_p, gain = evidence.test((number,), beside)
        p_value = math.exp(min(0.0, log_p + log_tests(len(candidates), 1)))
        return Verdict(number, role, gain, p_value, other)

    others = map(verdict, without(candidates, *core))
    order = get_args(Role)
    return *map(verdict, core), *sorted(others, key=lambda v: (order.index(v.role), -v.gain))
