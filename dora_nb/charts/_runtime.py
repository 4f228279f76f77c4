"""The JavaScript that draws charts, taken from vl-convert so that no page needs a network."""

import contextlib
import functools
import os
import tempfile
from importlib.metadata import version
from pathlib import Path

import platformdirs

from dora_nb.charts._renderer import render


@functools.cache
def vega_runtime() -> str:
    """Return a script that puts `vegaEmbed`, `vegaLite` and `vega` on `window`.

    Bundling takes seconds, so the script is kept in the user's cache folder, by version.
    """
    path = platformdirs.user_cache_path("dora_nb") / f"vega-{version('vl-convert-python')}.js"
    with contextlib.suppress(OSError, UnicodeDecodeError):
        if script := path.read_bytes().decode():
            return script

    script = str(render("javascript_bundle"))
    with contextlib.suppress(OSError):  # A read-only home costs time and nothing else.
        _write_whole(path, script)
    return script


def _write_whole(path: Path, text: str) -> None:
    """Write by renaming, so that another kernel never reads half a file."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        draft = Path(folder, path.name)
        draft.write_bytes(text.encode())
        os.replace(draft, path)
