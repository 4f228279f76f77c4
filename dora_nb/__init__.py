"""Which columns of my table determine this one, and is that real or chance?"""

import importlib as _importlib
import typing as _typing

from dora_nb._api.dependencies import Dependencies, dependencies
from dora_nb._api.dependency import Dependency, score
from dora_nb._api.discover import discover
from dora_nb._api.explain import explain
from dora_nb._api.finding import Finding
from dora_nb._api.model import Model
from dora_nb._api.permutation_tests import Null, Significance
from dora_nb._api.profile import Profile, profile
from dora_nb._api.result import Result
from dora_nb._api.search import Search, Step
from dora_nb._base.errors import DoraError, DoraWarning
from dora_nb._io import read_table
from dora_nb._search.records import Child, Stats

__all__ = [
    "Child",
    "Dependencies",
    "Dependency",
    "DoraError",
    "DoraWarning",
    "Explorer",
    "Finding",
    "Model",
    "Null",
    "Profile",
    "Result",
    "Search",
    "Significance",
    "Stats",
    "Step",
    "dependencies",
    "discover",
    "explain",
    "explore",
    "explorers",
    "profile",
    "read_table",
    "score",
]

if _typing.TYPE_CHECKING:
    from dora_nb import charts as charts
    from dora_nb import datasets as datasets
    from dora_nb._widget.explorer import Explorer, explore, explorers
else:

    def __getattr__(name: str) -> object:
        """Import on first use, so that a headless search loads neither Altair nor widgets."""
        if name in ("charts", "datasets"):
            return _importlib.import_module(f"{__name__}.{name}")
        if name in ("Explorer", "explore", "explorers"):
            return getattr(_importlib.import_module(f"{__name__}._widget.explorer"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
