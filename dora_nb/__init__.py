"""Which columns of my table determine this one, and is that real or chance?"""

import importlib as _importlib
import typing as _typing

from dora_nb._data import read_table
from dora_nb._dependency import Dependency, score
from dora_nb._errors import DoraError, DoraWarning
from dora_nb._result import Result

__all__ = ["Dependency", "DoraError", "DoraWarning", "Result", "read_table", "score"]

if _typing.TYPE_CHECKING:
    from dora_nb import charts as charts
    from dora_nb import datasets as datasets
else:

    def __getattr__(name: str) -> object:
        """Import a subpackage on first use, so that a headless search never loads Altair."""
        if name in ("charts", "datasets"):
            return _importlib.import_module(f"{__name__}.{name}")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
