"""Write column names, counts and scores as text."""

import math
import sys
import textwrap
import unicodedata
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence

#: In seconds.
YEAR = 365 * 86_400
_TIME_UNITS = {"month": YEAR / 12, "day": 86_400, "hour": 3_600, "minute": 60, "second": 1}
_NAMES_SHOWN, _MOST_BARE_WORDS = 5, 5
_SPELT = {" → ": " -> ", " ← ": " <- ", " − ": " - ", "≤ ": "<= ", "α = ": "alpha = "}
_PLAIN_MARKS = str.maketrans("‘’“”–—", "''\"\"--")


def encodable(text: str) -> str:
    """Return text with an escape for each lone surrogate, which neither UTF-8 nor Arrow can hold.

    Python puts such characters in place of bad bytes under ``errors="surrogateescape"``.
    """
    return text if text.isascii() else text.encode(errors="backslashreplace").decode()


def dtype_for(values: Iterable[object]) -> type | None:
    """Return `object` if pandas must not put these values into Arrow, and else None."""
    fits_arrow = all(encodable(each) == each for each in values if isinstance(each, str))
    return None if fits_arrow else object


def one_line(label: object) -> str:
    """Return a name as typed, with escapes for line breaks, terminal codes and lone surrogates."""
    return "".join(
        repr(char)[1:-1] if char < " " or "\x7f" <= char <= "\x9f" else char
        for char in encodable(str(label))
    )


def names(labels: Iterable[Hashable]) -> str:
    """Return the names of a set's columns."""
    return ", ".join(map(one_line, labels)) or "(no columns)"


def joined(labels: Iterable[Hashable], most: int = 12, *, last: str = "and") -> str:
    """Return names as in a sentence: "a, b and c", or "a, b and 5 more"."""
    texts = [one_line(label) for label in labels]
    if len(texts) > most:
        texts[most - 1 :] = [f"{len(texts) - most + 1:,} more"]
    if len(texts) < 2:
        return "".join(texts)
    return f"{', '.join(texts[:-1])} {last} {texts[-1]}"


def quoted(label: object) -> str:
    """Return a name for a sentence: in quotes if it reads like a sentence itself."""
    text = one_line(label)
    is_sentence = "?" in text or ", " in text or len(text.split()) > _MOST_BARE_WORDS
    return f'"{text}"' if is_sentence else text


def named(labels: Iterable[Hashable], most: int = 12) -> str:
    """Return the names of columns for a sentence, `quoted` and `joined`."""
    return joined(map(quoted, labels), most)


def capitalised(text: str) -> str:
    """Start a sentence with some words of ours. A user's name must stay as it is spelt."""
    return text[0].upper() + text[1:]


def percent(share: float) -> str:
    """Return a share with decimals only near its ends: it reads 0% or 100% only if it is."""
    to_end, decimals = 100 * min(abs(share), abs(1 - share)), 0
    if 1e-9 < to_end < (5 if share < 0.5 else 3):
        decimals = min(6, max(1, -math.floor(math.log10(to_end))))
    return f"{100 * share:z.{decimals}f}%"


def wrapped(text: str) -> str:
    """Return sentences in lines that fit a terminal."""
    return textwrap.fill(text, 100, break_long_words=False, break_on_hyphens=False)


def printable(text: str) -> str:
    """Return text that `print` can write to a narrow stream, such as a pipe on Windows.

    Our own symbols are spelt out. Users' text is escaped only if standard output cannot take it.
    """
    for symbol, spelt in _SPELT.items():
        text = text.replace(symbol, spelt)
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.encode(encoding, "backslashreplace").decode(encoding)


def counted(number: int, noun: str) -> str:
    """Return "1 row" or "1,200 rows"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def duration(seconds: float) -> str:
    """Return a forecast time as roughly as it is known: "about 25 minutes", or "over a year"."""
    if seconds < 1:
        return "under a second"
    if seconds > YEAR:
        return "over a year"
    unit = next((unit for unit, size in _TIME_UNITS.items() if seconds >= 1.5 * size), "second")
    number = seconds / _TIME_UNITS[unit]
    return f"about {counted(round(number) if number < 15 else 5 * round(number / 5), unit)}"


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
