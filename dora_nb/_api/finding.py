"""What is real in a result."""

from collections.abc import Hashable

import pandas as pd

from dora_nb._api.dependency import Dependency
from dora_nb._api.facade import Facade
from dora_nb._base import markup, wording
from dora_nb._finding.finding import FindingData, Verdict
from dora_nb._text.summary import Summary

_SHOWN_COLUMNS = 30


class Finding(Facade[FindingData]):
    """The columns that really determine the target, told apart from those that ride along.

    `Result.finding` makes these. A finding is false if it is empty.
    """

    def __init__(self, found: FindingData) -> None:
        self._wrapped = found

    @property
    def columns(self) -> tuple[Hashable, ...]:
        """The core, strongest first: a best set less every column that could be chance.

        It is empty if nothing is real. Otherwise it holds the search's given columns.
        """
        found = self._wrapped
        return found.scored.table.labels(found.core)

    @property
    def related(self) -> tuple[Hashable, ...]:
        """Every column that tells something about the target which the others do not.

        This estimates the target's Markov blanket. It is empty if the core is.
        """
        found = self._wrapped
        return found.scored.table.labels(found.related)

    @property
    def dependency(self) -> Dependency | None:
        """The core, with its numeric columns cut anew; None if it is empty."""
        return Dependency(self._wrapped.scored) if self else None

    @property
    def summary(self) -> str:
        """The finding in a few plain sentences."""
        return Summary(self._wrapped).text

    def to_frame(self) -> pd.DataFrame:
        """Give the verdict on each candidate column, the core first.

        Returns
        -------
        DataFrame
            `column`; its `verdict`: "in the core", "adds more", "can stand in for" a named column,
            or "no evidence"; its `gain` in reliable score beside the rest of the core; and the
            `p_value` of that gain, adjusted for the number of candidates.
        """
        verdicts = self._wrapped.verdicts
        labels = self._wrapped.scored.table.labels(each.number for each in verdicts)
        return pd.DataFrame(
            {
                "column": pd.Series(labels, dtype=object),
                "verdict": pd.Series([self._verdict(each) for each in verdicts], dtype=str),
                "gain": pd.Series([each.gain for each in verdicts], dtype=float),
                "p_value": pd.Series([each.p_value for each in verdicts], dtype=float),
            }
        )

    def _verdict(self, verdict: Verdict) -> str:
        if verdict.stands_in_for is None:
            return verdict.role
        other = self._wrapped.scored.table.labels([verdict.stands_in_for])
        return f"{verdict.role} for {wording.names(other)}"

    def __bool__(self) -> bool:
        return bool(self._wrapped.core)

    def __repr__(self) -> str:
        return wording.wrapped(self.summary)

    def __str__(self) -> str:
        return wording.printable(repr(self))

    def _repr_html_(self) -> str:
        frame = self.to_frame()
        told = frame[frame["verdict"] != "no evidence"].iloc[:_SHOWN_COLUMNS]
        return markup.for_notebook(markup.paragraph(self.summary), markup.frame(told) * bool(self))
