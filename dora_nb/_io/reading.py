"""What the steps of reading one file share."""

from collections.abc import Callable, Collection, Hashable
from typing import Any, NamedTuple, Self

from dora_nb._base.errors import DoraError
from dora_nb._base.progress import Progress
from dora_nb._io.options import ReadOptions

#: Picks, from a table's names, the columns that are to be used as labels.
Labels = Callable[[list[str]], Collection[Hashable]]


class Row(NamedTuple):
    """A row's cells as text, and the line of the file on which it starts."""

    line: int
    cells: list[str]


class Decided(dict[str, Any]):
    """What the reader decided. pandas copies ``attrs`` at every step, which would be slow."""

    def __deepcopy__(self, _memo: object) -> Self:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)  # A pickled frame must not need this package.


class Reading:
    """A file's name, what the user said or a step has found out about it, and the warnings."""

    def __init__(self, name: str, options: ReadOptions) -> None:
        self.name, self.format = name, ""
        self.sheet, self.encoding, self.header = options.sheet, options.encoding, options.header
        self.separator, self.decimal = options.separator, options.decimal
        self.dayfirst, self.types, self.skip = options.dayfirst, options.types, set(options.skip)
        self.missing = frozenset({"", "?", *options.missing})
        self.labels: Labels = lambda _names: ()
        self.progress: Progress = lambda _done, _total: None
        self.header_lines: list[int] | None = None
        self.header_cells: list[str] = []
        self.has_tall_rows = False
        self.formats: dict[Hashable, str] = {}
        self.questions: dict[Hashable, str] = {}
        self.warnings: list[str] = []

    def advance(self, step: int, share: float) -> None:
        """Report the share done of step 0, finding the cells, or of step 1, typing them."""
        self.progress(int(50 * (step + share)), 100)

    def decided(self) -> Decided:
        """Return what the frame keeps in ``attrs["reading"]``."""
        facts = {"sheet": self.sheet, "encoding": self.encoding, "separator": self.separator}
        return Decided(
            format=self.format,
            **facts,
            header=self.header_lines,
            columns=self.formats,
            questions=self.questions,
        )

    def warn(self, message: str) -> None:
        """Note something that the user should check."""
        self.warnings.append(f"{self.name}: {message}" if self.name else message)

    def error(self, message: str) -> DoraError:
        """Return an error that names the file."""
        return DoraError(f"{self.name}: {message}")


def brief(text: str) -> str:
    """Quote a cell or a line, cut to fit in a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")
