"""Text and tables as HTML, all of it escaped."""

import html
import math
from collections.abc import Collection, Iterable, Sequence

import pandas as pd

from dora_nb._base.wording import one_line


def table(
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


def frame(data: pd.DataFrame) -> str:
    """Return a frame as an escaped table; of its index, only named levels are shown."""
    if any(name is not None for name in data.index.names):
        data = data.reset_index(allow_duplicates=True)
    figures = [i for i, dtype in enumerate(data.dtypes) if dtype.kind in "iuf"]
    rows = ([_cell(value) for value in row] for row in data.itertuples(index=False, name=None))
    return table([one_line(name) for name in data.columns], rows, figures=figures)


def _cell(value: object) -> str:
    if isinstance(value, tuple | list):
        return ", ".join(f"{x:.12g}" if isinstance(x, float) else one_line(x) for x in value)
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:z.4f}"
    return "" if value is None or value is pd.NA else one_line(value)


def paragraph(text: str) -> str:
    """Return text as an HTML paragraph."""
    return f"<p>{html.escape(text)}</p>"


def for_notebook(*parts: str) -> str:
    """Wrap HTML so that Jupyter does not typeset what stands between two dollar signs."""
    return '<div class="tex2jax_ignore mathjax_ignore">\n' + "\n".join(parts) + "\n</div>"
