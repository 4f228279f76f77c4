"""Users' names and our figures as text."""

import math
import unicodedata
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence

_NAMES_SHOWN = 5
_PLAIN_MARKS = str.maketrans("‘’“”–—", "''\"\"--")


def one_line(label: object) -> str:
    """Return a name as typed, with line breaks and terminal codes spelt out."""
    return "".join(
        repr(char)[1:-1] if char < " " or "\x7f" <= char <= "\x9f" else char for char in str(label)
    )


def names(labels: Iterable[Hashable]) -> str:
    """Return the names of a set's columns."""
    return ", ".join(map(one_line, labels)) or "(no columns)"


def counted(number: int, noun: str) -> str:
    """Return "1 row" or "1,200 rows"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def at_most(value: float) -> str:
    """Return an upper bound, rounded up so that it is still one."""
    return f"{math.ceil(value * 10_000 - 1e-7) / 10_000:.4f}"


def at_least(value: float) -> str:
    """Return a proved α, rounded down so that it is still proved."""
    return f"{math.floor(value * 100 + 1e-9) / 100:.2f}"


def text_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Return aligned lines: figures to the right, and the last column, a name, to the left."""
    lines = [header, *rows]
    widths = [max(len(line[i]) for line in lines) for i in range(len(header) - 1)]
    return "\n".join("  ".join([*map(str.rjust, line, widths), line[-1]]) for line in lines)


def some(texts: Sequence[str]) -> str:
    """List the first few names, and count the others."""
    more = f" and {len(texts) - _NAMES_SHOWN:,} more" if len(texts) > _NAMES_SHOWN else ""
    return ", ".join(texts[:_NAMES_SHOWN]) + more


def near_duplicates(labels: Iterable[str]) -> str:
    """Name the labels that differ only in case or spacing; return "" if there are none."""
    spellings = defaultdict(list)
    for label in labels:
        plain = unicodedata.normalize("NFKC", label).casefold().translate(_PLAIN_MARKS)
        spellings["".join(plain.split()).removesuffix(".")].append(label)
    groups = [" / ".join(map(repr, sorted(group))) for group in spellings.values() if group[1:]]
    return some(sorted(groups))
