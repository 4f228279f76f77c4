"""Users' names and our figures as text, as HTML and as spreadsheet cells."""

import html
import math
from collections.abc import Collection, Hashable, Iterable, Sequence

import pandas as pd

_FORMULA_STARTS = ("=", "+", "-", "@")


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


def html_table(
    header: Sequence[str], rows: Iterable[Sequence[str]], *, figures: Collection[int] = ()
) -> str:
    """Return a table of text, all of it escaped, with the columns in `figures` to the right."""

    def line(tag: str, cells: Sequence[str]) -> str:
        sides = ("right" if i in figures else "left" for i in range(len(cells)))
        return "".join(
            f'<{tag} style="text-align:{side}">{html.escape(cell)}</{tag}>'
            for cell, side in zip(cells, sides, strict=True)
        )

    body = "\n".join(f"<tr>{line('td', row)}</tr>" for row in rows)
    return f"<table>\n<thead><tr>{line('th', header)}</tr></thead>\n<tbody>{body}</tbody>\n</table>"


def frame_html(frame: pd.DataFrame) -> str:
    """Return a frame as an escaped table; of its index, only named levels are shown."""
    if any(name is not None for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    figures = [i for i, dtype in enumerate(frame.dtypes) if dtype.kind in "iuf"]
    rows = ([_cell(value) for value in row] for row in frame.itertuples(index=False, name=None))
    return html_table([one_line(name) for name in frame.columns], rows, figures=figures)


def _cell(value: object) -> str:
    if isinstance(value, tuple | list):
        return ", ".join(f"{x:.12g}" if isinstance(x, float) else one_line(x) for x in value)
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:z.4f}"
    return "" if value is None or value is pd.NA else one_line(value)


def paragraph(text: str) -> str:
    """Return text as an HTML paragraph."""
    return f"<p>{html.escape(text)}</p>"


def notebook_html(*parts: str) -> str:
    """Wrap HTML so that Jupyter does not typeset what stands between two dollar signs."""
    return '<div class="tex2jax_ignore mathjax_ignore">\n' + "\n".join(parts) + "\n</div>"


def spreadsheet_csv(frame: pd.DataFrame) -> str:
    """Return CSV, without the index, in which no text can be taken for a formula.

    Text that starts like a formula gets a leading apostrophe. Numbers stay numbers.
    """

    def guard(value: object) -> object:
        if pd.api.types.is_number(value) or value is None or value is pd.NA or value is pd.NaT:
            return value
        text = str(value)
        risky = text.startswith(("\t", "\r")) or text.lstrip().startswith(_FORMULA_STARTS)
        return "'" + text if risky else text

    cells = [[guard(value) for value in row] for row in frame.itertuples(index=False, name=None)]
    safe = pd.DataFrame(cells, columns=[str(guard(name)) for name in frame.columns], dtype=object)
    return safe.to_csv(index=False, lineterminator="\r\n")
