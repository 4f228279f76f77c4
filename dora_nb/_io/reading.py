"""What the steps of reading one file share."""

from typing import NamedTuple

from dora_nb._base.errors import DoraError
from dora_nb._io.options import ReadOptions


class Row(NamedTuple):
    """A row's cells as text, and the line of the file on which it starts."""

    line: int
    cells: list[str]


class Reading:
    """A file's name, what the user said or a step has found out about it, and the warnings."""

    def __init__(self, name: str, options: ReadOptions) -> None:
        self.name = name
        self.sheet, self.encoding, self.header = options.sheet, options.encoding, options.header
        self.separator, self.decimal = options.separator, options.decimal
        self.dayfirst = options.dayfirst
        self.missing = frozenset({"", "?", *options.missing})
        self.warnings: list[str] = []

    def warn(self, message: str) -> None:
        """Note something that the user should check."""
        self.warnings.append(f"{self.name}: {message}")

    def error(self, message: str) -> DoraError:
        """Return an error that names the file."""
        return DoraError(f"{self.name}: {message}")


def brief(text: str) -> str:
    """Quote a cell or a line, cut to fit in a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")
