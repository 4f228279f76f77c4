"""What the steps of reading one file share."""

from dataclasses import dataclass, field
from typing import NamedTuple

from dora_nb._errors import DoraError


class Row(NamedTuple):
    """A row's cells as text, and the line of the file on which it starts."""

    line: int
    cells: list[str]


@dataclass
class Job:
    """A file's name, the user's options for it (None: detect), and the warnings so far."""

    name: str
    sheet: str | int | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    header: int | None = None
    dayfirst: bool | None = None
    missing: frozenset[str] = frozenset({"", "?"})
    warnings: list[str] = field(default_factory=list)

    def warn(self, message: str) -> None:
        """Note something that the user should check."""
        self.warnings.append(f"{self.name}: {message}")

    def error(self, message: str) -> DoraError:
        """Return an error that names the file."""
        return DoraError(f"{self.name}: {message}")


def brief(text: str) -> str:
    """Quote a cell or a line, cut to fit in a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")
