"""Dependencies as rules to which new rows are held: for each group, the value that it expects."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dora_nb._base.arrays import Ints
from dora_nb._base.errors import DoraError
from dora_nb._data.decoding import class_values
from dora_nb._data.description import ColumnDescription
from dora_nb._data.matching import match
from dora_nb._data.new_rows import read_new
from dora_nb._dependencies.violations import accused_values, in_order
from dora_nb._io.options import ReadOptions
from dora_nb._sets.scored_set import ScoredSet
from dora_nb._stats.prediction import find_groups


class Rule(NamedTuple):
    """One dependency, without the rows that it came from.

    Attributes
    ----------
    columns, target
        Places in a list of column descriptions.
    codes : ndarray of int, shape (n_columns, n_groups)
        The code that each column has in each group.
    expected, support, hits : ndarray of int, shape (n_groups,)
        A group's commonest code of the target, its rows, and its rows with that code.
    """

    columns: tuple[int, ...]
    target: int
    codes: Ints
    expected: Ints
    support: Ints
    hits: Ints


def rule_of(scored: ScoredSet, columns: tuple[int, ...], target: int) -> Rule:
    """Return a set's rule. A gap that agrees with no other row makes no group of it."""
    table = scored.contingency
    codes = np.array(table.codes(), np.int64).reshape(len(scored.columns), len(table.sizes))
    kept = np.ones(len(table.sizes), np.bool_)
    for column, own in zip(scored.columns, codes, strict=True):
        if (plain := column.before_gaps_were_recoded) is not None:
            kept &= own < plain.arity - 1
    fields = (each[kept] for each in (table.predicted, table.sizes, table.hits))
    return Rule(columns, target, codes[:, kept], *fields)


def check_rows(scored: ScoredSet, data: Any) -> pd.DataFrame:
    """Return `Dependency.check`."""
    table, n_columns = scored.table, len(scored.columns)
    if table.measures.outcomes is not None:
        raise DoraError(
            "With exposure or duration, a set's rule is about what the baseline leaves "
            "unexplained, so new rows cannot be checked against it. Predict them with the "
            "finding's model."
        )
    parts = (table.target,) if len(table.target_parts) == 1 else table.target_parts
    new = CheckedTable(data, [table.description(column) for column in (*scored.columns, *parts)])
    rule = rule_of(scored, tuple(range(n_columns)), n_columns)
    groups = new.groups(rule)
    expected = np.append(rule.expected, -1)[groups]

    row_of_class = np.empty(table.target.arity, np.intp)
    row_of_class[table.target.codes] = np.arange(table.n_rows)
    is_judged, agrees = groups >= 0, np.ones(len(groups), np.bool_)
    for part, matched in zip(parts, new.matches[n_columns:], strict=True):
        agrees &= matched.codes == part.codes[row_of_class][expected]
        if not table.gap_is_a_class:
            is_judged &= ~matched.is_gap
    status = np.where(is_judged, np.where(agrees, "held", "broken"), "unseen")
    values = pd.Series([*class_values(table).tolist(), None], dtype=object).take(expected)
    frame = pd.DataFrame({"status": status, "expected": values.reset_index(drop=True)})
    return frame.set_axis(new.index)


class CheckedTable:
    """New rows, coded once for all the rules that they are held to."""

    def __init__(
        self, data: Any, columns: Sequence[ColumnDescription], options: ReadOptions | None = None
    ) -> None:
        new = read_new(data, columns, options)
        self.index, self._columns, self._values = new.frame.index, columns, new.columns
        self.matches = list(map(match, columns, new.columns))

    def groups(self, rule: Rule) -> Ints:
        """Return each row's group of a rule, or −1 if the first table had no such group."""
        new_codes = [self.matches[place].codes for place in rule.columns]
        return find_groups(list(rule.codes), new_codes, len(rule.expected), len(self.index))

    def check(self, rules: Iterable[Rule]) -> pd.DataFrame:
        """Return `Dependencies.check`."""
        labels, targets, counts = [], [], []
        for rule in rules:
            _, is_held, is_broken = self._judge(rule)
            labels.append(self._labels(rule))
            targets.append(self._columns[rule.target].label)
            counts.append((is_held.sum(), is_broken.sum()))
        held, broken = np.array(counts, np.int64).reshape(-1, 2).T
        return pd.DataFrame(
            {
                "columns": pd.Series(labels, dtype=object),
                "target": pd.Series(targets, dtype=object),
                "held": held,
                "broken": broken,
                "unseen": len(self.index) - held - broken,
            }
        )

    def violations(self, rules: Iterable[Rule]) -> pd.DataFrame:
        """Return `Dependencies.violations` for the new rows."""
        by_target = defaultdict(list)
        for rule in rules:
            by_target[rule.target].append(rule)
        return in_order(self._accused(target, by_target[target]) for target in sorted(by_target))

    def _labels(self, rule: Rule) -> tuple[Any, ...]:
        return tuple(self._columns[place].label for place in rule.columns)

    def _judge(self, rule: Rule) -> tuple[Ints, NDArray[np.bool_], NDArray[np.bool_]]:
        """Return each row's group, whether the row keeps the rule, and whether it breaks it."""
        groups = self.groups(rule)
        agrees = self.matches[rule.target].codes == np.append(rule.expected, -1)[groups]
        return groups, (groups >= 0) & agrees, (groups >= 0) & ~agrees

    def _accused(self, target: int, rules: Sequence[Rule]) -> pd.DataFrame:
        """Give each value that breaks a rule the suggestion of the group that is surest."""
        n_rows, column = len(self.index), self._columns[target]
        source, suggested, support, hits, broken, upheld = np.zeros((6, n_rows), np.int64)
        odds = np.zeros(n_rows)
        for number, rule in enumerate(rules):
            groups, is_held, is_broken = self._judge(rule)
            has_gap = np.any([self.matches[place].is_gap for place in rule.columns], axis=0)
            upheld += is_held & ~has_gap
            rows = np.flatnonzero(is_broken & ~has_gap)
            broken[rows] += 1
            group_odds = rule.hits / (rule.support - rule.hits + 1)
            rows = rows[group_odds[groups[rows]] > odds[rows]]
            own = groups[rows]
            odds[rows], source[rows], suggested[rows] = group_odds[own], number, rule.expected[own]
            support[rows], hits[rows] = rule.support[own], rule.hits[own]

        rows, known = np.flatnonzero(broken), [*column.typed_values(), np.nan]
        fields = {
            "row": self.index.take(rows).tolist(),
            "column": [column.label] * len(rows),
            "value": self._values[target].take(rows).tolist(),
            "suggested": [known[code] for code in suggested[rows]],
            "determinant": [self._labels(rules[number]) for number in source[rows]],
            "support": support[rows],
            "confidence": hits[rows] / support[rows],
            "broken": broken[rows],
            "upheld": upheld[rows],
        }
        return accused_values(fields, odds[rows])
