"""One set of columns as an explanation of the target: its scores, and the reasons for them."""

from collections.abc import Hashable, Iterator
from typing import Any

import pandas as pd

from dora_nb._api.facade import Facade, unwrap
from dora_nb._api.permutation_tests import Null
from dora_nb._base import markup, wording
from dora_nb._base.arrays import Ints
from dora_nb._base.checks import whole
from dora_nb._base.errors import DoraError
from dora_nb._data import prepare
from dora_nb._data.column import have_same_cases
from dora_nb._data.decoding import class_values, find_class
from dora_nb._data.matching import match, new_groups_remark, warn_of_unknown
from dora_nb._data.new_rows import read_new
from dora_nb._data.options import refuse_unknown
from dora_nb._dependencies.rules import check_rows
from dora_nb._dependencies.violations import violation_frame
from dora_nb._finding.segments.of_a_set import Segmenter, default_classes
from dora_nb._sets.scored_set import ScoredSet
from dora_nb._sets.shuffling import null_scores
from dora_nb._stats.null import MAX_PERMUTATIONS
from dora_nb._stats.prediction import Predictor
from dora_nb._text import frames
from dora_nb._text.table_page import Sort, page_of


class Dependency(Facade[ScoredSet]):
    """How well a set of columns determines the target.

    A search, `dependencies` or `score` makes these. Rows that agree on all of the set's columns
    form a *group*.

    Examples
    --------
    >>> import pandas as pd
    >>> import dora_nb as dora
    >>> old = pd.DataFrame({"zip": [1, 2, 3] * 10, "town": ["York", "York", "Bath"] * 10})
    >>> towns = dora.score(old, "town", "zip")
    >>> towns.predict(pd.DataFrame({"zip": [3, 1]})).tolist()
    ['Bath', 'York']
    >>> towns.check(pd.DataFrame({"zip": [1, 3, 4], "town": ["York", "York", "Hull"]}))
       status expected
    0    held     York
    1  broken     Bath
    2  unseen     None
    """

    def __init__(self, scored: ScoredSet) -> None:
        self._wrapped = scored

    @property
    def columns(self) -> tuple[Hashable, ...]:
        """The set's column labels, in the table's order."""
        return self._wrapped.labels

    @property
    def target(self) -> tuple[Hashable, ...]:
        """The target's column labels: one, or several for a joint target."""
        return self._wrapped.table.target_labels

    @property
    def score(self) -> float:
        """The reliable score F̂₀ = `raw` − `chance`: about 0 for independent columns, below 1."""
        return float(self._wrapped.scores.score)

    @property
    def raw(self) -> float:
        """The raw score F̂: the fraction of the target's entropy that the set removes."""
        return float(self._wrapped.scores.raw)

    @property
    def chance(self) -> float:
        """The raw score expected by chance, b̂₀: its exact mean over all shuffles of the target."""
        return float(self._wrapped.scores.chance)

    @property
    def adjusted(self) -> float:
        """The adjusted score F̂_adj = `score` / (1 − `chance`)."""
        return float(self._wrapped.scores.adjusted)

    @property
    def mu(self) -> float:
        """μ⁺: 1 − how often two rows of a group differ in the target, over how often any two do."""
        return self._wrapped.mu

    @property
    def g3(self) -> float:
        """g3′ = 1 − `exceptions` / (rows − groups). It does not allow for chance."""
        return self._wrapped.g3

    def table(
        self,
        *,
        margins: bool = False,
        sort: Sort | None = None,
        max_groups: int | None = None,
        max_classes: int | None = None,
        page: int = 0,
    ) -> pd.DataFrame:
        """Count the rows of each group by the target's value.

        Parameters
        ----------
        margins
            Add the totals, as a row and a column "(all)", and a column "(share)" with each
            group's part of the reliable score.
        sort : {"value", "rows", "share", "rate", "lift"}, optional
            The order of the groups. By default "value", or "rows" if there are several pages.
            "rate" is that of the rarer of two values, or of the commonest of more; "lift" is
            the same, allowing for each group's size.
        max_groups, max_classes
            Show this many groups and target values, and fold all others into a last row or
            column whose label says how many they are. By default all are shown.
        page
            Which `max_groups` groups to show, from 0.

        Returns
        -------
        DataFrame
            A row per group that occurs and a column per value of the target, labelled with
            text. Above two million cells the columns are sparse.
        """
        shown = page_of(
            self._wrapped.contingency,
            sort=sort,
            max_groups=max_groups,
            max_classes=max_classes,
            page=page,
        )
        return frames.table_frame(self._wrapped.contingency, shown, margins=margins)

    def rule(self, *, sort: Sort = "rows") -> pd.DataFrame:
        """Give the most likely value of the target in each group.

        Parameters
        ----------
        sort : {"rows", "value", "share", "rate", "lift"}
            The order of the groups, as in `table`.

        Returns
        -------
        DataFrame
            A row per group: the `predicted` value, `support` (the group's rows), `confidence`
            (the fraction of them with that value), `exceptions` (the number of the others) and
            `share` (its part of the reliable score; the shares add up to `score`).
        """
        return frames.rule_frame(self._wrapped.contingency, sort)

    def exceptions(self) -> pd.DataFrame:
        """Give the rows of the table that break the `rule`, with their index and all columns.

        A search loaded from a checkpoint has only the coded table. Its rows come as bin and
        category labels, indexed by their position in the original. With ``counts``, each row is
        listed once, with its count.
        """
        return frames.exception_frame(self._wrapped.contingency, self._wrapped.table)

    def violations(self) -> pd.DataFrame:
        """Give the target's value in each of the `exceptions`, and the one that its group suggests.

        A row with a gap in one of the set's columns is left out: a gap suggests nothing.

        Returns
        -------
        DataFrame
            As `Dependencies.violations` does, for this dependency alone.
        """
        return violation_frame([[self._wrapped]])

    def segments(self, value: Any = None, k: int = 5) -> pd.DataFrame:
        """Give short conditions under which a value of the target is most and least common.

        Parameters
        ----------
        value
            A value of the target, or the name of one of its bins. By default the rarer of two,
            or else each (the 50 commonest, if there are more).
        k
            The most conditions of either kind for each value.

        Returns
        -------
        DataFrame
            For each `value`, the highest rate first: the `condition`, on up to three of the set's
            columns; the `rows` that meet it; the value's `rate` among them; `lift`, that rate
            over the whole table's; and the `mean` of a numeric target.
        """
        k, table = whole("k", k, 1), self._wrapped.table
        if value is None:
            codes = sorted(default_classes(self._wrapped.contingency.class_sizes))
        else:
            codes = [find_class(table, value)]
        segmenter, segments = Segmenter(self._wrapped), []
        for code in codes:
            found = segmenter.best(code, k, most=True) + segmenter.best(code, k, most=False)
            segments += sorted(found, key=lambda each: -each.rate)
        return frames.segment_frame(table, segments, table.counts)

    def predict(self, data: Any) -> "pd.Series[Any]":
        """Give the commonest value of the target in the group of each new row.

        New values are matched as the first table was read, whatever their dtype. A number or a
        date that it lacked counts as the nearest that it had. A row with another unknown value, or
        whose group was never seen, falls back to fewer columns, the strongest first, and in the
        end to the whole table. A `DoraWarning` counts all such rows, and gives an example.

        Parameters
        ----------
        data : DataFrame or path
            Rows that have the set's columns, under the same labels.

        Returns
        -------
        Series
            With the index of `data`. A target that was binned gives the names of its bins.
        """
        predictor, codes, index = self._new_rows(data)
        classes = class_values(self._wrapped.table)
        predicted = classes.take(predictor.classes(codes, len(index)))
        return pd.Series(predicted, index, dtype=classes.dtype, name=classes.name)

    def predict_proba(self, data: Any) -> pd.DataFrame:
        """Give the share of each value of the target in the group of each new row; see `predict`.

        Returns
        -------
        DataFrame
            With the index of `data`, and a column per value. Each row adds up to 1.
        """
        predictor, codes, index = self._new_rows(data)
        shares = predictor.shares(codes, len(index))
        return pd.DataFrame(shares, index, class_values(self._wrapped.table))

    def check(self, data: Any) -> pd.DataFrame:
        """Tell for each new row whether it keeps the `rule` of the first table.

        Unlike `predict`, it never guesses.

        Parameters
        ----------
        data : DataFrame or path
            Rows that have the set's columns and the target, under the same labels.

        Returns
        -------
        DataFrame
            With the index of `data`. `expected` is the commonest value of the row's group in the
            first table. `status` is "held" if the row has that value, "broken" if it has another,
            and "unseen" if there was no such group; `expected` is then None. A row with a missing
            target is "unseen" too, except under `dependencies`, where missing is a value.
        """
        return check_rows(self._wrapped, data)

    def null(self, permutations: int = 2000, seed: int = 0) -> Null:
        """Sample the raw score with the target shuffled and the bins kept.

        Parameters
        ----------
        permutations
            How many shuffles.
        seed
            The same seed gives the same samples.

        Returns
        -------
        Null
            Its `p_value` is valid for a set chosen in advance. For a set that a search picked,
            use `Result.significance`.
        """
        permutations = whole("permutations", permutations, 1, MAX_PERMUTATIONS)
        samples, shuffling = null_scores(self._wrapped, permutations, whole("seed", seed, 0))
        return Null(samples, self.raw, self.chance, shuffling)

    def contributions(self) -> pd.DataFrame:
        """Score the set without each of its columns in turn.

        Returns
        -------
        DataFrame
            `column`, `score_without` and `loss`, the largest loss first. A negative loss means
            that the set is better without the column.
        """
        return frames.contributions_frame(self._wrapped)

    def additions(self, k: int | None = 10) -> pd.DataFrame:
        """Score the set with each other candidate column added in turn.

        Parameters
        ----------
        k
            How many of the best to give; None for all.

        Returns
        -------
        DataFrame
            `column`, `score_with` and `gain`, the largest gain first. A negative gain means
            that the column adds more chance than information.
        """
        limit = None if k is None else whole("k", k, 1)
        return frames.additions_frame(self._wrapped).iloc[:limit]

    def _new_rows(self, data: Any) -> tuple[Predictor, list[Ints], "pd.Index[Any]"]:
        table = self._wrapped.table
        columns = [table.inputs[number] for number in self._wrapped.strongest_first]
        descriptions = [table.description(column) for column in columns]
        new = read_new(data, descriptions)
        pairs = zip(descriptions, new.columns, strict=True)
        matches = [match(description, series, nearest=True) for description, series in pairs]
        predictor = Predictor(
            [column.codes for column in columns], table.target.codes, table.counts
        )
        codes, n_rows = [each.codes for each in matches], len(new.frame)
        is_new_group = ~predictor.has_group(codes, n_rows)
        for each in matches:
            is_new_group &= each.codes >= 0  # The others have been told of already.
        warn_of_unknown(matches, new_groups_remark(descriptions, new.columns, is_new_group))
        return predictor, codes, new.frame.index

    @property
    def _title(self) -> str:
        return f"{wording.names(self.columns)} → {wording.names(self.target)}"

    def __eq__(self, other: object) -> bool:
        """Equal for the same columns and target with the same coded values and counts."""
        if not isinstance(other, Dependency):
            return NotImplemented
        mine, theirs = ([s.table.target, *s.columns] for s in (self._wrapped, unwrap(other)))
        if (self.columns, self.target) != (other.columns, other.target):
            return False
        return all(map(have_same_cases, mine, theirs))

    def __hash__(self) -> int:
        return hash((self.columns, self.target))

    def __repr__(self) -> str:
        return (
            f"<Dependency {self._title}: reliable score {self.score:z.4f} "
            f"= raw {self.raw:z.4f} − chance {self.chance:z.4f}>"
        )

    def __str__(self) -> str:
        return wording.printable(repr(self))

    def _repr_html_(self) -> str:
        header = ["dependency", "reliable score (F̂₀)", "raw (F̂)", "expected by chance (b̂₀)"]
        row = [self._title, *(f"{x:z.4f}" for x in (self.score, self.raw, self.chance))]
        return markup.for_notebook(markup.table(header, [row], figures=(1, 2, 3)))


def score(
    data: Any,
    target: Any,
    columns: Any,
    *,
    binning: Any = "auto",
    categorical: Any = None,
    counts: Any = None,
    **unknown: Any,
) -> Dependency:
    """Score any one set of columns.

    Parameters
    ----------
    data : DataFrame or path
        A pandas, polars or Arrow table, or a file that `read_table` reads.
    target : label or list of labels
        The column to explain; several make a joint target.
    columns : label or list of labels
        The set.
    binning, categorical, counts
        As in `discover`.

    Returns
    -------
    Dependency

    Examples
    --------
    >>> import dora_nb as dora
    >>> found = dora.score(dora.datasets.tic_tac_toe(), "x_wins", ["centre"])
    >>> round(found.raw, 3), round(found.chance, 3), round(found.score, 3)
    (0.094, 0.002, 0.092)
    """
    refuse_unknown(unknown, score)
    if isinstance(columns, Iterator):
        columns = list(columns)
    options = {"binning": binning, "categorical": categorical, "counts": counts}
    try:
        table = prepare(data, target, include=columns, **options)
    except DoraError:  # The set is empty, or the next lines raise a clearer error.
        table = None
    table = table or prepare(data, target, **options)
    return Dependency(ScoredSet(table, table.numbers(columns), others_uncoded=True))
