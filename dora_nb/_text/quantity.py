"""What a finding follows, such as a class's rate or the target's mean: its name and its figures."""

from collections.abc import Sequence
from typing import NamedTuple

from dora_nb._base.wording import named, one_line, quoted
from dora_nb._data import CodedTable
from dora_nb._text import figures


class Quantity(NamedTuple):
    """The rate of the class with this code or, with None, the target's mean, rate or chance."""

    table: CodedTable
    code: int | None

    @property
    def is_share(self) -> bool:
        """Whether it is written in per cent."""
        return self.code is not None or "duration" in self.table.measures.named

    @property
    def noun(self) -> str:
        """One word by which a sentence can refer back to it."""
        if "duration" in self.table.measures.named:
            return "chance"
        return (
            "rate"
            if self.code is not None or self.table.measures.outcomes is not None
            else "average"
        )

    @property
    def ratio(self) -> str:
        """The name of the ratio by which two of its figures are compared; "" for a difference."""
        named = self.table.measures.named
        return (
            "hazard ratio" if "duration" in named else "rate ratio" if "exposure" in named else ""
        )

    @property
    def name(self) -> str:
        """Such as "average price" or "the rate of churn = Yes". Its first word is ours."""
        target, measures = named(self.table.target_labels), self.table.measures
        if exposure := measures.named.get("exposure"):
            return f"the rate of {target} per {quoted(exposure.label)}"
        if duration := measures.named.get("duration"):
            horizon = f"{quoted(duration.label)} = {measures.horizon:,.6g}"
            horizon += " days" if duration.description.kind == "duration" else ""
            return f"the chance of {target} = {one_line(measures.classes[1])} by {horizon}"
        if self.code is None:
            return f"average {target}"
        return f"the rate of {target} = {one_line(self.table.target.levels[self.code])}"

    def observed(self, values: Sequence[float]) -> list[str]:
        """Write some of its figures, all with the same decimals."""
        return figures.percents(values) if self.is_share else figures.numbers(values)

    def estimated(self, values: Sequence[float]) -> list[str]:
        """Like `observed`, for a model's figures."""
        return figures.estimated_percents(values) if self.is_share else figures.numbers(values)

    def compared(self, values: Sequence[float]) -> list[str]:
        """Like `estimated`, for figures that stand beside their difference or ratio."""
        is_in_points = self.is_share and not self.ratio
        return figures.compared_percents(values) if is_in_points else self.estimated(values)
