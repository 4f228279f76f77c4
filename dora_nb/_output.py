"""Exports go to a file or, with no path, back to the caller."""

import os
from pathlib import Path

from dora_nb._errors import DoraError


def write_text(text: str, path: str | os.PathLike[str] | None) -> str | None:
    """Write UTF-8 with the line ends as they are, or return the text if there is no path."""
    if path is None:
        return text
    try:
        Path(path).expanduser().write_bytes(text.encode(errors="backslashreplace"))
    except OSError as error:
        raise DoraError(
            f"Cannot write {os.fspath(path)!r}: {error.strerror}. Choose another path."
        ) from error
    return None
