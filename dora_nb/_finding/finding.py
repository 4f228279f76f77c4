"""From a search's best sets to what is real. docs/heuristics.md gives the method."""

import dataclasses
import functools
import math
import warnings
from collections.abc import Hashable, Iterable

from dora_nb._base.blas import on_one_thread
from dora_nb._base.caching import computed_once
from dora_nb._base.checks import one_of
from dora_nb._base.errors import DoraError, DoraWarning
from dora_nb._base.positions import Positions
from dora_nb._base.progress import still_working
from dora_nb._data import CodedTable
from dora_nb._data.derived import DATE_PARTS
from dora_nb._finding.cautions.caution import RowCaution
from dora_nb._finding.cautions.changing_ratio import ChangingRatio, changing_ratio
from dora_nb._finding.cautions.copied_rows import copied_rows
from dora_nb._finding.cautions.dependent_rows import dependence_cautions
from dora_nb._finding.cautions.held_equal import MovedComparison, moved_comparisons
from dora_nb._finding.cautions.leaks import Leak, likely_leak
from dora_nb._finding.cautions.likely_measures import measure_cautions
from dora_nb._finding.cautions.odd_values import OddValues, odd_values
from dora_nb._finding.core.evidence import Evidence
from dora_nb._finding.core.related import related_columns
from dora_nb._finding.core.selection import (
    core_among,
    core_p_value,
    find_core,
    with_new_cuts,
    without_dead_weight,
)
from dora_nb._finding.drivers.alike import alike_columns
from dora_nb._finding.drivers.alone import q_values
from dora_nb._finding.drivers.drivers import (
    Drivers,
    Selection,
    no_selection,
    select_drivers,
    with_core_as_drivers,
)
from dora_nb._finding.drivers.effects import Effects
from dora_nb._finding.drivers.model_data import ModelData, too_many_labels
from dora_nb._finding.drivers.readout import Readout
from dora_nb._finding.drivers.reversals import Reversal, reversals
from dora_nb._finding.drivers.validation import Validation
from dora_nb._finding.passed_over import passed_over
from dora_nb._finding.segments.covering import Coverer
from dora_nb._finding.segments.of_a_set import Segment, Segmenter, default_classes
from dora_nb._finding.short_search import short_searches
from dora_nb._finding.verdicts import Judge, Verdict, stand_ins
from dora_nb._search.options import Options
from dora_nb._search.records import ColumnSet, Snapshot, without
from dora_nb._sets.conditions import Condition
from dora_nb._sets.scored_set import ScoredSet
from dora_nb._stats.tails import Support

# A finding may rest on the core's test or on the drivers'. These are the shares of the level that
# the drivers' test gets: beside the core's, and where that one is not valid.
_LEVEL_BESIDE_CORE, _LEVEL_ALONE = 0.3, 0.7
# Given columns make a finding on their own if their planned tests pass at this share.
_LEVEL_OF_GIVEN = 0.5


class FindingData:
    """What is real, by column number. With no driver, it has no core either.

    The core and the drivers are found at once, and all else on first use.

    Attributes
    ----------
    table
        The search's table, and after its inputs those that were derived from them.
    passed_over
        The inputs that were not tried as drivers, each with the reason.
    scored, core
        The core on a table with its new cuts, and its columns strongest first.
    p_value
        That of all but the given columns, adjusted for the search; an upper bound.
    fell_short
        Whether a plain search stood in for the fast one, and got less far.
    """

    @on_one_thread()
    def __init__(
        self, table: CodedTable, options: Options, search: Snapshot, level: float, seed: int
    ) -> None:
        self.given = table.numbers(options.given or [])
        self.passed_over = passed_over(table, self.given)
        if self.passed_over:
            table = dataclasses.replace(table, passed_over=tuple(self.passed_over))
        self.table, self.level, self.seed = table, level, seed
        self._evidence = Evidence(table, seed)
        self._alike: dict[int, ColumnSet] = {}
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
        self.table, tables = data.table, []
        if len(tested_core.numbers) > 1:
            tables.append(data.as_table(tested_core.table, tested_core.strongest_first))
        tables = [each for each in tables if each.columns[1:]]  # A one-hot set is one column.
        selection = select_drivers(data, tables, level)
        if tested_core.numbers and data.can_test_in_tables:
            self._rest_on_core(data, tested_core, selection)
        else:
            self._rest_on_drivers(data, tested_core, selection, options.max_size)
        self.core = self.scored.strongest_first
        self._evidence.release()

    def _rest_on_core(self, data: ModelData, core: ScoredSet, selection: Selection) -> None:
        self._significant = core.strongest_first
        self.p_value = min(self.level, core_p_value(self._evidence, self._significant, self.given))
        self.scored = without_dead_weight(self._evidence, core, self.given)
        adds_to_given = bool(without(core.numbers, *self.given))
        as_drivers = functools.partial(
            with_core_as_drivers, data, selection, self.scored, self.p_value
        )
        model_missed = (adds_to_given and not selection.supports) or data.target.is_too_fine
        self.drivers = Drivers(data, as_drivers() if model_missed else selection, self.level)
        if not self.drivers:  # The given columns matter only together.
            self.drivers = Drivers(data, as_drivers(), self.level)
        of_drivers = _least_p_value(selection.supports.values())
        if adds_to_given:  # Either test alone would have made a finding.
            self.p_value = min(self.p_value, of_drivers / _LEVEL_BESIDE_CORE)
        else:
            self.p_value = of_drivers

    def _rest_on_drivers(
        self, data: ModelData, core: ScoredSet, selection: Selection, max_size: int | None
    ) -> None:
        share = _LEVEL_BESIDE_CORE if data.can_test_in_tables else _LEVEL_ALONE
        self.p_value = min(1.0, _least_p_value(selection.supports.values()) / share)
        # Given columns' tests need the model, whether or not its drivers turn out to be real.
        passes = self.p_value <= self.level
        drivers = Drivers(data, selection, self.level) if passes or self.given else None
        if drivers is None or not (passes or self._given_pass(drivers, share)):
            drivers = Drivers(data, no_selection(data), given_level=0.0)
        self.drivers, self.scored = drivers, with_new_cuts(self._evidence, ())
        if drivers:
            own = without(drivers.own_numbers, *([] if data.time is None else [data.time]))
            start = tuple(number for number in core.numbers if number in own)
            self.scored = core_among(self._evidence, own, start, self.given, max_size)
        self._significant = self.scored.strongest_first

    def _given_pass(self, drivers: Drivers, share: float) -> bool:
        """Tell whether the given columns make a finding on their own."""
        planned = drivers.planned.values()
        p_value = len(planned) * _least_p_value(each.support for each in planned)
        searched = math.exp(min((each.searched_log_p for each in planned), default=0.0))
        return bool(planned) and min(p_value / _LEVEL_OF_GIVEN, searched / share) <= self.level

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
        if not self.drivers.data.can_test_in_tables:
            own = (n for n in self.drivers.own_numbers if n != self.drivers.data.time)
            return tuple(dict.fromkeys([*without(self.core, *self.given), *own]))
        idle = without(self.given, *self.drivers.numbers)
        return related_columns(evidence, core, idle, self._stand_ins, self.level)

    @computed_once
    def _stand_ins(self) -> dict[int, int]:
        if not self.drivers.data.can_test_in_tables:
            return {}
        return stand_ins(self._evidence, self.scored, self.given, self.level)

    @property
    def stand_ins(self) -> dict[int, int]:
        """For each column that is no driver and can take a core column's place, that column.

        The one that adds most comes first.
        """
        found = {n: own for n, own in self._stand_ins.items() if n not in self.drivers.own_numbers}
        gains = {n: self._evidence.test((n,), without(self.core, found[n])).gain for n in found}
        return {n: found[n] for n in sorted(sorted(found), key=lambda n: -gains[n])}

    @computed_once
    @on_one_thread()
    def verdicts(self) -> tuple[Verdict, ...]:
        judge = Judge(
            self._evidence,
            self.drivers,
            self.core,
            self.related,
            self._stand_ins,
            q_values(self.drivers.data),
            self.level,
        )
        not_tried = (
            Verdict(number, reason, math.nan, math.nan, q_value=math.nan)
            for number, reason in self.passed_over.items()
        )
        return *judge.verdicts(), *not_tried

    @computed_once
    @on_one_thread()
    def _validation(self) -> Validation:
        return Validation(self.drivers, self.level, self.seed)

    @property
    def performance(self) -> dict[str, float]:
        return self._validation.performance

    @on_one_thread()
    def alike(self, number: int) -> ColumnSet:
        """Return the columns that the rows cannot tell from a driver."""
        if number not in self._alike:
            self._alike[number] = alike_columns(self.drivers, number, self.level)
        return self._alike[number]

    @on_one_thread()
    def stability(self, number: int) -> float:
        """Return the share of the folds that chose a driver, or a column that is alike."""
        return self._validation.stability(number, self.alike(number))

    @computed_once
    @on_one_thread()
    def row_cautions(self) -> tuple[RowCaution, ...]:
        weights = [n for n, reason in self.passed_over.items() if reason == "looks like a weight"]
        by_measures = tuple(measure_cautions(self.drivers, weights))
        # Rows with a like follow-up time or exposure are alike, but that makes it no order.
        named = {each.number for each in by_measures}
        by_rows = dependence_cautions(self.drivers, self.level)
        return *by_measures, *(each for each in by_rows if each.number not in named)

    @computed_once
    @on_one_thread()
    def moved_comparisons(self) -> tuple[MovedComparison, ...]:
        return tuple(moved_comparisons(self.drivers))

    @computed_once
    @on_one_thread()
    def changing_ratio(self) -> ChangingRatio | None:
        return changing_ratio(self.drivers)

    @computed_once
    def copied_share(self) -> float:
        """The share of the rows that are copies, if they are too many for chance and may matter."""
        options = {*self.table.row_options, *(each.option for each in self.row_cautions)}
        are_explained = options & {"unit", "counts"}
        return copied_rows(self._evidence.table) if self.drivers and not are_explained else 0.0

    @computed_once
    def odd_values(self) -> OddValues | None:
        return odd_values(self.drivers.told.data)

    @computed_once
    @on_one_thread()
    def leak(self) -> Leak | None:
        found = likely_leak(self.scored, self.drivers)
        self._evidence.release()  # On a long table, the effects need that memory next.
        return found

    @computed_once
    @on_one_thread()
    def reversals(self) -> tuple[Reversal, ...]:
        return tuple(reversals(self.drivers, self.level)) if self.drivers else ()

    def names(self, numbers: Iterable[int]) -> tuple[Hashable, ...]:
        """Return the labels of some of the model's columns, derived ones and the order too."""
        return tuple(self.drivers.data.columns[number].label for number in numbers)

    def numbers_of(
        self, column: Hashable, by: Hashable | None, part: str | None = None
    ) -> tuple[int, int | None]:
        """Return the numbers of a column, or of its part, and of any to group its effects by."""
        data = self.drivers.data
        number, other = self._number_of(column, part), None if by is None else self._number_of(by)
        if other is not None and data.category_of(other) == data.category_of(number):
            raise DoraError(f"by must name another column than {column!r}, or than its category.")
        return number, other

    def _number_of(self, label: Hashable, part: str | None = None) -> int:
        """Find an input, or a derived one by the name that the summary gives it."""
        data, own = self.drivers.data, self._evidence.table
        if part is None:
            derived = range(data.n_own_inputs, len(self.table.inputs))
            by_name = {str(self.table.inputs[number].label): number for number in derived}
            is_own = label in Positions(column.label for column in own.inputs)
            if not is_own and isinstance(label, str) and label in by_name:
                return by_name[label]
            return own.numbers([label])[0]
        is_order = own.order is not None and label in Positions([own.order.label])
        number = data.time if is_order and data.time is not None else own.numbers([label])[0]
        if (found := data.derived(number, one_of("part", part, DATE_PARTS))) is None:
            is_date = data.columns[number].kind == "date"
            lack = "has one value, or only its bins were saved" if is_date else "holds no dates"
            raise DoraError(f"Column {label!r} has no {part}: it {lack}.")
        return found

    def _readout(self, by_class: bool) -> Readout:
        return self.drivers.readout if by_class else self.drivers.told

    @on_one_thread()
    def effects(self, number: int, *, by_class: bool = False) -> Effects:
        """Return how a candidate acts, whether it is a driver or not.

        That is on a rating's average, unless `by_class`.
        """
        return self._readout(by_class).effects(number)

    @on_one_thread()
    def effects_by(
        self, number: int, by: int, *, by_class: bool = False
    ) -> dict[Condition, Effects]:
        """Return how a candidate acts within each level of another."""
        return self._readout(by_class).effects_by(number, by)

    @property
    def default_codes(self) -> list[int]:
        """The classes that get segments unless one is asked for."""
        classes = self.drivers.data.target.classes
        return default_classes(self.table.target.sizes if classes is None else classes.sizes)

    def segments(self, code: int, k: int, *, or_higher: bool = False) -> list[Segment]:
        """Return up to k segments that cover the rows of one class, or of it and all higher.

        With an exposure or a duration they cover the target's total or its events, whatever `code`.
        """
        if not self.drivers:
            return []
        arity = self.table.target.arity
        code = code if self.table.measures.outcomes is None else arity - 1
        codes = range(code, arity if or_higher else code + 1)
        if (codes, k) not in self._segments:
            coverer = Coverer(self.drivers.data, self.drivers.numbers, codes, self.level)
            starts = Segmenter(self.scored).best(code, 3, most=True)
            self._segments[codes, k] = coverer.segments(k, starts)
        return self._segments[codes, k]


def _least_p_value(supports: Iterable[Support]) -> float:
    return math.exp(min((each.log_p for each in supports), default=0.0))
