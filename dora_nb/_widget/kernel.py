"""What the explorer needs to know of the kernel and the host that it runs in."""

import os
import sys
from typing import Any


def ipython_shell() -> Any:
    """Return the shell that runs the cells, or None."""
    ipython = sys.modules.get("IPython")
    return ipython.get_ipython() if ipython else None


def running_request() -> dict[str, Any]:
    """Return the message that asked for the running cell, or an empty one."""
    try:
        return getattr(ipython_shell(), "parent_header", None) or {}
    except LookupError:  # ipykernel 7.0, on a thread of the user's.
        return {}


def is_marimo_app() -> bool:
    """Tell whether this is `marimo run`, in which all visitors share one process."""
    marimo = sys.modules.get("marimo")
    return marimo is not None and marimo.app_meta().mode == "run"


def is_app() -> bool:
    """Tell whether each visit gets a page of its own, and no cells: Voilà or `marimo run`."""
    return os.environ.get("SERVER_SOFTWARE", "").startswith("voila") or is_marimo_app()
