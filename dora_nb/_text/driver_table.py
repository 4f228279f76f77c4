"""The summary's table: a line for each main driver."""

from collections.abc import Callable
from typing import NamedTuple

from dora_nb._base import markup
from dora_nb._base.wording import joined, one_line, percent
from dora_nb._finding.finding import FindingData
from dora_nb._search.records import ColumnSet
from dora_nb._text.effects import Ends, ends_of

# The table has a line for the first few drivers, and for more if they have this share each.
_ALWAYS, _MOST, _MAIN_SHARE = 3, 5, 0.1
# A driver with less than this share has no line.
_NOTABLE_SHARE = 0.005
# The columns that hold figures, counted from the end of a line.
_FIGURES = (-5, -4, -2)


class DriverTable(NamedTuple):
    """Lines of text, the first of which is the heading. It has no lines if there is no driver.

    A line has a driver, with many classes the one that it moves most, its share, and then a figure
    and its level for each end of the effect. `numbers` are the drivers that have a line.
    """

    lines: list[list[str]]
    remark: str
    numbers: ColumnSet

    @property
    def figures(self) -> list[int]:
        """The places of the columns that hold figures."""
        return [len(self.lines[0]) + place for place in _FIGURES] if self.lines else []

    @property
    def cells(self) -> list[list[str]]:
        """The lines for a page, with the remark as the last heading."""
        return [[*self.lines[0][:-1], self.remark], *self.lines[1:]] if self.lines else []

    def text(self) -> str:
        """Return the lines, aligned for a terminal."""
        if not self.lines:
            return ""
        # A line without figures has its words across their columns.
        full = [line for line in self.lines if line[-2] or line is self.lines[0]]
        widths = [
            max(len(line[i]) for line in (self.lines if i <= self.figures[0] else full))
            for i in range(len(self.lines[0]))
        ]
        texts = []
        for line in self.lines:
            cells = (
                cell.rjust(width) if place in self.figures else cell.ljust(width)
                for place, (cell, width) in enumerate(zip(line, widths, strict=True))
            )
            texts.append("  ".join(cells))
        texts[0] += f"  {self.remark}"
        return "\n".join(each.rstrip() for each in texts)

    def html(self) -> str:
        if not self.lines:
            return ""
        header, *rows = self.cells
        return markup.table(header, rows, figures=self.figures)


def driver_table(found: FindingData, code: int | None, mark: Callable[[int], str]) -> DriverTable:
    """Return the table. `mark` gives what is to follow a driver's name, such as " (unstable)"."""
    drivers = found.drivers
    numbers = tuple(
        number
        for place, number in enumerate(drivers.numbers[:_MOST])
        if drivers.shares[number] >= (_NOTABLE_SHARE if place < _ALWAYS else _MAIN_SHARE)
    )
    if len(numbers) == len(drivers.numbers) - 1 < _MOST:  # Its line is no longer than "1 more".
        numbers = drivers.numbers
    if not numbers or drivers.told.data.target.is_too_fine:
        return DriverTable([], "", ())
    names_class = code is None and len(drivers.told.data.target.followed) > 1
    lines = [["driver", joined(found.table.target_labels), "share", "from", "", "to", ""]]
    for number in numbers:
        ends = ends_of(found, number, code)
        value = "" if ends.code is None else one_line(found.table.target.levels[ends.code])
        name = joined(found.names([number])) + mark(number)
        lines.append([name, value, percent(drivers.shares[number]), *_cells(ends)])
    if rest := drivers.numbers[len(numbers) :]:
        share = percent(sum(drivers.shares[number] for number in rest))
        lines.append([f"{len(rest)} more", "", share, "", "", "", ""])
    lines = [line if names_class else [line[0], *line[2:]] for line in lines]
    return DriverTable(lines, "(others held equal)" if drivers.model.columns[1:] else "", numbers)


def _cells(ends: Ends) -> list[str]:
    return ["", ends.instead, "", ""] if ends.instead else [*ends.start, *ends.end]
