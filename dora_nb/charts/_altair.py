"""Altair, imported when a spec is first built.

The import takes up to two seconds. The explorer reads its specs from a cache and computes only
their rows, so it need not wait for that. Modules of this package take `alt` from here, and use it
only inside functions.
"""

import importlib
from typing import TYPE_CHECKING

__all__ = ["alt"]

if TYPE_CHECKING:
    import altair as alt
else:

    class _LazyAltair:
        def __getattr__(self, name: str) -> object:
            if name.startswith("__"):  # Tools such as doctest probe every global for these.
                raise AttributeError(name)
            return getattr(importlib.import_module("altair"), name)

    alt = _LazyAltair()
