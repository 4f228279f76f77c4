"""The error and the warning that users see, and the functions that word them."""

import difflib
import importlib
from collections.abc import Iterable
from types import ModuleType


class DoraError(ValueError):
    """Something the user can put right. The message names the cause and the way out."""


class DoraWarning(UserWarning):
    """Something that does not stop the work but changes how to read its result."""


def suggest(name: object, choices: Iterable[object]) -> str:
    """Return a sentence with the choices nearest to a misspelt name, or else the first few."""
    options = list(choices)
    by_text = {str(option).casefold(): option for option in options}
    near = difflib.get_close_matches(str(name).casefold(), by_text, n=3, cutoff=0.5)
    if near:
        return "Did you mean " + " or ".join(repr(by_text[text]) for text in near) + "?"
    more = f" and {len(options) - 10} more" if len(options) > 10 else ""
    return "Choose from " + ", ".join(map(repr, options[:10])) + more + "."


def require(module: str, extra: str, purpose: str) -> ModuleType:
    """Import an optional package, or raise an error that names the extra to install."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise DoraError(
            f"{purpose} needs the package {module!r}. Install the {extra!r} extra, "
            f'dora-nb[{extra}]: in a clone of the project, pip install ".[{extra}]".'
        ) from error
