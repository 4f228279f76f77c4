"""From a search's best sets to what is real. docs/method.md, "The finding", gives the method."""

import math
import warnings

from dora_nb._base.blas import on_one_thread
from dora_nb._base.caching import computed_once
from dora_nb._base.errors import DoraWarning
from dora_nb._base.progress import still_working
from dora_nb._data import CodedTable
from dora_nb._finding.cautions.dependent_rows import RowCaution, row_cautions
from dora_nb._finding.cautions.leaks import Leak, likely_leak
from dora_nb._finding.core.evidence import Evidence
from dora_nb._finding.core.related import related_columns
from dora_nb._finding.core.selection import (
    core_among,
    core_p_value,
    find_core,
    with_new_cuts,
    without_dead_weight,
)
from dora_nb._finding.drivers.drivers import (
    Drivers,
    Selection,
    select_drivers,
    with_core_as_drivers,
)
from dora_nb._finding.drivers.effects import Effects
from dora_nb._finding.drivers.model_data import ModelData, too_many_labels
from dora_nb._finding.drivers.performance import performance
from dora_nb._finding.drivers.reversals import Reversal, reversals
from dora_nb._finding.segments.covering import Coverer
from dora_nb._finding.segments.of_a_set import Segment, Segmenter
from dora_nb._finding.short_search import short_searches
from dora_nb._finding.verdicts import Judge, Verdict, stand_ins
from dora_nb._search.options import Options
from dora_nb._search.records import ColumnSet, Snapshot, without
from dora_nb._sets.scored_set import ScoredSet

# A finding may rest on the core's test or on the drivers'. These are the shares of the level that
# the drivers' test gets: beside the core's, and where units or time make that one invalid.
_LEVEL_BESIDE_CORE, _LEVEL_ALONE = 0.3, 0.7


class FindingData:
    """What is real, by column number. It has a core and drivers, or neither.

    The core and the drivers are found at once, and all else on first use.

    Attributes
    ----------
    scored, core
        The core on a table with its new cuts, and its columns strongest first.
    p_value
        That of the finding as a whole, adjusted for the search; an upper bound.
    fell_short
        Whether a plain search stood in for the fast one, and got less far.
    """

    @on_one_thread()
    def __init__(
        self, table: CodedTable, options: Options, search: Snapshot, level: float, seed: int
    ) -> None:
        self.table, self.level, self.seed = table, level, seed
        self.given = table.numbers(options.given or [])
        self._evidence = Evidence(table, seed)
        self._effects: dict[int, Effects] = {}
        self._segments: dict[tuple[range, int], list[Segment]] = {}

        with short_searches() as searches:
            self._find(options, search)
        self.fell_short = searches.fell_short

    def _find(self, options: Options, search: Snapshot) -> None:
        table, level = self.table, self.level
        if note := too_many_labels(table):
            warnings.warn(note, DoraWarning, stacklevel=2)
        still_working("Testing the best sets")
        tested_core = find_core(self._evidence, options, search, level)
        still_working("Choosing the drivers")
        data = ModelData(table, self._evidence.fine, self.given, self.seed)
        tables = []
        if len(tested_core.numbers) > 1:
            tables.append(data.as_table(tested_core.table, tested_core.strongest_first))
        selection = select_drivers(data, tables, level)
        if tested_core.numbers and data.cases.are_rows:
            self._rest_on_core(data, tested_core, selection)
        else:
            self._rest_on_drivers(data, tested_core, selection, options.max_size)
        self.core = self.scored.strongest_first

    def _rest_on_core(self, data: ModelData, core: ScoredSet, selection: Selection) -> None:
        self._significant = core.strongest_first
        self.p_value = min(self.level, core_p_value(self._evidence, self._significant, self.given))
        self.scored = without_dead_weight(self._evidence, core, self.given)
        model_found = without(tuple(selection.supports), *self.given)
        model_missed = self._adds_to_given(core.numbers) and not model_found
        if not selection.supports or model_missed or data.target.is_too_fine:
            selection = with_core_as_drivers(data, selection, self.scored, self.p_value)
        self.drivers = Drivers(data, selection)
        if not self._adds_to_given(core.numbers):
            self.p_value = self._drivers_p_value(selection)

    def _rest_on_drivers(
        self, data: ModelData, core: ScoredSet, selection: Selection, max_size: int | None
    ) -> None:
        share = _LEVEL_BESIDE_CORE if data.cases.are_rows else _LEVEL_ALONE
        log_p = min((each.log_p for each in selection.supports.values()), default=0.0)
        if log_p > math.log(share * self.level):
            selection = Selection(data.model_for_tests(data.dependence), {})
        self.drivers = Drivers(data, selection)
        self.p_value = min(1.0, self._drivers_p_value(selection) / share)
        self.scored = with_new_cuts(self._evidence, ())
        if self.drivers:
            start = tuple(number for number in core.numbers if number in selection.supports)
            self.scored = core_among(
                self._evidence, self.drivers.numbers, start, self.given, max_size
            )
        self._significant = self.scored.strongest_first

    def _adds_to_given(self, numbers: ColumnSet) -> bool:
        return bool(without(numbers, *self.given))

    def _drivers_p_value(self, selection: Selection) -> float:
        logs = [each.log_p for n, each in selection.supports.items() if n not in self.given]
        return math.exp(min(logs, default=0.0))

    @property
    def has_own_cuts(self) -> bool:
        """Whether the core has other cuts here than in the search, and so another score."""
        return any(self.scored.table.inputs[n].cuts != self.table.inputs[n].cuts for n in self.core)

    @computed_once
    def related(self) -> ColumnSet:
        """Every column that tells something which the others do not, as far as tables can show."""
        core, evidence = self._significant, self._evidence
        if not core or not self.table.candidates:
            return ()
        if not self.drivers.data.cases.are_rows:  # Only the drivers' tests allow for that.
            return tuple(dict.fromkeys([*without(self.core, *self.given), *self.drivers.numbers]))
        idle = without(self.given, *self.drivers.numbers)
        return related_columns(evidence, core, idle, self._stand_ins, self.level)

    @computed_once
    def _stand_ins(self) -> dict[int, int]:
        if not self.drivers.data.cases.are_rows:
            return {}
        return stand_ins(self._evidence, self.scored, self.given, self.level)

    @property
    def stand_ins(self) -> dict[int, int]:
        """For each column that is no driver and can take a core column's place, that column.

        The one that adds most comes first.
        """
        found = {n: own for n, own in self._stand_ins.items() if n not in self.drivers.supports}
        gains = {n: self._evidence.test((n,), without(self.core, found[n])).gain for n in found}
        return {n: found[n] for n in sorted(sorted(found), key=lambda n: -gains[n])}

    @computed_once
    @on_one_thread()
    def verdicts(self) -> tuple[Verdict, ...]:
        judge = Judge(
            self._evidence, self.drivers, self.core, self.related, self._stand_ins, self.level
        )
        return judge.verdicts()

    @computed_once
    @on_one_thread()
    def performance(self) -> dict[str, float]:
        return performance(self.drivers, self.level, self.seed)

    @computed_once
    @on_one_thread()
    def row_cautions(self) -> tuple[RowCaution, ...]:
        return row_cautions(self.drivers, self.level)

    @computed_once
    def leak(self) -> Leak | None:
        return likely_leak(self.scored, self.drivers.numbers[:5])

    @computed_once
    @on_one_thread()
    def reversals(self) -> tuple[Reversal, ...]:
        return tuple(reversals(self.drivers, self.effects, self.level)) if self.drivers else ()

    @on_one_thread()
    def effects(self, number: int) -> Effects:
        """Return how a candidate acts, whether it is a driver or not."""
        if number not in self._effects:
            self._effects[number] = Effects(self.drivers, number)
        return self._effects[number]

    def segments(self, code: int, k: int, *, or_higher: bool = False) -> list[Segment]:
        """Return up to k segments that cover the rows of one class, or of it and all higher."""
        if not self.drivers:
            return []
        codes = range(code, self.table.target.arity if or_higher else code + 1)
        if (codes, k) not in self._segments:
            coverer = Coverer(self.drivers.data, self.drivers.numbers, codes, self.level)
            starts = Segmenter(self.scored).best(code, 3, most=True)
            self._segments[codes, k] = coverer.segments(k, starts)
        return self._segments[codes, k]
