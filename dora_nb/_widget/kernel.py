"""What the explorer needs of an IPython kernel, if it runs in one."""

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
