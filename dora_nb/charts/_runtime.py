"""The JavaScript that draws charts, taken from vl-convert so that no page needs a network."""

import functools
from importlib.metadata import version

from dora_nb.charts._disk_cache import cached_on_disk
from dora_nb.charts._renderer import render


@functools.cache
def vega_runtime() -> str:
    """Return a script that puts `vegaEmbed`, `vegaLite` and `vega` on `window`.

    Bundling takes seconds, so the script is kept in the user's cache folder, by version.
    """
    name = f"vega-{version('vl-convert-python')}.js"
    return cached_on_disk(name, lambda: str(render("javascript_bundle")))
