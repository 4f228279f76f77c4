"""The state that the steps of reading one file share."""

import copy
import re
from collections.abc import Callable, Collection, Hashable
from typing import Any, NamedTuple, Self

from dora_nb._base.errors import DoraError
from dora_nb._base.progress import Progress
from dora_nb._base.wording import some
from dora_nb._io.numerals import NO_VALUE, plain_values
from dora_nb._io.options import ReadOptions

#: Picks, from a table's column names, those that the caller will use as categories.
LabelPicker = Callable[[list[str]], Collection[Hashable]]

#: Missing in every column of text. SPSS writes #NULL! for a missing value when it exports.
ALWAYS_MISSING = frozenset({"", "?", "#NULL!"})
#: How a line of comment starts, unlike #1 or #ff0000.
COMMENT = re.compile(r"#(?!\w)")

_QUOTED = r"""(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
_COLUMN = re.compile(rf"\bcolumn ({_QUOTED})")
# What differs between warnings of one kind: names, cells and numbers, and lists of them.
_PARTICULARS = re.compile(rf"(?:(?:{_QUOTED}|\d[\d,]*)(?:, | / | and | more|: )*)+")
_MOST_OF_A_KIND = 2


class Row(NamedTuple):
    """A row's cells as text, the line on which it starts, and whether an empty row precedes it."""

    line: int
    cells: list[str]
    after_gap: bool = False


class Decisions(dict[str, Any]):
    """``attrs["reading"]``. It is shared, since pandas deep-copies ``attrs`` in every operation."""

    def __deepcopy__(self, _memo: object) -> Self:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)  # A pickled frame must not need this package.


class Reading:
    """One file being read: its options, which the steps fill in as they detect them, and warnings.

    ``formats`` says by column how its cells were written, and ``questions`` holds the survey
    question or variable label behind a column's name.
    """

    def __init__(self, name: str, options: ReadOptions) -> None:
        self.name, self.format = name, ""
        self.sheet, self.encoding, self.header = options.sheet, options.encoding, options.header
        self.separator, self.decimal = options.separator, options.decimal
        self.dayfirst, self.types, self.skip = options.dayfirst, options.types, set(options.skip)
        self.missing = ALWAYS_MISSING | set(options.missing)
        self.user_missing = frozenset(options.missing) - {"", "?"}
        self.missing_numbers = plain_values(options.missing)
        self._no_value = NO_VALUE | {cell.lower() for cell in options.missing}
        self.pick_labels: LabelPicker = lambda _names: ()
        self.progress: Progress = lambda _done, _total: None
        self.header_lines: list[int] | None = None
        self.header_cells: list[str] = []
        self.formats: dict[Hashable, str] = {}
        self.questions: dict[Hashable, str] = {}
        self.warnings: list[str] = []

    def has_value(self, cell: str) -> bool:
        """Whether a cell would not be missing among numbers or dates."""
        return cell.lower() not in self._no_value

    def wants_line(self, line: int) -> bool:
        """Whether a line is neither skipped nor above a header that the user named."""
        return line not in self.skip and not (self.header and line < self.header[0])

    def with_own_warnings(self) -> Self:
        """Return a copy for a thread or a trial, whose warnings do not reach this one."""
        other = copy.copy(self)
        other.warnings = []
        return other

    def advance(self, step: int, share: float) -> None:
        """Report the share done of step 0 (finding the cells) or step 1 (typing them)."""
        self.progress(int(50 * (step + share)), 100)

    def decisions(self) -> Decisions:
        """Return what the frame keeps in ``attrs["reading"]``."""
        return Decisions(
            format=self.format,
            sheet=self.sheet,
            encoding=self.encoding,
            separator=self.separator,
            header=self.header_lines,
            columns=self.formats,
            questions=self.questions,
            missing=sorted(self.user_missing),
            warnings=list(dict.fromkeys(self.warnings)),
        )

    def warn(self, message: str) -> None:
        """Note something that the user should check. It is shown once the file has been read."""
        self.warnings.append(f"{self.name}: {message}" if self.name else message)

    def gathered_warnings(self) -> list[str]:
        """Return the warnings, with one in place of many that say the same of different columns."""
        kinds: dict[str, list[tuple[str, str]]] = {}
        for message in dict.fromkeys(self.warnings):
            text = message.removeprefix(self.name)
            column = _COLUMN.search(text)
            kind = _PARTICULARS.sub("", text) if column else text
            kinds.setdefault(kind, []).append((message, column[1] if column else ""))
        gathered: list[str] = []
        for alike in kinds.values():
            messages, columns = zip(*alike, strict=True)
            if len(alike) <= _MOST_OF_A_KIND:
                gathered += messages
            else:
                gathered.append(
                    f"{messages[0]} There are such warnings for {len(alike) - 1:,} more columns: "
                    f"{some(columns[1:])}. All are in the table's attrs['reading']['warnings']."
                )
        return gathered

    def error(self, message: str) -> DoraError:
        """Return an error that names the file."""
        return DoraError(f"{self.name}: {message}")


def short_repr(text: str) -> str:
    """Quote a cell or a line, cut to fit in a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")
