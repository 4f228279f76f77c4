"""Keeps text that is slow to make in the user's cache folder."""

import contextlib
import os
import tempfile
from collections.abc import Callable
from pathlib import Path

import platformdirs


def cached_on_disk(name: str, make: Callable[[], str]) -> str:
    """Return the text that is kept under a name, or make and keep it.

    The name must change whenever the text would.
    """
    path = platformdirs.user_cache_path("dora_nb") / name
    with contextlib.suppress(OSError, UnicodeDecodeError):
        if text := path.read_bytes().decode():
            return text

    text = make()
    with contextlib.suppress(OSError):  # A read-only home costs time and nothing else.
        _write_whole(path, text)
    return text


def _write_whole(path: Path, text: str) -> None:
    """Write by renaming, so that another kernel never reads half a file."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        draft = Path(folder, path.name)
        draft.write_bytes(text.encode())
        os.replace(draft, path)
